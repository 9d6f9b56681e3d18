local jose = require "support.jose"
local json = require "dkjson"
local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local pkey, base64url = openssl.pkey, openssl.base64url
local fails, raises = support.fails, support.raises

local RSA, EC, OKP, SET = jose.rfc7515.a2.key, jose.rfc7515.a3.key, jose.rfc8037.a1, jose.rfc7517.a1

--- The JWK as a table, with other members; `false` removes one.
local function changed(text, changes)
  local jwk = json.decode(text)
  for name, value in pairs(changes) do
    jwk[name] = value or nil
  end
  return jwk
end

local function refused(cause, text, changes)
  local jwk = changed(text, changes)
  fails(cause, pkey.read(jwk))
  fails(cause, pkey.read(json.encode(jwk)))
end

local function bytes(text, name) return base64url(json.decode(text)[name], false) end

local function tampered(text, name) return base64url(support.tamper(bytes(text, name), 9)) end

local function generated(arguments) return assert(pkey.read(shell.openssl("genpkey " .. arguments)())) end

describe("reading a JWK", function()
  it("takes text, a table or a bio, however the text was saved", function()
    local expected = pkey.read(EC):export "der"
    for _, form in ipairs {
      json.decode(EC),
      openssl.bio.mem(EC),
      "\239\187\191 " .. EC .. "\r\n",
      "\255\254" .. EC:gsub(".", "%0\0"),
      json.encode(EC),
      "'" .. EC .. "'",
      openssl.base64(EC),
      base64url(EC),
      '{"keys":[' .. EC .. "]}",
    } do
      assert.equal(expected, assert(pkey.read(form)):export "der")
    end
    assert.equal(expected, pkey.read(EC, true, "jwk"):export "der")
  end)

  it("names a member that is missing or malformed", function()
    for text, names in pairs { [RSA] = "kty n e d p q dp dq qi", [EC] = "kty crv x y", [OKP] = "kty crv x" } do
      for name in names:gmatch "%S+" do
        refused(("member '%s' is missing"):format(name), text, { [name] = false })
        refused(("member '%s' is not a string"):format(name), text, { [name] = 7 })
      end
    end
    refused("member 'd' is not a string", EC, { d = json.null })
    refused("member 'n' is not base64url", RSA, { n = "ab+/" })
    refused("member 'x' must be 32 bytes, got 31", EC, { x = base64url(bytes(EC, "x"):sub(2)) })
    refused("member 'd' must be 32 bytes, got 33", OKP, { d = base64url(bytes(OKP, "d") .. "\0") })
    refused("unknown key type 'rsa'", RSA, { kty = "rsa" })
    refused("unknown curve 'Ed25519'", EC, { crv = "Ed25519" })
    refused("unknown curve 'P-256'", OKP, { crv = "P-256" })
  end)

  it("names a member that does not fit the others", function()
    for _, name in ipairs { "d", "q", "dp", "dq", "qi" } do
      refused(("'%s' does not fit"):format(name), RSA, { [name] = tampered(RSA, name) })
    end
    refused("not the factors of 'n'", RSA, { p = tampered(RSA, "p") })
    refused("not the factors of 'n'", RSA, { n = tampered(RSA, "n") })
    refused("not the factors of 'n'", RSA, { p = "AQ" })
    refused("member 'p' is zero", RSA, { p = "AA" })
    refused("member 'd' is not less than 'n'", RSA, { d = json.decode(RSA).n })
    refused("'e' is not an RSA exponent", RSA, { e = "AQ" })
    refused("'n' is not an RSA modulus", RSA, { n = "AQAB" })
    refused("member 'oth' is not supported", RSA, { oth = {} })
    refused("member 'd' does not fit the public key", EC, { d = tampered(EC, "d") })
    refused("member 'd' does not fit the public key", OKP, { d = tampered(OKP, "d") })
    refused("out of range", EC, { d = base64url(("\0"):rep(32)) })
    refused("out of range", EC, { d = base64url(("\255"):rep(32)) })
  end)

  it("refuses a point off its curve", function()
    refused("not on the curve", EC, { y = tampered(EC, "y"), d = false })
    refused("not on the curve", EC, { crv = "secp256k1", d = false })
    refused("not on the curve", EC, { x = base64url(("\0"):rep(32)), y = base64url(("\0"):rep(32)), d = false })
    refused("not on the curve", OKP, { x = base64url("\2" .. ("\0"):rep(31)), d = false })
  end)

  it("lets a sign byte before the modulus through", function()
    local key = assert(pkey.read(changed(RSA, { n = base64url("\0" .. bytes(RSA, "n")) })))
    assert.equal(pkey.read(RSA):export "jwk", key:export "jwk")
  end)

  it("refuses bad JSON", function()
    fails("invalid JSON", pkey.read(EC:sub(1, -2)))
    fails("invalid JSON", pkey.read(EC .. EC))
    fails("duplicate member 'x'", pkey.read('{"x":"AA",' .. EC:sub(2)))
    fails("byte 11 is not UTF-8", pkey.read('{"kid":"cl\233",' .. EC:sub(2)))
    fails("without a comment or other text", pkey.read("// mine\n" .. EC))
    fails("without a comment or other text", pkey.read("```json\n" .. SET .. "\n```", { kid = "1" }))
  end)

  it("bounds its work", function()
    local function ones(length) return base64url(("\255"):rep(length)) end
    refused("member 'n' has more than 16384 bits", RSA, { n = ones(2049) })
    fails("over 4096 bits", pkey.read { kty = "RSA", n = ones(513), e = "AQAB", d = "AQAB" })
    refused("the limit is 1 MiB", EC, { x = ones(2 ^ 20) })
    fails("recursion limit", pkey.read('{"a":' .. ("["):rep(1000)))
  end)
end)

