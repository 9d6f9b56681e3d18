-- `sign`, `verify`, `encrypt` and `decrypt` with one table, against the `openssl` command.
local crl = require "support.crl"
local fixture = require "support.cms"
local openssl = require "openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"

local cms = openssl.cms
local command, der, replace, with = fixture.command, fixture.der, fixture.replace, fixture.with
local fails, raises = support.fails, support.raises
local alice, bytes, root, rsa, store = fixture.alice, fixture.bytes, fixture.root, fixture.rsa, fixture.store

local function sign(options) return cms.sign(with({ content = bytes, cert = rsa.cert, key = rsa.key }, options)) end
local function verify(message, options) return cms.verify(with({ message = message, trust = store }, options)) end
local function structure(message) return command "-cmsout -print -inform der" (der(message)) end
local their_verify = command("-verify -binary -inform der -CAfile %s", root.path)

describe("cms.sign with a table", function()
  it("keeps the bytes, and takes the certificate and the key as text", function()
    local message = assert(sign { cert = alice.pem, key = shell.read(alice.key_path) })
    assert.equal(bytes, their_verify(der(message)))
    assert.equal(bytes, command("-verify -binary -CAfile %s", root.path)(message:export "smime"))
  end)

  it("writes PSS with the digest that is asked for", function()
    local message = assert(sign { padding = "pss", digest = "sha384" })
    assert.equal(bytes, their_verify(der(message)))
    assert.matches("rsassaPss.*sha384.*mgf1.*sha384.*INTEGER +:30", structure(message))
    assert.equal(bytes, (verify(message)))
    assert.is_nil(structure(sign()):find "rsassaPss")
    fails("cannot sign with that padding", sign { cert = alice.cert, key = alice.key, padding = "pss" })
  end)

  it("refuses options that it would not honour", function()
    raises("unknown option 'detatched'", sign, { detatched = true })
    raises("boolean expected", sign, { detached = "no" })
    raises("not both", sign, { input = openssl.bio.mem "x" })
    raises("needs an output", sign, { format = "pem" })
    raises("'detached' is not an option", sign, { chain = { root.cert, detached = true } })
    raises("file or openssl.bio expected", sign, { output = "signed.p7m" })
    raises("give content or input", cms.sign, { cert = rsa.cert, key = rsa.key })
  end)
end)

