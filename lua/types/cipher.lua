---@meta

---A name such as "aes-256-cbc", a NID, or an object that stands for a cipher.
---@alias openssl.Cipher string|integer|openssl.asn1_object|openssl.evp_cipher

---@class (partial) openssl
---@field cipher openssl.mod.cipher
---@field aead openssl.mod.aead

---Calling the table itself is `cipher.cipher`.
---@class openssl.mod.cipher
---@field EVP_CTRL_INIT integer
---@field EVP_CTRL_SET_KEY_LENGTH integer
---@field EVP_CTRL_GET_RC2_KEY_BITS integer
---@field EVP_CTRL_SET_RC2_KEY_BITS integer
---@field EVP_CTRL_GET_RC5_ROUNDS integer
---@field EVP_CTRL_SET_RC5_ROUNDS integer
---@field EVP_CTRL_GCM_SET_IVLEN integer
---@field EVP_CTRL_GCM_GET_TAG integer
---@field EVP_CTRL_GCM_SET_TAG integer
---@field EVP_CTRL_CCM_SET_IVLEN integer
---@field EVP_CTRL_CCM_GET_TAG integer
---@field EVP_CTRL_CCM_SET_TAG integer
---@field EVP_CTRL_RAND_KEY integer
---@field EVP_CTRL_PBE_PRF_NID integer
---@field EVP_CTRL_COPY integer
---@field EVP_CTRL_GCM_SET_IV_FIXED integer
---@field EVP_CTRL_GCM_IV_GEN integer
---@field EVP_CTRL_CCM_SET_L integer
---@field EVP_CTRL_CCM_SET_MSGLEN integer
---@field EVP_CTRL_AEAD_TLS1_AAD integer
---@field EVP_CTRL_AEAD_SET_MAC_KEY integer
---@field EVP_CTRL_GCM_SET_IV_INV integer
---@field EVP_CTRL_TLS1_1_MULTIBLOCK_AAD integer
---@field EVP_CTRL_TLS1_1_MULTIBLOCK_ENCRYPT integer
---@field EVP_CTRL_TLS1_1_MULTIBLOCK_DECRYPT integer
---@field EVP_CTRL_TLS1_1_MULTIBLOCK_MAX_BUFSIZE integer
---@overload fun(alg: openssl.Cipher, encrypt: boolean, input: string, key: string, iv?: string, pad?: boolean): string?
local cipher = {}

---Encrypts a whole message. Authenticated ciphers raise: use `openssl.aead`.
---@param alg openssl.Cipher
---@param input string
---@param key string
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? ciphertext
---@return string? message
---@return integer? code
function cipher.encrypt(alg, input, key, iv, pad, engine) end

---Decrypts a whole message.
---@param alg openssl.Cipher
---@param input string
---@param key string
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? plaintext
---@return string? message
---@return integer? code
function cipher.decrypt(alg, input, key, iv, pad, engine) end

---Encrypts or decrypts a whole message.
---@param alg openssl.Cipher
---@param encrypt boolean false to decrypt
---@param input string
---@param key string
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? output
---@return string? message
---@return integer? code
function cipher.cipher(alg, encrypt, input, key, iv, pad, engine) end

---Starts to encrypt or decrypt in pieces.
---@param alg openssl.Cipher
---@param encrypt boolean false to decrypt
---@param key? string without one, call `init` before any data
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_cipher_ctx? context
---@return string? message
---@return integer? code
function cipher.new(alg, encrypt, key, iv, pad, engine) end

---Starts to encrypt in pieces. `pad` may also come one place later.
---@param alg openssl.Cipher
---@param key? string without one, call `init` before any data
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_cipher_ctx? context
---@return string? message
---@return integer? code
function cipher.encrypt_new(alg, key, iv, pad, engine) end

---Starts to decrypt in pieces. `pad` may also come one place later.
---@param alg openssl.Cipher
---@param key? string without one, call `init` before any data
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_cipher_ctx? context
---@return string? message
---@return integer? code
function cipher.decrypt_new(alg, key, iv, pad, engine) end

