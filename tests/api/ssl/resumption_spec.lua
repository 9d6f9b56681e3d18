local link = require "support.link"
local openssl = require "openssl"

for version in pairs(link.VERSIONS) do
  describe("set_verify_host and a session of " .. version, function()
    local function session_of(client, server)
      assert(link.shake(client, server))
      server:write "x"
      assert.equal("x", client:read())
      client:shutdown()
      server:shutdown()
      return client:session():export()
    end

    it("resume only for a host that the certificate covers, in either order", function()
      local near, far = link.client_context(version), link.server_context()
      local session = session_of(link.new(near, far))
      for host, good in pairs { localhost = true, ["127.0.0.1"] = true, ["b.test"] = false, ["::1"] = false } do
        for _, session_first in ipairs { true, false } do
          local client, server = link.new(near, far)
          if session_first then assert(client:session(session)) end
          assert(client:set_verify_host(host))
          if not session_first then assert(client:session(session)) end
          assert.equal(good, link.shake(client, server) or false)
          assert.same({ good, good }, { client:session_reused(), (client:getpeerverification()) })
        end
      end
    end)

    it("do not resume what was never verified", function()
      local lax, far = openssl.ssl.ctx_new "TLS", link.server_context()
      lax:version(link.VERSIONS[version], link.VERSIONS[version])
      local session = session_of(link.new(lax, far))
      lax:verify_mode(openssl.ssl.peer)
      local client, server = link.new(lax, far)
      assert(client:set_verify_host "localhost" and client:session(session))
      assert.is_nil((link.shake(client, server)))
    end)

    it("hold a client to the name that the server expects", function()
      local near, far = link.client_context(version), link.server_context()
      assert(near:use(link.leaf.key, link.leaf.cert) and far:verify_locations(link.ca.path))
      far:verify_mode(openssl.ssl.peer)
      local session = session_of(link.new(near, far))
      for host, good in pairs { localhost = true, ["b.test"] = false } do
        local client, server = link.new(near, far)
        assert(client:session(session) and server:set_verify_host(host))
        assert.equal(good, link.shake(client, server) or false)
        assert.same({ true, good }, { server:session_reused(), (server:getpeerverification()) })
      end
    end)
  end)
end
