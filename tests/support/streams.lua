-- Identities and connected pairs for the specs of `openssl.tls`.
local pki = require "support.pki"
local socket = require "socket"
local support = require "support"
local tls = require("openssl").tls

local streams = {}

local PATIENCE = support.patience(10)

streams.root = pki.issue("Stream root", pki.CA)
streams.server = pki.issue("server", "subjectAltName = DNS:localhost, DNS:a.test, IP:127.0.0.1, IP:::1", streams.root)
streams.client = pki.issue("alice", "extendedKeyUsage = clientAuth", streams.root)

local open = {}

--- Has `close_all` close the object.
function streams.keep(object, ...)
  open[#open + 1] = object
  return object, ...
end

function streams.close_all()
  for index, object in ipairs(open) do
    object:settimeout(0)
    object:close()
    open[index] = nil
  end
end

--- A listener and its port.
function streams.listen(options, host)
  options = options or {}
  options.cert, options.key = options.cert or streams.server.cert, options.key or streams.server.key
  local listener = streams.keep(assert(tls.listen(host or "127.0.0.1", 0, options)))
  listener:settimeout(PATIENCE)
  return listener, (select(2, listener:getsockname()))
end

--- `tls.connect` to loopback that trusts the root, unless `options` say otherwise.
function streams.connect(port, options, host)
  options = options or {}
  options.trust, options.timeout = options.trust or streams.root.cert, options.timeout or PATIENCE
  return streams.keep(tls.connect(host or "127.0.0.1", port, options))
end

--- A LuaSocket connection.
function streams.tcp(port)
  local tcp = streams.keep(assert(socket.connect("127.0.0.1", port)))
  tcp:settimeout(PATIENCE)
  return tcp
end

--- A stream on the descriptor of a LuaSocket connection.
function streams.wrap(tcp, context, is_server)
  context = context or require("openssl").ssl.ctx_new "TLS"
  local stream = streams.keep(assert(tls.wrap(tcp:getfd(), context, is_server)))
  tcp:setfd(-1)
  return stream
end

--- Both ends of a connection in this process, before the handshake. Neither waits.
function streams.unshaken(context)
  local listener, port = streams.listen { defer_handshake = true }
  local client = streams.wrap(streams.tcp(port), context)
  local server = streams.keep(assert(listener:accept()))
  client:settimeout(0)
  server:settimeout(0)
  return client, server
end

function streams.shake(client, server)
  for _ = 1, 1000 do
    local client_done, server_done = client:dohandshake(), server:dohandshake()
    if client_done and server_done then
      client:settimeout(PATIENCE)
      server:settimeout(PATIENCE)
      return client, server
    end
    socket.select({ client, server }, nil, 0.01)
  end
  error "the handshake did not finish"
end

--- Both ends after the handshake.
function streams.pair()
  return streams.shake(streams.unshaken())
end

--- Calls a LuaSocket method on the descriptor under a stream.
function streams.beneath(stream, method, ...)
  local tcp = streams.tcp(select(2, streams.listen()))
  local own = tcp:getfd()
  tcp:setfd(stream:getfd())
  local result, message = tcp[method](tcp, ...)
  tcp:setfd(own)
  return assert(result, message)
end

--- Sends until the system takes no more, and gives the data and the index of the last byte sent.
function streams.clog(stream)
  local data = ("0123456789abcdef"):rep(2 ^ 20)
  stream:settimeout(0.05)
  local done, message, last = stream:send(data)
  assert(not done, "the system took everything")
  return data, last, message
end

return streams
