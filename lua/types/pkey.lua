---@meta

---A name such as "prime256v1" or "P-256", a NID, an OID, or a key on that curve.
---@alias openssl.Curve string|integer|openssl.asn1_object|openssl.evp_pkey|openssl.ec_key

---@alias openssl.RsaPadding "pkcs1"|"oaep"|"no"

---@alias openssl.CurveAlgorithm "ed25519"|"ed448"|"x25519"|"x448"

---These need OpenSSL 3.5 or later.
---@alias openssl.PostQuantumAlgorithm "ml-dsa-44"|"ml-dsa-65"|"ml-dsa-87"|"ml-kem-512"|"ml-kem-768"|"ml-kem-1024"

---@class (partial) openssl
---@field pkey openssl.mod.pkey

---Public and private keys.
---@class (partial) openssl.mod.pkey
local pkey = {}

---Generates a key pair, builds a key from its numbers or its raw bytes, or wraps an object that `parse` gave.
---@param alg? "rsa"|"dsa"|"dh"|openssl.CurveAlgorithm|openssl.PostQuantumAlgorithm default "rsa"
---@param bits? integer for RSA, DSA and DH; default 2048
---@param option? openssl.Number RSA's exponent (default 65537), DSA's seed, or DH's generator (default 2)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_pkey? key
---@return string? message
---@return integer? code
---@overload fun(alg: "ec", curve: openssl.Curve, form?: string|integer, encoding?: string|integer): openssl.evp_pkey
---@overload fun(alg: "ec", curve: openssl.Curve, named: boolean): openssl.evp_pkey
---@overload fun(raw: openssl.RawKey): openssl.evp_pkey?, string?, integer?
---@overload fun(numbers: table): openssl.evp_pkey?, string?, integer?
---@overload fun(key: openssl.rsa|openssl.dsa|openssl.dh|openssl.ec_key): openssl.evp_pkey
function pkey.new(alg, bits, option, engine) end

---@class openssl.KeyReadOptions: openssl.JwkChoice
---@field passphrase? string|fun(): string? a function is called only if the key is encrypted

---Reads a key. The data itself decides whether it is private, and how it is encoded.
---@param data string|openssl.bio|openssl.Jwk|openssl.JwkSet
---@param options? openssl.KeyReadOptions|boolean a boolean is ignored
---@param format? "auto"|"pem"|"der"|"jwk"
---@param passphrase? string|fun(): string? the older place for `options.passphrase`
---@return openssl.evp_pkey? key
---@return string? message
---@return integer? code
function pkey.read(data, options, format, passphrase) end

---Loads a key from one of OpenSSL's stores, such as a file or a provider's token. It never prompts.
---@param uri string a path, "file:...", "pkcs11:..." and so on
---@param passphrase? string|fun(): string? or a PIN; a function is called only if the store asks
---@return openssl.evp_pkey? key
---@return string? message
---@return integer? code
function pkey.load(uri, passphrase) end

---The same as `key:bits`.
---@param key openssl.evp_pkey
---@return integer
function pkey.bits(key) end

---The same as `key:is_private`.
---@param key openssl.evp_pkey
---@return boolean
function pkey.is_private(key) end

---The same as `key:get_public`.
---@param key openssl.evp_pkey
---@return openssl.evp_pkey
function pkey.get_public(key) end

---The same as `key:parse`.
---@param key openssl.evp_pkey
---@return openssl.KeyDetails
function pkey.parse(key) end

---The same as `key:export`.
---@param key openssl.evp_pkey
---@param format? "pem"|"der"|"raw"|"jwk" default "pem"
---@param raw? boolean|openssl.ExportOptions true for the traditional structure, where the algorithm has one
---@param passphrase? string
---@return string? encoded
---@return string? message
---@return integer? code
---@overload fun(key: openssl.evp_pkey, public?: boolean, raw?: boolean, pem?: boolean, passphrase?: string): string
function pkey.export(key, format, raw, passphrase) end

---The same as `key:sign`.
---@param key openssl.evp_pkey
---@param data string|openssl.evp_digest_ctx
---@param digest? openssl.Digest|openssl.SignatureOptions default "sha256"; "sm3" for SM2
---@param id? string the signer's identity, for SM2
---@return string? signature
---@return string? message
---@return integer? code
function pkey.sign(key, data, digest, id) end

