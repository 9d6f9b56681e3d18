-- luaossl's `openssl.kdf`.
local attempt = require "openssl.shim.attempt"
local check = require "openssl.shim.check"
local native = require "openssl.native"

---@class luaossl.mod.kdf
local kdf = {}

---A field that the KDF does not take is refused.
---@class luaossl.KdfOptions
---@field type string such as "PBKDF2", "id-scrypt", "hkdf" or "TLS1-PRF"
---@field outlen? integer bytes of output; needed unless the KDF fixes them
---@field md? string the digest
---@field pass? string
---@field salt? string
---@field iter? integer
---@field key? string
---@field info? string
---@field hkdf_mode? "extract_and_expand"|"extract_only"|"expand_only"
---@field secret? string
---@field seed? string
---@field N? integer
---@field r? integer
---@field p? integer
---@field maxmem_bytes? integer

---Each field's name in OpenSSL.
---@type table<any, string?>
local STRINGS = {
  md = "digest", pass = "pass", salt = "salt", key = "key", info = "info", secret = "secret", seed = "seed",
}
---@type table<any, string?>
local INTEGERS = { iter = "iter", N = "n", r = "r", p = "p", maxmem_bytes = "maxmem_bytes" }
local HKDF_MODES = { extract_and_expand = 0, extract_only = 1, expand_only = 2 }

---Derives a key.
---@param options luaossl.KdfOptions
---@return string
function kdf.derive(options)
  if type(options) ~= "table" then check.that("derive", 1, false, check.expected("table", options)) end
  check.that("derive", 1, options.type ~= nil, "missing 'type' field")
  local algorithm = attempt(native.kdf.fetch, check.string("derive", 1, options.type))
  check.that("derive", 1, algorithm, "unknown 'type'")

  local params, length = {}, nil
  for field, value in pairs(options) do
    if STRINGS[field] then
      params[#params + 1] = { name = STRINGS[field], data = check.string("derive", 1, value) }
    elseif INTEGERS[field] then
      params[#params + 1] = { name = INTEGERS[field], data = check.integer("derive", 1, value) }
    elseif field == "hkdf_mode" then
      check.that("derive", 1, HKDF_MODES[value], ("invalid option '%s'"):format(tostring(value)))
      params[#params + 1] = { name = "mode", data = HKDF_MODES[value] }
    elseif field == "outlen" then
      length = check.integer("derive", 1, value)
    elseif field ~= "type" then
      check.that("derive", 1, false, ("unknown field '%s'"):format(tostring(field)))
    end
  end

  if not length then
    local context = algorithm:new()
    check.result("kdf.derive", attempt(context.set_params, context, params))
    length = context:size()
    context:close()
    check.that("derive", 1, length >= 0, "missing 'outlen' field")
  end
  return check.result("kdf.derive", attempt(native.kdf.derive, algorithm, params, length))
end

return kdf
