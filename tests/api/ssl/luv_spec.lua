-- TLS over memory BIOs in a libuv loop, with the calls and the results that luvit and lit rely on.
local openssl = require "support.openssl"
local pki = require "support.pki"
local shell = require "support.shell"

local has_luv, uv = pcall(require, "luv")
local ssl = openssl.ssl

local CIPHERS = "TLS_AES_128_GCM_SHA256:ECDHE-ECDSA-AES128-GCM-SHA256:RC4:HIGH:!MD5:!aNULL"
local TLS_1_2 = 0x303

local function new_context(identity, intermediate)
  local context = assert(ssl.ctx_new("TLS", CIPHERS))
  context:mode(true, "release_buffers")
  context:options(ssl.no_sslv2 + ssl.no_sslv3 + ssl.no_compression)
  context:verify_mode(ssl.none, function() return 1 end)
  if identity then
    assert(context:use(assert(openssl.pkey.read(shell.read(identity.key_path), true, "pem")), identity.cert))
    assert(context:add(intermediate.cert, { intermediate.cert }))
  end
  return context
end

--- One end of a connection. What happens to it is recorded in its fields.
local End = {}
End.__index = End

function End.new(context, is_server, on_secure, on_data)
  local self = { input = openssl.bio.mem(8192), output = openssl.bio.mem(8192), received = "" }
  self.on_secure, self.on_data = on_secure, on_data
  self.tcp, self.ssl = uv.new_tcp(), assert(context:ssl(self.input, self.output, is_server))
  return setmetatable(self, End)
end

function End:flush()
  while self.output:pending() > 0 do
    self.tcp:write(self.output:read())
  end
end

function End:send(text)
  assert.equal(#text, self.ssl:write(text))
  self:flush()
end

--- Sends the close alert only for the results on which luvit does.
function End:finish()
  local _, reason = self.ssl:shutdown()
  if reason == "want_read" or reason == "want_write" or reason == "syscall" then self:flush() end
end

function End:hang_up()
  self.tcp:read_stop()
  self.tcp:shutdown(function() self.tcp:close() end)
end

function End:shake()
  local done, reason = self.ssl:handshake()
  self:flush()
  if done then
    self.secure = true
    self:on_secure()
  elseif done == nil then
    self.failure = reason
    self:hang_up()
  else
    assert.equal("want_read", reason)
  end
end

function End:drain()
  while self.ssl:peek() do
    local text = self.ssl:read()
    self.received = self.received .. text
    self:on_data(text)
  end
  local result, reason = self.ssl:read()
  assert.is_false(result)
  if reason == 0 then
    self.closed_cleanly = true
    self.ssl:shutdown()
    self:flush()
    self:hang_up()
  else
    assert.equal("want_read", reason)
  end
end

function End:step(bytes)
  if bytes then assert(self.input:write(bytes)) end
  if not self.secure then self:shake() end
  if self.secure then self:drain() end
end

--- Runs one connection to its end. The client sends `message`, and closes once the server has echoed it.
local function converse(server_context, client_context, message, prepare)
  local problem
  -- luv ends the process on an error in a callback.
  local function guarded(callback)
    return function(...)
      local ok, cause = pcall(callback, ...)
      if ok then return end
      problem = problem or cause
      uv.stop()
    end
  end
  local function start(side)
    side.tcp:read_start(guarded(function(_, bytes)
      if bytes then side:step(bytes) else side:hang_up() end
    end))
    side:step()
  end

  local server = End.new(server_context, true, function() end, End.send)
  local client = End.new(client_context, nil, function(self)
    self:send ""
    self:send(message)
  end, function(self)
    if #self.received == #message then self:finish() end
  end)
  if prepare then prepare(client.ssl) end

  local listener, watchdog = uv.new_tcp(), uv.new_timer()
  assert(listener:bind("127.0.0.1", 0))
  assert(listener:listen(1, guarded(function()
    assert(listener:accept(server.tcp))
    listener:close()
    start(server)
  end)))
  client.tcp:connect("127.0.0.1", listener:getsockname().port, guarded(function(cause)
    assert(not cause, cause)
    start(client)
  end))
  uv.update_time()
  watchdog:start(30000, 0, guarded(function() error "the connection stalled" end))
  watchdog:unref()
  uv.run()
  uv.walk(function(handle)
    if not handle:is_closing() then handle:close() end
  end)
  uv.run()
  assert(not problem, problem)
  return server, client
end

describe("TLS under luv", function()
  if not has_luv then
    return it("works", function() pending("luv is not installed for " .. _VERSION) end)
  end

  local root = pki.issue("root", pki.CA)
  local intermediate = pki.issue("intermediate", pki.CA, root)
  local first = pki.issue("first.test", "subjectAltName = DNS:first.test", intermediate)
  local second = pki.issue("second.test", "subjectAltName = DNS:second.test", intermediate)

  -- The store is filled after it is attached, from DER with a stray byte.
  local function trusting_context()
    local context, store = new_context(), openssl.x509.store:new()
    context:cert_store(store)
    local anchor = assert(openssl.x509.read(root.cert:export "der" .. "\n"))
    assert(store:add(anchor))
    return context
  end

  for version, newest in pairs { ["TLSv1.2"] = TLS_1_2, ["TLSv1.3"] = TLS_1_2 + 1 } do
    it("echoes many records, closes cleanly and resumes on " .. version, function()
      local server_context, client_context = new_context(first, intermediate), trusting_context()
      server_context:version(TLS_1_2, newest)
      local message = openssl.random(200000)
      local server, client = converse(server_context, client_context, message)
      assert.is_true(client.received == message)
      assert.is_true(server.closed_cleanly)
      assert.is_true(client.closed_cleanly)
      assert.equal(version, client.ssl:get "version")
      assert.is_true((client.ssl:getpeerverification()))
      assert.is_true(client.ssl:peer():check_host "first.test")
      assert.is_nil((server.ssl:peer()))
      assert.is_false(client.ssl:session_reused())

      local session = client.ssl:session()
      local _, again = converse(server_context, client_context, "again", function(s) s:session(session) end)
      assert.equal("again", again.received)
      assert.is_true(again.ssl:session_reused())
    end)
  end

  it("chooses the certificate by host name", function()
    local context = new_context(first, intermediate)
    context:set_servername_callback { ["second.test"] = new_context(second, intermediate) }
    local server, client = converse(context, trusting_context(), "hi", function(s) s:set("hostname", "second.test") end)
    assert.equal("second.test", server.ssl:get "hostname")
    assert.equal("/CN=second.test", client.ssl:peer():parse().subject:tostring())
  end)

  it("finishes with an unknown issuer, and leaves the verdict to the caller", function()
    local _, client = converse(new_context(first, intermediate), new_context(), "hi")
    assert.equal("hi", client.received)
    local verified, failures = client.ssl:getpeerverification()
    assert.is_false(verified)
    local failure = failures[1]
    assert.is_false(failure.preverify_ok)
    assert.same({ 20, 1 }, { failure.error, failure.error_depth })
    assert.equal("unable to get local issuer certificate", failure.error_string)
    assert.equal(intermediate.cert, failure.current_cert)
  end)

  it("tells a failed handshake from one that waits", function()
    local context = new_context()
    context:verify_mode(ssl.peer + ssl.fail, function() return 0 end)
    local server, client = converse(new_context(first, intermediate), context, "secret")
    assert.is_string(client.failure)
    assert.is_string(server.failure)
    assert.is_nil(client.secure)
    assert.equal("", server.received)
  end)
end)
