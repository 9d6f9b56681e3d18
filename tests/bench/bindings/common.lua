-- The rows for which this module and lua-openssl are called alike.
local fixtures = require "fixtures"
local inputs = require "inputs"
local openssl = require "openssl"

---@type BenchRows
local rows = {}

function rows.hex()
  local hex, input = openssl.hex, inputs.bytes(inputs.MEBIBYTE)
  return function() return hex(input) end
end

function rows.base64_encode()
  local base64, input = openssl.base64, inputs.bytes(inputs.MEBIBYTE)
  return function() return base64(input) end
end

function rows.base64_decode()
  local base64 = openssl.base64
  local input = base64(inputs.bytes(inputs.MEBIBYTE))
  return function() return base64(input, false) end
end

function rows.read_key()
  local read, pems = openssl.pkey.read, fixtures.pool "keys"
  return function(call) return read(pems[call], true, "pem") end,
    function(key) return key:sign(fixtures.message, "sha256") end
end

function rows.digest_update()
  local context, message = openssl.digest.new "sha256", inputs.bytes(32)
  local update = context.update
  return function() return update(context, message) end, function() return context:final(true) end
end

function rows.sha256_long()
  local digest, message = openssl.digest.digest, inputs.bytes(inputs.MEBIBYTE)
  return function() return digest("sha256", message, true) end
end

function rows.read_certificate()
  local read, pems = openssl.x509.read, fixtures.pool "roots"
  return function(call) return read(pems[call], "pem") end, function(certificate) return certificate:export "pem" end
end

function rows.es256_sign()
  local key, messages = assert(openssl.pkey.read(fixtures.read "ec.key", true)), fixtures.messages()
  return function(call) return key:sign(messages[call], "sha256") end
end

function rows.rs256_verify()
  local key = assert(openssl.pkey.read(fixtures.read "rsa.pub", false))
  return fixtures.verifying(function(message, signature) return key:verify(message, signature, "sha256") end)
end

---@return openssl.ssl_ctx client one that verifies the server
---@return openssl.ssl_ctx[] servers
local function tls_contexts()
  local client = assert(openssl.ssl.ctx_new "TLS")
  assert(client:verify_locations(fixtures.path "servers.crt"))
  client:verify_mode(openssl.ssl.peer)
  return client, fixtures.servers(function(key, certificate)
    local server = assert(openssl.ssl.ctx_new "TLS")
    assert(server:use(openssl.pkey.read(fixtures.read(key), true), openssl.x509.read(fixtures.read(certificate))))
    return server
  end)
end

---@param client any
---@return string
local function describe_tls(client)
  assert(client:get "verify_result" == 0, "the server was not verified")
  return client:get "version" .. " " .. client:current_cipher().name
end

return { rows = rows, tls_contexts = tls_contexts, describe_tls = describe_tls }
