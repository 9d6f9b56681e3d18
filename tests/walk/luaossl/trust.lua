-- Requests, CRLs, stores, their parameters, and OCSP.
local classes = require "openssl.shim.classes"
local crl = require "openssl.x509.crl"
local csr = require "openssl.x509.csr"
local material = require "walk.material"
local ocsp = require("openssl.native").ocsp
local store = require "openssl.x509.store"
local verify_param = require "openssl.x509.verify_param"
local x509 = require "openssl.x509"

local function response() return classes.OcspResponse.adopt(ocsp.response_read(material.ocsp_response)) end

return {
  specimens = {
    ["luaossl.Crl"] = { function() return crl.new(material.crl) end, crl.new },
    ["luaossl.OcspBasic"] = { function() return response():getBasic() end },
    ["luaossl.OcspResponse"] = { response },
    ["luaossl.Request"] = { function() return csr.new(material.request) end, csr.new },
    ["luaossl.Store"] = { function() return store.new():add(x509.new(material.cert)) end, store.new },
    ["luaossl.VerifyParam"] = { verify_param.new },
  },
}
