local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local x509 = openssl.x509

local function new_key() return openssl.pkey.new("ec", "prime256v1") end

local root_key, middle_key, key = new_key(), new_key(), new_key()
local root = assert(x509.issue { subject = "/CN=root", key = root_key, ca = true })
local middle =
  assert(x509.issue { subject = "/CN=middle", key = middle_key, ca = true, issuer = root, issuer_key = root_key })

local function issue(options)
  options.issuer, options.issuer_key = options.issuer or middle, options.issuer_key or middle_key
  options.key = options.key or not options.request and key or nil
  return x509.issue(options)
end

local leaf = assert(issue { subject = { CN = "cn.test" }, dns = { "a.test", "*.b.test" }, ip = "::1", days = 2 })

local function file(object) return shell.file(object:export "pem") end
local function show(certificate, extension)
  return shell.openssl("x509 -noout -ext %s", extension)(certificate:export())
end

local function strict(certificate, trusted)
  local command = "verify -x509_strict -check_ss_sig -purpose sslserver -verify_hostname a.test"
    .. " -CAfile %s -untrusted %s"
  support.contains(shell.openssl(command, file(trusted or root), file(middle))(certificate:export()), "OK")
end

describe("x509.issue", function()
  it("makes chains that pass strict verification", function()
    strict(leaf)
    strict(assert(issue { dns = "a.test" }))
    assert.matches("^[4-7]" .. ("%x"):rep(39) .. "$", leaf:serial())
    assert.not_equal(root:serial(), leaf:serial())
    assert.equal(2 * 86400, leaf:notafter():get() - leaf:notbefore():get())
    support.contains(show(leaf, "extendedKeyUsage"), "TLS Web Server Authentication")
  end)

  it("signs with every kind of key, given as PEM", function()
    for _, algorithm in ipairs { "ed25519", "ed448", "rsa", "rsa-pss" } do
      local pem = shell.openssl("genpkey -algorithm %s", algorithm)()
      local authority = assert(x509.issue { subject = "/CN=ca", key = pem, ca = true })
      strict(assert(issue { key = pem, dns = "a.test", issuer = authority:export(), issuer_key = pem }), authority)
    end
  end)

  it("takes a request's names, but not its powers", function()
    local command = "req -new -key %s -subj /CN=r -addext subjectAltName=DNS:a.test -addext basicConstraints=CA:TRUE"
    local request = shell.openssl(command .. " -outform der", file(key))()
    local issued = assert(issue { request = request })
    strict(issued)
    assert.same({ false, "r" }, { issued:parse().ca, issued:subject().CN })
    assert.is_false(issue({ request = request, dns = {} }):check_host "a.test")
    support.fails("signature is bad", issue { request = support.tamper(request) })
  end)

  it("keeps names as data", function()
    local issued = assert(issue { dns = "a.test,DNS:evil.test" })
    assert.is_false(issued:check_host "evil.test" or issued:check_host "a.test")
    support.fails("NUL", issue { dns = "a.test\0.evil.test" })
    support.fails("not an IP address", issue { ip = "::1,DNS:evil.test" })
  end)

  it("lets an extension replace the usual one", function()
    local issued = assert(issue { dns = "a.test", extensions = { extendedKeyUsage = "codeSigning" } })
    assert.matches("^[^\n]*\n%s*Code Signing\n$", show(issued, "extendedKeyUsage"))
  end)

  it("follows an authority's own choice of key identifier", function()
    local extensions = { subjectKeyIdentifier = "01:02:03" }
    local authority = assert(x509.issue { subject = "/CN=ca", key = root_key, ca = true, extensions = extensions })
    strict(assert(issue { dns = "a.test", issuer = authority, issuer_key = root_key }), authority)
  end)

  it("refuses what could never verify", function()
    support.fails("does not belong", issue { dns = "a.test", issuer_key = key })
    support.fails("not a certificate authority", issue { dns = "a.test", issuer = leaf, issuer_key = key })
    support.raises("a subject is needed", issue, {})
    support.raises("unknown option 'day'", issue, { day = 1 })
    support.raises("either key or request", x509.issue, { subject = "/CN=x" })
    support.raises("needs an issuer", x509.issue, { subject = "/CN=x", key = key, issuer_key = root_key })
    support.raises("cannot be combined", issue, { dns = "a.test", extensions = { subjectAltName = "DNS:b.test" } })
  end)
end)

