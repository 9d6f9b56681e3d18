-- Damage and lost output never look like the end of the data, or like success.
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local bio, fails, hex = openssl.bio, support.fails, support.hex

local KEY, IV, MESSAGE = ("k"):rep(16), ("i"):rep(16), ("0123456789\0"):rep(1000)

local function file_of(content) return assert(bio.file(shell.file(content))) end
local function decoder(source) return bio.filter("base64"):push(source) end
local function cipher(mode, encrypt) return bio.filter("cipher", "aes-128-" .. mode, KEY, IV, encrypt) end
local function encrypted(mode, message)
  return shell.openssl("enc -aes-128-" .. mode .. " -K %s -iv %s", hex(KEY), hex(IV))(message)
end

--- What came, then the results of the read that gave nothing.
local function read_all(stream, size)
  local pieces = {}
  while true do
    local piece, message, code = stream:read(size or 100000)
    if not piece or piece == "" then return table.concat(pieces), piece, message, code end
    pieces[#pieces + 1] = piece
  end
end

describe("the base64 filter", function()
  it("writes the lines of the openssl command, however the input is cut", function()
    for _, size in ipairs { 1, 47, 48, 5000 } do
      local chain = bio.filter("base64"):push(bio.mem())
      for start = 1, #MESSAGE, size do assert(chain:write(MESSAGE:sub(start, start + size - 1))) end
      assert(chain:flush())
      assert.equal(shell.openssl "base64"(MESSAGE), chain:get_mem())
    end
  end)

  it("reads every layout whole", function()
    local lines = shell.openssl "base64"(MESSAGE)
    for text, expected in pairs {
      [lines] = MESSAGE,
      [lines:gsub("\n", "")] = MESSAGE,
      [lines:gsub("\n", "\r\n")] = MESSAGE,
      ["-----BEGIN X-----\n" .. lines .. "-----END X-----\nmore text\n"] = MESSAGE,
      ["Content-Type: text/plain;\r\n charset=ascii\r\n\r\nZm9v\r\n--boundary\r\n"] = "foo",
      ["Content-Type:text/plain\n\nZm9v\n"] = "foo",
      ["subject=CN = x\nissuer=/CN=y\n-----BEGIN X-----\nZm9v\n-----END X-----\n"] = "foo",
      ["Certificate:\n    Data:\n-----BEGIN X-----\nZm9v-----END X-----\n"] = "foo",
      ["Zm9v\nYmFy-----END X-----\n"] = "foobar",
      ["Zg==Zm8=Zm9v\n"] = "ffofoo",
      ["Zm8=Zm9v\n"] = "fofoo",
      ["Zm9vYmFy"] = "foobar",
      ["Zg==\nZm8=\nZm9v\n"] = "ffofoo",
      ["  -----BEGIN X-----\n  Zm9v\n  -----END X-----\n"] = "foo",
      ["-----BEGIN X-----\n-----END X-----\n"] = "",
      [""] = "",
    } do
      for _, size in ipairs { 7, 100000 } do
        assert.same({ expected, nil, 0 }, { read_all(decoder(file_of(text)), size) })
      end
    end
    assert.same({ MESSAGE, nil, 0 }, { read_all(decoder(bio.mem(lines))) })
  end)

  it("gives what precedes damage, and then fails until it is reset", function()
    for text, start in pairs {
      ["Zm9v\nYm!y\nZm9v\n"] = "foo",
      ["Zm9v\nYm-y\n"] = "foo",
      ["Zm9v--Zm9v\n"] = "foo",
      ["Zm!v\nYmFy\n"] = "",
      ["Zm:v\nYmFy\n"] = "",
      ["Zm:v\n"] = "",
      ["-----BEGIN X-----\nZm:v\n-----END X-----\n"] = "",
      ["Zm9vYg\n"] = "foo",
      ["Zm9v\nY=Fy\n"] = "foo",
      ["<p>Not found!</p>\n"] = "",
    } do
      local chain = decoder(file_of(text))
      for _ = 1, 2 do
        assert.equal(start, (read_all(chain)))
        fails("invalid base64", chain:read())
        assert(chain:reset())
      end
      fails("invalid base64", openssl.base64(bio.filter("buffer"):push(chain)))
    end
  end)
end)

describe("the cipher filter", function()
  it("reads again after a reset", function()
    for _, mode in ipairs { "cbc", "ctr" } do
      local chain = cipher(mode, false):push(file_of(encrypted(mode, MESSAGE)))
      assert.equal("01234", chain:read(5))
      for _ = 1, 2 do
        assert(chain:reset())
        assert.same({ MESSAGE, nil, 0 }, { read_all(chain) })
      end
    end
  end)

  it("gives its last block when it is read whole from memory", function()
    local secret = encrypted("cbc", MESSAGE)
    assert.equal(openssl.base64(MESSAGE), openssl.base64(cipher("cbc", false):push(bio.mem(secret))))
    local cut = cipher("cbc", false):push(bio.mem(secret:sub(1, -2)))
    fails("bad decrypt", openssl.base64(cut))
    fails("wrong final block length", cut:read())
  end)

  it("fails every flush after wrong padding", function()
    local chain = cipher("cbc", false):push(bio.mem())
    assert(chain:write(support.tamper(encrypted("cbc", ("m"):rep(16)), 16)))
    fails("bad decrypt", chain:flush())
    fails("bad decrypt", chain:flush())
    assert.is_false(chain:cipher_status())
  end)

  it("takes nothing after its last block, until it is reset", function()
    local chain = cipher("cbc"):push(bio.mem())
    assert(chain:write "one" and chain:flush() and chain:flush())
    assert.equal(encrypted("cbc", "one"), chain:get_mem())
    fails("last block", chain:write "two")
    assert(chain:reset() and chain:write "two" and chain:flush())
    assert.equal(encrypted("cbc", "two"), chain:get_mem())
  end)

  it("never uses a key stream twice for writing", function()
    local chain = cipher("ctr"):push(bio.mem())
    assert(chain:write "12345678" and chain:flush() and chain:write "12345678")
    local first = chain:get_mem()
    assert(chain:reset() and chain:write "rest")
    assert.equal(encrypted("ctr", "1234567812345678rest"), first .. chain:get_mem())
  end)

  it("reads from memory what a writer goes on with after a reset", function()
    local source, secret = bio.mem(), encrypted("ctr", KEY .. "rest")
    local chain = cipher("ctr", false):push(source)
    assert.equal(KEY, source:write(secret:sub(1, 16)) and chain:read(100))
    assert(chain:reset())
    assert.equal("rest", source:write(secret:sub(17)) and chain:read(100))
  end)

  it("does not end a message whose source fails #posix", function()
    local chain = cipher("cbc"):push(assert(bio.file(shell.folder())))
    fails("Is a directory", chain:read())
  end)

  it("loses nothing when its sink would block", function()
    local near, far = bio.pair(100)
    local chain, rest, received = cipher("cbc"):push(bio.filter "base64"):push(near), MESSAGE:rep(4), {}
    repeat
      rest = rest:sub(assert(chain:write(rest)) + 1)
      local done = rest == "" and chain:flush()
      assert(done or rest ~= "" or chain:retry())
      received[#received + 1] = far:read()
    until done
    assert.equal(shell.openssl "base64"(encrypted("cbc", MESSAGE:rep(4))), table.concat(received))
  end)
end)

describe("output that a filter holds", function()
  it("fails a close or a seek", function()
    for _, filter in ipairs { bio.filter "base64", bio.filter "buffer", cipher "cbc" } do
      local chain = bio.filter("md", "sha256"):push(filter):push(bio.mem())
      chain:write "x"
      fails("flush before seeking", chain:seek(0))
      assert.is_true(filter:close())
      fails("flush before closing", chain:free_all())
    end
    local chain = cipher("cbc"):push(bio.mem())
    chain:write "x"
    fails("flush before closing", chain:close())
  end)

  it("can be flushed after the filter in front is closed", function()
    local buffer = bio.filter("buffer"):push(bio.mem())
    local digest = bio.filter("md", "sha256"):push(buffer)
    assert(digest:write "x" and digest:close() and buffer:flush())
    assert.equal("x", buffer:get_mem())
  end)

  it("is gone after a flush, and a stream mode holds none", function()
    local padded, counter = cipher("cbc"):push(bio.mem()), cipher("ctr"):push(bio.mem())
    assert(padded:write "x" and padded:flush() and counter:write "x")
    assert.same({ true, true }, { padded:close(), counter:close() })
  end)
end)

describe("a seek through filters", function()
  it("gives the bytes of the new place, or fails", function()
    local buffered = bio.filter("buffer"):push(file_of "abcdef")
    assert.equal("a", buffered:read(1))
    assert(buffered:seek(4))
    assert.equal("ef", buffered:read(10))
    local chain = decoder(file_of "skipZm9vYmFy\n")
    assert(chain:seek(4))
    assert.equal("f", chain:read(1))
    fails("reset before seeking", chain:seek(4))
  end)
end)

describe("a file that has lost output", function()
  it("fails every later flush, and its close", function()
    local file = bio.file("/dev/full", "w")
    if not file then return pending "this system has no /dev/full" end
    fails("No space left", file:write(MESSAGE))
    fails("No space left", file:flush())
    fails("No space left", file:flush())
    fails("No space left", file:close())
  end)
end)