---The same as `key:verify`.
---@param key openssl.evp_pkey
---@param data string|openssl.evp_digest_ctx
---@param signature string
---@param digest? openssl.Digest|openssl.SignatureOptions default "sha256"; "sm3" for SM2
---@param id? string the signer's identity, for SM2
---@return boolean valid
---@return string? message
---@return integer? code
function pkey.verify(key, data, signature, digest, id) end

---The same as `key:encrypt`.
---@param key openssl.evp_pkey
---@param data string
---@param padding? openssl.RsaPadding|openssl.EncryptionOptions default "pkcs1"
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? ciphertext
---@return string? message
---@return integer? code
function pkey.encrypt(key, data, padding, engine) end

---The same as `key:decrypt`.
---@param key openssl.evp_pkey
---@param data string
---@param padding? openssl.RsaPadding|openssl.EncryptionOptions default "pkcs1"
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? plaintext
---@return string? message
---@return integer? code
function pkey.decrypt(key, data, padding, engine) end

---The same as `key:seal`. With a list of keys, it gives a list of wrapped keys.
---@param key openssl.evp_pkey
---@param data string
---@param cipher? openssl.Cipher default "aes-128-cbc"
---@return string? sealed
---@return string wrapped_key or the message
---@return string|integer iv or the code
---@overload fun(keys: openssl.evp_pkey[], data: string, cipher?: openssl.Cipher): string, string[], string
function pkey.seal(key, data, cipher) end

---The same as `key:open`.
---@param key openssl.evp_pkey
---@param sealed string
---@param wrapped_key string
---@param iv? string
---@param cipher? openssl.Cipher default "aes-128-cbc"; "rc4" if there is no IV
---@return string? data
---@return string? message
---@return integer? code
function pkey.open(key, sealed, wrapped_key, iv, cipher) end

---The same as `key:derive`.
---@param key openssl.evp_pkey
---@param peer openssl.evp_pkey
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? secret
---@return string? message
---@return integer? code
function pkey.derive(key, peer, engine) end

---The same as `key:encapsulate`.
---@param key openssl.evp_pkey
---@return string? ciphertext
---@return string secret or the message
---@return integer? code
function pkey.encapsulate(key) end

---The same as `key:decapsulate`.
---@param key openssl.evp_pkey
---@param ciphertext string
---@return string? secret
---@return string? message
---@return integer? code
function pkey.decapsulate(key, ciphertext) end

---A public or private key. Only `replace` changes it.
---@class (partial) openssl.evp_pkey: openssl.Object
local evp_pkey = {}

---The size of the modulus or of the group.
---@return integer
function evp_pkey:bits() end

---Whether the key has its private half.
---@return boolean
function evp_pkey:is_private() end

---The key without its private half.
---@return openssl.evp_pkey
function evp_pkey:get_public() end

---Describes the key. `size` is the length of its longest output, and `type` is in upper case.
---@return openssl.KeyDetails
function evp_pkey:parse() end

---Writes the key out, whole. A passphrase encrypts a private key with AES-128-CBC.
---@param format? "pem"|"der"|"raw"|"jwk" default "pem"
---@param raw? boolean|openssl.ExportOptions true for the traditional structure, where the algorithm has one
---@param passphrase? string
---@return string? encoded
---@return string? message
---@return integer? code
---@overload fun(self: openssl.evp_pkey, public?: boolean, raw?: boolean, pem?: boolean, passphrase?: string): string
function evp_pkey:export(format, raw, passphrase) end

---Signs a message, or all that a digest context has been fed.
---@param data string|openssl.evp_digest_ctx
---@param digest? openssl.Digest|openssl.SignatureOptions default "sha256"; "sm3" for SM2
---@param id? string the signer's identity, for SM2
---@return string? signature
---@return string? message
---@return integer? code
function evp_pkey:sign(data, digest, id) end

---Checks a signature on a message, or on all that a digest context has been fed.
---@param data string|openssl.evp_digest_ctx
---@param signature string
---@param digest? openssl.Digest|openssl.SignatureOptions default "sha256"; "sm3" for SM2
---@param id? string the signer's identity, for SM2
---@return boolean valid
---@return string? message
---@return integer? code
function evp_pkey:verify(data, signature, digest, id) end

---Encrypts a short message with an RSA key, or with an SM2 key, which takes no padding.
---@param data string
---@param padding? openssl.RsaPadding|openssl.EncryptionOptions default "pkcs1"
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? ciphertext
---@return string? message
---@return integer? code
function evp_pkey:encrypt(data, padding, engine) end

