local openssl = require "openssl"

local pkey = openssl.pkey

describe("key:replace", function()
  it("changes the object, and not what was given the old key", function()
    local key, other = pkey.new("ec", "P-256"), pkey.new "ed25519"
    local old = key:get_public()
    local request = openssl.x509.req.new(openssl.x509.name.new { { CN = "a" } }, key)
    local signer = openssl.digest.signInit("sha256", key)
    assert.is_true(key:replace(other))
    assert.equal(other:export(), key:export())
    assert.equal(old:export(), request:public():export())
    assert.is_true(old:verify("text", signer:sign "text"))
  end)

  it("takes the object itself, and keeps the key when it refuses", function()
    local key, closed = pkey.new "ed25519", pkey.new "ed25519"
    local before = key:export()
    closed:close()
    assert.is_true(key:replace(key))
    assert.error_matches(function() key:replace(closed) end, "closed")
    assert.error_matches(function() closed:replace(key) end, "closed")
    assert.equal(before, key:export())
  end)
end)

describe("key:default_digest", function()
  it("names the digest, if the algorithm takes one", function()
    assert.equal("SHA256", pkey.new("ec", "P-256"):default_digest())
    assert.is_nil(pkey.new("ed25519"):default_digest())
  end)
end)
