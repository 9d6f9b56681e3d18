-- LuaSec's connections: native streams under a metatable of their own.
local check = require "ssl.check"
local native = require "ssl.native"
local openssl = require "openssl.native"
local x509 = require "ssl.x509"

local raw = native.stream

---@class ssl.mod.core
---@field SOCKET_INVALID integer
---@field setfd fun(connection: ssl.Connection, descriptor: integer) hands over a descriptor, which stops blocking
local core = { SOCKET_INVALID = -1 }

---Those of the context that made each connection.
---@type table<any, ssl.Settings>
local settings_of = setmetatable({}, { __mode = "k" })
---@type table<any, true?>
local has_shaken_hands = setmetatable({}, { __mode = "k" })

---@param connection ssl.Connection
---@return boolean
local function is_connected(connection)
  return raw.getfd(connection) ~= core.SOCKET_INVALID and has_shaken_hands[connection] == true
end

---I/O is the native stream's own, with no Lua in between.
---@class ssl.Connection
---@field close fun(self: ssl.Connection)
---@field dirty fun(self: ssl.Connection): boolean
---@field getfd fun(self: ssl.Connection): integer
---@field getlocalcertificate fun(self: ssl.Connection, index?: integer): ssl.Certificate?, string?
---@field getlocalchain fun(self: ssl.Connection): ssl.Certificate[]?, string?
---@field getpeercertificate fun(self: ssl.Connection, index?: integer): ssl.Certificate?, string?
---@field getpeerchain fun(self: ssl.Connection): ssl.Certificate[]?, string?
---@field getstats fun(self: ssl.Connection): integer, integer, number
---@field receive fun(self: ssl.Connection, pattern?: "*l"|"*a"|integer, prefix?: string): string?, string?, string?
---@field send fun(self: ssl.Connection, data: string, first?: integer, last?: integer): integer?, string?, integer?
---@field setstats fun(self: ssl.Connection, received?: integer, sent?: integer, age?: number): 1
---@field settimeout fun(self: ssl.Connection, seconds?: number, mode?: "b"|"t"): 1
---@field want fun(self: ssl.Connection): "nothing"|"read"|"write"
local Connection = {
  close = raw.close,
  dirty = raw.dirty,
  getfd = raw.getfd,
  getstats = raw.getstats,
  receive = raw.receive,
  send = raw.send,
  setstats = raw.setstats,
  settimeout = raw.settimeout,
  want = raw.want,
}

local metatable = native.connection_class(Connection)

---@return boolean done
---@return string? message
function Connection:dohandshake()
  local done, message = raw.dohandshake(self)
  if not done then return false, message end
  has_shaken_hands[self] = true
  return true
end

---A client names the server. A server gives contexts by name, in a table that is read during the handshake.
---@param name_or_map string|table<string, ssl.Context>
---@param strict? boolean whether a name that is not in the table ends the handshake
function Connection:sni(name_or_map, strict)
  local side = raw.get(self, "side")
  if side == "client" then
    raw.set(self, "hostname", check.string("sni", 1, name_or_map))
  elseif side == "server" then
    check.that("sni", 1, type(name_or_map) == "table", "table expected, got " .. type(name_or_map))
    for _, ctx in next, name_or_map --[[@as table]] do
      check.context("sni", 1, ctx)
    end
    raw.set_servername_map(self, name_or_map, strict)
  end
end

---@return string?
function Connection:getsniname()
  return (raw.get(self, "hostname"))
end

---@return string?
function Connection:getalpn()
  return (raw.get_alpn_selected(self))
end

---@param host string
---@return boolean done
function Connection:setdane(host)
  return raw.dane(self, host) or false
end

---@param usage integer
---@param selector integer
---@param matching_type integer
---@param data string
---@return boolean usable
function Connection:settlsa(usage, selector, matching_type, data)
  return raw.add_tlsa(self, usage, selector, matching_type, data) or false
end

---It is also true if the peer sent no certificate.
---@return boolean verified
---@return string|table<integer, string[]>|nil reason with an `lsec_` flag, the reasons by depth + 1
function Connection:getpeerverification()
  if not is_connected(self) then return false, "closed" end
  local code, settings = raw.get(self, "verify_result"), settings_of[self]
  if code == 0 then return true end
  if not (settings.continues or settings.ignores_purpose) then
    return false, openssl.x509.verify_cert_error_string(code)
  end
  local reasons = {}
  for _, fault in ipairs((select(2, raw.getpeerverification(self)))) do
    local position = fault.error_depth + 1
    reasons[position] = reasons[position] or {}
    table.insert(reasons[position], fault.error_string)
  end
  return false, reasons
