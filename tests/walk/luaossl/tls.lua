-- TLS contexts and connections.
local context = require "openssl.ssl.context"
local material = require "walk.material"
local pkey = require "openssl.pkey"
local ssl = require "openssl.ssl"
local x509 = require "openssl.x509"

local function server()
  local ctx = context.new("TLS", true)
  ctx:setCertificate(x509.new(material.cert))
  ctx:setPrivateKey(pkey.new(material.ec))
  return ctx
end

local function connection() return ssl.new(server()) end

return {
  specimens = {
    ["luaossl.SslContext"] = { server, context.new },
    ["luaossl.Ssl"] = { connection },
  },
}
