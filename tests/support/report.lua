-- A busted output handler: skips summed up by reason, failures in full, and one closing line.
return function()
  local busted = require "busted"
  local handler = require "busted.outputHandlers.base"()

  local function message_of(entry)
    return (tostring(entry.message):gsub("^tests/support/busted.lua:%d+: ", ""))
  end

  local function show_skips()
    local reasons, counts = {}, {}
    for _, entry in ipairs(handler.pendings) do
      local reason = message_of(entry):gsub("^%S+%.lua:%d+: ", ""):gsub("^%(tail call%):%-1: ", "")
      if not counts[reason] then reasons[#reasons + 1] = reason end
      counts[reason] = (counts[reason] or 0) + 1
    end
    for _, reason in ipairs(reasons) do
      print(("SKIP %d: %s"):format(counts[reason], reason))
    end
  end

  local function show(label, entries)
    for _, entry in ipairs(entries) do
      print(("%s %s: %s"):format(label, entry.name, message_of(entry)))
    end
  end

  busted.subscribe({ "suite", "end" }, function()
    show_skips()
    show("FAIL", handler.failures)
    show("ERROR", handler.errors)
    local failed = handler.failuresCount + handler.errorsCount
    print(("%d passed, %d failed, %d skipped"):format(handler.successesCount, failed, handler.pendingsCount))
    return nil, true
  end)
  return handler
end
