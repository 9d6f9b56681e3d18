local openssl = require "support.openssl"
local keys = require "support.keys"
local shell = require "support.shell"
local support = require "support"
local versions = require "support.versions"

local rsa = openssl.rsa
local fails, raises, rejects, tamper = support.fails, support.raises, support.rejects, support.tamper

describe("openssl.rsa", function()
  local key, public = keys.rsa:parse().rsa, keys.rsa:get_public():parse().rsa
  local path = keys.file(keys.rsa)
  local hash = shell.openssl "dgst -sha256 -binary" "message"

  local function pkeyutl(words, input) return shell.openssl("pkeyutl -inkey %s " .. words, path)(input) end

  it("generates a key of the size and exponent asked for", function()
    local made = rsa.generate_key(1024, 3)
    assert.same({ true, 128, "03" }, { made:isprivate(), rsa.size(made), made.e })
    support.contains(keys.describe(openssl.pkey.new(made)), "1024 bit")
    raises("ask for an even size", rsa.generate_key, 2049)
    raises("#1", rsa.generate_key, 100000)
    raises("must be odd", rsa.generate_key, 1024, 4)
  end)

  it("generates a key of an odd size #slow", function()
    local made, odd = pcall(rsa.generate_key, 2049, 3)
    if not made and versions.library_before "3.0.19" and odd:find "ask for an even size" then
      return pending "early releases of OpenSSL 3.0 make no large RSA key of an odd size"
    end
    assert(made, odd)
    assert.equal(2049, odd:parse().bits)
  end)

  it("writes and reads the DER of the openssl command", function()
    local private_der = shell.openssl("rsa -in %s -traditional -outform der", path)()
    local public_der = shell.openssl("rsa -in %s -pubout -outform der", path)()
    assert.equal(private_der, key:export())
    assert.same({ public_der, public_der, public_der }, { key:export(false), key:export(nil), public:export() })
    assert.equal(key.d, rsa.read(private_der).d)
    assert.equal(key.n, rsa.read(public_der, false).n)
    fails("this is a public key", rsa.read(public_der))
    fails("this is a private key", rsa.read(private_der, false))
    fails("RSA key expected, got EC", rsa.read(keys.ec:export "der"))
    raises("private key expected", public.export, public, true)
  end)

  it("encrypts to and decrypts from the openssl command", function()
    for _, padding in ipairs { "pkcs1", "oaep" } do
      local option = " -pkeyopt rsa_padding_mode:" .. padding
      assert.equal("secret", pkeyutl("-decrypt" .. option, public:encrypt("secret", padding)))
      assert.equal("secret", key:decrypt(pkeyutl("-encrypt" .. option, "secret"), padding))
    end
    fails("decryption failed", key:decrypt(tamper(key:encrypt("secret", "oaep", false)), "oaep"))
    fails("too large", public:encrypt(("x"):rep(257)))
    assert.equal("", key:decrypt(public:encrypt("", "oaep"), "oaep"))
  end)

  it("uses the private half of a private key unless told otherwise", function()
    local function agrees(padding, data, block)
      assert.equal(block, key:encrypt(data, padding))
      assert.equal(data, public:decrypt(block, padding))
      -- Not a tampered block: that opens to random bytes, which now and then are good X9.31.
      local misframed = key:encrypt("\0\3" .. ("x"):rep(253) .. "\204", "no")
      fails("decryption failed", key:decrypt(misframed, padding, false))
      fails("too large", key:encrypt(("x"):rep(255), padding))
    end
    agrees("pkcs1", "open", pkeyutl("-sign", "open"))
    -- X9.31 names SHA-256 by the byte 0x34 after the hash.
    agrees("x931", hash .. "\52", pkeyutl("-sign -pkeyopt digest:sha256 -pkeyopt rsa_padding_mode:x931", hash))
    assert.equal("no hash", public:decrypt(key:encrypt("no hash", "x931"), "x931"))
    raises("invalid option 'oaep'", key.encrypt, key, "secret", "oaep")
    raises("private key expected", public.decrypt, public, "block", "pkcs1", true)
  end)

  it("signs and verifies a hash", function()
    local signature = shell.openssl("dgst -sha256 -sign %s", path) "message"
    assert.equal(signature, key:sign(hash))
    assert.is_true(public:verify(hash, signature))
    rejects("does not match", public:verify(tamper(hash), signature))
    rejects("does not match", public:verify(hash, tamper(signature)))
    rejects("does not match", public:verify(hash, signature, "sha3-256"))
    raises("hash has 32 bytes, got 7", key.sign, key, "message")
    raises("private key expected", public.sign, public, hash)
  end)

  it("takes an engine that has no RSA of its own", function()
    raises("openssl.engine expected", key.set_engine, key)
    local engine = openssl.engine "openssl"
    if not engine then return pending "this OpenSSL has no test engine" end
    assert.is_true(key:set_engine(engine))
    assert.is_true(keys.dsa:parse().dsa:set_engine(engine))
  end)

  describe("paddings", function()
    it("lays blocks out as the standards do", function()
      local blocks = { pkcs1 = "0001 ffffffffffffffffffff 00 616263", x931 = "6b bbbbbbbbbbbbbbbbbbbb ba 616263 cc" }
      for padding, hex in pairs(blocks) do
        local block = support.unhex(hex)
        assert.equal(block, rsa.padding_add("abc", padding, 16, true))
        assert.equal("abc", rsa.padding_check(block, padding, 16, true))
        fails("padding check failed", rsa.padding_check(tamper(block, 2), padding, 16, true))
      end
      assert.equal(hash, rsa.padding_check(rsa.padding_add(hash, "no", 32), "no", 32))
      assert.equal("", rsa.padding_check(rsa.padding_add("", "pkcs1", 16, false), "pkcs1", 16, false))
    end)

    it("agrees with the openssl command on encryption blocks", function()
      local oaep = "-pkeyopt rsa_padding_mode:oaep"
      local full = oaep .. " -pkeyopt rsa_oaep_md:sha256 -pkeyopt rsa_mgf1_md:sha384 -pkeyopt rsa_oaep_label:6c"
      local function exchange(options, ...)
        assert.equal("secret", pkeyutl("-decrypt " .. options, public:encrypt(rsa.padding_add("secret", ...), "no")))
        local block = key:decrypt(pkeyutl("-encrypt " .. options, "secret"), "no")
        assert.equal("secret", rsa.padding_check(block, ...))
        fails("padding check failed", rsa.padding_check(tamper(block, 2), ...))
        return block
      end
      exchange("", "pkcs1", 256, false)
      exchange(oaep, "oaep", key)
      local block = exchange(full, "oaep", 256, "l", "sha256", "sha384")
      fails("padding check failed", rsa.padding_check(block, "oaep", 256, "m", "sha256", "sha384"))
    end)

    it("agrees with the openssl command on PSS", function()
      local options = " -pkeyopt digest:sha256 -pkeyopt rsa_padding_mode:pss -pkeyopt rsa_pss_saltlen:20"
      local signature = key:encrypt(rsa.padding_add(hash, "pss", public, "sha256", nil, 20), "no")
      support.contains(pkeyutl("-verify -sigfile " .. shell.file(signature) .. options, hash), "Success")
      local block = public:decrypt(pkeyutl("-sign" .. options, hash), "no")
      assert.is_true(rsa.padding_check(block, "pss", public, hash, "sha256"))
      rejects("padding check failed", rsa.padding_check(block, "pss", public, tamper(hash), "sha256"))
      rejects("padding check failed", rsa.padding_check(block, "pss", public, hash, "sha256", nil, 32))
      rejects("wrong length", rsa.padding_check("", "pss", public, hash, "sha256"))
      raises("hash has 20 bytes", rsa.padding_add, hash, "pss", public, "sha1")
    end)

    it("refuses sizes that do not fit", function()
      raises("must be from 11 to 2048", rsa.padding_add, "", "no", 2 ^ 30)
      raises("boolean expected", rsa.padding_add, "", "pkcs1", 256)
      for _, case in ipairs { { "pkcs1", true }, { "pkcs1", false }, { "oaep" }, { "x931" }, { "no" } } do
        fails("too large", rsa.padding_add(("x"):rep(65), case[1], 64, case[2]))
        fails("padding check failed", rsa.padding_check(("x"):rep(65), case[1], 64, case[2]))
      end
    end)
  end)
end)
