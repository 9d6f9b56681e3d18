local authority = require "support.authority"
local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local req, csr = openssl.x509.req, openssl.csr
local contains, fails, raises, rejects = support.contains, support.fails, support.raises, support.rejects

-- `openssl req -verify` exits with 0 whatever it finds.
local function checked_text(request)
  local text, verdict = shell.run("openssl req -verify -text -noout -nameopt utf8", request:export())
  contains(verdict .. text, "verify OK")
  return text
end

local function text_of(certificate) return shell.openssl "x509 -text -noout"(certificate:export()) end

describe("requests", function()
  local root = authority.issue "Root"
  local ca, ca_key = openssl.x509.read(root.pem), openssl.pkey.read(shell.read(root.key_path), true)
  local theirs = shell.openssl("req -new -key %s -subj /O=Org/CN=a.test -addext %s", keys.file(keys.ec),
    "subjectAltName=DNS:a.test,IP:192.0.2.1")()
  local their_der = shell.openssl "req -outform der"(theirs)

  local function asking(extensions) return assert(csr.new(keys.ec, { CN = "leaf" }, nil, extensions)) end

  it("reads what `openssl req` writes", function()
    for _, data in ipairs { theirs, their_der, "note\r\n" .. theirs:gsub("\n", "\r\n") } do
      local request = assert(csr.read(data))
      assert.is_true(request:verify())
      assert.equal(theirs, request:export())
      assert.equal(their_der, request:export "der")
    end
    local request = req.read(theirs)
    local parsed = request:parse()
    assert.equal("/O=Org/CN=a.test", parsed.subject:oneline())
    assert.equal("/O=Org/CN=a.test", parsed.req_info.subject:oneline())
    assert.same({ 0, 1, 1 }, { parsed.version, #parsed.extensions, #parsed.req_info.attributes })
    assert.equal(shell.openssl "req -pubkey -noout"(theirs), parsed.req_info.pubkey.pubkey:export "pem")
    assert.equal(shell.openssl "dgst -sha256 -binary"(their_der), request:digest())
    contains(request:export("pem", false), "DNS:a.test")
  end)

  it("names the fault in bad input", function()
    fails("this is a certificate, not a certificate request", req.read(root.pem))
    fails("truncated", req.read(their_der:sub(1, -2)))
    fails("not DER", req.read(theirs, "der"))
    fails("not PEM", req.read(their_der, "pem"))
  end)

  it("signs with each kind of key, as `openssl req` and `x509 -req` accept", function()
    local edwards = openssl.pkey.read(shell.openssl "genpkey -algorithm ed25519"(), true)
    for algorithm, key in pairs { sha256WithRSA = keys.rsa, ["ecdsa-with-SHA256"] = keys.ec, ED25519 = edwards } do
      local request = assert(req.new(openssl.x509.name.new { { CN = "Zoë" } }, key))
      contains(checked_text(request), algorithm)
      contains(checked_text(request), "CN=Zoë")
      contains(shell.openssl("x509 -req -CA %s -CAkey %s", root.path, root.key_path)(request:export()), "CERTIFICATE")
      assert.is_false(request:public():is_private())
    end
  end)

  it("takes the manual's tables", function()
    local text = checked_text(assert(csr.new(keys.rsa, { commonName = "old" }, { challengePassword = "sesame" },
      { subjectAltName = "DNS:old.test" }, "sha1WithRSAEncryption")))
    for _, part in ipairs { "CN=old", "sesame", "DNS:old.test", "sha1WithRSAEncryption" } do
      contains(text, part)
    end
  end)

  it("gathers extensions in one attribute, the last of each type", function()
    local request = asking { subjectAltName = "DNS:first.test" }
    assert(request:extensions { keyUsage = "digitalSignature", subjectAltName = "DNS:second.test" })
    assert(request:sign(keys.ec))
    assert.same({ 1, 2 }, { request:attr_count(), #request:extensions() })
    contains(checked_text(request), "DNS:second.test")
  end)

  it("gets, removes and adds attributes, and a change voids the signature", function()
    local request = req.read(theirs)
    assert.is_nil(request:attribute(1))
    local attribute = request:attribute(0, nil)
    assert.equal(0, request:attr_count())
    rejects("does not match", request:verify())
    assert(request:attribute(attribute))
    assert.is_true(request:verify())
    assert(request:subject { CN = "other" })
    rejects("does not match", request:verify())
  end)

  it("copies, signed or not", function()
    assert.equal(theirs, req.read(theirs):dup():export())
    local draft = req.new { CN = "draft" }
    assert(draft:public(keys.ec) and draft:extensions { subjectAltName = "DNS:draft.test" })
    local copy = draft:dup()
    assert.equal(0, copy:version())
    assert(copy:sign(keys.ec))
    contains(checked_text(copy), "DNS:draft.test")
    rejects("not signed", draft:verify())
    fails("not signed", draft:export())
    fails("has no key", req.new():public())
  end)

  it("takes a signature that was made elsewhere", function()
    for _, key in ipairs { keys.rsa, keys.ec } do
      local request = req.new { CN = "token" }
      assert(request:public(key))
      assert(request:sign(shell.openssl("dgst -sha384 -sign %s", keys.file(key))(request:sign()), "sha384"))
      contains(checked_text(request), "384")
      assert(request:sign("\1\0\0", "sha384"))
      assert.equal("\1\0\0", request:parse().signature:data())
      fails("does not match", request:export "der")
    end
  end)

  it("exports its own work only with a signature that holds", function()
    for method, value in pairs {
      subject = { CN = "other" }, public = keys.rsa, extensions = { keyUsage = "digitalSignature" },
      attribute = { challengePassword = "sesame" },
    } do
      local request = req.read(theirs)
      local before = request:dup()
      assert(request[method](request, value))
      fails("after the last change", request:export())
      fails("after the last change", request:dup():export())
      assert.equal(theirs, before:export())
      assert(request:sign(method == "public" and keys.rsa or keys.ec))
      checked_text(request)
    end
    local request = req.read(theirs)
    assert(request:subject(request:subject()))
    assert.equal(theirs, request:export())
    assert(request:sign(keys.rsa))
    fails("its own key", request:export())
    local tampered = their_der:gsub("Org", "Orc")
    assert.equal(tampered, req.read(tampered):export "der")
  end)

  it("takes no attribute that cannot be read, and loses none", function()
    local request = req.read(theirs)
    local cut_short = { object = "unstructuredName", type = openssl.asn1.SEQUENCE, value = "\48\127" }
    fails("too long", request:attribute(cut_short))
    raises("outside the array", request.attribute, request, { [2] = { object = "unstructuredName", value = "x" } })
  end)

  it("checks a key", function()
    assert.is_true(req.read(theirs):check(keys.ec))
    fails("not the request's", req.read(theirs):check(keys.rsa))
    assert.is_true(req.read(theirs):verify(keys.ec))
    rejects("not the request's", req.read(theirs):verify(keys.rsa))
  end)

  describe("issuing", function()
    it("keeps the alternative names, and `openssl verify` accepts the result", function()
      local leaf = assert(req.read(theirs):sign(ca, ca_key, { serialNumber = "1F00", num_days = 1 },
        { subjectKeyIdentifier = "hash", authorityKeyIdentifier = "keyid" }))
      contains(shell.openssl("verify -CAfile %s -verify_ip 192.0.2.1", root.path)(leaf:export()), "OK")
      assert.equal("serial=1F00\n", shell.openssl "x509 -serial -noout"(leaf:export()))
      assert.is_true((shell.try("openssl x509 -checkend 86000", leaf:export())))
      assert.is_false((shell.try("openssl x509 -checkend 86500", leaf:export())))
    end)

    it("refuses a tampered request, a stranger's key and a bad serial", function()
      local tampered = assert(req.read((their_der:gsub("Org", "Orc"))))
      rejects("does not match", tampered:verify())
      fails("does not match", tampered:sign(ca, ca_key, {}))
      fails("does not match", tampered:to_x509(ca_key))
      fails("does not belong", req.read(theirs):sign(ca, keys.rsa, {}))
      raises("hex digits", tampered.sign, req.read(theirs), ca, ca_key, { serialNumber = "12G" })
    end)

    it("refuses an option under another call's name, and lets harmless keys be", function()
      local request = req.read(theirs)
      for name, value in pairs { days = 1, serial = 7, not_after = 0, extensions = { keyUsage = "cRLSign" } } do
        raises("field '" .. name .. "': it would have no effect", request.sign, request, ca, ca_key, { [name] = value })
      end
      assert(request:sign(ca, ca_key, { extensions = {}, attribs = {}, comment = "x" }))
    end)

    it("lets no request give itself a CA's powers", function()
      for _, wish in ipairs {
        { basicConstraints = "CA:TRUE" },
        { keyUsage = "digitalSignature,keyCertSign" },
        { keyUsage = "cRLSign" },
        { extendedKeyUsage = "serverAuth,OCSPSigning" },
      } do
        fails("CA's powers", asking(wish):sign(ca, ca_key, {}))
        fails("CA's powers", asking(wish):sign(nil, ca_key, {}))
        fails("CA's powers", asking(wish):to_x509(ca_key))
      end
      fails("damaged", asking { basicConstraints = "DER:0101FF" }:sign(ca, ca_key, {}))
      local text = text_of(asking { nsCertType = "sslCA", basicConstraints = "CA:FALSE" }:sign(ca, ca_key, {}))
      contains(text, "CA:FALSE")
      assert.is_nil(text:find "Netscape")
    end)

    it("lets the issuer decide", function()
      local request = asking { basicConstraints = "CA:TRUE" }
      contains(text_of(request:sign(ca, ca_key, {}, { basicConstraints = "CA:TRUE,pathlen:0" })), "pathlen:0")
      assert.is_nil(text_of(request:sign(ca, ca_key, {}, { basicConstraints = "CA:FALSE" })):find "CA:TRUE")
    end)

    it("self-signs with every extension and a random serial", function()
      local request = asking { basicConstraints = "CA:TRUE" }
      local first, second = request:to_x509(keys.ec), request:sign(nil, keys.ec, {})
      contains(text_of(first), "CA:TRUE")
      contains(shell.openssl("verify -check_ss_sig -CAfile %s", shell.file(second:export()))(second:export()), "OK")
      local serial = shell.openssl "x509 -serial -noout"
      assert.are_not.equal(serial(first:export()), serial(second:export()))
    end)
  end)
end)
