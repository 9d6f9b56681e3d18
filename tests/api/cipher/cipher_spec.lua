local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local cipher, hex, unhex = openssl.cipher, support.hex, support.unhex
local raises, fails = support.raises, support.fails

-- NIST SP 800-38A, appendix F: the first block of each AES-128 example.
local KEY, IV = unhex "2b7e151628aed2a6abf7158809cf4f3c", unhex "000102030405060708090a0b0c0d0e0f"
local BLOCK = unhex "6bc1bee22e409f96e93d7e117393172a"
local VECTORS = {
  { "aes-128-ecb", "", "3ad77bb40d7a3660a89ecaf32466ef97" },
  { "aes-128-cbc", IV, "7649abac8119b246cee98e9b12e9197d" },
  { "aes-128-cfb", IV, "3b3fd92eb72dad20333449f8e83cfb4a" },
  { "aes-128-ofb", IV, "3b3fd92eb72dad20333449f8e83cfb4a" },
  { "aes-128-ctr", unhex "f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff", "874d6191b620e3261bef6864990db6ce" },
}
local CBC = "aes-128-cbc"

local function counting(length)
  local bytes = {}
  for index = 1, length do bytes[index] = string.char(index % 251) end
  return table.concat(bytes)
end

local function through(context, input)
  return assert(context:update(input)) .. assert(context:final())
end

local function enc(alg, key, iv, input)
  local options = #iv > 0 and " -iv " .. hex(iv) or ""
  return shell.openssl("enc -provider legacy -provider default -" .. alg .. " -K " .. hex(key) .. options)(input)
end

