-- The classes that modules hand to each other. Asking for one loads its module, which defines it, so modules that
-- need each other's objects do not have to require each other.
local class = require "openssl.shim.class"

local MODULES = {
  Altname = "openssl.x509.altname",
  Bignum = "openssl.bignum",
  Certificate = "openssl.x509",
  Chain = "openssl.x509.chain",
  Crl = "openssl.x509.crl",
  Digest = "openssl.digest",
  Extension = "openssl.x509.extension",
  Key = "openssl.pkey",
  Name = "openssl.x509.name",
  OcspBasic = "openssl.ocsp.basic",
  OcspResponse = "openssl.ocsp.response",
  Request = "openssl.x509.csr",
  Store = "openssl.x509.store",
  VerifyParam = "openssl.x509.verify_param",
}

---@class luaossl.Classes
---@field [string] luaossl.Class
local classes = {}

---@param key string a key of `MODULES`
---@param name string
---@param methods table
---@return luaossl.Class
function classes.define(key, name, methods)
  classes[key] = class.new(name, methods)
  return classes[key]
end

setmetatable(classes, {
  __index = function(_, key)
    require(MODULES[key])
    return rawget(classes, key)
  end,
})

return classes
