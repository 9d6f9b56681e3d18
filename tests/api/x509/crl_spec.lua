local authority = require "support.authority"
local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local crl, manual = openssl.x509.crl, openssl.crl
local contains, fails, raises, rejects = support.contains, support.fails, support.raises, support.rejects

local LONG_SERIAL = "7F" .. ("AB"):rep(19)

local function text_of(list) return shell.openssl "crl -text -noout"(assert(list:export())) end

describe("CRLs", function()
  local root = authority.issue "Root"
  local middle = authority.issue("Middle", root)
  local leaf = authority.issue("Leaf", middle)
  local ca, key = openssl.x509.read(middle.pem), openssl.pkey.read(shell.read(middle.key_path), true)
  local leaf_serial = shell.openssl "x509 -serial -noout"(leaf.pem):match "=(%x+)"

  local index = shell.file("R\t400101000000Z\t200102030405Z,superseded\t1234\tunknown\t/CN=a\n"
    .. ("R\t400101000000Z\t210101000000Z\t%s\tunknown\t/CN=b\n"):format(LONG_SERIAL))
  local config = ("[ca]\ndefault_ca=own\n[own]\ndatabase=%s\ncrlnumber=%s\ndefault_md=sha256\n")
    :format(index, shell.file "10\n")
  local theirs = shell.openssl("ca -gencrl -config %s -cert %s -keyfile %s -crl_lastupdate 20240101000000Z "
    .. "-crl_nextupdate 20600101000000Z", shell.file(config), middle.path, middle.key_path)()
  local their_der = shell.openssl "crl -outform der"(theirs)

  local function verdict(list)
    local _, output, errors = shell.try(("openssl verify -crl_check -CAfile %s -untrusted %s -CRLfile %s %s")
      :format(root.path, middle.path, shell.file(list:export()), leaf.path))
    return output .. errors
  end

  it("reads what `openssl ca` writes", function()
    local list = assert(crl.read(their_der))
    assert.equal(theirs, list:export())
    assert.is_true(list:verify(ca))
    assert.is_true(list == crl.read(theirs))
    assert.equal(shell.openssl "dgst -sha1 -binary"(their_der), list:digest "sha1")
    contains(list:export("pem", false), "Superseded")
    local parsed = list:parse()
    assert.equal(shell.openssl "crl -hash -noout"(theirs), parsed.hash .. "\n")
    assert.equal("/CN=Middle", parsed.issuer:oneline())
    assert.same({ 2, 4, "superseded" }, { #list, parsed.revoked[1].code, parsed.revoked[1].reason })
    assert.equal(1577934245, (list:get(0):revocationDate()))
    assert.equal(LONG_SERIAL, list:get(1):serialNumber():tohex())
    assert.equal("superseded", list:get("4660", true).reason)
    assert.is_nil(list:get "4661")
    raises("out of range", list.get, list, 2)
  end)

  it("parses to the manual's shape", function()
    local parsed = manual.read(theirs):parse()
    assert.same({
      { serial = "1234", time = 1577934245, reason = "Superseded" },
      { serial = LONG_SERIAL, time = 1609459200, reason = "Unspecified" },
    }, parsed.revoked)
    assert.same({ CN = "Middle" }, parsed.issuer)
    assert.same({ commonName = "Middle" }, manual.read(theirs):parse(false).issuer)
    assert.same({ "240101000000Z", 2840140800 }, { parsed.lastUpdate, parsed.nextUpdate_time_t })
    assert.same({ "ecdsa-with-SHA256", "16", 1 }, { parsed.sig_alg, parsed.crl_number, parsed.version })
  end)

  it("names the fault in bad input", function()
    fails("this is a certificate, not", crl.read(root.pem))
    fails("truncated", crl.read(their_der:sub(1, -2)))
    rejects("does not match", crl.read((their_der:gsub("Middle", "Muddle"))):verify(ca))
    rejects("does not match", crl.read(theirs):verify(keys.rsa))
    local list = crl.new()
    rejects("not signed", list:verify(ca))
    fails("not signed", list:export())
    fails("not match", list:sign(keys.ec, ca))
    raises("bad argument", list.add, list, nil, 1)
    raises("field 'sn'", crl.new, { { time = 1 } })
    raises("unknown revocation reason '7'", list.add, list, 1, 1, 7)
    raises("does not belong", crl.new, {}, ca, keys.ec)
  end)

  it("revokes, as `openssl verify -crl_check` sees it", function()
    local list = assert(crl.new({ { sn = 1 } }, ca, key))
    contains(verdict(list), ": OK")
    assert(list:add("X" .. leaf_serial, os.time(), "keyCompromise"))
    fails("changed after it was signed", list:export())
    assert(list:sign(key, ca))
    contains(verdict(list), "certificate revoked")
    local old = assert(manual.new(ca, { [leaf_serial] = os.time() }))
    assert(old:sign(key, "sha384"))
    contains(verdict(old), "certificate revoked")
    contains(text_of(old), "SHA384")
  end)

  it("writes every reason, in version 2", function()
    local list = crl.new()
    assert(list:add(77, 1000) and list:sign(key, ca))
    contains(text_of(list), "Version 1")
    contains(text_of(list), "Serial Number: 4D")
    for position, reason in ipairs(crl.reason()) do
      assert(list:add(100 + position, 0, position % 2 == 0 and reason.sname or reason.bitnum))
    end
    assert(list:sign(key, ca))
    local text, copy = text_of(list), crl.read(list:export())
    contains(text, "Version 2")
    for position, reason in ipairs(crl.reason()) do
      assert.same({ reason.bitnum, reason.sname }, { copy:get(position):reason() })
      if reason.bitnum > 0 then contains(text, reason.lname) end
    end
  end)

  it("reads serial strings as hex only in the manual's module, and every shape of entry", function()
    local function entries(list) return manual.read(list:sign(key, ca) and list:export()):parse().revoked end
    assert.same({ { serial = "0A", time = 5, reason = "Unspecified" } }, entries(crl.new { { sn = "10", time = 5 } }))
    assert.same({
      { serial = "10", time = -86400, reason = "CA Compromise" },
      { serial = "FF", time = 6, reason = "Unspecified" },
    }, entries(manual.new(ca, { { sn = "10", revoketime = -86400, reason = 2 }, ff = 6 })))
  end)

  it("takes a period in updateTime, and a time in set_update_time", function()
    local list = crl.new()
    assert(list:updateTime(2840140800, 86400) and list:sign(key, ca))
    contains(text_of(list), "Next Update: Jan  2 00:00:00 2060")
    assert(list:set_update_time(-86400, 86400) and list:set_issuer(ca) and list:set_version(1) and list:sign(key))
    contains(text_of(list), "Last Update: Dec 31 00:00:00 1969")
    contains(text_of(list), "Next Update: Jan  2 00:00:00 1970")
  end)

  it("voids the signature of a list that was read, once it changes", function()
    local list = crl.read(theirs)
    assert(list:nextUpdate(0))
    rejects("does not match", list:verify(ca))
    assert.is_false(list == crl.read(theirs))
  end)

  it("exports a changed list only once it is signed again, unless nothing differs", function()
    for method, value in pairs {
      add = 5, version = 0, issuer = { CN = "other" }, lastUpdate = 1, nextUpdate = 2e9, updateTime = 60,
      extensions = { crlNumber = "DER:020111" },
    } do
      local list = crl.read(theirs)
      assert(list[method](list, value))
      fails("changed after it was signed", list:export "der")
      assert(list:sign(key, ca))
      contains(verdict(list), ": OK")
    end
    local list = crl.read(theirs)
    assert(list:version(1) and list:issuer(ca) and list:sort())
    assert.equal(theirs, list:export())
  end)

  it("revokes and looks up a certificate itself", function()
    local certificate = openssl.x509.read(leaf.pem)
    local added, old = crl.new(), manual.new(ca)
    assert(added:add(certificate, 60, "superseded") and old:add(certificate))
    for _, list in ipairs {
      added, old, crl.new { certificate }, crl.new { { sn = certificate } }, (crl.new { [certificate] = 60 }),
    } do
      assert(list:sign(key, ca))
      contains(verdict(list), "certificate revoked")
      assert.equal(leaf_serial, crl.read(list:export()):get(certificate):serialNumber():tohex())
    end
    assert.same({}, { crl.read(theirs):get(certificate) })
  end)

  it("never takes another issuer's certificate for its own", function()
    local list = crl.new({ { sn = ca:serial(false) } }, ca, key)
    fails("different issuers", list:get(ca))
    fails("different issuers", list:add(ca))
    assert.equal(1, #list)
    fails("different issuers", crl.new({ ca }, ca, key))
    fails("different issuers", crl.new { ca, (openssl.x509.read(leaf.pem)) })
  end)

  it("follows the issuers that the entries of an indirect list name", function()
    local layout = [[
      asn1 = SEQUENCE:list
      [list]
      body = SEQUENCE:body
      algorithm = SEQUENCE:algorithm
      signature = BITSTRING:unchecked
      [algorithm]
      oid = OID:ecdsa-with-SHA256
      [body]
      version = INT:1
      algorithm = SEQUENCE:algorithm
      issuer = SEQUENCE:middle
      last = UTC:240101000000Z
      entries = SEQUENCE:entries
      extensions = EXPLICIT:0,SEQWRAP,SEQUENCE:indirect
      [indirect]
      oid = OID:issuingDistributionPoint
      value = OCTWRAP,SEQWRAP,IMPLICIT:4,BOOL:TRUE
      [entries]
      first = SEQUENCE:first
      second = SEQUENCE:second
      third = SEQUENCE:third
      [first]
      serial = INT:1
      time = UTC:240101000000Z
      [second]
      serial = INT:2
      time = UTC:240101000000Z
      extensions = SEQWRAP,SEQUENCE:names_root
      [third]
      serial = INT:3
      time = UTC:240101000000Z
      [names_root]
      oid = OID:certificateIssuer
      value = OCTWRAP,SEQWRAP,EXPLICIT:4,SEQUENCE:root
      [middle]
      part = SETWRAP,SEQUENCE:middle_cn
      [middle_cn]
      oid = OID:CN
      text = UTF8:Middle
      [root]
      part = SETWRAP,SEQUENCE:root_cn
      [root_cn]
      oid = OID:CN
      text = UTF8:Root
    ]]
    local list = assert(crl.read(shell.openssl("asn1parse -genconf %s -noout -out -", shell.file(layout))()))
    for issuer, expected in pairs { Middle = { true, false, false }, Root = { false, true, true } } do
      for serial, listed in ipairs(expected) do
        local certificate = openssl.x509.new(serial)
        assert(certificate:issuer { CN = issuer })
        assert.equal(listed, list:get(certificate) ~= nil)
      end
    end
  end)

  it("is signed only by the key of the certificate that it names", function()
    fails("not match", manual.new(ca):sign(keys.ec))
    raises("openssl.x509 or openssl.x509_name expected", crl.new().sign, crl.new(), key, "sha256", ca)
  end)

  it("gets a new lastUpdate when it is signed again, unless one was just set", function()
    local function times(list)
      assert(list:sign(key, ca))
      local parsed = manual.read(list:export()):parse()
      return parsed.lastUpdate_time_t, parsed.nextUpdate_time_t
    end
    local start, list = os.time() - 1, crl.read(theirs)
    local last, next_update = times(list)
    assert.is_true(last >= start)
    assert.equal(2840140800, next_update)

    assert(list:updateTime(1000, 3600))
    assert.same({ 1000, 4600 }, { times(list) })
    contains(verdict(list), "CRL has expired")
    assert(list:nextUpdate(5000))
    assert.same({ 1000, 5000 }, { times(list) })
    last, next_update = times(list)
    assert.is_true(last >= start)
    assert.equal(4000, next_update - last)
    contains(verdict(list), ": OK")
  end)

  it("leaves a store's list as it was", function()
    local list = crl.read(crl.new({}, ca, key):export())
    local store = openssl.x509.store.new({ openssl.x509.read(root.pem), ca }, { list })
    assert(store:flags(4)) -- X509_V_FLAG_CRL_CHECK
    assert(list:add("X" .. leaf_serial) and list:sign(key, ca))
    assert.is_true((openssl.x509.read(leaf.pem):check(store)))
  end)

  it("makes a delta list", function()
    local base, newer = crl.read(theirs), crl.read(theirs)
    assert(newer:add(99) and newer:extensions { crlNumber = "DER:020111" } and newer:sign(key, ca))
    local delta = assert(base:diff(newer, key))
    assert.equal(1, #delta)
    contains(text_of(delta), "Delta CRL Indicator: critical")
    contains(text_of(delta), "Serial Number: 63")
    assert.is_true(delta:verify(ca))
    fails("not newer", newer:diff(base, key))
  end)

  it("names its issuer's key", function()
    local list = crl.new({}, ca)
    assert(list:extensions { authorityKeyIdentifier = "keyid:always" } and list:sign(key))
    contains(text_of(list), shell.openssl "x509 -noout -ext subjectKeyIdentifier"(middle.pem):match "%x%x:[%x:]+")
  end)
end)
