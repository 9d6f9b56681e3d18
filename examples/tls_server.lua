-- An HTTPS server that greets each client by the name in its certificate. Only clients with a
-- certificate from a root in CLIENT_CA get through the handshake. Port 0 takes any free port.
--
--   lua examples/tls_server.lua HOST PORT CERT KEY CLIENT_CA
local tls = require("openssl").tls

assert(#arg == 5, "usage: tls_server.lua HOST PORT CERT KEY CLIENT_CA")

local function read(path)
  local file = assert(io.open(path, "rb"))
  local content = file:read "*a"
  file:close()
  return content
end

---@param stream openssl.tls_stream
local function greet(stream)
  repeat
    local line = assert(stream:receive "*l")
  until line == ""
  local body = ("Hello, %s\n"):format(stream:peer():subject():oneline())
  assert(stream:send(("HTTP/1.0 200 OK\r\nContent-Length: %d\r\n\r\n%s"):format(#body, body)))
end

local listener = assert(tls.listen(arg[1], arg[2], {
  cert = read(arg[3]),
  key = read(arg[4]),
  client_trust = read(arg[5]),
  timeout = 5,
}))
print(("listening on %s port %d"):format(listener:getsockname()))
io.stdout:flush()

while true do
  local stream = assert(listener:accept())
  local ok, message = pcall(greet, stream)
  if not ok then io.stderr:write(message, "\n") end
  stream:close()
end