describe("cipher", function()
  it("gives NIST's values in every calling form", function()
    for _, vector in ipairs(VECTORS) do
      local name, iv, secret = vector[1], vector[2], unhex(vector[3])
      local alg = cipher.get(name)
      assert.equal(secret, cipher.encrypt(name, BLOCK, KEY, iv, false))
      assert.equal(secret, cipher(alg:info().nid, true, BLOCK, KEY, iv, false))
      assert.equal(secret, alg:cipher(true, BLOCK, KEY, iv, false))
      assert.equal(secret, through(cipher.new(name, true, KEY, iv, false), BLOCK))
      assert.equal(secret, through(alg:encrypt_new(KEY, iv, false), BLOCK))
      assert.equal(secret, through(cipher.encrypt_new(alg, KEY, iv, nil, false), BLOCK))
      assert.equal(BLOCK, alg:decrypt(secret, KEY, iv, false))
      assert.equal(BLOCK, cipher.cipher(name, false, secret, KEY, iv, false))
      assert.equal(BLOCK, through(alg:decrypt_new(KEY, iv, false), secret))
    end
  end)

  it("agrees with the openssl command, whole and in pieces, empty input included", function()
    for _, name in ipairs { "aes-256-cbc", "aes-192-ecb", "aes-128-ctr", "aes-128-cfb8", "chacha20", "des-ede3-cbc",
      "des-cbc", "bf-cbc", "rc4", "rc2-cbc", "cast5-cbc" } do
      local info = cipher.get(name):info()
      local key, iv = counting(info.key_length), counting(info.iv_length)
      for _, message in ipairs { counting(1001), "", counting(16) } do
        local secret = enc(name, key, iv, message)
        assert.equal(secret, cipher.encrypt(name, message, key, iv))
        assert.equal(message, cipher.decrypt(name, secret, key, iv))
        local context, pieces = cipher.decrypt_new(name, key, iv), {}
        for start = 1, #secret, 7 do pieces[#pieces + 1] = context:update(secret:sub(start, start + 6)) end
        assert.equal(message, table.concat(pieces) .. context:final())
      end
    end
  end)

  it("runs the manual's Example 1 in a new interpreter", function()
    local output = shell.lua [[
      local openssl = require "openssl"
      local evp_cipher = openssl.cipher.get('des')
      local m = 'abcdefghick'
      local cdata = evp_cipher:encrypt(m, m)
      assert(evp_cipher:decrypt(cdata, m) == m)
      io.write(cdata)
    ]]
    assert.equal(enc("des-cbc", "abcdefgh", ("\0"):rep(8), "abcdefghick"), output)
  end)

  it("carries nothing over from one call to the next", function()
    local zero_iv = enc(CBC, KEY, ("\0"):rep(16), "message")
    cipher.encrypt(CBC, BLOCK, IV, KEY, false)
    assert.equal(zero_iv, cipher.encrypt(CBC, "message", KEY))
    fails("block length", cipher.encrypt(CBC, "odd", KEY, IV, false))
    assert.equal(zero_iv, cipher.encrypt(CBC, "message", KEY, nil, nil))
  end)

  it("gives no plaintext when the padding is wrong", function()
    local secret = cipher.encrypt(CBC, BLOCK, KEY, IV)
    fails("bad decrypt", cipher.decrypt(CBC, support.tamper(secret, 16), KEY, IV))
    fails("block length", cipher.decrypt(CBC, secret:sub(2), KEY, IV))
    fails("block length", cipher.decrypt(CBC, "", KEY, IV))
  end)

  it("names the cause of misuse", function()
    raises("bad argument #3 to 'encrypt' (aes-128-cbc needs a 16-byte key, got 3", cipher.encrypt, CBC, "", "key")
    raises("allow_key_fitting", cipher.encrypt, CBC, "", KEY, IV .. "x")
    raises("takes no IV", cipher.encrypt, "aes-128-ecb", "", KEY, IV)
    raises("string expected", cipher.encrypt, "des", "")
    raises("unknown cipher 'aes-129'", cipher.get, "aes-129")
    raises("unknown cipher 'null'", cipher.encrypt, "null", "plaintext", "")
    raises("needs a tag", cipher.encrypt, "aes-128-gcm", "", KEY, IV)
  end)

  it("fits keys and IVs on request, but never a nonce", function()
    assert.is_false(cipher.allow_key_fitting(true))
    finally(function() cipher.allow_key_fitting(false) end)
    assert.equal(enc(CBC, "k" .. ("\0"):rep(15), IV, "m"), cipher.encrypt(CBC, "m", "k", IV .. "cut"))
    assert.equal(enc(CBC, KEY, "i" .. ("\0"):rep(15), "m"), cipher.encrypt(CBC, "m", KEY .. "cut", "i"))
    raises("got 0", cipher.encrypt_new, "aes-128-gcm", KEY)
    raises("16-byte key", openssl.aead.seal, "aes-128-gcm", "k", IV, "")
  end)

  it("takes zeros for a stream mode's missing IV only on request", function()
    finally(function() cipher.allow_key_fitting(false) end)
    for _, name in ipairs { "aes-128-ctr", "aes-128-ofb", "des-cfb", "chacha20" } do
      local info = cipher.get(name):info()
      local key = counting(info.key_length)
      local secret = enc(name, key, ("\0"):rep(info.iv_length), "old data")
      cipher.allow_key_fitting(false)
      raises("got 0; for old data, openssl.cipher.allow_key_fitting", cipher.decrypt, name, secret, key)
      cipher.allow_key_fitting(true)
      assert.equal("old data", cipher.decrypt(name, secret, key .. "cut"))
      assert.equal("old data", through(cipher.new(name, false, key, ""), secret))
      local context = cipher.encrypt_new(name, key, counting(info.iv_length))
      raises("IV, got 0", context.init, context, key)
    end
  end)

  it("does not succeed when a failed final is repeated", function()
    local context = cipher.decrypt_new(CBC, ("k"):rep(16), ("k"):rep(16))
    context:update(("%16d"):format(412)) -- decrypted twice, this block has good padding
    fails("bad decrypt", context:final())
    fails("has ended", context:final())
    assert(context:init(KEY, IV))
    assert.equal("m", through(context, enc(CBC, KEY, IV, "m")))
  end)

  it("takes the rest of a block after a final that came too early", function()
    local secret, context = enc(CBC, KEY, IV, "m"), cipher.decrypt_new(CBC, KEY, IV)
    assert.equal("", context:update(secret:sub(1, 5)))
    fails("wrong final block length", context:final())
    assert.equal("m", through(context, secret:sub(6)))
  end)

  it("refuses to go on with a setting that came after the key", function()
    for name, setting in pairs {
      ["rc2-ecb"] = { cipher.EVP_CTRL_SET_RC2_KEY_BITS, 128, 40 },
      ["bf-ecb"] = { cipher.EVP_CTRL_SET_KEY_LENGTH, 16, 20 },
      ["aes-128-gcm"] = { cipher.EVP_CTRL_GCM_SET_IVLEN, 16, 12 },
    } do
      local context = cipher.encrypt_new(name, KEY, IV)
      assert(context:ctrl(setting[1], setting[2]))
      assert.equal(16, #context:update(BLOCK))
      assert(context:ctrl(setting[1], setting[3]))
      raises("call init", context.update, context, BLOCK)
      raises("call init", context.final, context)
      assert(context:init(KEY, IV:sub(1, 12)))
      assert.equal(16, #context:update(BLOCK))
    end
  end)

  it("iterates BytesToKey as often as it is told", function()
    local aes = cipher.get "aes-256-cbc"
    local key, iv = aes:BytesToKey("password", "saltsalt", "md5", 1000)
    -- From Python's hashlib, by the rule in EVP_BytesToKey(3).
    assert.equal("8006de5d2a5d15f9bbdb8f40196d5af1cd14a714967f5136b224f894f0b38513", hex(key))
    assert.equal("568cdd4261c1d089929ccc954917a567", hex(iv))
    for count = 0, 1 do
      assert.equal((aes:BytesToKey "password"), (aes:BytesToKey("password", nil, nil, count)))
    end
    raises("from 0 to 10000000", aes.BytesToKey, aes, "password", nil, nil, 2 ^ 32 + 1)
  end)

  it("derives keys as `openssl enc` does", function()
    for _, md in ipairs { "sha256", "md5" } do
      local printed = shell.openssl("enc -aes-256-cbc -P -k secret -S %s -md %s", hex "saltsalt", md)():lower()
      local key, iv = cipher.get("aes-256-cbc"):BytesToKey("secret", "saltsalt", md ~= "sha256" and md or nil)
      assert.same({ printed:match "key=(%x+)%s+iv =(%x+)" }, { hex(key), hex(iv) })
    end
    raises("8 bytes", cipher.get(CBC).BytesToKey, cipher.get(CBC), "secret", "short")
  end)

  it("describes algorithms and contexts", function()
    local info = cipher.get("aes-128-gcm"):info()
    assert.same({ "id-aes128-GCM", 1, 16, 12, 6 },
      { info.name, info.block_size, info.key_length, info.iv_length, info.mode })
    info = cipher.encrypt_new("aes128"):info()
    assert.same({ 2, 419, 419, "AES-128-CBC" }, { info.mode, info.nid, info.type, info.evp_cipher:info().name })
    assert.equal(info.cipher, info.evp_cipher)
    assert.is_true(#cipher.list() > #cipher.list(false))
  end)

  it("takes a key late, begins again and closes", function()
    local context, secret = cipher.new(CBC, true, nil, IV), unhex(VECTORS[2][3])
    raises("no key yet", context.update, context, "")
    context:padding(false)
    assert.is_true(context:init(KEY))
    assert.equal(secret, through(context, BLOCK))
    context:init(KEY, IV, false)
    assert.equal(BLOCK, through(context, secret))
    context:close()
    context:close()
    raises("closed", context.final, context)
    local counter = cipher.encrypt_new("aes-128-ctr", KEY, IV)
    raises("16-byte IV", counter.init, counter, KEY)
  end)

  it("sets RC2's key length and effective bits (RFC 2268)", function()
    local context = cipher.encrypt_new("rc2-ecb", nil, nil, false)
    assert.equal(128, context:ctrl(cipher.EVP_CTRL_GET_RC2_KEY_BITS))
    assert(context:ctrl(cipher.EVP_CTRL_SET_KEY_LENGTH, 8))
    assert(context:ctrl(cipher.EVP_CTRL_SET_RC2_KEY_BITS, 63))
    context:init(("\0"):rep(8))
    assert.equal("ebb773f993278eff", hex(through(context, ("\0"):rep(8))))
  end)

  it("wraps keys (RFC 3394)", function()
    local wrapped = unhex "1fa68b0a8112b447aef34bd8fb5a7b829d3e862371d2cfe5"
    local key = unhex "00112233445566778899aabbccddeeff"
    assert.equal(wrapped, cipher.encrypt("aes128-wrap", key, IV))
    assert.equal(key, cipher.decrypt("aes128-wrap", wrapped, IV))
    fails("aes-128-wrap", cipher.decrypt("aes128-wrap", support.tamper(wrapped), IV))
    fails("needs input", cipher.decrypt("aes128-wrap", "", IV))
  end)

  it("runs XTS (IEEE 1619, vector 2) and CTS (RFC 3962) in one pass", function()
    local key, tweak = ("\17"):rep(16) .. ("\34"):rep(16), unhex "3333333333" .. ("\0"):rep(11)
    local context = cipher.encrypt_new("aes-128-xts", key, tweak)
    assert.equal("c454185e6a16936e39334038acef838bfb186fff7480adc4289382ecd6d394f0", hex(context:update(("D"):rep(32))))
    raises("one update", context.update, context, BLOCK)
    assert.equal("", cipher.encrypt("aes-128-xts", "", key, tweak))
    -- OpenSSL's variant is CS1, which leaves the last two blocks in their order.
    local stolen = cipher.encrypt("aes-128-cbc-cts", "I would like the ", "chicken teriyaki")
    assert.equal("97c6353568f2bf8cb4d8a580362da7ff7f", hex(stolen))
  end)

  it("runs or refuses every cipher that OpenSSL lists", function()
    local ran = 0
    for _, name in ipairs(cipher.list(false)) do
      local alg = cipher.get(name)
      local info = alg and alg:info()
      for _, length in ipairs(info and { 0, 1, 15, 32, 33 } or {}) do
        local key, iv, message = counting(info.key_length), counting(info.iv_length), counting(length)
        local ok, secret = pcall(alg.encrypt, alg, message, key, iv)
        if not ok then
          support.contains(secret, name:upper():find "HMAC" and "TLS records" or "needs a tag")
        elseif secret then
          ran = ran + 1
          assert.equal(message, alg:decrypt(secret, key, iv), name)
        else
          assert(name:find "wrap" or name:upper():find "XTS", name)
        end
      end
    end
    assert.is_true(ran > 300)
  end)

  it("survives any control with any number", function()
    for _, name in ipairs { CBC, "aes-128-gcm", "aes-128-ccm", "aes-128-ocb", "rc4", "rc2-cbc", "bf-cbc" } do
      for command = -1, 0x2b do
        for _, number in ipairs { -1, 0, 1, 13, 128, 256, 2 ^ 31 - 1, 2 ^ 40 } do
          local context = cipher.encrypt_new(name)
          local ok, result = pcall(context.ctrl, context, command, number)
          assert(ok or type(result) == "string")
          local info = context:info()
          assert(context:init(counting(info.key_length), counting(info.iv_length)))
          assert.is_true(#through(context, BLOCK) >= #BLOCK)
        end
      end
    end
  end)
end)
