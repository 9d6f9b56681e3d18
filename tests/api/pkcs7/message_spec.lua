local openssl = require "support.openssl"
local people = require "support.correspondents"
local shell = require "support.shell"
local support = require "support"

local pkcs7, fails, raises = openssl.pkcs7, support.fails, support.raises
local BINARY = "\0\1\255 bare\n cr\r pair\r\n end\r"

describe("an enveloped PKCS#7 message", function()
  local alice, bob = people.alice, people.bob

  for _, format in ipairs { "der", "pem", "smime" } do
    it("goes both ways with the command as " .. format, function()
      local ours = assert(pkcs7.encrypt(BINARY, { alice.cert, bob.cert })):export(format)
      local sealed = shell.openssl("smime -encrypt -binary -aes256 -outform %s %s %s", format, alice.path, bob.path)
      local theirs = assert(pkcs7.read(sealed(BINARY), format))
      for _, person in ipairs { alice, bob } do
        local decrypt = "smime -decrypt -inform %s -recip %s -inkey %s"
        assert.equal(BINARY, shell.openssl(decrypt, format, person.path, person.key_path)(ours))
        assert.equal(BINARY, pkcs7.decrypt(theirs, person.cert, person.key))
        assert.equal(BINARY, theirs:decrypt(theirs, person.cert, person.key))
      end
    end)
  end

  it("uses the cipher named, if the format can carry it", function()
    local function listing(cipher)
      return shell.openssl "asn1parse"(pkcs7.encrypt("x", { bob.cert }, cipher):export())
    end
    support.contains(listing(), "aes-128-cbc")
    support.contains(listing(openssl.cipher.get "aes-256-cbc"), "aes-256-cbc")
    for _, cipher in ipairs { "aes-128-gcm", "aes-128-cfb8", "aes-128-xts" } do
      raises("cannot use " .. cipher, listing, cipher)
    end
  end)

  it("holds text, or nothing at all", function()
    local sealed = pkcs7.read(shell.openssl("smime -encrypt -text -aes128 %s", bob.path) "a\nb")
    assert.equal("a\r\nb", sealed:decrypt(bob.cert, bob.key, "text"))
    for _, cipher in ipairs { "aes-128-cbc", "aes-128-ofb" } do
      assert.equal("", pkcs7.read(pkcs7.encrypt("", { bob.cert }, cipher):export()):decrypt(bob.cert, bob.key))
    end
  end)

  it("is decrypted from RC2 in a fresh process", function()
    local ok, mail = shell.try("openssl smime -encrypt -provider default -provider legacy -rc2-40 " .. bob.path, "old")
    if not ok then return pending "OpenSSL's legacy provider is not installed" end
    local script = [[
      local openssl = require "openssl"
      local function file(path) return io.open(path, "rb"):read "*a" end
      io.write(openssl.pkcs7.read(file %q):decrypt(openssl.x509.read(file %q), openssl.pkey.read(file %q)))]]
    assert.equal("old", (shell.lua(script:format(shell.file(mail), bob.path, bob.key_path))))
  end)

  it("is refused to others, and when its padding is broken", function()
    local message = pkcs7.encrypt(("x"):rep(20), { alice.cert })
    fails("no recipient matches", message:decrypt(bob.cert, bob.key))
    fails("cannot decrypt", message:decrypt(alice.cert, bob.key))
    local der = message:export "der"
    fails("cannot decrypt", pkcs7.read(support.tamper(der, #der - 16)):decrypt(alice.cert, alice.key))
    fails("not enveloped", pkcs7.sign("x", bob.cert, bob.key):decrypt(bob.cert, bob.key))
    fails("only to RSA keys", pkcs7.encrypt("x", { people.carol.cert }))
    raises("at least one recipient", pkcs7.encrypt, "x", {})
  end)
end)

describe("a PKCS#7 bundle", function()
  local alice, root = people.alice, people.root

  it("is what the command writes, byte for byte", function()
    local theirs = shell.openssl("crl2pkcs7 -nocrl -certfile %s -certfile %s", alice.path, root.path)()
    local ours = pkcs7.create { alice.cert }
    assert(ours:add(root.cert))
    raises("x509_crl expected", ours.add, ours, alice.cert, "junk")
    assert.equal(theirs, ours:export())
    assert.equal(root.cert:export(), pkcs7.read(theirs):parse().certs[2]:export())
    assert.same({ "pkcs7-signedData", "pkcs7-signedData" }, { ours:type() })
  end)

  it("carries CRLs", function()
    local config = shell.file(("[ca]\ndefault_ca = own\n[own]\ndatabase = %s\n"):format(shell.file ""))
    local command = "ca -gencrl -crldays 1 -md sha256 -config %s -cert %s -keyfile %s"
    local crl = shell.openssl(command, config, root.path, root.key_path)()
    local theirs = shell.openssl("crl2pkcs7 -certfile %s", root.path)(crl)
    assert.equal(theirs, pkcs7.create({ root.cert }, pkcs7.read(theirs):parse().crls):export())
    assert.equal(1, #pkcs7.create({}, { openssl.x509.crl.new() }):parse().crls)
  end)

  it("can be a digested message", function()
    local message = pkcs7.new "digest"
    assert(message:set_digest "sha256" and message:final(BINARY))
    assert.equal(BINARY, shell.openssl "cms -digest_verify -inform der"(message:export "der"))
    fails("signed or digested", pkcs7.new "enveloped")
  end)
end)

describe("pkcs7.read", function()
  local der = pkcs7.sign("x", people.carol.cert, people.carol.key):export "der"

  it("names what is wrong", function()
    fails("this is a certificate", pkcs7.read(people.root.cert:export()))
    fails("truncated", pkcs7.read(der:sub(1, -2)))
    fails("PKCS#7", pkcs7.read "")
    fails("no body", pkcs7.read "-----BEGIN PKCS7-----\nMAsGCSqGSIb3DQEHAg==\n-----END PKCS7-----\n")
    local mail = "Content-Type: application/pkcs7-mime\nContent-Transfer-Encoding: base64\n\nMAsGCSqGSIb3DQEHAg==\n"
    fails("no body", pkcs7.read(mail))
    raises("invalid option", pkcs7.read, der, "ber")
  end)

  it("never lets a changed byte change the verified content", function()
    local trust = openssl.x509.store.new { people.root.cert, people.office.cert }
    assert.equal("x", (pkcs7.read(der):verify(nil, trust)))
    for index = 1, #der do
      local message = pkcs7.read(support.tamper(der, index))
      if message then
        message:parse()
        assert.equal("x", message:verify(nil, trust) or "x")
      end
    end
  end)
end)