describe("x509.verify", function()
  it("accepts a certificate at once, also as one second turns into the next", function()
    local start = os.time()
    repeat
      local fresh = assert(x509.issue { subject = "/CN=fresh", key = root_key, ca = true })
      assert(x509.verify { cert = fresh, trust = fresh })
    until os.time() > start
  end)

  local function verify(options)
    options.cert, options.trust = options.cert or leaf, options.trust or root
    options.intermediates = options.intermediates or middle
    local chain, reason, depth = x509.verify(options)
    return chain and #chain or reason .. " at " .. tostring(depth)
  end

  -- The openssl command writes the list, so that it is independent of ours.
  local function crl(issuer, issuer_key, revoked)
    local line = revoked and "R\t491231235959Z\t200101000000Z\t" .. revoked:serial() .. "\tunknown\t/CN=x\n"
    local config = shell.file("[ca]\ndefault_ca=x\n[x]\ndatabase=" .. shell.file(line or "") .. "\n")
    local command = "ca -gencrl -md sha256 -crldays 1 -config %s -cert %s -keyfile %s"
    return shell.openssl(command, config, file(issuer), file(issuer_key))()
  end

  it("gives the chain, from objects or text", function()
    local chain = assert(x509.verify { cert = leaf:export() .. middle:export(), trust = root:export "der" })
    assert.is_true(#chain == 3 and chain[1] == leaf and chain[2] == middle and chain[3] == root)
    assert.equal(3, verify { trust = x509.store.new { root } })
  end)

  it("checks the host or address, and never the common name", function()
    for _, host in ipairs { "a.test", "A.TEST.", "x.b.test", "::1" } do
      assert.equal(3, verify { host = host })
    end
    assert.equal("hostname mismatch at 0", verify { host = "x.y.b.test" })
    assert.equal("hostname mismatch at 0", verify { host = "a.test", cert = issue { subject = "/CN=a.test" } })
    assert.equal("IP address mismatch at 0", verify { host = "127.0.0.1" })
    for _, host in ipairs { "", ".test", "a.test\0" } do
      support.raises("field 'host'", verify, { host = host })
    end
  end)

  it("fails closed, with reason and depth", function()
    assert.equal("unable to get local issuer certificate at 1", verify { trust = {} })
    assert.equal("certificate signature failure at 0", verify { cert = support.tamper(leaf:export "der") })
    assert.equal("certificate has expired at 0", verify { time = os.time() + 3 * 86400 })
    assert.matches("^certificate is not yet valid.* at 2$", verify { time = 0 })
    assert.matches("purpose at 0", verify { purpose = "smime_sign" })
    assert.matches("^trust: not a certificate.* at nil", verify { trust = "junk" })
    support.raises("unknown option 'hostname'", verify, { hostname = "a.test" })
    local weak = x509.read(leaf:export())
    assert(weak:sign(middle_key, middle, "sha1"))
    assert.matches("too weak at 0", verify { cert = weak })
  end)

  it("enforces the CRLs that it is given", function()
    local clean = crl(middle, middle_key)
    assert.equal(3, verify { crls = clean })
    assert.equal(3, verify { crls = { clean, crl(root, root_key) } })
    assert.equal("certificate revoked at 0", verify { crls = crl(middle, middle_key, leaf) })
    assert.equal("certificate revoked at 1", verify { crls = clean .. crl(root, root_key, middle) })
    assert.equal("unable to get certificate CRL at 0", verify { crls = {} })
    assert.equal("CRL has expired at 0", verify { crls = clean, time = os.time() + 100000 })
    local forged = support.tamper(shell.openssl "crl -outform der"(clean))
    assert.equal("CRL signature failure at 0", verify { crls = forged })
  end)

  it("trusts the system's roots, which SSL_CERT_FILE can name, unless told otherwise", function()
    local source = ("print(require('openssl').x509.verify { cert = %q } ~= nil)"):format(middle:export())
    assert.equal("false\n", (shell.lua(source)))
    assert.equal("true\n", (shell.lua(source, "SSL_CERT_FILE=" .. file(root))))
  end)
end)
