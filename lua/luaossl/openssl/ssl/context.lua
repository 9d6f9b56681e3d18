-- luaossl's `openssl.ssl.context`: the settings that TLS connections start from. cqueues' `starttls` takes one.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local constants = require "openssl.shim.tls_constants"
local handles = require "openssl.shim.handles"
local native = require("openssl.native").ssl.handle

local Context, OP = handles.Context, constants.common
local shared, get, set = require "openssl.shim.tls_settings"(Context, "ssl.context:")
local unpack = rawget(table, "unpack") or rawget(_G, "unpack")

---@class luaossl.SslContext: luaossl.TlsSettings
local methods = shared

---@class luaossl.mod.ssl.context: luaossl.TlsFlags
---@field interpose fun(name: string, replacement: any): any replaces a method, and gives the old one
---@field pushffi fun(pointer: any): luaossl.SslContext from a pointer of LuaJIT's FFI
---@field EXT_TLS_ONLY integer
---@field EXT_DTLS_ONLY integer
---@field EXT_TLS_IMPLEMENTATION_ONLY integer
---@field EXT_SSL3_ALLOWED integer
---@field EXT_TLS1_2_AND_BELOW_ONLY integer
---@field EXT_TLS1_3_ONLY integer
---@field EXT_IGNORE_ON_RESUMPTION integer
---@field EXT_CLIENT_HELLO integer
---@field EXT_TLS1_2_SERVER_HELLO integer
---@field EXT_TLS1_3_SERVER_HELLO integer
---@field EXT_TLS1_3_ENCRYPTED_EXTENSIONS integer
---@field EXT_TLS1_3_HELLO_RETRY_REQUEST integer
---@field EXT_TLS1_3_CERTIFICATE integer
---@field EXT_TLS1_3_NEW_SESSION_TICKET integer
---@field EXT_TLS1_3_CERTIFICATE_REQUEST integer
local context = { interpose = Context.interpose, pushffi = handles.pushffi "SSL_CTX*" }
constants.add(context, constants.extensions)

---The versions that each name turns off.
---@type table<string, integer?>
local PROTOCOLS = {
  ssl = 0,
  sslv23 = 0,
  tls = OP.OP_NO_SSLv3,
  sslv2 = OP.OP_NO_SSL_MASK,
  sslv3 = OP.OP_NO_SSL_MASK - OP.OP_NO_SSLv3,
  dtls = 0,
}
for name, spellings in pairs {
  TLSv1 = { "tlsv1", "tlsv1.0" },
  TLSv1_1 = { "tlsv1_1", "tlsv1.1" },
  TLSv1_2 = { "tlsv1_2", "tlsv1.2" },
  TLSv1_3 = { "tlsv1_3", "tlsv1.3" },
  DTLSv1 = { "dtlsv1", "dtlsv1.0" },
  DTLSv1_2 = { "dtlsv1_2", "dtlsv1.2" },
} do
  for _, spelling in ipairs(spellings) do
    PROTOCOLS[spelling] = (name:find "^D" and OP.OP_NO_DTLS_MASK or OP.OP_NO_SSL_MASK) - OP["OP_NO_" .. name]
  end
end

---A context that verifies nothing until `setVerify` says so.
---@param protocol? string "TLS" (the default), "DTLS", or one version, such as "TLSv1_2"
---@param is_server? boolean
---@return luaossl.SslContext
function context.new(protocol, is_server)
  protocol = check.string("new", 1, protocol, "TLS")
  local options = PROTOCOLS[protocol:lower()]
  check.that("new", 1, options, "invalid option '" .. protocol .. "'")
  local family = protocol:find "^[Dd]" and "DTLS" or "TLS"
  local self = handles.call("ssl.context.new", native.context, family, not not is_server)
  native.set(self, "options", options)
  return handles.unique(self)
end

---Shares the store: what is added to it later counts too.
---@param store luaossl.Store
---@return true
function methods:setStore(store)
  return set("setStore", Context.check("setStore", 0, self), "store", classes.Store.check("setStore", 1, store))
end

---The store itself, and not a copy.
---@return luaossl.Store
function methods:getStore()
  return classes.Store.adopt(get("getStore", Context.check("getStore", 0, self), "store"))
end

---Sets the group of key exchanges to that of a DH or EC key.
---@param key luaossl.Key
---@return true
function methods:setEphemeralKey(key)
  Context.check("setEphemeralKey", 0, self)
  return set("setEphemeralKey", self, "ephemeral_key", classes.Key.check("setEphemeralKey", 1, key))
