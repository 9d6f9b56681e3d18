---@meta

---@class (partial) openssl
---@field asn1 openssl.mod.asn1
local openssl = {}

---Looks an object identifier up. With an OID and a name, registers the name for the life of the process instead.
---@param id string|integer a short name, a long name, a dotted OID or a NID
---@return openssl.asn1_object? object
---@return string? message
---@overload fun(oid: string, name: string, long_name?: string): true?, string?
function openssl.object(id) end

---@class openssl.mod.asn1
---@field UNIVERSAL integer
---@field APPLICATION integer
---@field CONTEXT_SPECIFIC integer
---@field PRIVATE integer
---@field CONSTRUCTED integer
---@field PRIMITIVE_TAG integer
---@field PRIMATIVE_TAG integer
---@field APP_CHOOSE integer
---@field OTHER integer
---@field ANY integer
---@field NEG integer
---@field UNDEF integer
---@field EOC integer
---@field BOOLEAN integer
---@field INTEGER integer
---@field BIT_STRING integer
---@field OCTET_STRING integer
---@field NULL integer
---@field OBJECT integer
---@field OBJECT_DESCRIPTOR integer
---@field EXTERNAL integer
---@field REAL integer
---@field ENUMERATED integer
---@field UTF8STRING integer
---@field SEQUENCE integer
---@field SET integer
---@field NUMERICSTRING integer
---@field PRINTABLESTRING integer
---@field T61STRING integer
---@field TELETEXSTRING integer
---@field VIDEOTEXSTRING integer
---@field IA5STRING integer
---@field UTCTIME integer
---@field GENERALIZEDTIME integer
---@field GRAPHICSTRING integer
---@field ISO64STRING integer
---@field VISIBLESTRING integer
---@field GENERALSTRING integer
---@field UNIVERSALSTRING integer
---@field BMPSTRING integer
---@field NEG_INTEGER integer
---@field NEG_ENUMERATED integer
local asn1 = {}

---Looks an object identifier up, or registers the one that a table describes. Without an argument, an empty object.
---@param id? string|integer|{ oid: string, sn: string, ln: string }
---@param numeric? boolean accept only a dotted OID as text
---@return openssl.asn1_object? object
---@return string? message
function asn1.new_object(id, numeric) end

---The NID of a name or a dotted OID.
---@param text string
---@return integer? nid
---@return string? message
---@return integer? code
function asn1.txt2nid(text) end

---Makes a string. The bytes are not checked against the tag.
---@param data string
---@param tag? integer default `asn1.UTF8STRING`
---@return openssl.asn1_string
function asn1.new_string(data, tag) end

---Makes an empty string whose `type` method gives a name.
---@param name? string bit, octet (default), utf8, numeric, printable, t61, teletex, videotex, ia5, graphics, iso64,
---visible, general, universal or bmp
---@return openssl.asn1_string
function asn1.string_new(name) end

---Makes an integer.
---@param value? integer|string|openssl.bn|openssl.asn1_integer default 0
---@return openssl.asn1_integer
function asn1.new_integer(value) end

---Makes a UTCTime, or outside 1950 to 2049 a GeneralizedTime.
---@param time? integer|string Unix seconds, or text such as "20500101000000Z" (default now)
---@return openssl.asn1_time? time
---@return string? message
---@return integer? code
function asn1.new_utctime(time) end

---Makes a GeneralizedTime.
---@param time? integer|string Unix seconds, or text such as "20500101000000Z" (default now)
---@return openssl.asn1_time? time
---@return string? message
---@return integer? code
function asn1.new_generalizedtime(time) end

---Makes a value of any type. A Lua string becomes an OCTET STRING.
---@param value boolean|integer|string|openssl.asn1_string|openssl.asn1_integer|openssl.asn1_time|openssl.asn1_object
---@return openssl.asn1_type? value
---@return string? message
---@return integer? code
function asn1.new_type(value) end

---Decodes the first value in `der`.
---@param der string
---@return openssl.asn1_type? value
---@return string? message
---@return integer? code
function asn1.d2i_asn1type(der) end

---Reads the header of the element at `start`. Positions count as in `string.sub`. Fails with nil, message, code.
---@param der string
---@param start? integer default 1
---@param stop? integer default -1
---@return integer? tag
---@return integer|string class
---@return integer first where the content begins
---@return integer? last where it ends; `first - 1` for an indefinite length
---@return boolean? constructed
function asn1.get_object(der, start, stop) end

---Encodes an element, or only its header.
---@param tag integer
---@param class integer
---@param content? string|integer the content, or its length; without either, the length is indefinite
---@param constructed? boolean
---@return string
function asn1.put_object(tag, class, content, constructed) end

---The name of a constant.
---@param number integer
---@param range? "tag"|"class"
---@return string?
function asn1.tostring(number, range) end

---An object identifier. `==` compares two.
---@class openssl.asn1_object: openssl.Object
local asn1_object = {}

---OpenSSL's number for it.
---@return integer nid 0 if it is not registered
function asn1_object:nid() end

---The short name.
---@return string name "UNDEF" if it is not registered
function asn1_object:sn() end

