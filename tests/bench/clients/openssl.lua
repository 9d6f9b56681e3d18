-- One verified request with this module: openssl.lua HOST PORT
local host, port = arg[1], tonumber(arg[2])

local stream = require("openssl").tls.connect("127.0.0.1", port, { servername = host })
if not stream then return print "refused" end

assert(stream:send("GET /page HTTP/1.0\r\nHost: " .. host .. "\r\n\r\n"))
local status = assert(stream:receive "*l")
repeat until assert(stream:receive "*l") == ""
print(status, (assert(stream:receive "*l")))
stream:close()
