-- Turns annotations into the Markdown pages of this folder.
local annotations = dofile "docs/reference/annotations.lua"
local CONTENTS = dofile "docs/reference/contents.lua"

local NOTICE = "<!-- Written by `make docs` from lua/types/. Change the annotations, not this page. -->"

---@param label string
---@param typed string a type, and what follows it
---@return string
local function item(label, typed)
  local type, rest = annotations.split_type(typed)
  return (("- %s `%s` %s"):format(label, type, rest):gsub(" $", ""))
end

---@param block Annotated
---@return string[] lines
local function items(block)
  local lines = {}
  for _, entry in ipairs(block.tags) do
    local name, typed = annotations.split_name(entry.rest)
    if name and (entry.tag == "param" or entry.tag == "field" or entry.tag == "alias") then
      lines[#lines + 1] = item("**" .. name .. "**", typed)
    elseif entry.tag == "return" then
      lines[#lines + 1] = item("returns", entry.rest)
    elseif entry.tag == "overload" then
      lines[#lines + 1] = ("- also `%s`"):format(entry.rest)
    end
  end
  return lines
end

---@class Topic
---@field name string
---@field classes AnnotatedClass[]
---@field aliases Annotated[]

---@param class AnnotatedClass
---@return string name as a program writes it
---@return boolean is_module
local function public_name(class)
  local name = class.name:gsub("^luaossl%.mod%.", "openssl."):gsub("%.mod%.", ".")
  return name, name ~= class.name or not name:find "%." or name == "ssl.https"
end

---@param class AnnotatedClass
---@param func AnnotatedFunction
---@return string
local function function_name(class, func)
  local name, is_module = public_name(class)
  return (is_module and name or name:match "[^.]+$") .. func.separator .. func.name
end

---@param class AnnotatedClass
---@return string[] names of its fields, then of its functions
local function members(class)
  local names = {}
  for _, entry in ipairs(class.tags) do
    names[#names + 1] = entry.tag == "field" and (annotations.split_name(entry.rest) or ""):match "^[%w_]+" or nil
  end
  for _, func in ipairs(class.functions) do
    names[#names + 1] = func.name
  end
  return names
end

---A line for each ancestor of `class`, with the members that no nearer class replaces.
---@param class AnnotatedClass
---@param topics Topic[]
---@return string[] lines
local function inherited(class, topics)
  local lines, seen = {}, {}
  local function visit(name)
    local parent
    for _, topic in ipairs(topics) do
      for _, part in ipairs(topic.classes) do
        if part.name == name then
          local names = {}
          for _, member in ipairs(members(part)) do
            names[#names + 1] = not seen[member] and "`" .. member .. "`" or nil
            seen[member] = true
          end
          if name ~= class.name and #names > 0 then
            local link = ("[%s](%s.md#type-%s)"):format(name, topic.name, (name:lower():gsub("%.", "")))
            lines[#lines + 1] = ("Inherits from %s: %s."):format(link, table.concat(names, ", "))
          end
          parent = parent or part.parent
        end
      end
    end
    if parent then visit(parent) end
  end
  visit(class.name)
  return lines
end

---@param topic Topic
---@param topics Topic[]
---@return string? markdown nil if the file declares nothing
local function page(topic, topics)
  local paragraphs = {}
  ---@param paragraph string?
  local function add_paragraph(paragraph) paragraphs[#paragraphs + 1] = paragraph ~= "" and paragraph or nil end

  ---@param heading string?
  ---@param block Annotated
  local function add(heading, block)
    local advice = annotations.deprecation(block)
    add_paragraph(heading)
    add_paragraph(advice and "**Deprecated.** " .. advice)
    add_paragraph(table.concat(block.text, "\n"))
    add_paragraph(table.concat(items(block), "\n"))
  end

  for _, class in ipairs(topic.classes) do
    local name, is_module = public_name(class)
    if #class.functions > 0 or #items(class) > 0 or #class.text > 0 then
      add("## " .. (is_module and "Module " or "Type ") .. name, class)
      add_paragraph(table.concat(inherited(class, topics), "\n\n"))
    end
    for _, func in ipairs(class.functions) do
      add(("### `%s(%s)`"):format(function_name(class, func), func.parameters), func)
    end
  end
  for position, alias in ipairs(topic.aliases) do
    add(position == 1 and "## Aliases" or nil, alias)
  end
  if #paragraphs == 0 and topic.name ~= "luaossl" then return nil end
  return ("%s\n# Reference: %s\n\n%s\n"):format(NOTICE, topic.name, table.concat(paragraphs, "\n\n"))
end

---A table row for each deprecated name, in order.
---@param topics Topic[]
---@return string[] rows
local function deprecated_rows(topics)
  local rows = {}
  local function add(name, block)
    local advice = annotations.deprecation(block)
    rows[#rows + 1] = advice and ("| `%s` | %s |"):format(name, advice)
  end
  for _, topic in ipairs(topics) do
    for _, class in ipairs(topic.classes) do
      add((public_name(class)), class)
      for _, func in ipairs(class.functions) do
        add(function_name(class, func), func)
      end
    end
  end
  return rows
end

---@param pages table<string, string> by topic
---@param topics Topic[]
---@return string markdown
local function index(pages, topics)
  local lines = { NOTICE, "# Reference", "", "Every function and method. The [guides](../README.md) have examples." }
  local listed = {}
  for _, group in ipairs(CONTENTS) do
    lines[#lines + 1] = ("\n## %s\n\n| Page | What it is for |\n|---|---|"):format(group.title)
    for _, row in ipairs(group) do
      local name, purpose = row[1], row[2]
      listed[name] = assert(pages[name], "contents.lua lists " .. name .. ", which has no page")
      lines[#lines + 1] = ("| [%s](%s.md) | %s |"):format(name, name, purpose)
    end
  end
  for name in pairs(pages) do
    assert(listed[name], "say what " .. name .. " is for in docs/reference/contents.lua")
  end
  lines[#lines + 1] = "\n## Deprecated names\n"
  lines[#lines + 1] = "These keep working and print no warning. New code is better off with the successor.\n"
  lines[#lines + 1] = "| Name | Successor |\n|---|---|"
  return table.concat(lines, "\n") .. "\n" .. table.concat(deprecated_rows(topics), "\n") .. "\n"
end

---@return table<string, string> pages by path
return function()
  local topics, by_topic, by_path = annotations.topics ".", {}, {}
  for _, topic in ipairs(topics) do
    topic.classes, topic.aliases = annotations.read(topic.paths)
  end
  for _, topic in ipairs(topics) do
    by_topic[topic.name] = page(topic, topics)
    by_path["docs/reference/" .. topic.name .. ".md"] = by_topic[topic.name]
  end
  by_path["docs/reference/README.md"] = index(by_topic, topics)
  return by_path
end
