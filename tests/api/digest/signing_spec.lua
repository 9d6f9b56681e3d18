local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local digest = openssl.digest

describe("a signature in pieces", function()
  for _, name in ipairs { "rsa", "dsa", "ec" } do
    it("agrees with openssl dgst for " .. name, function()
      local key, path = keys[name], keys.file(keys[name])
      local signer = digest.signInit("sha384", key)
      assert(signer:signUpdate "mess" and signer:update "age")
      local check = shell.openssl("dgst -sha384 -prverify %s -signature %s", path, shell.file(signer:signFinal()))
      support.contains(check "message", "Verified OK")

      local signature = shell.openssl("dgst -sha384 -sign %s", path) "message"
      local verifier = digest.get("sha384"):verifyInit(key:get_public())
      assert(verifier:verifyUpdate "massage")
      support.rejects("does not match", verifier:verifyFinal(signature))
      assert(verifier:verifyUpdate "message")
      assert.is_true(verifier:verifyFinal(signature))
      support.rejects("does not match", verifier:verify(support.tamper(signature), "message"))
    end)
  end

  it("gives the Ed25519 signature of RFC 8032, test 3", function()
    local key = openssl.pkey.read(support.unhex [[302e020100300506032b657004220420
      c5aa8df43f9f837bedb7442f31dcb7b166d38535076f094b85ce3a2e0b4458f7]])
    local expected = support.unhex [[6291d657deec24024827e69c3abe01a30ce548a284743a445e3680d7db5ac3ac
      18ff9b538d16f290ae67f760984dc6594a7c15e9716ed28dc027beceea1ec40a]]
    local signer = digest.signInit(nil, key)
    assert.equal(expected, signer:sign "\175\130")
    assert(signer:signUpdate "\175" and signer:signUpdate "\130")
    assert.equal(expected, signer:signFinal())
    assert.is_true(digest.verifyInit(nil, key):verify(expected, "\175\130"))
    support.rejects("does not match", digest.verifyInit(nil, key):verify(expected, "\175"))
  end)

  it("defaults to SHA-256, and can be reset", function()
    local signer = digest.signInit(nil, keys.rsa)
    assert.equal(32, signer:info().size)
    assert(signer:signUpdate "forgotten" and signer:reset())
    assert.equal(shell.openssl("dgst -sha256 -sign %s", keys.file(keys.rsa)) "message", signer:sign "message")
  end)

  it("needs a key", function()
    local plain = digest.new "sha256"
    support.raises("make it with signInit", plain.signFinal, plain)
    support.raises("private key expected", digest.signInit, "sha256", keys.rsa:get_public())
    support.raises("openssl.evp_pkey expected", digest.verifyInit, "sha256", "key")
  end)

  it("has no raw state to give", function()
    support.fails("does not expose", digest.new("sha256"):data())
  end)
end)
