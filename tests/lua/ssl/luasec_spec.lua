-- One program runs on Debian's LuaSec and on this project, on either side, and must see the same.
local pair = require "support.ssl_pair"
local server = require "support.server"
local shell = require "support.shell"

local US, LUASEC = "", server.WITHOUT_US

local PRELUDE = [[
  local socket, ssl = require "socket", require "ssl"
  print(ssl._COPYRIGHT:find("lua-openssl-rs", 1, true) and "ours" or "LuaSec")
  local function show(value)
    if type(value) == "number" then return ("%d"):format(value) end
    if type(value) ~= "table" then return tostring(value) end
    local entries = {}
    for key, entry in pairs(value) do entries[#entries + 1] = show(key) .. "=" .. show(entry) end
    table.sort(entries)
    return "{" .. table.concat(entries, " ") .. "}"
  end
  local function say(...) print(show { ... }) end
]]

local TALK = [[
  connection:settimeout(10)
  say(assert(connection:dohandshake()))
  say(connection:info(), connection:getalpn(), connection:getsniname())
  say(require("ssl.core").info(connection))
  say(connection:getpeerverification())
  say(connection:getpeercertificate():digest "sha256", #connection:getpeerchain())
  local function binding(finished) return finished .. connection:exportkeyingmaterial("label", 20, "context") end
  local mine, expected = binding(connection:getfinished()), binding(connection:getpeerfinished())
  assert(connection:send(mine .. ("line\r\n"):rep(5000)))
  assert(connection:receive(#expected) == expected)
  for _ = 1, 5000 do assert(connection:receive() == "line") end
  say(connection:dirty(), connection:want(), (connection:getstats()))
  connection:close()
]]

local SERVER = [[
  local connection = assert(ssl.wrap(assert(socket.bind("127.0.0.1", PORT)):accept(), {
    mode = "server", protocol = "any", certificate = %q, key = %q, alpn = { "b", "a" },
    verify = "peer", verifyext = { "lsec_continue", "lsec_ignore_purpose" },
  }))
]]

local CLIENT = [[
  local connection = assert(ssl.wrap(assert(socket.connect("127.0.0.1", %d)), {
    mode = "client", protocol = %q, certificate = %q, key = %q, alpn = { "a", "b" }, verify = "peer", cafile = %q,
  }))
  connection:sni "host.test"
]]

local function transcript(implementation, output)
  local name, rest = output:match "^(%S+)\n(.*)"
  assert.equal(implementation == US and "ours" or "LuaSec", name)
  -- LuaSec runs on the system's OpenSSL, and early releases of 3.0 have another word.
  return (rest:gsub("unsupported certificate purpose", "unsuitable certificate purpose"))
end

local function converse(protocol, client_side, server_side)
  local child = server.lua(PRELUDE .. SERVER:format(pair.host.path, pair.host.key_path) .. TALK, server_side)
  local client = CLIENT:format(child.port, protocol, pair.user.path, pair.user.key_path, pair.root.path)
  local client_output = shell.lua(PRELUDE .. client .. TALK, client_side)
  local server_output, status = child:finish()
  assert.equal(0, status, server_output)
  return { transcript(client_side, client_output), transcript(server_side, server_output) }
end

describe("ssl beside LuaSec", function()
  after_each(server.stop_all)

  for _, protocol in ipairs { "tlsv1_2", "tlsv1_3" } do
    it("talks " .. protocol .. " to it in both directions, and reports the same", function()
      local expected = converse(protocol, LUASEC, LUASEC)
      assert.same(expected, converse(protocol, US, LUASEC))
      assert.same(expected, converse(protocol, LUASEC, US))
    end)
  end

  it("has the same configuration", function()
    -- LuaSec 1.2 lacks PSK.
    local source = PRELUDE .. "ssl.config.capabilities.psk = nil say(ssl.config)"
    assert.equal(transcript(LUASEC, shell.lua(source, LUASEC)), transcript(US, shell.lua(source, US)))
  end)
end)
