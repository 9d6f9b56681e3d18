-- crypto.x509_cert and crypto.x509_ca.
local check = require "crypto.check"
local class = require "crypto.class"
local keys = require "crypto.key"
local openssl = require "openssl.native"

---Holds one certificate, or none.
---@class crypto.Certificate
local Certificate = {}
local certificates = class.new("crypto.x509", Certificate)

---Replaces the certificate with the first one in `pem`.
---@param pem string
---@return string? pem
---@return string? message
function Certificate:from_pem(pem)
  local holder = certificates.unwrap("from_pem", 0, self)
  pem = check.string("from_pem", 1, pem)
  holder.certificate = openssl.x509.read(pem)
  return check.result(holder.certificate and pem)
end

---@return crypto.Key? key
---@return string? message
function Certificate:pubkey()
  local certificate = certificates.unwrap("pubkey", 0, self).certificate
  if not certificate then return nil, "no certificate has been loaded" end
  local key = certificate:pubkey()
  return check.result(key and keys.wrap(key))
end

---The certificates that are trusted.
---@class crypto.Authority
local Authority = {}
local authorities = class.new("crypto.x509_ca", Authority)

---Trusts the first certificate in `pem`.
---@param pem string
---@return true? added
---@return string? message
function Authority:add_pem(pem)
  local store = authorities.unwrap("add_pem", 0, self)
  local certificate = openssl.x509.read(check.string("add_pem", 1, pem))
  return check.result(certificate and store:add(certificate))
end

---Whether a chain of certificates that are valid now leads from the first one in `pem` to a trusted root.
---@param pem string
---@return boolean? trusted
---@return string? message
function Authority:verify_pem(pem)
  local store = authorities.unwrap("verify_pem", 0, self)
  local certificate = openssl.x509.read(check.string("verify_pem", 1, pem))
  return check.result(certificate and certificate:check(store))
end

---@class crypto.mod.x509_cert
---@overload fun(): crypto.Certificate
local x509_cert = {}

---@return crypto.Certificate
function x509_cert.new()
  return certificates.wrap {}
end

---@class crypto.mod.x509_ca
---@overload fun(): crypto.Authority
local x509_ca = {}

---@return crypto.Authority authority
---@return string? message
function x509_ca.new()
  local store = openssl.x509.store.new()
  return check.result(store and authorities.wrap(store))
end

setmetatable(x509_cert, { __call = x509_cert.new })
setmetatable(x509_ca, { __call = x509_ca.new })

return { x509_ca = x509_ca, x509_cert = x509_cert }
