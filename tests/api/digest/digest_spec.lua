local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local digest = openssl.digest

-- "abc", from RFC 1320, RFC 1321 and NIST's examples for FIPS 180-4 and FIPS 202.
local ABC = {
  md4 = "a448017aaf21d8525fc10ae87aa6729d",
  md5 = "900150983cd24fb0d6963f7d28e17f72",
  sha1 = "a9993e364706816aba3e25717850c26c9cd0d89d",
  sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
  sha512 = "ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a"
    .. "2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f",
  ["sha3-256"] = "3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532",
}

describe("digest", function()
  for name, expected in pairs(ABC) do
    it("gives the published " .. name, function()
      assert.equal(expected, digest.digest(name, "abc"))
      assert.equal(expected, digest(name, "abc"))
      assert.equal(support.unhex(expected), digest.digest(name, "abc", true))
      assert.equal(support.unhex(expected), digest.get(name):digest "abc")
      assert.equal(expected, digest.new(name):final "abc")
    end)
  end

  it("agrees with the openssl command on binary and empty input", function()
    for _, message in ipairs { "", ("\0\255\n"):rep(50000) } do
      assert.equal(shell.openssl "dgst -sha384 -binary"(message), digest("sha384", message, true))
    end
  end)

  -- The start of NIST's examples for the empty message.
  for name, expected in pairs {
    shake128 = "7f9c2ba4e88f827d616045507605853e",
    shake256 = "46b9dd2b0ba88d13233b3feb743eeb243fcd52ea62b81b82b50c27646ed5762f",
  } do
    it("gives " .. name .. " one length on every OpenSSL", function()
      assert.equal(expected, digest(name, ""))
      local context = digest.new(name)
      assert(context:update "x" and context:reset())
      assert.equal(expected, context:final())
      assert.same({ #expected / 2, #expected / 2 }, { digest.get(name):info().size, context:info().size })
      local filter = openssl.bio.filter("md", name):push(openssl.bio.null())
      assert.equal(support.unhex(expected), filter:gets())
    end)
  end

  it("keeps leading zero bytes in hex", function()
    assert.equal("00328ce57bbc14b33bd6695bc8eb32cdf2fb5f3a7d89ec14a42825e15d39df60", digest("sha256", "286"))
  end)

  it("takes a name in any case, an alias, a NID or an object", function()
    local md = digest.get "sha1"
    for _, alg in ipairs { "SHA1", "RSA-SHA1", "sha1WithRSAEncryption", 64, md, openssl.object "sha1" } do
      assert.equal(ABC.sha1, digest(alg, "abc"))
    end
  end)

  it("raises for an unknown algorithm or a wrong type", function()
    support.raises("bad argument #1 to 'digest' (unknown digest 'sha257')", digest.digest, "sha257", "")
    support.raises("unknown digest '999999'", digest.get, 999999)
    support.raises("unknown digest 'null'", digest.get, "null")
    support.raises("unknown digest 'NULL'", openssl.hmac.hmac, "NULL", "message", "key")
    support.raises("NUL", digest.new, "sha1\0x")
    support.raises("bad argument #2 to 'digest' (string expected, got no value)", digest.digest, "sha1")
  end)

  it("describes an algorithm", function()
    local info = digest.get "sha256":info()
    assert.same({ 672, "SHA256", 32, 64, 668 }, { info.nid, info.name, info.size, info.block_size, info.pkey_type })
    assert.equal(0x8, info.flags) -- EVP_MD_FLAG_DIGALGID_ABSENT
  end)

  it("lists names, with aliases unless told not to", function()
    local all, proper = table.concat(digest.list(), " "), table.concat(digest.list(false), " ")
    support.contains(all, "RSA-SHA256")
    support.contains(proper, "sha256")
    assert.is_nil(proper:find("RSA-SHA256", 1, true))
    assert.same(digest.list(), digest.list(nil))
  end)

  it("runs the manual's Example 2", function()
    local md = digest.get "md5"
    local context = md:init()
    context:update "abc"
    assert.equal(support.unhex(ABC.md5), md:evp_digest "abc")
    assert.equal(support.unhex(ABC.md5), context:final())
  end)
end)

describe("a digest context", function()
  it("hashes NIST's million a's in pieces", function()
    local context = digest.new "sha256"
    for _ = 1, 1000 do
      assert.is_true(context:update(("a"):rep(1000)))
    end
    assert.equal("cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0", context:final())
  end)

  it("can be finished again, and fed afterwards", function()
    local context = digest.new "sha1"
    assert.equal(context:final "a", context:final())
    assert.equal(ABC.sha1, context:final "bc")
    assert.equal(support.unhex(ABC.sha1), context:final(true))
    assert.equal(support.unhex(ABC.sha1), context:final(nil, true))
  end)

  it("clones and resets", function()
    local context = digest.get "sha1":new()
    context:update "ab"
    local copy = context:clone()
    assert.is_true(context:reset())
    assert.equal(ABC.sha1, copy:final "c")
    assert.equal(ABC.sha1, context:final "abc")
  end)

  it("describes its algorithm", function()
    local info = digest.new "sha1":info()
    assert.same({ 20, 64, 64, "SHA1" }, { info.size, info.block_size, info.type, info.digest:info().name })
  end)
end)
