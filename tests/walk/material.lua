-- Keys, certificates and messages as strings, which no call can spoil.
local openssl = require "support.openssl"

local pkey, x509 = openssl.pkey, openssl.x509
local material = { key = ("k"):rep(16), hash = ("h"):rep(32) }

local ec, rsa = pkey.new("ec", "prime256v1"), pkey.new("rsa", 1024)
local function issue(key, extensions)
  return assert(x509.issue { subject = "/CN=a.test", key = key, extensions = extensions })
end
local cert, rsa_cert = issue(ec, "subjectAltName = DNS:a.test"), issue(rsa)
local clock = issue(ec, "extendedKeyUsage = critical, timeStamping")

material.ec, material.rsa, material.public = ec:export "pem", rsa:export "pem", ec:get_public():export "pem"
material.dsa, material.dh = pkey.new("dsa", 1024):export "pem", pkey.new("dh"):export "pem"
material.ed25519, material.x25519 = pkey.new("ed25519"):export "pem", pkey.new("x25519"):export "pem"
material.locked, material.jwk = ec:export("pem", false, material.key), ec:export "jwk"
material.cert, material.rsa_cert, material.clock = cert:export(), rsa_cert:export(), clock:export()
material.cert_der, material.name = cert:export "der", cert:subject():i2d()
material.request = x509.req.new(cert:subject(), ec):export()
local crl = x509.crl.new()
crl:add(1, os.time(), 1)
assert(crl:sign(ec, cert))
material.crl = crl:export()
material.pkcs12 = assert(openssl.pkcs12.export(cert, ec, material.key))
material.pkcs7 = openssl.pkcs7.sign("text", cert, ec):export()
material.pkcs7_sealed = openssl.pkcs7.encrypt("text", { rsa_cert }):export()
material.cms = openssl.cms.sign(cert, ec, "text"):export(nil, 0, "der")
material.cms_sealed = openssl.cms.encrypt("text", { rsa_cert }):export(nil, 0, "der")
material.ts_request = openssl.ts.req_new(material.hash, "sha256", { cert_req = true }):export()
material.ts_response = openssl.ts.resp_ctx_new(clock, ec, "1.2.3.4"):sign(material.ts_request):export()
material.signature = ec:sign(material.hash)
material.password_hash = openssl.password.hash(material.key, { memory = 8 })
material.config = "[section]\nname = 1\n"

local id, question = openssl.ocsp.certid_new(cert, cert), openssl.ocsp.request_new()
local answer = openssl.ocsp.basicresp_new()
question:add(id)
answer:add(id, openssl.ocsp.GOOD)
assert(answer:sign(cert, ec))
material.ocsp_request, material.ocsp_response = question:export(), answer:response():export()

return material
