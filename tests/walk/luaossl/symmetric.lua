-- Specimens of luaossl's numbers, hashes and ciphers.
local bignum = require "openssl.bignum"
local cipher = require "openssl.cipher"
local digest = require "openssl.digest"
local hmac = require "openssl.hmac"

local KEY, NONCE = ("k"):rep(16), ("n"):rep(12)

return {
  specimens = {
    ["luaossl.Bignum"] = { bignum.new, function() return bignum.new "-65537" end, function() return bignum.new(7) end },
    ["luaossl.Cipher"] = {
      function() return cipher.new "aes-128-cbc" end,
      function() return cipher.new "aes-128-cbc":encrypt(KEY, KEY) end,
      function() return cipher.new "aes-128-gcm":decrypt(KEY, NONCE) end,
      function() return cipher.new "aes-128-ccm":encrypt(KEY, NONCE) end,
    },
    ["luaossl.Digest"] = { digest.new, function() return digest.new "sha256":update "text" end },
    ["luaossl.Hmac"] = { function() return hmac.new(KEY) end },
  },
  strings = {
    { "luaossl%.cipher%.new", { name = "aes-128-cbc aes-128-gcm aes-128-ccm aes-128-ecb rc4 id-aes128-wrap" } },
    { "luaossl%.digest%.new", { name = "sha256 md5 shake128" } },
    { "luaossl%.hmac%.new", { name = "sha256 md5 shake128" } },
  },
  spare_effort = function(name, arguments)
    local bits = name == "luaossl.bignum.generatePrime" and tonumber(arguments[1])
    if bits and bits > 128 and bits <= 4096 then arguments[1] = 64 end
    -- No drawn table names a KDF, so an empty one becomes a request that can succeed.
    if name == "luaossl.kdf.derive" and type(arguments[1]) == "table" and next(arguments[1]) == nil then
      arguments[1] = { type = "hkdf", md = "sha256", key = KEY, outlen = 16 }
    end
  end,
}
