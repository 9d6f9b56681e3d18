-- lua-http's client and server on the drop-in for luaossl, with each other and with curl.
local luaossl = require "support.luaossl"
local shell = require "support.shell"
local support = require "support"
local tls = require "support.luaossl_tls"

-- Debian installs it for Lua 5.3 at most, and lpeg_patterns for 5.2. Both run on 5.4.
local SOURCE = [[
  package.path = package.path .. ";/usr/share/lua/5.3/?.lua;/usr/share/lua/5.2/?.lua"
  local headers, http_tls, request = require "http.headers", require "http.tls", require "http.request"

  local function host(name)
    local ctx = identify(http_tls.new_server_context(), name)
    ctx:setAlpnSelect(function(_, offered) return offered[1] end)
    return ctx
  end
  local hosts, ctx = { ["beta.test"] = host "beta", ["stranger.test"] = host "stranger" }, host "alpha"
  ctx:setHostNameCallback(function(s) return hosts[s:getHostName()] ~= nil and s:setContext(hosts[s:getHostName()]) end)

  local loop = cqueues.new()
  local web = assert(require("http.server").listen {
    cq = loop, host = "127.0.0.1", port = 0, tls = true, ctx = ctx, onerror = function() end,
    onstream = function(_, stream)
      local connection, reply = stream:checktls(), headers.new()
      assert(stream:get_headers())
      reply:append(":status", "200")
      assert(stream:write_headers(reply, false))
      stream:write_chunk(show(stream.connection.version, connection:getAlpnSelected(), connection:getHostName()), true)
    end,
  })
  assert(web:listen())
  local port = select(3, web:localname())

  function get(name, version)
    local options = { host = name, tls = true, version = version, ctx = http_tls.new_client_context() }
    options.ctx:setStore(trusting "root")
    -- The name is only for SNI and for the check: nothing looks it up.
    local connection, message = require("http.client").negotiate(socket.connect("127.0.0.1", port), options, 30)
    if not connection then return print(message) end
    local stream = connection:new_stream()
    assert(stream:write_headers(request.new_from_uri("https://" .. name .. "/").headers, true, 30))
    assert(stream:get_headers(30):get ":status" == "200")
    print(stream:get_body_as_string(30))
    connection:close()
  end

  function curl(name, option, root)
    local command = "curl -sS --noproxy '*' -m 30 %s --cacert %s --resolve %s:%d:127.0.0.1 https://%s:%d/ 2>&1"
    command = command:format(option, root, name, port, name, port)
    local program = io.popen(command .. " >" .. OUTPUT .. "; echo >" .. DONE)
    repeat cqueues.sleep(0.01) until os.remove(DONE)
    print(program:read "*a" .. io.open(OUTPUT):read "*a")
  end

  function run(body)
    loop:wrap(function() body() web:close() end)
    assert(loop:loop())
  end
]]

local function run(body)
  local files = ("OUTPUT, DONE = %q, %q\n"):format(shell.file(), shell.file())
  return luaossl.ours(files .. tls.source() .. SOURCE .. ("run(function() %s end)"):format(body))
end

describe("lua-http #hosts", function()
  for version, protocol in pairs { [1.1] = "http/1.1", [2] = "h2" } do
    local function served(name) return ('%.17g, "%s", "%s"\n'):format(version, protocol, name) end

    it("verifies the certificate that SNI chose, over " .. protocol, function()
      local output = run(("get('alpha.test', %s) get('beta.test', %s)"):format(version, version))
      assert.equal(served "alpha.test" .. served "beta.test", output)
    end)

    for fault, name in pairs { ["self-signed certificate"] = "stranger.test", ["hostname mismatch"] = "gamma.test" } do
      it(("refuses a %s, over %s"):format(fault, protocol), function()
        support.contains(run(("get(%q, %s)"):format(name, version)), "certificate verify failed:" .. fault)
      end)
    end

    it("serves curl over " .. protocol, function()
      local call = ("curl('beta.test', '--http%s', %q)"):format(version, tls.identities().root.path)
      assert.equal(served "beta.test", run(call))
    end)
  end
end)
