local luaossl = require "support.luaossl"

local SETUP = [[
  kdf = require "openssl.kdf"
  function with(base)
    return function(changes)
      local options = {}
      for _, fields in ipairs { base, changes } do
        for name, value in pairs(fields) do options[name] = value or nil end
      end
      return kdf.derive(options)
    end
  end
  pbkdf2 = with { type = "PBKDF2", pass = "password", salt = "salt", iter = 2, outlen = 20 }
  hkdf = with { type = "hkdf", md = "sha256", key = "key", outlen = 32 }
  scrypt = with { type = "id-scrypt", pass = "password", salt = "NaCl", N = 16, r = 2, p = 3, outlen = 24 }
]]

describe("luaossl's kdf", function()
  luaossl.compare(it, pending, SETUP, {
    "kdf",
    "pbkdf2 {}, pbkdf2 { md = 'sha512', outlen = 100 }, pbkdf2 { iter = false }",
    "pbkdf2 { pass = '', salt = '' }, pbkdf2 { pass = 'a\\0b', salt = 12, iter = '3', outlen = '1' }",
    "hkdf {}, hkdf { salt = 'salt', info = 'info', outlen = 70 }, hkdf { hkdf_mode = 'extract_and_expand' }",
    "hkdf { hkdf_mode = 'extract_only', outlen = false }, hkdf { hkdf_mode = 'expand_only', info = 'info' }",
    "scrypt {}, scrypt { type = 'scrypt', maxmem_bytes = 2 ^ 20 }",
    "kdf.derive { type = 'TLS1-PRF', md = 'sha256', secret = 'secret', seed = 'seed', outlen = 48 }",
    "kdf.derive { type = 'TLS1-PRF', md = 'md5-sha1', secret = 'secret', seed = 'seed', outlen = 16 }",
    "kdf.derive { type = 'X963KDF', md = 'sha256', key = 'key', info = 'info', outlen = 16 }",
    "kdf.derive()", "kdf.derive {}", "pbkdf2 { type = 'nothing' }", "pbkdf2 { rounds = 1 }",
    "pbkdf2 { outlen = false }", "hkdf { outlen = false }", "pbkdf2 { md = 'nothing' }", "pbkdf2 { pass = false }",
    "pbkdf2 { salt = false }", "hkdf { md = false }", "hkdf { key = false }",
    "(pcall(hkdf, { outlen = 9000 })), (pcall(scrypt, { N = 15 }))", "scrypt { maxmem_bytes = 1 }",
    "(pcall(pbkdf2, { iter = 0 })), (pcall(pbkdf2, { outlen = 0 })), (pcall(pbkdf2, { pass = {} }))",
    "(pcall(pbkdf2, { iter = 'x' })), (pcall(hkdf, { hkdf_mode = 'x' })), (pcall(pbkdf2, { type = {} }))",
    { "hkdf { iter = 100000 }", ours = 'raises "kdf.derive"' },
    { "scrypt { md = 'sha512' }", ours = 'raises "kdf.derive"' },
  })

  it("gives the key of RFC 6070", function()
    assert.equal("ea6c014dc72d6f8ccd1ed92ace1d41f0d8de8957",
      luaossl.ours(SETUP .. 'io.write(require("openssl").hex(pbkdf2 {}))'))
  end)
end)
