local authority = require "support.authority"
local crypto = require "crypto"
local shell = require "support.shell"
local support = require "support"
local pkey = crypto.pkey

local private_pem = shell.openssl "genpkey -algorithm rsa -pkeyopt rsa_keygen_bits:1024"()
local public_pem = shell.openssl "pkey -pubout"(private_pem)
local private_path = shell.file(private_pem)
local private, public = pkey.from_pem(private_pem, true), pkey.from_pem(public_pem)
local MESSAGE = ("a message\0"):rep(500)

-- LuaCrypto's failures have no code.
local function fails(cause, ...)
  assert.equal(2, select("#", ...))
  assert.is_nil((...))
  support.contains(select(2, ...), cause)
end

describe("crypto.pkey", function()
  it("gives traditional PEM, and writes PKCS#8", function()
    assert.equal(shell.openssl "pkey -traditional"(private_pem), private:to_pem(true))
    assert.equal(public_pem, private:to_pem())
    assert.equal(public_pem, private:to_pem(1))
    local public_file, private_file = shell.file(), shell.file()
    assert.equal(0, select("#", private:write(public_file)) + select("#", private:write(nil, private_file)))
    assert.same({ public_pem, private_pem }, { shell.read(public_file), shell.read(private_file) })
    assert.equal(public_pem, pkey.read(private_file, true):to_pem())
  end)

  it("loads keys of other kinds", function()
    local pem = shell.openssl "genpkey -algorithm ec -pkeyopt ec_paramgen_curve:P-256"()
    assert.equal(pem, pkey.from_pem(pem, true):to_pem(true))
  end)

  it("reads only the half that is asked for", function()
    fails("not a public key", pkey.from_pem(private_pem))
    fails("not a public key", pkey.from_pem(private_pem, 1))
    fails("not a private key", pkey.from_pem(public_pem, true))
    fails("parameters, not a key", pkey.from_pem(shell.openssl "ecparam -name prime256v1"()))
    fails("not PEM", pkey.from_pem "junk")
    fails("not a private key", pkey.from_pem(private_pem .. public_pem):to_pem(true))
    assert.equal(private:to_pem(true), pkey.from_pem(public_pem .. private_pem, true):to_pem(true))
  end)

  it("raises for files that it cannot use, and spoils none", function()
    local missing = shell.file() .. "/key"
    support.raises("File not found: " .. missing, pkey.read, missing)
    support.raises("Unable to write to file: " .. missing, private.write, private, missing)
    fails("not a private key", public:write(nil, private_path))
    assert.equal(private_pem, shell.read(private_path))
  end)

  it("generates RSA and DSA keys that the openssl command accepts", function()
    for _, kind in ipairs { "rsa", "dsa" } do
      local key = assert(pkey.generate(kind, 1024))
      assert.matches("^crypto%.pkey " .. kind:upper() .. " 1024 0x%x+$", tostring(key))
      support.contains(key:to_pem(true), "BEGIN " .. kind:upper() .. " PRIVATE KEY")
      local signature = shell.file(crypto.sign("sha256", MESSAGE, key))
      local verdict = shell.openssl("dgst -sha256 -verify %s -signature %s", shell.file(key:to_pem()), signature)
      assert.equal("Verified OK\n", verdict(MESSAGE))
    end
    fails("512", pkey.generate("rsa", 256))
  end)
end)

describe("crypto.sign and crypto.verify", function()
  local signature = shell.openssl("dgst -sha1 -sign %s", private_path)(MESSAGE)

  it("agree with the openssl command, at once and in pieces", function()
    assert.same({ signature }, { crypto.sign("sha1", MESSAGE, private) })
    assert.same({ true }, { crypto.verify("sha1", MESSAGE, signature, public) })
    local signer, verifier = crypto.sign.new "sha1", crypto.verify.new "sha1"
    for _, piece in ipairs { MESSAGE:sub(1, 7), MESSAGE:sub(8) } do
      assert.equal(0, select("#", signer:update(piece)) + select("#", verifier:update(piece)))
    end
    assert.equal(signature, signer:final(private))
    assert.same({ false }, { verifier:final(support.tamper(signature), public) })
    assert.same({ true }, { verifier:final(signature, public) })
  end)

  it("answer a bare false for anything that does not match", function()
    assert.same({ false }, { crypto.verify("sha1", MESSAGE .. "x", signature, public) })
    assert.same({ false }, { crypto.verify("sha256", MESSAGE, signature, public) })
    assert.same({ false }, { crypto.verify("sha1", MESSAGE, "", public) })
  end)

  it("need a private key to sign", function()
    fails("not a private key", crypto.sign("sha1", MESSAGE, public))
  end)
end)

