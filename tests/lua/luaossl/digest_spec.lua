local luaossl = require "support.luaossl"

local SETUP = [[
  digest, hmac = require "openssl.digest", require "openssl.hmac"
  function hex(bytes) return (bytes:gsub(".", function(byte) return ("%02x"):format(byte:byte()) end)) end
]]

describe("luaossl's digest", function()
  luaossl.compare(it, pending, SETUP, {
    "digest, getmetatable(digest.new()).__index, digest.new()",
    "digest.new():final(), digest.new(nil):final 'abc'",
    "digest.new 'md5':final 'a', digest.new 'SHA512':final 'a', digest.new 'sha3-256':final 'a'",
    "digest.new 'RSA-SHA256':final 'a', digest.new 'blake2b512':final 'a', digest.new 'sha512-256':final 'a'",
    "digest.new():update():update('a', 'b\\0', 12):update 'c':final('d', 3, '')",
    "digest.new():update(1):final(2)",
    "local d = digest.new() return rawequal(d, d:update 'a'), select('#', d:final())",
    "digest.new 'nothing'", "digest.new ''", "digest.new(672)", "digest.new {}", "digest.new(false)",
    "digest.new():update(nil)", "digest.new():update('a', {})", "digest.new():final(true)", "digest.new():final(nil)",
    "(pcall(digest.new().update, hmac.new 'k', 'a')), (pcall(digest.new().final))",
    "local old old = digest.interpose('final', function(...) return hex(old(...)) end) "
      .. "local hash = digest.new():final 'a' digest.interpose('final', old) return hash",
    "local key, d = require 'openssl.pkey'.new { type = 'EC', curve = 'prime256v1' }, digest.new 'sha256':update 'a' "
      .. "local signature = key:sign(d) "
      .. "return key:verify(signature, d), key:verify(signature, d:update 'b'), d:final()",
    { "local d = digest.new() return d:final 'a' == d:final(), d:final 'b' == digest.new():final 'ab'",
      ours = "true, true" },
    { "local d = digest.new() pcall(d.update, d, 'a', {}) return d:final() == digest.new():final()", ours = "true" },
    { "digest.new 'sha256\\0x'", ours = [[raises "#1 (sha256\000x: invalid digest type)"]] },
  })

  it("gives the hash of FIPS 180", function()
    assert.equal("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
      luaossl.ours(SETUP .. 'io.write(hex(digest.new "sha256":update "ab":final "c"))'))
  end)
end)

describe("luaossl's hmac", function()
  luaossl.compare(it, pending, SETUP, {
    "hmac, getmetatable(hmac.new 'k').__index, hmac.new 'k'",
    "hmac.new 'k':final(), hmac.new('', 'sha256'):final 'a', hmac.new(12, 'md5'):final 'a'",
    "hmac.new(('k\\0'):rep(200), 'sha512'):update('a', 1):update 'b':update():final('c', 'd')",
    "local h = hmac.new 'k' return rawequal(h, h:update 'a')",
    "hmac.new()", "hmac.new {}", "hmac.new('k', 'nothing')", "hmac.new('k', {})",
    "hmac.new 'k':update {}", "hmac.new 'k':final('a', nil)",
    "(pcall(hmac.new 'k'.final, digest.new()))",
    "return hmac.interpose('hex', function(self) return hex(self:final()) end), hmac.new 'k':hex(), digest.new().hex",
    { "local h = hmac.new 'k' return h:final 'a' == h:final()", ours = "true" },
  })

  it("gives the tag of RFC 4231", function()
    assert.equal("5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843",
      luaossl.ours(SETUP .. 'io.write(hex(hmac.new("Jefe", "sha256"):final "what do ya want for nothing?"))'))
  end)
end)
