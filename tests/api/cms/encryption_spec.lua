local fixture = require "support.cms"
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local bio, cms = openssl.bio, openssl.cms
local bytes, command, der, read = fixture.bytes, fixture.command, fixture.der, fixture.read
local fails, raises = support.fails, support.raises
local alice, bob, rsa = fixture.alice, fixture.bob, fixture.rsa

local key = ("k"):rep(16)
local secret = ("-secretkey %s -secretkeyid %s"):format(support.hex(key), support.hex "id")

describe("cms.encrypt and cms.decrypt", function()
  for _, cipher in ipairs { "aes-128-cbc", "aes-256-gcm" } do
    it("agree with openssl cms on " .. cipher, function()
      local recipients = { alice.cert, rsa.cert, key = key, keyid = "id", password = "pw", iterations = 1000 }
      local ours = assert(cms.encrypt(bytes, recipients, cipher, "binary")):export()
      local encrypt = command("-encrypt -binary -" .. cipher .. " " .. secret .. " %s %s", alice.path, rsa.path)
      local theirs = read(encrypt(bytes))
      for _, person in ipairs { alice, rsa } do
        assert.equal(bytes, command("-decrypt -recip %s -inkey %s", person.path, person.key_path)(ours))
        assert.equal(bytes, cms.decrypt(theirs, person.key, person.cert))
      end
      assert.equal(bytes, command("-decrypt " .. secret)(ours))
      assert.equal(bytes, command "-decrypt -pwri_password pw"(ours))
      assert.equal(bytes, cms.decrypt(theirs, nil, nil, nil, 0, { key = key, keyid = "id" }))
      assert.equal(bytes, cms.decrypt(read(ours), nil, nil, nil, { password = "pw" }))
    end)
  end

  it("take the manual's forms", function()
    local message = assert(cms.encrypt({ rsa.cert }, bio.mem "hi", "des3", 0, { key = key, keyid = "id" }))
    local out = bio.mem()
    assert.is_true(cms.decrypt(message, rsa.key, rsa.cert, nil, out, 0))
    assert.equal("hi", out:read())
    assert.equal("hi", command("-decrypt " .. secret)(message:export()))
  end)

  it("open detached and empty content", function()
    local message = cms.encrypt("hi", { alice.cert }, "aes-128-gcm")
    local ciphertext = message:content()
    assert(message:detached(true))
    fails("detached", cms.decrypt(message, alice.key, alice.cert))
    assert.equal("hi", cms.decrypt(read(der(message)), alice.key, alice.cert, ciphertext))
    assert.equal("", cms.decrypt(cms.encrypt("", { alice.cert }, "aes-128-gcm"), alice.key, alice.cert))
  end)

  it("fail on a wrong key, also after a right one", function()
    local message = read(command("-encrypt -aes128 -pwri_password pw " .. secret .. " %s", rsa.path) "hi")
    assert.equal("hi", cms.decrypt(message, nil, nil, nil, 0, { password = "pw" }))
    fails("wrong password", cms.decrypt(message, nil, nil, nil, 0, { password = "pw\0" .. "x" }))
    fails("wrong key", cms.decrypt(message, nil, nil, nil, 0, { key = ("x"):rep(16) }))
    fails("does not match the certificate", cms.decrypt(message, bob.key, rsa.cert))
    fails("not among the recipients", cms.decrypt(message, bob.key, bob.cert))
    raises("give a private key", cms.decrypt, message)
  end)

  it("give no plaintext of a tampered message", function()
    local sealed, out = der(cms.encrypt(("x"):rep(9000), { alice.cert }, "aes-256-gcm")), bio.mem()
    for _, index in ipairs { #sealed, #sealed - 100 } do
      fails("damaged", cms.decrypt(read(support.tamper(sealed, index)), alice.key, alice.cert, nil, out))
    end
    assert.equal(0, (out:pending()))
  end)

  it("refuse a message whose authentication is weakened", function()
    local streamed = command("-encrypt -aes-128-gcm -stream -outform der " .. secret) "hi"
    local short = streamed:sub(1, -25) .. "\4\4" .. streamed:sub(-22, -19) .. streamed:sub(-6)
    fails("tag has 4 bytes", cms.decrypt(read(short), nil, nil, nil, { key = key }))
    local ofb = fixture.replace(streamed, support.unhex "608648016503040106", support.unhex "608648016503040103")
    fails("does not go with its cipher", cms.decrypt(read(ofb), nil, nil, nil, { key = key }))
  end)

  it("limit the iterations that a message asks for #slow", function()
    local sealed = der(cms.encrypt("hi", { password = "pw" }))
    support.contains(shell.openssl "asn1parse -inform der"(sealed), ":0927C0")
    -- A byte of the salt, which has 8 or 16, makes room for a longer count.
    local costly = fixture.replace(sealed, support.unhex "02030927c0", support.unhex "02037fffff")
    costly = costly:gsub("\4\8.(.......)\2\3\127\255\255", "\4\7%1\2\4\127\255\255\255")
    costly = costly:gsub("\4\16.(" .. ("."):rep(15) .. ")\2\3\127\255\255", "\4\15%1\2\4\127\255\255\255")
    fails("2147483647 iterations", cms.decrypt(read(costly), nil, nil, nil, { password = "pw" }))
  end)

  it("refuse what could not be opened", function()
    raises("no recipient", cms.encrypt, "hi", {})
    raises("16, 24 or 32", cms.encrypt, "hi", { key = "short", keyid = "id" })
    for _, cipher in ipairs { "aes-128-ctr", "aes-128-cfb8", "aes-128-ccm", "chacha20-poly1305" } do
      fails("CMS cannot use", cms.encrypt("hi", { alice.cert }, cipher))
    end
  end)
end)

describe("cms EncryptedData", function()
  local with_key = " -secretkey " .. support.hex(key)

  it("agrees with openssl cms, in both forms", function()
    for _, message in ipairs {
      cms.EncryptedData_encrypt(bytes, key, nil, "binary"),
      cms.EncryptedData_encrypt(bytes, key, "camellia-128-cbc", "binary"),
      (cms.EncryptedData_encrypt(bio.mem(bytes), "aes-128-cbc", key, "binary")),
    } do
      assert.equal(bytes, command("-EncryptedData_decrypt" .. with_key)(message:export()))
    end
    local message, out = read(command("-EncryptedData_encrypt -aes128 -binary" .. with_key)(bytes)), bio.mem()
    assert.equal(bytes, cms.EncryptedData_decrypt(message, key))
    assert.is_true(cms.EncryptedData_decrypt(message, key, out))
    assert.equal(bytes, out:read())
    local ciphertext = bio.mem(message:content())
    assert(message:detached(true))
    assert.equal(bytes, cms.EncryptedData_decrypt(message, key, ciphertext))
  end)

  it("refuses keys of the wrong length, and ciphers with a tag", function()
    raises("16 bytes, got 5", cms.EncryptedData_encrypt, "hi", "short")
    fails("wrong key", cms.EncryptedData_decrypt(cms.EncryptedData_encrypt("hi", key), "short"))
    fails("no room for a tag", cms.EncryptedData_encrypt("hi", key, "aes-128-gcm"))
  end)
end)
