local openssl = require "openssl"
local support = require "support"
local unhex = support.unhex

-- NIST SP 800-38A, F.2.1, and test case 2 of the GCM specification.
local CBC_KEY, CBC_IV = unhex "2b7e151628aed2a6abf7158809cf4f3c", unhex "000102030405060708090a0b0c0d0e0f"
local CBC_PLAIN, CBC_SEALED = unhex "6bc1bee22e409f96e93d7e117393172a", unhex "7649abac8119b246cee98e9b12e9197d"
local ZEROS, NONCE = ("\0"):rep(16), ("\0"):rep(12)
local GCM_SEALED, GCM_TAG = unhex "0388dace60b6a392f328c2b971b2fe78", unhex "ab6e47d42cec13bdf53a67b21257bddf"

describe("a cipher context that begins again", function()
  it("forgets half a block, and keeps its padding", function()
    local context = openssl.cipher.encrypt_new("aes-128-cbc", ZEROS, ZEROS)
    context:padding(false)
    context:update "half a block"
    assert.is_nil(context:final())
    assert(context:init(CBC_KEY, CBC_IV))
    assert.equal(CBC_SEALED, context:update(CBC_PLAIN) .. context:final())
  end)

  it("forgets the block that decryption held back", function()
    local context = openssl.cipher.decrypt_new("aes-128-cbc", ZEROS, ZEROS)
    assert.equal("", context:update(CBC_SEALED))
    assert(context:init(CBC_KEY, CBC_IV))
    assert.equal(CBC_PLAIN, context:update(CBC_SEALED .. ZEROS))
  end)

  it("forgets associated data, input and the tag that it made", function()
    local context = openssl.cipher.encrypt_new("aes-128-gcm", CBC_KEY, NONCE)
    for _, steps in ipairs { { "update_aad" }, { "update_aad", "update" }, { "update", "final" } } do
      assert(context:init(CBC_KEY, NONCE))
      for _, step in ipairs(steps) do assert(context[step](context, "odd")) end
      assert(context:init(ZEROS, NONCE))
      assert.is_nil(context:get_tag())
      assert.same({ GCM_SEALED, "", GCM_TAG }, { context:update(ZEROS), context:final(), context:get_tag() })
    end
  end)

  it("forgets the tag that it checked, and a forgery", function()
    local context = openssl.cipher.decrypt_new("aes-128-gcm", ZEROS, NONCE)
    local function opens(tag)
      assert(context:init(ZEROS, NONCE))
      assert.equal(ZEROS, context:update(GCM_SEALED))
      if tag then assert(context:set_tag(tag)) end
      return context:final() ~= nil
    end
    assert.is_true(opens(GCM_TAG:sub(1, 12)))
    assert.is_false(opens(support.tamper(GCM_TAG, 16)))
    assert.is_true(opens(GCM_TAG))
    assert.is_false(opens())
  end)
end)
