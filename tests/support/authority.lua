-- Certificates from the `openssl` command.
local shell = require "support.shell"
local versions = require "support.versions"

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
  local validity = "-days " .. (days or 2)
  -- Later commands refuse an end before the start.
  if days and days < 0 and not versions.command_before "3.4" then
    local function day(offset) return os.date("!%Y%m%d%H%M%SZ", os.time() + offset * 86400) end
    validity = ("-not_before %s -not_after %s"):format(day(days - 1), day(days))
  end
  local sign = "x509 -req -extfile %s -out %s " .. validity .. " "
  local extensions = shell.file(versions.key_ids(issuer) .. "basicConstraints = CA:TRUE\n")
  if issuer then
    shell.openssl(sign .. "-CA %s -CAkey %s", extensions, path, issuer.path, issuer.key_path)(request)
  else
    shell.openssl(sign .. "-key %s", extensions, path, key_path)(request)
  end
  return { pem = shell.read(path), path = path, key_path = key_path }
end

return authority
