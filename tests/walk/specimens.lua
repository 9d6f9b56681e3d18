-- For each class, functions that make an object of it in one of its states. The list is empty where this
-- OpenSSL lacks the class.
local crypto = require "crypto"
local datafilter = require "datafilter"
local https = require "walk.https"
local luaossl = require "walk.luaossl"
local material = require "walk.material"
local openssl = require "support.openssl"
local outside = require "walk.outside"
local ssl = require "ssl"
local support = require "support"

local asn1, bio, cms, ocsp, pkey = openssl.asn1, openssl.bio, openssl.cms, openssl.ocsp, openssl.pkey
local ts, x509, KEY = openssl.ts, openssl.x509, material.key

local function call(func, ...)
  local arguments = { ... }
  return function() return func(support.unpack(arguments)) end
end

local function key(name) return call(pkey.read, material[name]) end
local function part(name) return function() return key(name)():parse()[name] end end
local ec, rsa, cert = key "ec", key "rsa", call(x509.read, material.cert)
local group = call(openssl.ec.group.new, "prime256v1")
local crl, stamp = call(x509.crl.read, material.crl), call(ts.resp_read, material.ts_response)

-- Nothing else gets hold of these, and reading them is slow.
local KEPT = { key = ec(), cert = cert() }

local function context(protocol)
  local ctx = openssl.ssl.ctx_new(protocol or "TLS")
  assert(ctx:use(KEPT.key, KEPT.cert) and ctx:conf("Groups", "X25519:P-256"))
  ctx:set_alpn_protos { "h2" }
  return ctx
end

local function shake(method, client, server)
  for _ = 1, 3 do
    client[method](client)
    server[method](server)
  end
  assert(client[method](client))
  return client
end

local function connection()
  local ctx, up, down = context(), bio.mem(), bio.mem()
  return shake("handshake", ctx:ssl(down, up), ctx:ssl(up, down, true))
end

local function stream(wrap)
  local near, far = outside.pair()
  local client, server = wrap(near, false), wrap(far, true)
  client:settimeout(0)
  server:settimeout(0)
  shake("dohandshake", client, server)
  server:send "line\nrest"
  return client
end

local function luasec_context(is_server)
  outside.restore_files()
  local settings = { protocol = "any", certificate = "cert.pem", key = "key.pem", alpn = { "h2" } }
  settings.mode = is_server and "server" or "client"
  return assert(ssl.newcontext(settings))
end

local function filtered(...)
  local filter = call(bio.filter, ...)
  return function() return filter():push(bio.mem "dGV4dA==\n") end
end

local function single_response()
  local basic = ocsp.basicresp_new()
  return basic:add(ocsp.certid_new(cert(), cert()), ocsp.GOOD), basic
end

local function luacrypto_key() return crypto.pkey.from_pem(material.rsa, true) end
local function where_offered(...) return (...)() and { ... } or {} end

