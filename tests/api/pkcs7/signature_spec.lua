local openssl = require "support.openssl"
local people = require "support.correspondents"
local shell = require "support.shell"
local support = require "support"

local pkcs7, fails, raises = openssl.pkcs7, support.fails, support.raises
local BINARY = "\0\1\255 bare\n cr\r pair\r\n end\r"

describe("a signed PKCS#7 message", function()
  local alice, carol, root = people.alice, people.carol, people.root
  local trust = { root.cert }

  local function sign(content, ...) return assert(pkcs7.sign(content, alice.cert, alice.key, ...)) end
  local function their_verify(options, message)
    return shell.openssl("smime -verify -CAfile %s " .. options, root.path)(message)
  end
  local function their_sign(options, content)
    return shell.openssl("smime -sign -signer %s -inkey %s " .. options, alice.path, alice.key_path)(content)
  end

  for _, format in ipairs { "der", "pem", "smime" } do
    it("goes both ways with the command as " .. format, function()
      for _, content in ipairs { BINARY, "", BINARY:rep(5000) } do
        assert.equal(content, their_verify("-inform " .. format, sign(content):export(format)))
        local theirs = assert(pkcs7.read(their_sign("-binary -nodetach -outform " .. format, content)))
        assert.equal(content, (theirs:verify(nil, trust)))
      end
    end)
  end

  it("is read when streamed as BER, in UTF-16, or from a BIO", function()
    local pem = their_sign("-binary -nodetach -stream -outform pem", BINARY)
    for _, input in ipairs { pem, "\255\254" .. pem:gsub(".", "%0\0"), openssl.bio.mem(pem) } do
      assert.equal(BINARY, (pkcs7.read(input):verify(nil, trust)))
    end
  end)

  it("goes both ways detached", function()
    local ours = sign(BINARY, nil, pkcs7.DETACHED)
    assert.equal(BINARY, their_verify("-binary -inform pem -content " .. shell.file(BINARY), ours:export()))
    local theirs = pkcs7.read(their_sign("-binary -outform der", BINARY))
    assert.equal(BINARY, (theirs:verify(nil, trust, BINARY)))
    assert.is_true((theirs:verify(nil, trust, BINARY, pkcs7.DETACHED)))
    fails("digest failure", theirs:verify(nil, trust, support.tamper(BINARY), pkcs7.DETACHED))
    fails("no content", theirs:verify(nil, trust))
  end)

  it("goes both ways as multipart mail", function()
    local flags = { "detached", "text" }
    assert.equal("a\r\nb\r\n", their_verify("-text", sign("a\nb\n", flags):export("smime", "a\nb\n", flags)))
    assert.equal("a\r\nb", their_verify("", sign("a\r\nb", "detached"):export("smime", "a\r\nb")))
    fails("line ends", sign("a\nb", "detached"):export("smime", "a\nb"))
    raises("only a detached signature", sign("a").export, sign "a", "smime", "a")
    local mail = their_sign("-text -subject Hello", "a\nb\n")
    for _, saved in ipairs { mail, (mail:gsub("\r?\n", "\r\n")), "\239\187\191" .. mail, (mail:gsub(".", "%0\0")) } do
      local message, content = pkcs7.read(saved)
      assert.equal("a\r\nb\r\n", (message:verify(nil, trust, content, pkcs7.TEXT)))
    end
    fails("S/MIME message is damaged", pkcs7.read(mail:sub(1, -200)))
  end)

  it("has several signers, each of whom must be trusted", function()
    local ours = assert(pkcs7.sign("x", { alice.cert, carol.cert }, { alice.key, carol.key }, { people.office.cert }))
    local found = shell.file()
    assert.equal("x", their_verify("-inform pem -signer " .. found, ours:export()))
    assert.equal(2, select(2, shell.read(found):gsub("BEGIN", "")))
    local second = ("-nodetach -signer %s -inkey %s"):format(carol.path, carol.key_path)
    local theirs = pkcs7.read(their_sign(second, "x"))
    fails("unable to get local issuer certificate at depth 0", theirs:verify(nil, trust))
    local both = pkcs7.read(their_sign(second .. " -certfile " .. people.office.path, "x"))
    local names = {}
    for _, signer in ipairs(select(2, both:verify(nil, trust)):totable()) do
      names[signer:export()] = true
    end
    assert.same({ [alice.cert:export()] = true, [carol.cert:export()] = true }, names)
    raises("one key for each", pkcs7.sign, "x", { alice.cert, carol.cert }, { alice.key })
    raises("does not belong", pkcs7.sign, "x", alice.cert, carol.key)
  end)

  it("fails closed", function()
    local message = sign "pay 100"
    local der = message:export "der"
    fails("unable to get local issuer", message:verify())
    fails("unable to get local issuer", message:verify(nil, { people.stranger.cert }))
    fails("at depth 1", sign("x", { root.cert }):verify(nil, { people.stranger.cert }))
    fails("digest failure", pkcs7.read((der:gsub("pay 100", "pay 900"))):verify(nil, trust))
    fails("does not verify", pkcs7.read(support.tamper(der)):verify(nil, trust))
    fails("differs", pkcs7.read((der:gsub("pay 100", "pay 900"))):verify(nil, trust, "pay 100", pkcs7.DETACHED))
    fails("signer certificate not found", sign("x", "nocerts"):verify(nil, trust))
    fails("no signers", pkcs7.create(trust):verify(nil, trust, "x"))
    fails("wrong content type", pkcs7.encrypt("x", { alice.cert }):verify(nil, trust))
    assert.equal("pay 100", (message:verify(nil, nil, nil, pkcs7.NOVERIFY)))
  end)

  it("takes the 2014 manual's forms", function()
    local message = assert(pkcs7.sign("x", carol.cert, carol.key, pkcs7.DETACHED, { people.office.cert }))
    assert.equal(2, #message:parse().certs)
    assert.is_true((message:verify("detached", nil, trust, nil, openssl.bio.mem "x")))
    assert.equal("x", (sign("x", "nocerts"):verify(nil, { alice.cert }, trust)))
    assert.equal(message:export "der", message:export(false))
    raises("invalid option 'detach'", sign, "x", "detach")
    raises("unknown", function() message:set_digest "sha257" end)
  end)

  it("shows its signers and their attributes", function()
    local fields = pkcs7.read(their_sign("-nodetach -md sha384", "x")):parse()
    assert.same({ "pkcs7-signedData", 1, false }, { fields.type, fields.version, fields.detached })
    assert.equal("x", fields.contents:parse().data:tostring())
    local signer = fields.signer_info[1]
    assert.equal("/CN=root", signer.issuer:oneline())
    assert.equal("sha384", signer.digest_alg:tostring())
    assert.equal("rsaEncryption", signer.digest_enc_alg:tostring())
    assert.equal(256, #signer.enc_digest:tostring())
    local seen = {}
    for _, attribute in ipairs(signer.auth_attr) do
      seen[attribute:object():sn()] = attribute
    end
    assert.truthy(seen.signingTime and seen.contentType)
    assert.equal(shell.openssl "dgst -sha384 -binary" "x", seen.messageDigest:type().value)
    assert.is_nil(sign("x", "noattr"):parse().signer_info[1].auth_attr)
  end)

  it("is finished later, once, with a chosen digest", function()
    local message = sign("", pkcs7.PARTIAL)
    fails("unfinished", message:export())
    assert(message:set_digest "sha512")
    assert(message:final(BINARY))
    fails("already finished", message:final "again")
    fails("unfinished", message:set_digest "sha256")
    assert.equal(BINARY, their_verify("-inform pem", message:export()))
    support.contains(shell.openssl "pkcs7 -print -noout"(message:export()), "sha512")
  end)

  it("takes its content back after being detached", function()
    local message = sign("x", "detached")
    assert(message:set_content(sign("x"):parse().contents))
    assert.equal("x", their_verify("-inform pem", message:export()))
  end)
end)
