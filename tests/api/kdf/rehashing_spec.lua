local openssl = require "support.openssl"
local params = require "support.params"
local support = require "support"

local kdf, MIB = openssl.kdf, 1048576
local LONG = ("a"):rep(4 * MIB)

describe("input that a KDF hashes again for each block", function()
  it("is bounded in PBKDF2", function()
    support.raises("would hash", kdf.pbkdf2, { password = "", salt = LONG, iterations = 1, length = MIB })
    support.raises("would hash", kdf.derive, "PBKDF2", params { pass = "", salt = LONG, iter = 1 }, MIB)
  end)

  it("is bounded at both ends of scrypt", function()
    for salt, length in pairs { salt = MIB, [LONG] = 32 } do
      local fields = { password = "", salt = salt, n = 2, r = 1024, p = 256, length = length }
      support.raises("would hash", kdf.scrypt, fields)
      local list = params { pass = "", salt = salt, n = 2, r = 1024, p = 256 }
      support.raises("would hash", kdf.derive, "SCRYPT", list, length)
    end
  end)

  it("is bounded in the other KDFs", function()
    for name, fields in pairs {
      KBKDF = { mac = "CMAC", cipher = "aes-128-cbc", key = ("k"):rep(16), salt = LONG },
      PKCS12KDF = { digest = "sha1", pass = LONG, salt = "salt", iter = 1, id = 1 },
      SSKDF = { digest = "sha256", key = LONG },
      X963KDF = { digest = "sha256", secret = LONG },
    } do
      support.raises("would hash", kdf.derive, name, params(fields), MIB)
      assert.equal(32, #assert(kdf.derive(name, params(fields), 32)))
    end
  end)

  it("does not include a password that is hashed once", function()
    assert.equal(MIB, #assert(kdf.derive("PBKDF2", params { pass = LONG, salt = "salt", iter = 1 }, MIB)))
  end)
end)
