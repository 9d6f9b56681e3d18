local hierarchy = require "support.luaossl_pki"
local luaossl = require "support.luaossl"
local shell = require "support.shell"

local function setup()
  local middle, leaf = hierarchy.middle, hierarchy.leaf
  local request, index = shell.file(), hierarchy.index "keyCompromise"
  shell.openssl("ocsp -no_nonce -issuer %s -cert %s -reqout %s", middle.path, leaf.path, request)()
  local function signed_by(signer, options)
    local path = shell.file()
    shell.openssl("ocsp -index %s -CA %s -reqin %s -rsigner %s -rkey %s -respout %s " .. (options or ""),
      index, middle.path, request, signer.path, signer.key_path, path)()
    return path
  end
  local good = signed_by(middle)
  return hierarchy.setup {
    good = good,
    bare = signed_by(middle, "-resp_no_certs"),
    by_leaf = signed_by(leaf),
    forged = shell.file((shell.read(good):gsub("20200101", "20200102"))),
    busy = shell.file "\48\3\10\1\3",
    serve = ("openssl s_server -www -naccept 1 -accept 127.0.0.1:0 -cert %s -key %s 2>/dev/null -status_file "):format(
      shell.quote(leaf.path), shell.quote(leaf.key_path)),
  } .. [[
    basic = require "openssl.ocsp.basic"
    -- The original makes a response only of what a server has stapled.
    local function stapled(path)
      -- First, or LuaJIT unloads it on exit before the connection that calls into it is freed.
      local sockets = require "cqueues.socket"
      local server, port = io.popen(serve .. path)
      repeat port = assert(server:read()):match "^ACCEPT .*:(%d+)" until port
      local connection = require("openssl.ssl").new(require("openssl.ssl.context").new "TLS")
      connection:setTLSextStatusType "ocsp"
      local socket = sockets.connect("127.0.0.1", port)
      assert(socket:starttls(connection, 10))
      local found = connection:getTLSextStatusOCSPResp()
      socket:close()
      server:close()
      return found
    end
    local known = {}
    function response(path)
      local classes = package.loaded["openssl.shim.classes"]
      known[path] = known[path] or classes and
        classes.OcspResponse.adopt(require("openssl.native").ocsp.response_read((read(path)))) or stapled(path)
      return known[path]
    end
    function verdict(path, ...)
      local ok, reason = response(path):getBasic():verify(...)
      return ok, type(reason)
    end
    trust, nobody = store.new():add(root), store.new()
  ]]
end

describe("luaossl's ocsp", function()
  luaossl.compare(it, pending, setup, {
    "local flags = {} for key, value in pairs(basic) do flags[key] = tonumber(value) end return flags",
    "response(good), keys(getmetatable(response(good)).__index)",
    "response(good):getBasic(), keys(getmetatable(response(good):getBasic()).__index)",
    "response(good):toPEM()",
    "tostring(response(good)) == response(good):tostring(), tostring(response(good)):match 'Cert Status.-Reason: %a+'",
    "tostring(response(busy))",
    "response(busy):getBasic()",
    "verdict(good, nil, trust)",
    "verdict(good, chain.new(), trust, 0)",
    "verdict(good)",
    "verdict(good, chain_of(middle, root), nobody)",
    "verdict(good, nil, nobody, basic.NOCHECKS)",
    "verdict(good, nil, nil, basic.NOVERIFY)",
    "verdict(good, nil, trust, basic.NOINTERN)",
    "verdict(bare, nil, trust)",
    "verdict(bare, chain_of(middle), trust)",
    "verdict(bare, chain_of(middle), nobody, basic.TRUSTOTHER)",
    "verdict(by_leaf, chain_of(middle), trust)",
    "verdict(by_leaf, chain_of(middle), trust, basic.NOCHECKS)",
    "verdict(by_leaf, chain_of(middle), trust, basic.NOCHECKS + basic.NOCHAIN)",
    "verdict(forged, nil, trust)",
    "verdict(forged, nil, trust, basic.NOSIGS)",
    "verdict(good, nil, trust, 'all')",
    { "verdict(good, middle, trust)", ours = [[raises "#1 (STACK_OF(X509)* expected, got X509*)"]] },
    { "basic.interpose('extra', type), response(good):getBasic():extra()", ours = [[nil, "userdata"]] },
  })
end)
