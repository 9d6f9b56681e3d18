local jose = require "support.jose"
local openssl = require "support.openssl"
local support = require "support"
local tokens = require "support.tokens"

local jws, base64url = openssl.jws, openssl.base64url
local SECRET, forge, fails, raises = tokens.SECRET, tokens.forge, support.fails, support.raises
local HS256 = { algorithms = { "HS256" } }

describe("openssl.jws", function()
  for name, case in pairs {
    ["7515, A.1"] = { "HS256", jose.rfc7515.a1 },
    ["7515, A.2"] = { "RS256", jose.rfc7515.a2, is_repeatable = true },
    ["7515, A.3"] = { "ES256", jose.rfc7515.a3 },
    ["7515, A.4"] = { "ES512", jose.rfc7515.a4 },
    ["7520, 4.1"] = { "RS256", jose.rfc7520["4.1"], is_repeatable = true },
    ["7520, 4.2"] = { "PS384", jose.rfc7520["4.2"] },
    ["7520, 4.3"] = { "ES512", jose.rfc7520["4.3"] },
    ["7520, 4.4"] = { "HS256", jose.rfc7520["4.4"], is_repeatable = true },
    ["8037, A.4"] = { "EdDSA", { key = jose.rfc8037.a1, token = jose.rfc8037.a4 }, is_repeatable = true },
  } do
    it("agrees with RFC " .. name .. ", and refuses any change to it", function()
      local alg, key, token = case[1], case[2].key, case[2].token
      local options, head, body, tail = { algorithms = { alg } }, tokens.parts(token)
      local payload, header = assert(jws.verify(token, key, options))
      assert.same({ body, alg }, { payload, header.alg })
      if case.is_repeatable then assert.equal(token, jws.sign(body, key, { alg = alg })) end
      for _, parts in ipairs {
        { head .. " ", body, tail },
        { head, support.tamper(body), tail },
        { head, body, support.tamper(tail) },
        { head, body, tail:sub(1, -2) },
        { head, body, "\0" .. tail },
        { head, body, ("\0"):rep(#tail) },
        { head, body, "" },
      } do
        local changed = base64url(parts[1]) .. "." .. base64url(parts[2]) .. "." .. base64url(parts[3])
        fails("the signature is wrong", jws.verify(changed, key, options))
      end
    end)
  end

  it("takes only the algorithms that are listed, and never none", function()
    fails("'none' is not allowed", jws.verify(jose.rfc7515.a5.token, SECRET, HS256))
    fails("'hs256' is not allowed", jws.verify(forge('{"alg":"hs256"}', "x"), SECRET, HS256))
    fails("'HS256' is not allowed", jws.verify(forge(nil, "x"), SECRET, { algorithms = { "HS384" } }))
    raises("invalid algorithm 'none'", jws.verify, "", SECRET, { algorithms = { "HS256", "none" } })
    raises("invalid algorithm 'none'", jws.sign, "", SECRET, { alg = "none" })
    raises("table expected", jws.verify, "", SECRET)
    raises("field 'algorithms': table expected", jws.verify, "", SECRET, {})
    raises("field 'alg': string expected", jws.sign, "", SECRET, {})
    for _, list in ipairs { {}, { HS256 = true }, { "HS256", other = "HS384" } } do
      raises("a list of one or more", jws.verify, "", SECRET, { algorithms = list })
    end
    raises("unknown option 'issuer'", jws.verify, "", SECRET, { algorithms = { "HS256" }, issuer = "a" })
    raises("unexpected argument", jws.verify, "", SECRET, HS256, { issuer = "a" })
  end)

  it("takes one spelling of a token", function()
    local token = forge(nil, "x")
    assert.equal("x", (jws.verify(token, SECRET, HS256)))
    -- The last character has two spare bits.
    local spare_bit = token:sub(1, -2) .. string.char(token:byte(-1) + 1)
    for _, respelt in ipairs { token .. "=", token .. "\n", " " .. token, token .. "\0", spare_bit } do
      fails("invalid base64url", jws.verify(respelt, SECRET, HS256))
    end
    for _, other in ipairs { "", "a.b", token .. ".", token .. "...." } do
      fails("three parts", jws.verify(other, SECRET, HS256))
    end
    fails("JWE", jws.verify(token .. "..", SECRET, HS256))
  end)

  it("refuses a header that it does not fully understand", function()
    for header, cause in pairs {
      ["{}"] = "'alg' is missing",
      ["[]"] = "not a JSON object",
      ['{"alg":["HS256"]}'] = "not a string",
      ['{"alg":"HS256"}x'] = "trailing characters",
      ['{"alg":"none","\\u0061lg":"HS256"}'] = "duplicate member 'alg'",
      ['{"alg":"HS256","kid":1}'] = "'kid' is not a string",
      ['{"alg":"HS256","x":"\255"}'] = "not UTF-8",
      ['{"alg":"HS256","crit":["x"],"x":1}'] = "extension that is not supported: 'x'",
      ['{"alg":"HS256","crit":["x"]}'] = "'crit' must list",
      ['{"alg":"HS256","crit":[]}'] = "'crit' must list",
      ['{"alg":"HS256","crit":null}'] = "'crit' must list",
      ['{"alg":"HS256","b64":false}'] = "unencoded payload",
      ['{"x":' .. ("["):rep(1000)] = "recursion limit",
      [(" "):rep(2 ^ 20 + 9)] = "too large",
    } do
      fails(cause, jws.verify(forge(header, "x"), SECRET, HS256))
    end
  end)

  it("signs any bytes under the header that is given", function()
    local header = { cty = "bytes", alg = "HS256" }
    local expected = forge('{"alg":"HS256","cty":"bytes"}', "\0\255")
    assert.equal(expected, jws.sign("\0\255", SECRET, { alg = "HS256", header = header }))
    assert.equal("", (jws.verify(jws.sign("", SECRET, { alg = "HS256" }), SECRET, HS256)))
    raises("differs from the option", jws.sign, "", SECRET, { alg = "HS384", header = header })
    raises("unencoded payload", jws.sign, "", SECRET, { alg = "HS256", header = { b64 = false, crit = { "b64" } } })
  end)
end)
