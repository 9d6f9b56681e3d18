local jose = require "support.jose"
local json = require "dkjson"
local openssl = require "support.openssl"
local shell = require "support.shell"
local tokens = require "support.tokens"

local jwt, pkey = openssl.jwt, openssl.pkey

-- Checks each of our tokens, and answers with one of its own.
local PEER = [[
import json, sys, jwt
from cryptography.hazmat.primitives.serialization import load_pem_private_key
claims = {"iss": "a", "aud": ["b"], "exp": 4102444800, "id": 2**64 + 1, "ratio": 0.1,
          "none": None, "list": [], "map": {}, "text": "\u00e9\U0001f600\n"}
keys = {}
for alg, text, token in json.load(sys.stdin):
    if text not in keys:
        keys[text] = text if alg[0] == "H" else load_pem_private_key(text.encode(), None)
    key = keys[text]
    public = key if alg[0] == "H" else key.public_key()
    ours = jwt.decode(token, public, algorithms=[alg], issuer="a", audience="b")
    assert json.dumps(ours, sort_keys=True) == json.dumps(claims, sort_keys=True), ours
    print(jwt.encode(claims, key, algorithm=alg, headers={"kid": "k"}))
]]

describe("PyJWT #slow", function()
  it("takes our tokens and we take its, with each algorithm", function()
    if not shell.try "/usr/bin/python3 -c 'import jwt, cryptography'" then
      return pending "needs python3-jwt and python3-cryptography"
    end
    local claims = {
      iss = "a", aud = { "b" }, exp = 4102444800, id = openssl.bn.number "18446744073709551617", ratio = 0.1,
      none = jwt.null, list = jwt.array(), map = {}, text = "é😀\n",
    }
    local cases, rsa = {}, pkey.read(jose.rfc7515.a2.key):export "pem"
    local function add(alg, key) cases[#cases + 1] = { alg, key, assert(jwt.sign(claims, key, { alg = alg })) } end
    for bits, curve in pairs { ["256"] = "P-256", ["384"] = "P-384", ["512"] = "P-521" } do
      add("HS" .. bits, tokens.SECRET)
      add("RS" .. bits, rsa)
      add("PS" .. bits, rsa)
      add("ES" .. bits, pkey.new("ec", curve):export "pem")
    end
    add("ES256K", pkey.new("ec", "secp256k1"):export "pem")
    add("EdDSA", pkey.new("ed25519"):export "pem")
    add("EdDSA", pkey.new("ed448"):export "pem")

    local answers = shell.run("/usr/bin/python3 " .. shell.file(PEER), json.encode(cases)):gmatch "%S+"
    for _, case in ipairs(cases) do
      local alg, key = case[1], case[2]
      local public = key == tokens.SECRET and key or pkey.read(key):get_public():export "pem"
      local options = { algorithms = { alg }, issuer = "a", audience = "b" }
      local theirs, header = assert(jwt.verify(answers(), public, options))
      assert.same(claims, theirs)
      assert.same({ alg = alg, kid = "k", typ = "JWT" }, header)
    end
  end)
end)
