-- The LuaSec API: the `ssl` shim, and LuaSec itself.
local fixtures = require "fixtures"
local loopback = require "loopback"
local ssl = require "ssl"
local tasks = require "tasks"

---@type BenchRows
local rows = {}

function rows.read_certificate()
  local read, pems = ssl.loadcertificate, fixtures.pool "roots"
  return function(call) return read(pems[call]) end, function(certificate) return certificate:pem() end
end

loopback.add_stream_rows(rows, function()
  local client = assert(ssl.newcontext {
    mode = "client", protocol = "any", verify = "peer", cafile = fixtures.path "servers.crt",
  })
  local servers = fixtures.servers(function(key, certificate)
    return assert(ssl.newcontext {
      mode = "server", protocol = "any", key = fixtures.path(key), certificate = fixtures.path(certificate),
    })
  end)
  return function(sock, server) return assert(ssl.wrap(sock, servers[server] or client)) end
end, function(client)
  assert(client:getpeerverification())
  local info = client:info()
  return info.protocol .. " " .. info.cipher
end)

local MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"

-- The benchmark runs in UTC.
local function seconds(date)
  local month, day, hour, min, sec, year = date:match "(%a+) +(%d+) (%d+):(%d+):(%d+) (%d+)"
  return os.time { year = year, month = (MONTHS:find(month) + 2) / 3, day = day, hour = hour, min = min, sec = sec }
end

local function text(name)
  for index, entry in ipairs(name) do
    name[index] = entry.name .. "=" .. entry.value
  end
  return table.concat(name, ",")
end

function rows.details()
  local read = ssl.loadcertificate
  return tasks.details {
    plain = function(pem)
      local certificate = assert(read(pem))
      return text(certificate:subject()), text(certificate:issuer()), certificate:extensions()["2.5.29.17"].dNSName,
        seconds(certificate:notbefore()), seconds(certificate:notafter())
    end,
  }
end

function rows.chain()
  local read = ssl.loadcertificate
  return tasks.chain(function(leaf, intermediate, root) return read(root):issued(read(leaf), read(intermediate)) end)
end

return rows
