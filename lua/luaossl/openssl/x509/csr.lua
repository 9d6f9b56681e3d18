-- luaossl's `openssl.x509.csr`: a certificate request.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local extensions = require "openssl.shim.extensions"
local openssl = require "openssl.native"
local signed = require "openssl.shim.signed"

---A certificate request.
---@class luaossl.Request
local methods = {}
local Request = classes.define("Request", "X509_REQ*", methods)
local native = Request.native

local NEW = "x509.csr.new"

---@class luaossl.mod.x509.csr
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local csr = { interpose = Request.interpose }

---Reads a request, or makes an unsigned one: empty, or with a certificate's subject and key.
---@param source? string|luaossl.Certificate
---@param format? string "PEM", "DER" or "*" (the default)
---@return luaossl.Request
function csr.new(source, format)
  if source == nil then return Request.adopt(openssl.x509.req.new()) end
  if type(source) ~= "userdata" or not classes.Certificate.is(source) then
    return Request.adopt(signed.read(NEW, openssl.x509.req.read, check.string("new", 1, source), format))
  end
  local certificate = classes.Certificate.native
  local request = check.result(NEW, openssl.x509.req.new(certificate.subject(source)))
  check.result(NEW, request:public(check.result(NEW, certificate.pubkey(source))))
  return Request.adopt(request)
end

---The version, from 1.
---@return integer
function methods:getVersion()
  return native.version(Request.check("getVersion", 0, self)) + 1
end

---Sets the version. Only 1 is defined, and later releases of OpenSSL refuse any other.
---@param version integer
---@return true
function methods:setVersion(version)
  Request.check("setVersion", 0, self)
  version = check.integer("setVersion", 1, version)
  local is_set = version >= 1 and version < 2 ^ 31 and native.version(self, version - 1) or nil
  return check.result("x509.csr:setVersion", is_set, version .. ": invalid version")
end

---A copy of the subject's name.
---@return luaossl.Name
function methods:getSubject()
  return classes.Name.adopt(native.subject(Request.check("getSubject", 0, self)))
end

---Sets the subject's name to a copy of `name`.
---@param name luaossl.Name
---@return true
function methods:setSubject(name)
  Request.check("setSubject", 0, self)
  return check.result("x509.csr:setSubject", native.subject(self, classes.Name.check("setSubject", 1, name)))
end

---The subject's public key.
---@return luaossl.Key
function methods:getPublicKey()
  Request.check("getPublicKey", 0, self)
  return classes.Key.adopt(check.result("x509.csr:getPublicKey", native.public(self)))
end

---Sets the subject's key to the public half of `key`.
---@param key luaossl.Key
---@return true
function methods:setPublicKey(key)
  Request.check("setPublicKey", 0, self)
  return check.result("x509.csr:setPublicKey", native.public(self, classes.Key.check("setPublicKey", 1, key)))
end

---Damaged extensions raise: they must not pass for none.
---@param func string
---@param self luaossl.Request
---@return openssl.x509_extension[]
local function list_of(func, self)
  local list, message = native.extensions(self)
  return message and check.result("x509.csr:" .. func, nil, message) or list or {}
end

---The alternative names that are requested, if any are.
---@return luaossl.Altname? names a copy
function methods:getSubjectAlt()
  local label = "x509.csr:getSubjectAlt"
  local list = list_of("getSubjectAlt", Request.check("getSubjectAlt", 0, self))
  local data = extensions.data(label, list, "subjectAltName")
  if data then return classes.Altname.from_der(label, data) end
end

---Replaces the alternative names with ones that are not critical.
---@param names luaossl.Altname
---@return true
function methods:setSubjectAlt(names)
  Request.check("setSubjectAlt", 0, self)
  local data = classes.Altname.to_der(classes.Altname.check("setSubjectAlt", 1, names))
  return check.result("x509.csr:setSubjectAlt", native.extensions(self, extensions.make("subjectAltName", data)))
end

---A copy of a requested extension, if there is one.
---@param key string|integer a name, a dotted OID, or an index from 1
---@return luaossl.Extension? extension
function methods:getRequestedExtension(key)
  local func = "getRequestedExtension"
  local found = extensions.get(func, list_of(func, Request.check(func, 0, self)), key)
  if found then return found end
end

---The number of requested extensions.
---@return integer
function methods:getRequestedExtensionCount()
  local func = "getRequestedExtensionCount"
  return #list_of(func, Request.check(func, 0, self))
end

---Appends a copy of an extension. There must be none of its kind.
---@param extension luaossl.Extension
---@return true
function methods:addRequestedExtension(extension)
  local func = "addRequestedExtension"
  Request.check(func, 0, self)
  classes.Extension.check(func, 1, extension)
  if extensions.find(list_of(func, self), classes.Extension.native.object(extension)) then
    check.result("x509.csr:" .. func, nil, "the request has this extension already")
  end
  return check.result("x509.csr:" .. func, native.extensions(self, extension))
end

---Puts a copy of an extension in the place of the one of its kind, or appends it.
---@param extension luaossl.Extension
---@return true
function methods:setRequestedExtension(extension)
  local func = "setRequestedExtension"
  Request.check(func, 0, self)
  return check.result("x509.csr:" .. func, native.extensions(self, classes.Extension.check(func, 1, extension)))
end

---Signs the request.
---@param key luaossl.Key
---@param digest? string default: the key's usual one
---@return true
function methods:sign(key, digest)
  Request.check("sign", 0, self)
  classes.Key.check("sign", 1, key)
  digest = signed.digest("sign", 2, digest, key)
  signed.private("x509.csr:sign", key)
  return check.result("x509.csr:sign", native.sign(self, key, digest))
end

---The request as PEM.
---@return string
function methods:toPEM()
  return check.result("x509.csr:toPEM", native.export(Request.check("toPEM", 0, self), "pem"))
end

---The encoded request. Lua's `tostring` gives PEM too.
---@param format? string "PEM" (the default) or "DER"
---@return string
function methods:tostring(format)
  Request.check("tostring", 0, self)
  return check.result("x509.csr:__tostring", native.export(self, signed.format("tostring", 1, format)))
end

Request.metatable.__tostring = methods.tostring

return csr
