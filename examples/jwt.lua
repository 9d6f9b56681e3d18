-- Signs and verifies JSON Web Tokens with the keys of a JWK set. It needs dkjson.
--
--   lua examples/jwt.lua generate                             a private set: one key for each algorithm
--   lua examples/jwt.lua publish SET_FILE                     its public half, for verifiers
--   lua examples/jwt.lua sign SET_FILE KID CLAIMS             a token; CLAIMS is JSON
--   lua examples/jwt.lua verify SET_FILE ISSUER AUDIENCE      the claims of the token on standard input
--
-- A token's header only names a key of the set. That key decides the algorithm, so "none", HS256
-- under a public key, and a key that the token brings along all get nowhere.
local json = require "dkjson"
local openssl = require "openssl"

local pkey, base64url = openssl.pkey, openssl.base64url

local LIFETIME, CLOCK_SKEW = 600, 60 -- seconds
local LONGEST_TOKEN = 16384

-- A key without an `alg` gets the first that fits it.
local ALGORITHMS = {
  { name = "RS256", kty = "RSA", options = { digest = "sha256", padding = "pkcs1" } },
  { name = "PS256", kty = "RSA", options = { digest = "sha256", padding = "pss", salt_length = "digest" } },
  { name = "ES256", kty = "EC", crv = "P-256", options = { digest = "sha256", format = "raw" } },
  { name = "EdDSA", kty = "OKP", crv = "Ed25519", options = {} },
}

---@param text string?
---@param what string
---@return table
local function object(text, what)
  local ok, value, rest = pcall(json.decode, text, 1, json.null)
  assert(text and ok and value and text:find "^%s*{" and text:find("^%s*$", rest), what .. " is not a JSON object")
  return value
end

---@param list any
---@param wanted string
---@return boolean
local function includes(list, wanted)
  for _, item in ipairs(type(list) == "table" and list or {}) do
    if item == wanted then
      return true
    end
  end
  return false
end

---@param jwk table
---@return { name: string, options: table }
local function algorithm_of(jwk)
  for _, algorithm in ipairs(ALGORITHMS) do
    if jwk.kty == algorithm.kty and jwk.crv == algorithm.crv and (jwk.alg == nil or jwk.alg == algorithm.name) then
      return algorithm
    end
  end
  error("the key is not for RS256, PS256, ES256 or EdDSA", 0)
end

---@param set table
---@param kid any nil will do for a set of one key
---@param operation "sign"|"verify"
---@return openssl.evp_pkey key
---@return { name: string, options: table } algorithm
local function pick(set, kid, operation)
  local matches = {}
  for _, jwk in ipairs(set.keys) do
    matches[#matches + 1] = (kid == nil or jwk.kid == kid) and jwk or nil
  end
  assert(#matches == 1, "the kid does not name one key of the set")
  local jwk = matches[1]
  assert(jwk.use == nil or jwk.use == "sig", "the key is not for signatures")
  assert(jwk.key_ops == nil or includes(jwk.key_ops, operation), "the key may not " .. operation)
  local algorithm, key = algorithm_of(jwk), assert(pkey.read(jwk))
  assert(jwk.kty ~= "RSA" or key:bits() >= 2048, "the RSA key is too short")
  return key, algorithm
end

---@param set table
---@param kid string
---@param claims table
---@return string token
local function sign(set, kid, claims)
  local key, algorithm = pick(set, kid, "sign")
  claims.exp = claims.exp or os.time() + LIFETIME
  local header = { typ = "JWT", alg = algorithm.name, kid = kid }
  local input = base64url(json.encode(header)) .. "." .. base64url(json.encode(claims))
  return input .. "." .. base64url(assert(key:sign(input, algorithm.options)))
end

---@param set table
---@param token string
---@param issuer string
---@param audience string
---@return table claims
local function verify(set, token, issuer, audience)
  assert(#token <= LONGEST_TOKEN, "the token is too long")
  local head, body, tail = token:match "^([%w_-]+)%.([%w_-]+)%.([%w_-]*)$"
  assert(head, "this is not a signed token")
  local header = object(base64url(head, false), "the header")
  assert(header.crit == nil, "the token needs an extension")

  local key, algorithm = pick(set, header.kid, "verify")
  assert(header.alg == algorithm.name, "the key is only for " .. algorithm.name)
  local signature = base64url(tail, false)
  assert(signature and key:verify(head .. "." .. body, signature, algorithm.options), "the signature is wrong")

  local claims, now = object(base64url(body, false), "the payload"), os.time()
  assert(type(claims.exp) == "number", "the token has no expiry time")
  assert(now < claims.exp + CLOCK_SKEW, "the token has expired")
  local start = claims.nbf == nil and now or claims.nbf
  assert(type(start) == "number" and start <= now + CLOCK_SKEW, "the token is not valid yet")
  assert(claims.iss == issuer, "the token is from another issuer")
  assert(claims.aud == audience or includes(claims.aud, audience), "the token is for another audience")
  return claims
end

---@param key openssl.evp_pkey
---@param alg string?
---@param kid string?
---@return table jwk
local function labelled(key, alg, kid)
  local jwk = object(assert(key:export "jwk"), "the key")
  jwk.alg, jwk.kid, jwk.use = alg, kid, "sig"
  return jwk
end

---@param path string
---@return table set
local function load_set(path)
  local file = assert(io.open(path, "rb"))
  local set = object(file:read "*a", path)
  file:close()
  assert(type(set.keys) == "table", path .. " is not a JWK set")
  return set
end

---@return table set
local function generate()
  local keys = {}
  for index, algorithm in ipairs(ALGORITHMS) do
    local key = algorithm.kty == "EC" and pkey.new("ec", algorithm.crv)
      or pkey.new((algorithm.crv or algorithm.kty):lower())
    keys[index] = labelled(assert(key), algorithm.name, algorithm.name:lower())
  end
  return { keys = keys }
end

---@param set table
---@return table public
local function publish(set)
  local keys = {}
  for index, jwk in ipairs(set.keys) do
    keys[index] = labelled(assert(pkey.read(jwk)):get_public(), jwk.alg, jwk.kid)
    keys[index].use = jwk.use
  end
  return { keys = keys }
end

local command = arg[1]
if command == "generate" and #arg == 1 then
  print(json.encode(generate()))
elseif command == "publish" and #arg == 2 then
  print(json.encode(publish(load_set(arg[2]))))
elseif command == "sign" and #arg == 4 then
  print(sign(load_set(arg[2]), arg[3], object(arg[4], "CLAIMS")))
elseif command == "verify" and #arg == 4 then
  print(json.encode(verify(load_set(arg[2]), io.read "*l" or "", arg[3], arg[4])))
else
  error("usage: jwt.lua generate | publish SET_FILE | sign SET_FILE KID CLAIMS | verify SET_FILE ISSUER AUDIENCE", 0)
end
