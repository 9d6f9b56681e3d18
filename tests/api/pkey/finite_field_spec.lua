local openssl = require "support.openssl"
local keys = require "support.keys"
local shell = require "support.shell"
local support = require "support"

local bn, dh, pkey = openssl.bn, openssl.dh, openssl.pkey

describe("openssl.dsa", function()
  it("generates a key that the openssl command accepts, whatever the seed", function()
    local key = openssl.dsa.generate_key(1024, "any seed")
    assert.equal(1024, key:parse().bits)
    local signer = pkey.new(key)
    local signature = shell.file(signer:sign "m")
    local verify = shell.openssl("dgst -sha256 -prverify %s -signature %s", keys.file(signer), signature)
    support.contains(verify "m", "Verified OK")
    support.raises("must be from 512 to 8192", openssl.dsa.generate_key, 100000)
  end)

  it("rounds a small size up to a multiple of 64", function()
    assert.equal(576, openssl.dsa.generate_key(513):parse().bits)
  end)
end)

describe("openssl.dh", function()
  local group = dh.generate_parameters()
  local p = group:parse().p

  local function group_of(prime, generator)
    return pkey.new { alg = "dh", p = prime, g = generator, pub_key = 4 }:parse().dh
  end

  it("gives RFC 7919's 2048-bit group by default", function()
    local expected = shell.openssl "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048"()
    assert.equal(expected, pkey.new(group):export())
    assert.is_nil(group.pub_key)
    assert.same({ true, 0 }, { group:check() })
  end)

  it("generates a group, and key pairs in it", function()
    local small = dh.generate_parameters(512, 5)
    assert.same({ true, 0 }, { small:check() })
    local first = small:generate_key()
    local numbers, second = first:parse(), first:generate_key()
    assert.same({ 512, "05", small.p }, { numbers.bits, first.g, second.p })
    assert.is_true(bn.powmod(numbers.g, numbers.priv_key, numbers.p) == numbers.pub_key)
    assert.are_not.equal(first.priv_key, second.priv_key)
    assert.is_nil(small.priv_key)
  end)

  it("checks the public value that it is given", function()
    local key = group:generate_key()
    assert.same({ true, 0 }, { key:check(group:generate_key():parse().pub_key) })
    assert.same({ false, dh.DH_CHECK_PUBKEY_TOO_SMALL }, { key:check(bn.number(1)) })
    assert.same({ false, dh.DH_CHECK_PUBKEY_TOO_LARGE }, { key:check(p - 1) })
    assert.same({ false, dh.DH_CHECK_PUBKEY_INVALID }, { key:check(p - 2) })
  end)

  it("says what is wrong with a group", function()
    local mersenne = bn.number(2) ^ 521 - 1
    assert.same({ false, dh.DH_CHECK_P_NOT_SAFE_PRIME }, { group_of(mersenne, 3):check() })
    local _, problems = group_of(mersenne + 2, mersenne + 1):check()
    assert.same({ "CHECK_P_NOT_PRIME", "NOT_SUITABLE_GENERATOR" }, dh.problems(problems))
    support.fails("the limit is 10000 bits", group_of(bn.number(2) ^ 10001 + 1, 2):check())
  end)

  it("names the bits of either check", function()
    assert.same({}, dh.problems(0))
    assert.same({ "CHECK_P_NOT_SAFE_PRIME" }, dh.problems(2))
    assert.same({ "CHECK_PUBKEY_TOO_LARGE", "CHECK_PUBKEY_INVALID" }, dh.problems(6, true))
  end)
end)
