-- The world that %{lua:...} sees in reqprov: rpm's Lua interface, built on the functions of src/rpm/macros/lua.ts.
-- Lua's own io, os, package and debug libraries are never handed out.
local host, load, pcall, tostring, select = host, load, pcall, tostring, select
local concat, unpack = table.concat, table.unpack

-- Returns the value, or nil and a message.
local function try(...)
  local answer = host(...)
  local kind = answer:sub(1, 1)
  if kind == "!" then return nil, answer:sub(2) end
  if kind == "=" then return answer:sub(2) end
end

local function must(...)
  local value, message = try(...)
  if message then error(message, 0) end
  return value
end

local function done(...)
  local _, message = try(...)
  if message then return nil, message end
  return true
end

local function items(text)
  local list = {}
  for item in (text or ""):gmatch("([^\30]*)\30") do list[#list + 1] = item end
  return list
end

local function strings(...)
  local list = {}
  for i = 1, select("#", ...) do list[i] = tostring((select(i, ...))) end
  return list
end

local function quoted(word) return "'" .. tostring(word):gsub("'", "'\\''") .. "'" end

-- Returns the output and the exit status. A command that may not run has failed, and its output is unknown.
local function run(command, input)
  local status, output = (try("run", command, input or "") or "1\30"):match("^(%d+)\30(.*)")
  return output, tonumber(status)
end

local function ending(status) return status == 0 or nil, "exit", status end

local function reader(text, status)
  local file, at = {}, 1
  local function read(format)
    if at > #text and not tostring(format):match("^%*?a") then return nil end
    local from, kind = at, tostring(format or "l"):match("^%*?(.)")
    if type(format) == "number" or kind == "a" then
      at = kind == "a" and #text + 1 or at + format
      return text:sub(from, at - 1)
    end
    if kind == "n" then
      local number, after = text:match("^%s*(%S+)()", at)
      at = after or at
      return tonumber(number)
    end
    local stop = text:find("\n", at, true) or #text + 1
    at = stop + 1
    return text:sub(from, kind == "L" and stop or stop - 1)
  end
  function file:read(format, ...)
    local value = read(format)
    if select("#", ...) == 0 then return value end
    return value, self:read(...)
  end
  function file:lines(format) return function() return read(format) end end
  function file:seek(whence, offset)
    at = ({ set = 1, cur = at, ["end"] = #text + 1 })[whence or "cur"] + (offset or 0)
    return at - 1
  end
  function file:close() if status then return ending(status) end return true end
  return file
end

local function writer(write, close)
  return {
    write = function(self, ...) write(concat(strings(...))) return self end,
    flush = function(self) return self end,
    close = close or function() return true end,
  }
end

local function open(path, mode)
  if (mode or "r"):match("^r[^+]*$") then
    local text, message = try("read", path)
    if text then return reader(text) end
    return nil, path .. ": " .. message
  end
  -- A file that may not be written swallows what it is given, so that the macro can go on.
  local allowed = done("write", path, "", mode:sub(1, 1) == "w" and "w" or "a")
  return writer(function(text) if allowed then must("write", path, text, "a") end end)
end

local console = writer(function(text) must("say", text) end)
local env = {
  io = {
    open = open,
    stdout = console,
    stderr = console,
    write = function(...) return console:write(...) end,
    close = function(file) return file:close() end,
    lines = function(path, format) return assert(open(path)):lines(format) end,
    popen = function(command, mode)
      if mode ~= "w" then return reader(run(command)) end
      local input = {}
      return writer(function(text) input[#input + 1] = text end, function()
        return ending(select(2, run(command, concat(input))))
      end)
    end,
  },
  os = {
    clock = os.clock, date = os.date, difftime = os.difftime, time = os.time,
    getenv = function(name) return (try("getenv", name)) end,
    execute = function(command) return ending(select(2, run(command))) end,
    remove = function(path) return done("remove", path) end,
    rename = function(from, to) return done("rename", from, to) end,
    exit = function() error("exit is not permitted in a macro", 0) end,
  },
}
-- The lists of a spec's sources and patches, as far as it has been read.
setmetatable(env, { __index = function(_, name)
  local kind = ({ sources = "SOURCE", source_nums = "SOURCE", patches = "PATCH", patch_nums = "PATCH" })[name]
  if not kind then return nil end
  local list = items(must("numbers", kind))
  for i, number in ipairs(list) do
    list[i] = name:find("_nums") and tonumber(number) or must("expand", "%{" .. kind .. number .. "}")
  end
  return list
end })
for name in ([[_VERSION assert coroutine error getmetatable ipairs math next pairs pcall rawequal rawget rawlen rawset
  select setmetatable string table tonumber tostring type utf8 xpcall]]):gmatch("%S+") do
  env[name] = _G[name]
end
env._G = env
-- Text only: compiled chunks are not checked, and could reach around all this.
function env.load(code, name, _, scope) return load(code, name, "t", scope or env) end
function env.loadfile(path)
  local text, message = try("read", path)
  if text then return env.load(text, "@" .. path) end
  return nil, path .. ": " .. message
end
function env.dofile(path) return assert(env.loadfile(path))() end
local modules = {}
function env.require(name)
  local path = must("library") .. name:gsub("%.", "/")
  modules[name] = modules[name] or env[name] or assert(env.loadfile(path .. ".lua") or env.loadfile(path .. "/init.lua"),
    "module '" .. name .. "' not found")(name) or true
  return modules[name]
end

local function unavailable(library)
  return { __index = function(_, name) return function() must("refuse", library .. "." .. name) end end }
end

local function stat(path, field)
  local fields = items((try("stat", path)))
  if not fields[1] then return nil, path .. ": no such file or directory" end
  local info = { type = fields[1], size = tonumber(fields[2]), _mode = tonumber(fields[3]), mtime = tonumber(fields[4]) }
  if field then return info[field] end
  return info
end

env.posix = setmetatable({
  stat = stat,
  getenv = env.os.getenv,
  unlink = env.os.remove,
  getcwd = function() return must("getcwd") end,
  readlink = function(path) return try("readlink", path) end,
  mkdir = function(path) return done("mkdir", path) and 0 end,
  dir = function(path)
    local names = try("list", path or ".")
    return names and items(names)
  end,
  files = function(path) return (try("list", path or ".") or ""):gmatch("([^\30]*)\30") end,
  access = function(path, mode)
    local info = stat(path)
    return info and (not (mode or ""):find("x") or info._mode & 73 ~= 0) and 0 or nil
  end,
}, unavailable("posix"))

local function vercmp(a, b) return tonumber(must("vercmp", tostring(a), tostring(b))) end
local version = {
  __tostring = function(self) return self.text end,
  __eq = function(a, b) return vercmp(a, b) == 0 end,
  __lt = function(a, b) return vercmp(a, b) < 0 end,
  __le = function(a, b) return vercmp(a, b) <= 0 end,
}

local ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

-- In Lua, as the bytes may be any, and only text can be passed to the host.
local function b64encode(bytes, width)
  local text = bytes:gsub("..?.?", function(group)
    local bits, digits = string.unpack(">I3", group .. "\0\0"), ""
    for i = 0, #group do
      local digit = (bits >> (18 - 6 * i) & 63) + 1
      digits = digits .. ALPHABET:sub(digit, digit)
    end
    return digits .. ("="):rep(3 - #group)
  end)
  width = (width or -1) < 0 and 64 or width // 4 * 4
  if width == 0 or text == "" then return text end
  local lines = {}
  for at = 1, #text, width do lines[#lines + 1] = text:sub(at, at + width - 1) .. "\n" end
  return concat(lines)
end

local function b64decode(text)
  text = text:gsub("%s", "")
  if #text % 4 ~= 0 or not text:match("^[%w+/]*=?=?$") then return nil end
  return (text:gsub("=", ""):gsub("..?.?.?", function(digits)
    local bits = 0
    for i = 1, #digits do bits = bits | (ALPHABET:find(digits:sub(i, i), 1, true) - 1) << (24 - 6 * i) end
    return string.pack(">I3", bits):sub(1, #digits - 1)
  end))
end

local function execute(...)
  local words = strings(...)
  for i, word in ipairs(words) do words[i] = quoted(word) end
  local status = select(2, run(concat(words, " ")))
  if status == 0 then return 0 end
  return nil, "exit code " .. status, status
end

env.rpm = setmetatable({
  b64encode = b64encode,
  b64decode = b64decode,
  execute = execute,
  spawn = function(words) return execute(unpack(words)) end,
  unsplitargs = function(words) return #words > 0 and "\31" .. concat(words, "\31 \31") .. "\31" or "" end,
  expand = function(text) return must("expand", text) end,
  define = function(text) must("define", text) end,
  undefine = function(name) must("undefine", name) end,
  load = function(path) must("load", path) end,
  open = open,
  vercmp = vercmp,
  glob = function(pattern) return items(must("glob", pattern)) end,
  splitargs = function(text) return items(must("split", text)) end,
  isdefined = function(name)
    local kind = try("kind", name)
    return kind ~= nil, kind == "parametric"
  end,
  ver = function(text, number, release)
    if number then text = (text and text .. ":" or "") .. number .. (release and "-" .. release or "") end
    local epoch, rest = text:match("^(%d+):(.*)")
    local v, r = (rest or text):match("^(.*)%-([^-]*)$")
    return setmetatable({ text = text, e = epoch, v = v or rest or text, r = r }, version)
  end,
}, unavailable("rpm"))

env.macros = setmetatable({}, {
  __index = function(_, name)
    local kind = try("kind", name)
    if kind ~= "parametric" then return kind and must("expand", "%{" .. name .. "}") end
    return function(args)
      if type(args) ~= "table" then args = items(must("split", must("expand", args or ""))) end
      return must("call", name, unpack(strings(unpack(args)))) or ""
    end
  end,
  __newindex = function(_, name, body)
    if body == nil then must("undefine", name) else must("set", name, tostring(body)) end
  end,
})

local output
function env.print(...) output[#output + 1] = concat(strings(...), "\t") end

local compiled = {}
-- Returns "=" and what the code printed, or "!" and its error.
function evaluate(code, operands, options)
  local outer = output
  output = {}
  local ok, result = pcall(function()
    compiled[code] = compiled[code] or assert(load("local opt, arg = ...; " .. code, "=macro", "t", env))
    local opt = {}
    for _, option in ipairs(items(options)) do opt[option:sub(1, 1)] = option:sub(2) end
    local returned = table.pack(compiled[code](opt, items(operands)))
    if returned.n > 0 then env.print(unpack(returned, 1, returned.n)) end
    return concat(output)
  end)
  output = outer
  return (ok and "=" or "!") .. tostring(result)
end
