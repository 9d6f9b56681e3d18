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
    contains(verdict(list), "CRL signature failure")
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
