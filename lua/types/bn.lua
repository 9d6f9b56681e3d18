---@meta

---A `bn`, an integer, a decimal string, or hex digits after an "X".
---@alias openssl.Number openssl.bn|integer|string

---@class (partial) openssl
---@field bn openssl.mod.bn

---Big integers.
---@class openssl.mod.bn
---@field version string names the OpenSSL in use
local bn = {}

---Converts `x`. A malformed number raises.
---@param x openssl.Number
---@return openssl.bn
function bn.number(x) end

---Reads unsigned big-endian bytes.
---@param bytes string
---@return openssl.bn
function bn.text(bytes) end

---A uniformly random number below `2^bits`.
---@param bits? integer default 32
---@return openssl.bn
function bn.random(bits) end

---A random prime of exactly `bits` bits.
---@param bits? integer from 2 to 4096 (default 32)
---@return openssl.bn
function bn.aprime(bits) end

---@class openssl.PrimeOptions
---@field safe? boolean `(prime - 1) / 2` is prime too
---@field modulus? openssl.Number of at most half the prime's bits, which must then be 32 or more
---@field remainder? openssl.Number of the prime by `modulus` (default 1, or 3 if `safe`)

---A random prime of a given form. A form that no prime has raises.
---@param bits integer from 2 to 4096
---@param options? openssl.PrimeOptions
---@return openssl.bn? prime
---@return string? message
---@return integer? code
function bn.prime(bits, options) end

---Decimal digits.
---@param x openssl.Number
---@return string
function bn.tostring(x) end

---Upper-case hex, in whole bytes; zero is "0".
---@param x openssl.Number
---@return string
function bn.tohex(x) end

---The nearest float.
---@param x openssl.Number
---@return number
function bn.tonumber(x) end

---The magnitude as big-endian bytes. Fails if it does not fit `length`.
---@param x openssl.Number
---@param length? integer pad with leading zeros to this length
---@return string? bytes
---@return string? message
---@return integer? code
function bn.totext(x, length) end

---The number of bits in the magnitude.
---@param x openssl.Number
---@return integer
function bn.bits(x) end

----1, 0 or 1, as `x` is less than, equal to or greater than `y`.
---@param x openssl.Number
---@param y openssl.Number
---@return integer
function bn.compare(x, y) end

---Whether `x` is zero.
---@param x openssl.Number
---@return boolean
function bn.iszero(x) end

---Whether `x` is one.
---@param x openssl.Number
---@return boolean
function bn.isone(x) end

---Whether `x` is odd.
---@param x openssl.Number
---@return boolean
function bn.isodd(x) end

---Whether `x` is negative.
---@param x openssl.Number
---@return boolean
function bn.isneg(x) end

---Whether `x` is prime, with an error below 2^-128.
---@param x openssl.Number
---@return boolean
function bn.isprime(x) end

---`-x`.
---@param x openssl.Number
---@return openssl.bn
function bn.neg(x) end

---The magnitude of `x`.
---@param x openssl.Number
---@return openssl.bn
function bn.abs(x) end

---`x * x`.
---@param x openssl.Number
---@return openssl.bn
function bn.sqr(x) end

---`x + y`.
---@param x openssl.Number
---@param y openssl.Number
---@return openssl.bn
function bn.add(x, y) end

---`x - y`.
---@param x openssl.Number
---@param y openssl.Number
---@return openssl.bn
function bn.sub(x, y) end

---`x * y`.
---@param x openssl.Number
---@param y openssl.Number
---@return openssl.bn
function bn.mul(x, y) end

---`x / y`, rounded towards zero.
---@param x openssl.Number
---@param y openssl.Number
---@return openssl.bn
function bn.div(x, y) end

---`x % y`, with the sign of `x`.
---@param x openssl.Number
---@param y openssl.Number
---@return openssl.bn
function bn.mod(x, y) end

---`x ^ y`. A negative `y` raises.
---@param x openssl.Number
---@param y openssl.Number
---@return openssl.bn
function bn.pow(x, y) end

---The greatest common divisor.
---@param x openssl.Number
---@param y openssl.Number
---@return openssl.bn
function bn.gcd(x, y) end

---`div` and `mod` at once.
---@param x openssl.Number
---@param y openssl.Number
---@return openssl.bn quotient
---@return openssl.bn remainder
function bn.divmod(x, y) end

---`x` modulo `m`, never negative.
---@param x openssl.Number
---@param m openssl.Number
---@return openssl.bn
function bn.rmod(x, m) end

---`x + y` modulo `m`.
---@param x openssl.Number
---@param y openssl.Number
---@param m openssl.Number
---@return openssl.bn
function bn.addmod(x, y, m) end

---`x - y` modulo `m`.
---@param x openssl.Number
---@param y openssl.Number
---@param m openssl.Number
---@return openssl.bn
function bn.submod(x, y, m) end

---`x * y` modulo `m`.
---@param x openssl.Number
---@param y openssl.Number
---@param m openssl.Number
---@return openssl.bn
function bn.mulmod(x, y, m) end

