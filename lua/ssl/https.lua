-- HTTPS for LuaSocket, with the interface of LuaSec's `ssl.https`. See docs/drop-ins/luasec.md.
local connection = require "ssl.https.connection"
local http = require "socket.http" ---@diagnostic disable-line: unresolved-require
local ltn12 = require "ltn12" ---@diagnostic disable-line: unresolved-require
local ssl = require "ssl"
local url = require "socket.url" ---@diagnostic disable-line: unresolved-require

local USUAL_TIMEOUT = 60

---@class ssl.https
---@field _COPYRIGHT string
---@field _VERSION string
---@field PORT integer for URLs that name none
---@field TIMEOUT number seconds for each operation, read at each connection
---@field VERIFY boolean makes `verify = "peer"` the default
local https = { _VERSION = ssl._VERSION, _COPYRIGHT = ssl._COPYRIGHT, PORT = 443, VERIFY = false }
https.TIMEOUT = USUAL_TIMEOUT

---The keys of `ssl.newcontext` and of a LuaSocket request, and these.
---@class ssl.https.Settings
---@field insecure_skip_host_check? boolean verify the chain, but accept any name
---@field resolve? table<string, string> the address to dial for a host name
---@field tunnel? string the `http://` URL of a proxy that takes CONNECT
---@field [string] any

---A copy, since callers use their tables again.
---@param settings ssl.https.Settings
---@return ssl.https.Settings
local function copy(settings)
  local result = {}
  for key, value in pairs(settings) do
    result[key] = value
  end
  return setmetatable(result, { __index = settings })
end

---@param given ssl.https.Settings
---@return ssl.https.Settings
local function with_defaults(given)
  local settings = copy(given)
  settings.mode = "client"
  settings.protocol = settings.protocol or "any"
  settings.options = settings.options or { "all", "no_sslv2", "no_sslv3", "no_tlsv1" }
  settings.verify = settings.verify or https.VERIFY and "peer" or "none"
  return settings
end

---@param asked? number what LuaSocket asks for, which is `socket.http.TIMEOUT`
---@return number
local function time_limit(asked)
  if https.TIMEOUT == USUAL_TIMEOUT and asked and asked > 0 then return asked end
  return https.TIMEOUT
end

---A function to give LuaSocket as `create`. `socket.http` calls this itself for each https URL.
---@param settings? ssl.https.Settings
---@return fun(): ssl.https.Connection
function https.tcp(settings)
  local given = settings or {}
  -- LuaSocket follows a redirect with a new request, which has lost `verify` and all the rest.
  local kept = given.nredirects and connection.redirected_from(given) or given
  local function create()
    -- LuaSocket's own table of a request has gained this function and a `uri` by now.
    return connection.new(with_defaults(kept), time_limit, given.create == create and given.uri and given or nil)
  end
  return create
end

---@param ... any
---@return any ...
local function finished(...)
  connection.forget_redirect()
  return ...
end

---@param request ssl.https.Settings
---@return 1? done
---@return integer|string|nil code or a message
---@return table<string, string>? headers
---@return string? status
local function perform(request)
  if request.proxy or http.PROXY then return nil, "proxy not supported" end
  if request.redirect then return nil, "redirect not supported" end
  if request.create then return nil, "create function not permitted" end
  local port = request.port or (url.parse(request.url or "") or {}).port
  request.port = port ~= "" and port or https.PORT
  -- Any URL is fetched over TLS, and LuaSocket must know that to refuse a step down.
  if connection.verifies(with_defaults(request)) then
    request.scheme = "https"
    -- It resolves a Location against the URL.
    request.url = request.url and request.url:gsub("^%w[%w+.-]*://", "//"):gsub("^//", "https://")
  end
  request.create = https.tcp(request)
  return finished(http.request(request))
end

---Fetches a URL, or posts `form` to it, and gives the body. Given a table as `socket.http.request` takes it, gives 1.
---@param target string|ssl.https.Settings
---@param form? string URL-encoded
---@return string|1|nil body
---@return integer|string|nil code or a message
---@return table<string, string>? headers
---@return string? status
function https.request(target, form)
  if type(target) == "table" then return perform(copy(target)) end
  if type(target) ~= "string" then
    error("bad argument #1 to 'request' (string or table expected, got " .. type(target) .. ")", 2)
  end
  local sink, pieces = ltn12.sink.table()
  local done, code, headers, status = perform {
    url = target,
    sink = sink,
    method = form and "POST",
    source = form and ltn12.source.string(form),
    headers = form and { ["content-type"] = "application/x-www-form-urlencoded", ["content-length"] = #form },
  }
  return done and table.concat(pieces), code, headers, status
end

return https
