-- Certificates from the `openssl` command.
local shell = require "support.shell"

local authority = {}

--- A certificate for `name`, as { pem, path, key_path }. It is self-signed without an `issuer`, and
--- has expired if `days` is negative.
function authority.issue(name, issuer, days)
  local path, key_path = shell.file(), shell.file()
  local request = shell.openssl(
    "req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj %s -keyout %s",
    "/CN=" .. name,
    key_path
  )()
  local sign = "x509 -req -extfile %s -days %s -out %s "
  local extensions = shell.file "basicConstraints = CA:TRUE\n"
  if issuer then
    shell.openssl(sign .. "-CA %s -CAkey %s", extensions, days or 2, path, issuer.path, issuer.key_path)(request)
  else
    shell.openssl(sign .. "-key %s", extensions, days or 2, path, key_path)(request)
  end
  return { pem = shell.read(path), path = path, key_path = key_path }
end

return authority
