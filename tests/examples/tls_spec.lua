local server = require "support.server"
local shell = require "support.shell"
local streams = require "support.streams"
local support = require "support"

local function fetch(url, ...)
  return shell.try(table.concat({ shell.interpreter, "examples/https_client.lua", url, ... }, " "))
end

describe("the TLS examples", function()
  after_each(server.stop_all)

  it("https_client.lua fetches from s_server, but only if it trusts it", function()
    local url = "https://localhost:" .. server.s_server(streams.server, "-www").port
    local ok, output = fetch(url, streams.root.path)
    assert.is_true(ok)
    assert.matches("^HTTP/1.0 200 ok\n.*</HTML>", output)
    support.contains(select(3, fetch(url)), "certificate verify failed")
    support.contains(select(3, fetch ""), "usage")
  end)

  it("tls_server.lua greets clients with a certificate, and outlasts those without", function()
    local own, root, alice = streams.server, streams.root.path, streams.client
    local command = "%s examples/tls_server.lua 127.0.0.1 0 %s %s %s"
    local child = server.spawn(command:format(shell.interpreter, own.path, own.key_path, root))
    local url = "https://127.0.0.1:" .. child:expect "port (%d+)\n"
    local curl = ("curl -q -sS -m 20 --noproxy '*' --cacert %s %s"):format(root, url)
    assert.is_false((shell.try(curl)))
    assert.equal("Hello, /CN=alice\n", (shell.run(("%s --cert %s --key %s"):format(curl, alice.path, alice.key_path))))
    support.contains(select(2, fetch(url, root, alice.path, alice.key_path)), "\n\nHello, /CN=alice\n")
  end)
end)
