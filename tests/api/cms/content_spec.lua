local fixture = require "support.cms"
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local bio, cms = openssl.bio, openssl.cms
local bytes, command, der, read = fixture.bytes, fixture.command, fixture.der, fixture.read
local fails, raises = support.fails, support.raises
local alice = fixture.alice

describe("cms.data and cms.digest_create", function()
  it("agree with openssl cms", function()
    assert.equal(command "-data_create -binary -outform der"(bytes), der(cms.data(bytes, "binary")))
    assert.equal(der(cms.data(bytes, "binary")), der(cms.create(bio.mem(bytes), cms.flags.binary)))
    local theirs = command "-digest_create -md sha384 -binary -outform der"(bytes)
    assert.equal(theirs, der(cms.digest_create(bytes, "sha384", "binary")))
    assert.equal(theirs, der(cms.create(bytes, "sha384", "binary")))
    assert.equal(bytes, read(theirs):digest_verify())
    assert.equal("hi", read(command "-data_create -text" "hi"):data "text")
    local out = bio.mem()
    assert.is_true(cms.verify(read(theirs), "digest", nil, out))
    assert.equal(bytes, out:read())
    fails("verification failure", cms.digest_verify(read(support.tamper(theirs))))
  end)

  it("take their content later", function()
    local message = cms.data("first", { "stream", "partial" })
    assert.is_true(message:final "second")
    assert.equal("second", message:data())
    assert.equal("third", command "-data_out"(message:export("third", "stream")))
    fails("takes no content", cms.data("x"):final "y")
  end)

  it("detach", function()
    local message = cms.digest_create "hi"
    assert.same({ false, true, true }, { message:detached(), message:detached(true), message:detached() })
    assert.equal("hi", message:digest_verify "hi")
    fails("verification failure", message:digest_verify "ho")
    fails("cannot be attached", message:detached(false))
  end)
end)

describe("cms.new", function()
  it("is empty, and says so", function()
    local message = cms.create()
    assert.is_nil(message:content())
    assert.equal(0, message:type():nid())
    for _, use in ipairs { message.export, message.data, cms.verify, cms.uncompress, cms.digest_verify } do
      fails("no content yet", use(message))
    end
  end)
end)

describe("cms.read", function()
  local pem = command "-data_create -outform pem" "hi"

  it("takes text as people save it", function()
    for _, text in ipairs { pem, pem:gsub("CMS", "PKCS7"), (pem:gsub("\n", "\r\n")) } do
      assert.equal("hi", read(text):data())
    end
    assert.equal("hi", read("\239\187\191" .. command "-data_create" "hi"):data())
    assert.equal(pem, read(pem):export(nil, 0, "pem"))
  end)

  it("names what is wrong", function()
    fails("this is a certificate", cms.read(alice.pem))
    fails("truncated", cms.read(der(cms.data(("x"):rep(300))):sub(1, -2)))
    fails("S/MIME", cms.read("junk", "smime"))
  end)
end)

describe("cms.compress", function()
  local text = ("compress me\0\n"):rep(20000)

  -- Perl's binding of the C zlib, which shares no code with ours.
  local function zlib(name, input)
    return (shell.run(("perl -MCompress::Zlib -0777 -e 'print %s(<STDIN>)'"):format(name), input))
  end

  --- RFC 3274's structure, with indefinite lengths.
  local function wrap(stream)
    local head = "3080 060b2a864886f70d0109100109 a080 3080 020100 300d 060b2a864886f70d0109100308"
      .. "3080 06092a864886f70d010701 a080 0482"
    return support.unhex(head .. ("%04x"):format(#stream)) .. stream .. ("\0"):rep(10)
  end

  it("writes RFC 3274's structure around a zlib stream", function()
    local message = assert(cms.compress(text, cms.compression[1], "binary"))
    local dump = shell.openssl "asn1parse -inform der"(der(message))
    assert.matches("ct%-compressedData.*INTEGER +:00.*zlib compression.*pkcs7%-data.*OCTET STRING", dump)
    assert.equal(text, zlib("uncompress", message:content()))
    support.contains(message:export(), "smime-type=compressed-data")
    assert.equal(der(message), command "-cmsout -outform der"(message:export()))
  end)

  it("opens what zlib made, and nothing damaged", function()
    local stream, out = zlib("compress", text), bio.mem()
    assert.equal(text, cms.uncompress(read(wrap(stream))))
    assert.is_true(cms.uncompress(read(wrap(zlib("compress", "hi"))), nil, out, 0))
    assert.equal("hi", out:read())
    fails("damaged", cms.uncompress(read(wrap(support.tamper(stream)))))
    fails("truncated", cms.uncompress(read(wrap(stream:sub(1, -2)))))
    fails("only zlib", cms.uncompress(read(fixture.replace(wrap(stream), "\16\3\8", "\16\3\9"))))
    fails("only zlib", cms.compress("hi", "rle"))
    fails("not compressed", cms.uncompress(cms.data "hi"))
  end)

  it("limits the inflated size", function()
    local message = cms.compress(text, "zlib", "binary")
    assert.equal(text, cms.uncompress(message, nil, { max_size = #text }))
    fails("more than 259999 bytes", cms.uncompress(message, nil, 0, { max_size = #text - 1 }))
    raises("out of range", cms.uncompress, message, nil, { max_size = -1 })
  end)

  it("nests in a signed message, and handles text", function()
    local signed = cms.sign(alice.cert, alice.key, cms.compress("a\nb", nil, "text"):export())
    local inner = command("-verify -CAfile %s", fixture.root.path)(signed:export())
    assert.equal("a\r\nb", cms.uncompress(read(inner), nil, "text"))
  end)
end)
