local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local socket = require "socket"
local support = require "support"

-- Only the client port is open, on loopback. Without s2s, Prosody looks nothing up and dials nobody.
local CONFIGURATION = [[
run_as_root = true
data_path = FOLDER
certificates = FOLDER
log = { { levels = { min = "info" }, to = "console" } }
interfaces = { "127.0.0.1" }
c2s_ports = { PORT }
modules_enabled = { "tls", "saslauth", "ping" }
modules_disabled = { "s2s", "s2s_auth_certs", "offline" }
c2s_require_encryption = true
VirtualHost "chat.test"
  authentication = "anonymous"
  ssl = { certificate = CERTIFICATE, key = KEY }
]]

local OPEN = "<stream:stream to='chat.test' version='1.0' xmlns='jabber:client' "
  .. "xmlns:stream='http://etherx.jabber.org/streams'>"

describe("Prosody #hosts", function()
  local root, prosody

  before_each(function()
    root = pki.issue("Root", pki.CA)
    local identity = pki.issue("chat.test", "subjectAltName = DNS:chat.test", root)
    local folder, port = shell.folder(), server.free_port()
    local quoted = function(text) return ("%q"):format(text) end
    local values = { FOLDER = quoted(folder), CERTIFICATE = quoted(identity.path), KEY = quoted(identity.key_path) }
    values.PORT = port
    local text = CONFIGURATION:gsub("%u+", values)
    local path = shell.write(folder .. "/prosody.cfg.lua", text)
    prosody = server.start("prosody -F --config " .. path, port)
  end)

  after_each(server.stop_all)

  local function client(options)
    local command = "openssl s_client -connect 127.0.0.1:%d -starttls xmpp -xmpphost chat.test -CAfile %s "
      .. "-verify_hostname chat.test -verify_return_error -brief %s"
    return server.spawn(command:format(prosody.port, root.path, options))
  end

  local function converse(options, version)
    local peer = client(options)
    assert.equal(version, peer:expect "Protocol version: (%S+)\n")
    peer:expect "Verification: OK"
    peer:write(OPEN)
    peer:expect "<mechanism>ANONYMOUS</mechanism>"
    peer:write "<auth xmlns='urn:ietf:params:xml:ns:xmpp-sasl' mechanism='ANONYMOUS'/>"
    peer:expect "<success"
    peer:write(OPEN)
    peer:expect "xmpp%-bind"
    -- The answer repeats the id, which takes several records each way.
    local id = ("0123456789"):rep(5000)
    peer:write("<iq type='set' id='" .. id .. "'><bind xmlns='urn:ietf:params:xml:ns:xmpp-bind'/></iq>")
    peer:expect "@chat%.test/.*</iq>"
    support.contains(peer:output(), id)
    peer:write "</stream:stream>"
    peer:expect "</stream:stream>"
  end

  it("has loaded this library, and not LuaSec", function()
    local maps = shell.read("/proc/" .. prosody:pid() .. "/maps")
    assert(maps:find("/openssl/native.so", 1, true), "the library is not mapped")
    assert.is_nil(maps:match "[^\n]*/ssl%.so" or maps:match "[^\n]*liblua5%.%d%-sec")
  end)

  it("holds one network socket, on loopback", function()
    local tables, addresses = shell.run "cat /proc/net/tcp* /proc/net/udp /proc/net/udp6 || true", {}
    for inode in shell.run("ls -l /proc/" .. prosody:pid() .. "/fd"):gmatch "socket:%[(%d+)%]" do
      addresses[#addresses + 1] = tables:match("%d+: (%x+:%x+) [^\n]* " .. inode .. " ")
    end
    assert.same({ ("0100007F:%04X"):format(prosody.port) }, addresses)
  end)

  it("completes STARTTLS and a login over TLS 1.3 and 1.2", function()
    converse("-tls1_3", "TLSv1.3")
    converse("-tls1_2", "TLSv1.2")
    assert.is_nil(prosody:output():match "[^\n]*traceback.*")
  end)

  it("goes on after a client that sends plain text in place of a handshake", function()
    local plain = assert(socket.connect("127.0.0.1", prosody.port))
    plain:settimeout(20)
    plain:send(OPEN .. "<starttls xmlns='urn:ietf:params:xml:ns:xmpp-tls'/>")
    local seen = ""
    repeat
      seen = seen .. assert(plain:receive(1))
    until seen:find "<proceed[^>]*>$"
    plain:send "this is no handshake"
    assert.not_equal("timeout", (select(2, plain:receive "*a")))
    plain:close()
    converse("", "TLSv1.3")
  end)
end)