---`x ^ y` modulo `m`. A negative `y` raises.
---@param x openssl.Number
---@param y openssl.Number
---@param m openssl.Number
---@return openssl.bn
function bn.powmod(x, y, m) end

---`x * x` modulo `m`.
---@param x openssl.Number
---@param m openssl.Number
---@return openssl.bn
function bn.sqrmod(x, m) end

---The inverse of `x` modulo `m`. Fails if there is none.
---@param x openssl.Number
---@param m openssl.Number
---@return openssl.bn? inverse
---@return string? message
---@return integer? code
function bn.invmod(x, m) end

---A square root of `x` modulo the prime `m`. Fails if there is none.
---@param x openssl.Number
---@param m openssl.Number
---@return openssl.bn? root
---@return string? message
---@return integer? code
function bn.sqrtmod(x, m) end

---An immutable integer, the `x` of its methods. It also has `==`, `<`, `<=` and `tostring`.
---@class openssl.bn: openssl.Object
---@field aprime fun(bits?: integer): openssl.bn the module's function, which takes no `self`
---@field random fun(bits?: integer): openssl.bn the module's function, which takes no `self`
---@field text fun(bytes: string): openssl.bn the module's function, which takes no `self`
---@field version string as `bn.version`
---@operator add(openssl.Number): openssl.bn
---@operator sub(openssl.Number): openssl.bn
---@operator mul(openssl.Number): openssl.bn
---@operator div(openssl.Number): openssl.bn
---@operator mod(openssl.Number): openssl.bn
---@operator pow(openssl.Number): openssl.bn
---@operator unm: openssl.bn
local number = {}

---Converts `x`. A malformed number raises.
---@return openssl.bn
function number:number() end

---Decimal digits.
---@return string
function number:tostring() end

---Upper-case hex, in whole bytes; zero is "0".
---@return string
function number:tohex() end

---The nearest float.
---@return number
function number:tonumber() end

---The magnitude as big-endian bytes. Fails if it does not fit `length`.
---@param length? integer pad with leading zeros to this length
---@return string? bytes
---@return string? message
---@return integer? code
function number:totext(length) end

---The number of bits in the magnitude.
---@return integer
function number:bits() end

----1, 0 or 1, as `x` is less than, equal to or greater than `y`.
---@param y openssl.Number
---@return integer
function number:compare(y) end

---Whether `x` is zero.
---@return boolean
function number:iszero() end

---Whether `x` is one.
---@return boolean
function number:isone() end

---Whether `x` is odd.
---@return boolean
function number:isodd() end

---Whether `x` is negative.
---@return boolean
function number:isneg() end

---Whether `x` is prime, with an error below 2^-128.
---@return boolean
function number:isprime() end

---`-x`.
---@return openssl.bn
function number:neg() end

---The magnitude of `x`.
---@return openssl.bn
function number:abs() end

---`x * x`.
---@return openssl.bn
function number:sqr() end

---`x + y`.
---@param y openssl.Number
---@return openssl.bn
function number:add(y) end

---`x - y`.
---@param y openssl.Number
---@return openssl.bn
function number:sub(y) end

---`x * y`.
---@param y openssl.Number
---@return openssl.bn
function number:mul(y) end

---`x / y`, rounded towards zero.
---@param y openssl.Number
---@return openssl.bn
function number:div(y) end

---`x % y`, with the sign of `x`.
---@param y openssl.Number
---@return openssl.bn
function number:mod(y) end

---`x ^ y`. A negative `y` raises.
---@param y openssl.Number
---@return openssl.bn
function number:pow(y) end

---The greatest common divisor.
---@param y openssl.Number
---@return openssl.bn
function number:gcd(y) end

---`div` and `mod` at once.
---@param y openssl.Number
---@return openssl.bn quotient
---@return openssl.bn remainder
function number:divmod(y) end

---`x` modulo `m`, never negative.
---@param m openssl.Number
---@return openssl.bn
function number:rmod(m) end

---`x + y` modulo `m`.
---@param y openssl.Number
---@param m openssl.Number
---@return openssl.bn
function number:addmod(y, m) end

---`x - y` modulo `m`.
---@param y openssl.Number
---@param m openssl.Number
---@return openssl.bn
function number:submod(y, m) end

---`x * y` modulo `m`.
---@param y openssl.Number
---@param m openssl.Number
---@return openssl.bn
function number:mulmod(y, m) end

---`x ^ y` modulo `m`. A negative `y` raises.
---@param y openssl.Number
---@param m openssl.Number
---@return openssl.bn
function number:powmod(y, m) end

---`x * x` modulo `m`.
---@param m openssl.Number
---@return openssl.bn
function number:sqrmod(m) end

---The inverse of `x` modulo `m`. Fails if there is none.
---@param m openssl.Number
---@return openssl.bn? inverse
---@return string? message
---@return integer? code
function number:invmod(m) end

---A square root of `x` modulo the prime `m`. Fails if there is none.
---@param m openssl.Number
---@return openssl.bn? root
---@return string? message
---@return integer? code
function number:sqrtmod(m) end
