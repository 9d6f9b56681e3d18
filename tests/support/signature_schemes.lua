-- The TLS signature schemes that the host's configuration leaves on, read from a ClientHello.
local server = require "support.server"
local socket = require "socket"
local streams = require "support.streams"

local CODES = {
  ed25519 = 0x0807,
  ed448 = 0x0808,
  ["rsa-pss"] = 0x0809,
  ["ml-dsa-44"] = 0x0904,
  ["ml-dsa-65"] = 0x0905,
  ["ml-dsa-87"] = 0x0906,
}
local SIGNATURE_ALGORITHMS = 13

local CLIENTS = {
  module = function(port)
    local stream = streams.wrap(streams.tcp(port))
    stream:settimeout(0)
    stream:dohandshake()
  end,
  command = function(port) server.spawn("openssl s_client -connect 127.0.0.1:" .. port) end,
}

local function short(bytes, at) return bytes:byte(at) * 256 + bytes:byte(at + 1) end

local function hello_of(client)
  local listener = streams.keep(assert(socket.bind("127.0.0.1", 0)))
  listener:settimeout(10)
  CLIENTS[client](tonumber((select(2, listener:getsockname()))))
  local peer = streams.keep(assert(listener:accept()))
  peer:settimeout(10)
  return assert(peer:receive(short(assert(peer:receive(5)), 4)))
end

local function offers(hello, code)
  -- Past the header, version and random; then the session, suites and compression methods.
  local at = 39
  at = at + 1 + hello:byte(at)
  at = at + 2 + short(hello, at)
  at = at + 1 + hello:byte(at) + 2
  while short(hello, at) ~= SIGNATURE_ALGORITHMS do
    at = at + 4 + short(hello, at + 2)
  end
  for index = at + 6, at + 4 + short(hello, at + 4), 2 do
    if short(hello, index) == code then return true end
  end
  return false
end

local schemes = {}

--- Gives `skip` the reason unless each client, "module" or "command", offers the scheme of `alg`.
function schemes.need(alg, skip, ...)
  for _, client in ipairs { ... } do
    if not offers(hello_of(client), CODES[alg]) then return skip("the host's TLS configuration leaves out " .. alg) end
  end
end

return schemes
