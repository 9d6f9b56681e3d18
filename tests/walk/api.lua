-- Finds the public names, by walking the modules and a specimen of each class.
local declared = require "walk.declared"
local https = require "walk.https"
local luaossl = require "walk.luaossl"
local probe = require "walk.probe"
local specimens = require "walk.specimens"

local api = {}

--- The modules that programs require, with their classes.
local MODULES = {
  crypto = "crypto",
  datafilter = "datafilter",
  openssl = "openssl",
  ssl = "ssl",
  ["ssl.context"] = "ssl.mod.context",
  ["ssl.core"] = "ssl.mod.core",
  ["ssl.https"] = https and "ssl.https" or nil,
  ["ssl.x509"] = "ssl.mod.x509",
}

function api.sorted_keys(map)
  local keys = {}
  for key in next, map do
    keys[#keys + 1] = key
  end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

local function members_of(object)
  local metatable, members = debug.getmetatable(object), {}
  local methods = metatable.__index
  if type(methods) == "function" then methods = probe.first_upvalue(methods) end
  for name, value in pairs(metatable) do
    members[name] = type(value) == "function" and value or nil
  end
  for name, value in pairs(methods) do
    members[name] = value
  end
  return members
end

local function add_module(owners, path, class, module)
  owners[#owners + 1] = { path = path, class = class, members = module, call = (getmetatable(module) or {}).__call }
  for _, name in ipairs(api.sorted_keys(module)) do
    if type(module[name]) == "table" then
      local member = declared.member(class, name)
      -- A table whose annotation names no class is data, unless it holds functions.
      local is_module = member and declared.classes[member.type]
      for _, value in pairs(module[name]) do
        is_module = is_module or type(value) == "function"
      end
      if is_module then add_module(owners, path .. "." .. name, member and member.type, module[name]) end
    end
  end
end

--- A list of { path, class, members }. A callable module also has `call`; a class has `specimen` and `make`.
function api.owners()
  local owners, seen = {}, {}
  for _, name in ipairs(api.sorted_keys(MODULES)) do
    add_module(owners, name, MODULES[name], (require(name)))
  end
  for _, name in ipairs(api.sorted_keys(luaossl.modules)) do
    add_module(owners, "luaossl." .. name, "luaossl.mod." .. name, luaossl.modules[name])
  end
  for _, class in ipairs(api.sorted_keys(specimens)) do
    for _, make in ipairs(specimens[class]) do
      local specimen = assert(make(), "cannot make a specimen of " .. class)
      local metatable = debug.getmetatable(specimen)
      seen[metatable] = seen[metatable] or {}
      if not seen[metatable][class] then
        seen[metatable][class] = { path = class, class = class, members = members_of(specimen), specimen = specimen }
        seen[metatable][class].makers = {}
        owners[#owners + 1] = seen[metatable][class]
      end
      table.insert(seen[metatable][class].makers, make)
    end
  end
  return owners
end

--- The classes that the annotations name and `owners` lacks. Plain tables, which have only fields, need no specimen.
function api.unreached(owners)
  local reached, missing = { ["ssl.https"] = not https }, {}
  for _, owner in ipairs(owners) do
    local class = owner.class
    while declared.classes[class] do
      reached[class], class = true, declared.classes[class].parent
    end
  end
  for _, name in ipairs(api.sorted_keys(declared.classes)) do
    local class = declared.classes[name]
    local is_plain = #class.fields > 0 and not class.has_functions and not name:find "%.mod%."
    if not (reached[name] or is_plain or specimens[name]) then missing[#missing + 1] = name end
  end
  return missing
end

return api
