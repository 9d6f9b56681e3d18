-- The rows in which a new process makes one HTTPS request: a program from clients/, against `openssl s_server`.
local fixtures = require "fixtures"
local shell = require "shell"

local PROCESSES = 6

-- The file of roots in each row. Both also get the system's hashed folder.
local ROOTS = { https_bundle = "bundle.crt", https_folder = "root.crt" }

---@param work fun(port: string): number, string
---@return number, string
local function with_server(work)
  local server = assert(io.popen(([[cd '%s' && echo $$ &&
    exec timeout 60 openssl s_server -accept 127.0.0.1:0 -key site.key -cert site.crt -no_dhe -HTTP 2>&1]]):format(
    fixtures.FOLDER)))
  local process = assert(server:read "*l")
  local ok, seconds, output = pcall(function()
    return work(assert(assert(server:read "*l"):match "^ACCEPT .*:(%d+)", "the server did not start"))
  end)
  shell("kill %s", process)
  server:close()
  assert(ok, seconds)
  return seconds, output
end

---The clients get the search paths of this process, which has checked what they lead to.
---@param contender Contender
---@param row string
---@return number? seconds of processor time for one process, from its start to its exit; nil without such a client
---@return string? output
return function(contender, row)
  local client = ("tests/bench/clients/%s.lua"):format(contender.binding)
  local file = io.open(client)
  if not file then return nil end
  file:close()
  local roots = fixtures.path(ROOTS[row])
  return with_server(function(port)
    local function run(script, trusted, host)
      return shell("LUA_PATH='%s' LUA_CPATH='%s' SSL_CERT_FILE='%s' SSL_CERT_DIR='%s' LC_ALL=C bash -c '%s' 2>&1",
        package.path, package.cpath, trusted, fixtures.SYSTEM_FOLDER,
        script:format(("%s %s %s %s"):format(arg[-1], client, host, port)))
    end
    assert(run("%s", roots, "other.test") == "refused\n", "another host's certificate was accepted")
    assert(run("%s", fixtures.path "ec.crt", "localhost") == "refused\n", "an unknown root was accepted")
    local report = run(([[TIMEFORMAT="%%%%3U %%%%3S"; time for n in {1..%d}; do %%s || exit; done]]):format(PROCESSES),
      roots, "localhost")
    local output, user, system = report:match "^(.*\n)(%S+) (%S+)\n$"
    assert(output == ("HTTP/1.0 200 OK\tHello\n"):rep(PROCESSES), report)
    return (tonumber(user) + tonumber(system)) / PROCESSES, output
  end)
end
