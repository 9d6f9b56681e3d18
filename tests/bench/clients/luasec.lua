-- One verified request with LuaSec's API, which leaves the host's name to the program: luasec.lua HOST PORT
local host, port = arg[1], tonumber(arg[2])

local function covers_host(certificate)
  for _, name in ipairs(certificate:extensions()["2.5.29.17"].dNSName) do
    if name == host then return true end
  end
  return false
end

local sock = assert(require("socket.core").tcp4())
assert(sock:connect("127.0.0.1", port))
local stream = assert(require("ssl").wrap(sock, {
  mode = "client", protocol = "any", verify = "peer",
  cafile = os.getenv "SSL_CERT_FILE", capath = os.getenv "SSL_CERT_DIR",
}))
stream:sni(host)
if not (stream:dohandshake() and covers_host(stream:getpeercertificate())) then return print "refused" end

assert(stream:send("GET /page HTTP/1.0\r\nHost: " .. host .. "\r\n\r\n"))
local status = assert(stream:receive "*l")
repeat until assert(stream:receive "*l") == ""
print(status, (assert(stream:receive "*l")))
stream:close()
