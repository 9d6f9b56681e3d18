local http = require "socket.http"
local https = require "ssl.https"
local ltn12 = require "ltn12"
local pki = require "support.pki"
local server = require "support.server"
local shell = require "support.shell"
local ssl = require "ssl"
local support = require "support"

-- Runs on Debian's LuaSec. The path chooses the answer, and only /unframed ends with close_notify.
local ORIGIN = [[
local socket, ssl = require "socket", require "ssl"
local listener = assert(socket.bind("127.0.0.1", PORT))
local function serve(peer, raw)
  local line, length = assert(peer:receive()), 0
  for header in function() return assert(peer:receive()) end do
    if header == "" then break end
    length = tonumber(header:lower():match "^content%-length: (%d+)") or length
  end
  local body = ("%s %s %s"):format(line:match "%u+", peer:getsniname() or "", length > 0 and peer:receive(length) or "")
  local path, ok = line:match " /(%S*)", "HTTP/1.1 200 OK\r\n"
  print("request " .. path)
  if path == "stall" then return peer:receive() end
  local answers = {
    chunked = ok .. "Transfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\n\r\n",
    short = ok .. "Content-Length: 9\r\n\r\nabc",
    unframed = ok .. "\r\nabc",
    cut = ok .. "\r\nabc",
    reset = ok .. "\r\nabc",
  }
  local location = path:match "^to/(.*)" or path:find "^fold/" and path:sub(6):gsub("//", "//user\r\n @", 1)
    or path:find "^indent/" and "\r\n " .. path:sub(8)
  peer:send(answers[path] or location and "HTTP/1.1 302 Found\r\nContent-Length: 0\r\nLocation: " .. location
    .. "\r\n\r\n" or ok .. "Content-Length: " .. #body .. "\r\n\r\n" .. body)
  if path == "unframed" then return end
  raw:setfd(peer:getfd())
  if path == "reset" then
    raw:setoption("linger", { on = true, timeout = 0 })
    raw:setoption("tcp-nodelay", true)
    return raw:close()
  end
  raw:shutdown "send"
  raw:setfd(-1)
end
while true do
  local raw = listener:accept()
  local peer = assert(ssl.wrap(raw, SETTINGS))
  if peer:dohandshake() then pcall(serve, peer, raw) end
  peer:close()
end
]]

local PROXY = [[
local socket = require "socket"
local listener = assert(socket.bind("127.0.0.1", PORT))
local client = listener:accept()
local port
repeat
  local line = assert(client:receive())
  port = port or line:match ":(%d+) "
  print(line)
until line == ""
client:send(ANSWER)
local origin = assert(socket.connect("127.0.0.1", port))
local other = { [client] = origin, [origin] = client }
while true do
  local from = socket.select({ client, origin })[1]
  from:settimeout(0)
  local data, message, partial = from:receive(65536)
  other[from]:send(data or partial)
  if message == "closed" then return end
end
]]

describe("ssl.https", function()
  local root, stranger = pki.issue("Root", pki.CA), pki.issue("Stranger", pki.CA)
  local good = pki.issue("good", "subjectAltName = DNS:good.test, DNS:also.test, IP:127.0.0.1", root)
  local named = pki.issue("named", "subjectAltName = DNS:good.test", root)
  local resolve = { ["good.test"] = "127.0.0.1", ["good.test."] = "127.0.0.1" }
  resolve["also.test"], resolve["evil.test"] = "127.0.0.1", "127.0.0.1"
  local REFUSED = { nil, "certificate verify failed" }

  after_each(function()
    server.stop_all()
    https.VERIFY, https.TIMEOUT, https.PORT, http.TIMEOUT, http.PROXY = false, 60, 443, 60, nil
    ssl.set_system_ca(nil)
  end)

  local function origin(identity, more)
    local settings = "{ mode = 'server', protocol = 'any', certificate = %q, key = %q, %s }"
    local source = ORIGIN:gsub("SETTINGS", settings:format(identity.path, identity.key_path, more or ""))
    local child = server.lua(source, server.WITHOUT_US)
    return function(host, path) return ("https://%s:%d/%s"):format(host, child.port, path or "") end, child
  end

  --- The body and the code, or nil and a message.
  local function fetch(url, settings, request)
    local sink, pieces = ltn12.sink.table()
    local all = { url = url, sink = sink, resolve = resolve }
    for key, value in pairs(settings or {}) do
      all[key] = value
    end
    local done, code = (request or https.request)(all)
    return { done and table.concat(pieces), code }
  end

  local verified = { verify = "peer", cafile = root.path }

  it("gets and posts, without verifying by default", function()
    local at, child = origin(stranger)
    local body, code, headers, status = https.request(at "127.0.0.1")
    assert.same({ "GET 127.0.0.1 ", 200, "14", "HTTP/1.1 200 OK" }, { body, code, headers["content-length"], status })
    https.PORT = child.port
    assert.equal("POST 127.0.0.1 a=1", (https.request("https://127.0.0.1/", "a=1")))
  end)

  it("lets socket.http fetch from openssl s_server", function()
    local child = server.s_server(good, "-www")
    local body, code = http.request("https://127.0.0.1:" .. child.port)
    assert.equal(200, code)
    support.contains(body, "Ciphers supported in s_server binary")
  end)

  it("keeps LuaSec's refusals, and leaves the caller's table alone", function()
    local url = origin(good) "127.0.0.1"
    assert.same({ nil, "proxy not supported" }, fetch(url, { proxy = url }))
    assert.same({ nil, "redirect not supported" }, fetch(url, { redirect = true }))
    assert.same({ nil, "create function not permitted" }, fetch(url, { create = print }))
    assert.same({ nil, "invalid protocol (x)" }, fetch(url, { protocol = "x" }))
    local request = { url = url }
    assert.same({ 1, 1, { url = url } }, { (https.request(request)), (https.request(request)), request })
    http.PROXY = url
    assert.same({ nil, "proxy not supported" }, fetch(url))
  end)

  it("forwards a connection's methods", function()
    local _, child = origin(good)
    local connection = https.tcp()()
    assert.equal(1, connection:connect("127.0.0.1", child.port))
    assert.equal("good", connection:getpeercertificate():subject()[1].value)
    assert.is_nil(connection.no_such_method)
    connection:close()
    assert.equal(-1, connection:getfd())
  end)

  it("checks the chain and the name or address when it verifies", function()
    local at, child = origin(named)
    assert.same(REFUSED, fetch(at "evil.test", verified))
    assert.same(REFUSED, fetch(at "127.0.0.1", verified))
    assert.same(REFUSED, fetch(at "evil.test", { verify = { "client_once" }, cafile = root.path }))
    assert.same(REFUSED, fetch(at "good.test", { verify = "peer", cafile = stranger.path }))
    assert.equal("", child:output())
    assert.same({ "GET good.test ", 200 }, fetch(at "good.test", verified))
    assert.equal(200, fetch(at "good.test.", verified)[2])
    assert.equal(200, fetch(origin(good) "127.0.0.1", verified)[2])
  end)

  it("can skip the name, and still checks the chain", function()
    local url, settings = origin(named) "evil.test", { verify = "peer", insecure_skip_host_check = true }
    assert.same(REFUSED, fetch(url, settings))
    settings.cafile = root.path
    assert.equal(200, fetch(url, settings)[2])
  end)

  it("verifies by default under VERIFY, against the system's roots", function()
    local url = origin(good) "127.0.0.1"
    https.VERIFY = true
    assert.same(REFUSED, { https.request(url) })
    assert.same(REFUSED, { http.request(url) })
    assert.equal(200, fetch(url, { verify = "none" })[2])
    ssl.set_system_ca(false)
    assert.is_nil((https.request(url)))
    local program = "local https = require 'ssl.https' https.VERIFY = true io.write((select(2, https.request %q)))"
    assert.equal("200", (shell.lua(program:format(url), "SSL_CERT_FILE=" .. root.path)))
  end)

  it("parses the roots once, and again when they change", function()
    local url, settings = origin(good) "good.test", { verify = "peer", cafile = shell.file(shell.read(root.path)) }
    local newcontext = spy.on(ssl, "newcontext")
    finally(function() newcontext:revert() end)
    assert.same({ 200, 200 }, { fetch(url, settings)[2], fetch(url, settings)[2] })
    assert.spy(newcontext).called(1)
    shell.write(settings.cafile, shell.read(stranger.path))
    assert.same(REFUSED, fetch(url, settings))
    settings.verify = "none"
    assert.equal(200, fetch(url, settings)[2])
  end)

  it("does not grow with requests and contexts that name a large bundle", function()
    local system = ssl.get_system_ca()
    if not system or not io.open "/proc/self/status" then
      return pending "this needs the system's bundle, and a system that reports resident size"
    end
    local growth = shell.lua(([[
      local https, ssl, kept = require "ssl.https", require "ssl", {}
      local function resident_after(rounds)
        for _ = 1, rounds do
          assert(select(2, https.request { url = %q, verify = "peer", cafile = %q }) == 200)
          kept[#kept + 1] = assert(ssl.newcontext { mode = "client", protocol = "any", cafile = %q })
        end
        return tonumber(io.open "/proc/self/status":read "*a":match "VmRSS:%%s*(%%d+)")
      end
      local before = resident_after(5)
      io.write(resident_after(60) - before)
    ]]):format(origin(good) "127.0.0.1", shell.file(shell.read(system) .. shell.read(root.path)), system))
    -- A parsed bundle takes about a megabyte, so copies would take sixty.
    assert.is_true(tonumber(growth) < 12 * 1024, growth .. " KiB")
  end)

  it("presents a client certificate", function()
    local url = origin(good, ("verify = { 'peer', 'fail_if_no_peer_cert' }, cafile = %q"):format(root.path)) "good.test"
    assert.equal(200, fetch(url, { cafile = root.path, certificate = named.path, key = named.key_path })[2])
    assert.is_nil(fetch(url, { cafile = root.path })[1])
  end)

  it("needs close_notify only to end a body that has no framing", function()
    local at = origin(good)
    assert.same({ "abc", 200 }, fetch(at("good.test", "chunked")))
    assert.same({ "abc", 200 }, fetch(at("good.test", "unframed")))
    assert.same({ nil, "unexpected eof while reading" }, fetch(at("good.test", "short")))
    assert.same({ nil, "unexpected eof while reading" }, fetch(at("good.test", "cut")))
    assert.same({ nil, "Connection reset by peer" }, fetch(at("good.test", "reset")))
    local lenient = { options = "ignore_unexpected_eof" }
    assert.same({ "abc", 200 }, fetch(at("good.test", "cut"), lenient))
    assert.same({ nil, "closed" }, fetch(at("good.test", "short"), lenient))
  end)

  for name, module in pairs { ["ssl.https"] = https, ["socket.http"] = http } do
    it("gives up after " .. name .. ".TIMEOUT", function()
      local at, silent = origin(good), assert(require("socket").bind("127.0.0.1", 0))
      finally(function() silent:close() end)
      local address = "127.0.0.1:" .. select(2, silent:getsockname())
      module.TIMEOUT = 0.2
      local start = os.time()
      assert.same({ nil, "wantread" }, fetch("https://" .. address))
      assert.same({ nil, "wantread" }, fetch(at("good.test", "stall")))
      assert.same({ nil, "tunnel failed: timeout" }, fetch(at "good.test", { tunnel = "http://" .. address }))
      assert.is_true(os.time() - start < 50, "the default limit applied")
    end)
  end

  for name, request in pairs {
    ["ssl.https"] = https.request,
    ["socket.http"] = http.request,
    ["a create function"] = function(all)
      return http.request { url = all.url, sink = all.sink, create = https.tcp(all) }
    end,
  } do
    it("verifies each host of a redirect through " .. name, function()
      local at, elsewhere = origin(good), origin(stranger)
      local function via(last) return at("good.test", "to/" .. at("127.0.0.1", "to/" .. last)) end
      assert.same({ "GET also.test ", 200 }, fetch(via(at "also.test"), verified, request))
      assert.same(REFUSED, fetch(via(at "evil.test"), verified, request))
      assert.same(REFUSED, fetch(via(elsewhere "127.0.0.1"), verified, request))
      assert.same({ "GET also.test ", 200 }, fetch(via(at("also.test", "fold/" .. at "also.test")), verified, request))
      local folded = at("127.0.0.1", "to/" .. at("good.test", "fold/" .. elsewhere "127.0.0.1"))
      assert.same(REFUSED, fetch(folded, verified, request))
      assert.same({ "", 302 }, fetch(via((at("127.0.0.1"):gsub("^https", "http"))), verified, request))
    end)
  end

  describe("after a redirect that socket.http did not follow", function()
    local PLAIN = [[
      local listener = assert(require("socket").bind("127.0.0.1", PORT))
      while true do
        local peer = listener:accept()
        local location = peer:receive():match " /(%S*)"
        repeat until peer:receive() == ""
        peer:send("HTTP/1.1 302 Found\r\nLocation: " .. location .. "\r\n\r\n")
        peer:close()
      end]]

    it("gives its client certificate to no later request", function()
      local at = origin(good)
      local guarded = origin(good, ("verify = { 'peer', 'fail_if_no_peer_cert' }, cafile = %q"):format(root.path))
      local later = ("http://127.0.0.1:%d/%s"):format(server.lua(PLAIN, server.WITHOUT_US).port, guarded "127.0.0.1")
      local function secret(request)
        request.verify, request.cafile, request.resolve = "peer", root.path, resolve
        request.certificate, request.key = named.path, named.key_path
        return request
      end
      local to_guarded = at("good.test", "to/" .. guarded "127.0.0.1")
      assert.equal(200, select(2, http.request(secret { url = to_guarded })))
      for index, first in ipairs {
        secret { url = to_guarded, redirect = false },
        secret { url = to_guarded, method = "DELETE" },
        secret { url = at("127.0.0.1", "to//relative"), sink = ltn12.sink.null() },
        { url = at("good.test", "to//relative"), create = https.tcp(secret {}) },
      } do
        assert.equal(302, select(2, http.request(first)))
        assert.is_nil(http.request { url = later }, "case " .. index)
      end
    end)
  end)

  it("does not step down from an http URL that it fetched over TLS", function()
    local plain = origin(good)("127.0.0.1"):gsub("^https", "http")
    assert.same({ "", 302 }, fetch(plain .. "to/" .. plain, verified))
    -- LuaSocket sees https in this Location, but then takes it for a path on the same server.
    assert.equal(302, fetch(plain .. "indent/https://x/", verified)[2])
  end)

  it("lets neither lsec_continue, a set nor an anonymous suite get round verification", function()
    local at, child = origin(named)
    local going_on = { verify = "peer", cafile = root.path, verifyext = "lsec_continue" }
    assert.same(REFUSED, fetch(at "evil.test", going_on))
    assert.same(REFUSED, fetch(at "evil.test", going_on, http.request))
    assert.equal(200, fetch(at "good.test", going_on)[2])
    local connection = https.tcp(going_on)()
    assert.same({ 1, false }, { connection:connect("127.0.0.1", child.port), (connection:getpeerverification()) })
    connection:close()
    support.contains(fetch(at "evil.test", { verify = { peer = true } })[2], "not a set")
    support.contains(fetch(at "evil.test", { verify = { "peer", fail_if_no_peer_cert = true } })[2], "not a set")

    local anonymous = server.s_server(good, "-www -tls1_2 -cipher AECDH-AES128-SHA:@SECLEVEL=0")
    local url, settings = "https://127.0.0.1:" .. anonymous.port, { ciphers = "ALL:@SECLEVEL=0", cafile = root.path }
    assert.equal(200, fetch(url, settings)[2])
    settings.verify = "peer"
    support.contains(fetch(url, settings)[2], "handshake failure")
  end)

  describe("through a tunnel", function()
    local function tunnelled(url, answer)
      local proxy = server.lua((PROXY:gsub("ANSWER", ("%q"):format(answer or "HTTP/1.1 200 OK\r\nVia: x\r\n\r\n"))))
      local tunnel = "http://Aladdin:open%20sesame@127.0.0.1:" .. proxy.port
      return fetch(url, { verify = "peer", cafile = root.path, tunnel = tunnel, resolve = false }), proxy:output()
    end

    it("verifies the origin", function()
      local at, child = origin(good)
      local result, seen = tunnelled(at "good.test")
      assert.same({ "GET good.test ", 200 }, result)
      support.contains(seen, "CONNECT good.test:" .. child.port .. " HTTP/1.1")
      support.contains(seen, "Proxy-Authorization: Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==") -- RFC 7617
      assert.same(REFUSED, (tunnelled(at "evil.test")))
    end)

    it("reports what went wrong", function()
      local url = origin(good) "good.test"
      assert.same({ nil, "tunnel failed: HTTP/1.1 407 No" }, (tunnelled(url, "HTTP/1.1 407 No\r\n\r\n")))
      assert.same({ nil, "tunnel failed: the answer is too long" }, (tunnelled(url, ("x"):rep(20000))))
      assert.same({ nil, "tunnel must be an http:// URL" }, fetch(url, { tunnel = "socks5://127.0.0.1" }))
      assert.same({ nil, "invalid host" }, (tunnelled "https://a\r\nb/"))
    end)
  end)
end)
