local Filter = require "datafilter"
local shell = require "support.shell"
local support = require "support"

local LONG = ("0123456789"):rep(20000) .. "!"
local LONG_BASE64 = shell.openssl "base64 -A"(LONG):gsub("\n", "")

local function reader(...)
  local pieces = { ... }
  return { read = function() return table.remove(pieces, 1) end }
end

local function encode(output, input)
  local filter = Filter:new("base64_encode", output)
  filter:add(input)
  return filter
end

describe("a datafilter object", function()
  it("reads names, handles and objects", function()
    local handle = assert(io.open(shell.file(LONG), "rb"))
    for _, source in ipairs { shell.file(LONG), handle, reader("0", 123, "", LONG:sub(5)) } do
      local filter = Filter:new "base64_encode"
      assert.equal(0, select("#", filter:addfile(source)))
      assert.equal(LONG_BASE64, filter:result())
      assert.equal(LONG_BASE64, filter:result())
    end
    assert(handle:close())
  end)

  it("reports input that it cannot read #posix", function()
    local filter, missing, folder = Filter:new "md5", shell.file(), shell.folder()
    support.raises("error opening file '" .. missing .. "': No such file", filter.addfile, filter, missing)
    support.raises("error reading from file '" .. folder .. "': ", filter.addfile, filter, folder)
    local broken = { read = function() return nil, "gone" end }
    support.raises("error reading from file: gone", filter.addfile, filter, broken)
    support.raises("unexpected value", filter.addfile, filter, reader(true))
    support.raises("has no 'read' method", filter.addfile, filter, {})
    support.raises("invalid file name", filter.addfile, filter, "a\0b")
    support.raises("wrong number of arguments", filter.addfile, filter, missing, nil)
  end)

  it("writes to names, handles, objects and functions", function()
    local named, opened = shell.file(), shell.file()
    local handle, written, called = assert(io.open(opened, "wb")), {}, {}
    local object = { write = function(_, data) written[#written + 1] = data return false end }
    for _, output in ipairs { named, handle, object, function(data) called[#called + 1] = data return "ignored" end } do
      local filter = encode(output, LONG)
      filter:finish()
      support.raises("output sent elsewhere, not available as a string", filter.result, filter)
    end
    assert(handle:close())
    for _, output in ipairs { shell.read(named), shell.read(opened), table.concat(written), table.concat(called) } do
      assert.equal(LONG_BASE64, output)
    end
  end)

  it("holds output back until 8192 bytes are ready, and delivers no empty string", function()
    local sizes = {}
    local filter = Filter:new("hex_lower", function(data) sizes[#sizes + 1] = #data end)
    filter:add(("x"):rep(4095))
    assert.same({}, sizes)
    filter:add "x"
    assert.same({ 8192 }, sizes)
    filter:finish()
    assert.same({ 8192 }, sizes)
  end)

  it("takes nothing after its end", function()
    local filter = encode(nil, "f")
    filter:finish()
    support.raises("output has been finished", filter.finish, filter)
    support.raises("too late to add more input", filter.add, filter, "")
    support.raises("too late to add more input", filter.addfile, filter, reader())
    assert.equal("Zg==", filter:result())
  end)

  it("never succeeds after losing output", function()
    local filter = Filter:new "hex_decode"
    support.raises("not hex digit", filter.add, filter, "41zz")
    support.raises("not hex digit", filter.result, filter)
    filter = Filter:new("hex_lower", function() error "grumpy" end)
    support.raises("grumpy", filter.add, filter, LONG)
    support.raises("did not complete", filter.finish, filter)
    filter = encode({ write = function() return nil, "no room" end }, "f")
    support.raises("error writing to output file: no room", filter.finish, filter)
  end)

  it("reports a full disk, when writing and when closing #posix", function()
    if not shell.try "test -c /dev/full" then return pending "this system has no /dev/full" end
    support.raises("error writing to output file: No space left", encode, "/dev/full", LONG)
    local filter = encode("/dev/full", "f")
    support.raises("error closing output file handle: No space left", filter.finish, filter)
  end)

  it("finishes when it is collected", function()
    local path, delivered = shell.file(), ""
    coroutine.wrap(function()
      encode(path, "foob")
      encode(function(data) delivered = delivered .. data end, "foob")
      encode(function() error "must not escape from the collector" end, "foob")
    end)()
    collectgarbage()
    collectgarbage()
    assert.equal("Zm9vYg==", shell.read(path))
    assert.equal("Zm9vYg==", delivered)
  end)

  it("finishes when the program ends", function()
    assert.equal("Zg==", (shell.lua 'kept = require "datafilter":new("base64_encode", io.stdout) kept:add "f"'))
  end)
end)

describe("an output handle", function()
  it("that refuses or cuts a write fails the filter", function()
    local refusing = { write = function() return false, "disk full" end }
    local small, peer = require("support.openssl").bio.pair(4)
    for handle, cause in pairs { [refusing] = "disk full", [small] = "would block" } do
      local filter = Filter:new("hex_lower", handle)
      filter:add "abcdef"
      support.raises(cause, filter.finish, filter)
    end
    assert.equal("6162", peer:read())
  end)
end)