describe("reading a JWK set", function()
  it("picks by kid, whatever the other keys are", function()
    local set = json.decode(SET)
    table.insert(set.keys, 1, { kty = "new", kid = "other" })
    assert.equal(256, pkey.read(set, { kid = "1" }):bits())
    assert.equal(2048, pkey.read(json.encode(set), { kid = "2011-04-29" }):bits())
  end)

  it("finds a kid beyond ASCII in UTF-16", function()
    local set = "\255\254" .. SET:gsub("2011%-04%-29", "cl\233"):gsub(".", "%0\0")
    assert.equal(2048, assert(pkey.read(set, { kid = "cl\195\169" })):bits())
    fails("no JWK has the kid", pkey.read(set, { kid = "cl " }))
  end)

  it("does not guess", function()
    fails("has 2 keys", pkey.read(SET))
    fails("has no keys", pkey.read '{"keys":[]}')
    fails("'keys' is not an array", pkey.read '{"keys":1}')
    fails("no JWK has the kid '2'", pkey.read(SET, { kid = "2" }))
    fails("no JWK has the kid '2'", pkey.read(EC, { kid = "2" }))
    fails("2 keys of the JWK set have the kid '1'", pkey.read(SET:gsub("2011%-04%-29", "1"), { kid = "1" }))
    fails("not a JWK", pkey.read(keys.ec:export "pem", { kid = "1" }))
    raises("'id'", pkey.read, SET, { id = "1" })
  end)
end)

describe("writing a JWK", function()
  for _, algorithm in ipairs {
    "RSA -pkeyopt rsa_keygen_bits:1024",
    "EC -pkeyopt group:P-256",
    "EC -pkeyopt group:P-384",
    "EC -pkeyopt group:P-521",
    "EC -pkeyopt group:secp256k1",
    "ED25519",
    "ED448",
    "X25519",
    "X448",
  } do
    it("keeps a key from openssl genpkey -algorithm " .. algorithm, function()
      local private = generated("-algorithm " .. algorithm)
      for _, key in ipairs { private, private:get_public() } do
        assert.equal(keys.describe(key), keys.describe(assert(pkey.read(key:export "jwk"))))
      end
    end)
  end

  it("writes both coordinates of a compressed point", function()
    local compressed = shell.openssl "ec -pubout -conv_form compressed"(pkey.read(EC):export "pem")
    assert.same(changed(EC, { d = false }), (json.decode(pkey.read(compressed):export "jwk")))
  end)

  it("refuses what JWK cannot hold", function()
    fails("DSA keys have no JWK form", keys.dsa:export "jwk")
    fails("no name for this curve", pkey.new("ec", "secp224r1"):export "jwk")
    fails("parameters", pkey.read(shell.openssl "ecparam -name prime256v1"()):export "jwk")
    local three_primes = generated "-algorithm RSA -pkeyopt rsa_keygen_bits:1024 -pkeyopt rsa_keygen_primes:3"
    fails("more than two primes", three_primes:export "jwk")
    raises("no passphrase", keys.ec.export, keys.ec, "jwk", false, "secret")
  end)
end)
