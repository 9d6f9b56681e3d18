-- A small certificate authority: a root, an intermediate and a server certificate, which is then revoked.
-- Usage: lua examples/certificate_authority.lua FOLDER
local openssl = require "openssl"
local x509 = openssl.x509

local folder = assert(arg[1], "usage: certificate_authority.lua FOLDER")

---@param name string
---@param object openssl.x509|openssl.x509_crl
local function save(name, object)
  local file = assert(io.open(folder .. "/" .. name, "w"))
  assert(file:write(object:export "pem"))
  assert(file:close())
end

---@return openssl.evp_pkey
local function new_key() return assert(openssl.pkey.new("ec", "prime256v1")) end

local root_key, intermediate_key, server_key = new_key(), new_key(), new_key()

local root = assert(x509.issue { subject = { CN = "Example Root" }, key = root_key, ca = true })

local intermediate = assert(x509.issue {
  subject = { CN = "Example Intermediate" },
  key = intermediate_key,
  issuer = root,
  issuer_key = root_key,
  ca = true,
  days = 1825,
  extensions = { basicConstraints = "critical, CA:TRUE, pathlen:0" },
})

local server = assert(x509.issue {
  subject = { CN = "www.example.com" },
  key = server_key,
  issuer = intermediate,
  issuer_key = intermediate_key,
  dns = { "www.example.com", "example.com" },
})

---@param label string
---@param host string
---@param crls? openssl.x509_crl
local function report(label, host, crls)
  local chain, reason, depth =
    x509.verify { cert = server, trust = root, intermediates = intermediate, host = host, crls = crls }
  if chain then
    print(("%s: trusted, chain of %d"):format(label, #chain))
  else
    print(("%s: %s at depth %s"):format(label, reason, depth))
  end
end

report("example.com", "example.com")
report("example.org", "example.org")

local revoked = { { sn = server:serial(false), time = os.time(), reason = "keyCompromise" } }
local crl = assert(x509.crl.new(revoked, intermediate, intermediate_key))
report("after revocation", "example.com", crl)

save("root.pem", root)
save("intermediate.pem", intermediate)
save("server.pem", server)
save("intermediate.crl", crl)
