local material = require "walk.material"
local pkcs12, pkey = require "openssl.pkcs12", require "openssl.pkey"

local keys = {}
for index, name in ipairs { "ec", "rsa", "public", "dsa", "dh", "ed25519" } do
  keys[index] = function() return pkey.new(material[name]) end
end
-- Its numbers make no key.
keys[#keys + 1] = function()
  local key = pkey.new(material.rsa)
  key.e = 1
  return key
end

local function file()
  local certs = require("openssl.x509.chain").new()
  certs:add(require("openssl.x509").new(material.cert))
  return pkcs12.new { certs = certs }
end

return {
  specimens = {
    ["luaossl.Key"] = keys,
    ["luaossl.EcGroup"] = { function() return pkey.new(material.ec).group end },
    ["luaossl.Pkcs12"] = { file },
  },
  strings = {
    { "luaossl%.pkey", { from = "$ec $rsa $public $locked $cert" } },
    { "luaossl%.Key:set", { data = "$ec $rsa $public $locked" } },
    { "luaossl%.Key:getParameters", { ["..."] = "n d p group pub_key priv_key {" } },
    { "luaossl%.pkcs12", { der = "$pkcs12 $pkcs12 $cert_der" } },
  },
}
