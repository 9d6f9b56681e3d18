-- The lua-openssl API: this module, and lua-openssl itself.
local inputs = require "inputs"
local openssl = require "openssl"

---@type BenchRows
local rows = {}

function rows.sha256_short()
  local digest, message = openssl.digest.digest, inputs.bytes(32)
  return function() return digest("sha256", message, true) end
end

function rows.hmac_short()
  local hmac, message, key = openssl.hmac.hmac, inputs.bytes(64), inputs.key
  return function() return hmac("sha256", message, key, true) end
end

return rows
