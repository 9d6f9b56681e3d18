-- The LuaSec API: the `ssl` shim, and LuaSec itself.
local fixtures = require "fixtures"
local loopback = require "loopback"
local ssl = require "ssl"

---@type BenchRows
local rows = {}

function rows.read_certificate()
  local read, pem = ssl.loadcertificate, fixtures.read "rsa.crt"
  return function() return read(pem) end, function(certificate) return certificate:pem() end
end

loopback.add_stream_rows(rows, function()
  local certificate = fixtures.path "ec.crt"
  local client = assert(ssl.newcontext { mode = "client", protocol = "any", verify = "peer", cafile = certificate })
  local server = assert(ssl.newcontext {
    mode = "server", protocol = "any", key = fixtures.path "ec.key", certificate = certificate,
  })
  return function(sock, is_server) return assert(ssl.wrap(sock, is_server and server or client)) end
end, function(client)
  assert(client:getpeerverification())
  local info = client:info()
  return info.protocol .. " " .. info.cipher
end)

return rows