end

---@param connection ssl.Connection
---@return openssl.x509[]
local function peer_chain(connection)
  local leaf, chain = raw.peer(connection)
  chain = chain or {}
  -- On a server, OpenSSL keeps the leaf apart.
  if leaf and (#chain == 0 or raw.is_server(connection)) then table.insert(chain, 1, leaf) end
  return chain
end

---Makes the two methods that show one side's certificates, leaf first.
---@param func string the name of the first
---@param chain_of fun(connection: ssl.Connection): any[]
---@return fun(self: ssl.Connection, index?: integer): ssl.Certificate?, string?
---@return fun(self: ssl.Connection): ssl.Certificate[]?, string?
local function certificate_methods(func, chain_of)
  local function one(connection, index)
    if not is_connected(connection) then return nil, "closed" end
    local position = tonumber(index or 1)
    check.that(func, 1, position, "number expected, got " .. type(index))
    if position < 1 then return nil, "invalid certificate index" end
    return x509.wrap(chain_of(connection)[position --[[@as integer]]])
  end

  local function all(connection)
    if not is_connected(connection) then return nil, "closed" end
    local chain = chain_of(connection)
    for index, certificate in ipairs(chain) do
      chain[index] = x509.wrap(certificate)
    end
    return chain
  end

  return one, all
end

Connection.getpeercertificate, Connection.getpeerchain = certificate_methods("getpeercertificate", peer_chain)
Connection.getlocalcertificate, Connection.getlocalchain = certificate_methods("getlocalcertificate", raw.local_chain)

---@return string? finished
---@return string? message
function Connection:getfinished()
  if not is_connected(self) then return nil, "closed" end
  return raw.finished(self)
end

---@return string? finished
function Connection:getpeerfinished()
  if is_connected(self) then return raw.peer_finished(self) end
end

---@param label string
---@param length integer
---@param context? string an empty one differs from none
---@return string? material
---@return string? message
function Connection:exportkeyingmaterial(label, length, context)
  if not is_connected(self) then return end
  local material = raw.export_keying_material(self, label, length, context)
  if not material then return nil, "error exporting keying material" end
  return material
end

local DESCRIBED = { key = "Kx", authentication = "Au", encryption = "Enc", mac = "Mac" }

---`cipher`, `protocol`, `key`, `authentication`, `encryption`, `mac`, `bits`, `algbits`, `export` and `compression`.
---@param field? string
---@return any info a table of all, or that one field
---@return string? message
function Connection:info(field)
  if not is_connected(self) then return nil, "closed" end
  local suite = raw.current_cipher(self)
  local info = { cipher = suite.name, bits = suite.bits, algbits = suite.algbits, export = false }
  info.protocol, info.compression = raw.get(self, "version"), raw.current_compression(self)
  for name, label in pairs(DESCRIBED) do
    info[name] = suite.description:match(" " .. label .. "=(%S+)")
  end
  if field then return info[field] end
  return info
end

---A connection without a descriptor.
---@param ctx ssl.Context
---@return ssl.Connection? connection
---@return string? message
function core.create(ctx)
  local settings = native.settings[ctx]
  check.that("create", 1, settings, "invalid context")
  if not (settings and settings.mode) then return nil, "invalid mode" end
  ---@type any, string?
  local connection, reason = openssl.tls.wrap(nil, ctx --[[@as any]], settings.mode == "server")
  if not connection then return nil, ("error creating SSL object (%s)"):format(reason) end
  connection:setdialect "luasec"
  settings_of[connection] = settings
  debug.setmetatable(connection, metatable)
  return connection
end

core.setfd = raw.setfd

---Adds a method to all connections.
---@param name string
---@param method? function
function core.setmethod(name, method)
  rawset(Connection, name, method)
end

---@param connection ssl.Connection
---@return string? description OpenSSL's, of the cipher suite
---@return integer? bits
---@return integer? algbits
---@return string? protocol
function core.info(connection)
  local suite = raw.current_cipher(connection)
  if suite then return suite.description, suite.bits, suite.algbits, raw.get(connection, "version") end
end

---@param connection ssl.Connection
---@return string? method
---@return string? message
function core.compression(connection)
  if not is_connected(connection) then return nil, "closed" end
  return raw.current_compression(connection)
end

---@return string
function core.copyright()
  return "lua-openssl-rs, with the API of LuaSec 1.3.2. MIT licence."
end

return core
