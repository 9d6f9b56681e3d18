local compare = require "support.luaossl".compare
local certificates = require "support.luaossl_certificates"

local function setup()
  return certificates() .. [[
    function facts(of)
      return of:getID(), of:getName(), { of:getShortName() }, { of:getLongName() }, of:getData(), of:getCritical()
    end
    private = extension.new("1.2.3.4", "DER", "\4\2hi")]]
end

describe("luaossl's x509.extension", function()
  compare(it, pending, setup, {
    'extension.DEFAULT, extension.ERROR_UNKNOWN, extension.PARSE_UNKNOWN, extension.DUMP_UNKNOWN',
    'extension.UNKNOWN_MASK, private',
    'facts(extension.new("keyUsage", "critical,digitalSignature,keyCertSign"))',
    'facts(extension.new("nsComment", "costs $5 # \\"really\\""))',
    'facts(extension.new("1.2.3.4", "ASN1:UTF8String:hi"))',
    'facts(extension.new("1.2.3.4", "critical,DER:05:00"))',
    'facts(private)',
    'facts(extension.new("X509v3 Key Usage", "critical,DER", "\\0\\1"))',
    'facts(extension.new("1.2.3.4", "DER"))',
    'facts(extension.new("subjectAltName", "@names", "[names]\\nDNS.1 = a\\nDNS.2 = b"))',
    'facts(extension.new("subjectAltName", "@names", { db = "[names]\\nIP = ::1", flags = 0 }))',
    'facts(extension.new("subjectKeyIdentifier", "hash", { subject = draft() }))',
    'facts(extension.new("authorityKeyIdentifier", "keyid:always,issuer:always", { issuer = ca, subject = leaf }))',
    'facts(extension.new("authorityKeyIdentifier", "keyid:always", { issuer = ca, subject = ca }))',
    'facts(extension.new("subjectAltName", "email:copy", { subject = leaf }))',
    'facts(extension.new("issuerAltName", "issuer:copy", { issuer = leaf }))',
    'facts(extension.new("subjectAltName", "email:copy", { request = require "openssl.x509.csr".new(leaf) }))',
    'facts(extension.new("authorityKeyIdentifier", "keyid", { issuer = ca, crl = require "openssl.x509.crl".new() }))',
    'extension.new("subjectKeyIdentifier", "hash")',
    'extension.new("subjectAltName", "@missing", "")',
    'extension.new("subjectAltName", "DNS:a", "[")',
    'extension.new("keyUsage", "nonsense")',
    'extension.new("nonsense", "DER", "")',
    'extension.new("1.2.3.4", "text")',
    'extension.new("keyUsage")',
    'extension.new("keyUsage", "cRLSign", 5)',
    'leaf:getExtension "subjectAltName":text(), ca:getExtension "basicConstraints":text(0, 3)',
    '(pcall(private.text, private))',
    'private:text(extension.ERROR_UNKNOWN), private:text(extension.PARSE_UNKNOWN)',
    'private:text(extension.DUMP_UNKNOWN)',
    'extension.new("keyUsage", "DER", "junk"):text(extension.ERROR_UNKNOWN, 2)',
    'private:text("x")',
    '(pcall(private.text, private, 0, -1))',
    'extension.interpose("extra", print), private.extra == print',
    { 'extension.new("subjectAltName", "email:move", { subject = x509.new(LEAF) })',
      ours = 'raises "x509.extension.new"' },
    { 'extension.new("subjectKeyIdentifier", "hash", { flags = 1 })',
      ours = 'raises "#3 (the test flag is not supported)"' },
    { 'extension.new("subjectAltName", "@s", "[s]\\nDNS = $ENV::PATH")', ours = 'raises "x509.extension.new"' },
    { 'extension.new("subjectAltName", "DNS:a\\0b")', ours = 'raises "x509.extension.new"' },
  })
end)
