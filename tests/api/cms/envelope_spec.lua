-- What `cms` and `pkcs7` share when they open an envelope.
local fixture = require "support.cms"
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local cms, pkcs7 = openssl.cms, openssl.pkcs7
local command, der, read = fixture.command, fixture.der, fixture.read
local fails, raises = support.fails, support.raises
local alice, rsa = fixture.alice, fixture.rsa

local LEGACY = "-provider default -provider legacy"
local OAEP = "-keyopt rsa_padding_mode:oaep"

local function their_seal(cipher, options)
  return command("-encrypt -outform der -" .. cipher .. " -recip %s " .. (options or ""), rsa.path) "secret"
end

local function their_open(sealed, person, options)
  return command("-decrypt -inform der -recip %s -inkey %s " .. (options or ""), person.path, person.key_path)(sealed)
end

--- The message around its one RSA block, and that block.
local function split(sealed)
  local start = select(2, assert(sealed:find("\4\130\1\0", 1, true)))
  return sealed:sub(1, start), sealed:sub(start + 1, start + 256), sealed:sub(start + 257)
end

local openers = {
  cms = function(sealed, flags) return cms.decrypt(read(sealed), rsa.key, rsa.cert, nil, flags) end,
  pkcs7 = function(sealed, flags) return assert(pkcs7.read(sealed)):decrypt(rsa.cert, rsa.key, flags) end,
}

