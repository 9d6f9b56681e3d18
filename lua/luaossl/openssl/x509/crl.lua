-- luaossl's `openssl.x509.crl`: a certificate revocation list.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local extensions = require "openssl.shim.extensions"
local openssl = require "openssl.native"
local signed = require "openssl.shim.signed"

---A certificate revocation list.
---@class luaossl.Crl
local methods = {}
local Crl = classes.define("Crl", "X509_CRL*", methods)
local native = Crl.native

local REMOVE_FROM_CRL = 8

---@class luaossl.mod.x509.crl
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local crl = { interpose = Crl.interpose }

---Reads a list. Without data, makes an empty one of version 1 that was updated now, and names no next update.
---@param data? string
---@param format? string "PEM", "DER" or "*" (the default)
---@return luaossl.Crl
function crl.new(data, format)
  if data == nil then return Crl.adopt(openssl.x509.crl.new(nil, nil, nil, nil, false)) end
  return Crl.adopt(signed.read("x509.crl.new", openssl.x509.crl.read, check.string("new", 1, data), format))
end

---The version, from 1.
---@return integer
function methods:getVersion()
  return native.version(Crl.check("getVersion", 0, self)) + 1
end

---Sets the version.
---@param version integer 1 or 2
---@return true
function methods:setVersion(version)
  Crl.check("setVersion", 0, self)
  version = check.integer("setVersion", 1, version)
  if version < 1 or version > 2 then check.result("x509.crl:setVersion", nil, version .. ": invalid version") end
  return check.result("x509.crl:setVersion", native.version(self, version - 1))
end

---@param time? openssl.asn1_time
---@return number?
local function seconds_of(time)
  local seconds = time and time:get()
  return seconds and seconds + 0.0 or nil
end

---When the list was issued, in Unix seconds.
---@return number?
function methods:getLastUpdate()
  return seconds_of(native.lastUpdate(Crl.check("getLastUpdate", 0, self)))
end

---Sets when the list was issued.
---@param time number Unix seconds
---@return true
function methods:setLastUpdate(time)
  Crl.check("setLastUpdate", 0, self)
  time = signed.time("x509.crl:setLastUpdate", 1, time)
  return check.result("x509.crl:setLastUpdate", native.lastUpdate(self, time))
end

---When the next list is due, in Unix seconds, if the list says so.
---@return number?
function methods:getNextUpdate()
  return seconds_of(native.nextUpdate(Crl.check("getNextUpdate", 0, self)))
end

---Sets when the next list is due.
---@param time number Unix seconds
---@return true
function methods:setNextUpdate(time)
  Crl.check("setNextUpdate", 0, self)
  time = signed.time("x509.crl:setNextUpdate", 1, time)
  return check.result("x509.crl:setNextUpdate", native.nextUpdate(self, time))
end

---A copy of the issuer's name.
---@return luaossl.Name
function methods:getIssuer()
  return classes.Name.adopt(native.issuer(Crl.check("getIssuer", 0, self)))
end

---Sets the issuer's name to a copy of `name`.
---@param name luaossl.Name
---@return true
function methods:setIssuer(name)
  Crl.check("setIssuer", 0, self)
  return check.result("x509.crl:setIssuer", native.issuer(self, classes.Name.check("setIssuer", 1, name)))
end

---Revokes a serial number.
---@param serial luaossl.Number
---@param time? number Unix seconds, default now
---@return true
function methods:add(serial, time)
  Crl.check("add", 0, self)
  serial = classes.Bignum.from("add", 1, serial)
  if time ~= nil then time = signed.time("x509.crl:add", 2, time) end
  return check.result("x509.crl:add", native.add(self, serial, time))
end

---@param label string
---@param entry? openssl.x509_revoked
---@param message? string
---@return boolean?
local function status_of(label, entry, message)
  if entry then return entry:reason() ~= REMOVE_FROM_CRL end
  -- Another issuer's list does not have the certificate, but a damaged one might.
  if message and not message:find "different issuers" then check.result(label, nil, message) end
  return nil
