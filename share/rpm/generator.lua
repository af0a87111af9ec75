-- reqprov's dependency generator, run by rpmbuild's own Lua. rpm asks once for each file and type of dependency,
-- which would cost a start of Node.js each time. So reqprov runs once, and the answers come from its table.

-- By buildroot: the packages that the table knows, and for each file what to answer.
local builds = {}

local function quoted(word) return "'" .. word:gsub("'", "'\\''") .. "'" end
local function macro(name) return rpm.expand("%{?" .. name .. "}") end

local function unescaped(field)
  return (field:gsub("\\(.)", { t = "\t", n = "\n", ["\\"] = "\\" }))
end

local function commandLine(buildroot, package)
  local words = { macro("_reqprov_command"), "rpm-generate", macro("_reqprov_options") }
  local function add(option, value) words[#words + 1] = quoted(option .. value) end
  add("--package=", package)
  add("--main-package=", macro("NAME"))
  if macro("_reqprov_policy") ~= "" then add("--policy=", macro("_reqprov_policy")) end
  for name in ([[_reqprov_spec _specdir _sourcedir _builddir buildsubdir specpartsdir _target_cpu
    _findreq_method _findprov_method _findreq_skiplist _findprov_skiplist]]):gmatch("%S+") do
    if macro(name):match("%S") then add("--live-macro=", name .. " " .. macro(name)) end
  end
  local arguments = io.open("/proc/self/cmdline")
  if arguments then
    for word in arguments:read("a"):gsub("^[^\0]*\0", ""):gmatch("([^\0]*)\0") do add("--rpmbuild-argument=", word) end
    arguments:close()
  end
  add("", buildroot)
  local debug = macro("_scripts_debug")
  return (debug ~= "" and "RPM_SCRIPTS_DEBUG=" .. quoted(debug) .. " " or "") .. table.concat(words, " ")
end

-- A row is a package, a file, a type and a dependency. A file that gives nothing has an empty type.
local function readTable(build, buildroot, package)
  local pipe = io.popen(commandLine(buildroot, package))
  local complete = false
  for line in pipe:lines() do
    local name, file, kind, text = line:match("^([^\t]*)\t([^\t]*)\t([^\t]*)\t(.*)$")
    complete = line == "end"
    if name then
      file = unescaped(file)
      build.packages[name] = build.packages[name] or {}
      local answers = build.packages[name][file] or {}
      build.packages[name][file] = answers
      build.anyPackage[file] = build.anyPackage[file] or answers
      answers[kind] = answers[kind] or {}
      table.insert(answers[kind], text)
    end
  end
  if not (pipe:close() and complete) then build.failure = "reqprov failed; its message stands above" end
  build.packages[package] = build.packages[package] or {}
end

-- rpm goes on after a generator's error, but not after a dependency that it cannot parse.
local function fail(message)
  print("<reqprov> " .. message:gsub("%%", "%%%%") .. "\n")
end

return function(kind, arguments)
  local path = arguments and table.concat(arguments, " ") or rpm.expand("%**")
  local buildroot = macro("buildroot"):gsub("/+", "/"):gsub("/$", "")
  local file = path:gsub("/+", "/"):sub(#buildroot + 1)
  -- rpm makes the packages for these by itself, and they give nothing.
  if file:find("^/usr/lib/debug%f[/\0]") or file:find("^/usr/src/debug%f[/\0]") then return end
  local package = macro("name")
  local build = builds[buildroot] or { packages = {}, anyPackage = {} }
  builds[buildroot] = build
  if not build.packages[package] and not build.failure then readTable(build, buildroot, package) end
  if build.failure then
    if not build.reported then fail(build.failure) end
    build.reported = true
    return
  end

  local answers = build.packages[package][file] or build.anyPackage[file] or {}
  for _, message in ipairs(answers.error or {}) do fail(message) end
  answers.error = nil
  for _, dependency in ipairs(answers[kind] or {}) do print(dependency .. "\n") end
  -- What belongs to the package as a whole goes with the first file that rpm asks about.
  local whole = build.packages[package][""] or {}
  for _, dependency in ipairs(whole[kind] or {}) do print(dependency .. "\n") end
  whole[kind] = nil
end
