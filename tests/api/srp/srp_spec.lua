local openssl = require "support.openssl"
local support = require "support"

local bn, srp = openssl.bn, openssl.srp

local function number(hex)
  return bn.text(support.unhex(hex))
end

-- RFC 5054, appendices A and B.
local N = number [[EEAF0AB9 ADB38DD6 9C33F80A FA8FC5E8 60726187 75FF3C0B 9EA2314C 9C256576 D674DF74 96EA81D3 383B4813
  D692C6E0 E0D5D8E2 50B98BE4 8E495C1D 6089DAD1 5DC7D7B4 6154D6B6 CE8EF4AD 69B15D49 82559B29 7BCF1885 C529F566
  660E57EC 68EDBC3C 05726CC0 2FD4CBF4 976EAA9A FD5138FE 8376435B 9FC61D2F C0EB06E3]]
local salt = number "BEB25379 D1A8581E B5A72767 3A2441EE"
local k = number "7556AA04 5AEF2CDD 07ABAF0F 665C3E81 8913186F"
local x = number "94B7555A ABE9127C C58CCF49 93DB6CF8 4D16C124"
local v = number [[7E273DE8 696FFC4F 4E337D05 B4B375BE B0DDE156 9E8FA00A 9886D812 9BADA1F1 822223CA 1A605B53 0E379BA4
  729FDC59 F105B478 7E5186F5 C671085A 1447B52A 48CF1970 B4FB6F84 00BBF4CE BFBB1681 52E08AB5 EA53D15C 1AFF87B2
  B9DA6E04 E058AD51 CC72BFC9 033B564E 26480D78 E955A5E2 9E7AB245 DB2BE315 E2099AFB]]
local a = number "60975527 035CF2AD 1989806F 0407210B C81EDC04 E2762A56 AFD529DD DA2D4393"
local b = number "E487CB59 D31AC550 471E81F0 0F6928E0 1DDA08E9 74A004F4 9E61F5D1 05284D20"
local A = number [[61D5E490 F6F1B795 47B0704C 436F523D D0E560F0 C64115BB 72557EC4 4352E890 3211C046 92272D8B 2D1A5358
  A2CF1B6E 0BFCF99F 921530EC 8E393561 79EAE45E 42BA92AE ACED8251 71E1E8B9 AF6D9C03 E1327F44 BE087EF0 6530E69F
  66615261 EEF54073 CA11CF58 58F0EDFD FE15EFEA B349EF5D 76988A36 72FAC47B 0769447B]]
local B = number [[BD0C6151 2C692C0C B6D041FA 01BB152D 4916A1E7 7AF46AE1 05393011 BAF38964 DC46A067 0DD125B9 5A981652
  236F99D9 B681CBF8 7837EC99 6C6DA044 53728610 D0C6DDB5 8B318885 D7D82C7F 8DEB75CE 7BD4FBAA 37089E6F 9C6059F3
  88838E7A 00030B33 1EB76840 910440B1 B27AAEAE EB4012B7 D7665238 A8E3FB00 4B117B58]]
local u = number "CE38B959 3487DA98 554ED47D 70A7AE5F 462EF019"
local key = number [[B0DC82BA BCF30674 AE450C02 87745E79 90A3381F 63B387AA F271A10D 233861E3 59B48220 F7C4693C 9AE12B0A
  6F67809F 0876E2D0 13800D6C 41BB59B6 D5979B5C 00A172B4 A2A5903A 0BDCAF8A 709585EB 2AFAFA8F 3499B200 210DCC1F
  10EB3394 3CD67FC8 8A2F39A4 BE5BEC4E C0A3212D C346D7E4 74B29EDE 8A469FFE CA686E5A]]

describe("openssl.srp", function()
  local group, absence = srp.get_default_gN "1024"
  if not group then
    it("says that this OpenSSL has none", function()
      support.fails("built without SRP", srp.get_default_gN "1024")
      support.fails("built without SRP", srp.calc_x(salt, "alice", "password123"))
    end)
    return pending(absence)
  end

  it("gives the values of RFC 5054", function()
    assert.equal(x, srp.calc_x(salt, "alice", "password123"))
    assert.equal(x, group:calc_x(salt, "alice", "password123"))
    assert.equal(u, group:calc_u(A, B))
    assert.equal(key, group:calc_client_key(B, x, a, u))
    assert.equal(key, group:calc_server_key(A, v, u, b))
  end)

  it("gives the client another key for another password", function()
    assert.not_equal(key, assert(group:calc_client_key(B, group:calc_x(salt, "alice", "password124"), a, u)))
  end)

  it("makes new values by the formulas of the RFC", function()
    local new_salt, verifier = group:create_verifier("alice", "password123")
    assert.equal(20, #new_salt:totext())
    assert.equal(bn.powmod(2, srp.calc_x(new_salt, "alice", "password123"), N), verifier)
    local client, client_secret = group:calc_a()
    assert.equal(bn.powmod(2, client_secret, N), client)
    local server, server_secret = group:calc_b(v)
    assert.equal((k * v + bn.powmod(2, server_secret, N)) % N, server)
    assert.not_equal(client, (group:calc_a()))
    assert.not_equal(server, (group:calc_b(v)))
    assert.not_equal(new_salt, (group:create_verifier("alice", "password123")))
  end)

  it("sizes the secrets", function()
    assert.equal(256, select(2, group:calc_a()):bits())
    assert.equal(384, select(2, group:calc_a(384)):bits())
    assert.equal(512, select(2, group:calc_b(v, 512)):bits())
    support.raises("from 128 to 8192", group.calc_a, group, 8193)
    support.raises("from 128 to 8192", group.calc_b, group, v, 0)
  end)

  it("has each group of the RFC, and no other", function()
    for _, bits in ipairs { 1536, 2048, 3072, 4096, 6144, 8192 } do
      local size = srp.get_default_gN(tostring(bits)):calc_a():bits()
      assert.is_true(size <= bits and size > bits - 64)
    end
    support.fails("unknown SRP group", srp.get_default_gN "512")
  end)

  it("refuses a public value outside the group", function()
    for _, bad in ipairs { bn.number(0), N, N * 2, N + 1, -N, -A } do
      support.fails("A must be from 1 to N - 1", group:calc_server_key(bad, v, u, b))
      support.fails("B must be from 1 to N - 1", group:calc_client_key(bad, x, a, u))
      support.fails("A must be", group:calc_u(bad, B))
      support.fails("B must be", group:calc_u(A, bad))
      support.fails("the verifier must be", group:calc_b(bad))
      support.fails("the verifier must be", group:calc_server_key(A, bad, u, b))
    end
  end)

  it("refuses an exponent that is zero, negative or huge", function()
    for _, bad in ipairs { bn.number(0), -u, bn.pow(2, 8192) } do
      support.fails("u must be positive", group:calc_server_key(A, v, bad, b))
      support.fails("b must be positive", group:calc_server_key(A, v, u, bad))
      support.fails("x must be positive", group:calc_client_key(B, bad, a, u))
      support.fails("a must be positive", group:calc_client_key(B, x, bad, u))
      support.fails("u must be positive", group:calc_client_key(B, x, a, bad))
    end
    support.fails("the salt must be positive", srp.calc_x(bn.number(0), "alice", "password123"))
  end)

  it("raises on misuse", function()
    support.raises("NUL", srp.calc_x, salt, "alice", "pass\0word")
    support.raises("NUL", group.create_verifier, group, "ali\0ce", "password")
    support.raises("openssl.bn expected", group.calc_u, group, A)
    support.raises("openssl.srp_gn expected", group.calc_x, salt, "alice", "password")
  end)
end)
