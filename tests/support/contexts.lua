-- Contexts under one authority, and handshakes between them in memory.
local openssl = require "openssl"
local pki = require "support.pki"

local contexts = {}

contexts.root = pki.issue("root", pki.CA)
contexts.leaf = pki.issue("a.test", "subjectAltName = DNS:a.test", contexts.root)
contexts.stranger = pki.issue("stranger", "subjectAltName = DNS:b.test")

function contexts.presenting(identity, ciphers)
  local ctx = openssl.ssl.ctx_new("TLS", ciphers)
  identity = identity or contexts.leaf
  assert(ctx:use(identity.key, identity.cert))
  return ctx
end

--- Makes `ctx`, or a new context, demand a certificate from the root.
function contexts.verifying(ctx)
  ctx = ctx or openssl.ssl.ctx_new()
  assert(ctx:verify_locations(contexts.root.path))
  ctx:verify_mode("peer", "fail")
  return ctx
end

function contexts.pair(client_ctx, server_ctx)
  local up, down = openssl.bio.mem(), openssl.bio.mem()
  return client_ctx:ssl(down, up), server_ctx:ssl(up, down, true)
end

--- Gives both connections, or nil and the first message. The client has read its tickets.
function contexts.finish(client, server)
  for _ = 1, 4 do
    for _, side in ipairs { client, server } do
      if side:handshake() == nil then return nil, (select(2, openssl.error())) end
    end
  end
  assert(client:handshake() and server:handshake(), "the handshake stalled")
  client:read()
  return client, server
end

--- `options` may hold the client's `name` and `session`.
function contexts.meet(client_ctx, server_ctx, options)
  local client, server = contexts.pair(client_ctx, server_ctx)
  if options and options.name then client:set("hostname", options.name) end
  if options and options.session then client:session(options.session) end
  return contexts.finish(client, server)
end

--- `refused(cause, meet(...))`
function contexts.refused(cause, client, message)
  assert(client == nil, "the handshake succeeded")
  assert(message:find(cause, 1, true), message)
end

return contexts
