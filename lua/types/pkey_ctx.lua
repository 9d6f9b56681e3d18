---@meta

---@class (partial) openssl.mod.pkey
---@field RSA integer the algorithm's NID, for `ctx_new`
---@field ["RSA-PSS"] integer the algorithm's NID, for `ctx_new`
---@field DSA integer the algorithm's NID, for `ctx_new`
---@field DH integer the algorithm's NID, for `ctx_new`
---@field DHX integer the algorithm's NID, for `ctx_new`
---@field ["X9.42 DH"] integer the algorithm's NID, for `ctx_new`
---@field EC integer the algorithm's NID, for `ctx_new`
---@field SM2 integer the algorithm's NID, for `ctx_new`
---@field ED25519 integer the algorithm's NID, for `ctx_new`
---@field ED448 integer the algorithm's NID, for `ctx_new`
---@field X25519 integer the algorithm's NID, for `ctx_new`
---@field X448 integer the algorithm's NID, for `ctx_new`
local pkey = {}

---A context that generates keys. An unknown algorithm raises.
---@param algorithm string|integer|openssl.asn1_object such as "RSA" or `pkey.ED25519`
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_pkey_ctx
function pkey.ctx_new(algorithm, engine) end

---Starts `seal` for data that comes in pieces.
---@param recipients openssl.evp_pkey|openssl.evp_pkey[] RSA keys
---@param cipher? openssl.Cipher default AES-128-CBC
---@return openssl.evp_cipher_ctx context
---@return string|string[] wrapped the secret key, for each recipient
---@return string iv
function pkey.seal_init(recipients, cipher) end

---Encrypts a piece.
---@param context openssl.evp_cipher_ctx
---@param data string
---@return string sealed
function pkey.seal_update(context, data) end

---Ends the envelope.
---@param context openssl.evp_cipher_ctx
---@return string sealed the last piece
function pkey.seal_final(context) end

---Starts `open` for data that comes in pieces.
---@param key openssl.evp_pkey
---@param wrapped string
---@param iv? string
---@param cipher? openssl.Cipher default AES-128-CBC, or RC4 without an IV
---@return openssl.evp_cipher_ctx? context
---@return string? message
---@return integer? code
function pkey.open_init(key, wrapped, iv, cipher) end

---Decrypts a piece.
---@param context openssl.evp_cipher_ctx
---@param sealed string
---@return string data
function pkey.open_update(context, sealed) end

---Ends the envelope, and checks its padding.
---@param context openssl.evp_cipher_ctx
---@return string? data the last piece
---@return string? message
---@return integer? code
function pkey.open_final(context) end

---Changes nothing, and gives false if the engine has its own code for the algorithm.
---@param key openssl.evp_pkey
---@param engine openssl.engine
---@return boolean accepted
---@return string? message
---@return integer? code
function pkey.set_engine(key, engine) end

---@class (partial) openssl.evp_pkey: openssl.Object
local evp_pkey = {}

---A context for operations with this key.
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_pkey_ctx
function evp_pkey:ctx(engine) end

---Whether the key lacks its group. The spelling is lua-openssl's.
---@return boolean
function evp_pkey:missing_paramaters() end

---Changes nothing, and gives false if the engine has its own code for the algorithm.
---@param engine openssl.engine
---@return boolean accepted
---@return string? message
---@return integer? code
function evp_pkey:set_engine(engine) end

---One operation at a time on a key or an algorithm.
---@class openssl.evp_pkey_ctx: openssl.Object
local evp_pkey_ctx = {}

---Sets an option as `-pkeyopt name:value` does. Before any `_init`, it is for `keygen`.
---@param name string
---@param value string|integer
---@return boolean accepted
---@return string? message
---@return integer? code
function evp_pkey_ctx:ctrl(name, value) end

---Generates a key, and for DSA and DH its group if the context has none.
---@param bits? integer for RSA, DSA and DH
---@return openssl.evp_pkey? key
---@return string? message
---@return integer? code
function evp_pkey_ctx:keygen(bits) end

