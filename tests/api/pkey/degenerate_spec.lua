local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local pkey, unhex = openssl.pkey, support.unhex

--- A DER element with less than 64 KiB of content.
local function element(tag, content)
  local high, low = math.floor(#content / 256), #content % 256
  local length = high > 0 and string.char(0x82, high, low) or (low > 127 and "\129" or "") .. string.char(low)
  return string.char(tag) .. length .. content
end

describe("a key context", function()
  for _, name in ipairs { "ec", "dsa" } do
    it("takes neither a whole message nor nothing for a hash, with " .. name, function()
      local signer, verifier = keys[name]:ctx():sign_init(), keys[name]:ctx():verify_init()
      local hash = ("h"):rep(64)
      local signature = assert(signer:sign(hash))
      assert.is_true(verifier:verify(signature, hash))
      for _, input in ipairs { hash .. " and more", "" } do
        support.raises("hash the message first", signer.sign, signer, input)
        support.raises("hash the message first", verifier.verify, verifier, signature, input)
      end
    end)
  end

  it("refuses the NULL digest by every control's name", function()
    local oaep, pss = keys.other_rsa:ctx():encrypt_init(), pkey.ctx_new "RSA-PSS"
    assert(oaep:ctrl("rsa_padding_mode", "oaep"))
    for context, names in pairs {
      [oaep] = { "rsa_oaep_md", "rsa_mgf1_md", "digest", "mgf1-digest", "RSA_MGF1_MD" },
      [pss] = { "rsa_pss_keygen_md", "rsa_pss_keygen_mgf1_md" },
      [keys.ec:ctx():verify_init()] = { "digest" },
      [pkey.ctx_new "DSA"] = { "dsa_paramgen_md" },
    } do
      for _, name in ipairs(names) do
        support.rejects("available digest", context:ctrl(name, "null"))
      end
    end
  end)

  it("uses a standard DH group of the size asked for", function()
    support.contains(keys.describe(assert(pkey.ctx_new("DH"):keygen(3072))), "ffdhe3072")
  end)

  it("makes no key in an enormous DSA group", function()
    local numbers = element(2, ("\127"):rep(60000)) .. element(2, "\0" .. ("\255"):rep(32)) .. element(2, "\2")
    local pem = "-----BEGIN DSA PARAMETERS-----\n%s\n-----END DSA PARAMETERS-----\n"
    local group = assert(pkey.read(pem:format(openssl.base64(element(0x30, numbers)))))
    support.fails("the group is too large", group:ctx():keygen())
  end)
end)

describe("the point at infinity", function()
  local INFINITY = unhex "3019301306072a8648ce3d020106082a8648ce3d03010703020000"

  --- `der`, a certificate or request of 256 bytes or more, with that point in place of its P-256 key.
  local function with_infinity(der, key)
    local start, stop = assert(der:find(key:get_public():export "der", 1, true))
    local header = der:byte(6) == 0x82 and 8 or 7
    local length = der:byte(header) + (header == 8 and 256 * der:byte(7) or 0)
    local body = der:sub(header + 1, start - 1) .. INFINITY .. der:sub(stop + 1, header + length)
    return element(0x30, element(0x30, body) .. der:sub(header + length + 1))
  end

  it("is not read or loaded as a key", function()
    support.fails("point at infinity", pkey.read(INFINITY))
    support.fails("point at infinity", pkey.load(shell.file(INFINITY)))
  end)

  it("is not taken from a certificate or a request", function()
    local subject = "-key %s -subj /CN=" .. ("a"):rep(60) .. " -outform der"
    local certificate = shell.openssl("req -x509 " .. subject, keys.file(keys.ec))()
    local issuer = assert(openssl.x509.read(with_infinity(certificate, keys.ec)))
    support.fails("point at infinity", issuer:pubkey())
    support.fails("point at infinity", openssl.x509.read(certificate):verify(issuer))
    local request = shell.openssl("req -new " .. subject, keys.file(keys.ec))()
    request = assert(openssl.x509.req.read(with_infinity(request, keys.ec)))
    support.fails("point at infinity", request:public())
    support.rejects("point at infinity", request:verify())
  end)
end)
