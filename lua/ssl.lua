-- The API of LuaSec 1.3.2, over `openssl.ssl` and `openssl.tls`. See docs/drop-ins/luasec.md.
local core = require "ssl.core"
local system_ca = require "ssl.system_ca"

local newcontext = require("ssl.parameters").newcontext

---@class ssl
---@field _COPYRIGHT string
---@field _VERSION string
---@field config table<string, table> sets of `algorithms`, `capabilities`, `curves`, `options` and `protocols`
---@field find_system_ca fun(): string?, string? looks afresh for the system's bundle of roots
---@field get_system_ca fun(): string?, string? the bundle that was set, or else the one that was found
---@field loadcertificate fun(pem: string): ssl.Certificate?
---@field newcontext fun(parameters: ssl.Parameters): ssl.Context?, string?
---@field set_system_ca fun(path?: string|false) `false` means that there is none, and `nil` starts the search again
local ssl = {
  _VERSION = "1.3.2",
  _COPYRIGHT = core.copyright(),
  config = require "ssl.config",
  find_system_ca = system_ca.find,
  get_system_ca = system_ca.get,
  loadcertificate = require("ssl.x509").load,
  newcontext = newcontext,
  set_system_ca = system_ca.set,
}

---Takes over the descriptor of a connected socket. The handshake is left to `dohandshake`.
---@param sock any a LuaSocket socket, or anything else with `getfd` and `setfd`
---@param settings ssl.Context|ssl.Parameters
---@return ssl.Connection? connection
---@return string? message
function ssl.wrap(sock, settings)
  if type(settings) == "table" then
    local ctx, refusal = newcontext(settings --[[@as ssl.Parameters]])
    if not ctx then return nil, refusal end
    settings = ctx
  end
  local connection, message = core.create(settings --[[@as ssl.Context]])
  if not connection then return nil, message end
  core.setfd(connection, sock:getfd())
  sock:setfd(core.SOCKET_INVALID)
  return connection
end

return ssl
