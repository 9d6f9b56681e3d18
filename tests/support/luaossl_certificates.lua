-- The start of the programs that try luaossl's certificates: the modules, and what the `openssl` command issued.
local shell = require "support.shell"

local LEAF_EXTENSIONS = [[
subjectAltName = critical, DNS:a.test, IP:192.0.2.1, IP:2001:db8::1, RID:1.2.3, email:a@a.test, URI:x:y, dirName:dn
issuerAltName = DNS:ca.test
basicConstraints = CA:FALSE
authorityInfoAccess = OCSP;URI:http://o.test/, caIssuers;URI:http://c.test/, OCSP;URI:http://p.test/, \
  OCSP;URI:http://o.test/, OCSP;DNS:d.test
1.2.3.4 = ASN1:UTF8String:private
[dn]
CN = inner
]]

local HELPERS = [[
x509, name, altname = require "openssl.x509", require "openssl.x509.name", require "openssl.x509.altname"
extension, chain = require "openssl.x509.extension", require "openssl.x509.chain"
pkey, bignum, store = require "openssl.pkey", require "openssl.bignum", require "openssl.x509.store"
ca, leaf, key = x509.new(CA), x509.new(LEAF), pkey.new(KEY)
function listed(object)
  local list = {}
  for kind, value in getmetatable(object).__pairs(object) do list[#list + 1] = kind .. "=" .. tostring(value) end
  return list
end
function draft()
  local certificate = x509.new()
  certificate:setVersion(3)
  certificate:setSerial(7)
  certificate:setSubject(name.new():add("CN", "draft"))
  certificate:setIssuer(ca:getSubject())
  certificate:setLifetime(1e9, 4e9)
  certificate:setPublicKey(leaf:getPublicKey())
  return certificate
end
function with(...)
  local certificate = draft()
  for _, each in ipairs { ... } do certificate:addExtension(each) end
  return certificate
end
function signed(certificate, digest)
  certificate:sign(key, digest)
  return certificate
end
function tampered(certificate)
  return x509.new((certificate:tostring "DER":gsub("leaf", "loaf")))
end
]]

local made

--- Gives the source, and the PEM of `key`, `ca` and `leaf`. The key is RSA, whose signatures can be compared.
return function()
  if not made then
    local key = shell.run "openssl genpkey -quiet -algorithm RSA -pkeyopt rsa_keygen_bits:2048"
    local key_file = shell.file(key)
    local ca = shell.run("openssl req -x509 -config /dev/null -subj /O=Tests/CN=root -days 9000 -key " .. key_file
      .. " -addext basicConstraints=critical,CA:TRUE,pathlen:3 -addext subjectKeyIdentifier=hash")
    local leaf_key = shell.run "openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 | openssl pkey -pubout"
    local leaf = shell.run(("openssl x509 -new -subj /CN=leaf/emailAddress=l@a.test -set_serial 0x8000000000000000ff"
      .. " -force_pubkey %s -CA %s -CAkey %s -extfile %s"):format(
      shell.file(leaf_key), shell.file(ca), key_file, shell.file(LEAF_EXTENSIONS)))
    made = { key = key, ca = ca, leaf = leaf }
  end
  return ("KEY, CA, LEAF = %q, %q, %q\n"):format(made.key, made.ca, made.leaf) .. HELPERS, made
end
