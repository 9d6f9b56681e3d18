-- Specimens of luaossl's certificates and their parts.
local altname = require "openssl.x509.altname"
local chain = require "openssl.x509.chain"
local extension = require "openssl.x509.extension"
local name = require "openssl.x509.name"
local x509 = require "openssl.x509"

local function subject()
  return name.new():add("O", "Walk"):add("CN", "localhost")
end

local function names()
  return altname.new():add("DNS", "localhost"):add("IP", "::1"):add("DirName", subject())
end

local function certificate()
  local made, key = x509.new(), require "openssl.pkey".new { type = "EC", curve = "prime256v1" }
  made:setVersion(3)
  made:setSubject(subject())
  made:setIssuer(subject())
  made:setLifetime(nil, os.time() + 86400)
  made:setSubjectAlt(names())
  made:setBasicConstraints { CA = true, pathLen = 1 }
  made:addExtension(extension.new("authorityInfoAccess", "OCSP;URI:http://localhost/"))
  made:setPublicKey(key)
  made:sign(key)
  return made
end

return {
  strings = {
    { "^luaossl%.Altname", { kind = "DNS IP email URI DirName", value = "localhost ::1 192.0.2.1" } },
    { "^luaossl%.Name", { field = "CN O 1.2.3.4" } },
    { "^luaossl%.x509%.extension", { name = "keyUsage subjectKeyIdentifier", value = "cRLSign hash DER" } },
    { "^luaossl%.x509%.new", { data = "$cert", format = "PEM *" } },
    { "^luaossl%.Certificate", { digest = "sha256 sha1", key = "basicConstraints 2.5.29.17", format = "pem der" } },
  },
  specimens = {
    ["luaossl.Altname"] = { names, altname.new },
    ["luaossl.Certificate"] = { certificate, function() return x509.new() end },
    ["luaossl.Chain"] = { function() return chain.new():add(certificate()) end, chain.new },
    ["luaossl.Extension"] = {
      function() return extension.new("keyUsage", "critical,keyCertSign") end,
      function() return extension.new("subjectAltName", "DER", "damaged") end,
    },
    ["luaossl.Name"] = { subject, name.new },
  },
}
