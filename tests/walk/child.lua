-- Runs a part of the walk in a process of its own, inside probe.c's fence and a temporary folder.
local shell = require "support.shell"

local root = shell.run("pwd"):match "[^\n]+"
local probe = shell.file() .. ".so"
shell.run(("cc -shared -fPIC -Wall -pthread -o %s tests/walk/probe.c -ldl"):format(shell.quote(probe)))

--- Gives what `source` prints.
return function(source)
  -- The files that functions use when they are given no path lie in the folder too.
  local setting = "cd %s && HOME=. RANDFILE=seed SSL_CERT_FILE=cert.pem SSL_CERT_DIR=. "
    .. "WALK_ROOT=%s WALK_PROBE=%s LD_PRELOAD=%s"
  local quoted = shell.quote(probe)
  return (shell.lua(source, setting:format(shell.quote(shell.folder()), shell.quote(root), quoted, quoted)))
end
