-- The TLS context of a request. Parsing a bundle of roots costs far more than a handshake, so a run of
-- requests with the same settings shares one context.
local ssl = require "ssl"
local system_ca = require "ssl.system_ca"

local raw = require("ssl.native").context

-- Every key of `ssl.newcontext` is in one of these lists, or is `mode` or `password`.
local COMPARED = {
  "alpn", "cafile", "ciphers", "ciphersuites", "curve", "curveslist", "depth", "options", "protocol", "verify",
  "verifyext",
}
-- Secrets are not kept, and a folder or a function may answer differently next time.
local UNSHARED = { "capath", "certificate", "certificates", "dane", "dhparam", "key", "psk" }

---@type string?, ssl.Context?
local shared_description, shared_context

---Equal only for settings that give the same context. It holds the roots themselves, so an edit counts at once.
---@param settings ssl.https.Settings
---@return string?
local function describe(settings)
  for _, key in ipairs(UNSHARED) do
    if settings[key] then return nil end
  end
  local file = type(settings.cafile) == "string" and io.open(settings.cafile, "rb")
  if not file then return nil end
  -- A pipe cannot seek, and can be read only once.
  local roots = file:seek() and file:read "*a"
  file:close()
  if not roots then return nil end
  local parts = { roots }
  for _, key in ipairs(COMPARED) do
    -- It may be a set, which `newcontext` has to see.
    if type(settings[key]) == "table" and settings[key][1] == nil then return nil end
    for _, value in ipairs(type(settings[key]) == "table" and settings[key] or { settings[key] }) do
      parts[#parts + 1] = ("%s=%q"):format(key, tostring(value))
    end
  end
  return table.concat(parts, "\n")
end

---@param settings ssl.https.Settings gains the system's roots if it needs them
---@param verifies boolean
---@return ssl.Context? context
---@return string? message
return function(settings, verifies)
  local lacks_roots = verifies and not (settings.cafile or settings.capath)
  local uses_store = lacks_roots and system_ca.is_store()
  if lacks_roots and not uses_store then
    local roots, message = ssl.get_system_ca()
    if not roots then return nil, message end
    settings.cafile = roots
  end
  local description = describe(settings)
  if description and description == shared_description then return shared_context end
  local context, message = ssl.newcontext(settings --[[@as ssl.Parameters]])
  if context and uses_store then
    local is_loaded, reason = raw.verify_locations(context)
    if not is_loaded then return nil, reason end
  end
  -- The chain is then judged as by `tls.connect` and `x509.verify`.
  if context then raw.verify_flags(context, "crl_check_available") end
  if context and description then
    shared_description, shared_context = description, context
  end
  return context, message
end
