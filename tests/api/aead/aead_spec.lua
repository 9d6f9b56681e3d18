local openssl = require "support.openssl"
local support = require "support"
local aead, cipher, unhex, tamper = openssl.aead, openssl.cipher, support.unhex, support.tamper
local raises, fails = support.raises, support.fails

local function vector(alg, source, key, nonce, aad, plain, secret, tag)
  return {
    alg = alg, source = source, key = unhex(key), nonce = unhex(nonce), aad = unhex(aad),
    plain = unhex(plain), secret = unhex(secret), tag = unhex(tag),
  }
end

local GCM_KEY, GCM_AAD = "feffe9928665731c6d6a8f9467308308", "feedfacedeadbeeffeedfacedeadbeefabaddad2"
local GCM_PLAIN = [[d9313225f88406e5a55909c5aff5269a86a7a9531534f7da2e4c303d8a318a72
  1c3c0c95956809532fcf0e2449a6b525b16aedf5aa0de657ba637b39]]
local OCB_KEY = "000102030405060708090a0b0c0d0e0f"
local VECTORS = {
  vector("aes-128-gcm", "GCM case 1", ("00"):rep(16), ("00"):rep(12), "", "", "", "58e2fccefa7e3061367f1d57a4e7455a"),
  vector("aes-128-gcm", "GCM case 4", GCM_KEY, "cafebabefacedbaddecaf888", GCM_AAD, GCM_PLAIN,
    [[42831ec2217774244b7221b784d0d49ce3aa212f2c02a4e035c17e2329aca12e
      21d514b25466931c7d8f6a5aac84aa051ba30b396a0aac973d58e091]], "5bc94fbc3221a5db94fae95ae7121a47"),
  vector("aes-128-gcm", "GCM case 6", GCM_KEY,
    [[9313225df88406e555909c5aff5269aa6a7a9538534f7da1e4c303d2a318a728
      c3c0c95156809539fcf0e2429a6b525416aedbf5a0de6a57a637b39b]], GCM_AAD, GCM_PLAIN,
    [[8ce24998625615b603a033aca13fb894be9112a5c3a211a8ba262a3cca7e2ca7
      01e4a9a4fba43c90ccdcb281d48c7c6fd62875d2aca417034c34aee5]], "619cc5aefffe0bfa462af43c1699d050"),
  vector("aes-128-ccm", "RFC 3610", "c0c1c2c3c4c5c6c7c8c9cacbcccdcecf", "00000003020100a0a1a2a3a4a5",
    "0001020304050607", "08090a0b0c0d0e0f101112131415161718191a1b1c1d1e",
    "588c979a61c663d2f066d0c2c0f989806d5f6b61dac384", "17e8d12cfdf926e0"),
  vector("aes-128-ocb", "RFC 7253, empty", OCB_KEY, "bbaa99887766554433221100", "", "", "",
    "785407bfffc8ad9edcc5520ac9111ee6"),
  vector("aes-128-ocb", "RFC 7253", OCB_KEY, "bbaa99887766554433221101", "0001020304050607", "0001020304050607",
    "6820b3657b6f615a", "5725bda0d3b4eb3a257c9af1f8f03009"),
  vector("chacha20-poly1305", "RFC 8439", "808182838485868788898a8b8c8d8e8f909192939495969798999a9b9c9d9e9f",
    "070000004041424344454647", "50515253c0c1c2c3c4c5c6c7",
    support.hex("Ladies and Gentlemen of the class of '99: If I could offer you only one tip for the future, "
      .. "sunscreen would be it."),
    [[d31a8d34648e60db7b86afbc53ef7ec2a4aded51296e08fea9e2b5a736ee62d63dbea45e8ca9671282fafb69da92728b
      1a71de0a9e060b2905d6a5b67ecd3b3692ddbd7f2d778b8c9803aee328091b58fab324e4fad675945585808b4831d7bc
      3ff4def08e4b7a9de576d26586cec64b6116]], "1ae10b594f09e26a7e902ecbd0600691"),
}
local SIV = vector("aes-128-siv", "RFC 5297", "fffefdfcfbfaf9f8f7f6f5f4f3f2f1f0f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff", "",
  "101112131415161718191a1b1c1d1e1f2021222324252627", "112233445566778899aabbccddee",
  "40c02b9690c4dc04daef7f6afe5c", "85632d07c6e8f37f950acd320a2ecc93")