local specimens = {
  ["crypto.Authority"] = { crypto.x509_ca.new },
  ["crypto.Certificate"] = {
    crypto.x509_cert.new,
    function()
      local certificate = crypto.x509_cert.new()
      return certificate:from_pem(material.cert) and certificate
    end,
  },
  ["crypto.Cipher"] = {
    call(crypto.encrypt.new, "aes128", KEY, KEY),
    call(crypto.decrypt.new, "aes128", KEY, KEY),
    function()
      local recipient = luacrypto_key()
      return crypto.open.new("aes128", recipient, select(2, crypto.seal("aes128", "", recipient)))
    end,
  },
  ["crypto.Hash"] = { call(crypto.digest.new, "sha1"), call(crypto.hmac.new, "sha1", KEY) },
  ["crypto.Key"] = { luacrypto_key },
  ["crypto.Sealer"] = { function() return crypto.seal.new("aes128", luacrypto_key()) end },
  ["crypto.Signer"] = { call(crypto.sign.new, "sha256") },
  ["crypto.Verifier"] = { call(crypto.verify.new, "sha256") },
  ["datafilter.Object"] = {
    call(datafilter.new, datafilter, "base64_decode"),
    call(datafilter.new, datafilter, "md5"),
  },
  ["openssl.aead"] = { call(openssl.aead.new, "aes-128-gcm", KEY), call(openssl.aead.new, "aes-128-ccm", KEY) },
  ["openssl.asn1_integer"] = { call(asn1.new_integer, 7) },
  ["openssl.asn1_object"] = { call(asn1.new_object, "sha256"), call(asn1.new_object, "1.2.3.4") },
  ["openssl.asn1_string"] = { call(asn1.new_string, "text"), call(asn1.new_string, "\0t", asn1.BMPSTRING) },
  ["openssl.asn1_time"] = { call(asn1.new_utctime, 0), asn1.new_generalizedtime },
  ["openssl.asn1_type"] = { call(asn1.new_type, "text"), call(asn1.new_type, true) },
  ["openssl.bio"] = {
    call(bio.mem, material.cert),
    bio.null,
    bio.pair,
    call(bio.file, "scratch", "w+"),
    call(bio.filter, "buffer"),
    filtered "base64",
    filtered("md", "sha1"),
    filtered("cipher", "aes-128-cbc", KEY, KEY),
    function() return bio.filter("ssl", connection()) end,
    function() return bio.socket((outside.pair())) end,
    function() return bio.dgram((outside.pair())) end,
    call(bio.connect, outside.address, false),
    call(bio.accept, "127.0.0.1:0"),
    function() return context():bio(outside.address) end,
  },
  ["openssl.bn"] = { call(openssl.bn.number, 0), call(openssl.bn.number, -7), call(openssl.bn.text, material.hash) },
  ["openssl.cms"] = { call(cms.read, material.cms), call(cms.read, material.cms_sealed), cms.new, call(cms.data, "x") },
  ["openssl.codec"] = { call(openssl.codec.new, "qp_decode"), call(openssl.codec.new, "base64_encode") },
  ["openssl.dh"] = { part "dh" },
  ["openssl.dsa"] = { part "dsa" },
  ["openssl.ec_group"] = { group, call(openssl.ec.group.new, "secp224r1") },
  ["openssl.ec_key"] = { part "ec", function() return key "public"():parse().ec end },
  ["openssl.ec_point"] = { function() return group():generator() end, function() return group():point_new() end },
  ["openssl.engine"] = where_offered(call(openssl.engine, "dynamic"), call(openssl.engine, "openssl")),
  ["openssl.evp_cipher"] = { call(openssl.cipher.get, "aes-128-cbc"), call(openssl.cipher.get, "aes-128-gcm") },
  ["openssl.evp_cipher_ctx"] = {
    call(openssl.cipher.encrypt_new, "aes-128-cbc", KEY, KEY),
    call(openssl.cipher.decrypt_new, "aes-128-gcm", KEY, KEY:sub(5)),
    call(openssl.cipher.encrypt_new, "aes-128-ccm", KEY, KEY:sub(5)),
    call(openssl.cipher.encrypt_new, "aes-128-ocb"),
    call(openssl.cipher.encrypt_new, "id-aes128-wrap", KEY),
  },
  ["openssl.evp_digest"] = { call(openssl.digest.get, "sha256"), call(openssl.digest.get, "shake128") },
  ["openssl.evp_digest_ctx"] = {
    call(openssl.digest.new, "sha256"),
    function() return openssl.digest.signInit("sha256", ec()) end,
    function() return openssl.digest.verifyInit("sha256", rsa()) end,
  },
  ["openssl.evp_pkey"] = { ec, ec, rsa, rsa, key "public", key "dsa", key "dh", key "ed25519", key "x25519" },
  ["openssl.evp_pkey_ctx"] = {
    function() return ec():ctx() end,
    function() return ec():ctx():sign_init() end,
    function() return rsa():ctx():verify_init() end,
    function() return rsa():ctx():encrypt_init() end,
    function() return rsa():ctx():decrypt_init() end,
    call(pkey.ctx_new, "EC"),
  },
  ["openssl.hmac_ctx"] = { call(openssl.hmac.new, "sha256", KEY) },
  ["openssl.kdf"] = { call(openssl.kdf.fetch, "HKDF"), call(openssl.kdf.fetch, "KBKDF") },
  ["openssl.kdf_ctx"] = { function() return openssl.kdf.fetch("HKDF"):new() end },
  ["openssl.lhash"] = { call(openssl.lhash_read, material.config) },
  ["openssl.mac"] = { call(openssl.mac.new, "CMAC") },
  ["openssl.mac_ctx"] = { call(openssl.mac.ctx, "aes-128-cbc", KEY) },
  ["openssl.ocsp_basicresp"] = { ocsp.basicresp_new, function() return (select(2, single_response())) end },
  ["openssl.ocsp_certid"] = { function() return ocsp.certid_new(cert(), cert()) end },
  ["openssl.ocsp_onereq"] = { function() return ocsp.request_new():add(ocsp.certid_new(cert(), cert())) end },
  ["openssl.ocsp_request"] = { ocsp.request_new, call(ocsp.request_read, material.ocsp_request) },
  ["openssl.ocsp_response"] = { call(ocsp.response_read, material.ocsp_response) },
  ["openssl.ocsp_singleresp"] = { single_response },
  ["openssl.pkcs7"] = {
    call(openssl.pkcs7.read, material.pkcs7),
    call(openssl.pkcs7.read, material.pkcs7_sealed),
    openssl.pkcs7.new,
  },
  ["openssl.provider"] = { call(openssl.provider.load, "default"), call(openssl.provider.load, "base") },
  ["openssl.rsa"] = { part "rsa", function() return rsa():get_public():parse().rsa end },
  ["openssl.srp_gn"] = where_offered(call(openssl.srp.get_default_gN, "1024")),
  ["openssl.ssl"] = {
    connection,
    function() return context():ssl(bio.mem(), true) end,
    function() return context("DTLS"):ssl(bio.mem(), bio.mem()) end,
  },
  ["openssl.ssl_ctx"] = { context, call(context, "TLSv1_2") },
  ["openssl.ssl_session"] = { openssl.ssl.session_new, function() return connection():session() end },
  ["openssl.stack_of_x509"] = { openssl.sk_x509_new, call(openssl.sk_x509_read, material.cert .. material.clock) },
  ["openssl.tls_listener"] = { call(openssl.tls.listen, "127.0.0.1", 0, { cert = material.cert, key = material.ec }) },
  ["openssl.tls_stream"] = {
    call(stream, function(descriptor, is_server) return openssl.tls.wrap(descriptor, context(), is_server) end),
    function() return openssl.tls.wrap(nil, context()) end,
  },
  ["openssl.ts_accuracy"] = { call(ts.ts_accuracy_new, 1, 2, 3) },
  ["openssl.ts_msg_imprint"] = { call(ts.ts_msg_imprint_new, material.hash, "sha256") },
  ["openssl.ts_req"] = { ts.req_new, call(ts.req_read, material.ts_request) },
  ["openssl.ts_resp"] = { stamp },
  ["openssl.ts_resp_ctx"] = { function() return ts.resp_ctx_new(x509.read(material.clock), ec(), "1.2.3.4") end },
  ["openssl.ts_tst_info"] = { function() return stamp():tst_info() end },
  ["openssl.ts_verify_ctx"] = {
    ts.verify_ctx_new,
    function() return ts.req_read(material.ts_request):to_verify_ctx() end,
  },
  ["openssl.x509"] = { cert, cert, call(x509.read, material.rsa_cert), x509.new },
  ["openssl.x509_algor"] = { x509.algor.new },
  ["openssl.x509_attribute"] = {
    call(x509.attribute.new_attribute, { object = "challengePassword", type = asn1.UTF8STRING, value = "text" }),
  },
  ["openssl.x509_crl"] = { crl, x509.crl.new },
  ["openssl.x509_extension"] = { function() return cert():extensions()[1] end },
  ["openssl.x509_name"] = { call(x509.name.d2i, material.name) },
  ["openssl.x509_req"] = { call(x509.req.read, material.request), x509.req.new },
  ["openssl.x509_revoked"] = { function() return crl():get(0) end },
  ["openssl.x509_store"] = { x509.store.new, function() return x509.store.new { cert() } end },
  ["openssl.x509_verify_param"] = { x509.verify_param.new },
  ["ssl.Certificate"] = { call(ssl.loadcertificate, material.cert) },
  ["ssl.Connection"] = {
    call(stream, function(descriptor, is_server)
      return ssl.wrap(outside.socket(descriptor), luasec_context(is_server))
    end),
    function() return ssl.wrap(outside.socket(), luasec_context(true)) end,
  },
  ["ssl.Context"] = { luasec_context, call(luasec_context, true) },
  ["ssl.https.Connection"] = https and { https.tcp() } or {},
}

for class, makers in pairs(luaossl.specimens) do
  specimens[class] = makers
end

return specimens
