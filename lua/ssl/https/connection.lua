-- What `socket.http` takes for a TCP socket: `connect` also sets up TLS.
local context_for = require "ssl.https.context"
local open_tunnel = require "ssl.https.tunnel"
local socket = require "socket" ---@diagnostic disable-line: unresolved-require
local ssl = require "ssl"
local url = require "socket.url" ---@diagnostic disable-line: unresolved-require

local raw = require("ssl.native").stream

local connection = {}

---It also has every method of `sock`.
---@class ssl.https.Connection
---@field sock any a TCP socket, and after `connect` an `ssl.Connection`
---@field package settings ssl.https.Settings
---@field package time_limit fun(asked?: number): number
---@field package asked_limit? number
---@field package host? string set once connected
---@field package has_answer? boolean
---@field package is_redirection? boolean whether the status is 30x, and no body has been read
---@field package next_host? string where a Location header seems to point
---@field package is_location_odd? boolean folded, repeated or with spaces, so LuaSocket may read another host from it
---@field package is_in_location? boolean whether the last line began a Location header
---@field package request? ssl.https.Settings what LuaSocket was asked for, where that is known
local Connection = {}

local metatable = {}

---@param self ssl.https.Connection
---@param name any
---@return function?
function metatable.__index(self, name)
  if Connection[name] then return Connection[name] end
  if type(self.sock[name]) ~= "function" then return nil end
  return function(_, ...) return self.sock[name](self.sock, ...) end
end

---@param settings ssl.https.Settings
---@param time_limit fun(asked?: number): number
---@param request? ssl.https.Settings
---@return ssl.https.Connection
function connection.new(settings, time_limit, request)
  local fields = { sock = socket.try(socket.tcp()), settings = settings, time_limit = time_limit, request = request }
  return setmetatable(fields, metatable)
end

---To an OpenSSL client, every mode but "none" means that a bad chain ends the handshake.
---@param settings ssl.https.Settings
---@return boolean
function connection.verifies(settings)
  for _, mode in ipairs(type(settings.verify) == "table" and settings.verify or { settings.verify }) do
    if mode ~= "none" then return true end
  end
  return false
end

---@type ssl.https.Connection?
local last_closed

---Whether LuaSocket can have made `hop` out of `request`.
---@param request ssl.https.Settings
---@param hop ssl.https.Settings
---@return boolean
local function can_lead_to(request, hop)
  local method = request.method or "GET"
  return request.sink == hop.sink and request.redirect ~= false and not request.source
    and (method == "GET" or method == "HEAD" or method == "")
end

---The settings of the connection that has just sent LuaSocket on to `hop`. LuaSocket asks for the next connection
---straight after closing that one. But it does not tell when it follows no redirect, and then `hop` belongs to a
---later request that began in plain HTTP. In doubt, settings that verify hold.
---@param hop ssl.https.Settings
---@return ssl.https.Settings?
function connection.redirected_from(hop)
  local previous = last_closed
  last_closed = nil
  if not previous or previous.request and not can_lead_to(previous.request, hop) then return nil end
  if previous.next_host == hop.host or previous.is_location_odd and connection.verifies(previous.settings) then
    return previous.settings
  end
end

---For the end of a request: a redirect that it did not follow says nothing about the next.
function connection.forget_redirect()
  last_closed = nil
end

---Before `connect` this only proposes a limit.
---@param seconds? number
---@param mode? string
---@return integer
function Connection:settimeout(seconds, mode)
  if self.host then return self.sock:settimeout(seconds, mode) end
  self.asked_limit = tonumber(seconds)
  return 1
end

---Raises through `socket.try`, which `socket.http` turns into nil and a message.
---@param host string
---@param port integer|string
---@return integer
function Connection:connect(host, port)
  local settings, limit = self.settings, self.time_limit(self.asked_limit)
  local try = socket.newtry(function() self.sock:close() end)
  local verifies = connection.verifies(settings)
  local context = try(context_for(settings, verifies))
  local address = settings.resolve and settings.resolve[host] or host

  self.sock:settimeout(limit)
  if settings.tunnel then
    try(open_tunnel(self.sock, settings.tunnel, address, port))
  else
    try(self.sock:connect(address, port))
  end

  self.sock = try(ssl.wrap(self.sock, context))
  self.sock:settimeout(limit)
  self.sock:sni(host)
  if verifies and not settings.insecure_skip_host_check then
    -- Certificates leave out the final dot of an absolute name.
    try(raw.set_verify_host(self.sock, (host:gsub("([^.])%.$", "%1"))))
  end
  try(self.sock:dohandshake())
  -- `lsec_continue` leaves the verdict to the program, but a request gives it no connection to ask.
  local is_request = settings.url or settings.host
  if verifies and is_request then try(self.sock:getpeerverification(), "certificate verify failed") end
  self.host = host
  return 1
end

---@param pattern? string|integer
---@param prefix? string
---@return string? data
---@return string? message
---@return string? partial
function Connection:receive(pattern, prefix)
  local data, message, partial = self.sock:receive(pattern, prefix)
  -- LuaSec calls a reset "closed", which LuaSocket takes for the end of a body. Before an answer it ends none.
  if message == "closed" and self.has_answer and raw.was_reset(self.sock) then message = "Connection reset by peer" end
  self.has_answer = self.has_answer or (data and self.host) ~= nil
  -- LuaSocket reads headers without a pattern, and the status line with a prefix.
  if pattern then
    self.is_redirection, self.next_host = prefix and data and data:find "HTTP/%d*%.%d* 30%d" ~= nil, nil
    self.is_location_odd, self.is_in_location = nil, nil
  elseif data then
    local location = data:sub(1, 9):lower() == "location:" and data:match ":%s*(.*)"
    if location and (self.next_host or location:find "%s") or self.is_in_location and data:find "^%s" then
      self.is_location_odd = true
    end
    self.is_in_location = location and true
    self.next_host = self.next_host or location and ((url.parse(location) or {}).host or self.host) or nil
  end
  return data, message, partial
end

function Connection:close()
  last_closed = self.is_redirection and self.next_host and self or nil
  return self.sock:close()
end

return connection
