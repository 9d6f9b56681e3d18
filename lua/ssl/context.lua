-- LuaSec's contexts: native ones under a metatable of their own. A setter gives `true`, or `false, message`.
local alpn = require "ssl.alpn"
local check = require "ssl.check"
local config = require "ssl.config"
local cqueues = require "ssl.cqueues"
local native = require "ssl.native"
local openssl = require "openssl.native"

local raw = native.context

local VERSIONS = { any = 0, sslv23 = 0, tlsv1 = 0x301, tlsv1_1 = 0x302, tlsv1_2 = 0x303, tlsv1_3 = 0x304 }
local VERIFY_MODES = { none = "none", peer = "peer", client_once = "once", fail_if_no_peer_cert = "fail" }
local VERIFY_EXTRAS = { crl_check = true, crl_check_chain = true, lsec_continue = true, lsec_ignore_purpose = true }
-- The options that `openssl.ssl` has no name for. In OpenSSL, DTLS shares its bits with TLS.
local OPTION_SYNONYMS = {
  enable_ktls = {},
  no_dtls_mask = { "no_tlsv1", "no_tlsv1_2" },
  no_dtlsv1 = "no_tlsv1",
  no_dtlsv1_2 = "no_tlsv1_2",
  no_ssl_mask = { "no_sslv3", "no_tlsv1", "no_tlsv1_1", "no_tlsv1_2", "no_tlsv1_3" },
}

---Words the result of a native call. Programs parse the reason, and know a system error as "(null)". What a file
---turned out to be follows OpenSSL's reason.
---@param action string
---@param done any
---@param message? string
---@return boolean done
---@return string? message
local function outcome(action, done, message)
  if done then return true end
  local _, text = openssl.error()
  local code, reason = tostring(text):match "^error:(%x+):.-::(.*)"
  if code and code >= "80000000" then reason = "(null)" end
  local finding = code and message and (message:match "%((this is .*)%)$" or message:match "%((not a .*)%)$")
  if finding and not finding:find "any known kind$" then reason = reason .. ": " .. finding end
  return false, ("error %s (%s)"):format(action, reason or text)
end

---The arguments as an array, or else the first that is not a key of `known`.
---@param func string
---@param known table
---@param ... any
---@return string[] names
---@return string? unknown
local function names_in(func, known, ...)
  local names = { ... }
  for index = 1, select("#", ...) do
    local name = check.string(func, index + 1, names[index])
    if not known[name] then return {}, name end
  end
  return names
end

---@return true
local function go_on()
  return true
end

---@param ctx ssl.Context
---@param settings ssl.Settings
local function apply_verification(ctx, settings)
  raw.verify_mode(ctx, settings.verify, settings.continues and go_on or nil)
  raw.set_purpose(ctx, settings.mode == "server" and not settings.ignores_purpose and "sslclient" or "sslserver")
end

---@class ssl.Context
local Context = {}

local metatable = native.context_class(Context)

---The `lsec_` flags replace those of an earlier call; CRL checks stay on.
---@param ... "lsec_continue"|"lsec_ignore_purpose"|"crl_check"|"crl_check_chain"
---@return boolean done
---@return string? message
function Context:setverifyext(...)
  local settings = check.context("setverifyext", 1, self)
  local names, unknown = names_in("setverifyext", VERIFY_EXTRAS, ...)
  if unknown then return false, "invalid verify option (" .. unknown .. ")" end
  settings.continues, settings.ignores_purpose = false, false
  for _, name in ipairs(names) do
    if name == "lsec_continue" then
      settings.continues = true
    elseif name == "lsec_ignore_purpose" then
      settings.ignores_purpose = true
    else
      raw.verify_flags(self, name)
    end
  end
  apply_verification(self, settings)
  return true
end

---@class ssl.mod.context
---@field loadcert fun(ctx: ssl.Context, path: string): boolean, string? a file with the chain, leaf first
---@field setcipher fun(ctx: ssl.Context, ciphers: string): boolean, string? for TLS 1.2 and older
---@field setciphersuites fun(ctx: ssl.Context, ciphers: string): boolean, string? for TLS 1.3
local context = {}

