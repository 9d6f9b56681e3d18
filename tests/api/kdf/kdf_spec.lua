local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local versions = require "support.versions"
local kdf, hex, unhex, raises = openssl.kdf, support.hex, support.unhex, support.raises

local function with(options, changes)
  local merged = {}
  for name, value in pairs(options) do merged[name] = value end
  for name, value in pairs(changes) do merged[name] = value end
  return merged
end

local PBKDF2 = { password = "password", salt = "salt", iterations = 4096, length = 20 }
local HKDF = { key = ("\11"):rep(22), length = 42 }
local SCRYPT = { password = "", salt = "", n = 16, r = 1, p = 1, length = 32 }
local ARGON2 = {
  password = ("\1"):rep(32), salt = ("\2"):rep(16), secret = ("\3"):rep(8), ad = ("\4"):rep(12),
  iterations = 3, memory = 32, lanes = 4, length = 32,
}

describe("kdf", function()
  it("gives PBKDF2's values (RFC 6070)", function()
    assert.equal("4b007901b765489abead49d926f721d065a429c1", hex(kdf.pbkdf2(with(PBKDF2, { digest = "sha1" }))))
    assert.equal("56fa6aa75548099dcc37d7f03425e0c3",
      hex(kdf.pbkdf2(with(PBKDF2, { password = "pass\0word", salt = "sa\0lt", digest = "sha1", length = 16 }))))
  end)

  it("uses SHA-256 by default, and takes an empty password", function()
    local options = "-kdfopt digest:SHA256 -kdfopt pass: -kdfopt salt:salt -kdfopt iter:4096"
    local expected = shell.openssl("kdf -binary -keylen 20 " .. options .. " PBKDF2")()
    assert.equal(expected, kdf.pbkdf2(with(PBKDF2, { password = "" })))
  end)

  it("gives HKDF's values (RFC 5869)", function()
    assert.equal("3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf34007208d5b887185865",
      hex(kdf.hkdf(with(HKDF, { salt = unhex "000102030405060708090a0b0c", info = unhex "f0f1f2f3f4f5f6f7f8f9" }))))
    local bare = "8da4e775a563c18f715f802a063c5a31b8a11f5c5ee1879ec3454e5f3c738d2d9d201395faa4b61a96c8"
    assert.equal(bare, hex(kdf.hkdf(HKDF)))
    assert.equal(bare, hex(kdf.hkdf(with(HKDF, { salt = "", info = "" }))))
  end)

  it("follows HKDF's definition for an empty key and the longest info", function()
    local info = ("i"):rep(32768)
    if versions.library_before "3.0.8" and not kdf.hkdf { key = "k", info = info, length = 1 } then
      support.fails("at most 2048 bytes of info", kdf.hkdf { key = "k", info = info, length = 1 })
      info = info:sub(1, 2048)
    end
    local expected = openssl.hmac("sha256", info .. "\1", openssl.hmac("sha256", "", "salt", true), true)
    assert.equal(expected, kdf.hkdf { key = "", salt = "salt", info = info, length = 32 })
  end)

  it("gives scrypt's values (RFC 7914)", function()
    assert.equal("77d6576238657b203b19ca42c18a0497f16b4844e3074ae8dfdffa3fede21442", hex(kdf.scrypt(SCRYPT)))
    assert.equal("fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162",
      hex(kdf.scrypt(with(SCRYPT, { password = "password", salt = "NaCl", n = 1024, r = 8, p = 16 }))))
  end)

  if kdf.argon2id(ARGON2) or shell.openssl "list -kdf-algorithms" ():find "ARGON2ID" then
    it("gives Argon2id's value (RFC 9106)", function()
      assert.equal("0d640df58d78766c08c037a34a8b53c9d01ef0452d75b65eb52520e96b01e659", hex(kdf.argon2id(ARGON2)))
    end)
  else
    it("gives the Argon2id value of RFC 9106", function() pending "this OpenSSL is older than 3.2" end)
    it("says how to get Argon2id", function() support.fails("`vendored` feature", kdf.argon2id(ARGON2)) end)
  end

  it("refuses misspelt fields and runaway costs", function()
    raises("unknown option 'iteration'", kdf.pbkdf2, with(PBKDF2, { iteration = 1 }))
    raises("field 'salt'", kdf.pbkdf2, { password = "", iterations = 1, length = 1 })
    raises("field 'iterations'", kdf.pbkdf2, with(PBKDF2, { iterations = 0 }))
    raises("field 'iterations'", kdf.pbkdf2, with(PBKDF2, { length = 2 ^ 20 }))
    raises("no fixed size", kdf.pbkdf2, with(PBKDF2, { digest = "shake128" }))
    raises("from 1 to 8160", kdf.hkdf, with(HKDF, { length = 8161 }))
    raises("field 'info'", kdf.hkdf, with(HKDF, { info = ("i"):rep(32769) }))
    raises("power of two", kdf.scrypt, with(SCRYPT, { n = 1000 }))
    raises("field 'n'", kdf.scrypt, with(SCRYPT, { n = 2 ^ 40 }))
    raises("field 'p'", kdf.scrypt, with(SCRYPT, { n = 2 ^ 20, r = 8, p = 1000 }))
    raises("field 'memory'", kdf.argon2id, with(ARGON2, { memory = 2 ^ 30 }))
    raises("at least 8 bytes", kdf.argon2id, with(ARGON2, { salt = "short" }))
  end)
end)
