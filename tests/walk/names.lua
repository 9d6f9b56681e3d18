-- Compares the public names with the annotations and the reference.
local api = require "walk.api"
local declared = require "walk.declared"

local names = {}

--- The set of "class.name" for each entry of the reference.
local function reference()
  local entries = {}
  local function page(name)
    local file = assert(io.open(declared.root .. "/docs/reference/" .. name))
    return file:read "*a", file:close()
  end
  for name in page("README.md"):gmatch "%]%(([%w_]+%.md)%)" do
    local class, is_in_function
    for line in page(name):gmatch "[^\n]+" do
      if line:find "^#" then class, is_in_function = line:match "^## %a+ (%S+)" or class, line:find "^###" end
      if name == "luaossl.md" then class = class and class:gsub("^openssl%.", "luaossl.") end
      local field = not is_in_function and line:match '^%- %*%*%[?"?(.-)"?%]?%??%*%*'
      local entry = field or line:match "^### `.-([%w_]+)%("
      if class and entry then entries[class .. "." .. entry] = true end
    end
  end
  return entries
end

local function check_members(owner, entries, report)
  for _, name in ipairs(api.sorted_keys(owner.members)) do
    local member, class = declared.member(owner.class, name)
    local path, is_function = owner.path .. "." .. name, type(owner.members[name]) == "function"
    if not member then
      -- Metamethods are not called by name.
      if not name:find "^__" then report(path, "has no annotation") end
    elseif is_function ~= (member.signatures ~= nil) then
      report(path, "is annotated as another kind of value")
    elseif not entries[class:gsub("%.mod%.", ".") .. "." .. name] then
      report(path, "has no entry in the reference")
    end
  end
  local class = declared.classes[owner.class]
  if owner.call and not (class and class.calls[1]) then report(owner.path, "can be called, but has no @overload") end
end

local function check_annotations(owners, report)
  local named = {}
  for _, owner in ipairs(owners) do
    local class = owner.class
    while declared.classes[class] do
      named[class] = named[class] or {}
      for name, member in pairs(declared.classes[class].members) do
        local value = (owner.specimen or owner.members)[name]
        named[class][name] = named[class][name] or value ~= nil or member.optional or false
      end
      class = declared.classes[class].parent
    end
  end
  for _, class in ipairs(api.sorted_keys(named)) do
    for _, name in ipairs(api.sorted_keys(named[class])) do
      if not named[class][name] then report(class .. "." .. name, "is annotated, but names nothing") end
    end
  end
end

--- Prints a line for each gap, then the number of names.
function names.check()
  local owners, entries, count = api.owners(), reference(), 0
  local function report(path, gap) print(path .. " " .. gap) end
  for _, owner in ipairs(owners) do
    check_members(owner, entries, report)
    count = count + #api.sorted_keys(owner.members)
  end
  check_annotations(owners, report)
  for _, class in ipairs(api.unreached(owners)) do
    report(class, "has no specimen")
  end
  print(count .. " names")
end

return names
