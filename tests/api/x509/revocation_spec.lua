local crl = require("support.crl").new
local openssl = require "openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local versions = require "support.versions"

local x509 = openssl.x509

local function points(...)
  local names, sections = {}, {}
  for index, body in ipairs { ... } do
    names[index], sections[index] = "point" .. index, ("[point%d]\n%s"):format(index, body)
  end
  return ("\ncrlDistributionPoints = %s\n%s\n[delegate]\nCN = delegate"):format(table.concat(names, ","),
    table.concat(sections, "\n"))
end

local DELEGATED = points "CRLissuer = dirName:delegate"
local LEAF, SIGNER = "basicConstraints = CA:FALSE", "subjectKeyIdentifier = hash\nkeyUsage = cRLSign"

local root = pki.issue("root", pki.CA)
local middle = pki.issue("middle", pki.CA .. DELEGATED, root)
local leaf = pki.issue("leaf", LEAF .. DELEGATED, middle)
local delegate = pki.issue("delegate", SIGNER, root)
local of_root, of_middle = crl(root), crl(middle)

local function need_rollover(skip)
  if versions.library_before "4.0" or not versions.library_before "4.0.3" then return end
  skip "OpenSSL 4.0.0 to 4.0.2 take an authority's new key, certified by its old one, for a root"
end

local function pem(identities)
  local text = ""
  for _, identity in ipairs(identities) do
    text = text .. shell.read(identity.path)
  end
  return text
end

local function words(chain, reason, depth)
  return chain and "good" or reason .. " at " .. depth
end

