---@meta

---A name, `{ CN = "x" }`, `{ { O = "x" }, { CN = "y" } }` or `"/O=x/CN=y"`.
---@alias openssl.Name openssl.x509_name|table|string

---@class (partial) openssl.mod.x509
---@field name openssl.mod.x509.name

---Distinguished names.
---@class openssl.mod.x509.name
local name = {}

---Makes a name. An empty one raises.
---@param fields openssl.Name
---@param utf8? boolean false reads the values as Latin-1
---@return openssl.x509_name?
---@return string? message
---@return integer? code
function name.new(fields, utf8) end

---Reads a name from DER.
---@param der string
---@return openssl.x509_name?
---@return string? message
---@return integer? code
function name.d2i(der) end

---A distinguished name. `name.CN` and `name.commonName` give the first such entry in UTF-8.
---@class openssl.x509_name: openssl.Object
---@field [string] string?
---@operator len: integer
local x509_name = {}

---Appends an entry.
---@param field string|integer|openssl.asn1_object
---@param text string
---@param utf8? boolean false reads `text` as Latin-1
---@return true?
---@return string? message
---@return integer? code
function x509_name:add_entry(field, text, utf8) end

---Whether the names match, ignoring case and extra spaces. `==` does the same.
---@param other openssl.x509_name
---@return boolean
function x509_name:cmp(other) end

---Removes an entry, if there is one.
---@param index integer from 0
---@return openssl.asn1_object? field
---@return openssl.asn1_string? value
function x509_name:delete_entry(index) end

---Hashes the DER.
---@param alg openssl.Digest
---@return string hash binary
function x509_name:digest(alg) end

---A copy.
---@return openssl.x509_name
function x509_name:dup() end

---The number of entries. `#` does the same.
---@return integer
function x509_name:entry_count() end

---One entry, as `info` gives it.
---@param index integer from 0
---@param as_objects? boolean
---@return table?
function x509_name:get_entry(index, as_objects) end

---The stored bytes of the next entry for a field.
---@param field string|integer|openssl.asn1_object
---@param after? integer an index (default -1)
---@return string? text
---@return integer? index
function x509_name:get_text(field, after) end

---The number that names files in a hashed certificate folder.
---@return integer
function x509_name:hash() end

---The DER.
---@return string
function x509_name:i2d() end

---The entries in order, each as `{ CN = bytes }`.
---@param as_objects? boolean an `asn1_object` key and an `asn1_string` value instead
---@return table[]
function x509_name:info(as_objects) end

---`/C=US/CN=x`, with `\xHH` for bytes that are not printable ASCII.
---@return string
function x509_name:oneline() end

---`C=US, CN=x`, or the form that `flags` select.
---@param indent? integer up to 65535
---@param flags? integer OpenSSL's `XN_FLAG_*` bits
---@return string?
---@return string? message
---@return integer? code
function x509_name:toprint(indent, flags) end

---The same as `oneline`.
---@return string
function x509_name:tostring() end
