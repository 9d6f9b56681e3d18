local crypto = require "crypto"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local unhex = support.unhex

-- NIST SP 800-38A, F.2.1.
local KEY, IV = unhex "2b7e151628aed2a6abf7158809cf4f3c", unhex "000102030405060708090a0b0c0d0e0f"
local PLAIN, SEALED = unhex "6bc1bee22e409f96e93d7e117393172a", unhex "7649abac8119b246cee98e9b12e9197d"

local function fitted_hex(bytes, length) return support.hex((bytes .. ("\0"):rep(length)):sub(1, length)) end

describe("crypto.encrypt and crypto.decrypt", function()
  it("pad unless `pad` is passed and is false or nil", function()
    assert.same({ SEALED }, { crypto.encrypt("aes128", PLAIN, KEY, IV, false) })
    assert.equal(SEALED, crypto.encrypt("aes128", PLAIN, KEY, IV, nil))
    assert.equal(PLAIN, crypto.decrypt("aes128", SEALED, KEY, IV, nil))
    assert.equal(32, #crypto.encrypt("aes128", PLAIN, KEY, IV))
    assert.equal(32, #crypto.encrypt("aes128", PLAIN, KEY, IV, 0))
    assert.equal(32, #crypto.encrypt("aes128", PLAIN, KEY, nil))
    assert.equal("", crypto.encrypt.new("aes128", KEY, IV, nil):final())
    assert.equal(16, #crypto.encrypt.new("aes128", KEY, IV):final())
  end)

  for name, lengths in pairs {
    ["aes-128-cbc"] = { 16, 16 },
    ["aes-256-ctr"] = { 32, 16 },
    ["aes-192-ecb"] = { 24, 0 },
    des3 = { 24, 8 },
    bf = { 16, 8 },
    rc4 = { 16, 0 },
  } do
    it("fit keys and IVs to " .. name, function()
      for _, key in ipairs { "", "short", ("long"):rep(16) } do
        local iv = lengths[2] > 0 and key ~= "" and "iv" or nil
        local command = ("enc -provider legacy -provider default -%s -K %s"):format(name, fitted_hex(key, lengths[1]))
        local iv_option = lengths[2] > 0 and " -iv " .. fitted_hex(iv or "", lengths[2]) or ""
        local expected = shell.openssl(command .. iv_option) "a message of two blocks"
        assert.equal(expected, crypto.encrypt(name, "a message of two blocks", key, iv))
        assert.equal("a message of two blocks", crypto.decrypt(name, expected, key, iv))
        local stream = crypto.encrypt.new(name, key, iv)
        assert.equal(expected, stream:update "a message " .. stream:update "of two blocks" .. stream:final())
        assert.equal("", crypto.decrypt(name, crypto.encrypt(name, "", key, iv), key, iv))
      end
    end)
  end

  it("can be used again after final", function()
    local stream = crypto.encrypt.new("aes-128-ecb", KEY, nil, false)
    for _ = 1, 2 do
      assert.equal(unhex "3ad77bb40d7a3660a89ecaf32466ef97", stream:update(PLAIN) .. stream:final()) -- F.1.1
    end
  end)

  it("leave the native module strict", function()
    assert.equal(16, #crypto.encrypt("aes128", "", "short"))
    support.raises("16-byte key", openssl.cipher.encrypt, "aes128", "", "short", IV)
  end)

  it("fail in OpenSSL's words", function()
    local bad_padding = { nil, "error:1C800064:Provider routines::bad decrypt" }
    assert.same(bad_padding, { crypto.decrypt("aes128", SEALED, KEY, IV) })
    local stream = crypto.decrypt.new("aes128", KEY, IV)
    assert.equal("", stream:update(SEALED))
    assert.same(bad_padding, { stream:final() })
    local partial = { nil, "error:1C80006B:Provider routines::wrong final block length" }
    assert.same(partial, { crypto.encrypt("aes128", "odd", KEY, IV, false) })
  end)

  it("encrypt with GCM, but never decrypt without the tag", function()
    local zeros, expected = ("\0"):rep(16), unhex "0388dace60b6a392f328c2b971b2fe78" -- the GCM paper's case 2
    assert.equal(expected, crypto.encrypt("aes-128-gcm", zeros, zeros))
    local plain, message = crypto.decrypt("aes-128-gcm", expected, zeros)
    assert.is_nil(plain)
    support.contains(message, "tag")
  end)

  it("answer for every listed cipher without raising", function()
    for _, name in ipairs(crypto.list "ciphers") do
      for _, direction in ipairs { crypto.encrypt, crypto.decrypt } do
        local ok, output, message = pcall(direction, name, PLAIN .. PLAIN, KEY .. IV .. PLAIN .. SEALED)
        assert(ok and (output or message), name .. ": " .. tostring(output))
      end
    end
  end)
end)
