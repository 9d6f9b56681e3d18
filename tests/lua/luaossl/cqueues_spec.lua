-- The objects that cqueues shares with the drop-in: their lifetimes, and what must not be taken for one.
local luaossl = require "support.luaossl"
local shell = require "support.shell"
local support = require "support"
local tls = require "support.luaossl_tls"

local PATH = 'package.path = "lua/luaossl/?.lua;" .. package.path '

local LIFETIMES = [[
  local function collect() for _ = 1, 3 do collectgarbage() end end
  local function eventful(name)
    local far = server(name)
    far:setHostNameCallback(function(s)
      s:setContext(eventful_beta())
      collect()
      return true
    end)
    return far
  end
  function eventful_beta()
    local far = server "beta"
    far:setAlpnSelect(function(s, offered)
      s:getContext():setAlpnSelect(error)
      collect()
      return offered[1]
    end)
    return far
  end

  -- Only cqueues holds the contexts while the handshake runs.
  local one, other = socket.pair()
  for _, each in ipairs { one, other } do each:onerror(function(_, _, why) return why end) end
  local near = calling "beta.test"
  near:setAlpnProtos { "h2" }
  other:starttls(eventful "alpha", 0)
  one:starttls(near, 0)
  getmetatable(near).__gc(near)
  collect()
  for _ = 1, 3 do other:starttls(0) one:starttls(0) end
  assert(one:starttls(0) and other:starttls(0))
  local kept = one:checktls()
  one:close()
  other:close()
  collect()
  assert(kept:getAlpnSelected() == "h2" and subject(kept:getPeerCertificate()) == "beta")

  -- A callback goes with its context.
  local callbacks = setmetatable({}, { __mode = "k" })
  local function drop()
    local callback = function() return kept end
    callbacks[callback] = true
    server():setAlpnSelect(callback)
  end
  coroutine.wrap(drop)()
  collect()
  assert(next(callbacks) == nil)

  local failing, extended = server(), client()
  failing:addCustomExtension(5000, context.EXT_CLIENT_HELLO, nil, function() error {} end)
  extended:addCustomExtension(5000, context.EXT_CLIENT_HELLO, function() return ("x"):rep(999) end)
  assert(not works(extended, failing) and not works(client(), server "stranger"))

  -- These are left for the closing of the state: a context that cqueues made, and a handshake halfway.
  FOREIGN = select(2, connect(nil, server())):getContext()
  FOREIGN:setHostNameCallback(function() return FOREIGN end)
  ONE, OTHER = socket.pair()
  pcall(ONE.starttls, ONE, calling "beta.test", 0)
  pcall(OTHER.starttls, OTHER, eventful "alpha", 0)
]]

