local luaossl = require "support.luaossl"
local setup = require "support.luaossl_certificates"
local shell = require "support.shell"
local versions = require "support.versions"

--- OpenSSL 4 breaks lines elsewhere than the original's OpenSSL, and says more of a key's size.
local function printed(case)
  if versions.library_before "4.0" then return case end
  return "(" .. case .. [[:gsub(" field, %d+ bit security level", ""):gsub("%s", ""))]]
end

describe("luaossl's x509", function()
  luaossl.compare(it, pending, setup, {
    'tostring(leaf), leaf:toPEM(), leaf:tostring(), leaf:tostring "pem", leaf:tostring "DER"',
    'leaf:tostring "*"',
    'leaf:tostring "text"',
    'x509.new(leaf:tostring "DER"):digest(), x509.new(leaf:tostring "DER", "der"):digest()',
    'x509.new("before\\n" .. LEAF .. CA, "PEM"):digest(), x509.new(KEY .. CA, "*"):digest()',
    'x509.new(LEAF, "DER")',
    'x509.new(leaf:tostring "DER", "PEM")',
    'x509.new(LEAF:gsub("%-+%u+ %u+%-+", ""), "PEM")',
    'x509.new(LEAF, "pretty")',
    'x509.new(leaf:tostring "DER":sub(1, -2))',
    'x509.new ""',
    'x509.new(KEY)',
    'x509.new {}',
    'leaf == x509.new(LEAF), x509.interpose("extra", print), leaf.extra == print',

    [[local new = x509.new()
      local from, to, span = new:getLifetime()
      return new:getVersion(), tostring(new:getSerial()), math.abs(from - os.time()) < 600, to - from <= 1, span <= 1,
        tostring(new:getSubject()), tostring(new:getIssuer()), new:getExtensionCount(), new:getBasicConstraints()]],
    [[local new = x509.new()
      return select("#", new:getSubjectAlt()), select("#", new:getIssuerAlt()), select("#", new:getOCSP()),
        select("#", new:getSignatureName()), select("#", new:getBasicConstraints "CA"), new:getSubjectAltCritical()]],
    'x509.new():getPublicKey()',
    '(pcall(leaf.getPublicKeyDigest, x509.new()))',
    'tostring(draft())',
    'draft():toPEM()',
    printed 'draft():text()',

    'leaf:getVersion(), tostring(leaf:getSerial()), leaf:getSerial(), leaf:getSignatureName(), leaf:getLifetime()',
    'leaf:digest(), leaf:digest "sha256", leaf:digest("md5", "s"), tostring(leaf:digest(nil, "n"))',
    'leaf:digest "nonsense"',
    'leaf:digest("sha1", "X")',
    'leaf:getPublicKey():toPEM(), leaf:getPublicKeyDigest(), leaf:getPublicKeyDigest "sha1", ca:getPublicKeyDigest()',
    'draft():getPublicKeyDigest "sha512"',
    'leaf:getPublicKeyDigest "nonsense"',
    'leaf:getOCSP()',
    printed 'leaf:text()',
    printed [[leaf:text { "no_header", "no_version", "no_serial", "no_signame", "no_issuer", "no_sigdump",
      "ext_parse" }]],
    printed [[leaf:text { "no_validity", "no_subject", "no_pubkey", "no_aux", "no_attributes", "ext_error",
      "ext_dump" }]],
    printed 'leaf:text { "no_extensions", "no_extensions", "ext_default" }',
    'leaf:text { "nonsense" }',

    'tostring(signed(draft())), tostring(signed(draft(), "sha512"))',
    'local new = draft() return new:setVersion(1), new:getVersion(), new:setVersion "2", new:sign(key), tostring(new)',
    'draft():setVersion "three"',
    [[local new, serials = draft(), {}
      for index, serial in ipairs { 0, -5, 2 ^ 40, "123456789012345678901234567890", "0xff", bignum.new(9) } do
        serials[index] = { new:setSerial(serial), tostring(new:getSerial()) }
      end
      return serials]],
    'draft():setSerial {}',
    'draft():setSerial()',
    'local new = draft() return new:setLifetime(nil, 5.9), new:getLifetime()',
    'local new = draft() new:setLifetime("-1000000000") return tostring(signed(new)), new:getLifetime()',
    'draft():setSubject "/CN=a"',
    '(pcall(ca.setIssuer, draft(), ca))',
    'draft():setPublicKey(KEY)',
    'local new = draft() new:setSubject(name.new()) new:setIssuer(name.new()) return tostring(signed(new))',
    'draft():sign(key, "nonsense")',
    'draft():sign(ca:getPublicKey())',
    'draft():sign()',
    'local new = x509.new(LEAF) new:setSerial(2) new:setLifetime(1, 2) return tostring(signed(new))',

    'leaf:getExtensionCount(), leaf:getExtension(1):getName(), leaf:getExtension "1.2.3.4":getData()',
    'leaf:getExtension "X509v3 Basic Constraints":getID(), leaf:getExtension "2.5.29.18":getName()',
    'select("#", leaf:getExtension(99)), select("#", leaf:getExtension "keyUsage"), leaf:getExtension "nonsense"',
    '(pcall(leaf.getExtension, leaf, 0)), (pcall(leaf.getExtension, leaf)), (pcall(leaf.getExtension, leaf, {}))',
    'tostring(signed(with(leaf:getExtension(1), leaf:getExtension(5), leaf:getExtension(1))))',
    'draft():addExtension "keyUsage"',
    'draft():setExtension "keyUsage"',
    'listed(leaf:getIssuerAlt()), leaf:getSubjectAltCritical(), leaf:getIssuerAltCritical()',
    [[local new = x509.new(LEAF)
      return new:setSubjectAlt(leaf:getSubjectAlt():add("DNS", "b")), new:setIssuerAlt(altname.new()),
        new:getSubjectAltCritical(), tostring(signed(new))]],
    [[local new = x509.new(LEAF)
      return new:setSubjectAltCritical(nil), new:setIssuerAltCritical(1), new:setBasicConstraintsCritical(true),
        new:getIssuerAltCritical(), new:getBasicConstraintsCritical(), tostring(signed(new))]],
    'local new = draft() return new:setSubjectAltCritical(true), new:getSubjectAltCritical(), new:getExtensionCount()',
    'draft():setIssuerAltCritical()',
    '(pcall(ca.setSubjectAlt, draft(), name.new()))',
    'ca:getBasicConstraints(), leaf:getBasicConstraint(), ca:getBasicConstraints("pathlen", "CA", "pathLenConstraint")',
    'ca:getBasicConstraints "nonsense"',
    [[local new, steps = x509.new(CA), {}
      for index, arguments in ipairs {
        { "pathLen", 300 }, { "ca", false }, { "pathLenConstraint", -1 }, { {} }, { { CA = 1, pathLen = 0 } },
        { { CA = true, pathLen = 1, pathLenConstraint = 128 } }, { { CA = true, pathLen = -1 } },
      } do
        new:setBasicConstraint(arguments[1], arguments[2])
        steps[index] = { new:getExtension "basicConstraints":getData(), new:getBasicConstraintsCritical() }
      end
      return steps]],
    'draft():setBasicConstraints("CA", 1)',
    'draft():setBasicConstraints("pathLen")',
    'draft():setBasicConstraints("nonsense", 1)',

    'leaf:isIssuedBy(ca), ca:isIssuedBy(ca)',
    'ca:isIssuedBy(leaf)',
    'tampered(leaf):isIssuedBy(ca)',
    '(draft():isIssuedBy(ca)), (leaf:isIssuedBy(x509.new()))',
    'local other = x509.new(CA) other:addExtension(extension.new("keyUsage", "cRLSign"))'
      .. ' return leaf:isIssuedBy(x509.new(tostring(signed(other))))',
    '(pcall(leaf.isIssuedBy, leaf, ca:getSubject()))',
    'local ok, proof = leaf:verify { store = store.new():add(ca) } return ok, listed(proof)',
    'signed(draft()):verify { store = store.new():add(ca) }',
    'tampered(leaf):verify { store = store.new():add(ca) }',
    'leaf:verify { chain = chain.new():add(ca) }',
    'leaf:verify()',
    'ca:verify {}',
    [[local params, trusted = require "openssl.x509.verify_param".new(), store.new():add(ca)
      params:setDepth(5)
      params:setHost "a.test"
      local right = leaf:verify { store = trusted, params = params }
      params:setHost "b.test"
      return right, leaf:verify { store = trusted, params = params }]],
    'leaf:verify { crls = {} }',
    'leaf:verify { dane = {} }',
    '(pcall(leaf.verify, leaf, { store = ca })), (pcall(leaf.verify, leaf, { chain = { ca } }))',

    { 'local new = x509.new(LEAF) new:setSerial(1) return #tostring(new) > 0', ours = 'raises "x509.cert:__tostring"' },
    { 'local new = x509.new(LEAF) new:setSubject(ca:getSubject()) return (new:isIssuedBy(ca))', ours = "false" },
    { 'draft():setVersion(4)', ours = 'raises "x509.cert:setVersion"' },
    { 'draft():setLifetime("20300101000000Z")', ours = 'raises "#1 (number expected, got string)"' },
    { 'draft():setLifetime(1e15)', ours = 'raises "x509.cert:setLifetime"' },
    { 'leaf:verify(store.new():add(ca))', ours = 'raises "#1 (table expected, got X509_STORE*)"' },
    { 'with(leaf:getExtension(1), leaf:getExtension(1)):getSubjectAlt()', ours = 'raises "x509.cert:getSubjectAlt"' },
    { 'with(extension.new("issuerAltName", "DER", "junk")):getIssuerAlt()', ours = 'raises "x509.cert:getIssuerAlt"' },
    { 'with(extension.new("basicConstraints", "DER", "junk")):getBasicConstraints()',
      ours = 'raises "x509.cert:getBasicConstraints"' },
    { 'with(extension.new("authorityInfoAccess", "DER", "junk")):getOCSP()', ours = 'raises "x509.cert:getOCSP"' },
    { [[local new = with(extension.new("1.2.3.4", "DER", "a"), extension.new("1.2.3.5", "DER", "b"))
        new:setExtension(extension.new("1.2.3.4", "critical,DER", "c"))
        return new:getExtensionCount(), new:getExtension(1):getData(), new:getExtension(1):getCritical()]],
      ours = '2, "c", true' },
    { 'local new = draft() new:setPublicKey(key) return (pcall(key.toPEM, new:getPublicKey(), "private"))',
      ours = "false" },
    { 'local new = draft() new:sign(pkey.new { type = "ED25519" }) return new:getSignatureName()', ours = '"ED25519"' },
    { 'draft():sign(pkey.new { type = "ED25519" }, "sha256")',
      ours = 'raises "#2 (this type of key takes no digest)"' },
  })

  it("issues what the openssl command verifies, for its names only", function()
    local source, made = setup()
    local issued = shell.file(luaossl.ours(source .. [[
      local new = draft()
      new:setSubjectAlt(altname.new():add("DNS", "a.test"):add("IP", "2001:db8::1"))
      io.write(tostring(signed(new)))]]))
    local command = "openssl verify -CAfile " .. shell.file(made.ca) .. " %s " .. issued
    assert.matches(": OK", (shell.run(command:format "-verify_hostname a.test -verify_ip 2001:db8::1")))
    assert.is_falsy((shell.try(command:format "-verify_hostname b.test")))
  end)
end)