end

---`true` if the serial is revoked, `false` if its entry lifts a revocation, and `nil` if it has no entry.
---@param serial luaossl.Number
---@return boolean?
function methods:lookupSerial(serial)
  Crl.check("lookupSerial", 0, self)
  return status_of("x509.crl:lookupSerial", native.get(self, classes.Bignum.from("lookupSerial", 1, serial)))
end

---As `lookupSerial`, but the issuer must match too. The list's signature and times are not checked.
---@param certificate luaossl.Certificate
---@return boolean?
function methods:lookupCertificate(certificate)
  Crl.check("lookupCertificate", 0, self)
  classes.Certificate.check("lookupCertificate", 1, certificate)
  return status_of("x509.crl:lookupCertificate", native.get(self, certificate))
end

---@param self luaossl.Crl
---@return openssl.x509_extension[]
local function list_of(self)
  return (native.extensions(self) or {}) --[[@as openssl.x509_extension[] ]]
end

---Appends a copy of an extension. There must be none of its kind.
---@param extension luaossl.Extension
---@return true
function methods:addExtension(extension)
  Crl.check("addExtension", 0, self)
  classes.Extension.check("addExtension", 1, extension)
  if extensions.find(list_of(self), classes.Extension.native.object(extension)) then
    check.result("x509.crl:addExtension", nil, "the CRL has this extension already")
  end
  return check.result("x509.crl:addExtension", native.extensions(self, extension))
end

---Puts a copy of an extension in the place of the one of its kind, or appends it.
---@param extension luaossl.Extension
---@return true
function methods:setExtension(extension)
  Crl.check("setExtension", 0, self)
  classes.Extension.check("setExtension", 1, extension)
  return check.result("x509.crl:setExtension", native.extensions(self, extension))
end

---A copy of an extension, if there is one.
---@param key string|integer a name, a dotted OID, or an index from 1
---@return luaossl.Extension? extension
function methods:getExtension(key)
  local found = extensions.get("getExtension", list_of(Crl.check("getExtension", 0, self)), key)
  if found then return found end
end

---The number of extensions.
---@return integer
function methods:getExtensionCount()
  return #list_of(Crl.check("getExtensionCount", 0, self))
end

---Signs the list. Its times stay as they are.
---@param key luaossl.Key
---@param digest? string default: the key's usual one
---@return true
function methods:sign(key, digest)
  Crl.check("sign", 0, self)
  classes.Key.check("sign", 1, key)
  digest = signed.digest("sign", 2, digest, key)
  signed.private("x509.crl:sign", key)
  -- The native module renews the times of a list that is signed again, unless they were set.
  local last_update = check.result("x509.crl:sign", seconds_of(native.lastUpdate(self)), "the last update is damaged")
  check.result("x509.crl:sign", native.lastUpdate(self, last_update))
  return check.result("x509.crl:sign", native.sign(self, key, nil, digest))
end

---Raises unless `key` signed the list as it is.
---@param key luaossl.Key
---@return true
function methods:verify(key)
  Crl.check("verify", 0, self)
  local ok, message = native.verify(self, classes.Key.check("verify", 1, key))
  return check.result("x509.crl:verify", ok or nil, message)
end

---A description for people.
---@return string
function methods:text()
  return check.result("x509.crl:text", native.text(Crl.check("text", 0, self)))
end

---The list as PEM.
---@return string
function methods:toPEM()
  return check.result("x509.crl:toPEM", native.export(Crl.check("toPEM", 0, self), "pem"))
end

---The encoded list. Lua's `tostring` gives PEM too.
---@param format? string "PEM" (the default) or "DER"
---@return string
function methods:tostring(format)
  Crl.check("tostring", 0, self)
  return check.result("x509.crl:__tostring", native.export(self, signed.format("tostring", 1, format)))
end

Crl.metatable.__tostring = methods.tostring

return crl
