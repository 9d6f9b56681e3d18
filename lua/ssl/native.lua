-- The native classes beneath LuaSec's objects. A native method knows its object by a tag, not by the metatable, so it
-- still works on an object that wears LuaSec's.
require "openssl.native"

local native = {}

-- Not taken from sample objects: a process's first context costs more than all the rest of `require "ssl"`.
---@type table, table
local context_metatable, stream_metatable = debug.getregistry()["lua-openssl-rs.tls_metatables"]()

---@type table<string, fun(...: any): any...>
native.context = context_metatable.__index
---@type table<string, fun(...: any): any...>
native.stream = stream_metatable.__index

---Makes the metatable of one of LuaSec's classes.
---
---C code that finds the registry's metatable on a userdata reads it as LuaSec's structure, so no object of ours may
---wear that one. Lua programs look for the methods there, so it is a twin, which `getmetatable` gives too.
---@param original table the native metatable
---@param name string
---@param title string
---@param methods table
---@return table
function native.class(original, name, title, methods)
  local twin = { __name = name, __index = methods, __gc = original.__gc, __close = original.__close or original.__gc }
  function twin.__tostring(object)
    return title .. original.__tostring(object):match ":.*"
  end
  -- The name stays with LuaSec's own library, if that is loaded: its objects depend on it.
  local registry = debug.getregistry()
  if not registry[name] or registry[name].__gc == original.__gc then registry[name] = twin end
  ---@type table<string, any>
  local metatable = { __metatable = twin }
  for key, value in pairs(twin) do
    metatable[key] = value
  end
  return metatable
end

---@param methods table
---@return table metatable
function native.context_class(methods)
  return native.class(context_metatable, "SSL:Context", "SSL context", methods)
end

---@param methods table
---@return table metatable
function native.connection_class(methods)
  return native.class(stream_metatable, "SSL:Connection", "SSL connection", methods)
end

---What a context was told that OpenSSL has no place for.
---@class ssl.Settings
---@field mode? "client"|"server"
---@field verify string[] the native names
---@field psk_hint? string
---@field continues? boolean
---@field ignores_purpose? boolean

---@type table<any, ssl.Settings?>
native.settings = setmetatable({}, { __mode = "k" })

return native
