-- `openssl.ssl` and `openssl.ssl.context` against the original, with cqueues driving the handshakes.
local luaossl = require "support.luaossl"
local shell = require "support.shell"
local tls = require "support.luaossl_tls"

if tls.absence() then return it("luaossl's TLS", function() pending(tls.absence()) end) end

local function setup()
  local made = tls.identities()
  local request, response = shell.file(), shell.file()
  shell.openssl("ocsp -issuer %s -cert %s -reqout %s", made.root.path, made.alpha.path, request)()
  shell.openssl("ocsp -index %s -CA %s -rsigner %s -rkey %s -reqin %s -respout %s", shell.file "", made.root.path,
    made.root.path, made.root.key_path, request, response)()
  local info = "-----BEGIN SERVERINFO FOR x-----\nE4gAAmhp\n-----END SERVERINFO FOR x-----\n"
  return tls.source() .. ("\nRESPONSE, INFO = %q, %q\n"):format(response, shell.file(info)) .. [[
    HELLOS = context.EXT_CLIENT_HELLO + context.EXT_TLS1_2_SERVER_HELLO + context.EXT_TLS1_3_ENCRYPTED_EXTENSIONS
    function names(object)
      local list = {}
      for name in pairs(getmetatable(object).__index) do list[#list + 1] = name end
      table.sort(list)
      return table.concat(list, " ")
    end
    function constants(module)
      local copy = {}
      for name, value in pairs(module) do copy[name] = value end
      -- The manual has them, and Debian's build lacks them.
      copy.OP_NO_ENCRYPT_THEN_MAC, copy.OP_NO_RENEGOTIATION, copy.OP_SAFARI_ECDHE_ECDSA_BUG = nil
      return copy
    end
    function alpn(choose, ...)
      local near, far = client(), server()
      near:setAlpnProtos { "h2", "http/1.1" }
      far:setAlpnSelect(choose, ...)
      local ok, one, other = connect(near, far)
      return ok, ok and one:getAlpnSelected(), ok and other:getAlpnSelected()
    end
    function sni(host, answer, ...)
      local far = server()
      far:setHostNameCallback(answer, ...)
      local ok, one = connect(calling(host), far)
      return ok, ok and subject(one:getPeerCertificate())
    end
    function extension(add, parse, protocol)
      local near, far = client(nil, protocol), server()
      near:addCustomExtension(5000, HELLOS, add)
      far:addCustomExtension(5000, HELLOS, nil, parse)
      return works(near, far)
    end
    function server_info(load)
      local near, far, got = client(nil, "TLSv1_2"), server()
      near:addCustomExtension(5000, HELLOS, nil, function(_, _, _, data) got = data return true end)
      return load(far), works(near, far), got
    end
    function demanding(name)
      local far = server(name)
      far:setStore(trusting "root")
      far:setVerify(context.VERIFY_PEER + context.VERIFY_FAIL_IF_NO_PEER_CERT)
      return far
    end
    function expecting(object, method, ...)
      local param = object:getParam()
      param[method](param, ...)
      object:setParam(param)
      return object
    end
    function revoking(object, name)
      local list = require("openssl.x509.crl").new()
      list:setIssuer(cert("root"):getSubject())
      list:setLastUpdate(os.time() - 3600)
      list:setNextUpdate(os.time() + 3600)
      list:add(cert(name):getSerial())
      list:sign(key "root")
      object:setStore(trusting("root"):add(list))
      return object
    end
    --- A connection that is started again offers its last session.
    function again(protocol, change, ...)
      local near, far = calling("alpha.test", client(nil, protocol)), server()
      assert(works(near, far))
      change(near, ...)
      return works(near, far), (near:getVerifyResult())
    end
  ]]
end

local cases = {
  "constants(context)", "constants(ssl)", "names(context.new())", "names(ssl.new(context.new()))",
  [[local all = {}
    local list = "SSL TLS SSLv2 SSLv3 SSLv23 TLSv1 TLSv1.0 TLSv1_1 tlsv1.2 TLSv1_3 DTLS DTLSv1 DTLSv1_2"
    for name in list:gmatch "%S+" do
      all[name] = context.new(name):getOptions()
    end
    return all]],
  "context.new 'QUIC'", "context.new {}", "ssl.new()", "(pcall(ssl.new, ssl.new(client())))",
  "context.interpose('extra', 7), context.new().extra, ssl.interpose('extra', 8), ssl.new(client()).extra",
  "local c = client() local s = ssl.new(c) return s:getContext() == c, s:setContext(server()), s:getContext() == c",
  "local c = client() c:getStore():add(cert 'stranger') return works(c, server 'stranger')",
  "(pcall(client().setStore, client(), cert 'root'))", "ssl.new(client()):setVerifyStore()",
  "ssl.new(client()):setContext(1)",
  "local c = client() local k = ('k'):rep(c:getTicketKeysLength()) return c:setTicketKeys(k), c:getTicketKeys()",
  "client():setTicketKeys 'short'", "client():setAlpnSelect()", "client():setHostNameCallback 'name'",
  "client():addCustomExtension(70000, HELLOS)", "client():addCustomExtension(0, HELLOS)",
  "client():addCustomExtension(5000, HELLOS, 1)", "server():useServerInfo(1, 'x')",
  "server():useServerInfoFile '/none'",
  "server_info(function(far) return far:useServerInfo(1, '\\19\\136\\0\\2hi') end)",
  "server_info(function(far) return far:useServerInfo(2, '\\0\\0\\1\\208\\19\\136\\0\\2hi') end)",
  "server_info(function(far) return far:useServerInfoFile(INFO) end)",
  [[local s = ssl.new(client())
    return s:getVersion(), s:getVersion ".", s:getClientVersion "f", s:getMasterKey(), s:getClientRandom(),
      s:getAlpnSelected(), s:getTLSextStatusOCSPResp(), s:getVerifyResult()]],
  "ssl.new(client()):getVersion 'x'", "ssl.new(client()):getPeerCertificate()", "ssl.new(client()):getPeerChain()",
  "ssl.new(client()):getCipherInfo()", "ssl.new(client()):getServerTemporaryKey()",
  "local s = calling 'a.test' return s:getHostName(), s:setHostName(), s:getHostName()",
  "ssl.new(client()):setHostName(('x'):rep(300))",

  -- Handshakes.
  [[local ok, one, other = connect(calling("alpha.test", client(nil, "TLSv1_2")), server())
    return ok, one:getVersion(), other:getClientVersion ".", other:getHostName(), one:getCipherInfo(),
      subjects(one:getPeerChain()), subject(other:getCertificate()), one:getMasterKey() == other:getMasterKey(),
      #one:getMasterKey(), one:getClientRandom() == other:getClientRandom(), one:getVerifyResult()]],
  "local ok, one = connect(client(), server 'stranger') return ok, one:getVerifyResult()",
  "local ok, one = connect(calling 'beta.test', server()) return ok, one:getVerifyResult()",
  "local ok, one = connect(context.new(), server()) return ok, one:getVerifyResult()",
  [[local ok, one = connect(nil, server())
    return ok, subject(one:getPeerCertificate()), one:getContext():getVerify(), one:getVerifyResult()]],
  "works(client(nil, 'TLSv1_2'), server(nil, 'TLSv1_3'))", "works(client(), server 'deep')",
  [[local far = server "deep" far:setCertificateChain(chain.new():add(cert "middle"))
    local near = client() near:setVerify(nil, 0)
    return works(client(), far), works(near, far)]],
  "local far = ssl.new(server 'deep') return far:setChainStore(trusting 'middle'), works(client(), far)",
  "local near = ssl.new(client 'stranger') return near:setVerifyStore(trusting 'root'), works(near, server())",
  "local near = ssl.new(client()) return near:setStore(trusting 'stranger'), works(near, server())",
  "local near = ssl.new(context.new()) near:setVerify(1) return works(near, server())",
  "local near, p = client(), verify_param.new() p:setTime(1) near:setParam(p) return works(near, server())",
  "works(client(), demanding()), works(identify(client(), 'stranger'), demanding())",
  "local ok, _, far = connect(identify(client(), 'beta'), demanding()) return ok, subject(far:getPeerCertificate())",
  [[local near = ssl.new(client()) near:setCipherSuites "TLS_AES_128_GCM_SHA256" near:setGroups "P-256"
    local _, one = connect(near, server())
    return one:getCipherInfo().name, one:getServerTemporaryKey():type()]],
  [[local near, far = client(), server() near:setGroups "P-384"
    return far:setEphemeralKey(pkey.new { type = "EC", curve = "prime256v1" }), works(near, far)]],
  "local seen return show(alpn(function(...) seen = show(...) return 'h2' end, 1, nil)), seen",
  "alpn(function() end)", "alpn(function() error {} end)", "alpn(coroutine.yield)",
  "alpn(function() return 'other' end)",
  "sni('beta.test', function(s, to) return s:getHostName() == 'beta.test' and s:setContext(to) end, server 'beta')",
  "sni('beta.test', function(s) identify(s, 'beta') return true end)", "sni('alpha.test', function() return false end)",
  "sni('alpha.test', function() return nil, 112 end)", "sni('alpha.test', error)", "sni('alpha.test', tostring)",
  [[local far, seen = server() far:setHostNameCallback(function(s) seen = s return true end)
    local mine = ssl.new(far)
    return works(client(), mine), seen == mine]],
  [[local seen
    return extension(function(...) return show(...) end, function(...) seen = show(...) return true end), seen]],
  "extension(function() return false end, error)", "extension(function() return nil, 40 end)", "extension(error)",
  "extension(nil, function() return false end)",
  "extension(nil, function(_, _, _, data) return data == '' end, 'TLSv1_2')",
  [[local near, far, seen = client(), server()
    local where = context.EXT_CLIENT_HELLO + context.EXT_TLS1_3_CERTIFICATE
    far:addCustomExtension(5000, where, function(_, _, _, certificate, index) return subject(certificate) .. index end)
    near:addCustomExtension(5000, where, nil, function(_, _, _, data, certificate, index)
      seen = show(data, subject(certificate), index)
      return true
    end)
    return works(near, far), seen]],
  "works(revoking(client(), 'beta'), server())",
  [[local far, mine = context.new("TLS", true), key "alpha"
    far:setCertificate(cert "alpha") far:setPrivateKey(mine)
    mine:setPrivateKey(PEM.beta.key) collectgarbage()
    return works(client(), far)]],

  -- Deliberate differences.
  { "works(revoking(client(), 'alpha'), server())", ours = "false" },
  { "works(identify(client(), 'beta'), revoking(demanding(), 'beta'))", ours = "false" },
  { [[local far = expecting(demanding(), "setTime", os.time())
      far:setHostNameCallback(function(s) return s:setContext(expecting(demanding(), "setTime", 1)) end)
      return works(identify(client(), "beta"), far)]], ours = "false" },
  { "sni('beta.test', function(s) return s:setContext(demanding 'beta') end)", ours = "false, false" },
  { "local r alpn(function(s) r = pcall(s.setContext, s, s:getContext()) end) return r", ours = "false" },
  { "client():setVerify(64)", ours = 'raises "#1 (unknown flags)"' },
  { "ssl.new(client()):setHostName 'a.test\\0.b.test'", ours = 'raises "ssl:setHostName"' },
  { "ssl.new(server()):setTLSextStatusOCSPResp 'text'", ours = 'raises "#1 (OCSP_RESPONSE* expected, got string)"' },
}

for method, value in pairs { setIP = "'192.0.2.1'", setEmail = "'a@alpha.test'", setPurpose = "'timestampsign'" } do
  for _, make in ipairs { "client()", "ssl.new(client())" } do
    cases[#cases + 1] = ("works(expecting(%s, %q, %s), server())"):format(make, method, value)
  end
end

for _, protocol in ipairs { "TLSv1_2", "TLSv1_3" } do
  local function again(change) return ("again(%q, %s)"):format(protocol, change) end
  cases[#cases + 1] = again "function(s) expecting(expecting(s, 'setHost', 'beta.test'), 'addHost', 'alpha.test') end"
  for _, case in ipairs {
    { "expecting, 'setHost', 'beta.test'", 62 }, { "expecting, 'setIP', '192.0.2.1'", 64 },
    { "expecting, 'setTime', 1", 9 }, { "revoking, 'alpha'", 23 },
  } do
    cases[#cases + 1] = { again(case[1]), ours = "false, " .. case[2] }
  end
end

-- On Lua 5.1 the original fails too.
if _VERSION == "Lua 5.4" then
  local nested = "sni('alpha.test', function() return works(client(), server()) or nil end)"
  cases[#cases + 1] = { nested, ours = "false, false" }
end

for _, make in ipairs { "context.new()", "ssl.new(context.new())" } do
  for _, case in ipairs {
    "o:setOptions(context.OP_NO_TICKET), o:getOptions(), o:clearOptions(context.OP_NO_TICKET)", "o:setOptions 'x'",
    "o:getReadAhead(), o:setReadAhead(true), o:getReadAhead()", "o:setReadAhead(1)",
    "show(o:getVerify()), o:setVerify(3), o:setVerify(nil, 4), o:setVerify(), o:getParam():getDepth(), o:getVerify()",
    "o:setParam {}", "o:getCertificate()", "subject(identify(o, 'alpha'):getCertificate())",
    "(pcall(o.setCertificate, o, key 'root'))",
    "identify(o, 'alpha'):setPrivateKey(key 'beta')", "o:setPrivateKey 'key'",
    "o:setCertificateChain(chain.new():add(cert 'middle')), subjects(o:getCertificateChain())",
    "o:setCipherList 'HIGH', o:setCipherList('x', 'HIGH'), o:setCipherList { 'x', 'HIGH' }", "o:setCipherList 'x'",
    "o:setCipherSuites { 'TLS_AES_128_GCM_SHA256' }", "o:setCipherSuites 'x'",
    "o:setGroups('P-256', 'X25519'), o:setCurvesList { 'P-256' }", "o:setGroups 'x'",
    "o:setAlpnProtos { 'h2' }, o:setAlpnProtos {}", "o:setAlpnProtos { '' }", "o:setAlpnProtos { 1 }",
    "o:setAlpnProtos 'h2'",
    "o:getTLSextStatusType(), o:setTLSextStatusType 'ocsp', o:getTLSextStatusType()", "o:setTLSextStatusType 'x'",
  } do
    cases[#cases + 1] = ("local o = %s return show(%s)"):format(make, case)
  end
end

describe("luaossl's TLS #slow", function()
  luaossl.compare(it, pending, setup, cases)

  it("staples a response, and gives the client the same bytes", function()
    assert.equal("true\ttrue\tnil\n", luaossl.ours(setup() .. [[
      local Response = require("openssl.shim.classes").OcspResponse
      local response = Response.adopt(require("openssl.native").ocsp.response_read(io.open(RESPONSE, "rb"):read "*a"))
      local function stapled(kind)
        local near, far = client(), ssl.new(server())
        if kind then near:setTLSextStatusType(kind) end
        far:setTLSextStatusOCSPResp(response)
        return select(2, connect(near, far)):getTLSextStatusOCSPResp()
      end
      print(stapled "ocsp" ~= nil, stapled("ocsp"):toPEM() == response:toPEM(), stapled())
    ]]))
  end)
end)
