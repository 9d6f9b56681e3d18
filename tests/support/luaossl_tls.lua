-- Source that makes luaossl's TLS objects, and has cqueues connect them. It runs on the original too.
local pki = require "support.pki"
local shell = require "support.shell"

local SOURCE = [[
cqueues, socket = require "cqueues", require "cqueues.socket"
context, ssl = require "openssl.ssl.context", require "openssl.ssl"
x509, pkey, store = require "openssl.x509", require "openssl.pkey", require "openssl.x509.store"
chain, verify_param = require "openssl.x509.chain", require "openssl.x509.verify_param"

function cert(name) return x509.new(PEM[name].cert) end
function key(name) return pkey.new(PEM[name].key) end
function subject(certificate) return certificate and tostring(certificate:getSubject()):match "CN=([%w.]+)" end
function subjects(list)
  local names = {}
  for index, certificate in getmetatable(list).__ipairs(list) do names[index] = subject(certificate) end
  return names
end
function trusting(name) return store.new():add(cert(name)) end
function identify(object, name)
  object:setCertificate(cert(name))
  object:setPrivateKey(key(name))
  return object
end
function server(name, protocol) return identify(context.new(protocol, true), name or "alpha") end
function client(root, protocol)
  local ctx = context.new(protocol)
  ctx:setStore(trusting(root or "root"))
  ctx:setVerify(context.VERIFY_PEER)
  return ctx
end
function calling(host, ctx)
  local connection, param = ssl.new(ctx or client()), verify_param.new()
  param:setHost(host)
  connection:setParam(param)
  connection:setHostName(host)
  return connection
end

--- Whether a line got from the server to the client, and the connection of each.
function connect(near, far)
  local loop, one, other = cqueues.new(), socket.pair()
  local line
  for _, each in ipairs { one, other } do each:onerror(function(_, _, why) return why end) end
  local connections = {}
  local function side(index, sock, object, talk)
    loop:wrap(function()
      if sock:starttls(object, 60) then talk(sock) end
      connections[index] = sock:checktls()
      if index == 1 or not sock:read "*l" then sock:close() end
    end)
  end
  side(1, one, near, function(sock) line = sock:read "*l" end)
  side(2, other, far, function(sock) return sock:write "hello\n" and sock:flush() end)
  assert(loop:loop())
  return line == "hello", connections[1], connections[2]
end
function works(near, far) return (connect(near, far)) end
]]

local tls = {}
local identities

--- By name: `root`, the `alpha`, `beta` and `middle` that it issued, `deep` beneath `middle`, and a `stranger`.
function tls.identities()
  if identities then return identities end
  local root = pki.issue("root", pki.CA)
  identities = { root = root, middle = pki.issue("middle", pki.CA, root) }
  for name, issuer in pairs { alpha = root, beta = root, deep = identities.middle, stranger = false } do
    identities[name] = pki.issue(name, "subjectAltName = DNS:" .. name .. ".test", issuer or nil)
  end
  return identities
end

function tls.source()
  local parts = { "PEM = {}" }
  for name, identity in pairs(tls.identities()) do
    local cert, key = shell.read(identity.path), shell.read(identity.key_path)
    parts[#parts + 1] = ("PEM.%s = { cert = %q, key = %q }"):format(name, cert, key)
  end
  return table.concat(parts, "\n") .. "\n" .. SOURCE
end

local absence

--- Why cqueues cannot take our objects here, if it cannot.
function tls.absence()
  absence = absence or shell.lua [[
    local found, socket = pcall(require, "cqueues.socket")
    if not found then return io.write("needs cqueues for " .. _VERSION) end
    if not require("openssl.native").ssl.handle.vouch(socket.interpose) then io.write "cqueues uses another OpenSSL" end
  ]]
  return absence ~= "" and absence or nil
end

return tls