describe("cms.verify with a table", function()
  local function their_sign(options)
    return command("-sign -binary -signer %s -inkey %s " .. options, rsa.path, rsa.key_path)(bytes)
  end

  it("gives the content and the signers, from any form", function()
    for _, form in ipairs { "-nodetach -outform der -noattr", "-nodetach -outform pem -stream", "-nodetach", "" } do
      local content, signers = verify(their_sign(form), { trust = root.pem })
      assert.equal(bytes, content)
      assert.same({ rsa.cert:export() }, { signers[1]:export(), signers[2] })
    end
  end)

  it("compares the content that is given", function()
    for _, form in ipairs { "-outform der", "-outform der -noattr", "-nodetach -outform der", "" } do
      local message = their_sign(form)
      assert.equal(bytes, (verify(message, { content = bytes })))
      assert.is_true((verify(message, { input = openssl.bio.mem(bytes) })))
      for _, other in ipairs { "", bytes .. "x", bytes:sub(1, -2), (bytes:gsub("\r", "")) } do
        fails("the content", verify(message, { content = other }))
      end
    end
    fails("was not given", verify(der(sign { detached = true })))
  end)

  it("wants a signer", function()
    local bundle = shell.openssl("crl2pkcs7 -nocrl -certfile %s", root.path)()
    fails("no signers", verify(bundle, { content = "" }))
    fails("is not signed", verify(cms.data "x"))
  end)

  it("takes a SET that is too long to look into for signed attributes", function()
    local bare = command("-sign -binary -noattr -outform der -signer %s -inkey %s", alice.path, alice.key_path)
    local set = "\49\131\17\0\0" .. ("x"):rep(17 * 65536)
    fails("signed attributes of another message", verify(bare(set), { content = set }))
    assert.is_true((verify(bare(set .. "x"), { input = openssl.bio.mem(set .. "x") })))
  end)

  it("writes nothing for a bad message that is in memory", function()
    local output, signed = openssl.bio.mem(), der(sign { content = ("x"):rep(200000) })
    fails("does not match", verify(support.tamper(signed, 1000), { output = output }))
    assert.equal("", output:get_mem())
  end)

  it("holds each chain to the options", function()
    local top = pki.issue("top", pki.CA)
    local middle = pki.issue("middle", pki.CA, top)
    local leaf = pki.issue("leaf", "extendedKeyUsage = codeSigning", middle)
    local message = sign { cert = leaf.cert, key = leaf.key }
    local function check(options)
      return verify(message, with({ trust = top.cert, intermediates = middle.cert, purpose = "any" }, options))
    end
    assert.equal(bytes, (check()))
    assert.equal(1, #message:get_signers())
    fails("local issuer", check { trust = store })
    assert.is_nil(message:get_signers())
    fails("local issuer", check { intermediates = {} })
    fails("purpose at depth 0", verify(message, { trust = top.cert, intermediates = middle.cert }))
    local lenient = openssl.x509.store.new { top.cert }
    assert(lenient:purpose "any")
    assert.equal(bytes, (verify(message, { trust = lenient, intermediates = middle.cert })))
    fails("expired", check { time = os.time() + 60 * 86400 })
    assert.equal(bytes, (check { crls = crl.new(middle) }))
    fails("revoked at depth 0", check { crls = crl.new(middle, { leaf }) })
    fails("CRL", check { crls = {} })
    message = sign { cert = leaf.cert, key = leaf.key, chain = { middle.cert } }
    assert.equal(bytes, (check { intermediates = {} }))
    raises("'trust'", cms.verify, { message = message })
    raises("'crls' is not an option", check, { trust = { top.cert, crls = crl.new(middle, { leaf }) } })
  end)

  it("refuses the weak chains that x509.verify refuses", function()
    local path = shell.file()
    local request = "req -x509 -md5 -key %s -subj /CN=weak -CA %s -CAkey %s -out %s"
    shell.openssl(request, alice.key_path, rsa.path, rsa.key_path, path)()
    local message = assert(sign { cert = shell.read(path), key = alice.key, chain = rsa.cert })
    fails("too weak at depth 0", verify(message))
    assert.equal(bytes, (cms.verify(message, { store = store, flags = "binary" })))
  end)

  it("takes CRLs in the message as the call with flags does", function()
    local top = pki.issue("top", pki.CA)
    local leaf = pki.issue("leaf", "extendedKeyUsage = emailProtection", top)
    local output = openssl.bio.mem()
    assert(cms.sign { input = openssl.bio.mem(bytes), cert = leaf.cert, key = leaf.key, output = output })
    local signed, certificate = output:get_mem(), leaf.cert:export "der"
    local function enclosing(options)
      local list = shell.openssl "crl -outform der"(crl.new(top, options))
      return replace(signed, certificate, certificate .. "\161\128" .. list .. "\0\0")
    end
    local clean, revoking = enclosing {}, enclosing { leaf }
    local function strict()
      local trust = openssl.x509.store.new { top.cert }
      assert(trust:flags(4)) -- X509_V_FLAG_CRL_CHECK
      return trust
    end
    local knowing = strict()
    assert(knowing:add(openssl.x509.crl.read(crl.new(top, { leaf, number = 2, from = -1 }))))

    for _, check in ipairs {
      function(message, trust) return verify(message, { trust = trust }) end,
      function(message, trust) return cms.verify(fixture.read(message), { store = trust, flags = "binary" }) end,
    } do
      assert.equal(bytes, (check(revoking, top.cert)))
      assert.equal(bytes, (check(clean, strict())))
      fails("revoked", check(revoking, strict()))
      fails("CRL signature", check(enclosing { forged = true }, strict()))
      fails("revoked", check(clean, knowing))
    end
    fails("CRL", verify(clean, { trust = top.cert, crls = {} }))
  end)

  it("takes long base64 without its padding from a stream, as from a string", function()
    local content, pem = ("x"):rep(70000), ""
    while not pem:find("=", 1, true) do
      content = content .. "x"
      pem = sign { content = content }:export "pem"
    end
    pem = pem:gsub("=", "")
    assert.equal(content, (verify(pem)))
    assert.equal(content, (verify(openssl.bio.mem(pem))))
  end)
end)

describe("cms.encrypt and cms.decrypt with a table", function()
  local their_open = command("-decrypt -binary -inform der -recip %s -inkey %s", rsa.path, rsa.key_path)
  local function decrypt(message, options)
    return cms.decrypt(with({ message = message, key = rsa.key, cert = rsa.cert }, options))
  end

  it("use AES-256-GCM and OAEP unless told otherwise", function()
    local message = assert(cms.encrypt { content = bytes, recipients = { rsa.cert, alice.pem } })
    assert.matches("rsaesOaep.*aes%-256%-gcm", structure(message))
    assert.equal(bytes, their_open(der(message)))
    assert.equal(bytes, decrypt(message, { padding = "oaep", cipher = "id-aes256-GCM" }))
    assert.equal(bytes, decrypt(message:export "smime", { key = alice.key, cert = alice.cert }))

    message = assert(cms.encrypt { content = bytes, recipients = rsa.cert, cipher = "aes-128-cbc", padding = "pkcs1" })
    assert.matches("rsaEncryption.*aes%-128%-cbc", structure(message))
    assert.equal(bytes, their_open(der(message)))
    assert.equal(bytes, decrypt(message, { cipher = "aes128" }))
    fails("the message uses", decrypt(message, { cipher = "aes-256-gcm" }))
    fails("another RSA padding", decrypt(message, { padding = "oaep" }))
    fails("not among the recipients", decrypt(message, { key = alice.key, cert = alice.cert }))
  end)

  it("take a password", function()
    local message = assert(cms.encrypt { content = bytes, password = "horse", iterations = 1000 })
    assert.equal(bytes, command "-decrypt -binary -inform der -pwri_password horse" (der(message)))
    local theirs = command "-encrypt -binary -aes256 -pwri_password horse" (bytes)
    assert.equal(bytes, decrypt(theirs, { password = "horse" }))
    fails("wrong password", cms.decrypt { message = theirs, password = "mule" })
  end)

  it("fail on a bad RSA block even where the cipher cannot", function()
    local sealed = command("-encrypt -binary -outform der -aes-128-ofb -recip %s", rsa.path)(bytes)
    assert.equal(bytes, decrypt(sealed))
    fails("bad decrypt", decrypt(support.tamper(sealed, sealed:find("\4\130\1\0", 1, true) + 100)))
  end)

  it("refuse a short tag, and attributes that the tag does not cover", function()
    local output = openssl.bio.mem()
    assert(cms.encrypt { input = openssl.bio.mem(bytes), recipients = rsa.cert, output = output })
    local sealed = output:get_mem()
    local head, tag, tail = sealed:sub(1, -25), sealed:sub(-22, -7), sealed:sub(-6)
    assert.equal(bytes, decrypt(head .. "\4\16" .. tag .. tail))
    fails("tag has 4 bytes", decrypt(head .. "\4\4" .. tag:sub(1, 4) .. tail))
    fails("bad decrypt", decrypt(head .. "\4\17" .. tag .. "x" .. tail))
    -- RFC 5083 tags them [1], and some versions of OpenSSL [2].
    for _, mark in ipairs { "\161", "\162" } do
      local forged = head .. mark .. "\11\48\9\6\3\42\3\4\49\2\5\0\4\16" .. tag .. tail
      fails("cannot decrypt", decrypt(forged))
      local message = cms.read(forged)
      if message then fails("authenticated attributes", cms.decrypt(message, rsa.key, rsa.cert)) end
    end
    local cbc = replace(sealed, support.unhex "60864801650304012e", support.unhex "60864801650304012a")
    fails("does not go with its cipher", decrypt(cbc))
  end)

  it("refuse options that they would not honour", function()
    raises("no recipient", cms.encrypt, { content = bytes, recipients = {} })
    raises("needs a password", cms.encrypt, { content = bytes, recipients = rsa.cert, iterations = 5 })
    raises("'password' is not an option", cms.encrypt, { content = bytes, recipients = { rsa.cert, password = "x" } })
    raises("key and cert, or a password", cms.decrypt, { message = "x" })
  end)
end)
