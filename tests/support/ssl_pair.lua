-- Both ends of a connection of the `ssl` module, in this process and on loopback.
local pki = require "support.pki"
local socket = require "socket"
local ssl = require "ssl"
local support = require "support"

-- An installed LuaSec would fill any gap without a word.
assert(ssl._COPYRIGHT:find("lua-openssl-rs", 1, true), "`ssl` is not this project's")

local pair = {}

local PATIENCE = support.patience(10)

pair.root = pki.issue("root", pki.CA)
pair.host = pki.issue("host.test", "subjectAltName = DNS:host.test\nextendedKeyUsage = serverAuth", pair.root)
pair.user = pki.issue("user", "extendedKeyUsage = clientAuth", pair.root)

local function with(defaults, changes)
  if type(changes) == "userdata" then return changes end
  for key, value in pairs(changes or {}) do
    defaults[key] = value
  end
  return defaults
end

function pair.client(changes)
  return with({ mode = "client", protocol = "any" }, changes)
end

function pair.server(changes)
  return with({ mode = "server", protocol = "any", certificate = pair.host.path, key = pair.host.key_path }, changes)
end

function pair.sockets()
  local listener = assert(socket.bind("127.0.0.1", 0))
  local _, port = listener:getsockname()
  local near = assert(socket.connect("127.0.0.1", port))
  local far = assert(listener:accept())
  listener:close()
  near:setoption("tcp-nodelay", true)
  far:setoption("tcp-nodelay", true)
  return near, far
end

--- A client and a server before their handshake. Each argument is a context, or changes to the defaults.
function pair.wrap(client, server)
  local near, far = pair.sockets()
  return assert(ssl.wrap(near, pair.client(client))), assert(ssl.wrap(far, pair.server(server)))
end

--- Gives each side's outcome: true, or its message.
function pair.handshake(client, server)
  local outcomes, deadline = {}, socket.gettime() + PATIENCE
  repeat
    assert(socket.gettime() < deadline, "the handshake does not end")
    for index, side in ipairs { client, server } do
      side:settimeout(0)
      if not outcomes[index] then
        local done, message = side:dohandshake()
        outcomes[index] = done or (message ~= "wantread" and message ~= "wantwrite" and message)
      end
      side:settimeout(PATIENCE)
    end
  until outcomes[1] and outcomes[2]
  return outcomes[1], outcomes[2]
end

function pair.connect(client_settings, server_settings)
  local client, server = pair.wrap(client_settings, server_settings)
  local first, second = pair.handshake(client, server)
  assert(first == true and second == true, tostring(first) .. ", " .. tostring(second))
  return client, server
end

function pair.common_name(certificate)
  return certificate:subject()[1].value
end

return pair
