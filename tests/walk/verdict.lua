-- Makes one call, and reports what no call may do.
local probe = require "walk.probe"

local verdict = {}

local journal = assert(io.open("journal", "w"))

--- Seconds of work after which a call counts as hung.
verdict.patience = 10

local function library_path()
  for template in package.cpath:gmatch "[^;]+" do
    local path = template:gsub("%?", "openssl/native")
    local file = io.open(path)
    if file then return file:close() and path end
  end
end

verdict.sees_queue = probe.find_queue(library_path()) ~= nil

local function escape(character) return "\\" .. character:byte() end

local function show(value, depth)
  if type(value) == "string" then
    return '"' .. value:sub(1, 32):gsub("[^ -~]", escape) .. (#value > 32 and '"...' .. #value or '"')
  elseif type(value) == "table" then
    local parts = {}
    for key, item in next, depth < 2 and value or {} do
      parts[#parts + 1] = show(key, 2) .. "=" .. show(item, depth + 1)
    end
    return "{" .. table.concat(parts, ", ") .. "}"
  elseif type(value) == "userdata" then
    return debug.getmetatable(value).__name or "userdata"
  end
  return type(value) == "function" and "function" or tostring(value)
end

--- The calls under way, outermost first.
local stack = {}
local origin

-- The file outlives a process that is killed.
local function note(text)
  journal:seek "set"
  journal:write(text, "\n")
  journal:flush()
end

local function report(fault)
  print(("FAULT %s: %s [%s]"):format(fault, table.concat(stack, " > "), origin))
  io.stdout:flush()
end

local function judge(ok, ...)
  local leftover = probe.leftover()
  if leftover then report(("left %08X in the error queue"):format(leftover)) end
  if not ok and type(...) ~= "string" then report("raised a " .. type(...)) end
  for index = 1, select("#", ...) do
    local result = select(index, ...)
    local panic = type(result) == "string" and result:match "internal error in '[^\n]*"
    if panic then report(panic) end
  end
  local finished = table.remove(stack)
  note(#stack > 0 and table.concat(stack, " > ") or "after " .. finished)
  return ok, ...
end

--- Like `pcall`. `arguments` has its length in `n`.
function verdict.call(name, func, arguments)
  local shown = {}
  for index = 1, arguments.n do
    shown[index] = show(arguments[index], 0)
  end
  stack[#stack + 1] = name .. "(" .. table.concat(shown, ", ") .. ")"
  note(table.concat(stack, " > "))
  probe.allow(verdict.patience)
  return judge(pcall(func, (table.unpack or unpack)(arguments, 1, arguments.n)))
end

local ENDS = { [-14] = "hung", [-27] = "hung", [77] = "left the fence" }

--- Runs `work` in a copy of this process, so that neither a crash nor a process-wide setting outlasts it.
function verdict.apart(label, work)
  origin = label
  local status = probe.fork()
  if not status then
    local ok, message = xpcall(work, debug.traceback)
    if not ok then report("the walk failed: " .. tostring(message)) end
    probe.exit()
  elseif status ~= 0 then
    local last_words = assert(io.open "journal")
    local fault = ENDS[status] or (status < 0 and "signal %d" or "exit %d"):format(math.abs(status))
    print(("FAULT %s: %s [%s]"):format(fault, last_words:read "*l", origin))
    last_words:close()
  end
end

return verdict