---Looks an algorithm up. An unknown name raises; one that no provider offers fails.
---@param alg openssl.Cipher
---@return openssl.evp_cipher? cipher
---@return string? message
---@return integer? code
function cipher.get(alg) end

---Looks an algorithm up by provider or properties. An unknown name fails, and does not raise.
---@param name string
---@param options? openssl.FetchOptions
---@return openssl.evp_cipher? algorithm
---@return string? message
---@return integer? code
function cipher.fetch(name, options) end

---The names that OpenSSL knows, sorted. Some may need a provider that is not installed.
---@param aliases? boolean include aliases (default true)
---@return string[]
function cipher.list(aliases) end

---Lets this Lua state pad keys and IVs with zeros, or cut them, to read old data. A missing IV is all zeros.
---@param allow boolean
---@return boolean before the earlier setting
function cipher.allow_key_fitting(allow) end

---@class openssl.CipherInfo
---@field name string
---@field nid integer
---@field block_size integer
---@field key_length integer
---@field iv_length integer
---@field flags integer
---@field mode integer OpenSSL's `EVP_CIPH_*_MODE` number

---@class openssl.CipherContextInfo: openssl.CipherInfo
---@field type integer the NID that stands for the cipher in ASN.1
---@field cipher openssl.evp_cipher
---@field evp_cipher openssl.evp_cipher the same object

---A cipher algorithm.
---@class openssl.evp_cipher: openssl.Object
local evp_cipher = {}

---Encrypts a whole message. Authenticated ciphers raise: use `openssl.aead`.
---@param input string
---@param key string
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? ciphertext
---@return string? message
---@return integer? code
function evp_cipher:encrypt(input, key, iv, pad, engine) end

---Decrypts a whole message.
---@param input string
---@param key string
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? plaintext
---@return string? message
---@return integer? code
function evp_cipher:decrypt(input, key, iv, pad, engine) end

---Encrypts or decrypts a whole message.
---@param encrypt boolean false to decrypt
---@param input string
---@param key string
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return string? output
---@return string? message
---@return integer? code
function evp_cipher:cipher(encrypt, input, key, iv, pad, engine) end

---Starts to encrypt or decrypt in pieces.
---@param encrypt boolean false to decrypt
---@param key? string without one, call `init` before any data
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_cipher_ctx? context
---@return string? message
---@return integer? code
function evp_cipher:new(encrypt, key, iv, pad, engine) end

---Starts to encrypt in pieces. `pad` may also come one place later.
---@param key? string without one, call `init` before any data
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_cipher_ctx? context
---@return string? message
---@return integer? code
function evp_cipher:encrypt_new(key, iv, pad, engine) end

---Starts to decrypt in pieces. `pad` may also come one place later.
---@param key? string without one, call `init` before any data
---@param iv? string
---@param pad? boolean PKCS#7 padding in ECB and CBC (default true)
---@param engine? openssl.engine fails if it has its own code for the algorithm
---@return openssl.evp_cipher_ctx? context
---@return string? message
---@return integer? code
function evp_cipher:decrypt_new(key, iv, pad, engine) end

---Describes the algorithm.
---@return openssl.CipherInfo
function evp_cipher:info() end

---The name of its provider.
---@return string
function evp_cipher:get_provider_name() end

---The key and IV that `openssl enc` makes of a password without `-pbkdf2`. For new data use `openssl.kdf`.
---@deprecated Use `openssl.kdf.scrypt`. It derives other keys, so keep this call to open old data.
---@param password string
---@param salt? string at least 8 bytes, of which 8 count
---@param digest? openssl.Digest default "sha256"
---@param count? integer how often each block is hashed, up to 10,000,000 (default 1, as in `openssl enc`)
---@return string key
---@return string iv
function evp_cipher:BytesToKey(password, salt, digest, count) end

