-- A connection through an HTTP proxy, by CONNECT (RFC 9110, section 9.3.6).
local mime = require "mime" ---@diagnostic disable-line: unresolved-require
local url = require "socket.url" ---@diagnostic disable-line: unresolved-require

local USUAL_PORT = 3128
local LONGEST_ANSWER = 16384

---Reads up to the empty line and no further, since what follows belongs to TLS.
---@param sock any
---@return string? status the first line
---@return string? message
local function read_answer(sock)
  local bytes, tail = {}, ""
  repeat
    if #bytes == LONGEST_ANSWER then return nil, "the answer is too long" end
    local byte, message = sock:receive(1)
    if not byte then return nil, message end
    bytes[#bytes + 1], tail = byte, tail:sub(-2) .. byte
  until tail:find "\n\r?\n$"
  return table.concat(bytes):match "[^\r\n]*"
end

---@param proxy table
---@param target string
---@return string
local function connect_request(proxy, target)
  local request = ("CONNECT %s HTTP/1.1\r\nHost: %s\r\n"):format(target, target)
  if not proxy.user then return request .. "\r\n" end
  local credentials = url.unescape(proxy.user .. ":" .. (proxy.password or ""))
  return request .. "Proxy-Authorization: Basic " .. mime.b64(credentials) .. "\r\n\r\n"
end

---@param sock any a TCP socket that is not yet connected
---@param proxy_url string
---@param host string
---@param port integer|string
---@return true? opened
---@return string? message
return function(sock, proxy_url, host, port)
  local proxy = type(proxy_url) == "string" and url.parse(proxy_url)
  if not (proxy and proxy.scheme == "http" and proxy.host) then return nil, "tunnel must be an http:// URL" end
  local target = (host:find ":" and "[" .. host .. "]" or host) .. ":" .. port
  if target:find "[%c ]" then return nil, "invalid host" end

  local result, message = sock:connect(proxy.host, proxy.port or USUAL_PORT)
  if result then
    result, message = sock:send(connect_request(proxy, target))
  end
  if result then
    result, message = read_answer(sock)
  end
  if result and result:find "^HTTP/1%.%d 2%d%d" then return true end
  return nil, "tunnel failed: " .. (result or message)
end
