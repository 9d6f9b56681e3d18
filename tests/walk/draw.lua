-- Seeded arguments: plausible ones, from a parameter's annotation, and bad ones.
local api = require "walk.api"
local declared = require "walk.declared"
local material = require "walk.material"
local outside = require "walk.outside"
local specimens = require "walk.specimens"
local words = require "walk.words"

local draw = { FOREIGN = io.tmpfile() }
draw.FOREIGN:close()

local CLASSES, MATERIAL = api.sorted_keys(specimens), api.sorted_keys(material)
local state, kept = 1, {}

--- The objects that the current call has been given, or has given.
draw.objects = {}
--- The name of the function that arguments are being drawn for.
draw.subject = ""
--- What a drawn function does when it is called, before it answers.
draw.on_callback = function() end

-- Park and Miller's generator, which is exact in doubles and so alike in every Lua.
local function fraction()
  state = state * 48271 % 2147483647
  return state / 2147483647
end

function draw.seed(text)
  for index = 1, #text do
    state = (state * 48271 + text:byte(index)) % 2147483646 + 1
  end
end

function draw.chance(probability) return fraction() < probability end
function draw.up_to(count) return math.floor(fraction() * count) + 1 end
function draw.pick(list) return list[draw.up_to(#list)] end

--- Objects are used again, so that calls meet the states that earlier calls left.
function draw.made_by(make)
  if not kept[make] or draw.chance(0.1) then kept[make] = make() end
  draw.objects[#draw.objects + 1] = kept[make]
  return kept[make]
end

function draw.forget(object)
  for make, other in pairs(kept) do
    if rawequal(object, other) then kept[make] = nil end
  end
end

function draw.specimen(class)
  local make = draw.pick(specimens[class])
  return make and draw.made_by(make)
end

--- An object after `close`, or after its finaliser.
function draw.closed(object)
  local metatable = object and debug.getmetatable(object) or {}
  local close = draw.chance(0.5) and metatable.__close or metatable.__gc
  if close then pcall(close, object) end
  draw.forget(object)
  return object
end

local function damaged(text)
  local at = draw.up_to(#text + 1)
  local rest = draw.chance(0.7) and text:sub(at + 1) or ""
  return outside.harmless(text:sub(1, at - 1) .. string.char(draw.up_to(256) - 1) .. rest)
end

local function callback(results)
  return function(...)
    draw.on_callback(...)
    if draw.chance(0.1) then error "raised by a callback" end
    if draw.chance(0.05) then coroutine.yield() end
    if draw.chance(0.3) then return draw.any(), draw.any() end
    return draw.plausible { name = "key", type = results or "boolean" }, material.key
  end
end

local function odd_table()
  local loop = {}
  loop[1], loop.name = loop, loop
  local hook = callback()
  local traps = { __index = hook, __len = hook, __tostring = hook, __pairs = hook, __call = hook }
  return draw.pick {
    {},
    loop,
    setmetatable({}, traps),
    setmetatable({ material.key }, traps),
    { [0] = 0, [2] = 2, [1.5] = true, [true] = false },
    setmetatable({}, debug.getmetatable(draw.specimen "openssl.bn")),
  }
end

local function odd_number() return draw.pick(words.ODD_NUMBERS) end

local BAD = {
  function() return nil end,
  function() return draw.chance(0.5) end,
  odd_number,
  odd_number,
  odd_table,
  callback,
  function() return draw.pick(words.ODD_STRINGS) end,
  function() return draw.pick(words.ALL) end,
  function() return damaged(material[draw.pick(MATERIAL)]) end,
  function() return draw.pick { draw.FOREIGN, coroutine.create(odd_number) } end,
  function() return draw.specimen(draw.pick(CLASSES)) end,
  function() return draw.closed(draw.specimen(draw.pick(CLASSES))) end,
  function() return { draw.any(), draw.any() } end,
  function() return { [draw.pick(words.ALL)] = draw.any() } end,
}

function draw.any() return draw.pick(BAD)() end

local function record(fields)
  local result = {}
  for _, field in ipairs(fields) do
    if not field.optional or draw.chance(0.3) then result[field.name] = draw.argument(field) end
  end
  return result
end

local function fields_of(class)
  local fields = class.parent and fields_of(declared.classes[class.parent]) or {}
  for _, field in ipairs(class.fields) do
    fields[#fields + 1] = field
  end
  return fields
end

--- A value of the slot's type, which suits its name.
function draw.plausible(slot)
  local kind = slot.type:find "^fun%(" and slot.type or draw.pick(declared.split(slot.type, "|")) or "any"
  kind = kind:gsub("%?$", "")
  if slot.type:find "|fun%(" and draw.chance(0.4) then kind = slot.type:match "|(fun%(.*)" end
  local function of(inner) return draw.plausible { name = slot.name, type = inner, hint = slot.hint } end
  if kind:find "^fun" then return callback(kind:match "^fun%b():%s*([^,]+)") end
  if kind:find "%[%]$" then return { of(kind:sub(1, -3)), draw.chance(0.3) and of(kind:sub(1, -3)) or nil } end
  if kind:find "^%(" then return of(kind:sub(2, -2)) end
  if kind:find '^"' then return kind:sub(2, -2) end
  if kind:find "^{" then return record(declared.slots(kind:sub(2, -2))) end
  if kind:find "^table<" then return { ["a.test"] = of(kind:match ", (.*)>") } end
  if kind == "boolean" or kind == "true" or kind == "false" then return draw.chance(0.5) end
  if kind == "integer" or kind == "number" then return draw.pick(words.numbers(slot)) end
  if kind == "string" then return draw.pick(words.strings(slot, draw.subject)) end
  if kind == "table" then return draw.pick(words.tables()) end
  if specimens[kind] then return draw.specimen(kind) end
  if declared.classes[kind] then return record(fields_of(declared.classes[kind])) end
  local alias = declared.aliases[kind]
  if alias then return draw.plausible { name = slot.name, type = alias, hint = kind } end
  if kind == "function" then return callback() end
  return draw.chance(0.7) and of(draw.pick { "string", "integer", "openssl.x509" }) or draw.any()
end

--- How often `argument` gives a bad value.
draw.badness = 0

--- Half of the bad values are a near miss: the right type, but closed, damaged or out of range.
function draw.argument(slot)
  local value = draw.plausible(slot)
  if not draw.chance(draw.badness) then return value end
  if draw.chance(0.5) then
    value = draw.any()
  elseif type(value) == "userdata" then
    value = draw.closed(value)
  elseif type(value) == "string" then
    value = damaged(value)
  elseif type(value) == "table" then
    rawset(value, draw.pick(api.sorted_keys(value)) or 1, draw.any())
  else
    value = odd_number()
  end
  return value
end

return draw
