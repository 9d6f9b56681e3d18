-- Fetches an https URL and prints the response. The server's chain and name are checked against the
-- system's roots, or against those in CAFILE.
--
--   lua examples/https_client.lua URL [CAFILE [CERT KEY]]
local tls = require("openssl").tls

local USAGE = "usage: https_client.lua https://HOST[:PORT][/PATH] [CAFILE [CERT KEY]]"

---@param path? string
---@return string? content
local function read(path)
  if not path then return nil end
  local file = assert(io.open(path, "rb"))
  local content = file:read "*a"
  file:close()
  return content
end

local authority, target = (arg[1] or ""):match "^https://([^/?#%s]+)([^#%s]*)"
assert(authority, USAGE)
local port = authority:match ":(%d+)$" or 443
local host = authority:match "^%[(.+)%]" or authority:match "^[^:]+"

local stream = assert(tls.connect(host, port, { cafile = arg[2], cert = read(arg[3]), key = read(arg[4]) }))
-- HTTP/1.0 has no chunks: the body has a length, or ends with the connection.
assert(stream:send(("GET /%s HTTP/1.0\r\nHost: %s\r\n\r\n"):format(target:match "^/?(.*)", authority)))

local length
repeat
  local line = assert(stream:receive "*l")
  length = length or tonumber(line:lower():match "^content%-length:%s*(%d+)" or "")
  print(line)
until line == ""

if length ~= 0 then
  local body, message = stream:receive(length or "*a")
  -- Without a length, only a clean close shows that nobody cut the body short.
  assert(body or (message == "closed" and not length), message)
  io.write(body or "")
end
stream:close()
