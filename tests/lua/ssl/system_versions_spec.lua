local shell = require "support.shell"

describe("the system's bounds on the version", function()
  local function under(setting, protocol)
    local path = os.tmpname()
    finally(function() os.remove(path) end)
    local file = assert(io.open(path, "w"))
    file:write("openssl_conf = a\n[a]\nssl_conf = b\n[b]\nsystem_default = c\n[c]\n", setting, "\n")
    file:close()
    local source = [[
      local version = require("openssl").ssl.ctx_new("TLS").version
      local ctx = assert(require("ssl.context").create %q)
      io.write(("%%x %%x"):format(version(ctx)))]]
    return (shell.lua(source:format(protocol), "OPENSSL_CONF=" .. path))
  end

  for _, case in ipairs {
    { "MinProtocol = TLSv1.3", "any", "304 0" },
    { "MaxProtocol = TLSv1.2", "any", "0 303" },
    { "Options = ServerPreference", "any", "0 0" },
    { "MinProtocol = TLSv1.3", "tlsv1_2", "303 303" },
  } do
    it(("give %s with %s"):format(case[2], case[1]), function() assert.equal(case[3], under(case[1], case[2])) end)
  end
end)
