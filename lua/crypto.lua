-- LuaCrypto 0.3.1, on top of the native module. docs/compatibility.md lists the differences.
local check = require "crypto.check"
local cipher = require "crypto.cipher"
local envelope = require "crypto.envelope"
local hash = require "crypto.hash"
local openssl = require "openssl.native"
local signature = require "crypto.signature"
local x509 = require "crypto.certificate"

---@class crypto
---@field _COPYRIGHT string
---@field _DESCRIPTION string
---@field _VERSION string
---@field decrypt crypto.mod.cipher
---@field digest crypto.mod.digest
---@field encrypt crypto.mod.cipher
---@field hmac crypto.mod.hmac
---@field open crypto.mod.open
---@field pkey crypto.mod.pkey
---@field rand crypto.mod.rand
---@field seal crypto.mod.seal
---@field sign crypto.mod.sign
---@field verify crypto.mod.verify
---@field x509 crypto.mod.x509_ca the name in LuaCrypto's manual
---@field x509_ca crypto.mod.x509_ca
---@field x509_cert crypto.mod.x509_cert
local crypto = {
  _COPYRIGHT = "Copyright (c) 2026 The lua-openssl-rs authors",
  _DESCRIPTION = "LuaCrypto is a Lua wrapper for OpenSSL",
  _VERSION = "LuaCrypto 0.3.1",
  decrypt = cipher.decrypt,
  digest = hash.digest,
  encrypt = cipher.encrypt,
  hmac = hash.hmac,
  open = envelope.open,
  pkey = require("crypto.key").pkey,
  rand = require "crypto.rand",
  seal = envelope.seal,
  sign = signature.sign,
  verify = signature.verify,
  x509 = x509.x509_ca,
  x509_ca = x509.x509_ca,
  x509_cert = x509.x509_cert,
}

---The names of the algorithms, sorted and with aliases.
---@param kind "ciphers"|"digests"
---@return string[]
function crypto.list(kind)
  check.option("list", 1, kind, "ciphers", "digests")
  return openssl.list(kind)
end

---@param bytes string
---@return string hex in lower case
---@return string? message
function crypto.hex(bytes)
  return check.result(openssl.hex(check.string("hex", 1, bytes)))
end

-- Lua 5.1's way to register a module had these effects, and programs of its time rely on them.
if _VERSION:match "5%.1$" then
  rawset(_G, "crypto", crypto)
  package.loaded["crypto.hmac"] = crypto.hmac
  package.loaded["crypto.pkey"] = crypto.pkey
end

return crypto
