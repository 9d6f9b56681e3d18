-- This module. A one-shot row is one call, with the algorithm by name.
local common = require "bindings.common"
local fixtures = require "fixtures"
local inputs = require "inputs"
local loopback = require "loopback"
local openssl = require "openssl"
local tasks = require "tasks"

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
  local client, servers = common.tls_contexts()
  return function(sock, server)
    local stream = assert(openssl.tls.wrap(sock:getfd(), servers[server] or client, server ~= nil))
    sock:setfd(-1)
    return stream
  end
end, common.describe_tls)

function rows.details()
  local read = openssl.x509.read
  return tasks.details {
    plain = function(pem)
      local details = assert(assert(read(pem)):details())
      return details.subject, details.issuer, details.dns, details.not_before, details.not_after
    end,
  }
end

function rows.chain()
  local verify = openssl.x509.verify
  return tasks.chain(function(leaf, intermediate, root)
    return verify { cert = leaf, intermediates = intermediate, trust = root }
  end)
end

function rows.jwt()
  local verify, issuer = openssl.jwt.verify, fixtures.ISSUER
  return tasks.tokens {
    plain = function(token, pem, algorithm, audience)
      return verify(token, pem, { algorithms = { algorithm }, issuer = issuer, audience = audience })
    end,
  }
end

return rows
