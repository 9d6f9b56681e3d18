-- `make bench`: this module and its shims beside other bindings. The tables are those of docs/performance.md.
package.path = "tests/bench/?.lua;" .. package.path

local compare = require "comparison"
local contenders = require "contenders"
local markdown = require "markdown"
local selection = require "selection"

local CONTENDERS = { "ours", "luaossl", "luasec", "lua-openssl", "datafilter", "crypto", "ssl", "drop-in", "vendored" }

local ratio, time = markdown.ratio, markdown.time

---@param results Times[]
---@param field "peer"|"fresh_peer"
---@return string ratio
---@return integer count of the rows that it covers
local function mean(results, field)
  local count, sum = 0, 0
  for _, times in ipairs(results) do
    if times[field] and not times.row.aside then
      count, sum = count + 1, sum + math.log(times[field] / times.of.ours)
    end
  end
  return ratio(math.exp(sum / math.max(count, 1)), 1), count
end

---Leaves out each column that would be empty.
---@param title string
---@param results Times[]
---@param list Contender[]
local function print_comparison(title, results, list)
  local kept_mean, fresh_mean, count = mean(results, "peer"), mean(results, "fresh_peer")
  local columns = {}
  local function column(heading, cell, last)
    local cells = { heading }
    for index, times in ipairs(results) do
      cells[index + 1] = cell(times)
    end
    if table.concat(cells) == heading then return end
    if count > 1 then cells[#cells + 1] = last or "" end
    columns[#columns + 1] = cells
  end

  column(title, function(times) return times.row.title end, ("Geometric mean of %d rows"):format(count))
  for _, it in ipairs(list) do
    if it.role == "ours" or it.role == "peer" then column(it.name, function(times) return time(times.of[it.id]) end) end
  end
  column("Ratio", function(times) return ratio(times.fresh_peer, times.of.ours) end, fresh_mean)
  column("Kept context", function(times)
    return times.fresh_peer ~= times.peer and ratio(times.peer, times.of.ours) or ""
  end, kept_mean)
  column("`openssl speed`", function(times) return ratio(times.speed, times.of.ours) end)
  column("vendored", function(times) return time(times.of.vendored) end)
  markdown.columns(columns)
end

---Each shim beside its original, which makes the same calls.
---@param lua string
---@param results Times[]
---@param list Contender[]
local function print_shims(lua, results, list)
  markdown.header { "Shims on " .. lua, "Shim", "Original", "Ratio" }
  for _, shim in ipairs(list) do
    local label = shim.id == "drop-in" and "luaossl drop-in" or ("`%s`"):format(shim.name)
    for _, times in ipairs(shim.original and results or {}) do
      local own, theirs = times.ways[shim.id] or {}, times.ways[shim.original] or {}
      for _, way in ipairs { { "plain", "" }, { "kept", ", kept context" }, { "der", ", as DER" } } do
        local name, suffix = way[1], way[2]
        if own[name] then
          markdown.row {
            label .. ": " .. times.row.title:gsub(" %(.*", "") .. suffix,
            time(own[name]), time(theirs[name]), ratio(theirs[name], own[name]),
          }
        end
      end
    end
  end
end

---@param lua string
---@param of table<string, number>
local function print_require(lua, of)
  markdown.header { "`require` on " .. lua, "ours", "Peer", "Ratio" }
  for _, line in ipairs {
    { '`require "openssl"`, against luaossl', "ours", "luaossl" },
    { '`require "ssl"`, against LuaSec', "ssl", "luasec" },
    { '`require "openssl"`, against lua-openssl', "ours", "lua-openssl" },
    { '`require "crypto"`, against lua-openssl', "crypto", "lua-openssl" },
    { 'The vendored `require "openssl"`, against luaossl', "vendored", "luaossl" },
  } do
    local own, theirs = of[line[2]], of[line[3]]
    if own and theirs then markdown.row { line[1], time(own), time(theirs), ratio(theirs, own) } end
  end
end

local rows = selection.rows(require "rows")
for _, lua in ipairs(selection.luas) do
  local list, work = contenders.present(lua, CONTENDERS), {}
  local all = compare(lua, list, rows)
  local function results_of(part)
    local results = {}
    for _, times in ipairs(all) do
      if times.row.part == part then results[#results + 1] = times end
    end
    return results
  end
  for _, part in ipairs { { title = lua }, { id = "tasks", title = "Tasks on " .. lua } } do
    local results = results_of(part.id)
    if results[1] then print_comparison(part.title, results, list) end
    table.move(results, 1, #results, #work + 1, work)
  end
  if work[1] then print_shims(lua, work, list) end
  local loading = results_of("require")[1]
  if loading then print_require(lua, loading.of) end
end
