local fixture = require "support.cms"
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local alice, rsa, root, command, contains = fixture.alice, fixture.rsa, fixture.root, fixture.command, support.contains

local function details(message) return assert(fixture.read(message):details()) end

local function their_sign(person, options)
  return command("-sign -signer %s -inkey %s -outform der " .. options, person.path, person.key_path) "text"
end

--- `fields`, with the issuer and the serial number that the openssl command finds in a person's certificate.
local function naming(person, fields)
  local text = shell.openssl("x509 -noout -issuer -serial -nameopt rfc2253 -in %s", person.path)()
  fields.issuer, fields.serial = text:match "issuer=([^\n]*)\nserial=(%x+)"
  return fields
end

local function key_id(person)
  local text = shell.openssl("x509 -noout -ext subjectKeyIdentifier -in %s", person.path)()
  return (text:match "\n%s*([%x:]+)":gsub(":", ""):lower())
end

local function bare(kind, fields)
  local all = { type = kind, content_type = "pkcs7-data", detached = false, signers = {}, recipients = {} }
  all.certificates = {}
  for name, value in pairs(fields or {}) do
    all[name] = value
  end
  return all
end

describe("the details of a CMS message", function()
  it("say of a signer what the openssl command prints", function()
    local der = their_sign(alice, "-nodetach -md sha384"):gsub("(\9\5\49\15\23\13)%d+Z", "%1010909014640Z")
    local printed = command "-cmsout -print -inform der"(der)
    for _, line in ipairs { "Sep  9 01:46:40 2001 GMT", "algorithm: sha384", "algorithm: ecdsa-with-SHA384" } do
      contains(printed, line)
    end
    local signer = naming(alice, { digest = "sha384", signature_algorithm = "ecdsa-with-SHA384", signing_time = 1e9 })
    assert.same(bare("signed", { signers = { signer }, certificates = { alice.cert:details() } }), details(der))
    support.fails("signer 1: signing_time", fixture.read((der:gsub("010909014640Z", "011309014640Z"))):details())
    support.fails("not a time", fixture.read((der:gsub("\23(\r010909)", "\4%1"))):details())
  end)

  it("know key identifiers, PSS, other content and signers without attributes", function()
    local der = their_sign(rsa, "-keyid -noattr -nocerts -econtent_type 1.2.3.4 -keyopt rsa_padding_mode:pss")
    local signer = { key_id = key_id(rsa), digest = "sha256", signature_algorithm = "rsassaPss" }
    assert.same(bare("signed", { content_type = "1.2.3.4", detached = true, signers = { signer } }), details(der))
  end)

  it("list every signer", function()
    local found, der = {}, their_sign(alice, ("-signer %s -inkey %s"):format(rsa.path, rsa.key_path))
    for _, signer in ipairs(details(der).signers) do
      found[signer.signature_algorithm] = signer.serial
    end
    assert.same({ ["ecdsa-with-SHA256"] = naming(alice, {}).serial, rsaEncryption = naming(rsa, {}).serial }, found)
  end)

  it("list every kind of recipient", function()
    local options = "-encrypt -aes192 -secretkey %s -secretkeyid c0de -pwri_password p -recip %s -recip %s"
    local message = command(options, ("00"):rep(16), alice.path, rsa.path) "text"
    local agreement = command "-cmsout -print"(message):match "algorithm: (dhSinglePass%S+)"
    local recipients = {
      naming(rsa, { type = "key_transport", algorithm = "rsaEncryption" }),
      naming(alice, { type = "key_agreement", algorithm = agreement }),
      { type = "shared_key", key_id = "c0de", algorithm = "id-aes128-wrap" },
      { type = "password", algorithm = "id-alg-PWRI-KEK" },
    }
    assert.same(bare("enveloped", { cipher = "aes-192-cbc", recipients = recipients }), details(message))

    options = "-encrypt -aes-256-gcm -keyid -recip %s -recip %s -keyopt rsa_padding_mode:oaep"
    recipients = {
      { type = "key_transport", key_id = key_id(rsa), algorithm = "rsaesOaep" },
      { type = "key_agreement", key_id = key_id(alice), algorithm = agreement },
    }
    message = command(options, alice.path, rsa.path) "text"
    assert.same(bare("auth_enveloped", { cipher = "aes-256-gcm", recipients = recipients }), details(message))
  end)

  it("name the other types", function()
    assert.same(bare "data", details(command "-data_create" "text"))
    assert.same(bare "digested", details(command "-digest_create" "text"))
    local encrypted = command("-EncryptedData_encrypt -aes128 -secretkey %s", ("00"):rep(16)) "text"
    assert.same(bare("encrypted", { cipher = "aes-128-cbc" }), details(encrypted))
    assert.same(bare "compressed", openssl.cms.compress("text", "zlib"):details())
    assert.same(bare("other", { content_type = "1.2.3.4" }), details "\48\9\6\3\42\3\4\160\2\5\0")
    support.fails("no content yet", openssl.cms.new():details())
  end)

  it("agree with Python's cryptography", function()
    if not shell.try "/usr/bin/python3 -c 'import cryptography'" then return pending "no python3-cryptography" end
    local script = shell.file [[
import sys
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.serialization import pkcs7
cert, key, root = (open(path, "rb").read() for path in sys.argv[1:4])
cert, root = x509.load_pem_x509_certificate(cert), x509.load_pem_x509_certificate(root)
builder = pkcs7.PKCS7SignatureBuilder().set_data(b"text")
builder = builder.add_signer(cert, serialization.load_pem_private_key(key, None), hashes.SHA512())
builder = builder.add_certificate(root)
pem = builder.sign(serialization.Encoding.PEM, [pkcs7.PKCS7Options.DetachedSignature])
hashed = sorted(it.fingerprint(hashes.SHA256()).hex() for it in pkcs7.load_pem_pkcs7_certificates(pem))
print(cert.issuer.rfc4514_string(), "%X" % cert.serial_number, *hashed)
print(pem.decode())
]]
    local before = os.time()
    local output = shell.run(table.concat({ "/usr/bin/python3", script, alice.path, alice.key_path, root.path }, " "))
    local found = details(output)
    local signer, hashed = found.signers[1], { found.certificates[1].sha256, found.certificates[2].sha256 }
    table.sort(hashed)
    local line = { signer.issuer, signer.serial:match "^0*(.*)", hashed[1], hashed[2] }
    assert.equal(output:match "[^\n]*", table.concat(line, " "))
    assert.same({ "sha512", true }, { signer.digest, found.detached })
    assert.is_true(signer.signing_time >= before - 1 and signer.signing_time <= os.time() + 1)
  end)
end)
