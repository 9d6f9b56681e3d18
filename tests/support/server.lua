-- Child processes on loopback ports. A spec that starts any says `after_each(server.stop_all)`;
-- should that never run, each child still ends at its time limit.
local shell = require "support.shell"
local socket = require "socket"
local support = require "support"

local server = {}

local LIFETIME, PATIENCE = support.patience(60), support.patience(20)

--- A prefix for `server.lua` and `shell.lua` that hides this project, so that `ssl` is Debian's LuaSec.
server.WITHOUT_US = "env -u LUA_PATH -u LUA_CPATH"
if _VERSION == "Lua 5.5" then
  -- Debian has no LuaSec for it. The interpreter that follows the prefix becomes `$0`, and is dropped.
  server.WITHOUT_US = server.WITHOUT_US .. [[ sh -c 'exec lua5.4 "$@"']]
end

-- A port is free for a moment before its server takes it. So each of tests/spread's processes has its own range,
-- below those that the system hands out. The scratch folder's name spreads unrelated runs within it.
local PORTS = 1500
local first_port, turn = 20000 + PORTS * (tonumber(os.getenv "TEST_JOB" or "0") % 8), 0
for byte in os.getenv "TEST_SCRATCH":gmatch "." do
  turn = (turn * 31 + byte:byte()) % PORTS
end

function server.free_port()
  for _ = 1, PORTS do
    turn = (turn + 1) % PORTS
    local probe = socket.tcp()
    local is_free = probe:bind("127.0.0.1", first_port + turn)
    probe:close()
    if is_free then return first_port + turn end
  end
  error "no free port"
end

local function content(path)
  local ok, text = pcall(shell.read, path)
  return ok and text or ""
end

-- Many servers accept only once, so this must not connect.
local function listening(port)
  local sockets = content "/proc/net/tcp" .. content "/proc/net/tcp6"
  if sockets ~= "" then return sockets:find((":%04X 0+:0000 0A"):format(port)) end
  return shell.run "netstat -an":find("[.:]" .. port .. " [^\n]*LISTEN")
end

local Child = {}
Child.__index = Child

local running = {}

--- Standard output and standard error so far.
function Child:output()
  return content(self.output_path)
end

--- The exit status, once there is one.
function Child:status()
  return tonumber(content(self.status_path))
end

function Child:wait_until(what, condition)
  local deadline = socket.gettime() + PATIENCE
  while true do
    local over = self:status() or socket.gettime() > deadline
    local result = condition()
    if result then return result end
    if over then error(("%s did not %s:\n%s"):format(self.command, what, self:stop()), 0) end
    socket.sleep(0.005)
  end
end

--- Waits until the output matches a Lua pattern, and gives the match.
function Child:expect(pattern)
  return self:wait_until("print " .. pattern, function() return self:output():match(pattern) end)
end

function Child:pid()
  return self:wait_until("start", function() return content(self.pid_path):match "(%d+)\n" end)
end

--- Writes to standard input, which stays open until `finish` or `stop`.
function Child:write(text)
  assert(self.input:write(text))
  assert(self.input:flush())
end

--- Closes standard input and waits for the end. Gives the output and the exit status.
function Child:finish()
  if running[self] then
    running[self] = nil
    self.input:close()
  end
  return self:output(), self:status()
end

--- Ends the child now. Gives the same as `finish`.
function Child:stop()
  local pid = running[self] and not self:status() and content(self.pid_path):match "%d+"
  if pid then shell.try("kill " .. pid) end
  return self:finish()
end

--- Starts one simple command in the background, with `$PORT` set if `port` is given.
function server.spawn(command, port)
  local child = { command = command, port = port }
  child.pid_path, child.output_path, child.status_path = shell.file(), shell.file(), shell.file()
  local script = shell.quote(("echo $$ >%s; exec env %s"):format(child.pid_path, command))
  local line = "exec >%s 2>&1; PORT=%s timeout -k 2 %d sh -c %s; echo $? >%s"
  child.input = assert(io.popen(line:format(child.output_path, port or "", LIFETIME, script, child.status_path), "w"))
  running[setmetatable(child, Child)] = true
  child:pid()
  return child
end

--- Like `spawn`, and waits until the command listens on `$PORT`: `port` or a free one, kept as `child.port`.
function server.start(command, port)
  local child = server.spawn(command, port or server.free_port())
  child:wait_until("listen", function() return listening(child.port) end)
  return child
end

--- Like `start`, for Lua source in a new interpreter. The source sees the port as `PORT`.
function server.lua(source, prefix)
  local script = shell.file('io.stdout:setvbuf "no" local PORT = tonumber(os.getenv "PORT") ' .. source)
  return server.start(("%s %s %s"):format(prefix or "", shell.interpreter, script))
end

--- `openssl s_server` with an identity from support.pki or support.authority.
function server.s_server(identity, options)
  local command = "openssl s_server -accept 127.0.0.1:$PORT -cert %s -key %s %s"
  return server.start(command:format(identity.path, identity.key_path, options or ""))
end

function server.stop_all()
  for child in pairs(running) do
    child:stop()
  end
end

return server
