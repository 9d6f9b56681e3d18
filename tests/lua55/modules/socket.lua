-- As much of LuaSocket as the specs need for a TCP or UDP peer. Nothing here uses the module under test.
-- Hosts are addresses, not names. Nothing is read ahead, so a descriptor can change hands at any time.
local system = require "descriptors"

local socket = { gettime = system.now }

local CLOSED = -1

local Socket = {}
Socket.__index = Socket

local function adopt(descriptor, message)
  if not descriptor then return nil, message end
  return setmetatable({ descriptor = descriptor }, Socket)
end

local function done(result, message)
  if not result then return nil, message end
  return 1
end

--- Repeats a system call while it would block, within the socket's time limit.
local function patiently(self, to_write, call, ...)
  while self.descriptor ~= CLOSED do
    local result, detail, port = call(self.descriptor, ...)
    if result or detail ~= "timeout" then return result, detail, port end
    if not next(system.wait({ self.descriptor }, to_write, self.timeout)) then return nil, "timeout" end
  end
  return nil, "closed"
end

-- LuaSocket gives a float, which the module must take.
function Socket:getfd() return self.descriptor + 0.0 end

function Socket:setfd(descriptor) self.descriptor = descriptor end

function Socket.dirty() return false end

function Socket:settimeout(seconds)
  self.timeout = seconds and seconds >= 0 and seconds or nil
  return 1
end

function Socket:setoption(name, value)
  if name == "linger" then return done(system.option(self.descriptor, name, value.on, value.timeout)) end
  return done(system.option(self.descriptor, name, value))
end

function Socket:getsockname() return system.name(self.descriptor) end

function Socket:bind(host, port) return done(system.bind(self.descriptor, host, port)) end

function Socket:listen(backlog) return done(system.listen(self.descriptor, backlog)) end

function Socket:accept() return adopt(patiently(self, false, system.accept)) end

function Socket:connect(host, port)
  local connected, message = system.connect(self.descriptor, host, port)
  if message == "timeout" and next(system.wait({ self.descriptor }, true, self.timeout)) then
    connected, message = system.outcome(self.descriptor)
  end
  return done(connected, message)
end

Socket.setsockname, Socket.setpeername = Socket.bind, Socket.connect

function Socket:send(data, ...)
  assert(select("#", ...) == 0, "this socket sends only whole strings")
  local sent = 0
  repeat
    local count, message = patiently(self, true, system.send, data, sent)
    if not count then return nil, message, sent end
    sent = sent + count
  until sent == #data
  return sent
end

--- `pattern` is a count, "*a" or "*l".
function Socket:receive(pattern)
  local is_line, left, pieces = (pattern or "*l") == "*l", tonumber(pattern), {}
  assert(is_line or left or pattern == "*a", "invalid receive pattern")
  while left ~= 0 do
    local piece, message = patiently(self, false, system.receive, is_line and 1 or left)
    if piece == "" then piece, message = nil, "closed" end
    if message == "closed" and pattern == "*a" and #pieces > 0 or is_line and piece == "\n" then break end
    if not piece then return nil, message, table.concat(pieces) end
    if not (is_line and piece == "\r") then pieces[#pieces + 1] = piece end
    left = left and left - #piece
  end
  return table.concat(pieces)
end

function Socket:sendto(data, host, port) return patiently(self, true, system.send, data, 0, host, port) end

function Socket:receivefrom() return patiently(self, false, system.receive) end

function Socket:shutdown(side) return done(system.shutdown(self.descriptor, side)) end

function Socket:close()
  if self.descriptor ~= CLOSED then system.close(self.descriptor) end
  self.descriptor = CLOSED
  return 1
end

Socket.__gc = Socket.close

function socket.tcp() return adopt(system.open(false)) end

function socket.udp() return adopt(system.open(true)) end

socket.tcp4, socket.udp4 = socket.tcp, socket.udp

--- A TCP socket of the host's family, once `prepare` has succeeded on it.
local function prepared(host, prepare)
  local tcp, refusal = adopt(system.open(false, host:find ":"))
  if not tcp then return nil, refusal end
  local is_ready, message = prepare(tcp)
  if is_ready then return tcp end
  tcp:close()
  return nil, message
end

function socket.connect(host, port)
  return prepared(host, function(tcp) return tcp:connect(host, port) end)
end

function socket.bind(host, port, backlog)
  return prepared(host, function(tcp)
    assert(tcp:setoption("reuseaddr", true))
    local is_bound, message = tcp:bind(host, port)
    if not is_bound then return nil, message end
    return tcp:listen(backlog)
  end)
end

function socket.sleep(seconds) system.wait({}, false, math.max(seconds, 0)) end

--- Takes any object with `getfd`. One that is `dirty` is ready at once.
function socket.select(readers, writers, seconds)
  assert(not writers, "this select waits only to read")
  local descriptors, dirty = {}, {}
  for index, reader in ipairs(readers) do
    descriptors[index] = reader:getfd()
    dirty[reader] = descriptors[index] ~= CLOSED and reader.dirty and reader:dirty() or nil
  end
  local ready, found = system.wait(descriptors, false, next(dirty) and 0 or seconds), {}
  for index, reader in ipairs(readers) do
    if dirty[reader] or ready[descriptors[index]] then found[#found + 1] = reader end
  end
  return found, {}, #found == 0 and "timeout" or nil
end

return socket
