local hosted = require "support.hosted"
local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local support = require "support"

local UNPACKED = os.getenv "UNPACKED"

describe("nginx #hosts", function()
  local root, folder, port, nginx

  local function configure(generation, name)
    local identity = pki.issue(name, "subjectAltName = DNS:" .. name, root)
    local values = { UNPACKED = UNPACKED, STAGE = os.getenv "STAGE", PORT = port, GENERATION = generation }
    values.PROJECT, values.ROOT, values.ROOT_KEY = os.getenv "PWD", root.path, root.key_path
    values.CERTIFICATE, values.KEY = identity.path, identity.key_path
    shell.write(folder .. "/nginx.conf", (shell.read("tests/hosts/nginx.conf"):gsub("@([%u_]+)@", values)))
  end

  --- Waits for `count` lines of the log that match, and gives their captures.
  local function logged(count, pattern)
    return nginx:wait_until(("log %s %d times"):format(pattern, count), function()
      local found = {}
      for capture in nginx:output():gmatch(pattern) do
        found[#found + 1] = capture
      end
      return #found >= count and found
    end)
  end

  --- Fetches the paths over one connection.
  local function get(name, paths, options)
    local command = "curl -q -sS --noproxy '*' --max-time 30 --cacert %s --resolve %s:%d:127.0.0.1 %s"
    command = command:format(root.path, name, port, options or "")
    for _, path in ipairs(paths) do
      command = command .. " " .. shell.quote(("https://%s:%d%s"):format(name, port, path))
    end
    return (shell.run(command))
  end

  --- Ends nginx gracefully, so that every process closes its Lua state. Gives the log's complaints.
  local function quit()
    shell.run("kill -QUIT " .. nginx:pid())
    local log, status = nginx:finish()
    assert.equal(0, status, log)
    for worker in log:gmatch "start worker process (%d+)" do
      support.contains(log, "worker process " .. worker .. " exited with code 0")
    end
    return (log:gsub("[^\n]* %[notice%] [^\n]*\n", ""))
  end

  before_each(function()
    root, folder, port = pki.issue("Root", pki.CA), shell.folder(), server.free_port()
    configure(1, "first.test")
    local luajit = shell.run("dirname " .. shell.quote(UNPACKED) .. "/usr/lib/*/libluajit-5.1.so.2"):match "[^\n]+"
    local command = "LD_LIBRARY_PATH=%s %s/usr/sbin/nginx -e stderr -p %s -c nginx.conf"
    nginx = server.start(command:format(shell.quote(luajit), shell.quote(UNPACKED), folder), port)
    logged(3, "drew")
  end)

  after_each(server.stop_all)

  it("has workers that draw different bytes and keys from a module loaded before the fork", function()
    for _, pattern in ipairs { "drew (%x+) ", " and (%x+)%." } do
      local master, first, second = support.unpack(logged(3, pattern))
      assert(first ~= second and first ~= master and second ~= master, nginx:output())
    end
    assert.equal("", quit())
  end)

  it("serves TLS 1.3 and 1.2 while it uses the module", function()
    assert.equal("generation 1, TLSv1.3\n", get("first.test", { "/everything" }))
    assert.equal("generation 1, TLSv1.2\n", get("first.test", { "/everything" }, "--tls-max 1.2"))
    assert.equal("", quit())
  end)

  it("serves a certificate that the module issues during the handshake", function()
    assert.equal("generation 1, TLSv1.3\n", get("issued.test", { "/everything" }))
    assert.equal("", quit())
  end)

  it("makes TLS contexts, its own and ours, after each reload", function()
    for generation = 2, 4 do
      local name = "reload" .. generation .. ".test"
      configure(generation, name)
      shell.run("kill -HUP " .. nginx:pid())
      logged(2 * (generation - 1), "worker process %d+ exited")
      assert.equal("generation " .. generation .. ", TLSv1.3\n", get(name, { "/everything" }))
    end
    assert.equal("", quit())
  end)

  it("logs nothing when our calls fail between its TLS reads and writes", function()
    local paths, expected = {}, ""
    for name in pairs(hosted.failures) do
      paths[#paths + 1] = "/fail?" .. name
      expected = expected .. ("%s failed in request %d\n"):format(name, #paths)
    end
    assert.equal(expected, get("first.test", paths))
    assert.equal("", quit())
  end)

  it("would log an alert for an error left in OpenSSL's queue", function()
    assert.equal("littered\n", get("first.test", { "/litter" }))
    assert.matches("%[alert%].* ignoring stale global SSL error", quit())
  end)
end)
