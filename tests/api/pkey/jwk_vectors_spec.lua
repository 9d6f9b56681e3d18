local jose = require "support.jose"
local json = require "dkjson"
local keys = require "support.keys"
local openssl = require "support.openssl"
local support = require "support"

local pkey, base64url = openssl.pkey, openssl.base64url

local function split(token)
  local input, signature = token:match "^(.*)%.(.*)$"
  return input, assert(base64url(signature, false))
end

local function verifies(key, token, options)
  local input, signature = split(token)
  assert.is_true(key:verify(input, signature, options))
  assert.is_false((key:verify(support.tamper(input), signature, options)))
  assert.is_false((key:verify(input, support.tamper(signature), options)))
end

--- The key in `text`, which must be written back with the same numbers.
local function faithful(text, kid)
  local key, jwk = assert(pkey.read(text, { kid = kid })), json.decode(text)
  for _, candidate in ipairs(jwk.keys or {}) do
    jwk = candidate.kid == kid and candidate or jwk
  end
  jwk.kid, jwk.use, jwk.alg, jwk.x5c = nil, nil, nil, nil
  assert.same(jwk, (json.decode(key:export "jwk")))
  assert.equal(jwk.d ~= nil, key:is_private())
  keys.describe(key)
  return key
end

describe("RFC 7515", function()
  local rfc = jose.rfc7515

  it("A.1: HS256, whose key is not one for pkey", function()
    local input, mac = split(rfc.a1.token)
    assert.equal(mac, openssl.hmac.hmac("sha256", input, base64url(json.decode(rfc.a1.key).k, false), true))
    support.fails("'oct' is a shared secret", pkey.read(rfc.a1.key))
  end)

  it("A.2: RS256", function()
    local key, input, signature = faithful(rfc.a2.key), split(rfc.a2.token)
    assert.equal(signature, key:sign(input, "sha256"))
    verifies(key:get_public(), rfc.a2.token, "sha256")
  end)

  it("A.2: the factors follow from n, e and d", function()
    local full = json.decode(rfc.a2.key)
    local key = assert(pkey.read { kty = "RSA", n = full.n, e = full.e, d = full.d })
    assert.same(full, (json.decode(key:export "jwk")))
  end)

  it("A.3: ES256", function()
    verifies(faithful(rfc.a3.key):get_public(), rfc.a3.token, { digest = "sha256", format = "raw" })
  end)

  it("A.4: ES512, whose y starts with a zero", function()
    verifies(faithful(rfc.a4.key):get_public(), rfc.a4.token, { digest = "sha512", format = "raw" })
  end)
end)

describe("RFC 7517", function()
  local rfc = jose.rfc7517

  it("A.1 and A.2: the public and the private set hold the same keys", function()
    for _, kid in ipairs { "1", "2011-04-29" } do
      assert.equal(faithful(rfc.a1, kid):export "der", faithful(rfc.a2, kid):get_public():export "der")
    end
  end)

  it("A.3: symmetric keys are refused", function()
    support.fails("shared secret", pkey.read(rfc.a3, { kid = "HMAC key used in JWS spec Appendix A.1 example" }))
  end)

  it("B: the key is that of its certificate", function()
    local certificate = assert(openssl.x509.read(openssl.base64(json.decode(rfc.b).x5c[1], false)))
    assert.equal(certificate:pubkey():export "der", faithful(rfc.b):export "der")
  end)

  it("C.1: a private RSA key", function() assert.equal(2048, faithful(rfc.c1):bits()) end)
end)

describe("RFC 8037", function()
  local rfc = jose.rfc8037

  it("A.1 and A.2: Ed25519 keys", function()
    local private, public = faithful(rfc.a1):export "raw", faithful(rfc.a2):export "raw"
    assert.equal("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60", support.hex(private))
    assert.equal("d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a", support.hex(public))
  end)

  it("A.3: the thumbprint", function()
    assert.equal(rfc.a3, base64url(openssl.digest.digest("sha256", pkey.read(rfc.a1):get_public():export "jwk", true)))
  end)

  it("A.4 and A.5: signing and validation", function()
    local input, signature = split(rfc.a4)
    assert.equal(signature, pkey.read(rfc.a1):sign(input))
    verifies(pkey.read(rfc.a2), rfc.a4)
  end)

  for name, case in pairs { ["A.6"] = rfc.a6, ["A.7"] = rfc.a7 } do
    it(name .. ": ECDH-ES with " .. case.ephemeral.crv, function()
      local key = assert(pkey.new { alg = case.ephemeral.crv:lower(), private = support.unhex(case.secret) })
      assert.same(case.ephemeral, (json.decode(key:get_public():export "jwk")))
      assert.equal(support.unhex(case.z), key:derive(assert(pkey.read(case.recipient))))
    end)
  end
end)
