local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local TEXT = [[
dir = /srv/ca # a comment
[ ca ]
days = 30
days = 90 days
file = $dir/root.pem
quoted = " a # b "
[ empty ]
]]
local PARSED = {
  default = { dir = "/srv/ca" },
  ca = { days = "90 days", file = "/srv/ca/root.pem", quoted = " a # b " },
  empty = {},
}

describe("openssl.lhash", function()
  it("reads a string, a bio or a file", function()
    assert.same(PARSED, openssl.lhash_read(TEXT):parse())
    assert.same(PARSED, openssl.lhash_read(openssl.bio.mem(TEXT)):parse())
    assert.same(PARSED, openssl.lhash_load(shell.file(TEXT)):parse())
    assert.same({ default = {} }, openssl.lhash_read(""):parse())
  end)

  it("looks a value up in its section, then in the default one", function()
    local config = openssl.lhash_read(TEXT)
    openssl.clear_error()
    assert.equal("/srv/ca/root.pem", config:get_string("ca", "file"))
    assert.equal("/srv/ca", config:get_string("ca", "dir"))
    assert.is_nil(config:get_string("empty", "file"))
    assert.is_nil(openssl.error())
  end)

  it("reads leading digits as a number", function()
    local config = openssl.lhash_read(TEXT .. "huge = 9223372036854775808")
    assert.equal(90, config:get_number("ca", "days"))
    assert.equal(0, config:get_number("ca", "file"))
    assert.equal(0, config:get_number("ca", "absent"))
    support.fails("too large", config:get_number("empty", "huge"))
  end)

  it("lists its contents", function()
    local listing = openssl.lhash_read(TEXT):export()
    support.contains(listing, "[[empty]]\n")
    support.contains(listing, "[ca] file=/srv/ca/root.pem\n")
  end)

  it("follows includes and the environment", function()
    local config = openssl.lhash_read("path = $ENV::PATH\n.include " .. shell.file(TEXT))
    assert.equal(os.getenv "PATH", config:get_string("default", "path"))
    assert.equal(90, config:get_number("ca", "days"))
  end)

  it("names the cause of a failure", function()
    support.fails("line 2 of the configuration: missing equal sign", openssl.lhash_read "a = 1\nb\n")
    support.fails("variable has no value", openssl.lhash_read "a = $b")
    support.fails("NUL", openssl.lhash_read "a = 1\0 2")
    support.fails("No such file", openssl.lhash_load(shell.file()))
    support.fails("longer than 1 MiB", openssl.lhash_load(shell.file(("#"):rep(2 ^ 20 + 1))))
    support.raises("string or openssl.bio expected", openssl.lhash_read, {})
  end)
end)
