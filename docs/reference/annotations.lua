-- Reads the LuaLS annotations in lua/types/ and in the shims, the one source of the API's signatures.
local annotations = {}

---The page of each shim, and the files that it comes from.
local SHIMS = {
  { "datafilter", "datafilter.lua" },
  { "luacrypto", "crypto.lua crypto/*.lua" },
  { "luasec", "ssl.lua ssl/*.lua ssl/https/*.lua" },
}

---The types that the shims keep to themselves.
local INTERNAL = { ["crypto.Class"] = true, ["crypto.Envelope"] = true, ["ssl.Settings"] = true, ["ssl.Step"] = true }
INTERNAL["ssl.CqueuesRule"] = true

---@class Annotated
---@field text string[] the lines of the description
---@field tags { tag: string, rest: string }[]

---@class AnnotatedFunction: Annotated
---@field name string
---@field separator "."|":"
---@field parameters string

---@class AnnotatedClass: Annotated
---@field name string
---@field parent? string
---@field functions AnnotatedFunction[]

---Splits a tag's text after its type, which may hold spaces inside brackets or after `:` and `|`.
---@param text string
---@return string type
---@return string rest
function annotations.split_type(text)
  local depth = 0
  for index = 1, #text do
    local character = text:sub(index, index)
    depth = depth + (character:find "[({<%[]" and 1 or character:find "[)}>%]]" and -1 or 0)
    if character == " " and depth == 0 and not text:sub(index - 1, index + 1):find "[:|]" then
      return text:sub(1, index - 1), (text:sub(index + 1):gsub("^# ", ""))
    end
  end
  return text, ""
end

---Splits a tag's text after its name, which may hold a space if it is in brackets.
---@param text string
---@return string? name nil for a field that is not public
---@return string? rest
function annotations.split_name(text)
  if text:find "^package " then return nil end
  return text:match(text:find "^%[" and "^(%b[]%??) (.*)" or "^(%S+) (.*)")
end

---What `@deprecated` says of a class or function: "Use `successor`.", and perhaps how that differs.
---@param block Annotated
---@return string? advice nil if it is current
function annotations.deprecation(block)
  for _, entry in ipairs(block.tags) do
    if entry.tag == "deprecated" then return entry.rest end
  end
end

---The public classes and aliases of some files, in order.
---@param paths string[]
---@return AnnotatedClass[] classes
---@return Annotated[] aliases
function annotations.read(paths)
  local classes, aliases, by_variable = {}, {}, {}
  local block = { text = {}, tags = {} }
  -- The private files of the drop-in for luaossl add only aliases, and parts of public classes.
  local is_in_private_file = false

  ---@param code string the line that ends the comment block
  local function close_block(code)
    local first = block.tags[1] or {}
    if first.tag == "class" then
      block.name, block.functions = first.rest:gsub("^%(partial%) ", ""):match "^[%w_.]+", {}
      block.parent = first.rest:match ": ([%w_.]+)"
      local is_private = INTERNAL[block.name] or is_in_private_file and not first.rest:find "^%(partial%)"
      classes[#classes + 1] = not is_private and block or nil
      by_variable[code:match "^local ([%w_]+)" or ""] = block
    elseif first.tag == "alias" then
      aliases[#aliases + 1] = not INTERNAL[first.rest:match "%S+"] and block or nil
    end
    local variable, separator, name, parameters = code:match "^function ([%w_]+)([.:])([%w_]+)%((.-)%)"
    if not variable then
      -- A name that is a keyword has to be written as an assignment.
      variable, name, parameters = code:match '^([%w_]+)%["([%w_]+)"%] = function%((.-)%)'
    end
    -- A shim's own helpers lie in tables that have no class.
    if by_variable[variable] then
      block.name, block.separator, block.parameters = name, separator or ".", parameters
      table.insert(by_variable[variable].functions, block)
    end
    block = { text = {}, tags = {} }
  end

  ---@param line string
  local function add_line(line)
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

  for _, path in ipairs(paths) do
    is_in_private_file = path:find "/luaossl/openssl/shim/" ~= nil
    for line in io.lines(path) do
      add_line(line:match "^%s*(.*)")
    end
    close_block ""
    by_variable = {}
  end
  return classes, aliases
end

---@param root string
---@param patterns string for the shell, relative to lua/
---@return string[] paths
function annotations.list(root, patterns)
  local paths = {}
  local command = "cd '%s/lua' && LC_ALL=C ls -d %s"
  local listing = assert(io.popen(command:format(root:gsub("'", [['\'']]), patterns)))
  for file in listing:lines() do
    paths[#paths + 1] = root .. "/lua/" .. file
  end
  listing:close()
  return paths
end

---@param root string
---@return string[] paths
function annotations.luaossl_files(root)
  return annotations.list(root, "$(find luaossl/openssl -name '*.lua')")
end

---A topic for each file in lua/types/, then one for each shim.
---@param root string the project's folder
---@return { name: string, paths: string[] }[]
function annotations.topics(root)
  local topics = {}
  for _, path in ipairs(annotations.list(root, "types/*.lua")) do
    topics[#topics + 1] = { name = path:match "([^/]*)%.lua$", paths = { path } }
  end
  for _, shim in ipairs(SHIMS) do
    topics[#topics + 1] = { name = shim[1], paths = annotations.list(root, shim[2]) }
  end
  topics[#topics + 1] = { name = "luaossl", paths = annotations.luaossl_files(root) }
  return topics
end

return annotations
