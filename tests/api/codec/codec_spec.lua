local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

-- RFC 4648, section 10.
local VECTORS = {
  { "", "", "" },
  { "f", "Zg==", "66" },
  { "fo", "Zm8=", "666F" },
  { "foo", "Zm9v", "666F6F" },
  { "foob", "Zm9vYg==", "666F6F62" },
  { "fooba", "Zm9vYmE=", "666F6F6261" },
  { "foobar", "Zm9vYmFy", "666F6F626172" },
}

describe("codecs", function()
  it("give the published values", function()
    for _, vector in ipairs(VECTORS) do
      local bytes, base64, hex = support.unpack(vector)
      local bare = base64:gsub("=", "")
      assert.equal(hex:lower(), openssl.hex(bytes))
      assert.equal(base64, openssl.base64(bytes))
      assert.equal(bare, openssl.base64url(bytes))
      assert.equal(bytes, openssl.hex(hex, false))
      for _, text in ipairs { base64, bare } do
        assert.equal(bytes, openssl.base64(text, false))
        assert.equal(bytes, openssl.base64url(text, false))
      end
    end
    -- RFC 7515, appendix C.
    assert.equal("A-z_4ME", openssl.base64url "\3\236\255\224\193")
    assert.equal("\3\236\255\224\193", openssl.base64url("A-z_4ME", false))
  end)

  it("take nil as the default, keep zeros, and take numbers", function()
    assert.equal("0000ff", openssl.hex("\0\0\255", nil))
    assert.equal("Zg==", openssl.base64("f", nil, nil))
    assert.equal("3132", openssl.hex(12))
  end)

  it("break lines as the openssl command does", function()
    for _, length in ipairs { 0, 1, 47, 48, 49, 96, 1048576 } do
      local bytes = shell.run("head -c " .. length .. " /dev/urandom")
      local lines = shell.openssl "base64"(bytes)
      assert.is_true(lines == openssl.base64(bytes, true, false))
      assert.is_true(lines:gsub("\n", "") == openssl.base64(bytes))
      assert.is_true(bytes == openssl.base64(lines, false, false))
      assert.is_true(bytes == openssl.base64(lines:gsub("\n", " \r\n\t"), false))
    end
  end)

  it("read base64 from a bio", function()
    assert.equal("Zm9v", openssl.base64(openssl.bio.mem "foo"))
    assert.equal("foo", openssl.base64(openssl.bio.mem "Zm9v", false))
  end)

  it("refuse junk", function()
    support.raises("unexpected 'z' at position 3", openssl.hex, "00zz", false)
    support.raises("odd number", openssl.hex, "abc", false)
    support.fails("unexpected '-' at position 2", openssl.base64("A-z_4ME", false))
    support.fails("unexpected '+'", openssl.base64url("A+z/4ME", false))
    support.fails("unexpected '\\n'", openssl.base64url("Zm9v\n", false))
    for _, text in ipairs { "Z", "Zg=", "Zg===", "=", "Zg==Zg==" } do
      support.fails("length or padding", openssl.base64(text, false))
      support.fails("length or padding", openssl.base64url(text, false))
    end
    support.fails("invalid base64url", openssl.base64url("Zh", false))
    support.raises("string expected, got table", openssl.hex, {})
  end)
end)
