-- luaossl's API: the drop-in, and luaossl itself. It has no one-shot calls, so a row makes a context and finishes it;
-- the way "kept" gives one context a new key for each message. It has no codecs, and no TLS I/O of its own.
local cipher = require "openssl.cipher"
local digest = require "openssl.digest"
local fixtures = require "fixtures"
local inputs = require "inputs"
local pkey = require "openssl.pkey"
local tasks = require "tasks"

local keys, new_cipher, new_digest = inputs.keys, cipher.new, digest.new

---@type BenchRows
local rows = {}

local function sha256(length)
  local message = inputs.bytes(length)
  return function() return new_digest "sha256":final(message) end
end

function rows.sha256_short() return sha256(32) end

function rows.sha256_long() return sha256(inputs.MEBIBYTE) end

function rows.hmac_short()
  local new, message = require "openssl.hmac".new, inputs.bytes(64)
  return function(call) return new(keys[call % 16], "sha256"):final(message) end
end

function rows.cbc_short()
  local kept, message, iv = new_cipher "aes-256-cbc", inputs.bytes(64), inputs.iv
  return {
    plain = function(call) return new_cipher "aes-256-cbc":encrypt(keys[call % 16], iv):final(message) end,
    kept = function(call) return kept:encrypt(keys[call % 16], iv):final(message) end,
  }
end

-- The tag stays a second result, which spares it a copy.
local function gcm(length)
  local kept, message, nonce = new_cipher "aes-256-gcm", inputs.bytes(length), inputs.nonce
  local function seal(context, key)
    return context:encrypt(key, nonce):final(message), context:getTag(16)
  end
  return {
    plain = function(call) return seal(new_cipher "aes-256-gcm", keys[call % 16]) end,
    kept = function(call) return seal(kept, keys[call % 16]) end,
  }, function(ciphertext, tag) return ciphertext .. tag end
end

function rows.gcm_short() return gcm(64) end

function rows.gcm_long() return gcm(inputs.MEBIBYTE) end

function rows.digest_update()
  local context, message = new_digest "sha256", inputs.bytes(32)
  local update = context.update
  return function() return update(context, message) end, function() return context:final() end
end

local function sign(key, message)
  return key:sign(new_digest "sha256":update(message or fixtures.message))
end

function rows.read_key()
  local new, pems = pkey.new, fixtures.pool "keys"
  return function(call) return new(pems[call], "PEM", "private") end, sign
end

function rows.read_certificate()
  local new, pems = require "openssl.x509".new, fixtures.pool "roots"
  return function(call) return new(pems[call], "PEM") end
end

function rows.es256_sign()
  local key, messages = pkey.new(fixtures.read "ec.key"), fixtures.messages()
  return function(call) return sign(key, messages[call]) end
end

function rows.rs256_verify()
  local key = pkey.new(fixtures.read "rsa.pub")
  return fixtures.verifying(function(message, signature)
    return key:verify(signature, new_digest "sha256":update(message))
  end)
end

function rows.details()
  local new = require "openssl.x509".new
  require "openssl.x509.name"
  require "openssl.x509.altname"
  return tasks.details {
    plain = function(pem)
      local certificate, dns = new(pem, "PEM"), {}
      local names = certificate:getSubjectAlt()
      -- LuaJIT's `pairs` does not look for it.
      for kind, name in getmetatable(names).__pairs(names) do
        if kind == "DNS" then dns[#dns + 1] = name end
      end
      return tostring(certificate:getSubject()), tostring(certificate:getIssuer()), dns, certificate:getLifetime()
    end,
  }
end

function rows.chain()
  local new, new_store = require "openssl.x509".new, require "openssl.x509.store".new
  local new_chain = require "openssl.x509.chain".new
  return tasks.chain(function(leaf, intermediate, root)
    local store, chain = new_store(), new_chain()
    store:add(new(root, "PEM"))
    chain:add(new(intermediate, "PEM"))
    return store:verify(new(leaf, "PEM"), chain)
  end)
end

function rows.jwt()
  local new, formats = pkey.new, { pem = "PEM", der = "DER" }
  return tasks.tokens(require "peer_jwt"(
    function(input, format) return new(input, formats[format], "public") end,
    function(key, message, signature) return key:verify(signature, new_digest "sha256":update(message)) end
  ))
end

return rows
