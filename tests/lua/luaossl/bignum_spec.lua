local luaossl = require "support.luaossl"
local shell = require "support.shell"

describe("luaossl's bignum", function()
  local cases = {
    "names(bignum), names(getmetatable(N(1)).__index)",
    "N(), N(1, '2', N(3))",
    "text(N()), text(N(1, '2', N(3)))",
    "text(N(1.9, -1.9, -0.5, 2^53, 2^63, -2^63, 2^64, 2^200, -1e30))",
    "text(N('-0', '007', '0xff', '-0XFF', '0x0', '123456789012345678901234567890'))",
    "local x = N(5) return rawequal(x, N(x))",
    "N ''", "N '-'", "N '0x'", "N '0xg'", "N '1.5'", "N ' 1'", "N '+1'", "N 'X10'", "N '1\\0'", "N({})", "N(nil)",
    "N(true)", "N(1, {})",
    { "N(1 / 0)", ours = 'raises "#1 (number is not finite)"' },
    { "N(0 / 0)", ours = 'raises "#1 (number is not finite)"' },
    { "N(2 ^ 300) == N(2) ^ 300", ours = "true" },
    { "N(2) ^ -1", ours = 'raises "bignum:__pow"' },
    { "N(2):mod_exp(-1, 7)", ours = 'raises "bignum:mod_exp"' },
    { "getmetatable(N(1)).__eq(N(1), io.stdout)", ours = "false" },
    "text(bignum.fromBinary '', bignum.fromBinary '\\0\\1\\255', bignum.fromBinary(12))",
    "bignum.fromBinary()",
    "N(0):toBinary(), N(-258):toBinary(), N(258):tobin()",
    "N(0):toHex(), N(-10):toHex(), N(4096):tohex(), N(-10):toDecimal(), N(10):todec()",
    "text(N(7) + 1, 1 + N(7), N(7) - '9', '0x10' * N(7), N(-7) / 2, N(2) ^ 100, 2 ^ N(3), -N(7), -N(0), N(0) ^ 0)",
    "text(N(7) % 3, N(-7) % 3, N(7) % -3, N(-7) % -3, N(6) % -3, N(-7):nnmod(-3))",
    "N(1) == N(1), N(1) == N(2), N(1) == 1, N(1) < N(2), N(2) < N(2), N(2) <= N(2), N(-3) <= N(-4)",
    "(pcall(function() return N(1) < 2 end))",
    "local x = N(7) local _ = x + 1, -x, x:sqr(), x:lshift(1) return text(x)",
    "text(N(-12):sqr(0), N(12):gcd(-18), N(0):gcd(0), N(5):mod_sqr(7), N(1).add(2, 3))",
    "text(N(-5):lshift(70), N(-5):rshift(1), N(5):rshift(1000), N(5):lshift(0), N(-1):rshift(1))",
    "text(getmetatable(N(1)).__shl(N(1), 4), getmetatable(N(1)).__shr(N(32), 4), getmetatable(N(1)).__idiv(N(9), 2))",
    "N(1):lshift(-1)", "N(1):rshift(-1)", "N(1):lshift {}",
    "N(1) / 0", "N(1) % 0", "N(1):nnmod(0)", "N(1):mod_sqr(0)", "N(1) + {}", "N(1):add()", "N(1):mod_add(1, {})",
    "N(97):isPrime(), N(561):isPrime(5), N(1):isPrime(), N(-7):isPrime(), (N(2) ^ 127 - 1):isPrime()",
    "local p = bignum.generatePrime(64) return p:isPrime(), #p:toBinary()",
    "local p = bignum.generatePrime(64, true) return p:isPrime(), ((p - 1) / 2):isPrime()",
    "text(bignum.generatePrime(64, false, 10) % 10, bignum.generatePrime(64, nil, '12', N(7)) % 12)",
    "text(bignum.generatePrime(64, true, 8) % 8, bignum.generatePrime(64, true, 24, 23) % 24)",
    "bignum.generatePrime(1)", "bignum.generatePrime()", "bignum.generatePrime(64, 1)",
    "bignum.generatePrime(64, false, {})",
    { "bignum.generatePrime(64, false, nil, 3)", ours = 'raises "bignum.generatePrime"' },
    "return bignum.interpose('twice', function(x) return x * 2 end), text(N(4):twice())",
  }
  for _, name in ipairs { "add", "sub", "mul", "idiv", "mod", "nnmod", "exp" } do
    cases[#cases + 1] = ("text(N(-17):%s(5), N '0xffffffffffffffffff':%s '3')"):format(name, name)
  end
  for _, name in ipairs { "mod_add", "mod_sub", "mod_mul", "mod_exp" } do
    cases[#cases + 1] = ("text(N(-17):%s(5, 7), N(3):%s('100', N(64)), N(3):%s(4, -5))"):format(name, name, name)
    cases[#cases + 1] = ("(pcall(N(1).%s, N(1), 1, 0))"):format(name)
  end

  luaossl.compare(it, pending, [[
    bignum = require "openssl.bignum"
    N = bignum.new
    function text(...)
      local list = { ... }
      for index, number in ipairs(list) do list[index] = tostring(number) end
      return table.concat(list, " ")
    end
    function names(module)
      local list = {}
      for name in pairs(module) do list[#list + 1] = name end
      table.sort(list)
      return table.concat(list, " ")
    end
  ]], cases)

  it("makes primes that the openssl command takes for primes", function()
    local prime = luaossl.ours 'io.write(tostring(require("openssl.bignum").generatePrime(128, true)))'
    assert.matches(" is prime", (shell.run("openssl prime " .. prime)))
  end)
end)