---Begins signing, and forgets earlier controls.
---@return openssl.evp_pkey_ctx? self
---@return string? message
---@return integer? code
function evp_pkey_ctx:sign_init() end

---Begins verification, and forgets earlier controls.
---@return openssl.evp_pkey_ctx? self
---@return string? message
---@return integer? code
function evp_pkey_ctx:verify_init() end

---Begins encryption, and forgets earlier controls.
---@return openssl.evp_pkey_ctx? self
---@return string? message
---@return integer? code
function evp_pkey_ctx:encrypt_init() end

---Begins decryption, and forgets earlier controls.
---@return openssl.evp_pkey_ctx? self
---@return string? message
---@return integer? code
function evp_pkey_ctx:decrypt_init() end

---Signs a hash.
---@param hash string
---@return string? signature
---@return string? message
---@return integer? code
function evp_pkey_ctx:sign(hash) end

---Checks the signature of a hash.
---@param signature string
---@param hash string
---@return boolean valid
---@return string? message
---@return integer? code
function evp_pkey_ctx:verify(signature, hash) end

---Encrypts a short message.
---@param plaintext string
---@return string? ciphertext
---@return string? message
---@return integer? code
function evp_pkey_ctx:encrypt(plaintext) end

---Decrypts a short message.
---@param ciphertext string
---@return string? plaintext
---@return string? message
---@return integer? code
function evp_pkey_ctx:decrypt(ciphertext) end

---Frees the context now.
---@return true
function evp_pkey_ctx:close() end

---@class (partial) openssl.mod.digest
local digest = {}

---Starts a signature over a message that comes in pieces.
---@param alg openssl.Digest|nil `nil` for the key's default
---@param key openssl.evp_pkey
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@param options? openssl.Sm2Options
---@return openssl.evp_digest_ctx
function digest.signInit(alg, key, engine, options) end

---Starts to check a signature over a message that comes in pieces.
---@param alg openssl.Digest|nil `nil` for the key's default
---@param key openssl.evp_pkey
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@param options? openssl.Sm2Options
---@return openssl.evp_digest_ctx
function digest.verifyInit(alg, key, engine, options) end

---@class (partial) openssl.evp_digest: openssl.Object
local evp_digest = {}

---Starts a signature over a message that comes in pieces.
---@param key openssl.evp_pkey
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@param options? openssl.Sm2Options
---@return openssl.evp_digest_ctx
function evp_digest:signInit(key, engine, options) end

---Starts to check a signature over a message that comes in pieces.
---@param key openssl.evp_pkey
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@param options? openssl.Sm2Options
---@return openssl.evp_digest_ctx
function evp_digest:verifyInit(key, engine, options) end

---@class (partial) openssl.evp_digest_ctx: openssl.Object
local evp_digest_ctx = {}

---Adds input to a context from `signInit`.
---@param data string
---@return true
function evp_digest_ctx:signUpdate(data) end

---Signs the input so far, and starts a new message.
---@return string? signature
---@return string? message
---@return integer? code
function evp_digest_ctx:signFinal() end

---`signUpdate`, then `signFinal`.
---@param data string
---@return string? signature
---@return string? message
---@return integer? code
function evp_digest_ctx:sign(data) end

---Adds input to a context from `verifyInit`.
---@param data string
---@return true
function evp_digest_ctx:verifyUpdate(data) end

---Checks the signature of the input so far, and starts a new message.
---@param signature string
---@return boolean valid
---@return string? message
---@return integer? code
function evp_digest_ctx:verifyFinal(signature) end

---`verifyUpdate`, then `verifyFinal`.
---@param signature string
---@param data string
---@return boolean valid
---@return string? message
---@return integer? code
function evp_digest_ctx:verify(signature, data) end

---Always fails, since OpenSSL 3 hides the state of a digest. Use `clone`.
---@return nil
---@return string message
---@return integer code
function evp_digest_ctx:data() end