---The long name.
---@return string name "undefined" if it is not registered
function asn1_object:ln() end

---Both names.
---@return string short
---@return string long
function asn1_object:name() end

---The long name, or the dotted OID if it has none.
---@param numeric? boolean always the dotted OID
---@return string
function asn1_object:txt(numeric) end

---Another name for `txt`.
---@deprecated Use `openssl.asn1_object:txt`.
---@return string
function asn1_object:data() end

---An independent copy.
---@return openssl.asn1_object
function asn1_object:dup() end

---Whether both are the same identifier.
---@param other openssl.asn1_object
---@return boolean
function asn1_object:equals(other) end

---The DER encoding.
---@return string? der
---@return string? message
function asn1_object:i2d() end

---Replaces the identifier with the one that `der` encodes.
---@param der string
---@return boolean ok
---@return string? message
function asn1_object:d2i(der) end

---Bytes with a tag. `#` gives their number, `==` compares, and `tostring` shows the class and the value.
---@class openssl.asn1_string: openssl.Object
local asn1_string = {}

---The bytes; with an argument, replaces them and gives true.
---@param bytes? string
---@return string|true
function asn1_string:data(bytes) end

---The bytes.
---@return string
function asn1_string:get() end

---Replaces the bytes.
---@param bytes string
---@return true
function asn1_string:set(bytes) end

---The number of bytes.
---@return integer
function asn1_string:length() end

---Another name for `length`.
---@deprecated Use `openssl.asn1_string:length`.
---@return integer
function asn1_string:len() end

---The tag and its name. A string from `string_new` gives only the name that it takes.
---@return integer|string tag
---@return string? name
function asn1_string:type() end

---An independent copy.
---@return self
function asn1_string:dup() end

---Whether tag and bytes are the same.
---@param other openssl.asn1_string
---@return boolean
function asn1_string:equals(other) end

---Hex digits for an integer or a bit string, else the bytes.
---@return string
function asn1_string:tostring() end

---The characters in UTF-8.
---@return string? text
---@return string? message
---@return integer? code
function asn1_string:toutf8() end

---The text as OpenSSL prints it.
---@param flags? integer `ASN1_STRFLGS_*` bits (default 0)
---@return string? text
---@return string? message
---@return integer? code
function asn1_string:toprint(flags) end

---The DER encoding.
---@return string? der
---@return string? message
---@return integer? code
function asn1_string:i2d() end

---Replaces the value with one of the same type that `der` encodes.
---@param der string
---@return self? self
---@return string? message
---@return integer? code
function asn1_string:d2i(der) end

---An integer of any size. It has the methods of a string too.
---@class openssl.asn1_integer: openssl.asn1_string
local asn1_integer = {}

---The value.
---@return openssl.bn
function asn1_integer:get() end

---Replaces the value.
---@param value integer|string|openssl.bn|openssl.asn1_integer
---@return true
function asn1_integer:set(value) end

---The value; with an argument, replaces it and gives the object.
---@param value? integer|string|openssl.bn|openssl.asn1_integer
---@return openssl.bn|openssl.asn1_integer
function asn1_integer:bn(value) end

---A UTCTime or a GeneralizedTime. It has the methods of a string too.
---@class openssl.asn1_time: openssl.asn1_string
local asn1_time = {}

---Unix seconds.
---@return integer? seconds
---@return string? message
---@return integer? code
function asn1_time:get() end

---Replaces the time.
---@param time? integer|string Unix seconds, or text such as "20500101000000Z" (default now)
---@return boolean? ok
---@return string? message
---@return integer? code
function asn1_time:set(time) end

---Sets the time to `base` plus an offset.
---@param base integer Unix seconds
---@param days? integer
---@param seconds? integer
---@return openssl.asn1_time? self
---@return string? message
---@return integer? code
function asn1_time:adj(base, days, seconds) end

---The span from this time to `other`. Both results have the same sign.
---@param other? openssl.asn1_time default now
---@return integer? days
---@return integer|string seconds or the message of a failure
function asn1_time:diff(other) end

---Whether the time is well formed.
---@return boolean ok
---@return string? message
---@return integer? code
function asn1_time:check() end

---One value of any type. `==` compares two.
---@class openssl.asn1_type: openssl.Object
local asn1_type = {}

---The tag.
---@return integer
function asn1_type:type() end

---The tag, the value and the encoding.
---@return { type: integer, value: (string|boolean|openssl.asn1_object)?, der: string }
function asn1_type:info() end

---The bytes of an OCTET STRING; with an argument, becomes one and gives true.
---@param bytes? string
---@return (string|true)? bytes
---@return string? message
---@return integer? code
function asn1_type:octet(bytes) end

---The value as a string, unless it is a boolean, a null or an OID.
---@return openssl.asn1_string? value
---@return string? message
---@return integer? code
function asn1_type:asn1string() end

---Whether both have the same encoding.
---@param other openssl.asn1_type
---@return boolean
function asn1_type:cmp(other) end

---The DER encoding.
---@return string
function asn1_type:i2d() end
