local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local pkey = openssl.pkey
local HASH = openssl.digest.digest("sha256", "message", true)

--- Applies `options`, a string of `name:value` words, and gives the same for the command line.
local function tune(context, options)
  for name, value in options:gmatch "(%S-):(%S+)" do
    assert(context:ctrl(name, value))
  end
  return context, (options:gsub("%S+", "-pkeyopt %0"))
end

local function pkeyutl(key, flags, input)
  return shell.openssl("pkeyutl -inkey %s " .. flags, keys.file(key))(input)
end

describe("a key context", function()
  it("outlives an operation that cannot begin, after one that did", function()
    for begin, key in pairs { encrypt_init = keys.ec, decrypt_init = keys.ec, sign_init = pkey.new "x25519" } do
      local context = key:ctx()
      for _ = 1, 3 do
        assert.equal(key:bits(), assert(context:keygen()):bits())
        support.fails("cannot begin", context[begin](context))
      end
      assert(context:close())
    end
  end)

  for _, case in ipairs {
    { "rsa", "", same = true },
    { "rsa", "digest:sha256 rsa_padding_mode:pkcs1", same = true },
    { "rsa", "digest:sha256 rsa_padding_mode:x931", same = true },
    { "rsa", "digest:sha256 rsa_padding_mode:pss rsa_pss_saltlen:0 rsa_mgf1_md:sha1", same = true },
    { "rsa", "digest:sha256 rsa_padding_mode:pss rsa_pss_saltlen:-1" },
    { "rsa", "digest:sha256 rsa_padding_mode:pss rsa_pss_saltlen:-2" },
    { "rsa", "digest:sha256 rsa_padding_mode:pss rsa_pss_saltlen:max" },
    { "ec", "digest:sha256" },
    { "dsa", "digest:sha256" },
  } do
    it(("signs and verifies as pkeyutl does: %s %s"):format(case[1], case[2]), function()
      local key = keys[case[1]]
      local signer, flags = tune(key:ctx():sign_init(), case[2])
      local ours, theirs = assert(signer:sign(HASH)), pkeyutl(key, "-sign " .. flags, HASH)
      support.contains(pkeyutl(key, "-verify -sigfile " .. shell.file(ours) .. " " .. flags, HASH), "Success")
      assert.equal(case.same or false, ours == theirs)
      local verifier = tune(key:get_public():ctx():verify_init(), case[2])
      support.rejects("does not match", verifier:verify(support.tamper(theirs), HASH))
      support.rejects("does not match", verifier:verify(theirs, support.tamper(HASH, 1)))
      assert.is_true(verifier:verify(theirs, HASH))
    end)
  end

  for options, message in pairs {
    ["rsa_padding_mode:pkcs1"] = "secret",
    ["rsa_padding_mode:none"] = ("a"):rep(256),
    ["rsa_padding_mode:oaep rsa_oaep_md:sha256 rsa_mgf1_md:sha1 rsa_oaep_label:0102"] = "secret",
  } do
    it("encrypts and decrypts as pkeyutl does: " .. options, function()
      local encrypter, flags = tune(keys.rsa:get_public():ctx():encrypt_init(), options)
      assert.equal(message, pkeyutl(keys.rsa, "-decrypt " .. flags, assert(encrypter:encrypt(message))))
      local decrypter = tune(keys.rsa:ctx():decrypt_init(), options)
      assert.equal(message, decrypter:decrypt(pkeyutl(keys.rsa, "-encrypt " .. flags, message)))
      support.fails("decryption failed", decrypter:decrypt "")
      support.fails("too large", encrypter:encrypt(("a"):rep(257)))
    end)
  end

  it("rejects damaged OAEP ciphertext", function()
    local sealed = tune(keys.rsa:ctx():encrypt_init(), "rsa_padding_mode:oaep"):encrypt "secret"
    local decrypter = tune(keys.rsa:ctx():decrypt_init(), "rsa_padding_mode:oaep")
    support.fails("decryption failed", decrypter:decrypt(support.tamper(sealed)))
  end)

  it("names the cause when it refuses a control", function()
    local context = keys.rsa:ctx():sign_init()
    support.rejects("unknown control 'colour' for signing", context:ctrl("colour", "red"))
    support.rejects("unknown control 'rsa_keygen_bits'", context:ctrl("rsa_keygen_bits", 2048))
    support.rejects("one of pkcs1", context:ctrl("rsa_padding_mode", "sslv23"))
    support.rejects("one of pkcs1, none, pss, x931", context:ctrl("rsa_padding_mode", "oaep"))
    for _, padding in ipairs { "pss", "x931" } do
      support.rejects("one of pkcs1, none, oaep", keys.rsa:ctx():encrypt_init():ctrl("rsa_padding_mode", padding))
    end
    support.rejects("control 'digest'", context:ctrl("digest", "sha257"))
    support.rejects("digest, max, auto", context:ctrl("rsa_pss_saltlen", "long"))
    support.rejects("at most", context:ctrl("digest", ("a"):rep(65537)))
    support.rejects("for key generation", keys.rsa:ctx():ctrl("rsa_padding_mode", "pss"))
    support.raises("NUL", context.ctrl, context, "digest", "sha1\0")
  end)

  it("needs the operation begun, and the right half of a key", function()
    local context = keys.rsa:ctx():verify_init()
    support.raises("has not begun signing", context.sign, context, HASH)
    support.fails("not a private key", keys.rsa:get_public():ctx():sign_init())
    support.fails("has no key", pkey.ctx_new("RSA"):encrypt_init())
    support.fails("cannot begin encryption", keys.ec:ctx():encrypt_init())
  end)

  it("forgets its controls when an operation begins, and outlives its key", function()
    local key = pkey.read(keys.rsa:export())
    local context = tune(key:ctx():sign_init(), "rsa_padding_mode:pss")
    key:close()
    assert.equal(pkeyutl(keys.rsa, "-sign", HASH), context:sign_init():sign(HASH))
  end)
end)

