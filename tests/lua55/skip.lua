-- Debian has no C modules for Lua 5.5. This turns the error of a spec that needs one into a skip.
-- modules/socket.lua stands in for LuaSocket's core, so `socket.http` gets as far as `mime`.
local LIBRARIES = { ["mime.core"] = "LuaSocket", luv = "luv", _openssl = "luaossl" }
local HOST = package.config:find "^\\" and "Windows" or _VERSION

local function reason_for(message)
  local library = LIBRARIES[tostring(message):match "module '([%w_.]+)' not found"]
  return library and ("needs %s, which Debian lacks for %s"):format(library, HOST)
end

local new_core = require "busted.core"

package.loaded["busted.core"] = function()
  local busted = new_core()
  local publish, skipped = busted.publish, {}

  function busted.publish(channel, element, parent, detail, ...)
    local reason = (channel[1] == "error" or channel[1] == "failure") and reason_for(detail)
    if reason then
      element.message, skipped[element] = reason, true
      if element.descriptor == "it" then
        return nil, true
      end
      -- A file or a block has no end of test to come, and counts as one skip.
      channel = { "test", "end" }
    end
    local ends_skipped = channel[1] == "test" and channel[2] == "end" and skipped[element]
    return publish(channel, element, parent, ends_skipped and "pending" or detail, ...)
  end
  return busted
end
