-- `make bench`: each algorithm of `datafilter` on 1 MiB beside the original, and on a file of 1 GiB.
-- Arguments choose among the parts "lua5.4", "luajit" and "files".
package.path = "bench/?.lua;" .. package.path

local Filter = require "datafilter"
local compare = require "comparison"
local inputs = require "inputs"
local peak_memory = require "peak_memory"

local ALGORITHMS = {
  "base64_encode", "base64_decode", "hex_lower", "hex_upper", "hex_decode", "percent_encode", "percent_decode",
  "qp_encode", "qp_decode", "adler32", "md5", "sha1",
}
local FILE_MEBIBYTES, MEMORY_LIMIT_MEBIBYTES = 1024, 16
local stage, peers = assert(os.getenv "STAGE", "run `make bench`"), os.getenv "PEERS" or ""

---@param lua string
local function strings(lua)
  local list = { { name = "ours", binding = "datafilter", path = "lua/?.lua", cpath = stage .. "/" .. lua .. "/?.so" } }
  local original = peers ~= "" and io.open(peers .. "/" .. lua .. "/datafilter.so")
  if original then
    original:close()
    list[2] = { name = "Lua-DataFilter", binding = "datafilter", path = "", cpath = peers .. "/" .. lua .. "/?.so" }
  end
  local rows = {}
  for index, name in ipairs(ALGORITHMS) do
    rows[index] = { id = name, title = name }
  end
  compare(lua, list, rows, "us")
end

---Prints the processor seconds, and how far the peak of memory rose.
---@param name string
---@param path string
local function stream(name, path)
  local memory, start = peak_memory(), os.clock()
  local filter = Filter:new(name, "/dev/null")
  filter:addfile(path)
  filter:finish()
  print(os.clock() - start, memory and peak_memory() - memory)
end

---@param path string
local function stream_each(path)
  -- Hex digits are valid input for every decoder.
  local file, mebibyte = assert(io.open(path, "wb")), Filter.hex_lower(inputs.bytes(512 * 1024))
  for _ = 1, FILE_MEBIBYTES do
    assert(file:write(mebibyte))
  end
  assert(file:close())
  print "\n| 1 GiB file | Time | Extra memory |\n|---|--:|--:|"
  for _, name in ipairs(ALGORITHMS) do
    local pipe = assert(io.popen(("%s %s stream %s %s"):format(arg[-1], arg[0], name, path)))
    local seconds, memory = pipe:read "*a":match "(%S+)\t(%S+)"
    assert(pipe:close(), name)
    memory = tonumber(memory)
    print(("| %s | %.1f s | %s |"):format(name, seconds, memory and ("%.1f MiB"):format(memory) or "not measured"))
    assert(not memory or memory < MEMORY_LIMIT_MEBIBYTES, name .. " needs too much memory")
  end
end

local function files()
  local path = os.tmpname()
  local ok, message = pcall(stream_each, path)
  os.remove(path)
  assert(ok, message)
end

if arg[1] == "stream" then return stream(arg[2], arg[3]) end

for _, part in ipairs(arg[1] and arg or { "lua5.4", "luajit", "files" }) do
  if part == "files" then files() else strings(part) end
end
