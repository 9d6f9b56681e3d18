---@meta

---The parts beneath the luaossl drop-in's contexts and connections, which C modules can read. Programs use the drop-in.
---@class openssl.mod.ssl.handle
local handle = {}

---@class (partial) openssl.mod.ssl
---@field handle openssl.mod.ssl.handle

---A new `SSL_CTX*`. Raises unless the drop-in is loaded.
---@param protocol "TLS"|"DTLS"
---@param is_server boolean
---@return userdata
function handle.context(protocol, is_server) end

---A new `SSL*`.
---@param context userdata
---@return userdata
function handle.connection(context) end

---A reference to the object behind a pointer of LuaJIT's FFI.
---@param pointer any
---@param class "SSL*"|"SSL_CTX*"
---@return userdata
function handle.from_ffi(pointer, class) end

---@param object userdata
---@param property string
---@return any ...
function handle.get(object, property) end

---@param object userdata
---@param property string
---@param ... any
---@return any
function handle.set(object, property, ...) end

---Sets a callback that stays with the context, whoever drives the handshake.
---@param context userdata
---@param topic "server_name"|"alpn"
---@param callback function
---@return true
function handle.answer(context, topic, callback) end

---Adds a custom extension, with such callbacks.
---@param context userdata
---@param kind integer
---@param messages integer
---@param add? function
---@param parse? function
---@return true?, string?, integer?
function handle.add_extension(context, kind, messages, add, parse) end

---Gives up the object's reference. Any other value is left alone.
---@param object any
function handle.release(object) end

---Whether the C library that has this function calls the same libssl as this module. Only then is its `SSL*` accepted.
---@param func function
---@return boolean
function handle.vouch(func) end
