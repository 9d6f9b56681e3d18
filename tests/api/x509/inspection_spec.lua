local openssl = require "openssl"
local shell = require "support.shell"

local from_setting = openssl.x509.extension.from_setting

describe("a certificate that the openssl command made", function()
  local path, root

  setup(function()
    local key = shell.file((shell.run "openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256"))
    local pem = shell.run("openssl req -x509 -config /dev/null -subj /CN=root/emailAddress=r@a.test -key " .. key
      .. " -addext subjectKeyIdentifier=hash")
    path, root = shell.file(pem), assert(openssl.x509.read(pem))
  end)

  it("has the hash of its key as its identifier", function()
    assert.equal(root:details().subject_key_id, openssl.hex(root:pubkey_digest "sha1"))
    assert.equal(root:pubkey_digest "sha256", root:pubkey_digest())
    assert.same({ nil, "the certificate has no key", -1 }, { openssl.x509.new():pubkey_digest "sha1" })
  end)

  it("prints as the command prints it", function()
    local NO_ISSUER_OR_SUBJECT = 0x50
    local text = shell.run("openssl x509 -noout -text -certopt no_issuer,no_subject -in " .. path)
    assert.equal(text, root:toprint(NO_ISSUER_OR_SUBJECT))
  end)

  it("names its issuer, and no other", function()
    assert.same({ true, 0 }, { root:names_issuer(root) })
    local other = openssl.x509.read(root:export())
    assert(other:subject "/CN=other")
    assert.same({ false, 29 }, { root:names_issuer(other) })
  end)

  it("lends its fields to a setting, and keeps them", function()
    assert.equal("  email:r@a.test", from_setting("subjectAltName", "email:copy", { subject = root }):toprint(2))
    local moved, message = from_setting("subjectAltName", "email:move", { subject = root })
    assert.is_nil(moved)
    -- OpenSSL 4.0 refuses it by itself.
    assert.matches(require "support.versions".library_before "4.0" and "use email:copy" or "email:move", message)
    assert.equal(2, #root:subject())
    assert.error_matches(function() from_setting("keyUsage", "cRLSign", { isuer = root }) end, "isuer")
  end)
end)
