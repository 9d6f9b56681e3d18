local openssl = require "support.openssl"
local params = require "support.params"
local shell = require "support.shell"
local support = require "support"
local versions = require "support.versions"

local mac, unhex, fails, raises = openssl.mac, support.unhex, support.fails, support.raises
local KEY = "0123456789abcdef"

describe("openssl.mac", function()
  it("gives the CMAC of RFC 4493, and the HMAC of RFC 4231", function()
    local cmac = mac.ctx("aes-128-cbc", unhex "2b7e151628aed2a6abf7158809cf4f3c")
    assert.equal("bb1d6929e95937287fa37d129b756746", cmac:final())
    assert.equal("070a16b46b4d4144f79bdd9dd04a287c", cmac:final(unhex "6bc1bee22e409f96e93d7e117393172a"))
    local tag = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"
    assert.equal(tag, mac.mac("sha256", "what do ya want for nothing?", "Jefe"))
    assert.equal(unhex(tag), mac.ctx(openssl.digest.get "sha256", "Jefe"):final("what do ya want for nothing?", true))
  end)

  it("gives the Poly1305 of RFC 8439", function()
    local key = unhex "85d6be7857556d337f4452fe42d506a80103808afb0db2fd4abff6af4149f51b"
    local tag = mac.ctx(mac.new "POLY1305", key):final "Cryptographic Forum Research Group"
    assert.equal("a8061dc1305136c6c22b8baf0c0127a9", tag)
  end)

  for name, fields in pairs {
    CMAC = { cipher = "aes-128-cbc" },
    GMAC = { cipher = "aes-128-gcm", iv = "twelve-bytes" },
    HMAC = { digest = "sha3-256" },
    KMAC128 = { custom = "label", size = 200 },
    KMAC256 = { xof = 1 },
    SIPHASH = { size = 8 },
    BLAKE2BMAC = { salt = "salt" },
  } do
    it("agrees with `openssl mac` on " .. name, function()
      local options = "-macopt key:" .. KEY
      for field, value in pairs(fields) do
        options = ("%s -macopt %s:%s"):format(options, field, value)
      end
      local expected = shell.run(("openssl mac %s %s"):format(options, name), "a message"):match("%x+"):lower()
      local context = assert(mac.ctx(mac.new(name), KEY, params(fields)))
      assert.is_true(context:update "a ")
      local copy, reason = context:dup()
      assert.equal(expected, context:final "message")
      if name == "GMAC" and not copy and versions.library_before "3.2" then
        -- Early releases of OpenSSL 3.0 and 3.1 cannot copy it, so the tag ends it.
        fails("only one tag", context:final())
        assert.is_nil((context:update "more"))
      else
        assert.are_not.equal(expected, assert(copy, reason):final "massage")
      end
      assert.equal(#expected / 2, context:size())
      assert.is_true(context:mac():is_a(name))
    end)
  end

  it("describes algorithms and contexts", function()
    local poly1305 = mac:new "poly1305"
    assert.same({ { "POLY1305" }, "default", false }, { poly1305:names(), poly1305:provider(), poly1305:is_a "HMAC" })
    local size = { name = "size", data_type = 2, data = 16 }
    assert.same({ size }, poly1305:get_params { { name = "size" } })
    assert.same(size, mac.ctx("aes-128-cbc", KEY):params()[1])
  end)

  it("names the cause of each refusal", function()
    fails("cannot fetch absent", mac.new "absent")
    fails("key length", mac.ctx(mac.new "POLY1305", KEY))
    fails("cannot start CMAC", mac.ctx("aes-256-cbc", KEY))
    fails("cannot use SHAKE128 for HMAC: it has no fixed size", mac.ctx("shake128", KEY))
    fails("no fixed size", openssl.hmac("shake256", "", KEY))
    raises("CBC mode", mac.ctx, "aes-128-ecb", KEY)
    raises('"iv" is missing', mac.ctx, mac.new "GMAC", KEY, params { cipher = "aes-128-gcm" })
    raises("unknown parameter", mac.ctx, mac.new "HMAC", KEY, params { digest = "sha1", ["tls-data-size"] = 99 })
    raises("unknown digest", mac.ctx, mac.new "HMAC", KEY, params { digest = "null" })
    raises("expected a list", mac.ctx, mac.new "KMAC128", KEY, { size = 8 })
    local context = mac.ctx("sha256", KEY)
    raises("fixed", context.params, context, params { size = 8 })
    context:close()
    raises("closed", context.update, context, "")
  end)
end)

describe("mac.ctx", function()
  it("refuses parameters that would have no effect", function()
    local digest = { name = "digest", data = "sha256" }
    support.raises("need a MAC from mac.new", mac.ctx, "sha256", "key", { { name = "size", data = 16 } })
    support.raises("differs from the key", mac.ctx, mac.new "HMAC", "", { digest, { name = "key", data = "key" } })
    local expected = openssl.hmac("sha256", "", "key")
    assert.equal(expected, mac.ctx("sha256", "key", {}):final())
    assert.equal(expected, mac.ctx("SHA2-256", "key", { digest }):final())
    support.raises("need a MAC from mac.new", mac.ctx, "sha512", "key", { digest })
    assert.equal(expected, mac.ctx(mac.new "HMAC", "key", { digest, { name = "key", data = "key" } }):final())
  end)
end)
