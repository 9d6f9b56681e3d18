-- luaossl's `openssl.x509`: a certificate.
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local oid = require "openssl.shim.oid"
local openssl = require "openssl.native"
local signed = require "openssl.shim.signed"

---@class (partial) luaossl.Certificate
local methods = require "openssl.shim.certificate_extensions"
local Certificate = classes.Certificate
local native = Certificate.native

local BAD_ISSUER_KEY, BAD_SIGNATURE = 6, 7

-- Bits for `X509_print_ex`.
---@type table<string, integer?>
local OMISSIONS = {
  no_header = 0x1, no_version = 0x2, no_serial = 0x4, no_signame = 0x8, no_issuer = 0x10, no_validity = 0x20,
  no_subject = 0x40, no_pubkey = 0x80, no_extensions = 0x100, no_sigdump = 0x200, no_aux = 0x400,
  no_attributes = 0x800,
}
---@type table<string, integer[]?>
local UNKNOWN_EXTENSIONS = {
  ext_default = {}, ext_error = { 0x10000 }, ext_parse = { 0x20000 }, ext_dump = { 0x10000, 0x20000 },
}

---@class luaossl.mod.x509
---@field interpose fun(name: string, replacement: any): any replaces a method or metamethod, and gives the old one
local x509 = { interpose = Certificate.interpose }

---Reads a certificate. Without data, makes an empty one of version 1 that begins and ends now.
---@param data? string
---@param format? string "PEM", "DER" or "*" (the default)
---@return luaossl.Certificate
function x509.new(data, format)
  if data ~= nil then
    return Certificate.adopt(signed.read("x509.cert.new", openssl.x509.read, check.string("new", 1, data), format))
  end
  local certificate, now = check.result("x509.cert.new", openssl.x509.new()), os.time()
  check.result("x509.cert.new", certificate:version(0))
  check.result("x509.cert.new", certificate:validat(now, now))
  return Certificate.adopt(certificate)
end

---The version, where 3 means X.509 v3.
---@return integer
function methods:getVersion()
  return native.version(Certificate.check("getVersion", 0, self)) + 1
end

---Sets the version.
---@param version integer 1, 2 or 3
---@return true
function methods:setVersion(version)
  Certificate.check("setVersion", 0, self)
  version = check.integer("setVersion", 1, version)
  if version < 1 or version > 3 then check.result("x509.cert:setVersion", nil, version .. ": invalid version") end
  return check.result("x509.cert:setVersion", native.version(self, version - 1))
end

---The serial number, as an `openssl.bignum`.
---@return any
function methods:getSerial()
  return classes.Bignum.adopt(native.serial(Certificate.check("getSerial", 0, self), false))
end

---Sets the serial number.
---@param serial any what `bignum.new` takes
---@return true
function methods:setSerial(serial)
  Certificate.check("setSerial", 0, self)
  serial = classes.Bignum.from("setSerial", 1, serial)
  return check.result("x509.cert:setSerial", native.serial(self, serial))
end

---The fingerprint.
---@param digest? string default "sha1"
---@param format? "x"|"s"|"n" hex (the default), bytes or an `openssl.bignum`
---@return any
function methods:digest(digest, format)
  Certificate.check("digest", 0, self)
  digest = check.string("digest", 1, digest, "sha1")
  local form = check.string("digest", 2, format, "x")
  check.that("digest", 2, form == "x" or form == "s" or form == "n", "invalid option '" .. form .. "'")
  if not signed.is_digest(digest) then check.result("x509.cert:digest", nil, digest .. ": invalid digest type") end
  local hash = check.result("x509.cert:digest", native.digest(self, digest))
  if form == "n" then return classes.Bignum.adopt(openssl.bn.text(hash)) end
  return form == "x" and openssl.hex(hash):lower() or hash
end

---The start and the end of validity in Unix seconds, and the seconds between them. A damaged time is `nil`.
---@return number? not_before
---@return number? not_after
---@return number span
function methods:getLifetime()
  Certificate.check("getLifetime", 0, self)
  local from, to = native.notbefore(self):get(), native.notafter(self):get()
  return from and from + 0.0, to and to + 0.0, (from and to and math.max(to - from, 0) or 0) + 0.0
end

---Sets the start and the end of validity. `nil` leaves one as it is.
---@param not_before? number Unix seconds
---@param not_after? number
---@return true
function methods:setLifetime(not_before, not_after)
  Certificate.check("setLifetime", 0, self)
  local from = not_before and signed.time("x509.cert:setLifetime", 1, not_before)
  local to = not_after and signed.time("x509.cert:setLifetime", 2, not_after)
  if from then check.result("x509.cert:setLifetime", native.notbefore(self, from)) end
  if to then check.result("x509.cert:setLifetime", native.notafter(self, to)) end
  return true
end

---A copy of the issuer's name.
---@return luaossl.Name
function methods:getIssuer()
  return classes.Name.adopt(native.issuer(Certificate.check("getIssuer", 0, self)))
end

---Sets the issuer's name to a copy of `name`.
---@param name luaossl.Name
---@return true
function methods:setIssuer(name)
  Certificate.check("setIssuer", 0, self)
  classes.Name.check("setIssuer", 1, name)
  return check.result("x509.cert:setIssuer", native.issuer(self, name))
end

