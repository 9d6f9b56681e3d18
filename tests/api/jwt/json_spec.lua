local dkjson = require "dkjson"
local openssl = require "support.openssl"
local support = require "support"
local tokens = require "support.tokens"

local jwt, fails, raises = openssl.jwt, support.fails, support.raises
local number_type = rawget(math, "type")

local function read(text) return jwt.verify(tokens.forge(nil, text), tokens.SECRET, { algorithms = { "HS256" } }) end

local function written(claims)
  return (select(2, tokens.parts(assert(jwt.sign(claims, tokens.SECRET, { alg = "HS256" })))))
end

describe("claims as JSON", function()
  it("are written back as they were read", function()
    for _, text in ipairs {
      "{}",
      '{"a":[],"b":{},"c":null,"d":[null,[],{},false,null],"e":{"1":true}}',
      '{"":"\\u0000\\u001f\\"\\\\/é😀"}',
      '{"-1\\"2":3,"4\\\\":[5,"6",-7.5,true,1e300,5e-324,0.1,0.30000000000000004]}',
      '{"n":[9007199254740991,9007199254740992,9007199254740993,-9007199254740993]}',
      '{"n":[9223372036854775807,-9223372036854775808,9223372036854775808,-123456789012345678901234567890]}',
      '{"a":' .. ("["):rep(126) .. ("]"):rep(126) .. "}",
      '{"a":[' .. ("null,"):rep(9000) .. "[]]}",
    } do
      assert.equal(text, written((assert(read(text)))))
    end
  end)

  it("give a number where the Lua holds it exactly, and a bn elsewhere", function()
    local claims = read '{"small":9007199254740991,"large":9007199254740993,"huge":18446744073709551616,"float":2.0}'
    assert.equal(2 ^ 53 - 1, claims.small)
    assert.equal("9007199254740993", tostring(claims.large))
    assert.equal(number_type and "number" or "userdata", type(claims.large))
    assert.equal(openssl.bn.number "18446744073709551616", claims.huge)
    if number_type then
      assert.same({ "integer", "float" }, { number_type(claims.small), number_type(claims.float) })
      assert.equal('{"a":2.0,"b":2}', written { a = 2.0, b = 2 })
    else
      raises("use openssl.bn", written, { id = 9007199254740993 })
    end
  end)

  it("have a null and a mark for arrays", function()
    assert.equal(jwt.null, read('{"a":null}').a)
    local claims = { a = jwt.array(), b = jwt.array {}, c = jwt.array(jwt.array { 1 }), d = {} }
    assert.equal('{"a":[],"b":[],"c":[1],"d":{}}', written(claims))
    raises("has a metatable already", jwt.array, setmetatable({}, {}))
  end)

  it("take the markers of dkjson", function()
    local loaded = package.loaded.dkjson
    finally(function() package.loaded.dkjson = loaded end)
    package.loaded.dkjson = dkjson
    local text = '{"a":[],"b":{},"c":[null]}'
    assert.equal(text, written((dkjson.decode(text, 1, dkjson.null))))
  end)

  it("take a table for an array if a module named cjson has its metatable", function()
    local loaded, cjson = package.loaded.cjson, { array_mt = {}, empty_array_mt = {} }
    finally(function() package.loaded.cjson = loaded end)
    package.loaded.cjson = cjson
    local claims = { a = setmetatable({}, cjson.array_mt), b = setmetatable({}, cjson.empty_array_mt) }
    claims.c = setmetatable({}, {})
    assert.equal('{"a":[],"b":[],"c":{}}', written(claims))
  end)

  it("are not written from a value that has no single meaning", function()
    local cycle, deep = {}, {}
    cycle[1] = { cycle }
    for _ = 1, 126 do
      deep = { deep }
    end
    for _, case in ipairs {
      { "without gaps", { 1, nil, 3 } },
      { "without gaps", { [0] = 1 } },
      { "without gaps", { [1.5] = 1 } },
      { "mixes an array", { 1, a = 2 } },
      { "mixes an array", jwt.array { a = 2 } },
      { "neither a string nor an index", { [true] = 1 } },
      { "contains itself", cycle },
      { "more than 127 deep", deep },
      { "member 'x': NaN", 0 / 0 },
      { "infinity", -math.huge },
      { "not valid UTF-8", "\255" },
      { "not valid UTF-8", { ["\237\160\128"] = 1 } },
      { "have a JSON form", print },
      { "have a JSON form", io.stdout },
      { "has __index", setmetatable({}, { __index = { exp = 1 } }) },
      { "more than 1023 bits", openssl.bn.number(("9"):rep(400)) },
      { "too large", ("a"):rep(2 ^ 20) },
      { "too large", ("\0"):rep(2 ^ 18) },
    } do
      raises(case[1], written, { x = case[2] })
    end
    raises("strings as its keys", written, { 1 })
    raises("table expected", written, "{}")
  end)

  it("may share a table, though not without end", function()
    local shared = { ("a"):rep(1000) }
    assert.equal('{"a":[1],"b":[1]}', (written { a = shared, b = shared }:gsub('"aa+"', "1")))
    for _ = 1, 60 do
      shared = { shared, shared }
    end
    raises("too large", written, { a = shared })
  end)

  it("are not read from JSON that readers could differ on", function()
    for text, cause in pairs {
      ['{"exp":1,"exp":9999999999}'] = "duplicate member 'exp'",
      ['{"a":[{"b":1,"b":1}]}'] = "duplicate member 'b'",
      ['{"a":"\\ud800"}'] = "invalid JSON",
      ['{"a":1e999}'] = "out of range",
      ['{"a":NaN}'] = "invalid JSON",
      ['{"a":01}'] = "invalid JSON",
      ["\239\187\191{}"] = "invalid JSON",
      ["{}{}"] = "trailing characters",
      ["[]"] = "not a JSON object",
      [""] = "not a JSON object",
      ['{"a":' .. ("["):rep(127) .. ("]"):rep(127) .. "}"] = "recursion limit",
    } do
      fails(cause, read(text))
    end
  end)
end)
