local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local pkey = openssl.pkey

local MESSAGE = "attack\0at dawn\n"
local rsa, public = keys.rsa, keys.rsa:get_public()

describe("PSS", function()
  it("goes both ways with the openssl command", function()
    for _, case in ipairs {
      { {}, "-sha256", "32" },
      { { digest = "sha512", salt_length = "digest" }, "-sha512", "64" },
      { { digest = "sha384", salt_length = 0 }, "-sha384", "0" },
      { { salt_length = "max" }, "-sha256", "222" },
      { { salt_length = 20, mgf1_digest = "sha1" }, "-sha256 -sigopt rsa_mgf1_md:sha1", "20" },
    } do
      local options = case[1]
      local dgst = "dgst -sigopt rsa_padding_mode:pss " .. case[2] .. " -sigopt rsa_pss_saltlen:" .. case[3]
      options.padding = "pss"
      local ours = shell.file(rsa:sign(MESSAGE, options))
      shell.openssl(dgst .. " -verify %s -signature %s", keys.file(public), ours)(MESSAGE)
      local theirs = shell.openssl(dgst .. " -sign %s", keys.file(rsa))(MESSAGE)
      assert.is_true(public:verify(MESSAGE, theirs, options))
      support.rejects("does not match", public:verify(MESSAGE, support.tamper(theirs), options))
      support.rejects("does not match", public:verify(MESSAGE, theirs, options.digest))
    end
  end)

  it("checks the salt's length only if one is named", function()
    local signature = rsa:sign(MESSAGE, { padding = "pss", salt_length = 7 })
    assert.is_true(public:verify(MESSAGE, signature, { padding = "pss" }))
    assert.is_true(public:verify(MESSAGE, signature, { padding = "pss", salt_length = "auto" }))
    for _, length in ipairs { 8, "digest", "max" } do
      support.rejects("does not match", public:verify(MESSAGE, signature, { padding = "pss", salt_length = length }))
    end
    support.fails("too large", rsa:sign(MESSAGE, { padding = "pss", salt_length = 223 }))
  end)

  it("takes a digest context", function()
    local context = openssl.digest.new "sha384"
    context:update(MESSAGE)
    local signature = rsa:sign(context, { padding = "pss" })
    assert.is_true(public:verify(MESSAGE, signature, { padding = "pss", digest = "sha384" }))
  end)

  it("is the only padding of an RSA-PSS key, whose restrictions hold", function()
    local limits = "-pkeyopt rsa_pss_keygen_md:sha384 -pkeyopt rsa_pss_keygen_saltlen:40"
    local key = pkey.read(shell.openssl("genpkey -algorithm rsa-pss -pkeyopt bits:1024 " .. limits)())
    local signature = assert(key:sign(MESSAGE, { padding = "pss" }))
    shell.openssl("dgst -sha384 -prverify %s -signature %s", keys.file(key), shell.file(signature))(MESSAGE)
    assert.is_true(key:verify(MESSAGE, signature, { salt_length = 40 }))
    support.fails("too small", key:sign(MESSAGE, { salt_length = 39 }))
    support.raises("expected one of pss", key.sign, key, MESSAGE, { padding = "pkcs1" })
  end)
end)

