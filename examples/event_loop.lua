-- Holds COUNT verified TLS connections open at once under luv, with both ends in this process. The server
-- answers nobody until it has heard from everybody. Each connection takes two descriptors, so raise the limit:
--
--   ulimit -n 4096; lua examples/event_loop.lua [COUNT]
local openssl = require "openssl"
local uv = require "luv"

local COUNT = assert(tonumber(arg[1] or 1000), "usage: event_loop.lua [COUNT]")
local PATIENCE_MS = 60 * 1000

local function resume(task, ...)
  local ok, message = coroutine.resume(task, ...)
  if ok then return end
  io.stderr:write(tostring(message), "\n")
  os.exit(1)
end

local function spawn(body, ...) resume(coroutine.create(body), ...) end

---Sleeps until the descriptor is ready, or for a second: that lets `connect` move on from a silent address.
---@param descriptor integer
---@param events "r"|"w"
local function wait(descriptor, events)
  local task, poll, timer = coroutine.running(), assert(uv.new_socket_poll(descriptor)), uv.new_timer()
  local function wake()
    -- The next call may replace the descriptor, so the loop must let go of it first.
    poll:close()
    timer:close()
    resume(task)
  end
  poll:start(events, wake)
  timer:start(1000, 0, wake)
  coroutine.yield()
end

---Repeats `step` until it succeeds, and raises if it fails or takes too long.
---@param stream openssl.tls_stream
---@param step fun(progress: any): any, string?, any is given the third result of its last try
local function await(stream, step)
  local deadline = uv.now() + PATIENCE_MS
  local result, message, progress = step()
  while not result and message == "timeout" and uv.now() < deadline do
    wait(stream:getfd(), stream:want() == "write" and "w" or "r")
    result, message, progress = step(progress)
  end
  return assert(result, message)
end

local function send(stream, data)
  return await(stream, function(last) return stream:send(data, (last or 0) + 1) end)
end

local function receive_line(stream)
  return await(stream, function(partial) return stream:receive("*l", partial) end)
end

local key = assert(openssl.pkey.new("ec", "prime256v1"))
local cert = assert(openssl.x509.issue { subject = { CN = "example" }, key = key, dns = { "example.test" } })
local listener = assert(openssl.tls.listen("127.0.0.1", 0, { cert = cert, key = key, defer_handshake = true }))
local address, port = listener:getsockname()
listener:settimeout(0)

local heard, answered = {}, 0

local function serve(stream)
  stream:settimeout(0)
  local line = receive_line(stream)
  heard[#heard + 1] = function()
    send(stream, "hello, " .. line .. "\n")
    stream:close()
  end
  if #heard < COUNT then return end
  print(("%d connections are open"):format(#heard))
  for _, answer in ipairs(heard) do
    spawn(answer)
  end
end

local function visit(name)
  local options = { servername = "example.test", trust = cert, defer_handshake = true }
  local stream = assert(openssl.tls.connect(address, port, options))
  stream:settimeout(0)
  -- This connects and checks the server first, and sends nothing unless that succeeds.
  send(stream, name .. "\n")
  assert(receive_line(stream) == "hello, " .. name)
  stream:close()
  answered = answered + 1
end

spawn(function()
  for _ = 1, COUNT do
    local stream, message = listener:accept()
    while message == "timeout" do
      wait(listener:getfd(), "r")
      stream, message = listener:accept()
    end
    spawn(serve, (assert(stream, message)))
  end
  listener:close()
end)
for number = 1, COUNT do
  spawn(visit, "client " .. number)
end
uv.run()
print(("%d clients verified the server and got their answer"):format(answered))
