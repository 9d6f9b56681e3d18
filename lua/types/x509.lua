---@meta

---@class (partial) openssl
---@field x509 openssl.mod.x509

---@class openssl.mod.x509
---@field store openssl.mod.x509.store
local x509 = {}

---Reads the first certificate of PEM, DER or bare base64. A bio is read to its end.
---@param data string|openssl.bio
---@param format? "auto"|"pem"|"der" the format is detected, whichever is named
---@return openssl.x509? certificate
---@return string? message
function x509.read(data, format) end

---A certificate.
---@class openssl.x509
local certificate = {}

---The certificate as PEM or DER.
---@param format? "pem"|"der" default "pem"
---@param notext? boolean `false` puts a readable description before the PEM
---@return string
function certificate:export(format, notext) end

---The subject's public key.
---@return openssl.evp_pkey? key
---@return string? message
function certificate:pubkey() end

---The 2014 manual's name for `pubkey`.
---@return openssl.evp_pkey? key
---@return string? message
function certificate:get_public() end

---Whether a chain of certificates that are valid now leads to a root in `store`. No host name or purpose is checked.
---@param store openssl.x509_store
---@return boolean trusted
---@return integer code 0, or the number that `openssl verify` gives the fault
function certificate:check(store) end

---@class openssl.mod.x509.store
local store = {}

---A store that trusts `certificates`, and nothing else.
---@param certificates? openssl.x509[]
---@return openssl.x509_store
function store.new(certificates) end

---The certificates that are trusted.
---@class openssl.x509_store
local x509_store = {}

---Trusts more certificates.
---@param ... openssl.x509|openssl.x509[]
---@return true
function x509_store:add(...) end

---Lets go of the certificates now.
---@return true
function x509_store:close() end
