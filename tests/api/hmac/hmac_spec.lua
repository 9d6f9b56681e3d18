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

  it("goes on after a tag, whatever came before it", function()
    local text = ("0123456789"):rep(30)
    local mac = shell.openssl "mac -digest SHA256 -macopt key:Jefe -binary HMAC"
    local only_more = mac "more"
    for _, length in ipairs { 0, 1, 256, 257 } do
      local first = text:sub(1, length)
      local early, late = mac(first), mac(first .. "more")
      for _, split in ipairs { 0, 1 } do
        local context = hmac.new("sha256", "Jefe")
        if split > 0 then context:update(first:sub(1, split)) end
        assert.equal(early, context:final(first:sub(split + 1), true))
        assert.equal(32, context:size())
        local copy, restarted = context:clone(), context:clone()
        assert.equal(early, context:final(true))
        assert.equal(late, context:final("more", true))
        assert.equal(late, context:final(true))
        assert.equal(late, copy:final("more", true))
        restarted:reset()
        assert.equal(only_more, restarted:final("more", true))
      end
    end
  end)

  it("keeps the contexts of one digest apart", function()
    local first, second = hmac.new("sha256", VECTORS[1][3]), hmac.new("sha256", VECTORS[3][3])
    first:update(VECTORS[1][2])
    assert.equal(VECTORS[3][4], second:final(VECTORS[3][2]))
    assert.equal(VECTORS[1][4], first:final())
  end)
end)
