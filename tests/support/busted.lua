-- The `busted` command picks its own interpreter; this runs it in ours.
require "busted.runner" { standalone = false }
