local openssl = require "openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"
local versions = require "support.versions"

local ocsp, rejects = openssl.ocsp, support.rejects

describe("openssl.ocsp", function()
  local SIGNING, DAY = "extendedKeyUsage = OCSPSigning", 86400
  local root, namesake = pki.issue("Root", pki.CA), pki.issue("Root", pki.CA)
  local leaf, delegate = pki.issue("Leaf", "basicConstraints = CA:FALSE", root), pki.issue("OCSP", SIGNING, root)
  local id = ocsp.certid_new(leaf.cert, root.cert)

  local function query()
    local request = ocsp.request_new()
    assert(request:add(id))
    return request
  end

  local function draft(...)
    local basic = ocsp.basicresp_new()
    return basic, assert(basic:add(id, ...))
  end

  local function signed(basic, signer)
    assert(basic:sign((signer or root).cert, (signer or root).key))
    return assert(basic:response())
  end

  local function verify(response, options)
    options = options or {}
    options.response, options.cert, options.issuer = response, options.cert or leaf.cert, options.issuer or root.cert
    return ocsp.verify(options)
  end

  it("verifies the openssl command's answers", function()
    local serial = shell.openssl("x509 -noout -serial -in %s", leaf.path)():match "=(%x+)"
    local function ask(state, revocation, number, time)
      local request, path = query(), shell.file()
      local index = shell.file(("%s\t491231000000Z\t%s\t%s\tunknown\t/CN=Leaf\n"):format(state, revocation, number))
      local command = "ocsp -index %s -CA %s -rsigner %s -rkey %s -reqin %s -respout %s -resp_key_id"
      shell.openssl(command, index, root.path, delegate.path, delegate.key_path, shell.file(request:export()), path)()
      return verify(shell.read(path), { request = request, time = time })
    end
    assert.is_true(ask("V", "", serial))
    rejects("too old", ask("V", "", serial, os.time() + 2 * DAY)) -- it has no nextUpdate
    local revoked = { ask("R", "200101000000Z,keyCompromise", serial) }
    assert.same({ false, "the certificate is revoked (keyCompromise)", ocsp.REVOKED }, revoked)
    assert.same({ false, "the responder does not know the certificate", ocsp.UNKNOWN }, { ask("V", "", "01") })
  end)

  it("answers the openssl command, which accepts the answer", function()
    local path = shell.file()
    shell.openssl("ocsp -issuer %s -cert %s -reqout %s", root.path, leaf.path, path)()
    local request, basic = assert(ocsp.request_read(shell.read(path))), ocsp.basicresp_new()
    assert(basic:add(request:parse().requestList[1], ocsp.REVOKED, ocsp.SUPERSEDED, 4102444800))
    assert(basic:copy_nonce(request))
    local answer = shell.file(signed(basic, delegate):export())
    local output, errors =
      shell.run(("openssl ocsp -reqin %s -respin %s -CAfile %s -resp_text"):format(path, answer, root.path))
    assert.equal("Response verify OK\n", errors)
    support.contains(output, "Revocation Time: Jan  1 00:00:00 2100 GMT")
    support.contains(output, "superseded")
    assert.equal(ocsp.REVOKED, select(3, verify(shell.read(answer))))
  end)

  it("signs a request once", function()
    local request = query()
    assert(request:sign(leaf.cert, leaf.key, {}))
    assert.is_true(ocsp.request_read(request:export(true), true):is_signed())
    local command = "openssl ocsp -req_text -reqin " .. shell.file(request:export())
    support.contains(shell.run(command), "Requestor Name: DirName:CN")
    support.fails("already signed", request:sign(leaf.cert, leaf.key))
    support.fails("already signed", request:add(id))
  end)

  it("accepts only the issuer, its delegates and a named responder", function()
    local function from(signer, options) return verify(signed(draft(ocsp.GOOD), signer), options) end
    assert.is_true(from(root))
    assert.is_true(from(pki.issue("Root", SIGNING, root, "ed25519")))
    rejects("OCSPSigning", from(leaf))
    rejects("may not answer", from(namesake))
    rejects("may not answer", from(pki.issue("OCSP", SIGNING, namesake)))
    rejects("certificate has expired", from(delegate, { time = os.time() + 40 * DAY }))
    rejects("not issued by", from(namesake, { issuer = namesake.cert }))
    assert.is_true(from(namesake, { responder = namesake.cert }))
  end)

  it("rejects what is tampered with, cut short or about something else", function()
    local basic = draft(ocsp.GOOD)
    local der = signed(basic):export()
    rejects("signature is wrong", verify(support.tamper(der, der:find(basic:info().sig, 1, true) + 10)))
    rejects("truncated", verify(der:sub(1, -2)))
    rejects("this is an OCSP request", verify(query():export()))
    rejects("not about this", verify(der, { cert = delegate.cert }))
    rejects("trylater", verify(basic:response(ocsp.RESPONSE_STATUS_TRYLATER):export(true)))
    assert(basic:add(ocsp.certid_new(leaf.cert, root.cert, "sha1"), ocsp.REVOKED, ocsp.NOSTATUS, 0))
    rejects("revoked (unspecified)", verify(signed(basic)))
  end)

  it("rejects unknown critical extensions", function()
    local extension = openssl.x509.extension.new_extension { object = "keyUsage", value = "cRLSign", critical = true }
    for target = 1, 2 do
      local parts = { draft(ocsp.GOOD) }
      assert(parts[target]:add_ext(extension))
      rejects("critical extension", verify(signed(parts[1])))
      assert.equal(1, #parts[target]:info().extensions)
    end
  end)

  it("requires the request's nonce", function()
    local request, basic = query(), draft(ocsp.GOOD)
    rejects("nonce", verify(signed(basic), { request = request }))
    assert(basic:copy_nonce(request))
    assert.is_true(verify(signed(basic), { request = request:export() }))
    rejects("nonce", verify(signed(basic), { request = query() }))
  end)

  it("answers with the latest nonce alone", function()
    local first, second, basic = query(), query(), draft(ocsp.GOOD)
    assert(basic:copy_nonce(first) and basic:copy_nonce(second))
    assert.is_true(verify(signed(basic), { request = second }))
    rejects("nonce", verify(signed(basic), { request = first }))
    assert.equal(1, #basic:info().extensions)
  end)

  it("signs only what the openssl command can verify", function()
    for _, digest in ipairs { "sha384", "sha3-256" } do
      local basic = draft(ocsp.GOOD)
      local done, reason = basic:sign(root.cert, root.key, digest)
      if done and digest ~= "sha384" and versions.command_before(openssl.implementation.openssl_running) then
        -- An older command may not know this signature.
        assert.is_true(verify(assert(basic:response())))
      elseif done or digest == "sha384" then
        local answer = shell.file(assert(basic:response()):export())
        local _, errors = shell.run(("openssl ocsp -respin %s -CAfile %s"):format(answer, root.path))
        assert.equal("Response verify OK\n", errors)
      else
        support.contains(reason, "cannot verify")
        support.fails("not signed", basic:response())
      end
    end
  end)

  it("checks the dates", function()
    local start = 4102444800
    local response = signed(draft(ocsp.GOOD, nil, nil, start, start + 7 * DAY), root)
    assert.is_true(verify(response, { time = start - 300 }))
    rejects("not yet valid", verify(response, { time = start - 301 }))
    assert.is_true(verify(response, { time = start + 7 * DAY, leeway = 0 }))
    rejects("expired", verify(response, { time = start + 7 * DAY + 1, leeway = 0 }))
    rejects("too old", verify(response, { time = start + DAY, max_age = 3600 }))
    rejects("ends before", verify(signed(draft(ocsp.GOOD, nil, nil, start, start - 1), root), { time = start }))
  end)

  it("never hands out a stale signature, and can sign anew", function()
    local basic = draft(ocsp.GOOD)
    assert.is_nil(basic:info().sig)
    support.fails("not signed", basic:response())
    assert(basic:sign(delegate.cert, delegate.key, "sha256", nil, 0x400))
    assert.is_userdata(basic:info().id)
    assert(basic:copy_nonce(query()))
    support.fails("changed after signing", basic:response())
    local info = signed(basic):parse().basic:info()
    assert.equal(1, #info.certs)
    assert.equal(root.cert:export(), info.signer:export())
  end)

  it("keeps an entry usable after its response is collected", function()
    local entry = select(2, draft(ocsp.REVOKED, ocsp.KEYCOMPROMISE, 0))
    collectgarbage()
    local info = entry:info()
    assert.same({ "revoked", "keyCompromise" }, { info.status_str, info.reason_str })
    assert.equal("sha256", info.id:info().hashAlgorithm:ln())
    support.raises("needs the time", draft, ocsp.REVOKED)
    support.raises("unknown option", verify, "", { nonce = "" })
  end)
end)
