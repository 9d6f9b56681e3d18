-- The numbers of a key. luaossl sets them one by one, unchecked; a native key is always whole and consistent. So each
-- assignment builds a new key, and numbers that make none yet wait in a draft.
local attempt = require "openssl.shim.attempt"
local check = require "openssl.shim.check"
local classes = require "openssl.shim.classes"
local group = require "openssl.shim.key.group"
local native = require "openssl.native"

local bn, pkey, Group = native.bn, native.pkey, group.Class

local parameters = {}

---@class luaossl.KeyDraft
---@field algorithm string
---@field values table<string, any> all that the key had, and all that was assigned
---@field given table<string, true> what was assigned
---@field fault? string why the values make no key

---@type table<any, luaossl.KeyDraft?>
local drafts = setmetatable({}, { __mode = "k" })
parameters.drafts = drafts

local CURVE, RAW = { "group", "pub_key", "priv_key" }, { "pub_key", "priv_key" }

---@type table<string, string[]?>
local NAMES = {
  RSA = { "n", "e", "d", "p", "q", "dmp1", "dmq1", "iqmp" },
  DSA = { "p", "q", "g", "pub_key", "priv_key" },
  DH = { "p", "g", "pub_key", "priv_key" },
  EC = CURVE, SM2 = CURVE,
  ED25519 = RAW, ED448 = RAW, X25519 = RAW, X448 = RAW,
}

---What is given up of the old key, step by step, until the assigned numbers fit the rest.
local RSA_STEPS = { {}, { "p", "q", "dmp1", "dmq1", "iqmp" }, { "d" } }
local OTHER_STEPS = { {}, { "pub_key", "priv_key" } }

---Stands in for a draft that makes no key, so that nothing can go on using the old one: a group, without a key.
---It is no curve, which OpenSSL 3.0.2 cannot read while the provider "base" is loaded.
local NO_KEY = "-----BEGIN DSA PARAMETERS-----\nMAkCARcCAQsCAQI=\n-----END DSA PARAMETERS-----\n"

---@param key any
---@return string algorithm
function parameters.algorithm(key)
  local draft = drafts[key]
  return draft and draft.algorithm or pkey.parse(key).type
end

---@param key any
---@return string[]? names
function parameters.names(key)
  return NAMES[parameters.algorithm(key)]
end

---@param key any
---@return table<string, any>
local function values_of(key)
  local draft = drafts[key]
  if draft then return draft.values end
  local details = pkey.parse(key)
  local numbers = details.rsa or details.dsa or details.dh
  if numbers then return numbers:parse() end
  local on_curve = details.ec or details.sm2
  if on_curve then
    local parts = on_curve:parse() --[[@as table<string, any>]]
    local point = parts.group:point2bn(parts.pub_key, "uncompressed")
    return { group = group.of(key), pub_key = point, priv_key = parts.priv_key }
  end
  local secret = pkey.is_private(key) and pkey.export(key, "raw") or nil
  return { pub_key = pkey.export(pkey.get_public(key), "raw"), priv_key = secret }
end

---@param key any
---@param names string[]
---@return table<string, any> values numbers are copies
function parameters.get(key, names)
  local values, found = values_of(key), {}
  for _, name in ipairs(names) do
    local value = values[name]
    local is_number = value and name ~= "group" and type(value) ~= "string"
    found[name] = is_number and classes.Bignum.adopt(bn.add(value, 0)) or value
  end
  return found
end

---@param algorithm string
---@param values table<string, any>
---@return openssl.evp_pkey? key
---@return string? message
local function build(algorithm, values)
  -- The native module would generate a key.
  if algorithm ~= "RSA" and not (values.pub_key or values.priv_key) then return nil, "pub_key is missing" end
  if NAMES[algorithm] ~= CURVE then
    values.alg = algorithm:lower()
    return attempt(pkey.new, values)
  end
  local curve, methods = values.group, Group.native
  local numbers = { alg = "ec", ec_name = methods.curve_name(curve), d = values.priv_key }
  numbers.asn1_flag, numbers.conv_form = methods.asn1_flag(curve), methods.point_conversion_form(curve)
  if values.pub_key then
    local point, message = attempt(methods.bn2point, curve, values.pub_key)
    if not point then return nil, message end
    numbers.x, numbers.y = methods.affine_coordinates(curve, point)
    if not numbers.x then return nil, numbers.y end
  end
  return attempt(pkey.new, numbers)
end

---@param draft luaossl.KeyDraft
---@return openssl.evp_pkey? key
---@return string? message
local function fit(draft)
  local dropped, key, message = {}, nil, nil
  for _, step in ipairs(draft.algorithm == "RSA" and RSA_STEPS or OTHER_STEPS) do
    for _, name in ipairs(step) do dropped[name] = not draft.given[name] end
    local kept = {}
    for _, name in ipairs(assert(NAMES[draft.algorithm])) do
      if not dropped[name] then kept[name] = draft.values[name] end
    end
    key, message = build(draft.algorithm, kept)
    if key then
      draft.values = kept
      break
    end
  end
  return key, message
end

---@param name string
---@param value any
---@return any copy
---@return string? cause
local function convert(name, value)
  if name == "group" then return Group.is(value) and value or nil, check.expected("EVP_GROUP*", value) end
  local number, message = attempt(require("openssl.bignum").new, value)
  return number and bn.add(number, 0), message
end

---Raises on behalf of its caller, as a check does, and then leaves the key as it was.
---@param func string
---@param position integer
---@param key any
---@param assigned table<string, any> by name; other keys are passed over
function parameters.set(func, position, key, assigned)
  local algorithm, changes = parameters.algorithm(key), {}
  for _, name in ipairs(assert(NAMES[algorithm])) do
    if assigned[name] ~= nil then
      if NAMES[algorithm] == RAW then error("pkey:setParameters: the parameters of this key are immutable", 0) end
      local value, cause = convert(name, assigned[name])
      if value == nil then check.refuse(func, position, name .. ": " .. cause) end
      changes[name] = value
    end
  end
  if not next(changes) then
    if next(assigned) then check.refuse(func, position, "no field is a parameter of this key") end
    return
  end

  local values = values_of(key)
  if NAMES[algorithm] == CURVE and changes.pub_key then
    check.result("pkey:setParameters", attempt(Group.native.bn2point, changes.group or values.group, changes.pub_key))
  end
  local draft = drafts[key] or { algorithm = algorithm, values = values, given = {} }
  for name, value in pairs(changes) do
    draft.values[name], draft.given[name] = value, true
  end
  local built, fault = fit(draft)
  draft.fault = fault
  drafts[key] = not (built and built:is_private()) and draft or nil
  classes.Key.native.replace(key, built or assert(pkey.read(NO_KEY)))
end

return parameters
