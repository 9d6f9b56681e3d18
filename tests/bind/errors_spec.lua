local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

describe("misuse", function()
  it("raises a string in Lua's own form, with the caller's position", function()
    local _, message = pcall(function() openssl.digest.digest("sha1", {}) end)
    assert.matches("errors_spec%.lua:%d+: bad argument #2 to 'digest' %(string expected, got table%)$", message)
  end)

  it("does not count self, or a called table, as an argument", function()
    local aes = openssl.cipher.get "aes-128-cbc"
    support.raises("bad argument #2 to 'encrypt' (aes-128-cbc needs a 16-byte key, got 3", function()
      aes:encrypt("message", "key")
    end)
    support.raises("bad argument #2 to 'digest'", function() openssl.digest("sha1", true) end)
  end)

  it("names the class of a wrong object", function()
    local update = openssl.digest.new "sha1".update
    support.raises("openssl.evp_digest_ctx expected, got openssl.hmac_ctx", update, openssl.hmac.new("sha1", ""), "")
    support.raises("calling 'update' on bad self", function() ({ update = update }):update "" end)
  end)

  it("includes an unknown key in an option table, and names a bad field", function()
    local pbkdf2 = openssl.kdf.pbkdf2
    support.raises("unknown option 'iteration'", pbkdf2, { password = "", salt = "", iteration = 1, length = 1 })
    support.raises("field 'salt': string expected", pbkdf2, { password = "", salt = {}, iterations = 1, length = 1 })
  end)

  it("includes numbers that are not whole", function()
    for _, number in ipairs { 1.5, 0 / 0, math.huge, 2 ^ 63 } do
      support.raises("number has no integer representation", openssl.random, number)
    end
  end)
end)

describe("arguments", function()
  it("are bytes, and a number counts as its string", function()
    assert.equal("00ff00", openssl.hex "\0\255\0")
    assert.equal(support.hex "12.5", openssl.hex(12.5))
    assert.equal(4, #openssl.random "4")
  end)

  it("give results of every length around the fast path's limit", function()
    for length = 120, 136 do
      assert.equal(("61"):rep(length), openssl.hex(("a"):rep(length)))
    end
  end)
end)

describe("a failure at run time", function()
  local function bad_padding() return openssl.cipher.decrypt("aes-128-ecb", ("x"):rep(16), ("k"):rep(16)) end

  it("gives nil, message, code, and openssl.error() repeats it once", function()
    local result, message, code = bad_padding()
    assert.same({ nil, "string", 0x1C800064 }, { result, type(message), code })
    assert.equal(code, (openssl.error()))
    assert.is_nil((openssl.error()))
  end)

  it("neither leaves entries in OpenSSL's queue nor reports the host's", function()
    local has_ffi, ffi = pcall(require, "ffi")
    if not has_ffi then
      return pending "only LuaJIT can look at the queue; the Rust tests do so too"
    end
    if not shell.run("nm -D " .. package.searchpath("openssl.native", package.cpath)):find "ERR_clear_error" then
      return pending "a vendored OpenSSL does not share its queue"
    end
    ffi.cdef "unsigned long ERR_peek_error(void); void *BIO_new_file(const char *, const char *);"
    local crypto = ffi.load "libcrypto.so.3"
    crypto.BIO_new_file(shell.file(), "r")
    assert.not_equal(0, tonumber(crypto.ERR_peek_error()))
    assert.equal(0x1C800064, select(3, bad_padding()))
    assert.equal(0, tonumber(crypto.ERR_peek_error()))
    assert.is_nil((openssl.pkey.read "junk"))
    assert.equal(0, tonumber(crypto.ERR_peek_error()))

    -- Trying one format after another fills the queue, even where the call succeeds.
    local signer = openssl.pkey.new("ec", "prime256v1")
    assert(openssl.pkey.read(signer:get_public():export "der"))
    assert.equal(0, tonumber(crypto.ERR_peek_error()))
    assert.is_false((signer:verify("message", "junk")))
    assert.equal(0, tonumber(crypto.ERR_peek_error()))

    -- The hottest calls look at the queue only where they can fail.
    local key = ("k"):rep(16)
    for _, fail in ipairs {
      function() return openssl.cipher.encrypt("aes-128-cbc", "odd", key, key, false) end,
      function() return openssl.cipher.encrypt("aes-128-xts", ("x"):rep(16), key .. key, key) end,
      function() return openssl.aead.open("aes-128-gcm", key, key:sub(5), key .. key) end,
      function() return openssl.hmac.hmac("shake128", "", key) end,
    } do
      local alone = { fail() }
      assert.is_nil(alone[1])
      crypto.BIO_new_file(shell.file(), "r")
      assert.same(alone, { fail() })
      assert.equal(0, tonumber(crypto.ERR_peek_error()))
    end
  end)
end)
