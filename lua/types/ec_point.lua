---@meta

---@class (partial) openssl.mod.ec
---@field point openssl.mod.ec.point

---A group's methods for points, as functions. Each refuses a point of another group, with the cause.
---@class openssl.mod.ec.point
local points = {}

---The point at infinity.
---@param group openssl.ec_group
---@return openssl.ec_point
function points.new(group) end

---A copy of `point`.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function points.dup(group, point) end

---Whether `a` and `b` are the same point.
---@param group openssl.ec_group
---@param a openssl.ec_point
---@param b openssl.ec_point
---@return boolean
---@return string? message
---@return integer? code
function points.equal(group, a, b) end

---`a + b`, as a new point.
---@param group openssl.ec_group
---@param a openssl.ec_point
---@param b openssl.ec_point
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function points.add(group, a, b) end

---`2 * point`, as a new point.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function points.dbl(group, point) end

---`n * p`, or `n * p + m * q`, as a new point.
---@param group openssl.ec_group
---@param p openssl.ec_point
---@param n openssl.Number
---@param q? openssl.ec_point
---@param m? openssl.Number
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function points.mul(group, p, n, q, m) end

---Negates `point` in place.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@return openssl.ec_point? point
---@return string? message
---@return integer? code
function points.invert(group, point) end

---Makes `point` the point at infinity.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@return openssl.ec_point? point
---@return string? message
---@return integer? code
function points.set_to_infinity(group, point) end

---Whether `point` is the point at infinity.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@return boolean
---@return string? message
---@return integer? code
function points.is_at_infinity(group, point) end

---False, with the cause, for a point of another group.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@return boolean
---@return string? message
---@return integer? code
function points.is_on_curve(group, point) end

---Gives the coordinates of `point`, or sets them. Coordinates off the curve fail, and leave it as it was.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@return openssl.bn? x
---@return openssl.bn|string y_or_message
---@return integer? code
---@overload fun(group: openssl.ec_group, p: openssl.ec_point, x: openssl.Number, y: openssl.Number): openssl.ec_point?
function points.affine_coordinates(group, point) end

---The SEC 1 encoding of `point`.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@param form? openssl.PointForm default: that of the group
---@return string?
---@return string? message
---@return integer? code
function points.point2oct(group, point, form) end

---The SEC 1 encoding, in upper-case hex.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@param form? openssl.PointForm default: that of the group
---@return string?
---@return string? message
---@return integer? code
function points.point2hex(group, point, form) end

---The SEC 1 encoding, as a number.
---@param group openssl.ec_group
---@param point openssl.ec_point
---@param form? openssl.PointForm default: that of the group
---@return openssl.bn?
---@return string? message
---@return integer? code
function points.point2bn(group, point, form) end

---Reads a SEC 1 encoding in any form. A point off the curve fails.
---@param group openssl.ec_group
---@param encoded string
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function points.oct2point(group, encoded) end

---As `oct2point`, from hex.
---@param group openssl.ec_group
---@param digits string
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function points.hex2point(group, digits) end

---As `oct2point`, from a number.
---@param group openssl.ec_group
---@param number openssl.Number
---@return openssl.ec_point?
---@return string? message
---@return integer? code
function points.bn2point(group, number) end

---A point that is on its curve.
---@class openssl.ec_point: openssl.Object
local ec_point = {}

---Takes the value of `source`, which must be of the same group.
---@param source openssl.ec_point
---@return openssl.ec_point? point
---@return string? message
---@return integer? code
function ec_point:copy(source) end
