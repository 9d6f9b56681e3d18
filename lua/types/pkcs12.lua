---@meta

---@class (partial) openssl
---@field pkcs12 openssl.mod.pkcs12

---@class openssl.mod.pkcs12
local pkcs12 = {}

---What a PKCS#12 file holds. The optional fields are absent if the file has nothing for them.
---@class openssl.Pkcs12Contents
---@field entries openssl.Pkcs12Entry[] each key, then each certificate that is trusted or belongs to no key
---@field skipped openssl.Pkcs12Skipped[] whatever else is in the file
---@field pkey? openssl.evp_pkey the first private key
---@field cert? openssl.x509 the certificate of that key
---@field extracerts? openssl.x509[] all other certificates, in the file's order
---@field friendlyname? string the name of the key or its certificate, in UTF-8

---A key with its certificate and chain, or a certificate by itself.
---@class openssl.Pkcs12Entry
---@field name? string the friendly name, or Java's alias, in UTF-8
---@field key? openssl.evp_pkey
---@field cert? openssl.x509 absent if no certificate in the file has the key
---@field chain openssl.x509[] the issuers of a key's certificate, nearest first; not verified
---@field trusted boolean whether Java takes it for a `trustedCertEntry`

---Something in a file that is in no entry.
---@class openssl.Pkcs12Skipped
---@field type "key"|"certificate"|"crl"|"secret"|"unknown"
---@field name? string
---@field reason string

---An entry to write. It needs a key or a certificate.
---@class openssl.Pkcs12NewEntry
---@field name? string no two may be the same, in any case
---@field key? openssl.evp_pkey|string
---@field cert? openssl.x509|string
---@field chain? openssl.x509[]|string the issuers of a key's certificate, in any order
---@field trusted? boolean required without a key, and never true with one

---@class openssl.Pkcs12File: openssl.Pkcs12Options
---@field entries (openssl.Pkcs12NewEntry|openssl.Pkcs12Entry)[]
---@field password string

---A cipher is a CBC cipher, "PBE-SHA1-3DES", "PBE-SHA1-RC2-128", "PBE-SHA1-RC2-40", or false for none.
---@class openssl.Pkcs12Options
---@field key_cipher? openssl.Cipher|false default "aes-256-cbc"
---@field cert_cipher? openssl.Cipher|false default "aes-256-cbc"
---@field iterations? integer default 10,000
---@field mac? openssl.Digest|false default "sha256"
---@field mac_iterations? integer default `iterations`

---Opens a file.
---@param input string|openssl.bio DER, BER or base64
---@param password? string absent counts as empty
---@return openssl.Pkcs12Contents? contents
---@return string? message
---@return integer? code
function pkcs12.read(input, password) end

---Writes a file, from one table of entries or from one key and its certificate. In the second form the arguments
---after the password are told apart by type, so any may be left out.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param password string
---@param name? string the friendly name, in UTF-8
---@param chain? openssl.x509[]|openssl.stack_of_x509
---@param signing? boolean for old Windows programs: true marks the key for signing only, false for key exchange
---@param options? openssl.Pkcs12Options
---@return string? der
---@return string? message
---@return integer? code
---@overload fun(file: openssl.Pkcs12File): string?, string?, integer?
---@overload fun(cert: openssl.x509, key: openssl.evp_pkey, password: string, ...: any): string?, string?, integer?
function pkcs12.export(cert, key, password, name, chain, signing, options) end
