local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local bio, raises, fails = openssl.bio, support.raises, support.fails

local function exists(path)
  local file = io.open(path)
  return file and file:close()
end

for kind, open in pairs {
  memory = bio.mem,
  file = function(content) return assert(bio.file(shell.file(content))) end,
} do
  describe("reading a " .. kind .. " bio", function()
    it("gives no more than is asked for or there", function()
      local stream = open "ab\0def"
      assert.equal("ab\0", stream:read(3))
      assert.equal("def", stream:read(2 ^ 31 - 1))
      raises("must be at most 2147483647", stream.read, stream, 2 ^ 31)
    end)

    it("takes 4096 bytes for a length that is not positive", function()
      local stream = open(("x"):rep(10000))
      assert.same({ 4096, 4096 }, { #stream:read(0), #stream:read(-1) })
    end)

    it("fills a large request", function()
      local content = ("0123456789"):rep(50000)
      assert.is_true(open(content):read(#content - 1) == content:sub(1, -2))
    end)

    it("gives whole lines, NULs included, then nil and 0", function()
      local lines = { "one\r\n", "\n", "\0a\0\255\n", ("x"):rep(255) .. "\n", ("y\0"):rep(400) .. "\n", "last\0" }
      local stream = open(table.concat(lines))
      for _, line in ipairs(lines) do
        assert.equal(line, stream:gets())
      end
      assert.same({ nil, 0 }, { stream:gets() })
    end)

    it("counts a terminator in the size of a line", function()
      local stream = open "abcdef\n"
      assert.same({ "abc", "def\n" }, { stream:gets(4), stream:gets(2 ^ 30) })
      raises("no room", stream.gets, stream, 1)
    end)

    it("seeks and tells", function()
      local stream = open "abcdef"
      assert.equal(kind == "file" and 0 or 4, stream:seek(4))
      assert.same({ "e", 5 }, { stream:read(1), stream:tell() })
      assert(stream:seek(0))
      assert.equal("abcdef", stream:read())
      raises("must be from 0", stream.seek, stream, -1)
    end)

    it("closes under three names, twice over, and then raises", function()
      local closers = { close = true, free = true, free_all = true }
      for closer in pairs(closers) do
        local stream = open "abc"
        assert.same({ true, true }, { stream[closer](stream), stream[closer](stream) })
        for name, method in pairs(getmetatable(stream).__index) do
          if name ~= "class" and not closers[name] then raises("openssl.bio is closed", method, stream, 2) end
        end
      end
    end)
  end)
end

describe("a memory bio", function()
  it("takes a string as data and a number as a size", function()
    assert.same({ "123", "abc" }, { bio.mem("123"):get_mem(), bio("abc"):get_mem() })
    assert.same({ "", "", "" }, { bio.mem(8192):get_mem(), bio.mem():get_mem(), bio():get_mem() })
    assert.equal("memory buffer", bio():type())
    raises("string expected, got table", bio.mem, {})
  end)

  it("is first in, first out", function()
    local buffer = bio.mem "abcd"
    assert.equal("ab", buffer:read(2))
    assert.same({ 2, 3, 0 }, { buffer:write "ef", buffer:puts "g\0h", buffer:write "" })
    assert.equal("cdefg\0h", buffer:get_mem())
    assert.same({ 7, 0 }, { buffer:pending() })
    assert.equal(1, buffer:flush())
    assert.equal("cdefg\0h", buffer:read())
  end)

  it("asks to be read again when it is empty", function()
    local buffer = bio.mem()
    assert.equal("", buffer:read())
    assert.same({ true, true, false, false }, { buffer:retry() })
    buffer:write "x"
    assert.same({ false }, { buffer:retry() })
  end)

  it("never reads past the string that it is given", function()
    local buffer = bio.mem()
    assert.same({ 1, 1, 2 }, { buffer:write("a", 64), buffer:write("b", 2 ^ 30), buffer:write("cde", 2) })
    assert.equal("abcd", buffer:read())
    raises("out of range", buffer.write, buffer, "a", -1)
  end)

  it("counts offsets from the last write, and is emptied by reset", function()
    local buffer = bio.mem "abc"
    buffer:read(2)
    buffer:write "d"
    assert.equal(0, buffer:tell())
    fails("past the end", buffer:seek(3))
    assert.equal("cd", buffer:get_mem())
    assert.is_true(buffer:reset())
    assert.equal("", buffer:get_mem())
  end)

  it("gives the right bytes although finalisers reset and refill it meanwhile", function()
    local buffer, size, runs, done = bio.mem(), 100000, 0, false
    local data, other = ("x"):rep(size), ("y"):rep(size)
    local function arm()
      local function meddle()
        if done then return end
        runs = runs + 1
        buffer:reset()
        buffer:write(other)
        arm()
      end
      local proxy = rawget(_G, "newproxy")
      if not proxy then return setmetatable({}, { __gc = meddle }) end
      getmetatable(proxy(true)).__gc = meddle
    end
    arm()
    for round = 1, 2000 do
      buffer:reset()
      buffer:write(data)
      local got = round % 2 == 0 and buffer:read(size) or buffer:get_mem():sub(1, size)
      assert(got == data or got == other)
    end
    done = true
    assert.is_true(runs > 0)
  end)

  it("keeps its order under a backlog", function()
    local buffer, BACKLOG = bio.mem(), 5000
    for index = 1, 6 * BACKLOG do
      buffer:write(index .. "\n")
      if index > BACKLOG then assert(buffer:gets() == index - BACKLOG .. "\n") end
    end
    assert.equal("25001\n", buffer:gets())
  end)

  it("is collected in step with its size", function()
    local megabyte = ("x"):rep(2 ^ 20)
    local function written()
      local buffer = bio.mem()
      buffer:write(megabyte)
      return buffer
    end
    for _, make in ipairs { written, function() return bio.mem(megabyte) end } do
      collectgarbage()
      local alive, count = setmetatable({}, { __mode = "v" }), 0
      for index = 1, 300 do
        alive[index] = make()
      end
      for _ in pairs(alive) do
        count = count + 1
      end
      assert(count < 150, count .. " buffers are left")
    end
  end)
end)

describe("a file bio", function()
  it("writes, flushes and appends", function()
    local path = shell.file()
    local file = assert(bio.file(path, "wb"))
    assert.same({ "FILE pointer", 3, 1 }, { file:type(), file:write "a\0b", file:flush() })
    assert.equal("a\0b", shell.read(path))
    file:close()
    file = assert(bio.file(path, "a"))
    file:puts "c"
    file:close()
    assert.equal("a\0bc", shell.read(path))
  end)

  it("ends with nil and 0, and is rewound by reset", function()
    local file = assert(bio.file(shell.file "abc"))
    assert.equal("abc", file:read())
    assert.same({ nil, 0 }, { file:read() })
    assert.same({ false }, { file:retry() })
    assert.is_true(file:reset())
    assert.equal("abc", file:read())
  end)

  it("seeks beyond 4 GiB #long64", function()
    local file = assert(bio.file(shell.file ""))
    assert(file:seek(2 ^ 32 + 1))
    assert.equal(2 ^ 32 + 1, file:tell())
  end)

  it("names the cause of a failure #posix", function()
    local missing = shell.file()
    fails("No such file or directory", bio.file(missing))
    fails(missing, bio.file(missing))
    fails(support.MUSL and "the stream has failed" or "Bad file descriptor", bio.file(shell.file "x"):write "y")
    fails(support.MUSL and "calling fread" or "Bad file descriptor", bio.file(shell.file(), "w"):read())
    fails("Is a directory", bio.file(shell.folder()):gets())
    fails("not a memory bio", bio.file(shell.file "x"):get_mem())
    raises("unknown file mode 'rw'", bio.file, missing, "rw")
    raises("NUL", bio.file, "a\0b")
  end)

  it("reports a full disk when it is closed", function()
    if not exists "/dev/full" then return pending "this system has no /dev/full" end
    local file = assert(bio.file("/dev/full", "w"))
    file:write "x"
    fails("No space left", file:close())
    assert.is_true(file:close())
  end)

  it("is collected before descriptors run out", function()
    local source = [[
      local bio = require("openssl").bio
      for _ = 1, 2000 do assert(bio.file(arg[0])) end
      io.write "done"
    ]]
    assert.equal("done", (shell.lua(source, "ulimit -n 128;")))
  end)
end)
