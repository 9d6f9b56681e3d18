local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local x509 = openssl.x509

local key = openssl.pkey.new("ec", "prime256v1")
local name = x509.name.new { { O = "Société 東京" }, { CN = "x" } }

local function build()
  local certificate = x509.new(77, name)
  assert(certificate:pubkey(key))
  assert(certificate:validat(os.time() - 60, os.time() + 60))
  assert(certificate:extensions { { object = "subjectAltName", value = "DNS:*.a.test,IP:::1,email:x@a.test" } })
  assert(certificate:sign(key, name))
  return certificate
end

local function show(certificate, options) return shell.openssl("x509 -noout " .. options)(certificate:export()) end

describe("a certificate that is built field by field", function()
  it("is read and verified by the openssl command", function()
    local certificate = build()
    local shown = show(certificate, "-serial -subject -nameopt RFC2253,-esc_msb")
    assert.equal("serial=4D\nsubject=CN=x,O=Société 東京\n", shown)
    assert.equal(certificate:parse().hash .. "\n", show(certificate, "-hash"))
    assert.equal(shell.openssl "dgst -sha256 -binary"(certificate:export "der"), certificate:digest())
    local path = shell.file(certificate:export())
    support.contains(shell.openssl("verify -check_ss_sig -CAfile %s %s", path, path)(), "OK")
    assert.equal("Société 東京", x509.read(certificate:export()):subject().O)
    assert.is_false(certificate:pubkey():is_private())
  end)

  it("keeps 20-byte serials, and dates before 1970 and after 2038 and 2050", function()
    local certificate, serial = build(), "7F" .. ("A5"):rep(19)
    assert(certificate:serial("X" .. serial))
    for seconds, text in pairs {
      [-631152001] = "Dec 31 23:59:59 1949",
      [-1] = "Dec 31 23:59:59 1969",
      [2147483648] = "Jan 19 03:14:08 2038",
      [2524608000] = "Jan  1 00:00:00 2050",
    } do
      assert(certificate:notbefore(seconds) and certificate:notafter(seconds) and certificate:sign(key, name))
      assert.equal(("serial=%s\nnotAfter=%s GMT\n"):format(serial, text), show(certificate, "-serial -enddate"))
      local copy = x509.read(certificate:export())
      assert.same({ serial, seconds }, { copy:serial(), (copy:notafter():get()) })
      assert.is_true((copy:validat(seconds)))
      assert.is_false(copy:validat(seconds - 1) or (copy:validat(seconds + 1)))
    end
    support.fails("malformed time", certificate:notafter "next year")
  end)

  it("matches hosts, addresses and mailboxes", function()
    local certificate = build()
    assert.same({ true, "*.a.test" }, { certificate:check_host "b.a.test" })
    assert.is_false(certificate:check_host("b.a.test", x509.check_flag.NO_WILDCARDS))
    assert.is_false(certificate:check_host "")
    support.fails("NUL", certificate:check_host "b.a.test\0")
    assert.same({ true, false }, { certificate:check_ip_asc "::1", certificate:check_ip_asc "::2" })
    support.fails("malformed", certificate:check_ip_asc "a.test")
    assert.same({ true, false }, { certificate:check_email "x@a.test", certificate:check_email "y@a.test" })
  end)

  it("changes without changing a store that holds it, and answers for its new content", function()
    local certificate = build()
    local store, before = x509.store.new { certificate }, x509.read(certificate:export())
    assert.is_false(certificate:parse().ca)
    assert(certificate:extensions { { object = "basicConstraints", value = "CA:TRUE" } })
    assert.is_true(certificate:parse().ca)
    assert.is_false(certificate == before)
    assert.is_false((certificate:verify(key)))
    assert.is_true((before:check(store)))
    assert.is_false((certificate:check(store)))
  end)

  it("takes a signature that was made elsewhere", function()
    local certificate = build()
    assert(certificate:serial(78))
    local signature = shell.openssl("dgst -sha256 -sign %s", shell.file(key:export "pem"))(certificate:sign())
    assert(certificate:sign(signature, "ecdsa-with-SHA384"))
    assert.is_false((certificate:verify(key)))
    support.fails("not the one that the signed part names", certificate:export())
    assert(certificate:sign(signature, "ecdsa-with-SHA256"))
    assert.is_true(x509.read(certificate:export()):verify(key))
    local signed, details = certificate:verify()
    assert.is_true(key:verify(signed, details.sig))
    support.raises("evp_pkey expected", certificate.verify, certificate, nil)
  end)

  it("is not signed without both dates", function()
    local certificate = x509.new(1, name)
    assert(certificate:pubkey(key))
    support.fails("notbefore", certificate:sign(key, name))
    assert(certificate:notbefore(0))
    support.fails("notafter", certificate:sign(key, name))
    support.fails("unfinished", certificate:export())
    support.raises("evp_pkey expected", certificate.sign, build(), nil, name)
  end)

  it("is exported after a change only once it is signed again, unless nothing differs", function()
    for method, value in pairs {
      serial = 5, subject = { CN = "y" }, issuer = { CN = "y" }, notbefore = 0, notafter = 2e9, version = 1,
      pubkey = openssl.pkey.new "ed25519", extensions = { keyUsage = "digitalSignature" },
    } do
      local certificate = build()
      assert(certificate[method](certificate, value))
      support.fails("changed after it was signed", certificate:export())
      assert(certificate:sign(key, name))
      assert.is_true(x509.read(certificate:export()):verify(key))
    end
    local certificate = build()
    local pem = certificate:export()
    assert(certificate:subject(name) and certificate:serial(5) and certificate:serial(77))
    assert.equal(pem, certificate:export())
  end)

  it("takes a given extension in place of the request's", function()
    local request = openssl.csr.new(key, name, nil, { basicConstraints = "CA:TRUE" })
    local certificate = x509.new(1, request, { basicConstraints = "CA:FALSE" })
    assert(certificate:validat(0, 2e9) and certificate:sign(key, name))
    assert.matches("^X509v3 Basic Constraints: *\n *CA:FALSE\n$", show(certificate, "-ext basicConstraints"))
  end)

  it("answers safely while it is unfinished", function()
    local empty = x509.new()
    support.fails("unfinished", empty:export())
    support.fails("unfinished", empty:digest())
    support.fails("unfinished", empty:sign())
    support.fails("key", empty:pubkey())
    assert.equal(2, empty:parse().version)
    assert.is_falsy(empty:validat() or empty:verify(key) or empty:check(key) or empty:check { empty })
    assert.is_false(empty == x509.new() or empty == key)
  end)
end)

describe("the module's tables", function()
  it("name OpenSSL's numbers", function()
    assert.equal("certificate revoked", x509.verify_cert_error_string(x509.verify_result.CERT_REVOKED))
    assert.equal("invalid CA certificate", x509.verify_cert_error_string(x509.verify_result.INVALID_CA))
    assert.same(x509.purpose()[2], x509.purpose "sslserver")
    assert.is_nil(x509.purpose "nothing")
    assert.same({ bitnum = 5, lname = "Certificate Sign", sname = "keyCertSign" }, x509.certtypes()[6])
    assert.equal("serverAuth", x509.certtypes("extend")[1].sname)
  end)
end)