---Decrypts with a private RSA or SM2 key.
---@param data string
---@param padding? openssl.RsaPadding|openssl.EncryptionOptions default "pkcs1"
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? plaintext
---@return string? message
---@return integer? code
function evp_pkey:decrypt(data, padding, engine) end

---Encrypts data of any length under a new secret key, and that key with RSA. Nothing is authenticated.
---@param data string
---@param cipher? openssl.Cipher default "aes-128-cbc"
---@return string? sealed
---@return string wrapped_key or the message
---@return string|integer iv or the code
function evp_pkey:seal(data, cipher) end

---Decrypts what `seal` made.
---@param sealed string
---@param wrapped_key string
---@param iv? string
---@param cipher? openssl.Cipher default "aes-128-cbc"; "rc4" if there is no IV
---@return string? data
---@return string? message
---@return integer? code
function evp_pkey:open(sealed, wrapped_key, iv, cipher) end

---The secret that a private DH, EC, X25519 or X448 key shares with a peer in the same group.
---@param peer openssl.evp_pkey
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? secret
---@return string? message
---@return integer? code
function evp_pkey:derive(peer, engine) end

---Makes a new secret, and a ciphertext from which the private key recovers it.
---@return string? ciphertext
---@return string secret or the message
---@return integer? code
function evp_pkey:encapsulate() end

---Recovers the secret. With ML-KEM, a damaged ciphertext gives another secret, not a failure.
---@param ciphertext string
---@return string? secret
---@return string? message
---@return integer? code
function evp_pkey:decapsulate(ciphertext) end

---Like `derive`, but a DH peer may be its bare public value.
---@param peer string|openssl.bn|openssl.evp_pkey a string holds big-endian bytes
---@return string? secret
---@return string? message
---@return integer? code
function evp_pkey:compute_key(peer) end

---The name of the digest that OpenSSL pairs with the key; nil if its algorithm takes none.
---@return string? name
---@return string? message
---@return integer? code
function evp_pkey:default_digest() end

---Makes this object stand for another key. Certificates and contexts that were given the old key keep it.
---@param other openssl.evp_pkey
---@return true
function evp_pkey:replace(other) end

---Lets go of the key, which is wiped once nothing else holds it.
---@return true
function evp_pkey:close() end

---For `sign` and `verify`. An option that the key has no use for raises.
---@class openssl.SignatureOptions
---@field digest? openssl.Digest default "sha256"; EdDSA and ML-DSA take none
---@field padding? "pkcs1"|"pss" for RSA; default "pkcs1"
---@field salt_length? integer|"digest"|"max"|"auto" for PSS; default "digest" to sign, "auto" to verify
---@field mgf1_digest? openssl.Digest for PSS; default `digest`
---@field format? "der"|"raw" for EC and DSA; default "der"
---@field sm2_id? string the signer's identity, for SM2; default "1234567812345678"

---For a signature by an SM2 key.
---@class openssl.Sm2Options
---@field sm2_id? string the signer's identity; default "1234567812345678", but empty for `signInit`. Checks accept both

---For `encrypt` and `decrypt`.
---@class openssl.EncryptionOptions
---@field padding? openssl.RsaPadding default "pkcs1"
---@field digest? openssl.Digest for OAEP; default "sha1"
---@field mgf1_digest? openssl.Digest for OAEP; default `digest`
---@field label? string for OAEP

---For `export`, which then writes a private key as PKCS#8.
---@class openssl.ExportOptions
---@field passphrase? string
---@field cipher? openssl.Cipher in CBC mode; default "aes-256-cbc"
---@field iterations? integer of PBKDF2; default 600,000

---A key as bare bytes, for `pkey.new`. One half is enough; two must fit each other.
---@class openssl.RawKey
---@field alg "ec"|openssl.CurveAlgorithm|openssl.PostQuantumAlgorithm
---@field curve? string for "ec"
---@field public private? string
---@field public public? string

---What `key:parse` gives.
---@class openssl.KeyDetails
---@field type string
---@field bits integer
---@field size integer
---@field rsa? openssl.rsa
---@field dsa? openssl.dsa
---@field dh? openssl.dh
---@field ec? openssl.ec_key
---@field sm2? openssl.ec_key
