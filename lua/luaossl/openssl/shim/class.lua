-- luaossl's objects. Each is a native object that wears another metatable: the native module knows its objects by a
-- tag inside them, so its functions still take it, and nothing has to be unwrapped.
local check = require "openssl.shim.check"
local debug = require "debug"

local getmetatable, setmetatable = debug.getmetatable, debug.setmetatable

require "openssl.native"

local class = {}

---Gives a native method that answers the usual calls on objects with `metatable`. Other calls go to `fallback`.
---@type fun(name: string, metatable: table, fallback: function): function, table
class.shortcut = debug.getregistry()["lua-openssl-rs.shortcut"]

---@class luaossl.Class
---@field [string] any what a class adds for the other modules
---@field metatable table for metamethods; also for `getmetatable(object) == metatable` in calls too hot for `check`
---@field native table<string, function> the native methods, which the objects hide; there once one has been adopted
---@field adopt fun(object: any): any makes a native object that nobody else holds one of this class
---@field is fun(value: any): boolean
---@field check fun(func: string, position: integer, value: any, is_fallback?: boolean): any gives the object back
---@field constructor fun(name: string, fallback: function): function a shortcut that makes objects of this class
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one

---@param name string luaossl's name for the class, such as "X509*"
---@param methods table
---@param existing? table the metatable, if C code knows it already
---@return luaossl.Class
function class.new(name, methods, existing)
  local metatable, native = existing or {}, {}
  metatable.__index, metatable.__name = methods, name
  local this = { metatable = metatable, native = native }

  local is_learnt = false

  ---@param original table the native metatable
  local function learn(original)
    is_learnt = true
    local index = original.__index
    metatable.__gc = metatable.__gc or original.__gc
    setmetatable(native, {
      __index = function(_, key)
        native[key] = original[key] or type(index) == "table" and index[key] or nil
        if rawget(native, key) == nil and type(index) == "function" then native[key] = index(nil, key) end
        return rawget(native, key)
      end,
    })
  end

  function this.constructor(shortcut_name, fallback)
    local new, original = class.shortcut(shortcut_name, metatable, fallback)
    learn(original)
    return new
  end

  function this.adopt(object)
    if not is_learnt then learn(getmetatable(object)) end
    setmetatable(object, metatable)
    return object
  end

  function this.is(value)
    return getmetatable(value) == metatable and type(value) == "userdata"
  end

  function this.check(func, position, value, is_fallback)
    if not this.is(value) then check.refuse(func, position, check.expected(name, value), is_fallback) end
    return value
  end

  function this.interpose(key, replacement)
    local home = type(key) == "string" and key:find "^__" and metatable or methods
    local old = home[check.string("interpose", 1, key)]
    home[key] = replacement
    return old
  end

  return this
end

return class
