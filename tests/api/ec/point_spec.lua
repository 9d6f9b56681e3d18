local openssl = require "support.openssl"
local support = require "support"
local bn, ec = openssl.bn, openssl.ec
local point = ec.point

-- RFC 5903, section 8.1.
local I = "XC88F01F510D9AC3F70A292DAA2316DE544E9AAB8AFE84049C62A9C57862D1433"
local R = "XC6EF9C5D78AE012A011164ACB397CE2088685D8F06BF9BE0B283AB46476BEE53"
local GIX = "DAD0B65394221CF9B051E1FECA5787D098DFE637FC90B9EF945D0C3772581180"
local GIY = "5271A0461CDB8252D61F1C456FA3E59AB1F45B33ACCF5F58389E0577B8990BB3"
local GIRX = "D6840F6B42F6EDAFD13116E0E12565202FEF8E9ECE7DCE03812464D04B9442DE"
local GIRY = "522BDE0AF0D8585B8DEF9C183B5AE38F50235206A8674ECB5D98EDB20EB153A2"
local GI = "04" .. GIX .. GIY

describe("an elliptic-curve point", function()
  local group, generator = ec.group.new "P-256"
  local function hex(value) return group:point2hex(value) end

  it("multiplies to RFC 5903's values", function()
    assert.equal(GI, hex(point.mul(group, generator, I)))
    assert.equal("04" .. GIRX .. GIRY, hex(group:point_mul(group:hex2point(GI), bn.number(R))))
  end)

  it("reaches the same value by doubling and adding", function()
    local sum, power, rest = group:point_new(), generator, bn.number(I)
    while not rest:iszero() do
      sum = rest:isodd() and group:point_add(sum, power) or sum
      power, rest = group:point_dbl(power), rest / 2
    end
    assert.equal(GI, hex(sum))
  end)

  it("sums two products, and reduces scalars by the order", function()
    assert.equal(GI, hex(group:point_mul(generator, bn.number(I) - 6, group:point_dbl(generator), 3)))
    assert.equal(GI, hex(group:point_mul(generator, bn.number(I) - group:order())))
    assert.equal(GI, hex(group:point_mul(generator, bn.number(I) + group:order() * group:order())))
    assert.is_true(group:is_at_infinity(group:point_mul(generator, group:order())))
    assert.is_true(group:is_at_infinity(group:point_mul(generator, 0)))
  end)

  it("changes in place, apart from its copies", function()
    local original = group:hex2point(GI)
    local copy = point.dup(group, original)
    assert.equal(copy, point.invert(group, copy))
    assert.equal("04" .. GIX .. (group:curve().p - ("X" .. GIY)):tohex(), hex(copy))
    assert.is_false(point.equal(group, copy, original))
    assert.equal("00", hex(group:set_to_infinity(copy)))
    assert.equal(GI, hex(copy:copy(original):copy(copy)))
    assert.equal("04" .. GIRX .. GIRY, hex(group:affine_coordinates(copy, "X" .. GIRX, "X" .. GIRY)))
    assert.equal(GI, hex(original))
  end)

  it("is written and read in SEC 1's three forms", function()
    local known = group:hex2point(GI)
    for form, digits in pairs { uncompressed = GI, compressed = "03" .. GIX, hybrid = "07" .. GIX .. GIY } do
      assert.equal(digits, ec.group.new("P-256", form):point2hex(known))
      assert.equal(support.unhex(digits), group:point2oct(known, form))
      assert.equal(digits, group:point2bn(known, form):tohex())
      assert.equal(GI, hex(group:oct2point(support.unhex(digits))))
      assert.equal(GI, hex(group:hex2point(digits:sub(2):lower())))
      assert.equal(GI, hex(group:bn2point("X" .. digits)))
    end
    assert.is_true(group:is_at_infinity(group:bn2point(0)))
    support.fails("infinity", group:affine_coordinates(group:point_new()))
  end)

  it("is refused off its curve", function()
    local encoded, known = support.unhex(GI), group:hex2point(GI)
    support.fails("not on curve", group:oct2point(support.tamper(encoded)))
    for _, malformed in ipairs { "", encoded:sub(1, -2), encoded .. "\0", "\6" .. encoded:sub(2) } do
      support.fails("cannot read the point", group:oct2point(malformed))
    end
    support.fails("negative", group:bn2point(-bn.number("X" .. GI)))
    local x, y = group:affine_coordinates(known)
    for _, wrong in ipairs { y + 1, -y, y + group:curve().p } do
      support.fails("not on the curve", group:affine_coordinates(known, x, wrong))
    end
    assert.equal(GI, hex(known))
  end)

  it("is refused by another group", function()
    local CAUSE = "another group: it is on secp256k1, not prime256v1"
    local _, foreign = ec.group.new "secp256k1"
    for name in ("dup dbl invert set_to_infinity affine_coordinates point2oct point2hex point2bn"):gmatch "%S+" do
      support.fails(CAUSE, point[name](group, foreign))
    end
    support.fails(CAUSE, point.add(group, generator, foreign))
    support.fails(CAUSE, point.mul(group, foreign, 2))
    support.fails(CAUSE, point.mul(group, generator, 2, foreign, 3))
    support.fails(CAUSE, group:point_new():copy(foreign))
    support.rejects(CAUSE, point.equal(group, generator, foreign))
    support.rejects(CAUSE, point.is_on_curve(group, foreign))
    support.rejects(CAUSE, point.is_at_infinity(group, foreign))
    assert.is_true(point.is_on_curve(ec.group.new "prime256v1", generator))
  end)

  it("raises on misuse", function()
    support.raises("openssl.ec_group expected", point.dbl, generator, generator)
    support.raises("openssl.ec_point expected", point.equal, group, generator, "point")
    support.raises("#5", point.mul, group, generator, 2, generator)
    support.raises("#4", point.affine_coordinates, group, group:point_new(), 1)
  end)
end)
