-- `make bench`: each algorithm of `datafilter` on 1 MiB beside the original, and on a file of 1 GiB.
package.path = "tests/bench/?.lua;" .. package.path

local compare = require "comparison"
local contenders = require "contenders"
local cost = require "cost"
local inputs = require "inputs"
local markdown = require "markdown"
local selection = require "selection"
local shell = require "shell"

contenders.load(contenders.get "filters")
local Filter = require "datafilter"

local ALGORITHMS = {
  "base64_encode", "base64_decode", "hex_lower", "hex_upper", "hex_decode", "percent_encode", "percent_decode",
  "qp_encode", "qp_decode", "adler32", "md5", "sha1",
}
local FILE_MEBIBYTES, MEMORY_LIMIT_MEBIBYTES = 1024, 16

---@param lua string
---@param rows Row[]
local function strings(lua, rows)
  local list = contenders.present(lua, { "filters", "datafilter" })
  markdown.header { lua, "ours", "Lua-DataFilter", "Ratio" }
  for _, times in ipairs(compare(lua, list, rows)) do
    local row, ours = times.row, times.of.filters
    markdown.row { row.title, markdown.time(ours), markdown.time(times.peer), markdown.ratio(times.peer, ours) }
  end
end

---Prints the processor seconds, and how far the peak of memory rose.
---@param name string
---@param path string
local function stream(name, path)
  print(cost(function()
    local filter = Filter:new(name, "/dev/null")
    filter:addfile(path)
    filter:finish()
  end))
end

---@param path string
---@param rows Row[]
local function stream_each(path, rows)
  -- Hex digits are valid input for every decoder.
  local file, mebibyte = assert(io.open(path, "wb")), Filter.hex_lower(inputs.bytes(512 * 1024))
  for _ = 1, FILE_MEBIBYTES do
    assert(file:write(mebibyte))
  end
  assert(file:close())
  print "\n| 1 GiB file | Time | Extra memory |\n|---|--:|--:|"
  for _, row in ipairs(rows) do
    local name = row.id
    local seconds, memory = shell("%s %s stream %s %s", arg[-1], arg[0], name, path):match "(%S+)\t(%S+)"
    memory = tonumber(memory)
    print(("| %s | %.1f s | %s |"):format(name, seconds, memory and ("%.1f MiB"):format(memory) or "not measured"))
    assert(not memory or memory < MEMORY_LIMIT_MEBIBYTES, name .. " needs too much memory")
  end
end

---@param rows Row[]
local function files(rows)
  local path = os.tmpname()
  local ok, message = pcall(stream_each, path, rows)
  os.remove(path)
  assert(ok, message)
end

if arg[1] == "stream" then return stream(arg[2], arg[3]) end

local rows = {}
for index, name in ipairs(ALGORITHMS) do
  rows[index] = { id = name, title = name }
end
rows = selection.rows(rows)
for _, lua in ipairs(selection.luas) do
  strings(lua, rows)
end
files(rows)