---@return fun(value: userdata): string?
local function cqueues_rule()
  return function(value)
    return native.settings[value] and "cqueues cannot use a context of lua-openssl-rs; give it one of luaossl" or nil
  end
end

---@param protocol string
---@return ssl.Context? ctx
---@return string? message
function context.create(protocol)
  local version = VERSIONS[check.string("create", 1, protocol)]
  if not version then return nil, "invalid protocol (" .. protocol .. ")" end
  ---@type any
  local ctx = openssl.ssl.ctx_new "TLS"
  local made, message = outcome("creating context", ctx and ctx:version(version, version))
  if not made then return nil, message end
  ctx:session_cache_mode "off"
  native.settings[ctx] = { verify = { "none" } }
  debug.setmetatable(ctx, metatable)
  cqueues.guard("LuaSec", cqueues_rule)
  return ctx
end

---@param ctx ssl.Context
---@param mode "client"|"server"
---@return boolean done
---@return string? message
function context.setmode(ctx, mode)
  local settings, name = check.context("setmode", 1, ctx), check.string("setmode", 2, mode)
  if name ~= "client" and name ~= "server" then return false, "invalid mode (" .. name .. ")" end
  settings.mode = mode
  apply_verification(ctx, settings)
  return true
end

---@param ctx ssl.Context
---@param cafile? string
---@param capath? string
---@return boolean done
---@return string? message
function context.locations(ctx, cafile, capath)
  check.context("locations", 1, ctx)
  -- To the native call, neither means the system's roots.
  if cafile == nil and capath == nil then return false, "error loading CA locations ((null))" end
  return outcome("loading CA locations", raw.verify_locations(ctx, cafile, capath))
end

---A setter for one of OpenSSL's configuration commands.
---@param func string
---@param command string
---@param action string
---@return fun(ctx: ssl.Context, value: string): boolean, string?
local function configuring(func, command, action)
  return function(ctx, value)
    check.context(func, 1, ctx)
    return outcome(action, raw.conf(ctx, command, check.string(func, 2, value)))
  end
end

context.loadcert = configuring("loadcert", "Certificate", "loading certificate")
context.setcipher = configuring("setcipher", "CipherString", "setting cipher list")
context.setciphersuites = configuring("setciphersuites", "Ciphersuites", "setting cipher list")

---@param ctx ssl.Context
---@param path string
---@param password? string|fun(): string?
---@return boolean done
---@return string? message
function context.loadkey(ctx, path, password)
  check.context("loadkey", 1, ctx)
  return outcome("loading private key", raw.use_key_file(ctx, check.string("loadkey", 2, path), password))
end

---@param ctx ssl.Context
---@return boolean matches whether the last certificate has its key
function context.checkkey(ctx)
  check.context("checkkey", 1, ctx)
  return (raw.check_key(ctx))
end

---@param ctx ssl.Context
---@param depth integer
---@return true
function context.setdepth(ctx, depth)
  check.context("setdepth", 1, ctx)
  check.that("setdepth", 2, tonumber(depth), "number expected, got " .. type(depth))
  raw.verify_depth(ctx, depth)
  return true
end

