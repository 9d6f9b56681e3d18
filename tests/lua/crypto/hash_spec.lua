local crypto = require "crypto"
local support = require "support"

local SHA1_ABC = "a9993e364706816aba3e25717850c26c9cd0d89d" -- FIPS 180-4
local KEY, MESSAGE = "Jefe", "what do ya want for nothing?" -- RFC 4231, case 2
local TAG = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"

describe("crypto.digest", function()
  it("gives hex, or binary on request", function()
    for _, name in ipairs { "sha1", "sha1", "SHA1", "RSA-SHA1" } do
      assert.same({ SHA1_ABC }, { crypto.digest(name, "abc") })
      assert.equal(support.unhex(SHA1_ABC), crypto.digest(name, "abc", 1))
    end
    assert.equal("a448017aaf21d8525fc10ae87aa6729d", crypto.digest("md4", "abc")) -- RFC 1320
    assert.equal(crypto.digest("sha1", "123"), crypto.digest("sha1", 123))
  end)

  it("chains updates, and goes on after final", function()
    local digest = crypto.digest.new "sha1"
    assert.equal(digest:update "a":final "b", digest:final())
    assert.equal(SHA1_ABC, digest:final "c")
  end)

  it("ignores a first argument of final that is not data", function()
    local digest = crypto.digest.new "sha1":update "abc"
    assert.equal(SHA1_ABC, digest:final(true))
    assert.equal(SHA1_ABC, digest:final(digest))
    assert.equal(support.unhex(SHA1_ABC), digest:final(nil, true))
  end)

  it("clones and resets", function()
    local digest = crypto.digest.new "sha1":update "ab"
    local copy = digest:clone()
    assert.equal(0, select("#", digest:reset()))
    assert.equal(SHA1_ABC, copy:final "c")
    assert.equal(SHA1_ABC, digest:final "abc")
  end)
end)

describe("crypto.hmac", function()
  it("gives the published tag", function()
    assert.same({ TAG }, { crypto.hmac.digest("sha256", MESSAGE, KEY) })
    assert.equal(TAG, crypto.hmac("sha256", MESSAGE, KEY))
    assert.equal(support.unhex(TAG), crypto.hmac.digest("sha256", MESSAGE, KEY, true))
    assert.equal(support.unhex(TAG), crypto.hmac.new("sha256", KEY):final(MESSAGE, true))
  end)

  it("takes an empty key", function()
    assert.equal(crypto.hmac.digest("sha256", MESSAGE, "\0"), crypto.hmac.digest("sha256", MESSAGE, ""))
  end)

  it("has clones that are independent and outlive the original", function()
    local function fork()
      local hmac = crypto.hmac.new("sha256", KEY):update(MESSAGE:sub(1, 5))
      local copy = hmac:clone()
      assert.not_equal(TAG, hmac:final "something else")
      hmac:reset()
      assert.equal(TAG, hmac:final(MESSAGE))
      return copy
    end
    local copy = fork()
    collectgarbage()
    assert.equal(TAG, copy:final(MESSAGE:sub(6)))
  end)
end)
