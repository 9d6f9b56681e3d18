local fixture = require "support.cms"
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local bio, cms = openssl.bio, openssl.cms
local bytes, command, der, read = fixture.bytes, fixture.command, fixture.der, fixture.read
local fails, raises = support.fails, support.raises
local alice, bob, root, rsa, store = fixture.alice, fixture.bob, fixture.root, fixture.rsa, fixture.store

local function their_verify(options, ...)
  return command("-verify -CAfile %s " .. options, root.path, ...)
end

local function their_sign(options, signer)
  return command("-sign -signer %s -inkey %s " .. options, signer.path, signer.key_path)
end

describe("cms.sign", function()
  it("is verified by openssl cms, in each format", function()
    for _, signer in ipairs { alice, rsa } do
      local message = assert(cms.sign(signer.cert, signer.key, bio.mem(bytes), { root.cert, signer.cert }, "binary"))
      for _, format in ipairs { "der", "pem", "smime" } do
        assert.equal(bytes, their_verify("-inform " .. format)(message:export(nil, 0, format)))
      end
    end
  end)

  it("takes each order of arguments", function()
    for _, message in ipairs {
      cms.sign(alice.cert, alice.key, bytes, cms.flags.binary),
      cms.sign(alice.cert, alice.key, bytes, { "binary", "noattr" }),
      (cms.sign(alice.cert, alice.key, { root.cert }, bytes, "binary")),
    } do
      assert.equal(bytes, their_verify ""(message:export()))
    end
    assert.equal("a\r\nb", their_verify ""(cms.sign(alice.cert, alice.key, "a\nb"):export()))
    fails("does not match the certificate", cms.sign(alice.cert, bob.key, bytes))
    raises("invalid option", cms.sign, alice.cert, alice.key, bytes, {}, "binery")
  end)

  it("detaches, also as multipart mail", function()
    local message = cms.sign(alice.cert, alice.key, bytes, { "detached", "binary" })
    assert.is_nil(message:content())
    assert.equal(bytes, their_verify("-binary -inform der -content %s", shell.file(bytes))(der(message)))
    local copy, part = read(message:export(bytes, "detached"), "smime", "binary")
    assert.equal(bytes, (cms.verify(copy, {}, store, part, "binary")))

    local input, out = bio.mem "hello\n", bio.mem()
    message = cms.sign(alice.cert, alice.key, input, { "detached", "stream", "text" })
    assert.is_true(cms.write(message, out, input, { "detached", "stream" }))
    assert.equal("hello\r\n", their_verify "-text"(out:read()))
  end)

  it("adds signers before and after the content, and to a message that was read", function()
    local early = cms.sign(alice.cert, alice.key, nil, {}, { "partial", "binary" })
    assert.equal(early, early:add_signers(rsa.cert, rsa.key, "sha512"))
    fails("no content yet", early:export())
    assert.is_true(early:final(bytes))
    local late = cms.sign(alice.cert, alice.key, bytes, "binary"):add_signers(rsa.cert, rsa.key, "sha384")
    local foreign = read(their_sign("-nodetach -binary", alice)(bytes))
    fails("no matching digest", foreign:add_signers(rsa.cert, rsa.key, "sha512"))
    assert(foreign:add_signers(rsa.cert, rsa.key))
    local empty = cms.new():add_signers(alice.cert, alice.key):add_signers(rsa.cert, rsa.key)
    assert(empty:detached(false) and empty:final(bytes, "binary"))
    for _, message in ipairs { early, late, foreign, empty } do
      local path = shell.file()
      assert.equal(bytes, their_verify("-signer %s", path)(message:export()))
      support.contains(shell.read(path), alice.pem)
      support.contains(shell.read(path), rsa.pem)
    end
  end)

  it("signs empty content", function()
    assert.equal("", (cms.verify(cms.sign(alice.cert, alice.key, ""), {}, store)))
    local detached = cms.sign(alice.cert, alice.key, "", "detached")
    assert.equal("", (cms.verify(detached, {}, store, "")))
    assert.equal("", (cms.verify(detached, {}, store, "", "binary")))
  end)
end)

