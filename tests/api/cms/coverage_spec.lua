-- What is verified or exported is what was signed, in `cms` and `pkcs7` alike.
local fixture = require "support.cms"
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local cms, pkcs7 = openssl.cms, openssl.pkcs7
local command, der, read, replace = fixture.command, fixture.der, fixture.read, fixture.replace
local fails, raises = support.fails, support.raises
local alice, root, rsa, store = fixture.alice, fixture.root, fixture.rsa, fixture.store

local DATA = support.unhex "06092a864886f70d010701"
--- As long as the above, and unknown to OpenSSL.
local OTHER = support.unhex "06092a864886f70d010763"

local function their_sign(content, options)
  return command("-sign -binary -outform der -signer %s -inkey %s " .. (options or ""), rsa.path, rsa.key_path)(content)
end

local function their_verify(message, options)
  return command("-verify -CAfile %s " .. (options or ""), root.path)(message)
end

local verifiers = {
  cms = function(signed, content) return cms.verify(read(signed), {}, store, content, "binary") end,
  ["one-table cms"] = function(signed, content)
    return cms.verify { message = signed, trust = store, content = content }
  end,
  pkcs7 = function(signed, content) return assert(pkcs7.read(signed)):verify(nil, store, content) end,
}

for name, verify in pairs(verifiers) do
  describe(name .. ".verify", function()
    it("refuses content that differs from the embedded, whatever its type", function()
      local signed = their_sign("pay 10", "-nodetach -econtent_type 1.2.3.4")
      assert.equal("pay 10", (verify(signed)))
      assert.equal("pay 10", (verify(signed, "pay 10")))
      fails("differs from the content given", verify(replace(signed, "pay 10", "pay 99"), "pay 10"))
    end)

    it("refuses a content type that was not signed", function()
      fails("type of the content", verify(replace(their_sign("pay 10", "-nodetach"), DATA, OTHER)))
    end)

    it("refuses signed attributes that pass for content", function()
      local signed, bare = their_sign("pay 10", "-nosmimecap"), their_sign("other", "-noattr")
      local start = assert(signed:find("\160\105\48\24", 1, true))
      local attributes = "\49" .. signed:sub(start + 1, start + 106)
      local rearranged = bare:sub(1, -257) .. signed:sub(-256)
      assert.equal(attributes, their_verify(rearranged, "-binary -inform der -content " .. shell.file(attributes)))
      fails("signed attributes of another message", verify(rearranged, attributes))
      assert.equal("other", (verify(bare, "other")))
    end)
  end)
end

