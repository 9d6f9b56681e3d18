local jose = require "support.jose"
local openssl = require "support.openssl"
local support = require "support"
local tokens = require "support.tokens"

local jwt, fails, raises = openssl.jwt, support.fails, support.raises

local function verify(claims, options)
  options = options or {}
  options.algorithms = { "HS256" }
  return jwt.verify(tokens.forge(nil, claims), tokens.SECRET, options)
end

describe("the claims of a token", function()
  it("are those of RFC 7519, section 3.1, until it expires", function()
    local example, options = jose.rfc7515.a1, { algorithms = { "HS256" }, issuer = "joe", time = 1300819379 }
    assert.same(
      { { iss = "joe", exp = 1300819380, ["http://example.com/is_root"] = true }, { typ = "JWT", alg = "HS256" } },
      { jwt.verify(example.token, example.key, options) }
    )
    fails("the signature is wrong", jwt.verify(example.token, tokens.SECRET, options))
    options.time = nil
    fails("has expired", jwt.verify(example.token, example.key, options))
  end)

  it("hold from nbf until just before exp, give or take the leeway", function()
    local claims = '{"nbf":100,"exp":200}'
    for _, times in ipairs { { 100, 0 }, { 199.5, 0 }, { 90, 10 }, { 209, 10 } } do
      assert.is_table((verify(claims, { time = times[1], leeway = times[2] })))
    end
    fails("not valid yet", verify(claims, { time = 99 }))
    fails("not valid yet", verify(claims, { time = 89, leeway = 10 }))
    fails("has expired", verify(claims, { time = 200 }))
    fails("has expired", verify(claims, { time = 210, leeway = 10 }))
    fails("has expired", verify '{"exp":0}')
    fails("has expired", verify '{"exp":-1e300}')
    fails("not valid yet", verify '{"nbf":18446744073709551616}')
  end)

  it("name the issuer and the audience that are asked for", function()
    assert.is_table((verify '{"iss":"a"}'))
    assert.is_table((verify('{"iss":"a"}', { issuer = { "b", "a" } })))
    fails("another issuer", verify('{"iss":"a"}', { issuer = "A" }))
    fails("another issuer", verify('{"iss":"a\\u0000"}', { issuer = "a" }))
    fails("names no issuer", verify("{}", { issuer = "a" }))
    assert.is_table((verify('{"aud":"a"}', { audience = { "b", "a" } })))
    assert.is_table((verify('{"aud":["b","a"]}', { audience = "a" })))
    fails("another audience", verify('{"aud":"ab"}', { audience = "a" }))
    fails("another audience", verify('{"aud":[]}', { audience = "a" }))
    fails("names no audience", verify("{}", { audience = "a" }))
    fails("'audience' is needed", verify '{"aud":"a"}')
    fails("'audience' is needed", verify '{"aud":[]}')
  end)

  it("have their proper types, asked for or not", function()
    for _, name in ipairs { "exp", "nbf", "iat", "iss", "aud" } do
      local near_miss = (name == "iss" or name == "aud") and "1" or '"9999999999"'
      for _, value in ipairs { "null", "true", "{}", '["a",1]', near_miss } do
        fails(("the claim '%s' is not"):format(name), verify(('{"%s":%s}'):format(name, value)))
      end
      raises(("the claim '%s' is not"):format(name), jwt.sign, { [name] = true }, tokens.SECRET, { alg = "HS256" })
    end
  end)

  it("are not checked with options that could mean anything", function()
    for _, name in ipairs { "time", "leeway" } do
      for _, value in ipairs { 0 / 0, math.huge, -1, false, "soon" } do
        raises("field '" .. name, verify, "{}", { [name] = value })
      end
    end
    for _, name in ipairs { "issuer", "audience" } do
      for _, value in ipairs { {}, { a = true }, { 1 }, false, 1 } do
        raises("field '" .. name, verify, "{}", { [name] = value })
      end
    end
    raises("unknown option 'aud'", verify, "{}", { aud = "a" })
  end)
end)
