local keys = require "support.keys"
local pkey = require("support.openssl").pkey
local raises = require("support").raises

describe("what a key cannot honour is refused:", function()
  local key, hash = keys.rsa, ("h"):rep(32)

  it("a padding or a context in the place of an SM2 identity", function()
    local signature, edwards = key:sign "m", pkey.new "ed25519"
    raises("only SM2 keys", key.sign, key, "m", "sha256", "pss")
    raises("only SM2 keys", key.verify, key, "m", signature, "sha256", { padding = "pss" })
    raises("only SM2 keys", edwards.verify, edwards, "m", edwards:sign "m", nil, "context")
    assert.is_true(key:verify("m", signature, "sha256", "1234567812345678"))
  end)

  it("a padding or a digest after the last argument", function()
    local rsa, context = key:parse().rsa, key:ctx()
    local sealed, wrapped, iv = key:seal "m"
    raises("unexpected argument", key.encrypt, key, "m", "oaep", nil, "sha256")
    raises("unexpected argument", key.decrypt, key, wrapped, "oaep", nil, "sha256")
    raises("unexpected argument", key.seal, key, "m", "aes-128-cbc", "oaep")
    raises("unexpected argument", pkey.seal_init, key, "aes-128-cbc", "oaep")
    raises("unexpected argument", key.open, key, sealed, wrapped, iv, "aes-128-cbc", "oaep")
    raises("unexpected argument", rsa.encrypt, rsa, "m", "oaep", false, "sha256")
    raises("unexpected argument", rsa.decrypt, rsa, wrapped, "oaep", true, "sha256")
    raises("unexpected argument", rsa.sign, rsa, hash, "sha256", "pss")
    raises("unexpected argument", rsa.verify, rsa, hash, rsa:sign(hash), "sha256", "pss")
    raises("set options with ctrl", context.sign_init, context, { padding = "pss" })
  end)

  it("a key's numbers under another algorithm's names, for which it would make a new key", function()
    local ec, dsa = keys.ec:parse().ec:parse(), keys.dsa:parse().dsa:parse()
    raises("field 'priv_key'", pkey.new, { alg = "ec", curve_name = ec.curve_name, priv_key = ec.priv_key })
    raises("field 'x'", pkey.new, { alg = "dsa", p = dsa.p, q = dsa.q, g = dsa.g, x = dsa.priv_key })
  end)
end)
