local jose = require "support.jose"
local json = require "dkjson"
local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local pkey, base64url = openssl.pkey, openssl.base64url

local function command(...)
  local words = { shell.interpreter, "examples/jwt.lua" }
  for _, word in ipairs { ... } do
    words[#words + 1] = shell.quote(word)
  end
  return table.concat(words, " ")
end

local function claims(changes)
  local all = { iss = "joe", aud = "shop", sub = "42", exp = os.time() + 600 }
  for name, value in pairs(changes or {}) do
    all[name] = value or nil
  end
  return json.encode(all)
end

local function signing_input(header, payload) return base64url(json.encode(header)) .. "." .. base64url(payload) end

local function set_of(jwk) return shell.file(json.encode { keys = { jwk } }) end

describe("examples/jwt.lua", function()
  local private, public

  setup(function()
    private = shell.file((shell.run(command "generate")))
    public = shell.file((shell.run(command("publish", private))))
  end)

  local function key_of(kid) return assert(pkey.read(shell.read(private), { kid = kid })) end

  local function accepts(token)
    assert.equal("42", json.decode((shell.run(command("verify", public, "joe", "shop"), token))).sub)
  end

  local function refuses(cause, token, set)
    local ok, output, errors = shell.try(command("verify", set or public, "joe", "shop"), token)
    assert.same({ false, "" }, { ok, output })
    support.contains(errors, cause)
  end

  local function signed(header, payload, key, options)
    local input = signing_input(header, payload)
    return input .. "." .. base64url(assert(key:sign(input, options)))
  end

  local function to_der(signature)
    local halves = { support.hex(signature:sub(1, 32)), support.hex(signature:sub(33)) }
    local recipe = ("asn1=SEQUENCE:s\n[s]\nr=INTEGER:0x%s\ns=INTEGER:0x%s\n"):format(halves[1], halves[2])
    local path = shell.file()
    shell.openssl("asn1parse -genconf %s -out %s", shell.file(recipe), path)()
    return shell.read(path)
  end

  for alg, options in pairs {
    RS256 = "-digest sha256",
    PS256 = "-digest sha256 -pkeyopt rsa_padding_mode:pss -pkeyopt rsa_pss_saltlen:32",
    ES256 = "-digest sha256",
    EdDSA = "",
  } do
    it("signs with " .. alg .. " as the openssl command expects, and verifies only that token", function()
      local token = shell.run(command("sign", private, alg:lower(), claims { exp = false }))
      local head, body, tail = token:match "^(.-)%.(.-)%.(.-)\n"
      assert.equal(alg, json.decode(base64url(head, false)).alg)
      local signature = base64url(tail, false)
      shell.openssl(
        "pkeyutl -verify -rawin -inkey %s -in %s -sigfile %s " .. options,
        keys.file(key_of(alg:lower())),
        shell.file(head .. "." .. body),
        shell.file(alg == "ES256" and to_der(signature) or signature)
      )()
      accepts(token)
      refuses("the signature is wrong", head .. "." .. base64url(claims { sub = "43" }) .. "." .. tail)
      refuses("the signature is wrong", head .. "." .. body .. "." .. base64url(support.tamper(signature)))
      refuses("the signature is wrong", head .. "." .. body .. ".")
    end)
  end

  it("publishes nothing private", function()
    local set = json.decode(shell.read(public))
    assert.equal(4, #set.keys)
    for _, jwk in ipairs(set.keys) do
      assert.is_false(pkey.read(jwk):is_private())
    end
  end)

  it("gets past the signatures of RFC 7515, to find the tokens expired", function()
    for _, example in ipairs { jose.rfc7515.a2, jose.rfc7515.a3 } do
      refuses("has expired", example.token, set_of(json.decode(example.key)))
    end
  end)

  it("lets the key decide the algorithm", function()
    local rsa = key_of "rs256"
    refuses("'none' is not allowed", jose.rfc7515.a5.token, set_of(json.decode(jose.rfc7515.a2.key)))
    refuses("only for 'RS256'", signed({ alg = "PS256", kid = "rs256" }, claims(), rsa, { padding = "pss" }))
    local input = signing_input({ alg = "HS256", kid = "rs256" }, claims())
    local mac = openssl.hmac.hmac("sha256", input, rsa:get_public():export "pem", true)
    refuses("'HS256' is not allowed", input .. "." .. base64url(mac))
  end)

  it("uses only fit keys of the set", function()
    local own = json.decode(keys.rsa:get_public():export "jwk")
    refuses("the signature is wrong", signed({ alg = "RS256", kid = "rs256", jwk = own }, claims(), keys.rsa))
    local token = signed({ alg = "RS256" }, claims(), keys.rsa)
    refuses("the header has no kid", token, shell.file(json.encode { keys = { own, own } }))
    refuses("no JWK has the kid", signed({ alg = "RS256", kid = "other" }, claims(), keys.rsa))
    refuses("too short", token, set_of(json.decode(keys.other_rsa:export "jwk")))
    own.alg = "ES256"
    refuses("only for 'ES256'", token, set_of(own))
    own.key_ops = { "encrypt" }
    refuses("may not verify", token, set_of(own))
    own.use = "enc"
    refuses("not for signatures", token, set_of(own))
  end)

  it("checks the form and the claims", function()
    local header, key = { alg = "EdDSA", kid = "eddsa" }, key_of "eddsa"
    accepts(signed(header, claims { aud = { "bank", "shop" }, nbf = os.time() }, key))
    for cause, changes in pairs {
      ["no expiry time"] = { exp = false },
      ["has expired"] = { exp = os.time() - 3600 },
      ["not valid yet"] = { nbf = os.time() + 3600 },
      ["another issuer"] = { iss = "eve" },
      ["another audience"] = { aud = { "bank" } },
    } do
      refuses(cause, signed(header, claims(changes), key))
    end
    refuses("payload is not a JSON object", signed(header, claims() .. "x", key))
    refuses("needs an extension", signed({ alg = "EdDSA", kid = "eddsa", crit = { "exp" }, exp = 1 }, claims(), key))
    refuses("header is not a JSON object", "W10.e30.AA")
    refuses("not a signed token", "a.b")
  end)
end)
