---@meta

---@class openssl.CipherSuite
---@field name string
---@field version string the oldest protocol that has it
---@field id integer
---@field bits integer
---@field algbits integer
---@field description string

---A property that `get` reads.
---@alias openssl.SslProperty
---| "certificate" # this side's
---| "certificates" # the peer's chain
---| "cipher_list" # the most preferred suite
---| "dtls_timeout" # seconds until DTLS repeats its last flight, or nil
---| "client_CA_list"|"default_timeout"|"fd"|"rfd"|"wfd"|"hostname"|"read_ahead"|"shared_ciphers"|"side"
---| "state"|"state_string"|"state_string_long"|"rstate_string"|"rstate_string_long"
---| "verify_depth"|"verify_mode"|"verify_result"|"version"|"iversion"

---A property that `set` changes.
---@alias openssl.SslSetting
---| "hostname" # for SNI only; `set_verify_host` checks a name
---| "mtu" # the largest DTLS datagram
---| "certificate"|"cipher_list"|"client_CA"|"fd"|"rfd"|"wfd"|"purpose"|"read_ahead"|"trust"
---| "verify_depth"|"verify_result"

---@class (partial) openssl.mod.ssl
local ssl = {}

---An empty session.
---@return openssl.ssl_session
function ssl.session_new() end

---Reads a session in PEM or DER.
---@param data string|openssl.bio
---@return openssl.ssl_session? session
---@return string? message
---@return integer? code
function ssl.session_read(data) end

---@class (partial) openssl.ssl_ctx: openssl.Object
local ssl_ctx = {}

---Makes a connection over a bio, or over a descriptor that stays the caller's to close.
---@param transport? integer|openssl.bio
---@param server? boolean default false, unless the context is only for servers
---@return openssl.ssl
---@overload fun(self, input: openssl.bio, output: openssl.bio, server?: boolean): openssl.ssl
function ssl_ctx:ssl(transport, server) end

---Makes a TLS stream that connects when first used, or a listener whose `accept` gives such streams.
---@param address string "host:port"
---@param server? boolean default false, unless the context is only for servers
---@return openssl.bio
---@return openssl.ssl ssl for a listener, the connection of which each client gets a copy
function ssl_ctx:bio(address, server) end

---The methods that `openssl.ssl` and `openssl.tls_stream` share.
---@class openssl.TlsEndpoint: openssl.Object
local endpoint = {}

---Adds a TLSA record, after `dane` and before the handshake.
---@param usage integer
---@param selector integer
---@param matching integer
---@param data string binary
---@return boolean? ok
---@return string? message
---@return integer? code
function endpoint:add_tlsa(usage, selector, matching, data) end

---The same as `current_cipher`.
---@return openssl.CipherSuite?
function endpoint:cipher() end

---Gives the context, after switching to `ctx` if that is given. It cannot switch during a handshake.
---@param ctx? openssl.ssl_ctx
---@return openssl.ssl_ctx? ctx
---@return string? message
---@return integer? code
function endpoint:ctx(ctx) end

---The suite that was agreed on.
---@return openssl.CipherSuite?
function endpoint:current_cipher() end

---The compression method, if there is one.
---@return string?
function endpoint:current_compression() end

---Verifies the server by TLSA records. The context needs `ctx:dane()` first.
---@param host string
---@return boolean? ok
---@return string? message
---@return integer? code
function endpoint:dane(host) end

---Derives a secret that both sides share (RFC 5705).
---@param label string
---@param length integer
---@param context? string
---@return string? material
---@return string? message
---@return integer? code
function endpoint:export_keying_material(label, length, context) end

---This side's last Finished message.
---@return string?
function endpoint:finished() end

---Gives one value for each name.
---@param ... openssl.SslProperty
---@return any ...
function endpoint:get(...) end

---The protocol that ALPN chose.
---@return string?
function endpoint:get_alpn_selected() end

---Whether the peer sent a certificate that passed every check, or that `set_cert_verify`'s function accepted; and
---what did not pass. Judge by the first result, which is false until the handshake has finished.
---@return boolean verified
---@return openssl.ChainFinding[]? failures `nil` for an unverified peer if the program asked for no check at all
function endpoint:getpeerverification() end

---Whether this is the server's side.
---@return boolean
function endpoint:is_server() end

---This side's certificate, then the chain that was configured for it.
---@return openssl.x509[]
function endpoint:local_chain() end

---The stapled response in DER, unchecked.
---@return string?
function endpoint:ocsp_response() end

---The peer's certificate and the chain that it sent. On a server, the chain lacks that certificate.
---The certificate of a resumed session is given only once the handshake has finished.
---@return openssl.x509? certificate
---@return openssl.x509[]? chain
function endpoint:peer() end

---The peer's last Finished message.
---@return string?
function endpoint:peer_finished() end

---Asks the server to staple an OCSP response. Call it before the handshake.
---@return boolean? ok
---@return string? message
---@return integer? code
function endpoint:request_ocsp() end

---Gives the session, or offers one before the handshake. In TLS 1.3 it is resumable only after a read.
---With a second string, the first is the session id context.
---@return openssl.ssl_session?
---@overload fun(self, session: openssl.ssl_session|string): boolean, string?, integer?
---@overload fun(self, id_context: string, marker: string): boolean, string?, integer?
function endpoint:session() end