---An encryption or decryption in progress.
---@class openssl.evp_cipher_ctx: openssl.Object
local evp_cipher_ctx = {}

---Begins a message.
---@param key string
---@param iv? string CBC keeps its last one by default
---@param encrypt? boolean changes the direction
---@return true? ok
---@return string? message
---@return integer? code
function evp_cipher_ctx:init(key, iv, encrypt) end

---Adds input. Decrypted output is not authentic until `final` succeeds.
---@param data string
---@param is_aad? boolean `data` is associated data, and the output is empty
---@return string? output
---@return string? message
---@return integer? code
function evp_cipher_ctx:update(data, is_aad) end

---Adds associated data, before the message.
---@param data string
---@return true? ok
---@return string? message
---@return integer? code
function evp_cipher_ctx:update_aad(data) end

---Ends the message, and checks the padding or the tag.
---@return string? output
---@return string? message
---@return integer? code
function evp_cipher_ctx:final() end

---The tag, after encryption's `final`.
---@param length? integer cuts a GCM or Poly1305 tag
---@return string? tag
---@return string? message
---@return integer? code
function evp_cipher_ctx:get_tag(length) end

---Gives decryption the tag to check: before `final`, and in CCM and SIV before the message.
---@param tag string 12 to 16 bytes, or as `set_tag_length` said
---@return true? ok
---@return string? message
---@return integer? code
function evp_cipher_ctx:set_tag(tag) end

---Fixes the length of the tags that are made or accepted. CCM and OCB need it before any data.
---@param length integer
---@return true
function evp_cipher_ctx:set_tag_length(length) end

---Turns padding on or off.
---@param pad boolean
function evp_cipher_ctx:padding(pad) end

---Runs an `EVP_CTRL_*` command. Key and nonce lengths, RC2 bits and RC5 rounds count from the next `init`.
---@param command integer
---@param argument? integer|string
---@return (true|string|integer)? result
---@return string? message
---@return integer? code
function evp_cipher_ctx:ctrl(command, argument) end

---Describes the algorithm, with the lengths that this context uses.
---@return openssl.CipherContextInfo
function evp_cipher_ctx:info() end

---Wipes the key and frees the context now.
---@return true
function evp_cipher_ctx:close() end

---Authenticated encryption with GCM, CCM, OCB or ChaCha20-Poly1305.
---@class openssl.mod.aead
local aead = {}

---Encrypts and authenticates.
---@param alg openssl.Cipher
---@param key string
---@param nonce string never the same twice with one key
---@param plaintext string
---@param aad? string authenticated, but not encrypted
---@return string? sealed the ciphertext, then the tag
---@return string? message
---@return integer? code
function aead.seal(alg, key, nonce, plaintext, aad) end

---Checks the tag, and gives the plaintext only if it is right.
---@param alg openssl.Cipher
---@param key string
---@param nonce string
---@param sealed string
---@param aad? string
---@return string? plaintext
---@return string? message
---@return integer? code
function aead.open(alg, key, nonce, sealed, aad) end

---Prepares a key for many messages.
---@param alg openssl.Cipher
---@param key string
---@param options? { tag_length?: integer } the default is 16
---@return openssl.aead
function aead.new(alg, key, options) end

---An authenticated cipher with its key.
---@class openssl.aead: openssl.Object
local keyed = {}

---Encrypts and authenticates.
---@param nonce string never the same twice with one key
---@param plaintext string
---@param aad? string authenticated, but not encrypted
---@return string? sealed the ciphertext, then the tag
---@return string? message
---@return integer? code
function keyed:seal(nonce, plaintext, aad) end

---Checks the tag, and gives the plaintext only if it is right.
---@param nonce string
---@param sealed string
---@param aad? string
---@return string? plaintext
---@return string? message
---@return integer? code
function keyed:open(nonce, sealed, aad) end

---Wipes the key now.
---@return true
function keyed:close() end
