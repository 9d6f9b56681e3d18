local keys = require "support.keys"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"
local pkey = require("support.openssl").pkey

local key = keys.ec
local pem, public_pem = key:export(), key:get_public():export()

describe("export with options", function()
  it("writes encrypted PKCS#8 that the openssl command opens", function()
    for _, format in ipairs { "pem", "der" } do
      for _, cipher in ipairs { "aes-128-cbc", "aes-256-cbc", "des-ede3-cbc", "aes-192-cbc" } do
        local saved = assert(key:export(format, { passphrase = "secret", cipher = cipher, iterations = 1000 }))
        local layout = shell.openssl("asn1parse -inform %s", format)(saved)
        support.contains(layout, ":" .. cipher)
        support.contains(layout, ":03E8")
        assert.equal(pem, shell.openssl("pkcs8 -inform %s -passin pass:secret", format)(saved))
        assert.equal(pem, pkey.read(saved, true, format, "secret"):export())
        support.fails("wrong passphrase", pkey.read(saved, true, format, "Secret"))
      end
    end
  end)

  it("has strong defaults #slow", function()
    local layout = shell.openssl "asn1parse"(key:export(nil, { passphrase = "secret" }))
    assert.matches("PBKDF2.*l=  16 prim: OCTET STRING.*:0927C0.*hmacWithSHA256.*aes%-256%-cbc", layout)
  end)

  it("writes plain PKCS#8 without a passphrase, in DER too", function()
    assert.equal(shell.openssl "pkcs8 -topk8 -nocrypt -outform der"(pem), key:export("der", {}))
    assert.equal(public_pem, key:get_public():export("pem", {}))
  end)

  it("refuses what would not protect the key as asked", function()
    for cause, options in pairs {
      ["unknown option 'password'"] = { password = "x" },
      ["applies only to an export with a passphrase"] = { cipher = "aes-256-cbc" },
      ["got aes-256-gcm"] = { passphrase = "x", cipher = "aes-256-gcm" },
      ["got aes-256-ecb"] = { passphrase = "x", cipher = "aes-256-ecb" },
      ["must be from 1 to 10000000"] = { passphrase = "x", iterations = 0 },
      ["longer than 1024"] = { passphrase = ("x"):rep(1025) },
    } do
      support.raises(cause, key.export, key, "pem", options)
    end
    support.raises("belongs in the table", key.export, key, "pem", {}, "secret")
    support.raises("only to private keys", key.export, key:get_public(), "pem", { passphrase = "x" })
  end)
end)

describe("pkey.load", function()
  local locked = shell.openssl "pkcs8 -topk8 -passout pass:secret"(pem)

  it("takes a file URI or a path, and prefers a private key", function()
    local path = shell.file(public_pem .. pem)
    for _, uri in ipairs { path, "file:" .. path, "file://" .. path, shell.file(key:export "der") } do
      local loaded = assert(pkey.load(uri, error))
      assert.is_true(key:verify("message", loaded:sign "message"))
    end
    local public = assert(pkey.load(shell.file(public_pem)))
    assert.same({ false, public_pem }, { public:is_private(), public:export() })
  end)

  it("unlocks PKCS#8, traditional PEM and PKCS#12", function()
    local identity = pki.issue("holder", pki.CA)
    local export = "pkcs12 -export -in %s -inkey %s -passout pass:secret"
    local bundle = shell.openssl(export, identity.path, identity.key_path)
    for content, expected in pairs {
      [locked] = pem,
      [public_pem .. locked] = pem,
      [locked .. public_pem] = pem,
      [key:export("der", { passphrase = "secret", iterations = 1 })] = pem,
      [key:export("pem", true, "secret")] = pem,
      [bundle()] = identity.key:export(),
    } do
      local uri = "file:" .. shell.file(content)
      assert.equal(expected, assert(pkey.load(uri, "secret")):export())
      assert.equal(expected, assert(pkey.load(uri, function() return "secret" end)):export())
      support.fails("needs a passphrase", pkey.load(uri))
      support.fails("wrong passphrase", pkey.load(uri, "Secret"))
      support.fails("cannot load the key", pkey.load(uri, ("x"):rep(5000)))
    end
    support.raises("no PIN", pkey.load, shell.file(locked), function() error "no PIN" end)
  end)

  it("never prompts", function()
    local source = ("print(select(2, require('openssl').pkey.load(%q)), io.read())"):format(shell.file(locked))
    local output, errors = shell.run(shell.interpreter .. " " .. shell.file(source), "secret\n")
    assert.equal("cannot load the key: the key is encrypted, and needs a passphrase\tsecret\n", output)
    assert.equal("", errors)
  end)

  it("loads a legacy cipher for a file that needs one", function()
    local command = "openssl pkcs8 -topk8 -v2 des-cbc -provider legacy -provider default -passout pass:secret"
    local made, old = shell.try(command, pem)
    if not made then return pending "this OpenSSL has no legacy provider" end
    local source = "io.write(assert(require('openssl').pkey.load(%q, 'secret')):export())"
    assert.equal(pem, (shell.lua(source:format(shell.file(old)))))
  end)

  it("says why there is no key", function()
    support.fails("No such file", pkey.load("file:" .. shell.file()))
    support.fails("no key at this URI", pkey.load(pki.issue("holder", pki.CA).path))
    support.fails("no key at this URI", pkey.load(shell.folder()))
    support.fails("cannot load the key", pkey.load(shell.file "not a key"))
    for _, uri in ipairs { "nonesuch:object=key?pin-value=1234", "nonesuch://key?pin-value=1234" } do
      local _, message = pkey.load(uri)
      assert.equal("cannot load the key: no loader for the scheme 'nonesuch'; activate its provider", message)
    end
    support.raises("NUL", pkey.load, "file:a\0b")
  end)
end)
