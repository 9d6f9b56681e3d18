local openssl = require "support.openssl"
local params = require "support.params"
local shell = require "support.shell"
local support = require "support"

local kdf, hex, fails, raises = openssl.kdf, support.hex, support.fails, support.raises

describe("KDF objects", function()
  for name, fields in pairs {
    HKDF = { digest = "sha256", key = "key", salt = "salt", info = "info" },
    KBKDF = { digest = "sha256", mac = "HMAC", key = "a-longer-secret", salt = "label", info = "context" },
    PBKDF2 = { digest = "sha512", pass = "password", salt = "salt", iter = 3 },
    PKCS12KDF = { digest = "sha1", pass = "password", salt = "salt", iter = 3, id = 1 },
    SCRYPT = { pass = "password", salt = "salt", n = 16, r = 2, p = 3 },
    SSHKDF = { digest = "sha256", key = "key", xcghash = "hash", session_id = "id", type = "A" },
    SSKDF = { digest = "sha256", key = "key", info = "info" },
    ["TLS1-PRF"] = { digest = "sha256", secret = "secret", seed = "seed" },
    X963KDF = { digest = "sha256", secret = "secret", info = "info" },
  } do
    it("agree with `openssl kdf` on " .. name, function()
      local command = "openssl kdf -binary -keylen 100"
      for field, value in pairs(fields) do
        command = ("%s -kdfopt %s:%s"):format(command, field, value)
      end
      local expected = hex((shell.run(command .. " " .. name)))
      assert.equal(expected, hex(assert(kdf.derive(name, params(fields), 100))))
      local context = kdf.fetch(name):new()
      for _, entry in ipairs(params(fields)) do
        assert(context:set_params { entry })
      end
      assert.equal(expected, hex(assert(context:dup():derive(nil, 100))))
      fails(name == "SCRYPT" and "missing" or name, context:reset():derive(params { n = 2 }))
    end)
  end

  it("keep a context's parameters until they are replaced (RFC 6070)", function()
    local context = kdf.fetch("PBKDF2"):new()
    local first = context:derive(params { pass = "password", salt = "salt", iter = 1 }, 20)
    assert.equal("0c60c80f961f0e71f3a9b524af6012062fe037a6", hex(first))
    fails("iteration", context:set_params(params { pass = "other", iter = 0 }))
    assert.equal("ea6c014dc72d6f8ccd1ed92ace1d41f0", hex(context:derive(params { iter = 2 })))
  end)

  it("describe themselves", function()
    local providers, names = {}, {}
    kdf.iterator(function(each) providers[each:name()] = each:provider() end)
    assert.equal("default", providers[kdf.names.HKDF])
    assert.is_true(kdf.fetch("SCRYPT"):iterator(function(name) names[name] = true end))
    assert.is_true(names["id-scrypt"])
    raises("from the callback", kdf.iterator, function() error "from the callback" end)
    local context = kdf.fetch("HKDF"):new()
    assert.same({ -1, "HKDF" }, { context:size(), context:kdf():name() })
    assert.same({ name = "size", data_type = 2 }, context:gettable_params()[1])
    for _, mode in ipairs { 1, "EXTRACT_ONLY" } do
      assert(context:reset():set_params(params { digest = "sha384", mode = mode }))
      assert.same({ { name = "size", data_type = 2, data = 48 } }, context:get_params { { name = "size" } })
    end
    assert.same({ type = 2, number_type = "BIGNUM" }, openssl.param.rsa.n)
    assert.same({ type = 5 }, openssl.param.kdf.salt)
  end)

  it("obey the limits, however the costs arrive", function()
    raises('"iter" must be from 1 to 50000000', kdf.derive, "PBKDF2", params { iter = 6e7 }, 40)
    raises('"iter" must be', kdf.derive, "PKCS12KDF", params { iter = 2 ^ 32 + 1 })
    raises('"n" must be', kdf.derive, "id-scrypt", params { n = 2 ^ 23, maxmem_bytes = 2 ^ 50 })
    raises('"p" must be from 1 to 64', kdf.derive, "SCRYPT", params { p = 65 })
    raises('"info" must have', kdf.derive, "HKDF", params { info = ("x"):rep(32769) })
    raises("must be from 1 to 1048576", kdf.derive, "HKDF", {}, 2 ^ 20 + 1)
    raises("given twice", kdf.derive, "PBKDF2", { { name = "iter", data = 1 }, { name = "iter", data = 2 ^ 40 } })
    local context = kdf.fetch("PBKDF2"):new()
    assert(context:set_params(params { iter = 2 ^ 30 }))
    raises('"iter" must be', context.derive, context:dup(), params { pass = "password", salt = "salt" })
  end)

  it("join the parts of `info`", function()
    for _, name in ipairs { "HKDF", "KBKDF", "SSKDF", "X963KDF" } do
      local mac = name == "KBKDF" and "HMAC" or nil
      local list = params { digest = "sha256", key = "a-longer-secret", info = "ab", mac = mac }
      list[#list + 1] = { name = "info", data = "cd" }
      local command = "openssl kdf -binary -keylen 16 -kdfopt digest:sha256 -kdfopt key:a-longer-secret "
        .. "-kdfopt info:abcd " .. (mac and "-kdfopt mac:HMAC " or "") .. name
      assert.equal(hex((shell.run(command))), hex(assert(kdf.derive(name, list))))
    end
  end)

  it("refuse input and costs that would not enter the key", function()
    for _, case in ipairs {
      { "PBKDF2", "secret", { pass = "password", salt = "salt", secret = "pepper" } },
      { "HKDF", "iter", { digest = "sha256", key = "key", iter = 1000 } },
      { "SCRYPT", "digest", { pass = "password", salt = "salt", n = 2, digest = "sha512" } },
      { "SSKDF", "key", { digest = "sha256", key = "one", secret = "other" } },
      { "SSKDF", "salt", { digest = "sha256", key = "key", salt = "salt" } },
      { "X963KDF", "salt", { digest = "sha256", key = "key", salt = "salt" } },
    } do
      fails(('would ignore the parameter "%s"'):format(case[2]), kdf.derive(case[1], params(case[3])))
    end
    local harmless = { pass = "password", key = "password", salt = "salt", iter = 1, mac = "HMAC", info = "" }
    assert.equal("0c60c80f961f0e71f3a9b524af601206", hex(kdf.derive("PBKDF2", params(harmless)))) -- RFC 6070
  end)

  it("take a list that holds the costs of two KDFs, and KBKDF's usual counter", function()
    local both = params { pass = "password", salt = "NaCl", digest = "sha256", iter = 2, n = 1024, r = 8, p = 16 }
    assert.equal("fdbabe1c9d3472007856e7190d01e9fe", hex(assert(kdf.derive("SCRYPT", both, 16)))) -- RFC 7914
    local command = "openssl kdf -binary -keylen 16 -kdfopt digest:sha256 -kdfopt "
    local expected = shell.run(command .. "pass:password -kdfopt salt:NaCl -kdfopt iter:2 PBKDF2")
    assert.equal(expected, kdf.derive("PBKDF2", both, 16))
    expected = shell.run(command .. "mac:HMAC -kdfopt key:a-longer-secret KBKDF")
    local counted = params { digest = "sha256", mac = "HMAC", key = "a-longer-secret", r = 32 }
    assert.equal(expected, kdf.derive("KBKDF", counted, 16))
  end)

  it("refuse what they do not know", function()
    fails("unknown KDF", kdf.fetch "absent")
    raises("unknown KDF", kdf.derive, "absent", {})
    raises("unknown parameter 'slat'", kdf.derive, "HKDF", params { slat = "salt" })
    raises("no fixed size", kdf.derive, "HKDF", params { digest = "shake128" })
  end)
end)
