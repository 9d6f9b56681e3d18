-- The `busted` command picks its own interpreter; this runs it in ours.
if _VERSION == "Lua 5.5" then
  require "lua55.skip"
end
require "busted.runner" { standalone = false }
