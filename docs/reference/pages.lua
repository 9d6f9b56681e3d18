-- Turns annotations into the Markdown pages of this folder.
local annotations = dofile "docs/reference/annotations.lua"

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

---@param topic { name: string, paths: string[] }
---@return string? markdown nil if the file declares nothing
local function page(topic)
  local paragraphs = {}
  ---@param heading string?
  ---@param block Annotated
  local function add(heading, block)
    for _, paragraph in ipairs { heading or "", table.concat(block.text, "\n"), table.concat(items(block), "\n") } do
      paragraphs[#paragraphs + 1] = paragraph ~= "" and paragraph or nil
    end
  end

  local classes, aliases = annotations.read(topic.paths)
  for _, class in ipairs(classes) do
    local name = class.name:gsub("%.mod%.", ".")
    local is_module = name ~= class.name or not name:find "%." or name == "ssl.https"
    if #class.functions > 0 or #items(class) > 0 or #class.text > 0 then
      add("## " .. (is_module and "Module " or "Type ") .. name, class)
    end
    for _, func in ipairs(class.functions) do
      local owner = is_module and name or name:match "[^.]+$"
      add(("### `%s%s%s(%s)`"):format(owner, func.separator, func.name, func.parameters), func)
    end
  end
  for index, alias in ipairs(aliases) do
    add(index == 1 and "## Aliases" or nil, alias)
  end
  if #paragraphs == 0 then return nil end
  return ("%s\n# Reference: %s\n\n%s\n"):format(NOTICE, topic.name, table.concat(paragraphs, "\n\n"))
end

---@return table<string, string> pages by path
return function()
  local pages, index = {}, { NOTICE, "# Reference", "" }
  for _, topic in ipairs(annotations.topics ".") do
    local markdown = page(topic)
    pages["docs/reference/" .. topic.name .. ".md"] = markdown
    index[#index + 1] = markdown and ("- [%s](%s.md)"):format(topic.name, topic.name)
  end
  pages["docs/reference/README.md"] = table.concat(index, "\n") .. "\n"
  return pages
end
