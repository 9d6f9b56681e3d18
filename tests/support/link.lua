-- Pairs of `openssl.ssl` connections over memory bios, and the contexts for them.
local openssl = require "openssl"
local pki = require "support.pki"

local link = {}

link.ca = pki.issue("Link CA", pki.CA)
link.leaf = pki.issue("localhost", "subjectAltName = DNS:localhost, IP:127.0.0.1", link.ca)
link.VERSIONS = { ["TLSv1.2"] = 0x303, ["TLSv1.3"] = 0x304 }

function link.server_context(protocol)
  local ctx = assert(openssl.ssl.ctx_new(protocol or "TLS"))
  assert(ctx:use(link.leaf.key, link.leaf.cert))
  return ctx
end

--- It demands a chain that ends in `link.ca`. `version` is a key of `link.VERSIONS`, or "DTLS".
function link.client_context(version)
  local ctx = assert(openssl.ssl.ctx_new(version == "DTLS" and "DTLS" or "TLS"))
  if link.VERSIONS[version] then assert(ctx:version(link.VERSIONS[version], link.VERSIONS[version])) end
  assert(ctx:verify_locations(link.ca.path))
  ctx:verify_mode(openssl.ssl.peer)
  return ctx
end

--- Gives the client, the server, and the bios that lead to each.
function link.new(client_ctx, server_ctx)
  local down, up = openssl.bio.mem(), openssl.bio.mem()
  local client = assert((client_ctx or link.client_context()):ssl(down, up, false))
  return client, assert((server_ctx or link.server_context()):ssl(up, down, true)), down, up
end

--- Gives what the client's last `handshake` gave.
function link.shake(client, server)
  for _ = 1, 5 do
    local ok, why, code = client:handshake()
    if ok == nil then return ok, why, code end
    if server:handshake() ~= false and ok then return ok, why end
  end
  error "the handshake does not end"
end

function link.connected(...)
  local client, server, down, up = link.new(...)
  assert(link.shake(client, server))
  return client, server, down, up
end

return link
