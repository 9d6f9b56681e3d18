-- A small hierarchy from the `openssl` command, as the setup of luaossl's differential specs.
local pki = require "support.pki"
local shell = require "support.shell"

local root = pki.issue("root", pki.CA)
local middle = pki.issue("middle", pki.CA, root)
local leaf = pki.issue("leaf", [[
subjectAltName = DNS:a.example, DNS:*.b.example, email:me@a.example, IP:192.0.2.1, IP:2001:db8::1
extendedKeyUsage = serverAuth]], middle)
local stranger = pki.issue("stranger", pki.CA, nil, "rsa:1024")

local hierarchy = { root = root, middle = middle, leaf = leaf, stranger = stranger }

--- The path of an `openssl ca` database in which the middle has revoked the leaf.
function hierarchy.index(reason)
  local serial = shell.openssl("x509 -noout -serial -in %s", leaf.path)():match "=(%x+)"
  return shell.file(("R\t491231000000Z\t200101000000Z,%s\t%s\tunknown\t/CN=leaf\n"):format(reason, serial))
end

--- The path of the middle's CRL that lists the leaf.
function hierarchy.crl(reason)
  local config = shell.file(("[ca]\ndefault_ca = own\n[own]\ndatabase = %s\ncrlnumber = %s\n"):format(
    hierarchy.index(reason), shell.file "07\n"))
  return shell.file(shell.openssl("ca -gencrl -md sha256 -crldays 9 -config %s -cert %s -keyfile %s",
    config, middle.path, middle.key_path)())
end

--- Source that defines the modules, `root` and `root_key` and so on, and a global for each of `strings`.
function hierarchy.setup(strings)
  local lines = { [[
    pkey, x509 = require "openssl.pkey", require "openssl.x509"
    for _, module in ipairs { "altname", "chain", "crl", "csr", "extension", "name", "store", "verify_param" } do
      _G[module] = require("openssl.x509." .. module)
    end
    function read(path) local file = assert(io.open(path, "rb")) return file:read "*a", nil, file:close() end
    function keys(t) local set = {} for key, value in pairs(t) do set[key] = type(value) end return set end
    function chain_of(...) local c = chain.new() for _, cert in ipairs { ... } do c:add(cert) end return c end
  ]] }
  for _, who in ipairs { "root", "middle", "leaf", "stranger" } do
    lines[#lines + 1] = ("WHO_path = %q WHO, WHO_key = x509.new((read(WHO_path))), pkey.new((read(%q)))")
      :gsub("WHO", who):format(hierarchy[who].path, hierarchy[who].key_path)
  end
  for key, value in pairs(strings or {}) do lines[#lines + 1] = ("%s = %q"):format(key, value) end
  return table.concat(lines, "\n") .. "\n"
end

return hierarchy