--- The verdict, which must not depend on the order of the lists or on the way that they are given.
local function verdict(case, lists)
  local options = { cert = (case.leaf or leaf).cert, intermediates = pem { middle, case.signer }, time = case.time }
  local reversed, store = {}, x509.store.new { root.cert, case.trusted and case.trusted.cert }
  for index, list in ipairs(lists) do
    reversed[#lists + 1 - index] = list
  end
  options.trust, options.crls = store, lists
  local given = words(x509.verify(options))
  options.crls = reversed
  assert.equal(given, words(x509.verify(options)))
  for _, list in ipairs(lists) do
    assert(store:add((x509.crl.read(list))))
  end
  options.crls = nil
  assert.equal(given, words(x509.verify(options)))
  return given
end

local function command_accepts(case, lists)
  local command = "openssl verify -crl_check_all -extended_crl -use_deltas -CAfile %s -untrusted %s -CRLfile %s %s %s"
  return (shell.try(command:format(root.path, shell.file(pem { middle, case.signer }), shell.file(table.concat(lists)),
    case.time and "-attime " .. case.time or "", (case.leaf or leaf).path)))
end

--- `case` has lists and settings. The command must agree, unless `case.alone` says that it misses this.
local function check(expected, case)
  local lists = { case.of_root or of_root }
  for index, list in ipairs(case) do
    lists[index + 1] = list
  end
  assert.equal(expected, verdict(case, lists))
  if not case.alone then assert.equal(expected == "good", command_accepts(case, lists)) end
end

local REVOKED, MIDDLE_REVOKED = "certificate revoked at 0", "certificate revoked at 1"

describe("revocation", function()
  it("counts at every depth", function()
    check("good", { of_middle })
    check(REVOKED, { crl(middle, { leaf }) })
    check(MIDDLE_REVOKED, { of_middle, of_root = crl(root, { middle }) })
    check("good", { of_middle, of_root = crl(root, { leaf }) })
  end)

  it("needs a list for the leaf only if `crls` is given", function()
    local store = x509.store.new { root.cert, x509.crl.read(of_root) }
    assert.equal("good", words(x509.verify { cert = pem { leaf, middle }, trust = store }))
    assert.equal("good", words(x509.verify { cert = pem { leaf, middle }, trust = root.cert, crls = of_middle }))
    assert.equal("unable to get certificate CRL at 0",
      words(x509.verify { cert = pem { leaf, middle }, trust = store, crls = {} }))
  end)

  it("joins the store's lists to those that are given", function()
    local store = x509.store.new { root.cert, x509.crl.read(crl(middle, { leaf, number = 2, from = -1 })) }
    assert.equal(REVOKED, words(x509.verify { cert = pem { leaf, middle }, trust = store, crls = of_middle }))
  end)

  it("goes by the later list, and by both if neither is later", function()
    check(REVOKED, { of_middle, crl(middle, { leaf, number = 2, from = -1 }) })
    check("good", { crl(middle, { { leaf, "hold" } }), crl(middle, { number = 2, from = -1 }) })
    check("good", { crl(middle, { from = -9, to = -5, number = 0 }), of_middle })
    check(REVOKED, { of_middle, crl(middle, { leaf, number = 2 }), alone = true })
    check(REVOKED, { of_middle, crl(middle, { leaf }), alone = true })
    check(REVOKED, { of_middle, crl(middle, { leaf, number = 2, from = -3 }), alone = true })
  end)

  it("refuses a list that is out of date, forged or not understood", function()
    check("CRL has expired at 0", { crl(middle, { to = -1 }) })
    check("CRL is not yet valid at 0", { crl(middle, { from = 1 }) })
    check("CRL has expired at 1", { of_middle, of_root = crl(root, { to = -1 }) })
    check("CRL signature failure at 0", { of_middle, crl(middle, { number = 2, from = -1, forged = true }) })
    check("unhandled critical CRL extension at 0", { crl(middle, { unknown = true }) })
  end)

  it("takes from a later list only what had happened at `time`", function()
    local time = os.time() + 3600
    check("good", { of_middle, crl(middle, { { leaf, since = 2 }, number = 2, from = 3 }), time = time })
    check(REVOKED, { of_middle, crl(middle, { leaf, number = 2, from = 3 }), time = time, alone = true })
  end)

  it("reads deltas", function()
    local base, held = crl(middle, { announces = true }), crl(middle, { { leaf, "hold" }, announces = true })
    local quiet, revoking = crl(middle, { number = 2, base = 1 }), crl(middle, { leaf, number = 3, base = 1 })
    check("good", { base, quiet })
    check(REVOKED, { base, revoking })
    check(REVOKED, { held, quiet })
    check("good", { held, crl(middle, { { leaf, "remove" }, number = 2, base = 1 }) })
    check(REVOKED, { held, crl(middle, { { leaf, "remove" }, number = 3, base = 2 }) })
    check("good", { crl(middle, { announces = true, to = -1 }), quiet })
    check("unable to get certificate CRL at 0", { quiet })
    check("CRL signature failure at 0", { base, crl(middle, { number = 2, base = 1, forged = true }) })
    local above = crl(root, { announces = true })
    check(MIDDLE_REVOKED, { base, crl(root, { middle, number = 2, base = 1 }), of_root = above })
    check("good", { crl(middle, { { leaf, "hold" }, number = 2, base = 1 }), crl(middle, { number = 3, from = -1 }) })
  end)

  it("reads the deltas that OpenSSL passes over", function()
    local base, revoking = crl(middle, { announces = true }), crl(middle, { leaf, number = 3, base = 1 })
    check(REVOKED, { base, crl(middle, { number = 2, base = 1 }), revoking, alone = true })
    check(REVOKED, { of_middle, revoking, alone = true })
    check(REVOKED, { base, crl(middle, { leaf, number = 3, base = 2 }), alone = true })
    check(REVOKED, {
      crl(middle, { leaf, reasons = "compromise" }), crl(middle, { reasons = "others" }),
      crl(middle, { reasons = "compromise", number = 2, base = 1, from = -1 }), alone = true,
    })
  end)

  it("needs lists for every reason", function()
    local others = crl(middle, { reasons = "others" })
    check("good", { crl(middle, { reasons = "compromise" }), others })
    check(REVOKED, { crl(middle, { leaf, reasons = "compromise" }), others })
    check("unable to get certificate CRL at 0", { others })
    check(MIDDLE_REVOKED, { of_middle, of_root = crl(root, { middle, reasons = "compromise" }) })
    check("unable to get certificate CRL at 1", { of_middle, of_root = crl(root, { reasons = "others" }) })
  end)

  it("keeps a list to its scope", function()
    local placed = pki.issue("placed", LEAF .. points "fullname = URI:http://a.test/1", middle)
    local elsewhere = crl(middle, { point = "http://a.test/2" })
    check("good", { crl(middle, { point = "http://a.test/1" }), elsewhere, leaf = placed })
    check(REVOKED, { crl(middle, { placed, point = "http://a.test/1" }), leaf = placed })
    check("different CRL scope at 0", { elsewhere, leaf = placed })
    check("good", { crl(middle, { only = "users" }) })
    check("different CRL scope at 0", { crl(middle, { only = "authorities" }) })
    check("different CRL scope at 1", { of_middle, of_root = crl(root, { only = "users" }) })

    local narrow = pki.issue("narrow", LEAF .. points "fullname = URI:http://a.test/1\nreasons = keyCompromise", middle)
    check("unable to get certificate CRL at 0", { crl(middle, { point = "http://a.test/1" }), leaf = narrow })
  end)

  it("reads the lists of a signer whom the certificate names", function()
    check("good", { crl(delegate, { indirect = true }), signer = delegate })
    check(REVOKED, { crl(delegate, { leaf, indirect = true }), signer = delegate })
    check("good", { crl(delegate, { { leaf, issuer = "other" }, indirect = true }), signer = delegate })
    check(MIDDLE_REVOKED, { crl(delegate, { middle, indirect = true }), signer = delegate, alone = true })
    check(REVOKED, { crl(delegate, { leaf, indirect = true }), trusted = delegate, alone = true })
    check("different CRL scope at 0", { crl(delegate), signer = delegate })
    local plain = pki.issue("plain", LEAF, middle)
    check("good", { of_middle, crl(delegate, { plain, indirect = true }), signer = delegate, leaf = plain })
  end)

  it("needs that signer to be sound", function()
    local function refusal(signer, ...)
      return words(x509.verify {
        cert = pem { leaf, middle, signer }, trust = root.cert,
        crls = { of_middle, crl(signer or delegate, { indirect = true }), ... },
      })
    end
    assert.equal("good", refusal(delegate))
    assert.equal("unable to get certificate CRL at 1", refusal(nil))
    assert.equal("CRL path validation error at 1", refusal(pki.issue("delegate", SIGNER, pki.issue("root", pki.CA))))
    assert.equal("key usage does not include CRL signing at 0",
      refusal(pki.issue("delegate", "subjectKeyIdentifier = hash\nkeyUsage = digitalSignature", root)))
    check("CRL path validation error at 0",
      { crl(delegate, { indirect = true }), signer = delegate, of_root = crl(root, { delegate }) })
  end)

  it("passes over the lists of another root of the same name", function()
    local namesake = pki.issue("root", pki.CA)
    check("good", { of_middle, crl(namesake, { middle, number = 2, from = -1 }), trusted = namesake })
    check("good", { of_middle, crl(namesake, { anonymous = true, from = -1 }), trusted = namesake, alone = true })
  end)

  it("lets no other key of the same name overrule the issuer's list", function()
    local rekeyed, revoking = pki.issue("middle", pki.CA, root), crl(middle, { leaf, announces = true })
    check("good", { crl(rekeyed), signer = rekeyed })
    check(REVOKED, { crl(rekeyed, { leaf }), signer = rekeyed })
    local later = crl(rekeyed, { anonymous = true, number = 2, from = -1 })
    check(REVOKED, { revoking, later, signer = rekeyed, alone = true })
    local lifting = crl(rekeyed, { { leaf, "remove" }, anonymous = true, number = 2, base = 1 })
    check(REVOKED, { revoking, lifting, signer = rekeyed, alone = true })
    check("good", { crl(rekeyed, { { leaf, "hold" } }), later, signer = rekeyed, alone = true })
  end)

  it("lets no list of an authority's old key overrule that of its successor", function()
    need_rollover(pending)
    local successor = pki.issue("middle", pki.CA, middle)
    local below = pki.issue("below", LEAF, successor)
    local of_old_key = crl(middle, { anonymous = true, number = 2, from = -1 })
    check(REVOKED, { crl(successor, { below }), of_old_key, leaf = below, signer = successor, alone = true })
  end)

  it("lets no authority vouch for itself through a signer of its own making", function()
    local impostor = pki.issue("root", SIGNER, middle)
    local forged = crl(impostor, { anonymous = true, number = 2, from = -1 })
    check(MIDDLE_REVOKED, { of_middle, forged, of_root = crl(root, { middle }), signer = impostor, alone = true })
    check("CRL path validation error at 1", { of_middle, of_root = crl(impostor), signer = impostor })
  end)

  it("refuses a certificate that is on the list of a signer who is withheld or unsound", function()
    local revoking = crl(delegate, { leaf, indirect = true })
    check("unable to get certificate CRL at 0", { of_middle, revoking, alone = true })
    check("CRL path validation error at 0",
      { of_middle, revoking, signer = delegate, of_root = crl(root, { delegate }), alone = true })
  end)

  it("tries only so many signers, since a peer can send any number", function()
    local list, stranger = crl(delegate, { indirect = true }), pki.issue("delegate", SIGNER)
    local function behind(count)
      local twin = shell.read(stranger.path)
      return words(x509.verify {
        cert = pem { leaf, middle } .. twin:rep(count) .. pem { delegate }, trust = root.cert,
        crls = { crl(delegate, { indirect = true, anonymous = true }), list },
      })
    end
    assert.equal("good", behind(15))
    assert.equal("CRL path validation error at 0", behind(16))
  end)

  it("ends where a signer is both supplied and trusted by itself", function()
    need_rollover(pending)
    local PARTIAL_CHAIN, signer = 0x80000, pki.issue("middle", SIGNER, middle)
    local store = x509.store.new { leaf.cert, signer.cert }
    assert(store:flags(PARTIAL_CHAIN))
    assert.equal(REVOKED,
      words(x509.verify { cert = pem { leaf, middle, signer }, trust = store, crls = crl(signer, { leaf }) }))
  end)

  it("passes over a list that was never signed, unless it names the certificate", function()
    local function judge(list)
      assert(list:issuer(middle.cert:subject()))
      return words(x509.verify { cert = pem { leaf, middle }, trust = x509.store.new { root.cert, list } })
    end
    local list = x509.crl.new()
    assert.equal("good", judge(list))
    assert(list:add(leaf.cert:serial(false), os.time()))
    assert.equal("CRL signature failure at 0", judge(list))
  end)

  it("leaves a store's lists to its flags in the older `check`", function()
    local store = x509.store.new { root.cert, x509.crl.read(of_middle), x509.crl.read(crl(root, { middle })) }
    assert.is_true((leaf.cert:check(store, { middle.cert })))
    assert(store:flags(4))
    assert.is_true((leaf.cert:check(store, { middle.cert })))
    assert(store:flags(12))
    assert.same({ false, x509.verify_result.CERT_REVOKED }, { leaf.cert:check(store, { middle.cert }) })
  end)

  it("counts for the signer of a message, with the lists in it if a flag demands one", function()
    local revoking = crl(middle, { leaf })
    local sign = "%s -sign -nodetach -outform PEM -signer %s -inkey %s -certfile %s"
    local signed = shell.openssl(sign, "cms", leaf.path, leaf.key_path, middle.path) "text"
    local store = x509.store.new { root.cert }
    assert.equal("text", (openssl.cms.verify(openssl.cms.read(signed), {}, store)))

    local carrying = openssl.pkcs7.read(shell.openssl(sign, "smime", leaf.path, leaf.key_path, middle.path) "text")
    assert(carrying:add(x509.crl.read(revoking)))
    assert.equal("text", (carrying:verify({}, store)))
    local demanding = x509.store.new { root.cert }
    assert(demanding:flags(4))
    assert.matches("revoked at depth 0", (select(2, carrying:verify({}, demanding))))

    assert(store:add((x509.crl.read(revoking))))
    assert.matches("revoked at depth 0", (select(2, openssl.cms.verify(openssl.cms.read(signed), {}, store))))
  end)
end)

describe("CRLs in a field of the table of roots", function()
  it("are refused, since they would not be read", function()
    local certificate = assert(x509.read(shell.read(root.path)))
    local options = { cert = certificate, trust = { certificate, crls = {} } }
    assert(x509.verify(options))
    options.trust.crls = { "a list" }
    require "support".raises("'crls' is not an option here", x509.verify, options)
  end)
end)
