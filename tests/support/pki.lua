-- Certificates with chosen extensions from the `openssl` command, loaded into the module too.
local openssl = require "openssl"
local shell = require "support.shell"
local versions = require "support.versions"

local pki = {}

pki.CA = "basicConstraints = critical, CA:TRUE"

--- { cert, key, path, key_path }. It is self-signed without an `issuer`.
function pki.issue(name, extensions, issuer, algorithm)
  local path, key_path = shell.file(), shell.file()
  local new_key = "req -new -noenc -subj %s -keyout %s -newkey " .. (algorithm or "ec -pkeyopt group:P-256")
  local request = shell.openssl(new_key, "/CN=" .. name, key_path)()
  local sign = "x509 -req -days 30 -extfile %s -out %s "
  local file = shell.file(versions.key_ids(issuer) .. extensions .. "\n")
  if issuer then
    shell.openssl(sign .. "-CA %s -CAkey %s", file, path, issuer.path, issuer.key_path)(request)
  else
    shell.openssl(sign .. "-key %s", file, path, key_path)(request)
  end
  local cert, key = assert(openssl.x509.read(shell.read(path))), assert(openssl.pkey.read(shell.read(key_path), true))
  return { cert = cert, key = key, path = path, key_path = key_path }
end

return pki
