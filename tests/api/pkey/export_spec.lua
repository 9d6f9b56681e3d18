local keys = require "support.keys"
local shell = require "support.shell"
local support = require "support"

local function label(pem) return pem:match "^%-%-%-%-%-BEGIN (.-)%-" end

describe("key:export", function()
  for _, name in ipairs { "rsa", "dsa", "ec" } do
    it("writes " .. name .. " as the openssl command does", function()
      local key, public = keys[name], keys[name]:get_public()
      local function convert(options) return shell.openssl(options)(key:export()) end
      assert.equal(convert "pkcs8 -topk8 -nocrypt", key:export "pem")
      assert.equal(convert "pkey -traditional", key:export("pem", true))
      assert.equal(convert "pkey -traditional -outform der", key:export "der")
      assert.equal(key:export "der", key:export("der", true))
      assert.equal(convert "pkey -pubout -outform der", public:export "der")
      assert.equal(convert(name == "rsa" and "rsa -RSAPublicKey_out" or "pkey -pubout"), public:export("pem", true))
    end)
  end

  for _, name in ipairs { "rsa", "dsa", "dh", "ec" } do
    it("encrypts " .. name .. " in every form", function()
      for _, format in ipairs { "pem", "der" } do
        for _, raw in ipairs { false, true } do
          local encrypted = keys[name]:export(format, raw, "open sesame")
          local decrypted = shell.openssl("pkey -inform %s -passin 'pass:open sesame'", format)(encrypted)
          assert.equal(keys[name]:export(), decrypted)
          assert.is_false((shell.try("openssl pkey -passin pass:wrong -inform " .. format, encrypted)))
        end
      end
    end)
  end

  it("takes the manual's form", function()
    local key = keys.rsa
    assert.equal("PRIVATE KEY", label(key:export(false)))
    assert.equal("PUBLIC KEY", label(key:export(true)))
    assert.equal("RSA PUBLIC KEY", label(key:export(true, true)))
    assert.equal("RSA PRIVATE KEY", label(key:export(nil, true, true)))
    assert.equal("ENCRYPTED PRIVATE KEY", label(key:export(false, false, true, "secret")))
    support.contains(key:export(false, true, true, "secret"), "DEK-Info: AES-128-CBC,")
    assert.equal(key:export "der", key:export(false, false, false))
    assert.equal(key:export(true), key:export(true, false, true, "secret"))
  end)

  it("never drops or cuts a passphrase", function()
    local key = keys.ec
    assert.equal(key:export(), shell.openssl "pkey -passin pass:"(key:export("pem", false, "")))
    support.raises("empty passphrase", key.export, key, "pem", true, "")
    support.raises("longer than 1024 bytes", key.export, key, "pem", false, ("x"):rep(1025))
    support.raises("boolean expected", key.export, key, nil, false, "secret")
    support.raises("boolean expected", key.export, key, "pem", "secret")
    support.raises("boolean expected", key.export, key, false, "secret")
    support.raises("boolean expected", key.export, key, "pem", 1234)
    support.raises("boolean expected", key.export, key, "pem", function() return "secret" end)
    support.raises("to choose a cipher", key.export, key, "pem", false, "aes-256-cbc", "secret")
    support.raises("to choose a cipher", key.export, key, "pem", false, nil, "secret")
    support.raises("to choose a cipher", key.export, key, false, false, true, nil, "secret")
    support.raises("no passphrase", key.export, key, "jwk", nil, nil, "secret")
  end)

  it("of a low-level object refuses PEM and a passphrase, since it writes plain DER", function()
    for _, name in ipairs { "rsa", "ec" } do
      local object = keys[name]:parse()[name]
      assert.equal(keys[name]:export "der", object:export "der")
      support.raises("plain DER", object.export, object, "pem")
      support.raises("plain DER", object.export, object, true, "secret")
      support.raises("plain DER", object.export, object, "der", false, "secret")
    end
  end)

  it("raises on an unknown format", function()
    support.raises("invalid option 'xml'", keys.ec.export, keys.ec, "xml")
    support.raises("string or boolean expected", keys.ec.export, keys.ec, 1)
  end)
end)