end

---Sets how a server chooses among the client's protocols. An error, or a name that was not offered, ends the handshake.
---@param choose fun(ssl: luaossl.Ssl, offered: string[], ...: any): string?
---@param ... any for the callback
---@return true
function methods:setAlpnSelect(choose, ...)
  Context.check("setAlpnSelect", 0, self)
  check.that("setAlpnSelect", 1, type(choose) == "function", check.expected("function", choose))
  require "openssl.ssl"
  local rest, count = { ... }, select("#", ...)
  return handles.call("ssl.context:setAlpnSelect", native.answer, self, "alpn", function(ssl, offered)
    local name = choose(handles.unique(ssl), offered, unpack(rest, 1, count))
    return (type(name) == "string" or type(name) == "number") and name
  end)
end

---Sets what a server does about the name that a client asks for. The callback gives true to acknowledge it, false to
---say nothing, or nil and perhaps an alert's number to end the handshake, as an error does.
---@param answer fun(ssl: luaossl.Ssl, ...: any): boolean?, integer?
---@param ... any for the callback
---@return true
function methods:setHostNameCallback(answer, ...)
  Context.check("setHostNameCallback", 0, self)
  check.that("setHostNameCallback", 1, type(answer) == "function", check.expected("function", answer))
  require "openssl.ssl"
  local rest, count = { ... }, select("#", ...)
  return handles.call("ssl.context:setHostNameCallback", native.answer, self, "server_name", function(ssl)
    return answer(handles.unique(ssl), unpack(rest, 1, count))
  end)
end

---Adds a TLS extension. `add` gives its data, or false to leave it out; `parse` gives true. Either can give nil and
---perhaps an alert's number to end the handshake. In a Certificate message they also get the certificate and its index.
---@param kind integer its number
---@param messages integer `EXT_*` flags
---@param add? fun(ssl: luaossl.Ssl, kind: integer, message: integer, ...: any): any, integer?
---@param parse? fun(ssl: luaossl.Ssl, kind: integer, message: integer, data: string, ...: any): any, integer?
---@return true
function methods:addCustomExtension(kind, messages, add, parse)
  local func = "addCustomExtension"
  Context.check(func, 0, self)
  kind, messages = check.integer(func, 1, kind), check.integer(func, 2, messages)
  if kind < 0 or kind > 0xffff or messages < 0 then error("integer value out of range", 2) end
  check.that(func, 3, add == nil or type(add) == "function", check.expected("function", add))
  check.that(func, 4, parse == nil or type(parse) == "function", check.expected("function", parse))
  require "openssl.ssl"
  local Certificate = classes.Certificate
  local function on_add(ssl, message, _, certificate, index)
    ---@cast add -?
    return add(handles.unique(ssl), kind, message, certificate and Certificate.adopt(certificate), index)
  end
  local function on_parse(ssl, message, data, certificate, index)
    ---@cast parse -?
    return parse(handles.unique(ssl), kind, message, data, certificate and Certificate.adopt(certificate), index)
  end
  local label = "ssl.context:" .. func
  return handles.call(label, native.add_extension, self, kind, messages, add and on_add, parse and on_parse)
end

---The secret that protects session tickets.
---@return string
function methods:getTicketKeys()
  return get("getTicketKeys", Context.check("getTicketKeys", 0, self), "ticket_keys")
end

---@return integer
function methods:getTicketKeysLength()
  return #get("getTicketKeysLength", Context.check("getTicketKeysLength", 0, self), "ticket_keys")
end

---@param keys string random bytes, as many as `getTicketKeysLength` says
---@return true
function methods:setTicketKeys(keys)
  Context.check("setTicketKeys", 0, self)
  return set("setTicketKeys", self, "ticket_keys", check.string("setTicketKeys", 1, keys))
end

---Sets fixed extensions to send with the certificate, which must be set first.
---@param version integer 1 or 2
---@param data string
---@return true
function methods:useServerInfo(version, data)
  Context.check("useServerInfo", 0, self)
  version = check.integer("useServerInfo", 1, version)
  if version < 1 then error("integer value out of range", 2) end
  return set("useServerInfo", self, "server_info", check.string("useServerInfo", 2, data), version)
end

---As `useServerInfo`, from a PEM file.
---@param path string
---@return true
function methods:useServerInfoFile(path)
  Context.check("useServerInfoFile", 0, self)
  return set("useServerInfoFile", self, "server_info_file", check.string("useServerInfoFile", 1, path))
end

return context
