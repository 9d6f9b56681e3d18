-- What the annotations say, by class: { parent, members, fields, calls }. A member is { type, optional, signatures },
-- and a signature is a list of { name, type, optional }, without `self`.
local root = os.getenv "WALK_ROOT"
local annotations = dofile(root .. "/docs/reference/annotations.lua")

local declared = { root = root, classes = {}, aliases = {} }

--- Splits `text` at each `separator` that is outside brackets.
function declared.split(text, separator)
  local parts, depth, start = {}, 0, 1
  for index, character in (text .. separator):gmatch "()(.)" do
    depth = depth + (character:find "[({<%[]" and 1 or character:find "[)}>%]]" and -1 or 0)
    if character == separator and depth == 0 then
      parts[#parts + 1], start = text:sub(start, index - 1):match "^%s*(.+)", index + 1
    end
  end
  return parts
end

local function slot(name, type)
  return { name = name:match '^%["(.*)"%]' or name:match "[^?]+", optional = name:find "?$" ~= nil, type = type }
end

--- The slots of `a: string, b?: integer`.
function declared.slots(list)
  local slots = {}
  for _, part in ipairs(declared.split(list, ",")) do
    local name, type = part:match "^([^:]+):?%s*(.-)%s*$"
    slots[#slots + 1] = name ~= "self" and slot(name, type) or nil
  end
  return slots
end

local function signature(type) return declared.slots(type:match "^fun(%b())":sub(2, -2)) end

local function tagged(block, tag)
  local slots = {}
  for _, entry in ipairs(block.tags) do
    if entry.tag == tag then
      local name, typed = annotations.split_name(entry.rest)
      slots[#slots + 1] = name and slot(name, (annotations.split_type(typed)))
    end
  end
  return slots
end

local function add_overloads(signatures, block)
  for _, entry in ipairs(block.tags) do
    if entry.tag == "overload" then signatures[#signatures + 1] = signature(entry.rest) end
  end
  return signatures
end

local function add_class(block)
  local class = declared.classes[block.name] or { members = {}, fields = {}, calls = {} }
  declared.classes[block.name] = class
  class.parent = block.tags[1].rest:match ": ([%w_.]+)" or class.parent
  add_overloads(class.calls, block)
  for _, field in ipairs(tagged(block, "field")) do
    if not field.name:find "^%[" then
      field.signatures = field.type:find "^fun%(" and { signature(field.type) } or nil
      class.members[field.name], class.fields[#class.fields + 1] = field, field
    end
  end
  for _, func in ipairs(block.functions) do
    class.members[func.name] = { signatures = add_overloads({ tagged(func, "param") }, func) }
    class.members[func.name].takes_self = func.separator == ":" or func.parameters:find "^_," ~= nil
    class.has_functions = true
  end
end

for _, topic in ipairs(annotations.topics(root)) do
  local classes, aliases = annotations.read(topic.paths)
  for _, block in ipairs(classes) do
    add_class(block)
  end
  for _, block in ipairs(aliases) do
    local name, type = block.tags[1].rest:match "^(%S+)%s*|?%s*(.*)"
    declared.aliases[name] = type:gsub("%s*#[^|]*", "")
  end
end

--- The annotation of `name` in a class or its ancestors, and the class that has it.
function declared.member(class_name, name)
  local class = declared.classes[class_name]
  if not class then return nil end
  if class.members[name] then return class.members[name], class_name end
  return declared.member(class.parent, name)
end

return declared
