local jose = require "support.jose"
local json = require "dkjson"
local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local tokens = require "support.tokens"

local jws, pkey, base64url = openssl.jws, openssl.pkey, openssl.base64url
local SECRET, forge, fails = tokens.SECRET, tokens.forge, support.fails
local ANY = { algorithms = { "HS256", "RS256", "PS256", "ES256", "ES256K", "ES384", "EdDSA" } }

local rsa, ec, ed = pkey.read(jose.rfc7515.a2.key), pkey.read(jose.rfc7515.a3.key), pkey.read(jose.rfc8037.a1)

local function certificate_of(key) return shell.openssl("req -x509 -subj /CN=a -key %s", keys.file(key))() end

local function jwk_of(key, members)
  local jwk = json.decode(key:export "jwk")
  for name, value in pairs(members or {}) do
    jwk[name] = value
  end
  return jwk
end

describe("the key of a token", function()
  it("serves only its own kind of algorithm, and its own curve", function()
    local k1, p384 = pkey.new("ec", "secp256k1"), pkey.new("ec", "P-384")
    local owners = { HS256 = SECRET, RS256 = rsa, PS256 = rsa, ES256 = ec, ES256K = k1, ES384 = p384, EdDSA = ed }
    for alg, owner in pairs(owners) do
      local token = assert(jws.sign("x", owner, { alg = alg }))
      for _, key in ipairs { SECRET, rsa, ec, k1, p384, ed, (pkey.new "x25519") } do
        for _, form in ipairs { key, key == SECRET and { kty = "oct", k = base64url(key) } or key:export "jwk" } do
          if rawequal(key, owner) then
            assert.equal("x", (jws.verify(token, form, ANY)))
          else
            fails("the key is not for " .. alg, jws.verify(token, form, ANY))
            fails("the key is not for " .. alg, jws.sign("x", form, { alg = alg }))
          end
        end
      end
    end
  end)

  it("may be an RSA-PSS key, for PS alone #slow", function()
    local key = keys.new "rsa-pss"
    assert.equal("x", (jws.verify(jws.sign("x", key, { alg = "PS256" }), key:get_public(), ANY)))
    fails("not for RS256", jws.sign("x", key, { alg = "RS256" }))
  end)

  it("takes only the salt length of RFC 7518", function()
    local input = base64url '{"alg":"PS256"}' .. ".eA"
    local signature = rsa:sign(input, { padding = "pss", salt_length = 20 })
    fails("the signature is wrong", jws.verify(input .. "." .. base64url(signature), rsa, ANY))
  end)

  it("must be long enough, and private to sign", function()
    fails("needs 32 bytes, got 0", jws.verify(forge(nil, "x", ""), "", ANY))
    fails("needs 32 bytes, got 31", jws.sign("x", SECRET:sub(1, 31), { alg = "HS256" }))
    fails("needs 64 bytes, got 63", jws.sign("x", { kty = "oct", k = base64url(SECRET:sub(2)) }, { alg = "HS512" }))
    fails("needs 2048 bits, got 1024", jws.verify(jose.rfc7515.a2.token, keys.other_rsa, ANY))
    fails("not a private key", jws.sign("x", ec:get_public(), { alg = "ES256" }))
    support.raises("string expected, got number", jws.sign, "x", 1, { alg = "HS256" })
  end)

  it("comes in any form that is read", function()
    local public, pem = ec:get_public(), certificate_of(ec)
    local certificate = openssl.x509.read(pem)
    for _, form in ipairs {
      public, public:export "pem", public:export "der", openssl.base64(public:export "der"), public:export "jwk",
      jwk_of(public), ec:export "pem", pem, certificate, certificate:export "der",
      json.encode { key = public:export "pem" },
    } do
      assert.is_string((assert(jws.verify(jose.rfc7515.a3.token, form, ANY))))
    end
  end)

  it("is never a secret if it is a key or the remains of one", function()
    local function wide(text) return "\255\254" .. text:gsub(".", "%0\0") end
    local function percent(text) return (text:gsub("%W", function(byte) return ("%%%02X"):format(byte:byte()) end)) end
    local forms = {
      certificate_of(ec),
      shell.openssl "rsa -RSAPublicKey_out -outform der"(rsa:export "pem"),
      shell.openssl "pkcs8 -topk8 -passout pass:word"(ec:export "pem"),
      shell.openssl "pkcs8 -topk8 -passout pass:word -outform der"(ec:export "pem"),
      shell.openssl "rsa -pubout -outform msblob"(rsa:export "pem"),
      "ssh-ed25519 " .. openssl.base64("\0\0\0\11ssh-ed25519\0\0\0\32" .. ed:get_public():export "raw"),
      "<RSAKeyValue><Modulus>" .. jwk_of(rsa).n .. "</Modulus><Exponent>AQAB</Exponent></RSAKeyValue>",
      "ECS1\32\0\0\0" .. ec:get_public():export("raw"):sub(2),
      jose.rfc7517.a1,
    }
    for _, key in ipairs { rsa, ec, ed } do
      for _, format in ipairs { "pem", "der", "jwk" } do
        forms[#forms + 1] = key:get_public():export(format)
      end
    end
    local function is_no_secret(text)
      local payload, reason = jws.verify(forge(nil, "x", text), text, ANY)
      assert(payload == nil and not reason:find "signature is wrong", text)
      assert.is_nil((jws.sign("x", text, { alg = "HS256" })))
    end
    for _, form in ipairs(forms) do
      for _, text in ipairs { form, form:sub(1, -6), form .. "\n", support.tamper(form, #form - 8) } do
        for _, wrap in ipairs { tostring, openssl.base64, base64url, openssl.hex, percent } do
          is_no_secret(wrap(text))
        end
        is_no_secret(wide(openssl.base64(text)))
      end
    end
    local pem = ec:get_public():export "pem"
    for _, text in ipairs {
      wide(pem), pem:sub(28), (pem:gsub("%-+", "")), (pem:gsub("[^\n]+", "# %0")), "[" .. ec:export "jwk" .. "]",
      '{"error": "the service is not available at present"}', "/etc/service/keys/token-signing/public.pem",
    } do
      is_no_secret(text)
    end
  end)

  it("is a secret if it only starts as a key might", function()
    for _, start in ipairs {
      "\6\3abc", "\48\130\255\255", "\48\128", "\48\2\10\0", "{", '{"', "ey", "ew", "'", "a\0b\0",
      "MySecretKeyValue", "THIS IS MY PRIVATE KEY ",
    } do
      local bytes = start .. SECRET
      for _, secret in ipairs { bytes, openssl.base64(bytes), openssl.hex(bytes) } do
        assert.equal(forge(nil, "x", secret), assert(jws.sign("x", secret, { alg = "HS256" })))
      end
    end
    local high, pem = ("\200"):rep(32), ec:export "pem"
    assert.equal(forge(nil, "x", high), jws.sign("x", high, { alg = "HS256" }))
    assert.equal(forge(nil, "x", pem), jws.sign("x", { kty = "oct", k = base64url(pem) }, { alg = "HS256" }))
  end)

  it("never comes from the token", function()
    local token = jws.sign("x", keys.ec, { alg = "ES256", header = { jwk = jwk_of(keys.ec:get_public()) } })
    fails("the signature is wrong", jws.verify(token, ec, ANY))
    fails("no key of the JWK set", jws.verify(token, { keys = {} }, ANY))
  end)

  for form, convert in pairs { table = function(value) return value end, text = json.encode } do
    local function signed(kid) return jws.sign("x", ec, { alg = "ES256", header = { kid = kid } }) end
    local function verify(token, jwks) return jws.verify(token, convert(jwks), ANY) end

    it("is chosen from a set, as " .. form, function()
      local a, b = jwk_of(ec, { kid = "a" }), jwk_of(keys.ec, { kid = "b" })
      local set = { keys = { b, jwk_of(rsa, { kid = "a" }), { kty = "novel" }, a } }
      assert.equal("x", (verify(signed "a", set)))
      fails("the signature is wrong", verify(signed "b", set))
      fails("no JWK has the kid 'c'", verify(signed "c", set))
      fails("has 2 keys for ES256, and the header has no kid", verify(signed(), set))
      fails("has 2 keys for ES256 with the kid 'a'", verify(signed "a", { keys = { a, a } }))
      assert.equal("x", (verify(signed(), { keys = { jwk_of(rsa), a } })))
      assert.equal("x", (verify(signed "c", jwk_of(ec))))
      fails("no JWK has the kid 'c'", verify(signed "c", a))
      assert.equal('{"alg":"RS256","kid":"a"}', (tokens.parts(jws.sign("x", convert(set), { alg = "RS256" }))))
      local token = jws.sign("x", convert(set), { alg = "ES256", header = { kid = "b" } })
      assert.equal("x", (jws.verify(token, keys.ec, ANY)))
    end)

    it("does only what its JWK allows, as " .. form, function()
      local token, allowed = signed(), jwk_of(ec, { alg = "ES256", use = "sig", key_ops = { "verify" } })
      assert.equal("x", (verify(token, allowed)))
      fails("may not sign", jws.sign("x", convert(allowed), { alg = "ES256" }))
      for _, case in ipairs {
        { "not for signatures", { use = "enc" } },
        { "'use' is not a string", { use = true } },
        { "only for 'ECDH-ES'", { alg = "ECDH-ES" } },
        { "'alg' is not a string", { alg = { "ES256" } } },
        { "may not verify", { key_ops = { "sign" } } },
        { "may not verify", { key_ops = "verify" } },
        { "may not verify", { key_ops = {} } },
      } do
        fails(case[1], verify(token, jwk_of(ec, case[2])))
        fails("no key of the JWK set", verify(token, { keys = { jwk_of(ec, case[2]), jwk_of(rsa) } }))
      end
    end)
  end

  it("keeps the limits of a JWK that is wrapped", function()
    local text = json.encode(jwk_of(ec, { use = "enc" }))
    local escaped = text:gsub("%W", function(byte) return ("%%%02X"):format(byte:byte()) end)
    local encoded = openssl.base64(text)
    for _, wrapped in ipairs { encoded, json.encode(text), escaped, (openssl.base64(encoded)) } do
      assert.is_nil((jws.verify(jose.rfc7515.a3.token, wrapped, ANY)))
    end
  end)
end)
