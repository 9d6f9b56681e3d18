-- Reads the LuaLS annotations in lua/types/, the one source of the API's signatures.
local annotations = {}

---@class Annotated
---@field text string[] the lines of the description
---@field tags { tag: string, rest: string }[]

---@class AnnotatedFunction: Annotated
---@field name string
---@field separator "."|":"
---@field parameters string

---@class AnnotatedClass: Annotated
---@field name string
---@field functions AnnotatedFunction[]

---The classes and aliases of one file, in order.
---@param path string
---@return AnnotatedClass[] classes
---@return Annotated[] aliases
function annotations.read(path)
  local classes, aliases, by_variable = {}, {}, {}
  local block = { text = {}, tags = {} }

  ---@param code string the line that ends the comment block
  local function close_block(code)
    local first = block.tags[1] or {}
    if first.tag == "class" then
      block.name, block.functions = first.rest:gsub("^%(partial%) ", ""):match "^[%w_.]+", {}
      classes[#classes + 1] = block
      by_variable[code:match "^local ([%w_]+)" or ""] = block
    elseif first.tag == "alias" then
      aliases[#aliases + 1] = block
    end
    local variable, separator, name, parameters = code:match "^function ([%w_]+)([.:])([%w_]+)%((.-)%)"
    if not variable then
      -- A name that is a keyword has to be written as an assignment.
      variable, name, parameters = code:match '^([%w_]+)%["([%w_]+)"%] = function%((.-)%)'
    end
    if variable then
      block.name, block.separator, block.parameters = name, separator or ".", parameters
      table.insert(assert(by_variable[variable], path .. ": no class for " .. code).functions, block)
    end
    block = { text = {}, tags = {} }
  end

  for line in io.lines(path) do
    local tag, rest = line:match "^%-%-%-@(%w+) ?(.*)"
    if tag then
      block.tags[#block.tags + 1] = { tag = tag, rest = rest }
    elseif line:find "^%-%-%-" and #block.tags > 0 then
      local last = block.tags[#block.tags]
      last.rest = last.rest .. " " .. line:match "^%-%-%-%s*(.*)"
    elseif line:find "^%-%-%-" then
      block.text[#block.text + 1] = line:sub(4)
    else
      close_block(line)
    end
  end
  close_block ""
  return classes, aliases
end

---The names of the files in lua/types/, without their ending.
---@return string[]
function annotations.topics()
  local topics = {}
  local listing = assert(io.popen "LC_ALL=C ls lua/types")
  for file in listing:lines() do
    topics[#topics + 1] = file:match "^(.*)%.lua$"
  end
  listing:close()
  return topics
end

return annotations
