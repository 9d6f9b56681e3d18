local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local read = openssl.pkey.read

local pem = shell.openssl "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256"()
local key = shell.file(pem)
local encrypted = shell.openssl "ec -aes128 -passout pass:secret"(pem)
local certificate = shell.openssl("req -x509 -subj /CN=test -key %s", key)()
local cert = shell.file(certificate)

local function replacing(pattern, replacement)
  return function(text) return (text:gsub(pattern, replacement)) end
end

local SPELLINGS = {
  CRLF = replacing("\n", "\r\n"),
  CR = replacing("\n", "\r"),
  spaces = replacing("\n", " "),
  ["literal \\n"] = replacing("\n", "\\n"),
  ["double spacing"] = replacing("\n", "\n\n"),
  indentation = replacing("[^\n]+", "\t  %0  "),
  ["mail quoting"] = replacing("[^\n]+", "> %0"),
  ["C strings"] = replacing("[^\n]+", '"%0\\n"'),
  ["no-break spaces"] = replacing(" ", "\194\160"),
  ["UTF-16BE"] = replacing(".", "\0%0"),
  ["UTF-16LE"] = function(text) return "\255\254" .. text:gsub(".", "%0\0") end,
  ["a byte-order mark"] = function(text) return "\239\187\191" .. text end,
  JSON = function(text)
    return '{"key":"' .. text:gsub("[\n/+]", { ["\n"] = "\\n", ["/"] = "\\/", ["+"] = "\\u002B" }) .. '"}'
  end,
  ["a serial number first"] = function(text) return "01\n" .. text end,
  ["other blocks and text"] = function(text) return "0 notes\n" .. certificate .. "Bag: 1\n" .. text .. "end" end,
}

describe("the reader", function()
  for name, respell in pairs(SPELLINGS) do
    it("takes " .. name, function()
      assert.equal(pem, assert(read(respell(pem))):export "pem")
      assert.equal(pem, assert(read(respell(encrypted), true, "pem", "secret")):export "pem")
    end)
  end

  it("takes bare base64, stray bytes after DER, and a wrong label", function()
    local der = shell.openssl "pkey -outform DER"(pem)
    for _, input in ipairs { pem:gsub("%-%-[^\n]+", ""), der .. "\0", der .. "junk", (pem:gsub("PRIV", "RSA PRIV")) } do
      assert.equal(pem, assert(read(input)):export "pem")
    end
  end)

  it("names unlabelled DER by its structure", function()
    local index = shell.file ""
    local config = shell.file(("[ca]\ndefault_ca=c\n[c]\ndatabase=%s\n[tsa]\ndefault_tsa=t\n[t]\nserial=%s\n"
      .. "signer_digest=sha256\ndefault_policy=1.2.3\ndigests=sha256\n"):format(index, shell.file()))
    local stamper = shell.file(shell.openssl(
      "req -x509 -subj /CN=tsa -addext extendedKeyUsage=critical,timeStamping -key %s", key)())
    local crl = shell.openssl("ca -config %s -gencrl -crldays 1 -md sha256 -cert %s -keyfile %s", config, cert, key)()
    local query = shell.openssl "ts -query -sha256" "data"
    local ocsp = shell.openssl("ocsp -issuer %s -serial 1 -reqout -", cert)()
    local request = shell.openssl("req -new -subj /CN=test -key %s", key)()
    for _, case in ipairs {
      { "a certificate", shell.openssl "x509 -outform DER"(certificate) },
      { "a certificate", shell.openssl "x509 -addtrust serverAuth -trustout"(certificate) },
      { "a certificate", shell.openssl("x509 -req -key %s -outform DER", key)(request) },
      { "a certificate request", shell.openssl "req -outform DER"(request) },
      { "a certificate revocation list", shell.openssl "crl -outform DER"(crl) },
      { "a PKCS#7 or CMS message",
        shell.openssl("cms -sign -stream -outform DER -signer %s -inkey %s", cert, key)(pem) },
      { "a PKCS#12 file", shell.openssl("pkcs12 -export -passout pass: -in %s -inkey %s", cert, key)() },
      { "a timestamp request", query },
      { "a timestamp response",
        shell.openssl("ts -reply -config %s -queryfile %s -signer %s -inkey %s",
          config, shell.file(query), stamper, key)() },
      { "an OCSP request", ocsp },
      { "an OCSP response",
        shell.openssl("ocsp -index %s -CA %s -rsigner %s -rkey %s -reqin - -respout -", index, cert, cert, key)(ocsp) },
      { "a TLS session",
        shell.openssl "sess_id -inform DER -outform DER"(
          support.unhex "3014 020101 02020303 0402c02f 040101 040401020304") },
      { "a DSA or ECDSA signature", shell.openssl("dgst -sha256 -sign %s", key) "data" },
    } do
      support.fails("this is " .. case[1] .. ", not a key", read(case[2]))
    end
  end)

  it("names other mistakes", function()
    support.fails("an OpenSSH key", read "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIA user")
    support.fails("an OpenSSH key", read((pem:gsub("PRIVATE", "OPENSSH PRIVATE"))))
    support.fails("a file name", read "keys/server.pem")
    support.fails("is empty", read " \n")
    support.fails("truncated", read(pem:sub(1, 120)))
    support.fails("truncated", read((pem:gsub("\n[^\n]+(\n%-%-%-%-%-END)", "%1"))))
    support.fails("lost its BEGIN line", read(pem:sub(20)))
    support.fails("base64 is invalid", read((pem:gsub("\nM", "\n*", 1))))
    support.fails("not PEM, DER or base64", read "junk")
  end)
end)
