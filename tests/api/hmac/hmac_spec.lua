local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local hmac = openssl.hmac

-- RFC 4231, cases 1, 2 and 6, and RFC 2202, case 2.
local VECTORS = {
  { "sha256", "Hi There", ("\11"):rep(20), "b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7" },
  {
    "sha256", "what do ya want for nothing?", "Jefe",
    "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843",
  },
  {
    "sha256", "Test Using Larger Than Block-Size Key - Hash Key First", ("\170"):rep(131),
    "60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54",
  },
  { "sha1", "what do ya want for nothing?", "Jefe", "effcdf6ae5eb2fa2d27416d5f184df9c259a7c79" },
  { "md5", "what do ya want for nothing?", "Jefe", "750c783e6ab0b503eaa86e310a5db738" },
}

describe("hmac", function()
  it("gives the published tags in every calling form", function()
    for _, vector in ipairs(VECTORS) do
      local alg, message, key, tag = support.unpack(vector)
      assert.equal(tag, hmac.hmac(alg, message, key))
      assert.equal(tag, hmac.digest(alg, message, key, false))
      assert.equal(support.unhex(tag), hmac(openssl.digest.get(alg), message, key, true))
      assert.equal(tag, hmac.new(alg, key):final(message))
    end
  end)

  -- `mac.ctx` is OpenSSL's HMAC, where `hmac` nests the hashes itself.
  it("agrees with OpenSSL's HMAC for each digest, around each block's length", function()
    local bytes, compared = openssl.random(300), 0
    for _, name in ipairs(openssl.digest.list(false)) do
      local ran, usable = pcall(openssl.mac.ctx, name, "key")
      if ran and usable then
        local block = openssl.digest.get(name):info().block_size
        for _, length in ipairs { 300, block + 1, block, block - 1, 1, 0 } do
          local key, message = bytes:sub(1, length), bytes:sub(length + 1)
          local expected = openssl.mac.ctx(name, key):final(message)
          assert(hmac(name, message, key) == expected and hmac.new(name, key):final(message) == expected, name)
        end
        compared = compared + 1
      else
        assert(not select(2, assert(pcall(hmac, name, "message", "key"))), name)
      end
    end
    assert.is_true(compared >= 12)
  end)

  it("takes an empty key as empty, not as the key before", function()
    hmac("sha256", "", "earlier key")
    local expected = shell.openssl "mac -digest SHA256 -macopt hexkey:00 -binary HMAC" ""
    assert.equal(expected, hmac("sha256", "", "", true))
    assert.equal(expected, hmac.new("sha256", ""):final(true))
  end)

  it("needs a key", function()
    support.raises("bad argument #3 to 'hmac' (string expected, got no value)", hmac.hmac, "sha1", "message")
  end)

  it("clones, resets and repeats a context", function()
    local alg, message, key, tag = support.unpack(VECTORS[2])
    local context = hmac.new(alg, key)
    assert.is_true(context:update(message:sub(1, 5)))
    local copy = context:clone()
    context:update "something else"
    assert.equal(tag, copy:final(message:sub(6)))
    assert.equal(tag, copy:final())
    context:reset()
    assert.equal(tag, context:final(message))
    assert.equal(32, context:size())
  end)
end)
