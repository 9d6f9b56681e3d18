-- Calls every function and method that `walk.api` finds, with what `walk.draw` gives.
local api = require "walk.api"
local declared = require "walk.declared"
local draw = require "walk.draw"
local luaossl = require "walk.luaossl"
local material = require "walk.material"
local openssl = require "support.openssl"
local outside = require "walk.outside"
local verdict = require "walk.verdict"
local words = require "walk.words"

local misuse = {}

local CASES_IN_A_ROUND, MOST_RETRIES = 9, 40
local OPERAND = { { { name = "operand", type = "any" } } }

--- Each is { name, func, signatures, offset, makers }; `offset` is 1 where an object or a table comes first.
local functions, methods_by_metatable = {}, {}

local function add_functions(owner)
  local methods = {}
  for _, name in ipairs(api.sorted_keys(owner.members)) do
    local member = declared.member(owner.class, name)
    local entry = {
      name = owner.path .. (owner.specimen and ":" or ".") .. name,
      func = owner.members[name],
      signatures = member and member.signatures or name:find "^__" and OPERAND,
      offset = (owner.specimen or member and member.takes_self) and 1 or 0,
      makers = owner.makers,
    }
    -- It must raise LuaSocket's wrapped errors, which only this turns into results.
    if entry.name == "ssl.https.Connection:connect" then entry.func = require("socket").protect(entry.func) end
    if type(entry.func) == "function" and entry.signatures then
      functions[#functions + 1], methods[#methods + 1] = entry, entry
    elseif type(entry.func) == "function" then
      print("FAULT has no annotation to tell which arguments are safe: " .. entry.name)
    end
  end
  if owner.specimen then methods_by_metatable[debug.getmetatable(owner.specimen)] = methods end
  if owner.call then
    local calls = declared.classes[owner.class].calls
    functions[#functions + 1] = { name = owner.path, func = owner.call, signatures = calls, offset = 1 }
  end
end

local function arguments_for(entry, self)
  local arguments = { self, n = entry.offset }
  draw.subject = entry.name
  local function add(value)
    arguments.n = arguments.n + 1
    arguments[arguments.n] = value
  end
  for _, slot in ipairs(draw.pick(entry.signatures)) do
    for _ = 1, slot.name == "..." and draw.up_to(4) - 1 or 1 do
      if slot.optional and draw.chance(0.45) then add(nil) else add(draw.argument(slot)) end
    end
  end
  while arguments.n > entry.offset and arguments[arguments.n] == nil and draw.chance(0.8) do
    arguments.n = arguments.n - 1
  end
  if draw.chance(draw.badness / 2) then add(draw.any()) end
  words.spare_effort(entry.name, arguments)
  outside.confine(entry, arguments, draw)
  return arguments
end

local function keep_objects(entry, ok, ...)
  for index = 1, ok and select("#", ...) or 0 do
    local result = select(index, ...)
    local metatable = type(result) == "userdata" and debug.getmetatable(result)
    if methods_by_metatable[metatable] then
      draw.objects[#draw.objects + 1] = result
    elseif metatable and result ~= draw.FOREIGN then
      print("FAULT gave an object of a class without a specimen: " .. entry.name)
    end
  end
  return ok
end

--- Gives whether the call returned.
local function call(entry, self)
  local arguments = arguments_for(entry, self)
  -- A stream that was told to wait for ever does not hang when it does so.
  if type(self) == "userdata" and methods_by_metatable[debug.getmetatable(self)] then
    pcall(function() self:settimeout(0.001) end)
  end
  local returned = keep_objects(entry, verdict.call(entry.name, entry.func, arguments))
  if entry.name:find "close$" or entry.name:find ":free" or entry.name:find "__gc$" then draw.forget(self) end
  return returned
end

--- Calls any method of any object that the case has met.
local function meddle()
  local object = draw.pick(draw.objects)
  local methods = object and methods_by_metatable[debug.getmetatable(object)]
  if methods then call(draw.pick(methods), object) end
end

local function step(object, name, ...)
  return select(2, verdict.call(name, object[name], { n = select("#", ...) + 1, object, ... }))
end

--- A handshake and a resumption, with the context on both sides, reach each of its callbacks.
local function shake_hands(ctx)
  local native, session = require("ssl.native").context, nil
  for _ = 1, 2 do
    local up, down = openssl.bio.mem(), openssl.bio.mem()
    local made_client, client = pcall(native.ssl, ctx, down, up, false)
    local made_server, server = pcall(native.ssl, ctx, up, down, true)
    if not (made_client and client and made_server and server) then return end
    draw.objects = { ctx, client, server, up, down }
    step(client, "set", "hostname", "a.test")
    step(client, "request_ocsp")
    if type(session) == "userdata" then step(client, "session", session) end
    for _ = 1, 3 do
      step(client, "handshake")
      step(server, "handshake")
    end
    step(client, "read")
    session = step(client, "session")
  end
end

--- For the classes that keep callbacks, what makes them run.
local PROVOKE = {
  ["datafilter.Object"] = function(filter) return step(filter, "add", material.key), step(filter, "finish") end,
  ["openssl.ssl_ctx"] = shake_hands,
  ["openssl.ts_resp_ctx"] = function(responder) step(responder, "sign", material.ts_request) end,
  ["ssl.Context"] = shake_hands,
}

local function provoke()
  for _, object in ipairs(draw.objects) do
    local methods = methods_by_metatable[debug.getmetatable(object)]
    local class = methods and methods[1].name:match "^[^:]+"
    local action = PROVOKE[class] or luaossl.provoke[class]
    if action then return action(object, step) end
  end
end

local function takes_callback(entry)
  for _, signature in ipairs(entry.signatures) do
    for _, slot in ipairs(signature) do
      if slot.type:find "fun%(" then return true end
    end
  end
  return false
end

local function self_for(entry)
  if not entry.makers then return entry.offset == 1 and {} or nil end
  local self = draw.made_by(draw.pick(entry.makers))
  if not draw.chance(draw.badness / 2) then return self end
  return draw.chance(0.5) and draw.closed(self) or draw.any()
end

--- Prints what it reached: "RETURNED name" and "REENTERED name".
local function run_round(entry)
  local reached, depth, self = {}, 0, nil
  local function reach(what)
    if not reached[what] then print(what .. " " .. entry.name) end
    reached[what] = true
  end

  function draw.on_callback(...)
    if depth >= 2 or draw.chance(0.3) then return end
    depth = depth + 1
    reach "REENTERED"
    keep_objects(entry, true, ...)
    if draw.chance(0.3) then call(entry, self) end
    if draw.chance(0.3) then draw.closed(draw.pick(draw.objects)) end
    if draw.chance(0.1) then collectgarbage() end
    meddle()
    depth = depth - 1
  end

  local function run_case(badness)
    outside.restore_files()
    draw.objects, draw.badness = {}, badness
    self = self_for(entry)
    if call(entry, self) then reach "RETURNED" end
    if takes_callback(entry) then provoke() end
    meddle()
  end

  for case = 1, CASES_IN_A_ROUND * (takes_callback(entry) and 2 or 1) do
    run_case(({ 0, 0.25, 0.6 })[case % 3 + 1])
  end
  -- Some functions accept few of the plausible arguments.
  for _ = 1, MOST_RETRIES do
    if reached.RETURNED and (reached.REENTERED or not takes_callback(entry)) then break end
    run_case(0)
  end
  verdict.call("collect after " .. entry.name, function()
    draw.objects = {}
    collectgarbage()
  end, { n = 0 })
end

--- Prints a line for each fault, for each function that it calls, and for what it reached.
function misuse.run(seed, rounds, only)
  local owners = api.owners()
  for _, class in ipairs(api.unreached(owners)) do
    print("FAULT has no specimen: " .. class)
  end
  for _, owner in ipairs(owners) do
    add_functions(owner)
  end
  collectgarbage()
  for _, entry in ipairs(functions) do
    if entry.name:find(only or "", 1, true) then
      print((takes_callback(entry) and "CALLS_BACK %s\nCALLED %s" or "CALLED %s"):format(entry.name, entry.name))
      for round = 1, rounds do
        verdict.apart(("%s, round %d"):format(entry.name, round), function()
          draw.seed(("%s %s %d"):format(seed, entry.name, round))
          run_round(entry)
        end)
      end
    end
  end
end

return misuse
