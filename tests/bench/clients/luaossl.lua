-- One verified request with luaossl's API, and cqueues for the connection: luaossl.lua HOST PORT
local contexts = require "openssl.ssl.context"
local host, port = arg[1], tonumber(arg[2])

local context, store = contexts.new("TLS", false), require("openssl.x509.store").new()
store:add(os.getenv "SSL_CERT_FILE")
store:add(os.getenv "SSL_CERT_DIR")
context:setStore(store)
context:setVerify(contexts.VERIFY_PEER)
local expected = require("openssl.x509.verify_param").new()
expected:setHost(host)
context:setParam(expected)

local stream = require("cqueues.socket").connect { host = "127.0.0.1", port = port, sendname = host }
stream:onerror(function(_, _, why) return why end)
if not stream:starttls(context) then return print "refused" end

stream:setmode("t", "bn")
assert(stream:write("GET /page HTTP/1.0\r\nHost: " .. host .. "\r\n\r\n"))
local status = assert(stream:read "*l")
repeat until assert(stream:read "*l") == ""
print(status, (assert(stream:read "*l")))
stream:close()