describe("pkcs7.verify of content that is a structure", function()
  -- As in Authenticode: a SEQUENCE, whose tag and length are not signed.
  local function holding(signed, content, held)
    return replace(signed, "\4" .. string.char(#content) .. content, "\48" .. string.char(#held) .. held)
  end

  it("checks what the message holds", function()
    local content, forged = "\12\6pay 10", "\12\6pay 99"
    local signed = their_sign(content, "-nodetach -econtent_type 1.2.3.4")
    assert.equal(content, (verifiers.pkcs7(holding(signed, content, content))))
    assert.equal(content, (verifiers.pkcs7(holding(signed, content, content), content)))
    fails("digest failure", verifiers.pkcs7(holding(signed, content, forged)))
    fails("differs", verifiers.pkcs7(holding(signed, content, forged), content))
  end)
end)

describe("cms.verify", function()
  it("checks the embedded bytes, not the given ones with other line ends", function()
    local signed = their_sign("a\nb", "-nodetach")
    assert.equal("a\nb", (cms.verify(read(signed), {}, store, "a\nb")))
    local hashed = der(cms.digest_create("a\nb", "sha256", "binary"))
    local changed = der(cms.digest_create("a\r\nb", "sha256", "binary")):sub(1, -33) .. hashed:sub(-32)
    fails("verification failure", cms.digest_verify(read(changed), "a\nb"))
  end)

  it("takes arguments after its options", function()
    local message = read(their_sign("pay 10", "-nodetach"))
    fails("differs", cms.verify(message, { store = store }, nil, "pay 99"))
    raises("among the options already", cms.verify, message, { store = store }, openssl.x509.store.new {})
  end)
end)

describe("an option among the certificates", function()
  it("is refused, not passed over", function()
    local signed = their_sign("x", "-nodetach")
    raises("'crls' is not an option", cms.verify, read(signed), { root.cert, crls = { "list" } })
    raises("'cafile' is not an option", cms.verify, read(signed), { root.cert, cafile = "roots.pem" })
    raises("'time' is not an option", cms.verify, read(signed), {}, { root.cert, time = 0 })
    raises("'purpose' is not an option", pkcs7.verify, pkcs7.read(signed), nil, { root.cert, purpose = "any" })
    raises("'padding' is not an option", cms.sign, rsa.cert, rsa.key, "x", { root.cert, padding = "pss" })
    raises("'digest' is not an option", pkcs7.sign, "x", rsa.cert, rsa.key, nil, 0, { digest = "sha512" })
    raises("'crls' is not an option", pkcs7.create, { root.cert, crls = { "list" } })
  end)

  it("passes if it would change nothing", function()
    local signed = der(cms.sign(rsa.cert, rsa.key, "x", { root.cert, digest = "SHA256", padding = "pkcs1", flags = 0 }))
    local roots = { root.cert, cafile = root.path, crls = {} }
    assert.equal("x", (cms.verify(read(signed), {}, roots)))
    assert.equal("x", (pkcs7.verify(pkcs7.read(signed), nil, roots)))
  end)
end)

describe("cms.export", function()
  it("takes the format alone", function()
    local out = openssl.bio.mem()
    for _, message in ipairs { cms.sign(alice.cert, alice.key, "hi"), (read(their_sign("hi", "-nodetach"))) } do
      assert.equal("hi", their_verify(message:export "der", "-inform der"))
      assert.equal("hi", their_verify(cms.export(message, "PEM"), "-inform pem"))
      assert.equal("hi", their_verify(message:export "smime"))
      assert.is_true(cms.write(message, out, "der"))
      assert.equal(der(message), out:read())
    end
    local detached = cms.sign(alice.cert, alice.key, "hi", "detached")
    assert.equal(der(detached), detached:export("der", "detached"))
  end)

  it("takes a format's name for content where content is due", function()
    assert.equal("der", their_verify(cms.sign(alice.cert, alice.key, nil, {}, "stream"):export("der", "stream")))
    assert.equal("der", their_verify(cms.sign(alice.cert, alice.key, "der", "detached"):export("der", "detached")))
  end)

  it("writes multipart mail only around what was signed", function()
    local message = read(their_sign "a\nb")
    assert.equal("a\nb", their_verify(message:export("a\nb", { "detached", "binary" }), "-binary"))
    fails("not what was signed", message:export("a\nb", "detached"))
    fails("not what was signed", message:export("a\nc", { "detached", "binary" }))
  end)
end)

describe("a message that is changed after signing", function()
  it("takes no further signer if its content is not what was signed", function()
    local forged = read(replace(their_sign("pay 10", "-nodetach"), "pay 10", "pay 99"))
    fails("not what was signed", forged:add_signers(alice.cert, alice.key))
  end)

  it("is not exported by pkcs7 with other content", function()
    local function sign(content, flags) return assert(pkcs7.sign(content, alice.cert, alice.key, nil, flags)) end
    fails("not what was signed", sign("pay 10", { "detached", "nocerts" }):export("smime", "pay 99"))
    fails("not what was signed", sign("pay 10", { "detached", "text" }):export("smime", "pay 10"))
    local signed, digested = sign "pay 10", pkcs7.new "digest"
    assert(digested:set_digest "sha256" and digested:final "pay 10")
    for _, message in ipairs { signed, digested } do
      assert(message:set_content(sign("pay 99"):parse().contents))
      fails("changed by set_content", message:export())
      assert(message:set_content(sign("pay 10"):parse().contents))
      assert.is_string(message:export())
    end
  end)
end)

describe("the detached flag of final", function()
  it("leaves the content out", function()
    local new = cms.sign(alice.cert, alice.key, nil, {}, "partial")
    local old = pkcs7.sign("", alice.cert, alice.key, "partial")
    for _, message in ipairs { new, old } do
      assert(message:final("private", "detached"))
      local signed = message:export "der"
      assert.is_nil(signed:find("private", 1, true))
      assert.equal("private", their_verify(signed, "-inform der -content " .. shell.file "private"))
    end
  end)
end)
