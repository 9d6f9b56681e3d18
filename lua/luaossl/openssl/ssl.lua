-- luaossl's `openssl.ssl`: one TLS connection. cqueues' `starttls` takes one, and its `checktls` gives one.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local constants = require "openssl.shim.tls_constants"
local handles = require "openssl.shim.handles"
local openssl = require "openssl.native"

local native, Connection, Context = openssl.ssl.handle, handles.Connection, handles.Context
local shared, get, set = require "openssl.shim.tls_settings"(Connection, "ssl:")

---@class luaossl.Ssl: luaossl.TlsSettings
---@field getVersion fun(self: luaossl.Ssl, format?: "d"|"."|"f"): number 0x303, or with "." or "f", 3.3
---@field getClientVersion fun(self: luaossl.Ssl, format?: "d"|"."|"f"): number the one in the client's hello
local methods = shared

---@class luaossl.mod.ssl: luaossl.TlsFlags
---@field interpose fun(name: string, replacement: any): any replaces a method, and gives the old one
---@field pushffi fun(pointer: any): luaossl.Ssl from a pointer of LuaJIT's FFI
---@field SSL2_VERSION integer
---@field SSL3_VERSION integer
---@field TLS1_VERSION integer
---@field TLS1_1_VERSION integer
---@field TLS1_2_VERSION integer
local ssl = { interpose = Connection.interpose, pushffi = handles.pushffi "SSL*" }
constants.add(ssl, constants.versions)

---A connection with a copy of the context's settings.
---@param context luaossl.SslContext
---@return luaossl.Ssl
function ssl.new(context)
  return handles.unique(handles.call("ssl.new", native.connection, Context.check("new", 1, context)))
end

---Takes another context's identity and callbacks: in the host name callback, or while no handshake is under way.
---@param context luaossl.SslContext
---@return true
function methods:setContext(context)
  Connection.check("setContext", 0, self)
  return set("setContext", self, "context", Context.check("setContext", 1, context))
end

---@return luaossl.SslContext
function methods:getContext()
  Connection.check("getContext", 0, self)
  require "openssl.ssl.context"
  return handles.unique(get("getContext", self, "context"))
end

---Sets where this side's chain is completed from.
---@param store luaossl.Store
---@return true
function methods:setChainStore(store)
  Connection.check("setChainStore", 0, self)
  return set("setChainStore", self, "chain_store", classes.Store.check("setChainStore", 1, store))
end

---Sets whom to trust, in place of the context's store.
---@param store luaossl.Store
---@return true
function methods:setVerifyStore(store)
  Connection.check("setVerifyStore", 0, self)
  return set("setVerifyStore", self, "verify_store", classes.Store.check("setVerifyStore", 1, store))
end

---Sets both stores.
---@param store luaossl.Store
---@return true
function methods:setStore(store)
  Connection.check("setStore", 0, self)
  set("setStore", self, "chain_store", classes.Store.check("setStore", 1, store))
  return set("setStore", self, "verify_store", store)
end

---OpenSSL's verdict on the peer's chain. It is also 0 if the peer has sent none.
---@return integer code
---@return string text
function methods:getVerifyResult()
  return get("getVerifyResult", Connection.check("getVerifyResult", 0, self), "verify_result")
end

---@return luaossl.Certificate?
function methods:getPeerCertificate()
  local certificate = get("getPeerCertificate", Connection.check("getPeerCertificate", 0, self), "peer_certificate")
  if certificate then return classes.Certificate.adopt(certificate) end
end

---What the peer sent; on a server, without the client's own certificate.
---@return luaossl.Chain?
function methods:getPeerChain()
  local chain = get("getPeerChain", Connection.check("getPeerChain", 0, self), "peer_chain")
  local Chain = classes.Chain --[[@as any]]
  if chain then return Chain.from_array(chain) end
end

---@return { name: string, bits: integer, version: string, description: string }?
function methods:getCipherInfo()
  local info = get("getCipherInfo", Connection.check("getCipherInfo", 0, self), "cipher")
  if info then return info end
end

---Sets the name to ask for (SNI). It is not checked against the certificate: `setParam` does that.
---@param name? string
---@return true
function methods:setHostName(name)
  Connection.check("setHostName", 0, self)
  if name ~= nil then name = check.string("setHostName", 1, name) end
  return set("setHostName", self, "host_name", name)
end

---@return string?
function methods:getHostName()
  local name = get("getHostName", Connection.check("getHostName", 0, self), "host_name")
  if name then return name end
end

---Defines a getter of a version.
---@param func string
---@param property string
local function define_version(func, property)
  methods[func] = function(self, format)
    local version = get(func, Connection.check(func, 0, self), property)
    format = check.string(func, 1, format, "d")
    if format == "d" then return version end
    check.that(func, 1, format == "." or format == "f", "invalid option '" .. format .. "'")
    check.that(func, 1, version % 256 < 10, "unable to convert SSL version to float because minor version >= 10")
    return math.floor(version / 256) % 256 + version % 256 / 10
  end
end

define_version("getVersion", "version")
define_version("getClientVersion", "client_version")

---@return string
function methods:getClientRandom()
  return get("getClientRandom", Connection.check("getClientRandom", 0, self), "client_random")
end

---The session's secret.
---@return string?
function methods:getMasterKey()
  return get("getMasterKey", Connection.check("getMasterKey", 0, self), "master_key")
end

---The peer's half of the key exchange.
---@return luaossl.Key?
function methods:getServerTemporaryKey()
  local key = get("getServerTemporaryKey", Connection.check("getServerTemporaryKey", 0, self), "peer_temporary_key")
  if key then return classes.Key.adopt(key) end
end

---@return string?
function methods:getAlpnSelected()
  return get("getAlpnSelected", Connection.check("getAlpnSelected", 0, self), "alpn")
end

---Sets what a server staples if the client asks.
---@param response? luaossl.OcspResponse
---@return true
function methods:setTLSextStatusOCSPResp(response)
  local func = "setTLSextStatusOCSPResp"
  Connection.check(func, 0, self)
  if response == nil then return set(func, self, "staple", nil) end
  local Response = classes.OcspResponse
  Response.check(func, 1, response)
  return set(func, self, "staple", check.result("ssl:" .. func, Response.native.export(response, false)))
end

---What the server stapled. Nobody has verified it.
---@return luaossl.OcspResponse?
function methods:getTLSextStatusOCSPResp()
  local func = "getTLSextStatusOCSPResp"
  local der = get(func, Connection.check(func, 0, self), "staple")
  return der and classes.OcspResponse.adopt(check.result("ssl:" .. func, openssl.ocsp.response_read(der, false)))
end

return ssl
