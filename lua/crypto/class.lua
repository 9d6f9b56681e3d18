-- LuaCrypto's objects and callable tables.
local check = require "crypto.check"
local debug = require "debug"
local openssl = require "openssl.native"

local new_number = openssl.bn.number
local release = getmetatable(new_number(0)).__gc

---Programs tell objects from options by their type, and Lua itself cannot make a userdata. A native object that has
---been released holds nothing, and no native function takes it.
---@param metatable table
---@return userdata
local function new_userdata(metatable)
  ---@type any
  local object = new_number(0)
  release(object)
  debug.setmetatable(object, metatable)
  return object
end

local HIDDEN = "LuaCrypto: you're not allowed to get this metatable"

local class = {}

---@class crypto.Class
---@field wrap fun(content: any): any makes an object
---@field unwrap fun(func: string, position: integer, object: any): any a check that gives the object's content

---@param content any
---@return string
function class.address(content)
  return tostring(content):match ": (%S+)" or ""
end

---@param name string
---@param methods table
---@param describe? fun(content: any): string what `tostring` shows after the name (default: an address)
---@return crypto.Class
function class.new(name, methods, describe)
  local metatable = { __index = methods, __metatable = HIDDEN }
  -- Each class has its own table, so finding the content also proves the class.
  local contents = setmetatable({}, { __mode = "k" })

  local function wrap(content)
    local object = new_userdata(metatable)
    contents[object] = content
    return object
  end

  local function unwrap(func, position, object)
    local content = contents[object]
    if not content then check.refuse(func, position, name .. " expected, got " .. type(object)) end
    return content
  end

  function metatable.__tostring(object)
    return name .. " " .. (describe or class.address)(contents[object])
  end

  return { wrap = wrap, unwrap = unwrap }
end

---The base of the objects that are fed in pieces.
---@class crypto.Stream
local Stream = {}

---@return string
function Stream:tostring()
  return tostring(self)
end

---Like `new`, and adds the methods of `crypto.Stream`.
---@param name string
---@param methods table
---@param describe? fun(content: any): string
---@return crypto.Class
function class.stream(name, methods, describe)
  methods.tostring = Stream.tostring
  return class.new(name, methods, describe)
end

---@class crypto.NativeClass
---@field metatable table
---@field native table<string, function> the native methods, which the objects hide; there once one has been adopted
---@field adopt fun(object: any): any makes a native object that nobody else holds one of this class
---@field check fun(func: string, object: any, is_fallback?: boolean): any a check of `self` that gives it back

---Like `stream`, where each object is itself the native one, under another metatable, so that native methods take it.
---@param name string
---@param methods table
---@return crypto.NativeClass
function class.native_stream(name, methods)
  methods.tostring = Stream.tostring
  ---@type table<string, any>
  local metatable = { __index = methods, __metatable = HIDDEN }
  local this = { metatable = metatable, native = {} }

  function this.adopt(object)
    if not metatable.__gc then
      local original = getmetatable(object)
      this.native, metatable.__gc = original.__index, original.__gc
      function metatable.__tostring(self) return name .. " " .. class.address(original.__tostring(self)) end
    end
    debug.setmetatable(object, metatable)
    return object
  end

  function this.check(func, object, is_fallback)
    if debug.getmetatable(object) ~= metatable then
      check.refuse(func, 0, name .. " expected, got " .. type(object), is_fallback)
    end
    return object
  end

  return this
end

return class
