-- Turns the table that `ssl.newcontext` takes into calls of `ssl.context`.
local alpn = require "ssl.alpn"
local context = require "ssl.context"

local unpack = table.unpack or rawget(_G, "unpack")

---@class ssl.Identity
---@field certificate? string a PEM file with the chain, leaf first
---@field key? string a PEM file
---@field password? string|fun(): string?

---`false` counts as absent, and unknown keys are ignored.
---@class ssl.Parameters: ssl.Identity
---@field protocol "any"|"sslv23"|"tlsv1"|"tlsv1_1"|"tlsv1_2"|"tlsv1_3"
---@field mode "client"|"server"
---@field certificates? ssl.Identity[] replaces `certificate`, `key` and `password`
---@field cafile? string
---@field capath? string
---@field ciphers? string for TLS 1.2 and older
---@field ciphersuites? string for TLS 1.3
---@field verify? string|string[]
---@field verifyext? string|string[]
---@field options? string|string[]
---@field depth? integer
---@field dhparam? fun(is_export: boolean, bits: integer): string?
---@field curve? string
---@field curveslist? string wins over `curve`
---@field alpn? string|string[]|fun(offered: string[]): string|string[]|nil
---@field psk? function|{ hint: string, callback: function }
---@field dane? boolean|string[]

---@alias ssl.Step fun(ctx: ssl.Context, params: any): boolean?, string?

---@param value any
---@return any[]
local function as_list(value)
  return type(value) == "table" and value or { value }
end

---A step that hands one parameter, or each of its elements, to `set`.
---@param key string
---@param set function
---@return ssl.Step
local function passing(key, set)
  return function(ctx, params)
    if not params[key] then return true end
    return set(ctx, unpack(as_list(params[key])))
  end
end

---@type table<any, boolean?>
local CHECKS = { peer = true, fail_if_no_peer_cert = true, crl_check = true, crl_check_chain = true }

---Like `passing`, for checks. A set such as `{ peer = true }` is an empty array, and would ask for none.
---@param key string
---@param set function
---@return ssl.Step
local function passing_checks(key, set)
  local step = passing(key, set)
  return function(ctx, params)
    local given = params[key]
    local keyed = type(given) == "table" and given or {}
    ---@type table<any, boolean?>
    local listed = { none = true, n = true }
    for _, name in ipairs(keyed) do
      listed[name] = true
    end
    for name, on in pairs(keyed) do
      if on and not listed[name] and (keyed[1] == nil or CHECKS[name]) then
        return nil, ("invalid verify option (%s must be an array, not a set)"):format(key)
      end
    end
    return step(ctx, params)
  end
end

---@type ssl.Step
local identity = function(ctx, files)
  local key, certificate, password = files.key, files.certificate, files.password or nil
  if key then
    if password and type(password) ~= "string" and type(password) ~= "function" then
      return nil, "invalid password type"
    end
    local loaded, message = context.loadkey(ctx, key, password)
    if not loaded then return nil, message end
  end
  if not certificate then return true end
  local loaded, message = context.loadcert(ctx, certificate)
  if loaded and key and not context.checkkey(ctx) then return nil, "private key does not match public key" end
  return loaded, message
end

---@type ssl.Step
local identities = function(ctx, params)
  for _, files in ipairs(params.certificates or { params }) do
    local loaded, message = identity(ctx, files)
    if not loaded then return nil, message end
  end
  return true
end

---@type ssl.Step
local trust = function(ctx, params)
  if not (params.cafile or params.capath) then return true end
  return context.locations(ctx, params.cafile or nil, params.capath or nil)
end

---@type ssl.Step
local dh_group = function(ctx, params)
  if not params.dhparam then return true end
  if type(params.dhparam) ~= "function" then return nil, "invalid DH parameter type" end
  context.setdhparam(ctx, params.dhparam)
  return true
end

---@type ssl.Step
local curves = function(ctx, params)
  if params.curveslist then return context.setcurveslist(ctx, params.curveslist) end
  if params.curve then return context.setcurve(ctx, params.curve) end
  return true
end

---@type ssl.Step
local application_protocols = function(ctx, params)
  local given, serves = params.alpn, params.mode == "server"
  if not given then return true end
  if serves and type(given) == "function" then
    return context.setalpncb(ctx, function(offered)
      return (alpn.encode(as_list(given(alpn.decode(offered)))))
    end)
  end
  if serves and type(given) ~= "table" then return nil, "invalid ALPN parameter" end
  local wire, message = alpn.encode(as_list(given))
  if not wire then return nil, message end
  if not serves then return context.setalpn(ctx, wire) end
  -- A server's list is read at each handshake, so the program can still change it.
  return context.setalpncb(ctx, function()
    return (alpn.encode(given))
  end)
end

---@type ssl.Step
local shared_keys = function(ctx, params)
  local given, serves = params.psk, params.mode == "server"
  if not given then return true end
  if type(given) == "function" then return (serves and context.setserverpskcb or context.setclientpskcb)(ctx, given) end
  local has_hint = type(given) == "table" and type(given.hint) == "string" and type(given.callback) == "function"
  if not (serves and has_hint and context.setpskhint(ctx, given.hint)) then return nil, "invalid PSK configuration" end
  return context.setserverpskcb(ctx, given.callback)
end

---@type ssl.Step
local dane = function(ctx, params)
  if not params.dane then return true end
  return context.setdane(ctx, unpack(type(params.dane) == "table" and params.dane or {}))
end

---The order decides which of several faults is reported.
---@type ssl.Step[]
local STEPS = {
  function(ctx, params)
    return context.setmode(ctx, params.mode)
  end,
  identities,
  trust,
  passing("ciphers", context.setcipher),
  passing("ciphersuites", context.setciphersuites),
  passing_checks("verify", context.setverify),
  passing("options", context.setoptions),
  passing("depth", context.setdepth),
  dh_group,
  curves,
  passing_checks("verifyext", function(ctx, ...)
    return ctx:setverifyext(...)
  end),
  application_protocols,
  shared_keys,
  dane,
}

local parameters = {}

---@param params ssl.Parameters
---@return ssl.Context? ctx
---@return string? message
function parameters.newcontext(params)
  local ctx, refusal = context.create(params.protocol)
  if not ctx then return nil, refusal end
  for _, step in ipairs(STEPS) do
    local done, message = step(ctx, params)
    if not done then return nil, message end
  end
  return ctx
end

return parameters