local ALGORITHMS = { "aes-256-gcm", "aes-256-ccm", "aes-256-ocb", "chacha20-poly1305" }
local KEY, NONCE, FORGED = ("k"):rep(32), ("n"):rep(12), "authentication failed"

describe("aead", function()
  for _, v in ipairs(VECTORS) do
    it("matches " .. v.source .. ", and rejects every change", function()
      local box, sealed = aead.new(v.alg, v.key, { tag_length = #v.tag }), v.secret .. v.tag
      for index = 1, #sealed do
        assert.equal(sealed, box:seal(v.nonce, v.plain, v.aad))
        assert.equal(v.plain, box:open(v.nonce, sealed, v.aad))
        assert.equal(v.plain, box:open(v.nonce, sealed, v.aad))
        fails(FORGED, box:open(v.nonce, tamper(sealed, index), v.aad))
        fails(FORGED, box:open(v.nonce, sealed:sub(1, index - 1), v.aad))
      end
      fails(FORGED, box:open(tamper(v.nonce), sealed, v.aad))
      if v.alg:find "gcm" then fails("bad decrypt", box:open(v.nonce, tamper(sealed), v.aad)) end
      fails(FORGED, box:open(v.nonce, sealed, v.aad .. "x"))
      if #v.tag == 16 then
        assert.equal(sealed, aead.seal(v.alg, v.key, v.nonce, v.plain, v.aad))
        assert.equal(v.plain, aead.open(v.alg, v.key, v.nonce, sealed, v.aad))
        fails(FORGED, aead.open(v.alg, tamper(v.key), v.nonce, sealed, v.aad))
      end
    end)
  end

  it("gives the same on a used context as on a new one, empty messages included", function()
    for _, alg in ipairs(ALGORITHMS) do
      local box = aead.new(alg, KEY)
      for _, length in ipairs { 0, 100, 0, 1, 16, 5000 } do
        local message, aad, nonce = ("m"):rep(length), ("a"):rep(length % 7), ("%12d"):format(length)
        local sealed = aead.new(alg, KEY):seal(nonce, message, aad)
        aead.seal(alg, tamper(KEY), NONCE, "other", "other")
        assert.equal(sealed, aead.seal(alg, KEY, nonce, message, aad))
        assert.equal(sealed, box:seal(nonce, message, aad))
        assert.equal(message, box:open(nonce, sealed, aad))
        assert.equal(message, aead.open(alg, KEY, nonce, sealed, aad))
        fails(FORGED, aead.open(alg, KEY, nonce, tamper(sealed), aad))
      end
    end
  end)

  it("refuses a message too long for CCM's nonce", function()
    fails("65535 bytes", aead.seal("aes-256-ccm", KEY, NONCE .. "n", ("m"):rep(65536)))
    assert.equal(65551, #aead.seal("aes-256-ccm", KEY, NONCE .. "n", ("m"):rep(65535)))
  end)

  it("names the cause of misuse", function()
    raises("is not GCM", aead.seal, "aes-256-cbc", KEY, NONCE, "")
    raises("32-byte key, got 1", aead.new, "aes-256-gcm", "k")
    raises("nonce of 1 to 128 bytes, got 0", aead.seal, "aes-256-gcm", KEY, "", "")
    raises("12-byte nonce, got 8", aead.seal, "chacha20-poly1305", KEY, "8 bytes.", "")
    raises("tag of 12 to 16 bytes", aead.new, "aes-256-gcm", KEY, { tag_length = 8 })
    raises("unknown option 'taglen'", aead.new, "aes-256-gcm", KEY, { taglen = 16 })
    local box = aead.new("aes-256-gcm", KEY)
    box:close()
    raises("closed", box.seal, box, NONCE, "")
  end)
end)

describe("an authenticated cipher context", function()
  local function decrypt(v, tag)
    local context = cipher.decrypt_new(v.alg, v.key, v.nonce)
    context:set_tag_length(#v.tag)
    assert(context:set_tag(tag))
    assert(context:update_aad(v.aad))
    local start = context:update(v.secret)
    local rest = context:final()
    return rest and start .. rest
  end

  for _, v in ipairs { SIV, support.unpack(VECTORS) } do
    it("matches " .. v.source, function()
      local context = cipher.encrypt_new(v.alg)
      assert(context:ctrl(cipher.EVP_CTRL_GCM_SET_IVLEN, #v.nonce))
      assert(context:ctrl(cipher.EVP_CTRL_CCM_SET_TAG, #v.tag))
      assert(context:init(v.key, v.nonce))
      assert.equal("", context:update(v.aad, true))
      assert.equal(v.secret, context:update(v.plain) .. context:final())
      assert.equal(v.tag, context:ctrl(cipher.EVP_CTRL_GCM_GET_TAG, #v.tag))
      assert.equal(v.tag, context:get_tag())
      assert.equal(v.plain, decrypt(v, v.tag))
      assert.is_nil(decrypt(v, tamper(v.tag)))
    end)
  end

  it("counts an empty string among SIV's associated data", function()
    local function start(new, list)
      local context = new("aes-128-siv", ("k"):rep(16) .. ("K"):rep(16))
      for _, aad in ipairs(list) do
        local ok, message = context:update_aad(aad)
        if not ok then return nil, message end
      end
      return context
    end
    local supported, why = start(cipher.encrypt_new, { "" })
    if not supported and why:find "needs OpenSSL" then return pending(why) end
    -- From Python's cryptography: the tag, then the ciphertext.
    local expected = {
      [{}] = "6d649502e5c07d71145e87284dcc5ec82690472f",
      [{ "" }] = "b017c6a0c1d86785908f4047b1a92186949dcebb",
      [{ "a", "", "b" }] = "5f82fb9c0ebabd2ef3fe3626627046412ceb6815",
    }
    for list, sealed in pairs(expected) do
      local writer = start(cipher.encrypt_new, list)
      local secret = writer:update "text" .. writer:final()
      assert.equal(sealed, support.hex(writer:get_tag() .. secret))
      for other in pairs(expected) do
        local reader = start(cipher.decrypt_new, other)
        reader:set_tag(writer:get_tag())
        assert.equal(other == list and "text" or nil, (reader:update(secret)))
      end
    end
  end)

  it("takes the tag before the key or after the data", function()
    local v = VECTORS[2]
    local early, late = cipher.decrypt_new(v.alg), cipher.decrypt_new(v.alg, v.key, v.nonce)
    assert(early:ctrl(cipher.EVP_CTRL_GCM_SET_TAG, v.tag))
    early:init(v.key, v.nonce)
    for _, context in ipairs { early, late } do
      for byte in v.aad:gmatch "." do context:update_aad(byte) end
      assert.equal(v.plain, (v.secret:gsub(".", function(byte) return context:update(byte) end)))
    end
    assert(late:set_tag(v.tag:sub(1, 12)))
    assert.same({ "", "" }, { early:final(), late:final() })
  end)

  it("never succeeds without a whole tag", function()
    for _, alg in ipairs(ALGORITHMS) do
      local context = cipher.decrypt_new(alg, KEY, NONCE)
      for _, length in ipairs { 0, 1, 8, 11, 17 } do fails("not accepted", context:set_tag(("t"):rep(length))) end
      fails("no tag", context:final())
      assert(context:set_tag(("t"):rep(16)))
      fails(FORGED, context:final())
      fails("has ended", context:final())
    end
    local context = cipher.decrypt_new("aes-256-ocb", KEY, NONCE)
    context:update "data"
    fails("16-byte tag", context:set_tag(("t"):rep(12)))
  end)

  it("keeps calls in order", function()
    local context = cipher.encrypt_new("aes-256-gcm", KEY, NONCE)
    context:update "data"
    fails("only after", context:get_tag())
    raises("only before the message", context.update_aad, context, "late")
    context:final()
    fails("has ended", context:update "more")
    raises("got 0", context.init, context, KEY)
    context = cipher.encrypt_new("aes-256-cbc", KEY)
    raises("not an authenticated cipher", context.update, context, "aad", true)
  end)
end)
