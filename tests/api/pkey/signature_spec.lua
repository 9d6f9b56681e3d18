local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local pkey = openssl.pkey

local MESSAGE = "attack\0at dawn\n"

describe("signatures", function()
  for _, name in ipairs { "rsa", "dsa", "ec" } do
    local key = keys[name]
    local public = key:get_public()

    it("of " .. name .. " cannot use the null digest, which ignores the message", function()
      support.raises("unknown digest 'null'", key.sign, key, MESSAGE, "null")
      support.raises("unknown digest 'null'", public.verify, public, MESSAGE, key:sign(MESSAGE), "null")
    end)

    it("of " .. name .. " go both ways with the openssl command", function()
      for _, case in ipairs { { "sha256", MESSAGE }, { "sha1", "" }, { "sha512", MESSAGE:rep(10000) } } do
        local digest, message = case[1], case[2]
        local ours = shell.file(key:sign(message, digest))
        shell.openssl("dgst -%s -verify %s -signature %s", digest, keys.file(public), ours)(message)
        local theirs = shell.openssl("dgst -%s -sign %s", digest, keys.file(key))(message)
        assert.is_true(pkey.verify(public, message, theirs, openssl.digest.get(digest)))
      end
    end)

    it("of " .. name .. " use SHA-256, and do not fall back to SHA-1", function()
      assert.is_true(public:verify(MESSAGE, pkey.sign(key, MESSAGE), "sha256"))
      support.rejects("does not match", public:verify(MESSAGE, key:sign(MESSAGE, "sha1")))
    end)

    it("of " .. name .. " are rejected when anything changes", function()
      local signature = key:sign(MESSAGE)
      support.rejects("does not match", public:verify(support.tamper(MESSAGE), signature))
      for _, bad in ipairs { support.tamper(signature), support.tamper(signature, 1), signature .. "\0", "" } do
        support.rejects("does not match", public:verify(MESSAGE, bad))
      end
    end)

    it("of " .. name .. " take a digest context for the message", function()
      local context = openssl.digest.new "sha384"
      context:update "attack\0"
      context:update "at dawn\n"
      assert.is_true(public:verify(MESSAGE, key:sign(context), "sha384"))
      local signature = key:sign(MESSAGE, "sha384")
      assert.is_true(public:verify(context, signature, "SHA384"))
      context:update "!"
      support.rejects("does not match", public:verify(context, signature))
      support.raises("context uses SHA384", key.sign, key, context, "sha256")
    end)
  end

  it("owe nothing to the digest, padding or verdict of the call before", function()
    local key, signed = keys.rsa, {}
    for _, digest in ipairs { "sha256", "sha3-256" } do
      signed[digest] = shell.openssl("dgst -%s -sign %s", digest, keys.file(key))(MESSAGE)
    end
    for _, digest in ipairs { "sha256", "sha256", "sha3-256", "sha3-256", "sha256" } do
      assert.equal(signed[digest], key:sign(MESSAGE, digest))
      assert.is_true(key:verify(MESSAGE, signed[digest], digest))
      local pss = { digest = digest, padding = "pss" }
      local salted = key:sign(MESSAGE, pss)
      assert.is_true(key:verify(MESSAGE, salted, pss))
      support.rejects("does not match", key:verify(MESSAGE, salted, digest))
      assert.is_true(key:verify(MESSAGE, signed[digest], digest))
    end
  end)

  it("of EC take a new nonce each time", function()
    local function r() return keys.ec:sign(MESSAGE, { format = "raw" }):sub(1, 16) end
    assert.not_equal(r(), r())
  end)

  it("of RSA are the same bytes, streamed or not", function()
    local context = openssl.digest.new "sha256"
    context:update(MESSAGE)
    local expected = shell.openssl("dgst -sha256 -sign %s", keys.file(keys.rsa))(MESSAGE)
    assert.same({ expected, expected }, { keys.rsa:sign(MESSAGE), keys.rsa:sign(context) })
  end)

  it("include RFC 6979's for P-256", function()
    local key = pkey.new {
      alg = "ec",
      ec_name = "P-256",
      x = "60FED4BA255A9D31C961EB74C6356D68C049B8923B61FA6CE669622E60F29FB6",
      y = "7903FE1008B8BC99A41AE9E95628BC64F2F1B20C2D7E9F5177A3C294D4462299",
    }
    local signature = support.unhex [[3046
      022100 EFD48B2AACB6A8FD1140DD9CD45E81D69D2C877B56AAF991C34D0EA84EAF3716
      022100 F7CB1C942D657C41D436C7A1B6E29F65F3E900DBB9AFF4064DC4AB2F843ACDA8]]
    assert.is_true(key:verify("sample", signature))
    assert.is_false((key:verify("test", signature)))
  end)

  it("of SM2 use SM3 and the signer's identity", function()
    if not shell.openssl "ecparam -list_curves"():find "SM2" then return pending "this OpenSSL has no SM2" end
    local key = pkey.new("ec", "SM2")
    local verify = "pkeyutl -verify -rawin -digest sm3 -inkey %s -sigfile %s -in %s -pkeyopt distid:1234567812345678"
    shell.openssl(verify, keys.file(key), shell.file(key:sign(MESSAGE)), shell.file(MESSAGE))()
    local signature = key:sign(MESSAGE, "sm3", "alice")
    assert.is_true(key:get_public():verify(MESSAGE, signature, nil, "alice"))
    support.rejects("does not match", key:verify(MESSAGE, signature))
    support.raises("need the whole message", key.sign, key, openssl.digest.new "sm3")
  end)

  it("of Ed25519 take no digest", function()
    local pem = shell.openssl "genpkey -algorithm ed25519"()
    local key = pkey.read(pem)
    local expected = shell.openssl("pkeyutl -sign -rawin -inkey %s -in %s", shell.file(pem), shell.file(MESSAGE))()
    assert.same({ expected, expected }, { key:sign(MESSAGE), key:sign(MESSAGE, "sha256") })
    assert.is_true(key:get_public():verify(MESSAGE, expected))
    support.rejects("does not match", key:verify("", expected))
    support.raises("need the whole message", key.sign, key, openssl.digest.new "sha512")
  end)

  it("need a key that can make them", function()
    support.raises("private key expected", pkey.sign, keys.rsa:get_public(), MESSAGE)
    support.raises("unknown digest 'sha257'", pkey.sign, keys.rsa, MESSAGE, "sha257")
    support.raises("openssl.evp_pkey expected", pkey.verify, "key", MESSAGE, "")
    support.fails("not supported", keys.dh:sign(MESSAGE))
    support.rejects("not supported", keys.dh:verify(MESSAGE, ""))
  end)
end)