describe("cqueues", function()
  local function with_cqueues(title, body)
    it(title, function()
      if tls.absence() then return pending(tls.absence()) end
      body()
    end)
  end

  -- A thread has a Lua state of its own, which it closes, and valgrind sees it.
  with_cqueues("shares objects that are collected in any order", function()
    local thread, pipe = require("cqueues.thread").start(function(parent, path)
      local _, message = pcall(dofile, path)
      parent:write((tostring(message):gsub("\n", " ")), "\n")
      parent:flush()
    end, shell.file(PATH .. tls.source() .. LIFETIMES .. "return 'finished'"))
    assert.equal("finished", pipe:read "*l")
    assert.is_true((thread:join()))
    pipe:close()
  end)

  with_cqueues("is given nothing that it would take for no context", function()
    local output = luaossl.ours(tls.source() .. [[
      local one, closed, forged = socket.pair(), client(), cert "root"
      getmetatable(closed).__gc(closed)
      debug.setmetatable(forged, getmetatable(closed))
      local file = io.tmpfile()
      local files = getmetatable(file)
      debug.setmetatable(file, getmetatable(ssl.new(client())))
      for _, value in ipairs { closed, forged, file, require("openssl.native").ssl.ctx_new "TLS" } do
        print(pcall(one.starttls, one, value, 0))
        print(pcall(value.getOptions or error, value, 0) or "refused")
      end
      debug.setmetatable(file, files)
    ]])
    assert.equal(3, select(2, output:gsub("'starttls' %(the object is closed, or only wears the metatable%)", "")))
    support.contains(output, "(SSL* or SSL_CTX* expected, got openssl.ssl_ctx)")
    assert.equal(4, select(2, output:gsub("\nrefused\n", "")))
  end)

  with_cqueues("loads the drop-in itself for `checktls`, and keeps its objects over a reload", function()
    assert.equal("0\t0\n", luaossl.ours [[
      local one, other = require("cqueues.socket").pair()
      pcall(one.starttls, one, 0)
      local connection = one:checktls()
      local before = connection:getVerify()
      for name in pairs(package.loaded) do
        if name:find "^openssl%.s" then package.loaded[name] = nil end
      end
      require "openssl.ssl"
      print(before, (connection:getVerify()))
      other:close()
    ]])
  end)

  -- LuaJIT and Lua 5.1 unload libraries in the order of their finalisers.
  with_cqueues("can be loaded after a connection that is left for the closing of the state", function()
    assert.equal("started\n", luaossl.ours [[
      KEPT = require("openssl.ssl").new(require("openssl.ssl.context").new())
      ONE, OTHER = require("cqueues.socket").pair()
      pcall(ONE.starttls, ONE, KEPT, 0)
      print(ONE:checktls() and "started")
    ]])
  end)

  with_cqueues("is guarded under a loader that goes before `package.preload`, as LuaRocks' does", function()
    local output = luaossl.ours [[
      local searchers = package.searchers or package.loaders
      local from_file = searchers[2]
      table.insert(searchers, 1, function(name) return name == "cqueues.socket" and from_file(name) or "" end)
      package.loaded["luarocks.loader"] = {}
      require "openssl.ssl.context"
      local one, other = require("cqueues.socket").pair()
      print(pcall(one.starttls, one, io.stdout, 0))
      other:close()
    ]]
    support.contains(output, "'starttls' (SSL* or SSL_CTX* expected")
  end)

  with_cqueues("keeps a chain's level of security on a host whose own is 0", function()
    local configuration = shell.file(table.concat({
      "openssl_conf = all", "[all]", "ssl_conf = tls", "[tls]", "system_default = lax",
      "[lax]", "CipherString = DEFAULT@SECLEVEL=0", "",
    }, "\n"))
    assert.equal("true\tfalse\n", luaossl.ours(tls.source() .. [[
      local near, param = client(), verify_param.new()
      param:setAuthLevel(5)
      near:setParam(param)
      print(works(client(), server()), works(near, server()))
    ]], "OPENSSL_CONF=" .. configuration))
  end)

  with_cqueues("resumes a client of `openssl`, unless the server has stopped trusting it", function()
    local made, session = tls.identities(), shell.file()
    local command = ("openssl s_client -tls1_2 -cert %s -key %s"):format(made.beta.path, made.beta.key_path)
    local output = luaossl.ours(tls.source() .. ("COMMAND, SESSION = %q, %q"):format(command, session) .. [[
      local listener, keys = socket.listen("127.0.0.1", 0), server():getTicketKeys()
      assert(listener:listen())
      local function visit(root, option)
        local ctx = server()
        ctx:setStore(trusting(root))
        ctx:setVerify(context.VERIFY_PEER)
        ctx:setTicketKeys(keys)
        local address = "127.0.0.1:" .. select(3, listener:localname())
        local program = io.popen(("%s -connect %s %s %s </dev/null 2>&1"):format(COMMAND, address, option, SESSION))
        local peer = assert(listener:accept(60))
        local returned, is_accepted = pcall(peer.starttls, peer, ctx, 60)
        print(returned and is_accepted ~= nil, program:read("*a"):find "\nReused," ~= nil)
        program:close()
        peer:close()
      end
      visit("root", "-sess_out") visit("root", "-sess_in") visit("stranger", "-sess_in")
    ]])
    assert.equal("true\tfalse\ntrue\ttrue\nfalse\tfalse\n", output)
  end)

  it("takes a pointer of LuaJIT's FFI", function()
    if not package.loaded.jit then return pending "needs LuaJIT" end
    local output = luaossl.ours [[
      local ffi, context = require "ffi", require "openssl.ssl.context"
      ffi.cdef "typedef struct ssl_ctx_st SSL_CTX;"
      local ctx = context.new()
      local is_taken, same = pcall(context.pushffi, ffi.cast("SSL_CTX**", ctx)[0])
      print(same == ctx or not is_taken and same:find "the host uses another OpenSSL" ~= nil)
      print(pcall(context.pushffi, ffi.new "SSL_CTX*"))
      print(pcall(context.pushffi, ffi.new "int*"))
    ]]
    assert.matches("^true\nfalse[^\n]*must be non%-null\nfalse[^\n]*ffi pointer expected", output)
  end)

  it("is refused every object where its OpenSSL is not ours", function()
    if (tls.absence() or ""):find "^needs" then return pending(tls.absence()) end
    -- Where it is ours, a function from outside cqueues stands in for one that has another.
    local pretence = tls.absence() and "" or [[
      local handle = require("openssl.native").ssl.handle
      local vouch = handle.vouch
      handle.vouch = function() return vouch(function() end) end
    ]]
    local output = luaossl.ours(pretence .. [[
      local context = require("openssl.ssl.context").new()
      local one, other = require("cqueues.socket").pair()
      print(pcall(one.starttls, one, context, 0))
      pcall(one.starttls, one, 0)
      local connection = one:checktls()
      print(pcall(connection.getVerifyResult, connection))
      other:close()
    ]])
    support.contains(output, "'starttls' (cqueues uses another OpenSSL than this build")
    support.contains(output, "SSL* is from a library that uses another OpenSSL")
  end)
end)

describe("the real luaossl", function()
  for order, source in pairs {
    before = 'require "_openssl.ssl" print(pcall(require, "openssl.ssl.context"))',
    after = 'require "openssl.ssl.context" print(pcall(require, "_openssl.ssl"))',
  } do
    it("is a clear error if it is loaded " .. order, function()
      if not shell.try(shell.interpreter .. " -l _openssl -e ''") then return pending "needs Debian's luaossl" end
      support.contains(shell.lua(PATH .. source), "cannot both be loaded in one Lua state")
    end)
  end
end)
