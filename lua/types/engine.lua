---@meta

---@alias openssl.EngineRole "RSA"|"DSA"|"EC"|"DH"|"RAND"|"ciphers"|"digests"|"PKEY"|"ASN1"|"complete"

---@class (partial) openssl
local openssl = {}

---Finds or loads an engine. Fails where OpenSSL has no engines.
---@param id string|boolean true for the first in the list, false for the last
---@return openssl.engine?
---@return string? message
---@return integer? code
function openssl.engine(id) end

---A plug-in of the kind that came before providers. Changes affect the whole process.
---@class openssl.engine: openssl.Object
local engine = {}

---Puts it in OpenSSL's list.
---@return boolean
---@return string? message
---@return integer? code
function engine:add() end

---Runs a command. With only a number, tells whether that command can be run.
---@param command string|integer
---@param input? string|integer
---@param extra? string|integer|boolean after a number, a string; after a string, whether the command is optional
---@return boolean?
---@return string? message
---@return integer? code
function engine:ctrl(command, input, extra) end

---Undoes one `init` of this object.
---@return boolean
---@return string? message
---@return integer? code
function engine:finish() end

---Gets the flags, or sets them and gives true.
---@param flags? integer
---@return integer|true
function engine:flags(flags) end

---Gets the id, or sets it and gives true.
---@param id? string
---@return string|true
function engine:id(id) end

---Makes it ready for use.
---@return boolean
---@return string? message
---@return integer? code
function engine:init() end

---Loads a private key. Call `init` first.
---@param id string
---@return openssl.evp_pkey?
---@return string? message
---@return integer? code
function engine:load_private_key(id) end

---Loads a public key. Call `init` first.
---@param id string
---@return openssl.evp_pkey?
---@return string? message
---@return integer? code
function engine:load_public_key(id) end

---Asks the engine for a client certificate that the server of `ssl` would accept.
---@param ssl openssl.ssl
---@return openssl.x509? certificate
---@return openssl.evp_pkey|string|nil key or a message
---@return openssl.x509[]|integer|nil chain or a code
function engine:load_ssl_client_cert(ssl) end

---Gets the name, or sets it and gives true.
---@param name? string
---@return string|true
function engine:name(name) end

---The next engine in the list.
---@return openssl.engine?
function engine:next() end

---The previous engine in the list.
---@return openssl.engine?
function engine:prev() end

---Offers its methods to OpenSSL.
---@param undo boolean|openssl.EngineRole true withdraws them; may be left out
---@param ... openssl.EngineRole
---@return true?
---@return string? message
---@return integer? code
function engine:register(undo, ...) end

---Takes it out of OpenSSL's list.
---@return boolean
---@return string? message
---@return integer? code
function engine:remove() end

---Makes its methods the default.
---@param ... openssl.EngineRole
---@return true?
---@return string? message
---@return integer? code
function engine:set_default(...) end

---Makes it the source of random bytes.
---@return true?
---@return string? message
---@return integer? code
function engine:set_rand_engine() end