describe("crypto.seal and crypto.open", function()
  local KEY, IV = ("k"):rep(16), ("i"):rep(16)
  local function enc(options, key, iv)
    return shell.openssl("enc -aes-128-cbc " .. options .. " -K %s -iv %s", support.hex(key), support.hex(iv))
  end
  local function rsa(operation)
    return shell.openssl("pkeyutl %s -inkey %s -pkeyopt rsa_padding_mode:pkcs1", operation, private_path)
  end
  local sealed, wrapped = enc("-e", KEY, IV)(MESSAGE), rsa "-encrypt"(KEY)

  it("make fresh envelopes that the openssl command opens", function()
    local body, wrapped_key, iv = crypto.seal("aes128", MESSAGE, public)
    local key = rsa "-decrypt"(wrapped_key)
    assert.equal(MESSAGE, enc("-d", key, iv)(body))

    local sealer = crypto.seal.new("aes128", public)
    assert.matches("^crypto%.seal 0x?%x+ AES%-128%-CBC$", tostring(sealer))
    local head = sealer:update(MESSAGE)
    local tail, next_wrapped_key, next_iv = sealer:final()
    local next_key = rsa "-decrypt"(next_wrapped_key)
    assert.equal(MESSAGE, enc("-d", next_key, next_iv)(head .. tail))
    assert.is_true(key ~= next_key and iv ~= next_iv)
    assert.equal(next_wrapped_key, (select(2, sealer:final())))
  end)

  it("open the openssl command's envelopes", function()
    assert.same({ MESSAGE }, { crypto.open("aes128", sealed, private, wrapped, IV) })
    local opener = crypto.open.new("aes128", private, wrapped, IV)
    assert.matches("^crypto%.open 0x%x+$", tostring(opener))
    assert.equal(MESSAGE, opener:update(sealed) .. opener:final())
  end)

  it("take an empty message, and a cipher without an IV", function()
    local body, wrapped_key, iv = crypto.seal("rc4", "", public)
    assert.same({ "", "", "" }, { body, iv, crypto.open("rc4", body, private, wrapped_key, iv) })
  end)

  it("give no plaintext for a damaged envelope", function()
    local damaged = support.tamper(sealed, #sealed - 16)
    fails("bad decrypt", crypto.open("aes128", damaged, private, wrapped, IV))
    local opener = crypto.open.new("aes128", private, wrapped, IV)
    opener:update(damaged)
    fails("bad decrypt", opener:final())
    fails("cannot decrypt the envelope's key", crypto.open("aes128", sealed, private, wrapped .. "x", IV))
    fails("cannot decrypt the envelope's key", crypto.open("aes256", sealed, private, wrapped, IV))
    fails("not a private key", crypto.open.new("aes128", public, wrapped, IV))
    support.raises("#5 to 'open' (invalid iv length)", crypto.open, "aes128", sealed, private, wrapped, "short")
  end)
end)

describe("crypto.x509_cert and crypto.x509_ca", function()
  local root, other = authority.issue "root", authority.issue "other"
  local leaf = authority.issue("leaf", root)

  it("give a certificate's key", function()
    local certificate = crypto.x509_cert()
    fails("no certificate", certificate:pubkey())
    assert.same({ leaf.pem }, { certificate:from_pem(leaf.pem) })
    assert.equal(shell.openssl "x509 -noout -pubkey"(leaf.pem), certificate:pubkey():to_pem())
    local signature = shell.openssl("dgst -sha256 -sign %s", leaf.key_path)(MESSAGE)
    assert.is_true(crypto.verify("sha256", MESSAGE, signature, certificate:pubkey()))
    fails("RSA", crypto.seal("aes128", MESSAGE, certificate:pubkey()))
    fails("not a certificate", certificate:from_pem "junk")
    fails("no certificate", certificate:pubkey())
  end)

  it("trust only the first certificate of each addition", function()
    for _, ca in ipairs { crypto.x509_ca(), crypto.x509_ca.new(), crypto.x509() } do
      assert.same({ true }, { ca:add_pem(other.pem .. root.pem) })
      assert.same({ false }, { ca:verify_pem(leaf.pem) })
      assert.same({ true }, { ca:add_pem(root.pem) })
      assert.same({ true }, { ca:verify_pem(leaf.pem) })
    end
  end)

  it("reject an expired certificate, and fail on junk", function()
    local ca = crypto.x509_ca()
    ca:add_pem(root.pem)
    assert.same({ false }, { ca:verify_pem(authority.issue("old", root, -1).pem) })
    fails("not a certificate", ca:add_pem "junk")
    fails("not a certificate", ca:verify_pem "junk")
  end)
end)
