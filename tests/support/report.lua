-- A busted output handler: failures in full, the reason for each skip, and one closing line.
return function()
  local busted = require "busted"
  local handler = require "busted.outputHandlers.base"()

  local function show(label, entries)
    for _, entry in ipairs(entries) do
      local message = tostring(entry.message):gsub("^tests/support/busted.lua:%d+: ", "")
      print(("%s %s: %s"):format(label, entry.name, message))
    end
  end

  busted.subscribe({ "suite", "end" }, function()
    show("SKIP", handler.pendings)
    show("FAIL", handler.failures)
    show("ERROR", handler.errors)
    local failed = handler.failuresCount + handler.errorsCount
    print(("%d passed, %d failed, %d skipped"):format(handler.successesCount, failed, handler.pendingsCount))
    return nil, true
  end)
  return handler
end
