-- Signs and verifies JSON Web Tokens with the keys of a JWK set. It needs dkjson.
--
--   lua examples/jwt.lua generate                             a private set: one key for each algorithm
--   lua examples/jwt.lua publish SET_FILE                     its public half, for verifiers
--   lua examples/jwt.lua sign SET_FILE KID CLAIMS             a token; CLAIMS is JSON
--   lua examples/jwt.lua verify SET_FILE ISSUER AUDIENCE      the claims of the token on standard input
local json = require "dkjson"
local openssl = require "openssl"
local jwt, pkey = openssl.jwt, openssl.pkey

local ALGORITHMS = { "RS256", "PS256", "ES256", "EdDSA" }
local command, set = arg[1], arg[2] and assert(io.open(arg[2], "rb")):read "*a"

---@type fun(key: openssl.evp_pkey, alg: string?, kid: string?, use: string?): table
local function labelled(key, alg, kid, use)
  local jwk = json.decode(assert(key:export "jwk"))
  jwk.alg, jwk.kid, jwk.use = alg, kid, use
  return jwk
end

if command == "sign" and #arg == 4 then
  local claims, token, reason = assert(json.decode(arg[4], 1, jwt.null)), nil, nil
  claims.exp = claims.exp or os.time() + 600
  for _, alg in ipairs(ALGORITHMS) do -- the first that the key is for
    token, reason = jwt.sign(claims, set, { alg = alg, header = { kid = arg[3] } })
    if token then break end
  end
  print((assert(token, reason)))
elseif command == "verify" and #arg == 4 then
  local token = io.read "*l" or ""
  local options = { algorithms = ALGORITHMS, issuer = arg[3], audience = arg[4], leeway = 60 }
  assert(assert(jwt.verify(token, set, options)).exp, "the token has no expiry time")
  print((openssl.base64url(token:match "%.(.*)%.", false)))
elseif command == "generate" and #arg == 1 then
  local keys = { pkey.new "rsa", pkey.new "rsa", pkey.new("ec", "P-256"), (pkey.new "ed25519") }
  for index, alg in ipairs(ALGORITHMS) do keys[index] = labelled(keys[index], alg, alg:lower(), "sig") end
  print(json.encode { keys = keys })
elseif command == "publish" and #arg == 2 then
  local keys = json.decode(set).keys
  for index, jwk in ipairs(keys) do
    keys[index] = labelled(assert(pkey.read(jwk)):get_public(), jwk.alg, jwk.kid, jwk.use)
  end
  print(json.encode { keys = keys })
else
  error("usage: jwt.lua generate | publish SET_FILE | sign SET_FILE KID CLAIMS | verify SET_FILE ISSUER AUDIENCE", 0)
end
