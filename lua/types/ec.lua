---@meta

---@class (partial) openssl
---@field ec openssl.mod.ec

---Elliptic-curve keys. Their groups and points are in `ec.group` and `ec.point`.
---@class (partial) openssl.mod.ec
local ec = {}

---The description of each of OpenSSL's named curves, by name.
---@return table<string, string>
function ec.list() end

---Reads an elliptic-curve key, such as `ec_key:export` writes.
---@param data string
---@return openssl.ec_key?
---@return string? message
---@return integer? code
function ec.read(data) end

---An ECDSA signature in DER over `digest`, which must be as long as the output of `algorithm`.
---@param key openssl.ec_key
---@param digest string
---@param algorithm openssl.Digest
---@return string?
---@return string? message
---@return integer? code
function ec.sign(key, digest, algorithm) end

---Checks a signature from `sign`: false if it is wrong, nil if it is not DER.
---@param key openssl.ec_key
---@param digest string
---@param signature string
---@param algorithm openssl.Digest
---@return boolean?
---@return string? message
---@return integer? code
function ec.verify(key, digest, signature, algorithm) end

---As `sign`, for a digest of 1 to 64 bytes, or up to the size of a larger curve.
---@param key openssl.ec_key
---@param digest string
---@param der? boolean false gives the numbers `r` and `s`
---@return string|openssl.bn|nil der_or_r
---@return openssl.bn|string|nil s_or_message
---@return integer? code
function ec.do_sign(key, digest, der) end

---Checks a signature from `do_sign`.
---@param key openssl.ec_key
---@param digest string
---@param signature string|openssl.Number DER, or `r`
---@param s? openssl.Number
---@return boolean?
---@return string? message
---@return integer? code
function ec.do_verify(key, digest, signature, s) end

---An elliptic-curve key, with its numbers in upper-case hex. Its setters leave the `evp_pkey` that it came from alone.
---@class openssl.ec_key: openssl.Object
---@field x? string
---@field y? string
---@field d? string
local ec_key = {}

---`curve_name` (a NID), `conv_form`, `enc_flag`, `group`, `pub_key` (a point) and `priv_key` (a `bn`).
---@param basic? boolean give `x`, `y` and `d` in place of the last three
---@return table<string, openssl.bn|openssl.ec_group|openssl.ec_point|integer>
function ec_key:parse(basic) end

---An ECDSA signature in DER over `digest`, which must be as long as the output of `algorithm`.
---@param digest string
---@param algorithm openssl.Digest
---@return string?
---@return string? message
---@return integer? code
function ec_key:sign(digest, algorithm) end

---Checks a signature from `sign`: false if it is wrong, nil if it is not DER.
---@param digest string
---@param signature string
---@param algorithm openssl.Digest
---@return boolean?
---@return string? message
---@return integer? code
function ec_key:verify(digest, signature, algorithm) end

---As `sign`, for a digest of 1 to 64 bytes, or up to the size of a larger curve.
---@param digest string
---@param der? boolean false gives the numbers `r` and `s`
---@return string|openssl.bn|nil der_or_r
---@return openssl.bn|string|nil s_or_message
---@return integer? code
function ec_key:do_sign(digest, der) end

---Checks a signature from `do_sign`.
---@param digest string
---@param signature string|openssl.Number DER, or `r`
---@param s? openssl.Number
---@return boolean?
---@return string? message
---@return integer? code
function ec_key:do_verify(digest, signature, s) end

---The ECDH secret: the shared x coordinate, at the width of the field. Pass it through a KDF.
---@param peer openssl.ec_key
---@return string?
---@return string? message
---@return integer? code
function ec_key:compute_key(peer) end

---Whether the point is in the curve's subgroup, and fits the private number if there is one.
---@return boolean
---@return string? message
---@return integer? code
function ec_key:check() end

---The private key as unencrypted SEC 1 DER.
---@return string?
---@return string? message
---@return integer? code
function ec_key:export() end

---A copy of the key's group. Given the same curve, the key takes its point form and encoding; another curve fails.
---@return openssl.ec_group
---@overload fun(self: openssl.ec_key, group: openssl.ec_group): true?, string?, integer?
function ec_key:group() end

---Gives or sets the form in which the point is written.
---@return string name
---@return integer number
---@overload fun(self: openssl.ec_key, form: openssl.PointForm): openssl.ec_key
function ec_key:conv_form() end

---Gives or sets the flags for `export`, from 0 to 3. 2 leaves out the point; 1 has no effect.
---@return string? name "explicit" for 0, "named_curve" for 1
---@return integer flags
---@overload fun(self: openssl.ec_key, flags: integer|openssl.CurveEncoding): openssl.ec_key
function ec_key:enc_flags() end

---Changes nothing. An engine with its own code for elliptic curves is refused.
---@param engine openssl.engine
---@return true?
---@return string? message
---@return integer? code
function ec_key:set_method(engine) end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function ec_key:close() end
