-- What a connection says of a peer that has yet to show that it has its certificate's key.
local openssl = require "openssl"
local socket = require "socket"
local streams = require "support.streams"

local ssl = openssl.ssl

local function context()
  local ctx = ssl.ctx_new "TLS"
  assert(ctx:conf("MaxProtocol", "TLSv1.2"))
  assert(ctx:verify_locations(streams.root.path))
  ctx:verify_mode(ssl.peer)
  return ctx
end

describe("a peer that has proved nothing", function()
  after_each(streams.close_all)

  it("is not known by a session that is only offered", function()
    local ctx = context()
    local session = streams.shake(streams.unshaken(ctx)):session()
    for _, connection in ipairs { (streams.unshaken(ctx)), ctx:ssl(openssl.bio.mem(), openssl.bio.mem(), false) } do
      assert(connection:session(session))
      assert.is_nil((connection:peer()))
      assert.is_false((connection:getpeerverification()))
    end
  end)

  it("is not verified by a good certificate alone, and stays verified once it is", function()
    local client, server = streams.unshaken(context())
    repeat
      assert.is_false((client:dohandshake()))
      if not client:peer() then server:dohandshake() end
      socket.select({ client, server }, nil, 0.01)
    until client:peer()
    assert.is_false((client:getpeerverification()))
    streams.shake(client, server)
    assert.is_true((client:getpeerverification()))

    streams.beneath(server, "send", "\23\3\3\0\32" .. ("x"):rep(32))
    assert.is_nil((client:receive()))
    assert.is_true((client:getpeerverification()))
  end)
end)
