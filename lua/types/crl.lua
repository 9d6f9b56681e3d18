---@meta

---A code, or either name that `x509.crl.reason` lists, in any case.
---@alias openssl.RevocationReason integer|string

---A string is hex in a list from `openssl.crl`. In one from `x509.crl` it is decimal, or hex after an `X`.
---A certificate stands for its serial, and must be of the list's issuer.
---@alias openssl.CrlSerial openssl.x509|integer|string|openssl.bn|openssl.asn1_integer

---@class (partial) openssl
---@field crl openssl.mod.crl

---@class (partial) openssl.mod.x509
---@field crl openssl.mod.x509.crl

---@class openssl.x509_crl_entry_details
---@field serial string in upper-case hex
---@field time integer Unix seconds
---@field reason string such as "keyCompromise"; "unspecified" if the entry has none
---@field issuer? string whose certificate it is, where an indirect list says so

---@class openssl.x509_crl_details: openssl.x509_signed_details
---@field issuer string as in RFC 2253: "CN=a,O=b"
---@field not_before integer this update, in Unix seconds
---@field not_after? integer the next update
---@field number? string in upper-case hex
---@field base_number? string only in a delta list: the number of the list that it adds to
---@field revoked openssl.x509_crl_entry_details[]

---@class openssl.mod.x509.crl
local crl = {}

---A revocation list, signed if there is a `key`.
---@param revoked? table an array of certificates or of `{ sn, time, reason }`, or a table from serials to times
---@param issuer? openssl.x509
---@param key? openssl.evp_pkey
---@param digest? openssl.Digest default SHA-256
---@param seconds? integer|false until the next update; default a week, and `false` names none
---@return openssl.x509_crl? list
---@return string? message
function crl.new(revoked, issuer, key, digest, seconds) end

---Reads the first list of PEM, DER or bare base64. Its signature is not checked.
---@param data string|openssl.bio
---@param format? "auto"|"pem"|"der" the format is detected, whichever is named
---@return openssl.x509_crl? list
---@return string? message
function crl.read(data, format) end

---The reasons for revocation.
---@return { bitnum: integer, sname: string, lname: string }[]
function crl.reason() end

---The 2014 manual's module. Its lists take serial strings as hex, and parse to plain values.
---@class openssl.mod.crl
---@deprecated Use `openssl.x509.crl`.
local manual = {}

---An unsigned revocation list.
---@deprecated Use `openssl.x509.crl.new`. It takes the entries first, and reads a serial string as decimal.
---@param issuer? openssl.x509
---@param revoked? table an array of certificates or of `{ sn, revoketime, reason }`, or a table from serials to times
---@param last? integer the last update; default now
---@param next? integer the next update; default a week later
---@param version? integer from 0; default 1
---@return openssl.x509_crl
function manual.new(issuer, revoked, last, next, version) end

---Like `x509.crl.read`.
---@deprecated Use `openssl.x509.crl.read`. Its lists read a serial string as decimal, and parse to objects.
---@param data string|openssl.bio
---@param format? "auto"|"pem"|"der"
---@return openssl.x509_crl? list
---@return string? message
function manual.read(data, format) end

---A certificate revocation list. After a change, sign it again. `#` is `count`, and `==` is `cmp`.
---@class openssl.x509_crl: openssl.Object
---@operator len: integer
local list = {}

---Revokes a certificate.
---@param serial openssl.CrlSerial
---@param time? integer|openssl.asn1_time default now
---@param reason? openssl.RevocationReason
---@return true? added
---@return string? message
function list:add(serial, time, reason) end

---Whether both lists have the same DER.
---@param other openssl.x509_crl
---@return boolean
function list:cmp(other) end

---The number of entries.
---@return integer
function list:count() end

---The list's facts and entries as plain Lua data. Fails if one is damaged or given twice. The signature is not checked.
---@return openssl.x509_crl_details? details
---@return string? message
function list:details() end

---The signed delta list from this one to `newer`. Both need a `crlNumber` and a signature by `key`.
---@param newer openssl.x509_crl
---@param key openssl.evp_pkey
---@param digest? openssl.Digest default SHA-256
---@return openssl.x509_crl? delta
---@return string? message
function list:diff(newer, key, digest) end

---The binary hash of the list's DER.
---@param alg? openssl.Digest default SHA-256
---@return string? hash
---@return string? message
function list:digest(alg) end

---The signed list as PEM or DER. Fails if it has changed since it was signed.
---@param format? "pem"|"der" default "pem"
---@param notext? boolean `false` puts a readable description before the PEM
---@return string? data
---@return string? message
function list:export(format, notext) end