describe("cms.verify", function()
  local signed = their_sign("-nodetach -binary -outform der", rsa)(bytes)

  it("gives the content, the signers and their attributes", function()
    local message = read(signed)
    assert.is_nil(message:get_signers())
    local content, signers, attributes = cms.verify(message, { store = store })
    assert.equal(bytes, content)
    assert.same({ rsa.pem, 1 }, { signers[1]:export(), #signers })
    assert.equal(rsa.pem, message:get_signers()[1]:export())
    local by_name = {}
    for _, attribute in ipairs(attributes[1]) do
      by_name[attribute:object():sn()] = attribute
    end
    assert.equal(shell.openssl "dgst -sha256 -binary"(bytes), by_name.messageDigest:data(0, 4):data())
    assert.truthy(by_name.signingTime)
  end)

  it("reads multipart and streamed messages", function()
    local mail = their_sign("-text", alice) "hello\n"
    local message, part = read(mail)
    assert.equal("hello\r\n", (cms.verify(message, { store = store, content = part, flags = "text" })))
    fails("detached", cms.verify(message, {}, store))
    fails("content does not match", cms.verify(message, {}, store, "other"))
    local given, out = bio.mem(), bio.mem()
    assert.is_true(cms.verify(read(mail, "smime", given), "verify", { root.cert }, given, out, "text"))
    assert.equal("hello\r\n", out:read())
    local streamed = their_sign("-nodetach -binary -stream -outform der", alice)(bytes)
    assert.equal(bytes, (cms.verify(read(streamed), {}, store)))
  end)

  it("fails closed, with the reason", function()
    fails("content does not match", cms.verify(read(fixture.replace(signed, "stay", "stax")), {}, store))
    fails("signature is wrong", cms.verify(read(support.tamper(signed)), {}, store))
    fails("unable to get local issuer", cms.verify(read(signed), {}, openssl.x509.store.new { alice.cert }))
    fails("unable to get local issuer", cms.verify(read(signed)))
    fails("not signed", cms.verify(cms.data "x", {}, store))
    local out = bio.mem()
    support.rejects("signature is wrong", cms.verify(read(support.tamper(signed)), "verify", {}, store, nil, out))
    assert.equal(0, (out:pending()))
  end)

  it("gives the reason and the depth of a chain's fault", function()
    local strangers = openssl.x509.store.new { bob.cert }
    local function sign(others) return cms.sign(alice.cert, alice.key, "x", others) end
    fails("unable to get local issuer certificate at depth 0", cms.verify(sign {}, {}, strangers))
    fails("in certificate chain at depth 1", cms.verify(sign { root.cert }, {}, strangers))
    local message = sign({}):add_receipt { "alice@example.org" }
    local receipt = assert(read(message:export()):sign_receipt(rsa.cert, rsa.key, { root.cert }))
    support.rejects("in certificate chain at depth 1", receipt:verify_receipt(message, {}, strangers))
  end)

  it("trusts the given certificates if there is no store, and remembers none", function()
    local message = read(signed)
    assert.equal(bytes, (cms.verify(message, { rsa.cert })))
    fails("signer certificate not found", cms.verify(message, { alice.cert }, store, nil, "nointern"))
    assert.is_nil(message:get_signers())
  end)
end)

describe("cms receipts", function()
  it("are requested and checked here, and signed by openssl cms", function()
    local message = cms.sign(alice.cert, alice.key, "hello"):add_receipt({ "alice@example.org" }, { "bob@example.org" })
    local content, report =
      shell.run("openssl cms -verify -receipt_request_print -CAfile " .. shell.quote(root.path), message:export())
    support.contains(content .. report, "email:bob@example.org")
    local answer = command("-sign_receipt -noverify -signer %s -inkey %s", bob.path, bob.key_path)
    local receipt = read(answer(message:export()))
    assert.is_true(receipt:verify_receipt(message, {}, store))
    assert.equal(bob.pem, receipt:get_signers()[1]:export())
    assert.is_true(cms.verify(receipt, "receipt", message, {}, store))
    local other = cms.sign(alice.cert, alice.key, "hello"):add_receipt { "alice@example.org" }
    support.rejects("no matching signature", receipt:verify_receipt(other, {}, store))
  end)

  it("are requested and checked by openssl cms, and signed here", function()
    local mail = their_sign("-nodetach -receipt_request_all -receipt_request_to a@example.org", alice) "hello"
    local receipt = assert(read(mail):sign_receipt(bob.cert, bob.key, { root.cert }))
    command("-verify_receipt %s -CAfile %s", shell.file(receipt:export()), root.path)(mail)
    fails("asks for no receipt", cms.sign(alice.cert, alice.key, "x"):sign_receipt(bob.cert, bob.key))
    fails("signed here", read(mail):add_receipt { "a@example.org" })
  end)
end)

describe("a message that holds its content and is given it too", function()
  local function forge(message) return read(fixture.replace(der(message), "pay 10", "pay 99")) end

  it("verifies only if the two agree", function()
    local signed = cms.sign(alice.cert, alice.key, "pay 10")
    assert.equal("pay 10", (cms.verify(signed, { store = store, content = "pay 10" })))
    fails("differs from the content given", cms.verify(forge(signed), { store = store, content = "pay 10" }))
    fails("differs from the content given", cms.digest_verify(forge(cms.digest_create "pay 10"), "pay 10"))
  end)
end)

describe("cms.read", function()
  it("takes S/MIME saved as UTF-16", function()
    local wide = "\255\254" .. their_sign("-nodetach", alice)("hello"):gsub(".", "%0\0")
    assert.equal("hello", (cms.verify(read(wide), { store = store })))
  end)
end)
