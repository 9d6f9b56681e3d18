-- Where keys come from: `pkey.new`'s table of options, and its PEM or DER.
local arguments = require "openssl.shim.key.arguments"
local attempt = require "openssl.shim.attempt"
local check = require "openssl.shim.check"
local der = require "openssl.shim.der"
local native = require "openssl.native"

local field, pkey = arguments.field, native.pkey

local source = {}

source.FORMATS = { ["*"] = "any", pem = "PEM", der = "DER" }

---The first PEM block whose label ends in `ending`.
---@param text string
---@param ending string
---@return string?
local function block(text, ending)
  for start, label in text:gmatch "()%-%-%-%-%-BEGIN ([%u%d. ]+)%-%-%-%-%-" do
    if label:sub(-#ending) == ending then
      local _, stop = text:find("-----END " .. label .. "-----", start --[[@as integer]], true)
      return text:sub(start --[[@as integer]], stop) .. "\n"
    end
  end
end

---Whether `data` is shaped like a SubjectPublicKeyInfo, which spares encoding the key to learn that it is one.
---@param data string
---@return boolean?
local function is_key_info(data)
  local fields = der.split(der.sequence(data) or "") or {}
  local first, second = fields[1], fields[2]
  return #fields == 2 and first and second and first.identifier == der.SEQUENCE and second.identifier == der.BIT_STRING
end

---The native reader takes whatever it is given, so the format and the half are enforced here.
---@param data string
---@param format "any"|"PEM"|"DER"
---@param half? "public"|"private"
---@return openssl.evp_pkey? key
---@return string? message
function source.read(data, format, half)
  local encoded = format ~= "DER"
    and (half ~= "public" and block(data, "PRIVATE KEY") or half ~= "private" and block(data, "PUBLIC KEY"))
  if not encoded and format ~= "PEM" and data:byte() == 0x30 and not data:find "^[%s!-~]*$" then encoded = data end
  if encoded then
    local key, message = pkey.read(encoded, nil, nil, "")
    if not key then return nil, message end
    local found = key:is_private() and "private" or "public"
    -- DER has no label, so bare parameters get this far.
    local is_key = found == "private" or encoded:byte() ~= 0x30 or is_key_info(encoded)
      or (key:export() or ""):find "PUBLIC KEY"
    if is_key and found == (half or found) then return key end
  end
  return nil, ("no %skey in %s"):format(half and half .. " " or "", format == "any" and "PEM or DER" or format)
end

---@param options table
---@param name string
---@return integer?
local function count(options, name)
  local number = field(options, name, "number")
  if not number then return nil end
  check.that("new", 1, number > 0 and number < 2 ^ 31, ("%s: `%s' invalid"):format(number, name))
  return math.floor(number)
end

local DEFAULT_BITS = 1024

---@type table<string, fun(options: table): openssl.evp_pkey?, string?>
local GENERATORS = {}

function GENERATORS.RSA(options)
  local exponent = options.exp
  if exponent ~= nil then exponent = require("openssl.bignum").new(exponent) end
  return attempt(pkey.new, "rsa", count(options, "bits") or DEFAULT_BITS, exponent)
end

function GENERATORS.DSA(options)
  return attempt(pkey.new, "dsa", count(options, "bits") or DEFAULT_BITS)
end

function GENERATORS.DH(options)
  local text = field(options, "dhparam", "string")
  if not text then
    local generator = count(options, "generator") or count(options, "exp")
    return attempt(pkey.new, "dh", count(options, "bits") or DEFAULT_BITS, generator)
  end
  local encoded = block(text, "DH PARAMETERS")
  if not encoded then return nil, "no DH parameters in PEM" end
  local group, message = pkey.read(encoded)
  if not group then return nil, message end
  return attempt(pkey.new, check.result("pkey.new", assert(group:parse().dh):generate_key()))
end

function GENERATORS.EC(options)
  local curve = field(options, "curve", "string") or "prime192v1"
  check.that("new", 1, attempt(native.asn1.txt2nid, curve), curve .. ": invalid curve")
  return attempt(pkey.new, "ec", curve)
end

---OpenSSL's short names, whose case matters.
local SHORT_NAMES = {
  rsaEncryption = GENERATORS.RSA,
  dhKeyAgreement = GENERATORS.DH,
  ["id-ecPublicKey"] = GENERATORS.EC,
  ["RSASSA-PSS"] = function(options)
    local context = pkey.ctx_new "RSA-PSS"
    return attempt(context.keygen, context, count(options, "bits") or 2048)
  end,
  SM2 = function(options) return GENERATORS.EC { curve = options.curve or "SM2" } end,
}
for _, name in ipairs { "DSA-old", "DSA-SHA", "DSA-SHA1", "DSA-SHA1-old" } do
  SHORT_NAMES[name] = GENERATORS.DSA
end
for _, name in ipairs { "ED25519", "ED448", "X25519", "X448" } do
  SHORT_NAMES[name] = function() return pkey.new(name:lower() --[[@as openssl.CurveAlgorithm]]) end
end

---@param options table
---@return openssl.evp_pkey? key
---@return string? message
function source.generate(options)
  local name = field(options, "type", "string") or "RSA"
  local generate = SHORT_NAMES[name] or GENERATORS[name:upper()]
  check.that("new", 1, generate, name .. ": invalid key type")
  local key, message = generate(options)
  return key, message
end

return source
