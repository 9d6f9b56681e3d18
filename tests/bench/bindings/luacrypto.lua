-- The `crypto` shim. LuaCrypto's API has no base64, no GCM tags and no TLS.
local crypto = require "crypto"
local fixtures = require "fixtures"
local inputs = require "inputs"

local keys = inputs.keys

---@type BenchRows
local rows = {}

local function sha256(length)
  local digest, message = crypto.digest, inputs.bytes(length)
  return function() return digest("sha256", message, true) end
end

function rows.sha256_short() return sha256(32) end

function rows.sha256_long() return sha256(inputs.MEBIBYTE) end

function rows.hmac_short()
  local hmac, message = crypto.hmac.digest, inputs.bytes(64)
  return function(call) return hmac("sha256", message, keys[call % 16], true) end
end

function rows.cbc_short()
  local encrypt, message, iv = crypto.encrypt, inputs.bytes(64), inputs.iv
  return function(call) return encrypt("aes-256-cbc", message, keys[call % 16], iv) end
end

function rows.hex()
  local hex, input = crypto.hex, inputs.bytes(inputs.MEBIBYTE)
  return function() return hex(input) end
end

function rows.digest_update()
  local context, message = crypto.digest.new "sha256", inputs.bytes(32)
  local update = context.update
  return function() return update(context, message) end, function() return context:final(nil, true) end
end

local function sign(key, message)
  return crypto.sign("sha256", message or fixtures.message, key)
end

function rows.read_key()
  local read, pems = crypto.pkey.from_pem, fixtures.pool "keys"
  return function(call) return read(pems[call], true) end, sign
end

function rows.es256_sign()
  local key, messages = assert(crypto.pkey.from_pem(fixtures.read "ec.key", true)), fixtures.messages()
  return function(call) return sign(key, messages[call]) end
end

function rows.rs256_verify()
  local verify, key = crypto.verify, assert(crypto.pkey.from_pem(fixtures.read "rsa.pub"))
  return fixtures.verifying(function(message, signature) return verify("sha256", message, signature, key) end)
end

return rows
