-- The names at the top of luaossl's `openssl`. The main `openssl` table gives them when a program asks for one.
local check = require "openssl.shim.check"
local native = require "openssl.native"

local number = select(3, native.version(true))

---@class luaossl.TopLevel
local top_level = {
  VERSION_NUMBER = number,
  OPENSSL_VERSION_NUMBER = number,
  SSLEAY_VERSION_NUMBER = number,
  VERSION_TEXT = native.version "OPENSSL_VERSION",

  -- For `openssl.version`. luaossl's numbers would not do, as lua-openssl's `version` takes any number for `true`.
  SSLEAY_VERSION = "OPENSSL_VERSION",
  SSLEAY_CFLAGS = "OPENSSL_CFLAGS",
  SSLEAY_BUILT_ON = "OPENSSL_BUILT_ON",
  SSLEAY_PLATFORM = "OPENSSL_PLATFORM",
  SSLEAY_DIR = "OPENSSL_DIR",

  -- Nothing here reaches these, whatever OpenSSL was built with.
  NO_CAPIENG = true,
  NO_SCTP = true,
  NO_STATIC_ENGINE = true,
}

---Whether OpenSSL has its own code for a TLS extension.
---@param extension integer
---@return boolean
function top_level.extensionSupported(extension)
  extension = check.integer("extensionSupported", 1, extension)
  return extension >= 0 and extension <= 0xffff and native.handles_tls_extension(extension)
end

-- An algorithm is missing if OpenSSL does not know its name. The lists load no provider, as a lookup would.
for kind, features in pairs {
  ciphers = {
    AES = "aes-128-cbc", BF = "bf-cbc", CAMELLIA = "camellia-128-cbc", CAST = "cast5-cbc", DES = "des-cbc",
    IDEA = "idea-cbc", RC2 = "rc2-cbc", RC4 = "rc4", RC5 = "rc5-cbc", SEED = "seed-cbc",
  },
  digests = { MD2 = "md2", MD4 = "md4", MD5 = "md5", MDC2 = "mdc2", RIPEMD = "ripemd160", WHIRLPOOL = "whirlpool" },
  pkeys = { DH = "dh", DSA = "dsa", EC = "ec", ECDH = "ec", ECDSA = "ec", RSA = "rsa" },
  curves = { EC2M = "sect283k1" },
} do
  local known = {}
  for _, name in ipairs(native.list(kind)) do known[name:lower()] = true end
  for feature, name in pairs(features) do top_level["NO_" .. feature] = not known[name] or nil end
end

return top_level