---The extensions, or `nil` for none. Given extensions, adds them in place of any of the same type.
---@return openssl.x509_extension[]?
---@overload fun(self: openssl.x509_crl, extensions: table|string): true?, string?
function list:extensions() end

---A copy of an entry, or `nil` if the serial is not listed.
---@param key openssl.CrlSerial a number is a position, from 0
---@param parse? boolean give the entry's `info` instead
---@return openssl.x509_revoked|table|nil entry
---@return string? message if the certificate is another issuer's
function list:get(key, parse) end

---Gets or sets the issuer. A certificate stands for its subject.
---@return openssl.x509_name
---@overload fun(self: openssl.x509_crl, issuer: openssl.x509|openssl.x509_name): true
function list:issuer() end

---Gets or sets the time of this update.
---@return openssl.asn1_time
---@overload fun(self: openssl.x509_crl, time: integer|openssl.asn1_time): true
function list:lastUpdate() end

---Gets or sets the time of the next update.
---@return openssl.asn1_time?
---@overload fun(self: openssl.x509_crl, time: integer|openssl.asn1_time): true
function list:nextUpdate() end

---`version`, `issuer`, `hash`, `lastUpdate`, `nextUpdate`, `crl_number`, `extensions`, `sig_alg`, `fingerprint` and
---`revoked`. From `x509.crl`, values are objects, `signature` is there too, and entries are as `info` gives them. From
---`openssl.crl`, values are plain, each update also has a `_time_t`, and entries are `{ serial, time, reason }`.
---@param shortnames? boolean for the issuer of a list from `openssl.crl`; default true
---@return table? fields
---@return string? message
function list:parse(shortnames) end

---A description for people, also of a list that is not signed yet.
---@return string? text
---@return string? message
function list:text() end

---The 2014 manual's way to set the issuer.
---@deprecated Use `openssl.x509_crl:issuer`.
---@param issuer openssl.x509
---@return true
function list:set_issuer(issuer) end

---The 2014 manual's way to set both updates.
---@deprecated Use `openssl.x509_crl:updateTime`. It takes a period in place of the second time.
---@param last? integer default now
---@param next? integer a time; default a week after `last`
---@return true
function list:set_update_time(last, next) end

---The 2014 manual's way to set the version.
---@deprecated Use `openssl.x509_crl:version`.
---@param version? integer default 0
---@return true
function list:set_version(version) end

---Signs the list. With an `issuer`, first names it and sorts the entries. Signing again renews its times.
---@param key openssl.evp_pkey
---@param issuer openssl.x509|openssl.x509_name
---@param digest? openssl.Digest default SHA-256
---@param options? openssl.Sm2Options
---@return true? signed
---@return string? message
---@overload fun(self: openssl.x509_crl, key: openssl.evp_pkey, digest?: openssl.Digest): true?, string?
function list:sign(key, issuer, digest, options) end

---Sorts the entries by serial.
---@return true
function list:sort() end

---Gets both updates, or sets them from a start (default now) and a period in seconds.
---@return openssl.asn1_time last
---@return openssl.asn1_time? next
---@overload fun(self: openssl.x509_crl, seconds: integer): true
---@overload fun(self: openssl.x509_crl, last: integer, seconds: integer): true
function list:updateTime() end

---Whether `signer` signed the list as it stands. Its dates and its issuer are not checked.
---@param signer openssl.x509|openssl.evp_pkey
---@param options? openssl.Sm2Options
---@return boolean valid
---@return string? message
function list:verify(signer, options) end

---Gets or sets the version, 0 or 1. Signing a list that has extensions or reasons sets 1.
---@return integer
---@overload fun(self: openssl.x509_crl, version: integer): true
function list:version() end

---A copy of one entry of a list.
---@class openssl.x509_revoked: openssl.Object
local revoked = {}

---The entry's extensions.
---@return openssl.x509_extension[]
function revoked:extensions() end

---`serialNumber`, `revocationDate`, `code`, `reason` and `extensions`.
---@return table
function revoked:info() end

---Gets the reason, or sets it in this copy.
---@return integer code
---@return string name
---@overload fun(self: openssl.x509_revoked, reason: openssl.RevocationReason): true
function revoked:reason() end

---When the certificate was revoked.
---@return integer seconds
---@return openssl.asn1_time time
function revoked:revocationDate() end

---The certificate's serial.
---@return openssl.bn number
---@return openssl.asn1_integer integer
function revoked:serialNumber() end
