-- reqprov's dependency generator, run by rpmbuild's own Lua. rpm asks once for each file and type of dependency,
-- which would cost a start of Node.js each time. So reqprov runs once, and the answers come from its table.

-- By buildroot: the packages that the table knows, and for each file what to answer.
local builds = {}

local function quoted(word) return "'" .. word:gsub("'", "'\\''") .. "'" end
local function macro(name) return rpm.expand("%{?" .. name .. "}") end

local function unescaped(field)
  return (field:gsub("\\(.)", { t = "\t", n = "\n", ["\\"] = "\\" }))
end

local function warn(message) io.stderr:write("reqprov: warning: " .. message .. "\n") end

local function rpmArguments()
  local words, file = {}, io.open("/proc/self/cmdline")
  if file then
    for word in file:read("a"):gsub("^[^\0]*\0", ""):gmatch("([^\0]*)\0") do words[#words + 1] = word end
    file:close()
  end
  return words
end

-- %_scripts_debug, or else the number of rpmbuild's own -v.
local function debugLevel()
  if rpm.expand("%{?_scripts_debug:1}") ~= "" then return macro("_scripts_debug") end
  local level = 0
  for _, word in ipairs(rpmArguments()) do
    level = level + (word == "--verbose" and 1 or #(word:match("^%-(v+)$") or ""))
  end
  return level > 0 and tostring(level) or nil
end

-- False in rpmdeps, which a build with an external dependency generator starts. It knows nothing of the spec.
local function isInBuild() return macro("NAME") ~= "" end

-- rpm's own generators make the package, and reqprov only says what it would change.
local function onlyReports() return not macro("_reqprov_report"):match("^0?$") end

-- An earlier rpm-setup wrote macros that turn rpm's generators off whatever the spec says.
local function canHandBack() return rpm.expand("%{macrobody:__reqprov_path}"):find("lua:") ~= nil end

-- rpm's attributes that reqprov replaces, with the method that does their work, and the macros that make one up.
local METHODS = { elf = "elf", perl = "perl", perllib = "perl", pkgconfig = "pkgconfig", script = "shebang" }
local PARTS = "requires provides requires_opts provides_opts path magic mime flags exclude_path exclude_magic exclude_mime"
local redefinitions = {}

-- The methods whose generators the spec or the command line has redefined. A fresh rpm has the host's definitions.
local function redefinedMethods()
  local key = macro("buildroot")
  if redefinitions[key] then return redefinitions[key] end
  local owners, query = {}, ""
  for attribute, method in pairs(METHODS) do
    for part in PARTS:gmatch("%S+") do
      owners[#owners + 1] = method
      query = query .. ("%{?NAME:%{macrobody:NAME}}\1"):gsub("NAME", "__" .. attribute .. "_" .. part)
    end
  end
  local pipe = io.popen(("/proc/$PPID/exe --eval %s 2>/dev/null || rpm --eval %s"):format(quoted(query), quoted(query)))
  local nextOriginal, at, redefined = pipe:read("a"):gmatch("([^\1]*)\1"), 0, {}
  pipe:close()
  for body in rpm.expand(query):gmatch("([^\1]*)\1") do
    at = at + 1
    if body ~= (nextOriginal() or body) and not body:find("_reqprov_") then redefined[owners[at]] = true end
  end
  redefinitions[key] = redefined
  return redefined
end

local function commandLine(buildroot, package)
  local words = { macro("_reqprov_command"), "rpm-generate", macro("_reqprov_options") }
  local function add(option, value) words[#words + 1] = quoted(option .. value) end
  add("--package=", package)
  add("--main-package=", macro("NAME"))
  if macro("_reqprov_policy") ~= "" then add("--policy=", macro("_reqprov_policy")) end
  if onlyReports() then add("--only-report", "") end
  for name in ([[_reqprov_spec _fileattrsdir _libdir _specdir _sourcedir _builddir buildsubdir specpartsdir _target_cpu fedora rhel
    _findreq_method _findprov_method _findreq_skiplist _findprov_skiplist]]):gmatch("%S+") do
    if macro(name):match("%S") then add("--live-macro=", name .. " " .. macro(name)) end
  end
  for _, word in ipairs(rpmArguments()) do add("--rpmbuild-argument=", word) end
  for method in pairs(redefinedMethods()) do
    if canHandBack() then add("--left-to-rpm=", method)
    else warn("the spec redefines rpm's generator for " .. method .. "; run 'reqprov rpm-setup' again to let it") end
  end
  add("", buildroot)
  local debug = debugLevel()
  return (debug and "RPM_SCRIPTS_DEBUG=" .. quoted(debug) .. " " or "") .. table.concat(words, " ")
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
  if not (pipe:close() and complete) then build.hasFailed = true end
  build.packages[package] = build.packages[package] or {}
end

-- rpm goes on after a generator's error, but not after a dependency that it cannot parse. Its own complaint about
-- that follows ours.
local function fail(build)
  if build.wasStopped then return end
  build.wasStopped = true
  if onlyReports() and canHandBack() then return warn("there is no report, for the cause above") end
  io.stderr:write("reqprov: error: the build is stopped for the cause above. To build anyway, add",
    " --define '_reqprov_report 1' or --define '_reqprov_disable 1'\n")
  print("reqprov-stopped-the-build =\n")
end

local function buildOf(package)
  local buildroot = macro("buildroot"):gsub("/+", "/"):gsub("/$", "")
  local build = builds[buildroot] or { root = buildroot, packages = {}, anyPackage = {} }
  builds[buildroot] = build
  if package and not build.packages[package] and not build.hasFailed then readTable(build, buildroot, package) end
  return build
end

local function generate(kind, arguments)
  local path = arguments and table.concat(arguments, " ") or rpm.expand("%**")
  -- Only the macros of an earlier rpm-setup lead here from rpmdeps.
  if not isInBuild() then
    if kind ~= "requires" and kind ~= "provides" then return end
    local pipe = io.popen(macro("_rpmconfigdir") .. "/rpmdeps -D '_reqprov_disable 1' --" .. kind .. " " .. quoted(path))
    print(pipe:read("a"))
    return pipe:close()
  end
  local file = path:gsub("/+", "/"):sub(#buildOf().root + 1)
  -- rpm makes the packages for these by itself, and they give nothing.
  if file:find("^/usr/lib/debug%f[/\0]") or file:find("^/usr/src/debug%f[/\0]") then return end
  local package = macro("name")
  local build = buildOf(package)
  if build.hasFailed then return fail(build) end
  if onlyReports() and canHandBack() then return end

  local answers = build.packages[package][file] or build.anyPackage[file] or {}
  for _, message in ipairs(answers.error or {}) do
    io.stderr:write(message, "\n")
  end
  if answers.error then fail(build) end
  answers.error = nil
  for _, dependency in ipairs(answers[kind] or {}) do print(dependency .. "\n") end
  -- What belongs to the package as a whole goes with the first file that rpm asks about.
  local whole = build.packages[package][""] or {}
  for _, dependency in ipairs(whole[kind] or {}) do print(dependency .. "\n") end
  whole[kind] = nil
end

local hasWarned = false

-- `what` is a type of dependency, the end of the build, or the path macro of reqprov's attribute or of one that it replaces.
return function(what, argument)
  if what == "exclude_path" then
    if isInBuild() and not onlyReports() and not redefinedMethods()[METHODS[argument]] then print("^/") end
  elseif what == "finish" then
    -- No generator was called, so nothing has been said of the spec's rules and scriptlets.
    if isInBuild() and not next(buildOf().packages) then buildOf(macro("NAME")) end
  elseif what ~= "path" then
    generate(what, argument)
  elseif isInBuild() then
    print("^/")
    if macro("_use_internal_dependency_generator") == "0" and not hasWarned then
      warn("%_use_internal_dependency_generator is 0, so rpm's own generators run instead of reqprov")
      hasWarned = true
    end
  end
end
