local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local asn1, raises, fails, unhex = openssl.asn1, support.raises, support.fails, support.unhex

--- The DER that the `openssl` command makes of a description such as "INTEGER:5".
local function generated(description)
  local path = shell.file()
  shell.openssl("asn1parse -noout -genstr %s -out %s", description, path)()
  return shell.read(path)
end

describe("asn1_string", function()
  it("encodes and decodes as the openssl command does", function()
    for description, value in pairs {
      ["FORMAT:UTF8,UTF8:Zoë"] = asn1.new_string "Zoë",
      ["FORMAT:UTF8,BMP:Zoë"] = asn1.new_string("\0Z\0o\0\235", asn1.BMPSTRING),
      ["NUMERIC:42"] = asn1.new_string("42", asn1.NUMERICSTRING),
      ["FORMAT:HEX,OCT:610062"] = asn1.new_string("a\0b", asn1.OCTET_STRING),
    } do
      local der = generated(description)
      assert.equal(der, value:i2d())
      assert.is_true(value == asn1.new_string("", (value:type())):d2i(der))
    end
  end)

  it("converts to UTF-8 without stopping at a NUL", function()
    assert.equal("ë\0b", asn1.new_string("\0\235\0\0\0b", asn1.BMPSTRING):toutf8())
    fails("cannot convert", asn1.new_string("odd", asn1.BMPSTRING):toutf8())
    assert.equal("\\U6162", asn1.new_string("ab", asn1.BMPSTRING):toprint())
  end)

  it("has the manual's form", function()
    local text = asn1.string_new()
    assert.same({ "octet", 0 }, { text:type(), #text })
    assert.is_true(text:data "abc")
    local copy = text:dup()
    assert.same({ "octet", 3, true }, { copy:type(), copy:len(), copy:equals(text) })
    text:data "other"
    assert.equal("abc", copy:data())
    assert.equal("universal", asn1.string_new("unversal"):type())
    assert.same({ 12, "UTF8STRING" }, { asn1.new_string(""):type() })
    raises("invalid option 'utf9'", asn1.string_new, "utf9")
  end)

  it("compares tags as well as bytes", function()
    assert.is_false(asn1.new_string "a" == asn1.new_string("a", asn1.IA5STRING))
    assert.is_false(asn1.new_string "a" == io.stdout)
  end)

  it("keeps its value when decoding fails", function()
    local text = asn1.new_string "kept"
    fails("expected UTF8STRING, found INTEGER", text:d2i(unhex "020105"))
    fails("malformed ASN.1", text:d2i(unhex "0c0561"))
    assert.equal("kept", text:data())
  end)

  it("shows its value, with control characters escaped", function()
    assert.equal("openssl.asn1_string: Zoë", tostring(asn1.new_string "Zoë"))
    assert.equal("openssl.asn1_string: a\\x00\\x1b", tostring(asn1.new_string "a\0\27"))
  end)

  it("is never taken for another C type", function()
    assert.equal(unhex "0101ff", asn1.new_string("\255", asn1.BOOLEAN):i2d())
    assert.equal(unhex "0500", asn1.new_string("", asn1.NULL):i2d())
    local oid = asn1.new_string("\85\4\3", asn1.OBJECT)
    assert.equal("CN", asn1.new_type(oid):info().value:sn())
    assert.equal("#550403", oid:toprint(0x280))
    local far = unhex "1f820603550403" -- universal tag 262, whose low byte is that of OBJECT
    assert.equal(far, asn1.d2i_asn1type(far):asn1string():i2d())
    raises("not a universal tag", asn1.new_string, "", 31)
  end)
end)

describe("asn1_integer", function()
  it("agrees with the openssl command at any size and sign", function()
    for _, digits in ipairs { "0", "127", "128", "-128", "-129", "730750818665451459101842416358141509827966271487" } do
      local der = generated("INTEGER:" .. digits)
      assert.equal(der, asn1.new_integer(digits):i2d())
      assert.equal(digits, tostring(asn1.new_integer(-1):d2i(der):get()))
      assert.equal(der, asn1.new_type(asn1.new_integer(digits)):i2d())
    end
  end)

  it("can be set, and prints in hex", function()
    local number = asn1.new_integer()
    assert.is_true(number:set(-255))
    assert.equal("-FF", number:tostring())
    assert.equal("openssl.asn1_integer: 0100", tostring(number:bn(openssl.bn.number(256))))
    raises("malformed number", asn1.new_integer, "12z")
  end)
end)

describe("asn1_time", function()
  it("is right before 1970 and after 2038 and 2050", function()
    for text, seconds in pairs {
      ["19491231235959Z"] = -631152001,
      ["500101000000Z"] = -631152000,
      ["691231235959Z"] = -1,
      ["380119031408Z"] = 2147483648,
      ["491231235959Z"] = 2524607999,
      ["20500101000000Z"] = 2524608000,
      ["99991231235959Z"] = 253402300799,
    } do
      assert.equal(generated((#text == 13 and "UTCTIME:" or "GENTIME:") .. text), asn1.new_utctime(seconds):i2d())
      assert.equal(seconds, asn1.new_utctime(text):get())
    end
  end)

  it("ignores the local zone, and heeds an offset", function()
    assert.equal("true", shell.lua('io.write(tostring(require"openssl".asn1.new_utctime(7):get() == 7))', "TZ=JST-9"))
    assert.equal(0, asn1.new_generalizedtime("19700101010000+0100"):get())
  end)

  it("adjusts, subtracts and prints", function()
    local time = asn1.new_generalizedtime(0)
    assert.equal("19700102000001Z", time:adj(0, 1, 1):data())
    assert.same({ -1, -1 }, { time:diff(asn1.new_utctime(0)) })
    assert.equal("Jan  2 00:00:01 1970 GMT", time:toprint())
    assert.is_true(math.abs(asn1.new_utctime():get() - os.time()) < 60)
    assert.equal(0, (asn1.new_generalizedtime():diff()))
  end)

  it("refuses what is not a time", function()
    local time = asn1.new_utctime(0)
    fails("malformed time", asn1.new_utctime "20230230000000Z")
    fails("outside the years", time:adj(0, 2 ^ 53))
    raises("must be from", asn1.new_utctime, 253402300800)
    time:data "junk"
    support.rejects("malformed time", time:check())
    fails("malformed time", time:get())
  end)
end)

describe("asn1_type", function()
  it("holds Lua's values", function()
    for description, value in pairs { ["BOOL:N"] = false, ["INT:-5"] = -5, ["OCT:abc"] = "abc" } do
      assert.equal(generated(description), asn1.new_type(value):i2d())
      assert.is_true(asn1.new_type(value) == asn1.d2i_asn1type(generated(description)))
    end
    assert.is_false(asn1.new_type(1):cmp(asn1.new_type(2)))
  end)

  it("describes itself", function()
    assert.same({ type = 1, value = false, der = "\1\1\0" }, asn1.new_type(false):info())
    local null = asn1.d2i_asn1type "\5\0"
    assert.same({ type = 5, der = "\5\0" }, null:info())
    fails("not a string", null:asn1string())
    fails("not an octet string", null:octet())
    assert.is_true(null:octet "new")
    assert.equal("new", null:octet())
    fails("malformed ASN.1", asn1.d2i_asn1type "\48\3\2")
  end)
end)

describe("elements", function()
  it("are written and found", function()
    local content = ("x"):rep(300)
    local der = asn1.put_object(31, asn1.APPLICATION, content)
    assert.equal(generated("IMPLICIT:31A,OCT:" .. content), der)
    assert.same({ 31, asn1.APPLICATION, 8, 307, false }, { asn1.get_object("??" .. der, -#der) })
    assert.equal("\48\3", asn1.put_object(asn1.SEQUENCE, 0, 3, true))
    assert.equal("\48\128", asn1.put_object(asn1.SEQUENCE, 0))
    fails("truncated", asn1.get_object(der, 1, -2))
    assert.equal(0x0680009b, select(3, asn1.get_object "\4\5a"))
    for _, header in ipairs { "\4\128ab", "\4\130\1", "\31\255\255\255\255\255\1\0", "\4\136" .. ("\255"):rep(9) } do
      assert.equal(0x0680007b, select(3, asn1.get_object(header)))
    end
    raises("start out of length", asn1.get_object, der, -1000)
    raises("stop out of length", asn1.get_object, der, 1, #der + 1)
  end)

  it("have named numbers", function()
    assert.same({ "EOC", "UNIVERSAL" }, { asn1.tostring(0, "tag"), asn1.tostring(0, "class") })
    assert.is_nil(asn1.tostring(99))
    assert.equal(13, asn1.txt2nid "2.5.4.3")
    fails("not registered", asn1.txt2nid "1.2.3.4.5.6.7.8.9")
  end)
end)

describe("asn1.put_object", function()
  it("refuses a class that it cannot write", function()
    assert.equal("\132\1a", openssl.asn1.put_object(4, openssl.asn1.CONTEXT_SPECIFIC, "a"))
    for _, class in ipairs { 2, -1, 256 } do
      support.raises("is not UNIVERSAL", openssl.asn1.put_object, 4, class, "a")
    end
  end)
end)
