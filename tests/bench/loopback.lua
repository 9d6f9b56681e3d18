-- The TLS rows. Both ends run in this process, over TCP on the loopback interface.
local inputs = require "inputs"
local socket = require "socket.core"

local LINES, BLOCK_SIZE, PATIENCE_SECONDS = 256, 64 * 1024, 10

local loopback = {}

local listener

---Two connected sockets.
---@return any client
---@return any server
function loopback.sockets()
  if not listener then
    listener = assert(socket.tcp4())
    assert(listener:bind("127.0.0.1", 0))
    assert(listener:listen())
  end
  local client, address, port = assert(socket.tcp4()), listener:getsockname()
  assert(client:connect(address, port))
  local server = assert(listener:accept())
  assert(client:setoption("tcp-nodelay", true))
  assert(server:setoption("tcp-nodelay", true))
  return client, server
end

---Lets the two ends take turns until both are done.
---@param step fun(endpoint: any): boolean?, string?
---@param client any
---@param server any
function loopback.shake_hands(step, client, server)
  local deadline = os.time() + PATIENCE_SECONDS
  repeat
    local client_done, client_reason = step(client)
    local server_done, server_reason = step(server)
    if os.time() > deadline then error(("no handshake: %s, %s"):format(client_reason, server_reason)) end
  until client_done and server_done
end

---@return string
function loopback.block()
  return inputs.bytes(BLOCK_SIZE)
end

---@return string text lines of 64 bytes, all different
---@return integer count
function loopback.lines()
  local lines = {}
  for index = 1, LINES do
    lines[index] = ("%063d\n"):format(index)
  end
  return table.concat(lines), LINES
end

---Adds the rows of a binding whose streams have LuaSocket's methods.
---@param rows BenchRows
---@param prepare fun(): fun(sock: any, server?: integer): any makes the contexts, and gives what wraps a socket
---@param describe fun(client: any): string the protocol, the suite, and whether the server was verified
function loopback.add_stream_rows(rows, prepare, describe)
  local function step(stream) return stream:dohandshake() end

  local function connect(wrap, server_number)
    local near, far = loopback.sockets()
    local client, server = wrap(near), wrap(far, server_number or 1)
    client:settimeout(0)
    server:settimeout(0)
    loopback.shake_hands(step, client, server)
    client:settimeout(-1)
    server:settimeout(-1)
    return client, server
  end

  function rows.tls_handshake()
    local wrap = prepare()
    return function(call)
      local client, server = connect(wrap, call)
      local description = call > 2 or describe(client)
      server:close()
      client:close()
      return description
    end
  end

  function rows.tls_bulk()
    local block, client, server = loopback.block(), connect(prepare())
    return function()
      assert(client:send(block))
      return assert(server:receive(#block))
    end
  end

  function rows.tls_lines()
    local client, server = connect(prepare())
    local lines, text, count = {}, loopback.lines()
    return function()
      assert(client:send(text))
      for index = 1, count do
        lines[index] = server:receive "*l"
      end
      return lines
    end, loopback.join
  end
end

---@param lines string[]
---@return string
function loopback.join(lines)
  return table.concat(lines, "|", 1, LINES)
end

return loopback
