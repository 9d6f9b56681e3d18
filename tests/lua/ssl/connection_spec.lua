local pair = require "support.ssl_pair"
local socket = require "socket"
local support = require "support"

local core = require "ssl.core"
local ssl = require "ssl"

describe("a connection of ssl", function()
  it("takes the descriptor from the socket", function()
    local near = pair.sockets()
    local descriptor = near:getfd()
    local connection = assert(ssl.wrap(near, pair.client()))
    assert.same({ descriptor, -1 }, { connection:getfd(), near:getfd() })
    support.raises("invalid context", ssl.wrap, near, io.stdout)
    assert.same({ nil, "invalid protocol (x)" }, { ssl.wrap(near, pair.client { protocol = "x" }) })
  end)

  it("shows what Copas, Prosody and copies of ssl.https look for", function()
    local client = pair.connect()
    assert.equal("userdata", type(client))
    assert.matches("^SSL connection: 0x%x+$", tostring(client))
    assert.equal(debug.getregistry()["SSL:Connection"], getmetatable(client))
    assert.equal(client.receive, rawget(getmetatable(client).__index, "receive"))
    for _, name in ipairs { "getpeername", "getsockname", "setoption", "shutdown", "gettimeout", "setfd" } do
      assert.is_nil(client[name])
    end
    core.setmethod("version", function(self) return (select(4, core.info(self))) end)
    assert.equal("TLSv1.3", client:version())
    core.setmethod("version", nil)
  end)

  it("reads lines, counts and the rest", function()
    local client, server = pair.connect()
    assert.equal(16, server:send("--a\rb\r\n12345rest--", 3, -3))
    assert.equal(0, select("#", server:close()))
    assert.equal("ab", client:receive())
    assert.equal("xx123", client:receive(5, "xx"))
    assert.equal("45rest", client:receive "*a")
    assert.same({ nil, "closed", "" }, { client:receive "*a" })
    assert.equal(14, (client:getstats()))
    support.raises("invalid receive pattern", client.receive, client, "l")
  end)

  it("gives partial results when time runs out", function()
    local client, server = pair.wrap()
    assert.equal(1, client:settimeout(0.01))
    assert.same({ false, "wantread" }, { client:dohandshake() })
    assert.equal("read", client:want())
    assert.same({ true, true }, { pair.handshake(client, server) })
    server:send "half"
    client:settimeout(0.1)
    assert.same({ nil, "wantread", ">half" }, { client:receive("*l", ">") })
    support.raises("invalid timeout mode", client.settimeout, client, 1, "x")
  end)

  it("resumes a blocked send at the index that it gave", function()
    local client, server = pair.connect()
    local data, pieces, sent, received, blocked = ("0123456789abcde"):rep(2 ^ 20), {}, 0, 0, nil
    client:settimeout(0)
    server:settimeout(0)
    while received < #data do
      local last, message, partly = client:send(data, sent + 1)
      sent, blocked = last or partly, blocked or message
      local _, reason, piece = server:receive "*a"
      assert.equal("wantread", reason)
      pieces[#pieces + 1], received = piece, received + #piece
    end
    assert.equal("wantwrite", blocked)
    assert.is_true(table.concat(pieces) == data)
  end)

  it("works with socket.select", function()
    local client, server = pair.connect { protocol = "tlsv1_2" }
    assert.equal("timeout", select(3, socket.select({ client }, nil, 0)))
    server:send "one\ntwo\n"
    assert.equal(client, socket.select({ client }, nil, 10)[1])
    assert.equal("one", client:receive())
    assert.is_true(client:dirty())
    assert.equal(client, socket.select({ client }, nil, 0)[1])
    assert.equal("two", client:receive())
    assert.is_false(client:dirty())
  end)

  it("tells a truncation from a clean close, unless asked not to", function()
    local function cut(options)
      local client, server = pair.connect { options = options }
      server:send "half"
      local raw = pair.sockets()
      local own = raw:getfd()
      raw:setfd(server:getfd())
      raw:shutdown "send"
      raw:setfd(own)
      return { client:receive "*a" }, server
    end
    assert.same({ nil, "unexpected eof while reading", "half" }, (cut()))
    assert.same({ "half" }, (cut "ignore_unexpected_eof"))
  end)

  it("is closed before the handshake and after close", function()
    local fresh, closed = pair.wrap(), pair.connect()
    closed:close()
    closed:close()
    for _, connection in ipairs { fresh, closed } do
      for name in ("info getfinished getpeercertificate getpeerchain getlocalcertificate getlocalchain"):gmatch "%S+" do
        assert.same({ nil, "closed" }, { connection[name](connection) }, name)
      end
      assert.same({ false, "closed" }, { connection:getpeerverification() })
      assert.same({ nil, "closed", "" }, { connection:receive() })
      assert.same({ nil, "closed", 0 }, { connection:send "x" })
      assert.equal(0, select("#", connection:getpeerfinished()))
      assert.equal(0, select("#", connection:exportkeyingmaterial("label", 1)))
      assert.is_nil(connection:getalpn())
      assert.is_nil(connection:getsniname())
    end
    closed:sni "host.test"
    assert.is_false(closed:setdane "host.test")
    assert.same({ false, "closed" }, { closed:dohandshake() })
    assert.same({ -1, false, "nothing" }, { closed:getfd(), closed:dirty(), closed:want() })
    assert.matches("^SSL connection: 0x%x+ %(closed%)$", tostring(closed))
  end)

  it("outlives its context, and says goodbye when it is collected", function()
    local ends = { pair.wrap({ alpn = "h2" }, { alpn = function() return "h2" end }) }
    collectgarbage()
    assert.same({ true, true }, { pair.handshake(ends[1], ends[2]) })
    assert.equal("h2", ends[1]:getalpn())
    ends[2] = nil
    collectgarbage()
    collectgarbage()
    assert.same({ nil, "closed", "" }, { ends[1]:receive() })
  end)

  it("exports keying material, where an empty context differs from none", function()
    local client, server = pair.connect { protocol = "tlsv1_2" }
    assert.equal(32, #client:exportkeyingmaterial("label", 32))
    assert.equal(client:exportkeyingmaterial("label", 32, ""), server:exportkeyingmaterial("label", 32, ""))
    assert.not_equal(client:exportkeyingmaterial("label", 32, ""), server:exportkeyingmaterial("label", 32))
    assert.same({ nil, "error exporting keying material" }, { client:exportkeyingmaterial("master secret", 32) })
  end)
end)