for name, open in pairs(openers) do
  describe(name .. ".decrypt", function()
    it("opens OAEP, with any digest and label", function()
      assert.equal("secret", open(their_seal("aes256", OAEP)))
      assert.equal("secret", open(their_seal("des3", OAEP .. " -keyopt rsa_oaep_md:sha384 -keyopt rsa_oaep_label:01")))
    end)

    it("opens RC2 of each strength", function()
      if not shell.try("openssl list -providers " .. LEGACY) then return pending "there is no legacy provider" end
      for _, cipher in ipairs { "rc2-cbc", "rc2-64-cbc", "rc2-40-cbc" } do
        assert.equal("secret", open(their_seal(cipher, LEGACY)))
        assert.equal("secret", their_open(der(cms.encrypt("secret", { rsa.cert }, cipher)), rsa, LEGACY))
      end
    end)

    -- OFB has no padding, so any key at all would give some content.
    it("gives nothing for a bad RSA block, even where the cipher notices no wrong key", function()
      for _, padding in ipairs { "", OAEP } do
        local head, block, tail = split(their_seal("aes-128-ofb", padding))
        assert.equal("secret", open(head .. block .. tail))
        fails("damaged", open(head .. support.tamper(block) .. tail))
      end
    end)

    it("gives nothing for a content key of the wrong length", function()
      for padding, option in pairs { pkcs1 = "", oaep = OAEP } do
        local head, _, tail = split(their_seal("aes-128-ofb", option))
        local encrypt = "pkeyutl -encrypt -certin -inkey %s -pkeyopt rsa_padding_mode:" .. padding
        fails("damaged", open(head .. shell.openssl(encrypt, rsa.path)(("k"):rep(15)) .. tail))
      end
    end)

    it("answers a bad PKCS#1 block exactly as it answers bad padding of the content", function()
      local sealed = their_seal "aes128"
      -- The last byte of the IV reaches the last byte of the padding.
      local expected = { open(support.tamper(sealed, #sealed - 18)) }
      support.contains(expected[2], "bad decrypt")
      for _, cipher in ipairs { "aes128", "aes-128-ofb" } do
        local head, block, tail = split(their_seal(cipher))
        assert.same(expected, { open(head .. support.tamper(block) .. tail) })
      end
    end)

    it("answers a missing text header in the same way", function()
      local sealed = their_seal "aes128"
      local expected = { open(sealed, "text") }
      support.contains(expected[2], "no text header")
      assert.same(expected, { open(support.tamper(sealed, #sealed - 18), "text") })
      for _, cipher in ipairs { "aes128", "aes-128-ofb" } do
        local head, block, tail = split(their_seal(cipher))
        assert.same(expected, { open(head .. support.tamper(block) .. tail, "text") })
      end
    end)
  end)
end

describe("the padding of cms.encrypt", function()
  local function listing(message) return shell.openssl "asn1parse -inform der"(der(message)) end

  it("is OAEP with SHA-256 if asked, for the recipients that have RSA keys", function()
    for _, message in ipairs {
      cms.encrypt("secret", { rsa.cert, alice.cert, padding = "oaep" }),
      (cms.encrypt("secret", { rsa.cert, alice.cert }, "aes-256-gcm", nil, { padding = "oaep" })),
    } do
      assert.matches("rsaesOaep.*sha256.*mgf1.*sha256", listing(message))
      assert.equal("secret", their_open(der(message), rsa))
      assert.equal("secret", their_open(der(message), alice))
    end
    support.contains(listing(cms.encrypt("secret", { rsa.cert, padding = "pkcs1" })), "rsaEncryption")
    raises("invalid option 'pss'", cms.encrypt, "secret", { rsa.cert, padding = "pss" })
  end)

  it("can be required by cms.decrypt", function()
    local function open(sealed) return cms.decrypt(read(sealed), rsa.key, rsa.cert, nil, { padding = "oaep" }) end
    assert.equal("secret", open(their_seal("aes128", OAEP)))
    fails("another RSA padding", open(their_seal "aes128"))
  end)

  it("is checked in a detached message too", function()
    local head, block, tail = split(their_seal("aes-128-ofb", OAEP))
    local function open(message)
      local ciphertext = message:content()
      assert(message:detached(true))
      return cms.decrypt(message, rsa.key, rsa.cert, ciphertext)
    end
    assert.equal("secret", open(read(head .. block .. tail)))
    fails("damaged", open(read(head .. support.tamper(block) .. tail)))
  end)
end)

describe("an envelope's options", function()
  it("count from both tables", function()
    local sealed = cms.encrypt("secret", { rsa.cert, password = "pw" }, nil, nil, { iterations = 1 })
    assert.equal("secret", command "-decrypt -pwri_password pw"(sealed:export()))
  end)

  it("are refused where they would not be followed", function()
    raises("'cipher' is not an option", cms.encrypt, "secret", { rsa.cert, cipher = "aes-256-gcm" })
    raises("'padding' is not an option", pkcs7.encrypt, "secret", { rsa.cert, padding = "oaep" })
    raises("'padding' is not an option", pkcs7.encrypt, "secret", { rsa.cert }, nil, nil, { padding = "oaep" })
    assert.equal("secret", openers.pkcs7(pkcs7.encrypt("secret", { rsa.cert, padding = "pkcs1" }):export "der"))
    assert.equal("secret", openers.cms(der(cms.encrypt("secret", { rsa.cert, n = 1, label = "staff", flags = 0 }))))
  end)

  it("do not throw the ciphertext away", function()
    fails("discard the ciphertext", cms.encrypt("secret", { rsa.cert }, nil, "detached"))
    fails("discard the ciphertext", cms.EncryptedData_encrypt("secret", ("k"):rep(16), nil, "detached"))
  end)
end)

describe("a failure to decrypt", function()
  it("keeps OpenSSL's words", function()
    local key = ("k"):rep(16)
    local sealed = command("-EncryptedData_encrypt -aes128 -outform der -secretkey %s", support.hex(key)) "secret"
    fails("bad decrypt", cms.EncryptedData_decrypt(read(support.tamper(sealed, #sealed - 18)), key))
    fails("bad decrypt", openers.cms(support.tamper(their_seal "aes-128-gcm")))
  end)

  it("comes before OpenSSL sees an overlong nonce", function()
    local head, block, tail = split(their_seal("aes-128-gcm", "-stream"))
    local before, after = tail:match("^(.-)\48\30\6\9" .. ("."):rep(9) .. "\48\17\4\12" .. ("."):rep(12) .. "(.*)$")
    local gcm = support.unhex "3046 0609608648016503040106 3039 0434" .. ("n"):rep(52)
    fails("nonce has more than 16 bytes", openers.cms(head .. block .. before .. gcm .. after))
  end)
end)
