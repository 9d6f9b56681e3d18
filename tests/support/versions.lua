-- The versions of the OpenSSL library under the module and of the `openssl` command, which need not be the same.
local shell = require "support.shell"

local versions = {}

local function rank(text)
  local major, minor, patch = text:match "(%d+)%.(%d+)%.?(%d*)"
  return (major * 1000 + minor) * 1000 + (tonumber(patch) or 0)
end

function versions.library_before(version)
  return rank(require("support.openssl").implementation.openssl_running) < rank(version)
end

local command
function versions.command_before(version)
  command = command or rank((shell.run "openssl version"))
  return command < rank(version)
end

--- The lines that make `openssl x509 -req` add key identifiers, as it does unasked before 4.0.
function versions.key_ids(has_issuer)
  if versions.command_before "4.0" then return "" end
  return "subjectKeyIdentifier = hash\n" .. (has_issuer and "authorityKeyIdentifier = keyid, issuer\n" or "")
end

return versions
