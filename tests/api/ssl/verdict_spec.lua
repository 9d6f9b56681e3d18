-- What `getpeerverification` and "verify_result" say, in the cases that lit and luajls tell apart.
local contexts = require "support.contexts"
local openssl = require "openssl"
local support = require "support"

local ssl = openssl.ssl
local meet, presenting, verifying = contexts.meet, contexts.presenting, contexts.verifying
local root, stranger = contexts.root, contexts.stranger

local SELF_SIGNED, WRONG_HOST = 18, 62

local function accept() return true end

--- The verdict, its number, and the numbers in the list.
local function verdict(connection)
  local verified, failures = connection:getpeerverification()
  for index, failure in ipairs(failures or {}) do
    failures[index] = failure.error
  end
  return { verified, connection:get "verify_result", failures }
end

describe("the list of failures", function()
  local function with_store()
    local ctx = ssl.ctx_new "TLS"
    ctx:cert_store { root.cert }
    return ctx
  end

  it("is missing if no check was asked for, while the verdict stays no", function()
    for _, ctx in ipairs { ssl.ctx_new "TLS", with_store() } do
      assert(ctx:verify_mode() and ctx:verify_depth())
      assert.same({ false, SELF_SIGNED }, verdict(meet(ctx, presenting(stranger))))
    end
    assert.same({ true, 0, {} }, verdict(meet(with_store(), presenting())))
  end)

  for method, arguments in pairs {
    conf = { "VerifyCAFile", root.path },
    dane = {},
    set_cert_verify = { { always_continue = true } },
    set_purpose = { "sslserver" },
    set_verify = { "none" },
    use = { contexts.leaf.key, contexts.leaf.cert },
    verify_depth = { 5 },
    verify_flags = { "x509_strict" },
    verify_locations = { root.path },
    verify_mode = { ssl.none },
  } do
    it("is there after " .. method, function()
      local ctx = with_store()
      ctx[method](ctx, support.unpack(arguments))
      assert.same({ false, SELF_SIGNED, { SELF_SIGNED } }, verdict(meet(ctx, presenting(stranger))))
    end)
  end

  it("is there for a connection that expects a host, or that moved to a context which checks", function()
    local client, server = contexts.pair(with_store(), presenting())
    assert(client:set_verify_host "other.test")
    assert.same({ false, WRONG_HOST, { WRONG_HOST } }, verdict(contexts.finish(client, server)))

    client, server = contexts.pair(with_store(), presenting(stranger))
    assert(client:ctx(verifying()))
    assert.same({ false, SELF_SIGNED, { SELF_SIGNED } }, verdict(contexts.finish(client, server)))
  end)
end)

describe("a chain that set_cert_verify lets through", function()
  local function judged_by(judge, ctx)
    ctx = verifying(ctx)
    ctx:set_cert_verify(judge)
    return ctx
  end

  it("is verified if a function accepted it, on either side", function()
    local client, server = meet(judged_by(accept, presenting(stranger)), judged_by(accept, presenting(stranger)))
    assert.same({ true, 0, { SELF_SIGNED } }, verdict(client))
    assert.same({ true, 0, { SELF_SIGNED } }, verdict(server))
    client:set("verify_result", 23)
    assert.same({ false, 23, { SELF_SIGNED, 23 } }, verdict(client))
  end)

  it("is not verified if the handshake only went on", function()
    local refusing = judged_by(function() return false end)
    refusing:verify_mode(ssl.none)
    for _, ctx in ipairs { judged_by { always_continue = true }, refusing } do
      assert.same({ false, SELF_SIGNED, { SELF_SIGNED } }, verdict(meet(ctx, presenting(stranger))))
    end
  end)

  it("must still be for the expected host", function()
    for host, expected in pairs {
      ["b.test"] = { true, 0, { SELF_SIGNED } },
      ["other.test"] = { false, WRONG_HOST, { SELF_SIGNED, WRONG_HOST } },
    } do
      local client, server = contexts.pair(judged_by(accept), presenting(stranger))
      assert(client:set_verify_host(host))
      assert.same(expected, verdict(contexts.finish(client, server)))
    end
  end)

  it("does not pass its verdict on with its session", function()
    local ctx, server_ctx = judged_by(accept), presenting(stranger)
    local session = meet(ctx, server_ctx):session()
    ctx:set_cert_verify(nil)
    ctx:verify_mode(ssl.none)
    assert.same({ false, SELF_SIGNED, { SELF_SIGNED } }, verdict(meet(ctx, server_ctx, { session = session })))
  end)
end)
