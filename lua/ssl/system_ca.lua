-- Where the system keeps its bundle of trusted roots.
local system_ca = {}

-- Windows has a store in place of a bundle, and any user may make a folder \etc there.
local HAS_STORE = package.config:sub(1, 1) == "\\"

local BUNDLES = HAS_STORE and {} or {
  "/etc/ssl/certs/ca-certificates.crt", -- Debian, Arch, Gentoo
  "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem", -- Fedora, RHEL
  "/etc/pki/tls/certs/ca-bundle.crt", -- older RHEL
  "/etc/ssl/ca-bundle.pem", -- openSUSE
  "/etc/ssl/cert.pem", -- Alpine, macOS, OpenBSD
  "/usr/local/share/certs/ca-root-nss.crt", -- FreeBSD
  "/etc/openssl/certs/ca-certificates.crt", -- NetBSD
}

---@type string|false|nil
local chosen
---@type string?
local found

---@param path string
---@return boolean
local function has_content(path)
  local file = io.open(path, "rb")
  if not file then return false end
  local start = file:read(1)
  file:close()
  return start ~= nil
end

---Looks for the bundle afresh. `SSL_CERT_FILE` replaces the search, as it does in OpenSSL.
---@return string? path
---@return string? message
function system_ca.find()
  local named = os.getenv "SSL_CERT_FILE"
  for _, path in ipairs(named and { named } or BUNDLES) do
    if has_content(path) then return path end
  end
  return nil, "no system CA file found"
end

---The bundle that `set` named, or else the one that was found.
---@return string? path
---@return string? message
function system_ca.get()
  if chosen == false then return nil, "the system CA file is disabled" end
  if chosen or found then return chosen or found end
  local message
  found, message = system_ca.find()
  return found, message
end

---Whether the roots are in the system's store, which has no path.
---@return boolean
function system_ca.is_store()
  return HAS_STORE and chosen == nil and not os.getenv "SSL_CERT_FILE"
end

---@param path string|false|nil `false` means that there is none, and `nil` starts the search again
function system_ca.set(path)
  if path and type(path) ~= "string" then
    error("bad argument #1 to 'set_system_ca' (string, false or nil expected, got " .. type(path) .. ")", 2)
  end
  chosen, found = path, nil
end

return system_ca
