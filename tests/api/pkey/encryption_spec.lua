local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local pkey = openssl.pkey

local key, public = keys.rsa, keys.rsa:get_public()

local function pkeyutl(operation, padding, input)
  return shell.openssl("pkeyutl -%s -inkey %s -pkeyopt rsa_padding_mode:%s", operation, keys.file(key), padding)(input)
end

describe("RSA encryption", function()
  for padding, case in pairs { pkcs1 = { "pkcs1", 245 }, oaep = { "oaep", 214 }, no = { "none", 256 } } do
    it("with padding '" .. padding .. "' goes both ways with the openssl command", function()
      local longest = ("\0m"):rep(128):sub(1, case[2])
      assert.equal(longest, pkeyutl("decrypt", case[1], public:encrypt(longest, padding)))
      assert.equal(longest, pkey.decrypt(key, pkeyutl("encrypt", case[1], longest), padding))
      support.fails("too large", public:encrypt(longest .. "!", padding))
    end)
  end

  it("defaults to PKCS#1 v1.5, and takes empty input", function()
    assert.equal("m", pkeyutl("decrypt", "pkcs1", pkey.encrypt(public, "m")))
    assert.equal("", key:decrypt(public:encrypt ""))
    assert.equal("", key:decrypt(public:encrypt("", "oaep"), "oaep"))
  end)

  it("gives nothing for damaged input", function()
    support.fails("decryption failed", key:decrypt(support.tamper(public:encrypt("m", "oaep")), "oaep"))
    support.fails("has 256 bytes, got 0", key:decrypt "")
    support.fails("has 256 bytes, got 257", key:decrypt(("x"):rep(257)))
  end)

  it("fails for bad PKCS#1 v1.5 padding on every OpenSSL, and gives no random bytes", function()
    local ciphertext = pkeyutl("encrypt", "none", "\0\3" .. ("x"):rep(250) .. "\0abc")
    support.fails("decryption failed", key:decrypt(ciphertext))
    support.fails("decryption failed", key:parse().rsa:decrypt(ciphertext))
    support.fails("decryption failed", key:ctx():decrypt_init():decrypt(ciphertext))
  end)

  it("raises on misuse", function()
    support.raises("RSA key expected, got EC", pkey.encrypt, keys.ec, "m")
    support.raises("private key expected", pkey.decrypt, public, "m")
    support.raises("invalid option 'pss'", pkey.encrypt, key, "m", "pss")
  end)
end)

describe("an envelope", function()
  local MESSAGE = ("for your eyes\0"):rep(100)

  it("opens with the openssl command", function()
    local sealed, wrapped, iv = public:seal(MESSAGE)
    local secret = support.hex(pkeyutl("decrypt", "pkcs1", wrapped))
    assert.equal(MESSAGE, shell.openssl("enc -d -aes-128-cbc -K %s -iv %s", secret, support.hex(iv))(sealed))
  end)

  it("from the openssl command opens", function()
    local secret, iv = ("k"):rep(32), ("i"):rep(16)
    local sealed = shell.openssl("enc -aes-256-ctr -K %s -iv %s", support.hex(secret), support.hex(iv))(MESSAGE)
    assert.equal(MESSAGE, key:open(sealed, pkeyutl("encrypt", "pkcs1", secret), iv, "aes-256-ctr"))
  end)

  it("without an IV is RC4, as in the manual", function()
    -- RFC 6229: the key stream of the first 128-bit key.
    local wrapped = public:encrypt(support.unhex "0102030405060708090a0b0c0d0e0f10")
    assert.equal("\0\0\0\0", key:open(support.unhex "9ac7cc9a", wrapped))
    assert.equal(MESSAGE, key:open(public:seal(MESSAGE, "rc4")))
  end)

  it("serves several recipients, and may be empty", function()
    local sealed, wrapped, iv = pkey.seal({ public, keys.other_rsa }, "")
    assert.equal("", pkey.open(key, sealed, wrapped[1], iv))
    assert.equal("", keys.other_rsa:open(sealed, wrapped[2], iv))
  end)

  it("has a new key and IV each time", function()
    local _, first_key, first_iv = public:seal "m"
    local _, second_key, second_iv = public:seal "m"
    assert.not_equal(key:decrypt(first_key), key:decrypt(second_key))
    assert.not_equal(first_iv, second_iv)
  end)

  it("fails alike for a wrong key and for bad padding", function()
    local sealed, wrapped, iv = public:seal "m"
    support.fails("cannot open", keys.other_rsa:open(sealed, wrapped, iv))
    local short_key = { key:open(sealed, public:encrypt "short", iv) }
    support.fails("cannot open", support.unpack(short_key, 1, 3))
    assert.same(short_key, { key:open(sealed, wrapped, support.tamper(iv)) })
  end)

  it("raises on misuse", function()
    support.raises("no recipients", pkey.seal, {}, "m")
    support.raises("RSA key expected, got EC", pkey.seal, { key, keys.ec }, "m")
    support.raises("array expected", pkey.seal, { key, other = key }, "m")
    support.raises("no room for the tag", pkey.seal, key, "m", "aes-128-gcm")
    support.raises("needs a 16-byte IV, got 2", pkey.open, key, "", "", "iv")
    support.raises("private key expected", pkey.open, public, "", "", "")
  end)
end)
