local new_tree = require "support.luarocks"
local shell = require "support.shell"

--- Runs a target of rocks/rocks.mk in `checkout`, and gives the path of the one file that it made.
return function(target, checkout)
  local rocks = shell.folder()
  local luarocks = shell.quote(new_tree "lua5.4".command)
  shell.run(("make -C %s %s ROCKS=%s LUAROCKS=%s"):format(checkout or ".", target, rocks, luarocks))
  return assert(shell.run("ls -d " .. rocks .. "/*"):match "^([^\n]+)\n$")
end
