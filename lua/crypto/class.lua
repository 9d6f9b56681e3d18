-- LuaCrypto's objects and callable tables.
local check = require "crypto.check"

local class = {}

---@class crypto.Class
---@field slot table the key of an object's content, for calls too hot for `unwrap`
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
  local metatable = { __index = methods, __metatable = "LuaCrypto: you're not allowed to get this metatable" }
  -- The content lies under a key of its class, so finding it also proves the class.
  local slot = {}

  local function wrap(content)
    return setmetatable({ [slot] = content }, metatable)
  end

  local function unwrap(func, position, object)
    local content = type(object) == "table" and rawget(object, slot)
    if not content then check.refuse(func, position, name .. " expected, got " .. type(object)) end
    return content
  end

  function metatable.__tostring(object)
    return name .. " " .. (describe or class.address)(object[slot])
  end

  return { slot = slot, wrap = wrap, unwrap = unwrap }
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

return class
