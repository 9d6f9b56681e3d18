-- `make bench`: this module and its shims beside other bindings.
package.path = "tests/bench/?.lua;" .. package.path

local compare = require "comparison"
local contenders = require "contenders"
local markdown = require "markdown"
local selection = require "selection"

local CONTENDERS = { "ours", "luaossl", "luasec", "lua-openssl", "datafilter", "crypto", "ssl", "vendored" }

local ratio, time = markdown.ratio, markdown.time

---@param list Contender[]
---@param role string
---@return Contender[]
local function with_role(list, role)
  local chosen = {}
  for _, contender in ipairs(list) do
    if contender.role == role then chosen[#chosen + 1] = contender end
  end
  return chosen
end

---A line of the main table.
---@param first string[] the cells before the peers'
---@param peers Contender[]
---@param cell fun(peer: Contender): string
---@param last string[]
---@return string[]
local function line(first, peers, cell, last)
  for _, peer in ipairs(peers) do
    first[#first + 1] = cell(peer)
  end
  return table.move(last, 1, #last, #first + 1, first)
end

---@param times Times
---@param peers Contender[]
local function print_row(times, peers)
  local row, ours = times.row, times.of.ours
  local peer = not row.times_only and times.fresh_peer
  markdown.row(line({ row.title, time(ours) }, peers, function(it) return time(times.of[it.id]) end, {
    ratio(peer, ours),
    times.fresh_peer ~= times.peer and ratio(times.peer, ours) or "",
    ratio(times.speed, ours),
    time(times.of.vendored),
  }))
end

---@param results Times[]
---@param peers Contender[]
local function print_mean(results, peers)
  local count, sum, kept_sum = 0, 0, 0
  for _, times in ipairs(results) do
    if not times.row.times_only and times.peer then
      count = count + 1
      sum = sum + math.log(times.fresh_peer / times.of.ours)
      kept_sum = kept_sum + math.log(times.peer / times.of.ours)
    end
  end
  if count < 2 then return end
  local mean, kept_mean = math.exp(sum / count), math.exp(kept_sum / count)
  markdown.row(line({ ("Geometric mean of %d rows"):format(count), "" }, peers, function() return "" end,
    { ratio(mean, 1), ratio(kept_mean, 1), "", "" }))
end

---@param lua string
---@param results Times[]
---@param shims Contender[]
local function print_shims(lua, results, shims)
  markdown.header { "Shims on " .. lua, "Shim", "Fastest peer", "Ratio", "Kept context", "Against `openssl`" }
  for _, shim in ipairs(shims) do
    for _, times in ipairs(results) do
      local own = times.of[shim.id]
      local peer = not times.row.times_only and times.fresh_peer
      if own then
        markdown.row {
          ("`%s`: %s"):format(shim.name, times.row.title), time(own), time(peer), ratio(peer, own),
          times.fresh_peer ~= times.peer and ratio(times.peer, own) or "", ratio(times.of.ours, own),
        }
      end
    end
  end
end

local rows = selection.rows(require "rows")
for _, lua in ipairs(selection.luas) do
  local list, results = contenders.present(lua, CONTENDERS), {}
  local peers = with_role(list, "peer")
  markdown.header(line({ lua, "ours" }, peers, function(peer) return peer.name end,
    { "Ratio", "Kept context", "`openssl speed`", "vendored" }))
  for index, row in ipairs(rows) do
    results[index] = compare(lua, list, row)
    print_row(results[index], peers)
  end
  print_mean(results, peers)
  print_shims(lua, results, with_role(list, "shim"))
end
