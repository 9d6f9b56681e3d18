local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local versions = require "support.versions"
local bn, ec, pkey = openssl.bn, openssl.ec, openssl.pkey

-- RFC 6979, A.2.5: P-256, and SHA-256 of "sample".
local D = "C9AFA9D845BA75166B5C215767B1D6934E50C3DB36E89B127B8A622B120F6721"
local X = "60FED4BA255A9D31C961EB74C6356D68C049B8923B61FA6CE669622E60F29FB6"
local Y = "7903FE1008B8BC99A41AE9E95628BC64F2F1B20C2D7E9F5177A3C294D4462299"
local R = "EFD48B2AACB6A8FD1140DD9CD45E81D69D2C877B56AAF991C34D0EA84EAF3716"
local S = "F7CB1C942D657C41D436C7A1B6E29F65F3E900DBB9AFF4064DC4AB2F843ACDA8"
local DIGEST = support.unhex "AF2BDBE1AA9B6EC1E2ADE1D694F41FC71A831D0268E9891562113D8A62ADD1BF"
local SIGNATURE = support.unhex("3046 022100" .. R .. "022100" .. S)

local function p256(numbers)
  numbers.alg, numbers.ec_name = "ec", "P-256"
  return assert(pkey.new(numbers)):parse().ec
end

describe("an ec_key", function()
  local private, public = p256 { d = D }, p256 { x = X, y = Y }

  it("shows its group and point", function()
    local parsed = private:parse()
    assert.equal("04" .. X .. Y, parsed.group:point2hex(parsed.pub_key))
    assert.equal(D, parsed.priv_key:tohex())
    assert.is_true(public:group() == ec.group.new "P-256")
    assert.is_true(private:check())
    assert.is_true(public:check())
  end)

  it("verifies RFC 6979's signature, and nothing near it", function()
    local r, s = bn.number("X" .. R), bn.number("X" .. S)
    assert.is_true(public:verify(DIGEST, SIGNATURE, "sha256"))
    assert.is_true(ec.do_verify(public, DIGEST, SIGNATURE))
    assert.is_true(public:do_verify(DIGEST, r, s))
    support.rejects("does not match", public:verify(support.tamper(DIGEST), SIGNATURE, "sha256"))
    support.rejects("does not match", public:do_verify(DIGEST, support.tamper(SIGNATURE)))
    support.rejects("does not match", public:do_verify(DIGEST, r, s + public:group():order()))
    support.rejects("does not match", public:do_verify(DIGEST, 0, 0))
    support.rejects("negative", public:do_verify(DIGEST, -r, s))
    support.fails("not valid DER", public:do_verify(DIGEST, SIGNATURE .. "\0"))
    support.fails("not valid DER", public:verify(DIGEST, SIGNATURE:sub(1, 20), "sha256"))
  end)

  it("makes signatures that the openssl command accepts", function()
    local file = keys.file(pkey.new(public))
    for _, signature in ipairs { ec.sign(private, DIGEST, "sha256"), (private:do_sign(DIGEST)) } do
      local verify = shell.openssl("dgst -sha256 -verify %s -signature %s", file, shell.file(signature))
      support.contains(verify "sample", "Verified OK")
    end
    assert.is_true(public:do_verify(DIGEST, private:do_sign(DIGEST, false)))
  end)

  it("signs only a digest, and only with a private key", function()
    support.raises("invalid digest", private.sign, private, DIGEST, "sha1")
    support.raises("invalid digest", public.verify, public, DIGEST .. "x", SIGNATURE, "sha256")
    support.raises("hash the message first", private.do_sign, private, ("x"):rep(65))
    support.raises("hash the message first", public.do_verify, public, "", SIGNATURE)
    support.fails("not a private key", public:do_sign(DIGEST))
    support.fails("not a private key", public:export())
  end)

  it("agrees on RFC 5903's secret", function()
    local peer = p256 {
      x = "D12DFB5289C8D4F81208B70270398C342296970A0BCCB74C736FC7554494BF63",
      y = "56FBF3CA366CC23E8157854C13C58D6AAC23F046ADA30F8353E74F33039872AB",
    }
    local secret = p256({ d = "C88F01F510D9AC3F70A292DAA2316DE544E9AAB8AFE84049C62A9C57862D1433" }):compute_key(peer)
    assert.equal("d6840f6b42f6edafd13116e0e12565202fef8e9ece7dce03812464d04b9442de", support.hex(secret))
    support.fails("cannot agree", private:compute_key(ec.group.new("P-384"):generate_key()))
  end)

  it("exports RFC 5915's structure, as its settings say", function()
    local BODY = "020101 0420" .. D .. "A00A 06082A8648CE3D030107"
    local whole = pkey.new(private)
    local key, before = whole:parse().ec, whole:export "der"
    assert.equal(support.unhex("3077" .. BODY .. "A144 034200 04" .. X .. Y), key:export())
    assert.equal(support.unhex("3057" .. BODY .. "A124 032200 03" .. X), key:conv_form("compressed"):export())
    assert.same({ "compressed", 2 }, { ec.read(key:export()):conv_form() })
    assert.equal(support.unhex("3031" .. BODY), key:enc_flags(3):export())
    assert.equal(X, ec.read(key:export()).x)
    assert.equal(before, whole:export "der")
  end)

  it("takes the settings of its own group only", function()
    local key = p256 { d = D }
    assert.is_true(key:group((ec.group.new("P-256", "hybrid", "explicit"))))
    assert.equal("explicit", (key:group():asn1_flag()))
    assert.equal("hybrid", (key:conv_form()))
    support.fails("another group", key:group((ec.group.new "P-384")))
  end)

  it("fails its check if the point is another key's", function()
    local mixed = private:export():sub(1, -66) .. keys.ec:parse().ec:export():sub(-65)
    support.rejects("private key", assert(ec.read(mixed)):check())
  end)

  it("is not read from another kind of key", function()
    support.fails("EC key expected, got RSA", ec.read(keys.rsa:export "der"))
  end)

  it("works on a curve without a name", function()
    -- P-256 with another generator.
    local named, generator = ec.group.new("P-256", nil, "explicit")
    local der, base = named:generate_key():enc_flags(2):export(), named:point2oct(generator)
    local first, last = der:find(base, 1, true)
    local key, reason = ec.read(der:sub(1, first - 1) .. support.unhex("04" .. X .. Y) .. der:sub(last + 1))
    if not key and not versions.library_before "4.0" then
      return pending "OpenSSL 4 has curves without a name only if it was configured with them"
    end
    local group = assert(key, reason):group()
    assert.equal(0, group:curve_name())
    assert.equal("04" .. X .. Y, group:point2hex(group:generator()))
    support.fails("an unnamed curve", named:point_dbl(group:generator()))
    local other = assert(group:generate_key())
    assert.equal(assert(key:compute_key(other)), other:compute_key(key))
  end)

  it("agrees on a secret on the SM2 curve, and signs only 32 bytes there", function()
    if not ec.list().SM2 then
      return pending "this OpenSSL has no SM2"
    end
    local group = ec.group.new "SM2"
    local ours, theirs = group:generate_key(), group:generate_key()
    local x = group:affine_coordinates(group:point_mul(ours:parse().pub_key, theirs:parse().priv_key))
    assert.equal(x:totext(32), ours:compute_key(theirs))
    assert.is_true(ours:do_verify(DIGEST, ours:do_sign(DIGEST)))
    support.raises("32 bytes expected for an SM2 key", ours.do_sign, ours, "abcd")
  end)
end)
