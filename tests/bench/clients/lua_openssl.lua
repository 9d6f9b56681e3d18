-- One verified request with lua-openssl: lua_openssl.lua HOST PORT
local openssl = require "openssl"
local host, port = arg[1], arg[2]

local context = assert(openssl.ssl.ctx_new "TLS")
assert(context:verify_locations(os.getenv "SSL_CERT_FILE", os.getenv "SSL_CERT_DIR"))
context:verify_mode(openssl.ssl.peer)

local stream = context:ssl(assert(openssl.bio.connect("127.0.0.1:" .. port, true)), false)
stream:set("hostname", host)
if not (stream:handshake() and stream:peer():check_host(host)) then return print "refused" end

assert(stream:write("GET /page HTTP/1.0\r\nHost: " .. host .. "\r\n\r\n"))
local response, status, body = ""
repeat
  response = response .. assert(stream:read(16384))
  status, body = response:match "^(.-)\r\n.-\r\n\r\n(.-)\n"
until body
print(status, body)
stream:shutdown()
