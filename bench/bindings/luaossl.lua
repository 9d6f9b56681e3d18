-- luaossl. It has no one-shot calls, so a row makes a context and finishes it.
local inputs = require "inputs"

---@type BenchRows
local rows = {}

function rows.sha256_short()
  local new, message = require "openssl.digest".new, inputs.bytes(32)
  return function() return new "sha256":final(message) end
end

function rows.hmac_short()
  local new, message, key = require "openssl.hmac".new, inputs.bytes(64), inputs.key
  return function() return new(key, "sha256"):final(message) end
end

return rows