describe("raw signatures", function()
  local RAW = { format = "raw" }

  local function to_der(raw)
    local r, s, path = support.hex(raw:sub(1, #raw / 2)), support.hex(raw:sub(#raw / 2 + 1)), shell.file()
    local layout = ("asn1=SEQUENCE:pair\n[pair]\nr=INTEGER:0x%s\ns=INTEGER:0x%s\n"):format(r, s)
    shell.openssl("asn1parse -genconf %s -out %s", shell.file(layout), path)()
    return path
  end

  local function from_der(der, width)
    local raw = ""
    for number in shell.openssl "asn1parse -inform der"(der):gmatch "INTEGER%s*:(%x+)" do
      raw = raw .. support.unhex(("0"):rep(2 * width - #number) .. number)
    end
    return raw
  end

  -- The order of secp224k1 is a byte longer than its field.
  for name, width in pairs { ["P-256"] = 32, ["P-384"] = 48, ["P-521"] = 66, secp224k1 = 29, dsa = false } do
    it("of " .. name .. " have a fixed width, and go both ways with the openssl command", function()
      local key = width and pkey.new("ec", name) or keys.dsa
      width = width or #key:parse().dsa.q / 2
      local signature
      for _ = 1, 20 do
        signature = key:sign(MESSAGE, RAW)
        assert.equal(2 * width, #signature)
        assert.is_true(key:verify(MESSAGE, signature, RAW))
      end
      shell.openssl("dgst -sha256 -prverify %s -signature %s", keys.file(key), to_der(signature))(MESSAGE)
      local theirs = shell.openssl("dgst -sha256 -sign %s", keys.file(key))(MESSAGE)
      assert.is_true(key:verify(MESSAGE, theirs, { format = "der" }))
      assert.is_true(key:verify(MESSAGE, from_der(theirs, width), RAW))
      for _, bad in ipairs { support.tamper(signature), ("\0"):rep(2 * width), ("\255"):rep(2 * width) } do
        support.rejects("does not match", key:verify(MESSAGE, bad, RAW))
      end
      for _, bad in ipairs { "", signature:sub(2), "\0" .. signature } do
        support.rejects(("has %d bytes, got %d"):format(2 * width, #bad), key:verify(MESSAGE, bad, RAW))
      end
    end)
  end
end)

describe("OAEP", function()
  it("goes both ways with the openssl command", function()
    for flags, options in pairs {
      [""] = { label = "" },
      ["-pkeyopt rsa_oaep_md:sha256"] = { digest = "sha256" },
      ["-pkeyopt rsa_oaep_md:sha512 -pkeyopt rsa_mgf1_md:sha1"] = { digest = "sha512", mgf1_digest = "sha1" },
      ["-pkeyopt rsa_oaep_label:610062"] = { label = "a\0b" },
    } do
      options.padding = "oaep"
      local pkeyutl = "pkeyutl %s -inkey %s -pkeyopt rsa_padding_mode:oaep " .. flags
      assert.equal(MESSAGE, shell.openssl(pkeyutl, "-decrypt", keys.file(rsa))(public:encrypt(MESSAGE, options)))
      local theirs = shell.openssl(pkeyutl, "-encrypt", keys.file(rsa))(MESSAGE)
      assert.equal(MESSAGE, rsa:decrypt(theirs, options))
      support.fails("decryption failed", rsa:decrypt(support.tamper(theirs), options))
      options.label = "other"
      support.fails("decryption failed", rsa:decrypt(theirs, options))
    end
  end)
end)

describe("options", function()
  it("for signatures are refused if they are unknown or would have no effect", function()
    local ed25519 = pkey.new "ed25519"
    for _, case in ipairs {
      { "unknown option 'saltlen'", rsa, { saltlen = 1 } },
      { "expected one of pkcs1, pss", rsa, { padding = "oaep" } },
      { "'salt_length': applies only to the padding 'pss'", rsa, { salt_length = 1 } },
      { "'mgf1_digest': applies only to the padding 'pss'", keys.ec, { mgf1_digest = "sha1" } },
      { "must be from 0 to 256", rsa, { padding = "pss", salt_length = -1 } },
      { "'format': applies only to EC and DSA keys", rsa, { format = "raw" } },
      { "'padding': applies only to RSA keys", keys.ec, { padding = "pss" } },
      { "expected one of der, raw", keys.ec, { format = "jose" } },
      { "ED25519 keys take no digest", ed25519, { digest = "sha256" } },
    } do
      support.raises(case[1], pkey.sign, case[2], MESSAGE, case[3])
      support.raises(case[1], pkey.verify, case[2], MESSAGE, "", case[3])
    end
    support.raises("expected one of digest, max", rsa.sign, rsa, MESSAGE, { padding = "pss", salt_length = "auto" })
    assert.equal(ed25519:sign(MESSAGE), ed25519:sign(MESSAGE, {}))
    assert.equal(rsa:sign(MESSAGE), rsa:sign(MESSAGE, { padding = "pkcs1" }))
  end)

  it("for encryption are too", function()
    for _, verb in ipairs { pkey.encrypt, pkey.decrypt } do
      support.raises("unknown option 'hash'", verb, rsa, MESSAGE, { padding = "oaep", hash = "sha256" })
      support.raises("'digest': applies only to the padding 'oaep'", verb, rsa, MESSAGE, { digest = "sha256" })
      support.raises("'label': applies only", verb, rsa, MESSAGE, { padding = "pkcs1", label = "a" })
    end
  end)
end)
