-- Prints a loopback port, and sends its first client some mebibytes over TLS: sender.lua COUNT
package.path = "tests/bench/?.lua;" .. package.path

local contenders = require "contenders"
local fixtures = require "fixtures"
local inputs = require "inputs"

contenders.load(contenders.get "ours")
local identity = { cert = fixtures.read "ec.crt", key = fixtures.read "ec.key" }
local listener = assert(require("openssl").tls.listen("127.0.0.1", 0, identity))
print((select(2, listener:getsockname())))
io.stdout:flush()

listener:settimeout(30)
local stream, mebibyte = assert(listener:accept()), inputs.bytes(inputs.MEBIBYTE)
for _ = 1, tonumber(arg[1]) do
  assert(stream:send(mebibyte))
end
assert(stream:close())