---As in LuaSec, "none" does not undo an earlier call.
---@param ctx ssl.Context
---@param ... "none"|"peer"|"client_once"|"fail_if_no_peer_cert"
---@return boolean done
---@return string? message
function context.setverify(ctx, ...)
  local settings, modes = check.context("setverify", 1, ctx), {}
  local names, unknown = names_in("setverify", VERIFY_MODES, ...)
  if unknown then return false, "invalid verify option (" .. unknown .. ")" end
  for _, name in ipairs(names) do
    if name ~= "none" then modes[#modes + 1] = VERIFY_MODES[name] end
  end
  if #modes > 0 then settings.verify = modes end
  apply_verification(ctx, settings)
  return true
end

---@param ctx ssl.Context
---@param ... string names from `ssl.config.options`
---@return boolean done
---@return string? message
function context.setoptions(ctx, ...)
  check.context("setoptions", 1, ctx)
  local names, unknown = names_in("setoptions", config.options, ...)
  if unknown then return false, "invalid option (" .. unknown .. ")" end
  for _, name in ipairs(names) do
    raw.options(ctx, OPTION_SYNONYMS[name] or name)
  end
  return true
end

---@param ctx ssl.Context
---@param name string from `ssl.config.curves`
---@return boolean done
---@return string? message
function context.setcurve(ctx, name)
  check.context("setcurve", 1, ctx)
  if config.curves[check.string("setcurve", 2, name)] and raw.conf(ctx, "Groups", name) then return true end
  return false, "elliptic curve '" .. name .. "' not supported"
end

---@param ctx ssl.Context
---@param names string joined by colons
---@return boolean done
---@return string? message
function context.setcurveslist(ctx, names)
  check.context("setcurveslist", 1, ctx)
  if raw.conf(ctx, "Groups", check.string("setcurveslist", 2, names)) then return true end
  return false, 'unknown elliptic curve in "' .. names .. '"'
end

---A callback's result, if it is a string of 1 to `longest` bytes. Anything else declines.
---@param value any
---@param longest? integer
---@return string?
local function answer(value, longest)
  if type(value) == "number" then value = tostring(value) end
  return type(value) == "string" and value ~= "" and #value <= (longest or #value) and value or nil
end

---@param ctx ssl.Context
---@param group fun(is_export: boolean, bits: integer): string? gives PEM text
function context.setdhparam(ctx, group)
  check.context("setdhparam", 1, ctx)
  raw.set_tmp(ctx, "dh", function(is_export, bits) return answer((group(is_export, bits))) end)
end

---@param ctx ssl.Context
---@param wire string the protocols that a client offers, each after its length
---@return boolean done
---@return string? message
function context.setalpn(ctx, wire)
  check.context("setalpn", 1, ctx)
  local names = alpn.decode(check.string("setalpn", 2, wire))
  if not names then return false, "error setting ALPN ((null))" end
  raw.set_alpn_protos(ctx, names)
  return true
end

---@param ctx ssl.Context
---@param accepted fun(offered: string): string? both lists are as `setalpn` takes them; the server's order counts
---@return true
function context.setalpncb(ctx, accepted)
  check.context("setalpncb", 1, ctx)
  raw.set_alpn_select_cb(ctx, function(offered)
    local names = alpn.decode(answer((accepted(alpn.encode(offered) or ""))) or "")
    -- `nil` would end the handshake.
    return alpn.first_shared(names or {}, offered) or false
  end)
  return true
end

---@param ctx ssl.Context
---@param offer fun(hint: string?, max_identity: integer, max_psk: integer): string?, string? gives identity and key
---@return true
function context.setclientpskcb(ctx, offer)
  check.context("setclientpskcb", 1, ctx)
  raw.set_psk_client_callback(ctx, function(hint, max_identity, max_psk)
    local identity, key = offer(hint, max_identity, max_psk)
    identity, key = identity == "" and "" or answer(identity, max_identity), answer(key, max_psk)
    return key and identity, key
  end)
  return true
end

-- The native call sets hint and callback together. The context itself keeps the callback alive.
---@type table<ssl.Context, function?>
local psk_lookups = setmetatable({}, { __mode = "kv" })

---@param ctx ssl.Context
---@param find fun(identity: string, max_psk: integer): string? gives the key
---@return true
function context.setserverpskcb(ctx, find)
  local settings = check.context("setserverpskcb", 1, ctx)
  local function lookup(identity, max_psk)
    return answer(find(identity, max_psk), max_psk)
  end
  raw.set_psk_server_callback(ctx, lookup, settings.psk_hint)
  psk_lookups[ctx] = lookup
  return true
end

---@param ctx ssl.Context
---@param hint string
---@return boolean done
function context.setpskhint(ctx, hint)
  local settings = check.context("setpskhint", 1, ctx)
  if not raw.set_psk_server_callback(ctx, psk_lookups[ctx], check.string("setpskhint", 2, hint)) then return false end
  settings.psk_hint = hint
  return true
end

---@param ctx ssl.Context
---@param ... "no_ee_namechecks"
---@return boolean done
function context.setdane(ctx, ...)
  check.context("setdane", 1, ctx)
  local flags, unknown = names_in("setdane", config.capabilities.dane, ...)
  check.that("setdane", 2, not unknown, "invalid option '" .. tostring(unknown) .. "'")
  return raw.dane(ctx, flags) or false
end

return context