---A copy of the subject's name.
---@return luaossl.Name
function methods:getSubject()
  return classes.Name.adopt(native.subject(Certificate.check("getSubject", 0, self)))
end

---Sets the subject's name to a copy of `name`.
---@param name luaossl.Name
---@return true
function methods:setSubject(name)
  Certificate.check("setSubject", 0, self)
  classes.Name.check("setSubject", 1, name)
  return check.result("x509.cert:setSubject", native.subject(self, name))
end

---The subject's public key, as an `openssl.pkey`.
---@return any
function methods:getPublicKey()
  Certificate.check("getPublicKey", 0, self)
  return classes.Key.adopt(check.result("x509.cert:getPublicKey", native.pubkey(self)))
end

---Sets the subject's key to the public half of `key`.
---@param key any an `openssl.pkey`
---@return true
function methods:setPublicKey(key)
  Certificate.check("setPublicKey", 0, self)
  classes.Key.check("setPublicKey", 1, key)
  return check.result("x509.cert:setPublicKey", native.pubkey(self, key))
end

---The hash of the public key's bits, in bytes.
---@param digest? string default: the key's usual one, such as "sha256"
---@return string
function methods:getPublicKeyDigest(digest)
  Certificate.check("getPublicKeyDigest", 0, self)
  check.that("getPublicKeyDigest", 0, native.pubkey(self), "no public key")
  digest = signed.digest("getPublicKeyDigest", 1, digest)
  return check.result("x509.cert:getPublicKeyDigest", native.pubkey_digest(self, digest))
end

---The name of the signature's algorithm, such as "RSA-SHA256", if it is signed with a known one.
---@return string? name
function methods:getSignatureName()
  local algorithm = native.parse(Certificate.check("getSignatureName", 0, self)).sig_alg
  local object = algorithm and algorithm:get()
  if object and object:nid() ~= 0 then return oid.label(object) end
end

---Signs the certificate.
---@param key any an `openssl.pkey`
---@param digest? string default: the key's usual one
---@return true
function methods:sign(key, digest)
  Certificate.check("sign", 0, self)
  classes.Key.check("sign", 1, key)
  digest = signed.digest("sign", 2, digest, key)
  signed.private("x509.cert:sign", key)
  return check.result("x509.cert:sign", native.sign(self, key, native.issuer(self), digest))
end

---Whether `issuer` is the one that the certificate names, may sign certificates, and signed this one.
---@param issuer luaossl.Certificate
---@return boolean
---@return string? reason
function methods:isIssuedBy(issuer)
  Certificate.check("isIssuedBy", 0, self)
  Certificate.check("isIssuedBy", 1, issuer)
  local _, code = native.names_issuer(self, issuer)
  if code == 0 and native.verify(self, issuer) == true then return true end
  if code == 0 then code = native.pubkey(issuer) and BAD_SIGNATURE or BAD_ISSUER_KEY end
  return false, openssl.x509.verify_cert_error_string(code --[[@as integer]])
end

---@class luaossl.VerifyOptions
---@field store? luaossl.Store without one, nothing is trusted
---@field chain? luaossl.Chain intermediates
---@field params? luaossl.VerifyParam

---Looks for a valid chain up to a root in the store.
---@param options? luaossl.VerifyOptions
---@return boolean ok
---@return luaossl.Chain|string proof the chain, or the reason
function methods:verify(options)
  Certificate.check("verify", 0, self)
  check.that("verify", 1, options == nil or type(options) == "table", check.expected("table", options))
  ---@type table<string, any>
  local given = options or {}
  local store, chain, params = given.store, given.chain, given.params
  if store ~= nil then classes.Store.check("verify", 1, store) end
  if chain ~= nil then classes.Chain.check("verify", 1, chain) end
  if params ~= nil then classes.VerifyParam.check("verify", 1, params) end
  check.that("verify", 1, given.crls == nil, "crls not yet supported")
  check.that("verify", 1, given.dane == nil, "dane not yet supported")
  return require "openssl.shim.verify"("x509.cert:verify", self, store, chain, params)
end

---A description for people.
---@param options? string[] such as "no_sigdump" or "ext_dump"
---@return string
function methods:text(options)
  Certificate.check("text", 0, self)
  check.that("text", 1, options == nil or type(options) == "table", check.expected("table", options))
  local seen, flags = {}, 0
  for _, option in next, options or {} do
    option = check.string("text", 1, option)
    check.that("text", 1, OMISSIONS[option] or UNKNOWN_EXTENSIONS[option], "invalid flag: " .. option)
    for _, bit in ipairs(UNKNOWN_EXTENSIONS[option] or { OMISSIONS[option] }) do
      flags, seen[bit] = flags + (seen[bit] and 0 or bit), true
    end
  end
  return check.result("x509.cert:text", native.toprint(self, flags))
end

---The certificate as PEM.
---@return string
function methods:toPEM()
  return check.result("x509.cert:toPEM", native.export(Certificate.check("toPEM", 0, self), "pem"))
end

---The encoded certificate. Lua's `tostring` gives PEM too.
---@param format? string "PEM" (the default) or "DER"
---@return string
function methods:tostring(format)
  Certificate.check("tostring", 0, self)
  return check.result("x509.cert:__tostring", native.export(self, signed.format("tostring", 1, format)))
end

Certificate.metatable.__tostring = methods.tostring

return x509
