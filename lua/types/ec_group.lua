---@meta

---How a point is written. The numbers are 2, 4 and 6.
---@alias openssl.PointForm "compressed"|"uncompressed"|"hybrid"|integer

---Whether a key names its curve (1) or spells out its numbers (0).
---@alias openssl.CurveEncoding "named_curve"|"explicit"|integer

---@class (partial) openssl.mod.ec
---@field group openssl.mod.ec.group

---@class openssl.mod.ec.group
local group = {}

---The group of `curve`, and its generator. An unknown curve fails.
---@param curve openssl.Curve
---@param form? openssl.PointForm default "uncompressed"
---@param encoding? openssl.CurveEncoding default "named_curve"
---@return openssl.ec_group?
---@return openssl.ec_point|string generator_or_message
---@return integer? code
function group.new(curve, form, encoding) end

---The description of each of OpenSSL's named curves, by name.
---@return table<string, string>
function group.list() end

---A curve, and how its keys and points are written. A method refuses a point of another group, with the cause.
---@class openssl.ec_group: openssl.Object
local ec_group = {}

---The NID, or 0 for a curve without a name.
---@return integer
function ec_group:curve_name() end

---The size of the field in bits.
---@return integer
function ec_group:degree() end

---The order of the generator.
---@return openssl.bn
function ec_group:order() end

---The number of points on the curve, divided by the order.
---@return openssl.bn
function ec_group:cofactor() end

---A copy of the generator.
---@return openssl.ec_point
function ec_group:generator() end

---The field's prime or polynomial, and the coefficients of the equation.
---@return { p: openssl.bn, a: openssl.bn, b: openssl.bn }
function ec_group:curve() end

---What the coefficients were derived from, if the curve says.
---@return string?
function ec_group:seed() end

---`curve_name`, `degree`, `order`, `cofactor`, `generator`, `curve`, `seed`, `asn1_flag` and `conversion_form`.
---@return table<string, any>
function ec_group:parse() end

---Gives or sets how keys from this group write their curve.
---@return string name
---@return integer number
---@overload fun(self: openssl.ec_group, encoding: openssl.CurveEncoding): openssl.ec_group
function ec_group:asn1_flag() end

---Gives or sets how points are written.
---@return string name
---@return integer number
---@overload fun(self: openssl.ec_group, form: openssl.PointForm): openssl.ec_group
function ec_group:point_conversion_form() end

---A copy with settings of its own.
---@return openssl.ec_group
function ec_group:dup() end

---Whether the curves are the same, whatever their settings. `==` does the same.
---@param other openssl.ec_group
---@return boolean
function ec_group:equal(other) end

---A new key pair in this group.
---@return openssl.ec_key?
---@return string? message
---@return integer? code
function ec_group:generate_key() end

---The point at infinity.
---@return openssl.ec_point
function ec_group:point_new() end

---A copy of `point`.
---@param point openssl.ec_point
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function ec_group:point_dup(point) end

---Whether `a` and `b` are the same point.
---@param a openssl.ec_point
---@param b openssl.ec_point
---@return boolean
---@return string? message
---@return integer? code
function ec_group:point_equal(a, b) end

---`a + b`, as a new point.
---@param a openssl.ec_point
---@param b openssl.ec_point
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function ec_group:point_add(a, b) end

---`2 * point`, as a new point.
---@param point openssl.ec_point
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function ec_group:point_dbl(point) end

---`n * p`, or `n * p + m * q`, as a new point.
---@param p openssl.ec_point
---@param n openssl.Number
---@param q? openssl.ec_point
---@param m? openssl.Number
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function ec_group:point_mul(p, n, q, m) end

---Negates `point` in place.
---@param point openssl.ec_point
---@return openssl.ec_point? point
---@return string? message
---@return integer? code
function ec_group:point_invert(point) end

---Makes `point` the point at infinity.
---@param point openssl.ec_point
---@return openssl.ec_point? point
---@return string? message
---@return integer? code
function ec_group:set_to_infinity(point) end

---Whether `point` is the point at infinity.
---@param point openssl.ec_point
---@return boolean
---@return string? message
---@return integer? code
function ec_group:is_at_infinity(point) end

---False, with the cause, for a point of another group.
---@param point openssl.ec_point
---@return boolean
---@return string? message
---@return integer? code
function ec_group:is_on_curve(point) end

---Gives the coordinates of `point`, or sets them. Coordinates off the curve fail, and leave it as it was.
---@param point openssl.ec_point
---@return openssl.bn? x
---@return openssl.bn|string y_or_message
---@return integer? code
---@overload fun(self: openssl.ec_group, p: openssl.ec_point, x: openssl.Number, y: openssl.Number): openssl.ec_point?
function ec_group:affine_coordinates(point) end

---The SEC 1 encoding of `point`.
---@param point openssl.ec_point
---@param form? openssl.PointForm default: that of the group
---@return string?
---@return string? message
---@return integer? code
function ec_group:point2oct(point, form) end

---The SEC 1 encoding, in upper-case hex.
---@param point openssl.ec_point
---@param form? openssl.PointForm default: that of the group
---@return string?
---@return string? message
---@return integer? code
function ec_group:point2hex(point, form) end

---The SEC 1 encoding, as a number.
---@param point openssl.ec_point
---@param form? openssl.PointForm default: that of the group
---@return openssl.bn?
---@return string? message
---@return integer? code
function ec_group:point2bn(point, form) end

---Reads a SEC 1 encoding in any form. A point off the curve fails.
---@param encoded string
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function ec_group:oct2point(encoded) end

---As `oct2point`, from hex.
---@param digits string
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function ec_group:hex2point(digits) end

---As `oct2point`, from a number.
---@param number openssl.Number
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function ec_group:bn2point(number) end
