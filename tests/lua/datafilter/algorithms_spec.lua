local Filter = require "datafilter"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"

local function refuses(message, name, input, options)
  assert.same({ false, message }, { pcall(function() return (Filter[name](input, options)) end) })
  assert.same({ false, message }, { pcall(function()
    local filter = Filter:new(name, nil, options)
    filter:add(input)
    filter:finish()
  end) })
end

describe("datafilter's algorithms", function()
  for _, case in ipairs {
    { "base64_encode", "fooba", "Zm9vYmE=" }, -- RFC 4648
    { "base64_encode", "fooba", "Zm9vYmE", { include_padding = false, unheard_of = true } },
    { "base64_encode", "fooba", "Zm9vY\r\nmE=\r\n", { max_line_length = "5.9" } },
    { "base64_encode", "fooba", "Zm9vYmE=", { max_line_length = 4, line_ending = "" } },
    { "base64_encode", ("\0"):rep(60), ("A"):rep(76) .. "\nAAAA\n", { line_ending = "\n" } },
    { "base64_encode", "\251\255", "-_8=", { url_safe = true } },
    { "base64_decode", "-_8=", "\251\255", { url_safe = true } },
    { "base64_decode", "Zm9v\r\nYmE=", "fooba" },
    { "base64_decode", "Zm*9vYmE", "fooba", { allow_invalid_characters = true, allow_missing_padding = true } },
    { "hex_lower", "\1\171", "01ab" },
    { "hex_upper", "\1\171", "01AB" },
    { "hex_decode", "0 1aB\n", "\1\171" },
    { "percent_encode", "a b~\255", "a%20b~%FF" },
    { "percent_encode", "a b", "%61 b", { safe_bytes = " b" } },
    { "percent_decode", "a%41b+", "aAb+" },
    { "qp_encode", "a=\255 \nb", "a=3D=FF=20\r\nb=\r\n" },
    { "qp_encode", "a\r\n", "a\n", { line_ending = "\n" } },
    { "qp_decode", "a=3d=\r\n\255\r\n", "a=\255\n" },
    { "adler32", "Wikipedia", support.unhex "11e60398" },
    { "md5", "abc", support.unhex "900150983cd24fb0d6963f7d28e17f72" }, -- RFC 1321
    { "sha1", "abc", support.unhex "a9993e364706816aba3e25717850c26c9cd0d89d" }, -- RFC 3174
  } do
    local name, input, expected, options = support.unpack(case)
    it(name .. " gives a known result, whole and byte by byte", function()
      assert.equal(expected, Filter[name](input, options))
      local filter = Filter:new(name, nil, options)
      for index = 1, #input do
        filter:add(input:sub(index, index))
      end
      assert.equal(expected, filter:result())
    end)
  end

  it("include any digest in the object form", function()
    local input, filter = openssl.random(200000), Filter:new "sha3-256"
    filter:add(input)
    assert.equal(shell.openssl "dgst -sha3-256 -binary"(input), filter:result())
  end)

  it("refuse bad input and options without a position", function()
    refuses("invalid character in input", "base64_decode", "Zm9v ", { allow_whitespace = false })
    refuses("padding characters missing at end of input", "base64_decode", "Zg")
    refuses("spare character at end of input", "hex_decode", "a")
    refuses("bad percent-encoded byte in input", "percent_decode", "%zz")
    refuses("percent bytes must always be encoded", "percent_encode", "", { safe_bytes = "%" })
    refuses("bad value for 'line_ending' option, should be a string", "qp_encode", "", { line_ending = true })
    local length = "bad value for 'max_line_length' option, "
    refuses(length .. "should be a number", "base64_encode", "", { max_line_length = "wide" })
    for _, bad in ipairs { 0, -1, 0.5, 0 / 0 } do
      refuses(length .. "must be greater than zero", "base64_encode", "", { max_line_length = bad })
    end
  end)

  it("refuse wrong arguments", function()
    support.raises("string expected", Filter.md5)
    support.raises("too many arguments", Filter.md5, "", nil, nil)
    support.raises("options must be either nil or a table", Filter.md5, "", false)
    support.raises("too many arguments", Filter.new, Filter, "md5", nil, nil, nil)
    support.raises("unrecognized algorithm name", Filter.new, Filter, "rot13")
    support.raises("invalid algorithm name", Filter.new, Filter, "md5\0")
  end)
end)

describe("openssl.codec", function()
  it("is closed by its end and by a failure", function()
    local codec = openssl.codec.new "base64_encode"
    assert.equal("Zm9vYg==", codec:update "foob" .. codec:final())
    support.raises("closed", codec.update, codec, "")
    codec = openssl.codec.new "hex_decode"
    support.fails("not hex digit", codec:update "zz")
    support.raises("closed", codec.final, codec)
  end)

  it("refuses unknown names and options", function()
    support.raises("unknown algorithm 'rot13'", openssl.codec.new, "rot13")
    support.raises("unknown option 'urlsafe'", openssl.codec.convert, "base64_encode", "", { urlsafe = true })
  end)
end)
