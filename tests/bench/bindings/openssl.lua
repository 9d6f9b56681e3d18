-- This module. A one-shot row is one call, with the algorithm by name.
local common = require "bindings.common"
local inputs = require "inputs"
local loopback = require "loopback"
local openssl = require "openssl"

local rows, keys = common.rows, inputs.keys

function rows.sha256_short()
  local digest, message = openssl.digest.digest, inputs.bytes(32)
  return function() return digest("sha256", message, true) end
end

function rows.hmac_short()
  local hmac, message = openssl.hmac.hmac, inputs.bytes(64)
  return function(call) return hmac("sha256", message, keys[call % 16], true) end
end

function rows.cbc_short()
  local encrypt, message, iv = openssl.cipher.encrypt, inputs.bytes(64), inputs.iv
  return function(call) return encrypt("aes-256-cbc", message, keys[call % 16], iv) end
end

local function gcm(length)
  local seal, message, nonce = openssl.aead.seal, inputs.bytes(length), inputs.nonce
  return function(call) return seal("aes-256-gcm", keys[call % 16], nonce, message) end
end

function rows.gcm_short() return gcm(64) end

function rows.gcm_long() return gcm(inputs.MEBIBYTE) end

loopback.add_stream_rows(rows, function()
  local client, server = common.tls_contexts()
  return function(sock, is_server)
    local stream = assert(openssl.tls.wrap(sock:getfd(), is_server and server or client, is_server))
    sock:setfd(-1)
    return stream
  end
end, common.describe_tls)

return rows
