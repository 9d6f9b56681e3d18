-- `make soak`: many TLS connections on loopback. It reads /proc, so it needs Linux.
local openssl = require "openssl"

local tls = openssl.tls

local IN_A_ROW, WARM_UP, AT_ONCE = 10000, 1000, 1000
local PAYLOAD, ALLOWED_GROWTH_KIB, PATIENCE = 256 * 1024, 1024, 300

local function usage()
  collectgarbage()
  collectgarbage()
  local file = assert(io.open "/proc/self/status")
  local status = file:read "*a"
  file:close()
  -- The pipe comes and goes while `ls` runs, so only sockets are counted.
  local list = assert(io.popen(("ls -l /proc/%s/fd 2>&1"):format(status:match "\nPid:%s*(%d+)")))
  local _, sockets = list:read("*a"):gsub("socket:", "")
  list:close()
  return tonumber(status:match "VmRSS:%s*(%d+)"), sockets
end

local function in_a_row(side, exchange)
  local memory, sockets
  for index = 1, WARM_UP + IN_A_ROW do
    exchange(index)
    if index == WARM_UP then memory, sockets = usage() end
  end
  local memory_after, sockets_after = usage()
  local report = "%s: %d in a row: %d -> %d KiB resident, %d -> %d sockets\n"
  io.stderr:write(report:format(side, IN_A_ROW, memory, memory_after, sockets, sockets_after))
  assert(memory_after - memory <= ALLOWED_GROWTH_KIB, "memory grew")
  assert(sockets_after == sockets, "descriptors leaked")
end

local function send(stream, data)
  local sent = 0
  while true do
    local done, message, last = stream:send(data, sent + 1)
    if done then return end
    assert(message == "timeout", message)
    sent = last
    coroutine.yield()
  end
end

local function receive(stream, pattern)
  local prefix
  while true do
    local data, message, partial = stream:receive(pattern, prefix)
    if data then return data end
    assert(message == "timeout", message)
    prefix = partial
    coroutine.yield()
  end
end

--- Opens all the streams first, then runs `talk` on each in turn without ever blocking.
local function at_once(side, open, talk)
  local tasks = {}
  for _ = 1, AT_ONCE do
    local stream = assert(open())
    stream:settimeout(0)
    tasks[coroutine.create(talk)] = stream
  end
  local deadline = os.time() + PATIENCE
  while next(tasks) do
    assert(os.time() < deadline, "the transfers stalled")
    for task, stream in pairs(tasks) do
      assert(coroutine.resume(task, stream))
      if coroutine.status(task) == "dead" then
        tasks[task] = nil
        stream:close()
      end
    end
  end
  io.stderr:write(("%s: %d at once: %d bytes each way on each\n"):format(side, AT_ONCE, PAYLOAD))
end

local function serve()
  local key = assert(openssl.pkey.new("ec", "prime256v1"))
  local cert = assert(openssl.x509.issue { subject = { CN = "soak" }, key = key, ip = { "127.0.0.1" } })
  local listener = assert(tls.listen("127.0.0.1", 0, { cert = cert, key = key }))
  listener:settimeout(30)
  print(select(2, listener:getsockname()) .. " " .. openssl.hex(cert:export "der"))
  io.stdout:flush()
  in_a_row("server", function()
    local stream = assert(listener:accept())
    assert(stream:send(assert(stream:receive()) .. "\n"))
    stream:close()
  end)
  at_once("server", function() return listener:accept() end, function(stream)
    send(stream, receive(stream, PAYLOAD))
  end)
  print "passed"
end

local function visit()
  local server = assert(io.popen(("'%s' '%s' serve"):format(arg[-1], arg[0])))
  local port, cert = assert(server:read()):match "(%d+) (%x+)"
  local options = { trust = openssl.hex(cert, false) }
  local function connect() return tls.connect("127.0.0.1", port, options) end
  in_a_row("client", function(index)
    local stream = assert(connect())
    assert(stream:send(index .. "\n"))
    assert(stream:receive "*a" == index .. "\n")
    -- Every other stream is left to the collector.
    if index % 2 == 0 then stream:close() end
  end)
  at_once("client", connect, function(stream)
    local payload = openssl.random(PAYLOAD)
    send(stream, payload)
    assert(receive(stream, PAYLOAD) == payload, "bytes were lost or changed")
  end)
  assert(server:read() == "passed", "the server failed")
  server:close()
end

if arg[1] == "serve" then serve() else visit() end
