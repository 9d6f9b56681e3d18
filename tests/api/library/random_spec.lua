local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

describe("random", function()
  it("gives the length that is asked for", function()
    for _, length in ipairs { 0, 1, 64, 65, 256, 257, 100000 } do
      assert.equal(length, #openssl.random(length))
      assert.equal(length, #openssl.random(length, true))
    end
  end)

  it("fills the string to its end, and never repeats", function()
    local seen = {}
    for length = 16, 300 do
      local tail = openssl.random(length):sub(-16)
      assert.is_nil(seen[tail])
      seen[tail] = true
    end
  end)

  it("adds a second result only when `strong` is passed", function()
    assert.equal(1, select("#", openssl.random(4)))
    assert.is_true(select(2, openssl.random(4, true)))
    assert.is_true(select(2, openssl.random(4, false)))
  end)

  it("refuses a length out of range", function()
    support.raises("must be from 0 to 1073741824, got -1", openssl.random, -1)
    support.raises("must be from 0 to 1073741824", openssl.random, 2 ^ 32 + 16)
    support.raises("no integer representation", openssl.random, 1.5)
    support.raises("number expected", openssl.random)
  end)
end)

describe("the seed", function()
  it("takes additions, which do not decide the output", function()
    local source = [[
      local openssl = require "openssl"
      openssl.rand_add(("seed"):rep(20))
      openssl.rand_add("", 0.5)
      io.write(tostring(openssl.rand_status()), openssl.random(16))
    ]]
    local first, second = shell.lua(source), shell.lua(source)
    assert.equal("true", first:sub(1, 4))
    assert.not_equal(first, second)
    support.raises("entropy must be 0 or more", openssl.rand_add, "seed", -1)
    support.raises("entropy must be 0 or more", openssl.rand_add, "seed", 0 / 0)
  end)

  it("is written to a file and read from one", function()
    local path = shell.file()
    assert.same({ true, 1024 }, { openssl.rand_write(path) })
    assert.equal(1024, #shell.read(path))
    shell.write(path, ("x"):rep(5000))
    assert.same({ true, 2048 }, { openssl.rand_load(path) })
    assert.same({ true, 10 }, { openssl.rand_load(path, 10) })
    assert.same({ true, 5000 }, { openssl.rand_load(path, -1) })
  end)

  it("lives in RANDFILE by default #posix", function()
    local path = shell.file()
    shell.lua('local o = require "openssl"; assert(o.rand_write()); assert(o.rand_load())', "RANDFILE=" .. path)
    assert.equal(1024, #shell.read(path))
    local output = shell.lua('print(require "openssl".rand_load())', "env -u RANDFILE -u HOME")
    support.contains(output, "no default seed file")
  end)

  it("reports a file that it cannot use", function()
    support.fails("Cannot open file", openssl.rand_load(shell.file() .. "\255"))
    support.fails("no bytes", openssl.rand_load(shell.file ""))
    support.fails("Not a regular file", openssl.rand_write(shell.folder()))
    support.raises("NUL", openssl.rand_write, "a\0b")
  end)
end)

describe("rand_write", function()
  it("fails when the file cannot take the seed #posix", function()
    local source = ("print(require('openssl').rand_write(%q))"):format(shell.file())
    support.contains(shell.lua(source, "trap '' XFSZ; ulimit -f 0;"), "only 0 of 1024 bytes")
  end)
end)
