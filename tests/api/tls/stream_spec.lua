local openssl = require "openssl"
local socket = require "socket"
local streams = require "support.streams"
local support = require "support"

local function results(...) return { n = select("#", ...), ... } end

describe("a TLS stream", function()
  local client, server
  before_each(function() client, server = streams.pair() end)
  after_each(streams.close_all)

  it("receives lines, counts and the rest", function()
    assert.same({ n = 3, 21 }, results(server:send "a\rb\r\n\nsecond\n12345xyz"))
    assert.is_true(server:close())
    assert.same({ n = 3, "ab" }, results(client:receive()))
    assert.equal("", client:receive "*line")
    assert.equal("> second", client:receive("*l", "> "))
    assert.equal("whole", client:receive(2, "whole"))
    assert.equal("..123", client:receive("5", ".."))
    assert.equal("45", client:receive(2.9))
    assert.equal("xyz", client:receive "*all")
    assert.same({ n = 3, nil, "closed", "" }, results(client:receive "*a"))
  end)

  it("refuses other patterns and modes", function()
    for _, pattern in ipairs { "l", "a", "*n", "", -1, 0 / 0 } do
      support.raises("invalid receive pattern", client.receive, client, pattern)
    end
    support.raises("invalid timeout mode", client.settimeout, client, 1, "x")
    support.raises("invalid SSL object state", client.setfd, client, 0)
    assert.equal(1, client:settimeout(1, "return"))
  end)

  it("sends the range that string.sub gives, and answers with an index", function()
    local data = "abcdef"
    for _, case in ipairs { { 2, 4, 4 }, { -2, nil, 6 }, { 0, 99, 6 }, { -99, -5, 2 }, { 5, 2, 4 }, { 9, nil, 8 } } do
      assert.equal(case[3], client:send(data, case[1], case[2]))
      client:send "\n"
      assert.equal(data:sub(case[1], case[2]), server:receive())
    end
  end)

  it("hands over partial data at a timeout, and resumes", function()
    server:send "par"
    assert.equal("", client:receive(0))
    client:settimeout(0.02)
    assert.same({ nil, "timeout", ">par" }, { client:receive("*l", ">") })
    assert.equal("read", client:want())
    assert.same({ nil, "timeout", "" }, { client:receive(0) })
    server:send "tial\n"
    client:settimeout(nil)
    client:settimeout(10, "t")
    assert.equal(">partial", client:receive("*l", ">par"))
    assert.equal("nothing", client:want())
  end)

  it("resumes a send that a stalled peer held up, with another string", function()
    local data, sent, message = streams.clog(client)
    assert.same({ "timeout", "write" }, { message, client:want() })
    local rest, at, pieces, count = "??" .. data:sub(sent + 1), 2, {}, 0
    client:settimeout(0)
    server:settimeout(0.001)
    while count < #data do
      local done, _, last = client:send(rest, at + 1)
      local piece, reason, partial = server:receive(#data - count)
      assert(piece or reason == "timeout", reason)
      at, pieces[#pieces + 1] = done or last, piece or partial
      count = count + #pieces[#pieces]
    end
    assert.is_true(table.concat(pieces) == data)
  end)

  it("is dirty while it holds bytes, which socket.select notices", function()
    assert.is_false(client:dirty())
    server:send "one\ntwo\n"
    server:send "three\n"
    assert.equal("one", client:receive())
    assert.is_true(client:dirty())
    assert.equal("two", client:receive())
    assert.is_false(client:dirty())
    assert.equal(client, socket.select({ client }, nil, 10)[1])
    assert.equal("th", client:receive(2))
    assert.equal(client, socket.select({ client }, nil, 0)[1])
  end)

  it("gives buffered lines with any ending, and counts each byte", function()
    server:send "first\nlf\ncrlf\r\n\r\nin\rside\r\r\ncut\r"
    for _, line in ipairs { "first", "lf", "crlf", "", "inside" } do
      assert.same({ n = 3, line }, results(client:receive()))
      assert.is_true(client:dirty())
    end
    assert.equal(27, (client:getstats()))
    client:settimeout(0)
    assert.same({ nil, "timeout", "cut" }, { client:receive() })
    assert.is_false(client:dirty())
  end)

  it("keeps lines of any length in step with counts, statistics and a second stream", function()
    local other_client, other_server = streams.pair()
    local lengths, total = { 0, 1, 63, 255, 256, 257, 1023, 1024, 1025, 5 }, 0
    for round = 1, 40 do
      local lines, ending = {}, round % 2 == 0 and "\n" or "\r\n"
      for index, length in ipairs(lengths) do
        lines[index] = ("\0" .. round .. "." .. index):rep(length):sub(1, length)
      end
      server:send(table.concat(lines, ending) .. ending .. "xy")
      other_server:send(round .. "\n")
      for index, line in ipairs(lines) do
        total = total + #line + #ending
        assert(client:receive "*l" == line and client:getstats() == total and client:dirty())
        if index == round % 20 then assert(other_client:receive() == tostring(round)) end
      end
      if round % 20 == 0 or round % 20 > #lines then assert(other_client:receive() == tostring(round)) end
      assert(client:receive(2) == "xy" and not client:dirty())
      total = total + 2
    end
  end)

  it("gives each line once when a hook receives too", function()
    local other_client, other_server = streams.pair()
    server:send(("ours\n"):rep(20))
    other_server:send(("theirs\n"):rep(2000))
    local seen, hook = {}, { debug.gethook() }
    debug.sethook(function()
      for _ = 1, other_client:getstats() < 13000 and 2 or 0 do seen[other_client:receive()] = "other" end
    end, "r")
    for _ = 1, 20 do seen[client:receive()] = "client" end
    debug.sethook(support.unpack(hook))
    assert.same({ ours = "client", theirs = "other" }, seen)
  end)

  it("takes no other value for a stream, and no line from a closed one", function()
    server:send "one\ntwo\nthree\n"
    assert.same({ "one", "two" }, { client:receive(), (client:receive()) })
    for _, other in ipairs { io.stdout, openssl.bn.number(1), "stream", {}, true, false } do
      support.raises("openssl.tls_stream expected", client.receive, other, "*l")
    end
    support.raises("got no value", client.receive)
    local _, message = pcall(function() client:receive "*x" end)
    assert.matches("stream_spec.lua:%d+: bad argument #1 to 'receive'", message)
    client:close()
    assert.same({ nil, "closed", "" }, { client:receive() })
  end)

  it("leaves records that were not asked for where socket.select sees them", function()
    local data = openssl.random(2 * 16384 + 1)
    assert.equal(#data, server:send(data))
    for first = 1, #data, 16384 do
      local record = data:sub(first, first + 16383)
      assert.is_false(client:dirty())
      assert.equal(client, socket.select({ client }, nil, 10)[1])
      assert.is_true(client:receive(#record) == record)
    end
    assert.is_nil(socket.select({ client }, nil, 0)[1])
  end)

  it("delivers exactly what a send that timed out has reported", function()
    local data, sent = streams.clog(client)
    assert.is_true(server:receive(sent) == data:sub(1, sent))
    server:settimeout(0.05)
    assert.same({ nil, "timeout", "" }, { server:receive(1) })
  end)

  it("counts plaintext", function()
    client:send "ab\r\ncd"
    server:receive()
    assert.same({ 4, 6 }, { server:getstats(), (select(2, client:getstats())) })
    assert.equal(1, client:setstats(7, nil, 100))
    local received, sent, age = client:getstats()
    assert.same({ 7, 6 }, { received, sent })
    assert.is_true(age >= 100)
  end)

  it("answers like a closed socket after close", function()
    server:send "unread"
    client:receive(1)
    assert.is_true(client:close())
    assert.is_true(client:close())
    assert.same({ nil, "closed", "p" }, { client:receive(2, "p") })
    assert.same({ nil, "closed", 1 }, { client:send("abc", 2) })
    assert.same({ false, "closed" }, { client:dohandshake() })
    assert.same({ -1, false, "nothing" }, { client:getfd(), client:dirty(), client:want() })
    assert.matches("^openssl.tls_stream: 0x%x+ %(closed%)$", tostring(client))
  end)

  it("closes cleanly when it is collected, and outlives its context", function()
    local listener, port = streams.listen { defer_handshake = true }
    local tcp = streams.tcp(port)
    local held = { assert(openssl.tls.wrap(nil, openssl.ssl.ctx_new "TLS")) }
    held[1]:setfd(tcp:getfd())
    tcp:setfd(-1)
    collectgarbage()
    local peer = streams.keep(listener:accept())
    peer:settimeout(0)
    held[1]:settimeout(0)
    streams.shake(held[1], peer)
    held[1]:send "bye"
    held[1] = nil
    collectgarbage()
    collectgarbage()
    assert.equal("bye", peer:receive "*a")
  end)

  it("tells a truncation from a clean close, every time, and keeps the bytes", function()
    server:send "half"
    streams.beneath(server, "shutdown", "send")
    assert.same({ nil, "unexpected eof while reading", "half" }, { client:receive "*a" })
    assert.same({ nil, "unexpected eof while reading", "" }, { client:receive "*a" })
  end)

  it("rejects a forged record, and keeps what came before", function()
    server:send "true"
    streams.beneath(server, "send", "\23\3\3\0\32" .. ("x"):rep(32))
    local data, message, partial = client:receive "*a"
    assert.same({ nil, "true" }, { data, partial })
    support.contains(message, "bad record mac")
  end)

  it("gives up closing towards a stalled peer, who then sees no clean close", function()
    streams.clog(client)
    support.fails("timeout", client:close())
    assert.equal(-1, client:getfd())
    assert.equal("unexpected eof while reading", (select(2, server:receive "*a")))
  end)

  it("speaks LuaSec's dialect on request", function()
    local early = streams.unshaken()
    early:setdialect "luasec"
    assert.same({ nil, "closed", "" }, { early:receive() })
    assert.same({ nil, "closed", 0 }, { early:send "x" })
    assert.same({ false, "wantread" }, { early:dohandshake() })
    assert.same({ n = 0 }, results(early:close()))

    client:setdialect "luasec"
    assert.equal("wantwrite", (select(3, streams.clog(client))))
    server:setdialect "luasec"
    streams.beneath(client, "shutdown", "send")
    assert.equal("unexpected eof while reading", (select(2, server:receive "*a")))
    assert.equal("System error", (select(2, server:receive())))
  end)

  it("raises the error of a callback, which can ask about the stream but not pull it away", function()
    local context = openssl.ssl.ctx_new "TLS"
    local stream, peer
    context:verify_mode(openssl.ssl.peer, function()
      assert.is_false(stream:is_server())
      support.raises("in use", stream.close, stream)
      support.raises("in use", stream.receive, stream)
      error "from the callback"
    end)
    stream, peer = streams.unshaken(context)
    support.raises("from the callback", coroutine.wrap(streams.shake), stream, peer)
    assert.is_false((stream:dohandshake()))
  end)

  it("is made only of a stream socket and a TLS context #posix", function()
    local context, udp = openssl.ssl.ctx_new "TLS", streams.keep(socket.udp4())
    support.raises("not a stream socket", openssl.tls.wrap, udp:getfd(), context)
    support.raises("Bad file descriptor", openssl.tls.wrap, -2, context)
    support.raises("not DTLS", openssl.tls.wrap, nil, openssl.ssl.ctx_new "DTLS")
    assert.same({ false, "Bad file descriptor" }, { openssl.tls.wrap(-1, context):dohandshake() })
  end)
end)
