-- The native classes beneath LuaSec's objects. A native method knows its object by a tag, not by the metatable, so it
-- still works on an object that wears LuaSec's.
local openssl = require "openssl.native"

local native = {}

local sample = openssl.ssl.ctx_new "TLS"
local context_metatable = assert(debug.getmetatable(sample))
local stream_metatable = assert(debug.getmetatable(assert(openssl.tls.wrap(nil, sample))))

---@type table<string, fun(...: any): any...>
native.context = context_metatable.__index
---@type table<string, fun(...: any): any...>
native.stream = stream_metatable.__index

---@param original table the native metatable
---@param name string
---@param title string
---@param methods table
---@return table
local function register(original, name, title, methods)
  local metatable = { __name = name, __index = methods, __gc = original.__gc }
  metatable.__close = original.__close or original.__gc
  function metatable.__tostring(object)
    return title .. original.__tostring(object):match ":.*"
  end
  debug.getregistry()[name] = metatable
  return metatable
end

---@param methods table
---@return table metatable
function native.context_class(methods)
  return register(context_metatable, "SSL:Context", "SSL context", methods)
end

---@param methods table
---@return table metatable
function native.connection_class(methods)
  return register(stream_metatable, "SSL:Connection", "SSL connection", methods)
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
