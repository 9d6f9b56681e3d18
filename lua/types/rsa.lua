---@meta

---@class (partial) openssl
---@field rsa openssl.mod.rsa

---RSA one block at a time, and its paddings.
---@class openssl.mod.rsa
local rsa = {}

---Generates a key pair.
---@param bits? integer default 2048
---@param e? openssl.Number default 65537
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.rsa? key
---@return string? message
---@return integer? code
function rsa.generate_key(bits, e, engine) end

---Reads an unencrypted RSA key in DER or PEM.
---@param data string
---@param private? boolean the kind of key that the data must hold; true if left out
---@return openssl.rsa? key
---@return string? message
---@return integer? code
function rsa.read(data, private) end

---Pads a message, or for "pss" a hash, to a block.
---@param data string
---@param padding "pkcs1"|"oaep"|"x931"|"no"
---@param size integer|openssl.rsa of a block, in bytes
---@param option? boolean|string "pkcs1" needs true for a signature or false for encryption; "oaep" takes a label
---@param digest? openssl.Digest for "oaep"; default "sha1"
---@param mgf1? openssl.Digest default `digest`
---@return string? block
---@return string? message
---@return integer? code
---@overload fun(hash: string, padding: "pss", key: openssl.rsa, digest: openssl.Digest, ...): string?
function rsa.padding_add(data, padding, size, option, digest, mgf1) end

---Takes the padding off a block, or for "pss" checks the block against a hash.
---@param block string
---@param padding "pkcs1"|"oaep"|"x931"|"no"
---@param size integer|openssl.rsa of a block, in bytes
---@param option? boolean|string "pkcs1" needs true for a signature or false for encryption; "oaep" takes a label
---@param digest? openssl.Digest for "oaep"; default "sha1"
---@param mgf1? openssl.Digest default `digest`
---@return string? data
---@return string? message
---@return integer? code
---@overload fun(block: string, padding: "pss", key: openssl.rsa, hash: string, digest: openssl.Digest, ...): boolean
function rsa.padding_check(block, padding, size, option, digest, mgf1) end

---The same as `key:isprivate`.
---@param key openssl.rsa
---@return boolean
function rsa.isprivate(key) end

---The same as `key:size`.
---@param key openssl.rsa
---@return integer
function rsa.size(key) end

---The same as `key:export`.
---@param key openssl.rsa
---@param private? boolean which half to use; if left out, the private one where the key has it
---@return string? der
---@return string? message
---@return integer? code
function rsa.export(key, private) end

---The same as `key:encrypt`.
---@param key openssl.rsa
---@param data string
---@param padding? "pkcs1"|"oaep"|"x931"|"no" default "pkcs1"
---@param private? boolean which half to use; if left out, the private one where the key has it
---@return string? block
---@return string? message
---@return integer? code
function rsa.encrypt(key, data, padding, private) end

---The same as `key:decrypt`.
---@param key openssl.rsa
---@param block string
---@param padding? "pkcs1"|"oaep"|"x931"|"no" default "pkcs1"
---@param private? boolean which half to use; if left out, the private one where the key has it
---@return string? data
---@return string? message
---@return integer? code
function rsa.decrypt(key, block, padding, private) end

---The same as `key:sign`.
---@param key openssl.rsa
---@param hash string
---@param digest? openssl.Digest default "sha256"
---@return string? signature
---@return string? message
---@return integer? code
function rsa.sign(key, hash, digest) end

---The same as `key:verify`.
---@param key openssl.rsa
---@param hash string
---@param signature string
---@param digest? openssl.Digest default "sha256"
---@return boolean valid
---@return string? message
---@return integer? code
function rsa.verify(key, hash, signature, digest) end

---The same as `key:set_engine`.
---@param key openssl.rsa
---@param engine openssl.engine
---@return true? accepted
---@return string? message
---@return integer? code
function rsa.set_engine(key, engine) end

---The same as `key:parse`.
---@param key openssl.rsa
---@return table<string, openssl.bn|integer>
function rsa.parse(key) end

---The numbers of an RSA key, in upper-case hex.
---@class openssl.rsa: openssl.Object
---@field n string
---@field e string
---@field d? string
---@field p? string
---@field q? string
---@field dmp1? string
---@field dmq1? string
---@field iqmp? string
local rsa_key = {}

---The same numbers as `bn`, with `bits` and `size`.
---@return table<string, openssl.bn|integer>
function rsa_key:parse() end

---Whether the key has its private half.
---@return boolean
function rsa_key:isprivate() end

---The length of the modulus in bytes.
---@return integer
function rsa_key:size() end

---Writes DER: PKCS#1 for the private key, SubjectPublicKeyInfo for the public one.
---@param private? boolean which half to use; if left out, the private one where the key has it
---@return string? der
---@return string? message
---@return integer? code
function rsa_key:export(private) end

---Pads and transforms one block. What the private half makes, anyone with the public key can read.
---@param data string
---@param padding? "pkcs1"|"oaep"|"x931"|"no" default "pkcs1"
---@param private? boolean which half to use; if left out, the private one where the key has it
---@return string? block
---@return string? message
---@return integer? code
function rsa_key:encrypt(data, padding, private) end

---Undoes what `encrypt` did with the other half.
---@param block string
---@param padding? "pkcs1"|"oaep"|"x931"|"no" default "pkcs1"
---@param private? boolean which half to use; if left out, the private one where the key has it
---@return string? data
---@return string? message
---@return integer? code
function rsa_key:decrypt(block, padding, private) end

---Signs a finished hash with PKCS#1 v1.5.
---@param hash string
---@param digest? openssl.Digest default "sha256"
---@return string? signature
---@return string? message
---@return integer? code
function rsa_key:sign(hash, digest) end

---Checks a PKCS#1 v1.5 signature on a finished hash.
---@param hash string
---@param signature string
---@param digest? openssl.Digest default "sha256"
---@return boolean valid
---@return string? message
---@return integer? code
function rsa_key:verify(hash, signature, digest) end

---Accepts an engine that leaves the algorithm to OpenSSL, and fails for one with its own code.
---@param engine openssl.engine
---@return true? accepted
---@return string? message
---@return integer? code
function rsa_key:set_engine(engine) end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function rsa_key:close() end