---Whether the handshake resumed a session.
---@return boolean
function endpoint:session_reused() end

---Sets properties, given as pairs of name and value.
---@param name openssl.SslSetting
---@param value any
---@param ... any
---@return boolean? ok
---@return string? message
---@return integer? code
function endpoint:set(name, value, ...) end

---Chooses this connection's context by the name that the client asks for.
---@param map table<string, openssl.ssl_ctx>
---@param strict? boolean refuse a name that is not in the map
---@return boolean ok
function endpoint:set_servername_map(map, strict) end

---Makes a certificate for any other DNS name or IP address fail verification.
---@param host string
---@return boolean? ok
---@return string? message
---@return integer? code
function endpoint:set_verify_host(host) end

---Sets this connection's certificate and key, in either order.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@return boolean? ok
---@return string? message
---@return integer? code
function endpoint:use(cert, key) end

---True only if the chain is verified and its issuer says, in a current stapled response, that it is good.
---@return boolean good
---@return string? message
---@return integer? code
function endpoint:verify_ocsp() end

---A TLS or DTLS connection.
---@class openssl.ssl: openssl.TlsEndpoint
local connection = {}

---Like `handshake`, as the server.
---@return boolean? ok false to wait or after a clean close, nil on failure
---@return string|integer status 1, or why not; see `read`
---@return integer? code
function connection:accept() end

---The same as `session_reused`.
---@deprecated Use `openssl.ssl:session_reused`.
---@return boolean
function connection:cache_hit() end

---Makes the connection ready for another handshake.
---@return boolean ok
---@return string? message
---@return integer? code
function connection:clear() end

---Like `handshake`, as the client.
---@return boolean? ok false to wait or after a clean close, nil on failure
---@return string|integer status 1, or why not; see `read`
---@return integer? code
function connection:connect() end

---Copies a connection that has no transport yet.
---@return openssl.ssl? copy
---@return string? message
---@return integer? code
function connection:dup() end

---The descriptor that is read, or -1.
---@return integer
function connection:getfd() end

---Starts or continues the handshake.
---@return boolean? ok false to wait or after a clean close, nil on failure
---@return string|integer status 1, or why not; see `read`
---@return integer? code
function connection:handshake() end

---Like `read`, but the bytes stay to be read.
---@param limit? integer
---@return string|false|nil data
---@return string|integer|nil status after false: "want_read", "want_write", or 0 for a clean close
---@return integer? code
function connection:peek(limit) end

---The number of bytes that are decrypted and unread.
---@return integer
function connection:pending() end

---Reads from one record. A failure gives nil and "ssl" or "syscall"; `openssl.error()` has the cause.
---@param limit? integer
---@return string|false|nil data
---@return string|integer|nil status after false: "want_read", "want_write", or 0 for a clean close
---@return integer? code
function connection:read(limit) end

---Schedules a full handshake. TLS 1.3 has none.
---@return boolean? ok false to wait or after a clean close, nil on failure
---@return string|integer status 1, or why not; see `read`
---@return integer? code
function connection:renegotiate() end

---Schedules a handshake that resumes the session.
---@return boolean? ok false to wait or after a clean close, nil on failure
---@return string|integer status 1, or why not; see `read`
---@return integer? code
function connection:renegotiate_abbreviated() end

---Whether a scheduled handshake has yet to finish.
---@return boolean
function connection:renegotiate_pending() end

---Makes this the server's side.
function connection:set_accept_state() end

---Makes this the client's side.
function connection:set_connect_state() end

---Sends the close alert. Gives nil, "syscall" until the peer's has come too.
---A name marks a direction as closed or sets quiet closing; true asks for the latter, false for the former.
---@return boolean? ok false to wait or after a clean close, nil on failure
---@return string|integer status 1, or why not; see `read`
---@return integer? code
---@overload fun(self, mode: "read"|"write"|"quiet"|"noquiet")
---@overload fun(self, quiet: true): boolean
---@overload fun(self, quiet: false): "read"|"write"|"both"|nil
function connection:shutdown() end

---What the last operation waits for.
---@return "nothing"|"reading"|"writing"|"x509_lookup" name
---@return integer code
function connection:want() end

---Writes. After false, call it again with the same data.
---@param data string
---@return integer|false|nil count
---@return string|integer|nil status as for `read`
---@return integer? code
function connection:write(data) end

---What a later connection needs in order to resume.
---@class openssl.ssl_session: openssl.Object
local session = {}

---The number of the compression method; 0 for none.
---@return integer
function session:compress_id() end

---Encodes the session, with its secret in the clear.
---@param pem? boolean false for DER (default true)
---@return string? data
---@return string? message
---@return integer? code
function session:export(pem) end

---Whether the server gave a ticket.
---@return boolean
function session:has_ticket() end

---Gets the id, or sets one of at most 32 bytes.
---@return string
---@overload fun(self, id: string): boolean, string?, integer?
function session:id() end

---Whether it can be offered.
---@return boolean
function session:is_resumable() end

---The peer's certificate.
---@return openssl.x509?
function session:peer() end

---Gets or sets when it began, in Unix time.
---@param time? integer
---@return integer
function session:time(time) end

---Gets its lifetime in seconds, or sets it and gives 1.
---@param seconds? integer
---@return integer
function session:timeout(seconds) end