describe("keygen", function()
  for _, case in ipairs {
    { "RSA", "rsa_keygen_bits:1024 rsa_keygen_pubexp:17", "(1024 bit", "publicExponent: 17 " },
    { "RSA", "rsa_keygen_bits:1024 rsa_keygen_primes:3 rsa_keygen_pubexp:0x11", "3 primes", "publicExponent: 17 " },
    { "RSA-PSS", "rsa_keygen_bits:1024 rsa_pss_keygen_md:sha384 rsa_pss_keygen_saltlen:24", "Salt Length: 24" },
    { "EC", "ec_paramgen_curve:P-384", "NIST CURVE: P-384" },
    { "EC", "ec_paramgen_curve:prime256v1 ec_param_enc:explicit", "Field Type: prime-field" },
    { "DH", "dh_param:ffdhe3072", "GROUP: ffdhe3072" },
    { "ED25519", "", "ED25519 Private-Key" },
    { "X448", "", "X448 Private-Key" },
    { "DSA", "dsa_paramgen_bits:1024", "(1024 bit", group = true },
    { "DSA", "dsa_paramgen_bits:1024 dsa_paramgen_q_bits:160", "(1024 bit", group = true },
    { "DH", "dh_paramgen_prime_len:512 dh_paramgen_generator:5", "(512 bit", "5 (0x5)", group = true },
  } do
    it(("follows genpkey: %s %s"):format(case[1], case[2]), function()
      local context, flags = tune(pkey.ctx_new(case[1]), case[2])
      local ours = shell.openssl "pkey -text -noout"(assert(context:keygen()):export())
      local command = case.group and "genpkey -genparam" or "genpkey"
      local theirs = shell.openssl(command .. " -text -algorithm %s " .. flags, case[1])()
      for index = 3, #case do
        support.contains(ours, case[index])
        support.contains(theirs, case[index])
      end
    end)
  end

  it("keeps its controls for the next key", function()
    local context = tune(pkey.ctx_new(pkey.EC), "ec_paramgen_curve:P-521")
    local first, second = context:keygen(), context:keygen()
    assert.same({ 521, 521 }, { first:bits(), second:bits() })
    assert.not_equal(first:export(), second:export())
  end)

  it("takes a size, or the group of the context's key", function()
    assert.equal(768, pkey.ctx_new("RSA"):keygen(768):bits())
    support.contains(keys.describe(pkey.ctx_new("DH"):keygen()), "ffdhe2048")
    for _, name in ipairs { "ec", "dh" } do
      local fresh = assert(keys[name]:ctx():keygen())
      assert.equal(assert(fresh:derive(keys[name])), keys[name]:derive(fresh))
    end
    assert.equal(keys.dsa:parse().dsa.p, keys.dsa:ctx():keygen():parse().dsa.p)
  end)

  it("keeps to the size limits under every spelling", function()
    for _, name in ipairs { "rsa_keygen_bits", "RSA_KEYGEN_BITS", "bits", "hexbits" } do
      support.rejects("512 to 16384", pkey.ctx_new("RSA"):ctrl(name, 16385))
    end
    support.rejects("512 to 16384", pkey.ctx_new("RSA"):ctrl("hexbits", 8000))
    support.fails("512 to 16384", pkey.ctx_new("RSA"):keygen(511))
    support.rejects("odd number", pkey.ctx_new("RSA"):ctrl("rsa_keygen_pubexp", 4))
    support.rejects("512 to 8192", pkey.ctx_new("DSA"):ctrl("dsa_paramgen_bits", 8193))
    support.rejects("512 to 8192", pkey.ctx_new("DH"):ctrl("pbits", 8193))
  end)

  it("refuses an unknown algorithm or control, and a missing curve", function()
    support.raises("unknown key algorithm 'RSB'", pkey.ctx_new, "RSB")
    support.rejects("unknown control 'colour'", pkey.ctx_new("ED25519"):ctrl("colour", "red"))
    support.fails("cannot generate the key", pkey.ctx_new("EC"):keygen())
  end)

  it("makes no key from a value that OpenSSL reads only then", function()
    for options, algorithm in pairs {
      ["ec_paramgen_curve:P-257"] = "EC",
      ["ec_paramgen_curve:P-256 ec_param_enc:implicit"] = "EC",
    } do
      support.fails("cannot generate the key", tune(pkey.ctx_new(algorithm), options):keygen())
    end
  end)
end)

describe("key types", function()
  it("are OpenSSL's NIDs, which ctx_new takes", function()
    for name, nid in pairs {
      RSA = 6, DH = 28, DSA = 116, EC = 408, ["RSA-PSS"] = 912, DHX = 920, ["X9.42 DH"] = 920,
      X25519 = 1034, X448 = 1035, ED25519 = 1087, ED448 = 1088, SM2 = 1172,
    } do
      assert.equal(nid, pkey[name])
      support.contains(tostring(pkey.ctx_new(nid)), "openssl.evp_pkey_ctx")
    end
  end)
end)

describe("a key", function()
  it("has its parameters", function()
    assert.is_false(keys.rsa:missing_paramaters())
    assert.is_false(keys.dsa:get_public():missing_paramaters())
  end)

  it("accepts the built-in engine", function()
    support.raises("openssl.engine expected", keys.rsa.set_engine, keys.rsa)
    local engine = openssl.engine "openssl"
    if not engine then return pending "this OpenSSL has no engines" end
    assert.is_true(keys.rsa:set_engine(engine))
  end)
end)
