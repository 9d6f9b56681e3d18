local shell = require "support.shell"

describe("examples/event_loop.lua #posix", function()
  local function holds(count)
    if not shell.try(shell.interpreter .. " -l luv -e ''") then return pending "this Lua has no luv" end
    local limit = ("ulimit -n %d"):format(2 * count + 100)
    if not shell.try(limit) then return pending("this host does not allow " .. limit) end
    local output = shell.run(("%s; %s examples/event_loop.lua %d"):format(limit, shell.interpreter, count))
    local expected = "%d connections are open\n%d clients verified the server and got their answer\n"
    assert.equal(expected:format(count, count), output)
  end

  it("holds verified connections open at once", function() holds(10) end)

  it("holds 1,000, on descriptors beyond the reach of select #slow", function()
    if _VERSION ~= "Lua 5.4" then return pending "one Lua is enough for this" end
    holds(1000)
  end)
end)
