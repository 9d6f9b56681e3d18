local luaossl = require "support.luaossl"

describe("luaossl's rand", function()
  luaossl.compare(it, pending, [[
    rand = require "openssl.rand"
    -- Which of `parts` equal parts of the range 2,000 draws fall into.
    function parts_hit(limit, parts)
      local hit = {}
      for _ = 1, 2000 do
        local number = rand.uniform(limit)
        assert(number % 1 == 0)
        hit[math.floor(number / (limit / parts))] = true
      end
      return hit
    end
  ]], {
    "rand",
    "rand.bytes(0), #rand.bytes(1), #rand.bytes '70', #rand.bytes(5000), select('#', rand.bytes(1))",
    "rand.bytes(16) == rand.bytes(16)",
    "rand.bytes()", "rand.bytes 'x'", "(pcall(rand.bytes, -1))",
    "rand.ready(), rand.stir(), rand.stir(32)", "rand.stir {}",
    "rand.add 'seed', rand.add('seed', 1.5), rand.add(12, '1')", "rand.add()", "rand.add('seed', {})",
    "parts_hit(2, 2)", "parts_hit(3, 3)", "parts_hit(10, 10)", "parts_hit(256, 8)", "parts_hit(258, 6)",
    "parts_hit(3 * 2 ^ 30, 6)", "parts_hit(2 ^ 53, 8)", "parts_hit(math.maxinteger or 2 ^ 53, 8)",
    "rand.uniform(1)", "rand.uniform(0)", "rand.uniform {}", "rand.uniform '2' < 2",
    { "rand.uniform(-2 ^ 20)", ours = 'raises "#1 ([0, -1048576): interval is empty)"' },
    { "local seen = {} for _ = 1, 100 do local n = rand.uniform() assert(not seen[n]) seen[n] = true end return true",
      ours = "true" },
  })

  it("favours no part of a range", function()
    -- A remainder of one byte would put half of the draws in the first third. The bounds are 12 deviations away.
    local low = tonumber((luaossl.ours [[
      local rand, low = require "openssl.rand", 0
      for _ = 1, 6000 do low = low + (rand.uniform(192) < 64 and 1 or 0) end
      io.write(low)
    ]]))
    assert.is_true(low > 1560 and low < 2440)
  end)
end)
