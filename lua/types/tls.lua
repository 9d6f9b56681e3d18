---@meta

---@class (partial) openssl
---@field tls openssl.mod.tls

---@class openssl.mod.tls
local tls = {}

---@class openssl.TlsConnectOptions
---@field cafile? string a file of roots (PEM, DER or .p7b) to trust in place of the system's
---@field trust? openssl.x509_store|openssl.x509|openssl.x509[]|string roots to trust in place of the system's
---@field crls? openssl.x509_crl|string|openssl.bio|(openssl.x509_crl|string|openssl.bio)[] one must cover the leaf
---@field pins? string[] base64 SHA-256 hashes of public keys, one of which must be in the verified chain
---@field cert? openssl.x509|openssl.x509[]|string the client's certificate, then its intermediates
---@field key? openssl.evp_pkey|string the private key of `cert`
---@field alpn? string[] protocols to offer
---@field servername? string the name or IP address to check and to send as SNI (default `host`)
---@field timeout? number seconds to set the connection up, and then for each call (default 30; negative for no limit)
---@field session? openssl.ssl_session from an earlier connection to the same name
---@field defer_handshake? boolean return at once; `dohandshake`, `send` or `receive` connects and checks
---@field insecure_skip_verify? boolean accept any certificate, and so any impostor

---@class openssl.TlsListenOptions
---@field cert openssl.x509|openssl.x509[]|string the server's certificate, then its intermediates
---@field key openssl.evp_pkey|string the private key of `cert`
---@field alpn? string[] protocols, the preferred one first
---@field client_trust? openssl.x509_store|openssl.x509|openssl.x509[]|string demand a certificate from these roots
---@field timeout? number seconds for each handshake and each call on a stream (default 30; negative for no limit)
---@field defer_handshake? boolean `accept` gives each client at once, before its handshake

---Connects, and checks the server's chain and name.
---@param host string a name, or an IPv4 or IPv6 address
---@param port integer
---@param options? openssl.TlsConnectOptions
---@return openssl.tls_stream? stream
---@return string? message
---@return integer? code
function tls.connect(host, port, options) end

---Starts TLS as the client on an open connection, with the checks of `connect`. Unless it raises, it takes the
---descriptor over, and closes it on failure.
---@param fd integer|table|userdata a descriptor, or a LuaSocket object with no unread input
---@param host string the name or IP address that the certificate must cover
---@param options? openssl.TlsConnectOptions
---@return openssl.tls_stream? stream
---@return string? message
---@return integer? code
function tls.starttls(fd, host, options) end

---Listens on the first address of `host` that can be bound.
---@param host string "0.0.0.0" for all of IPv4, "::" for all of IPv4 and IPv6
---@param port integer 0 for any free port
---@param options openssl.TlsListenOptions
---@return openssl.tls_listener? listener
---@return string? message
---@return integer? code
function tls.listen(host, port, options) end

---Makes a stream of a connected socket, which it owns from then on. Only what `ctx` asks for is checked.
---@param fd? integer `nil` or -1 to give it later with `setfd`
---@param ctx openssl.ssl_ctx
---@param server? boolean take the server's side of the handshake
---@return openssl.tls_stream? stream
---@return string? message
---@return integer? code
function tls.wrap(fd, ctx, server) end

---A listening socket, with the handshakes that are under way.
---@class openssl.tls_listener: openssl.Object
local tls_listener = {}

---Gives the next client that completes its handshake. Clients that fail or stall are dropped.
---@return openssl.tls_stream? stream
---@return string? message "timeout", or the system's reason
---@return integer? code
function tls_listener:accept() end

---Stops listening, and drops the clients that `accept` has not given out.
---@return true
function tls_listener:close() end

---The listening descriptor, or -1 after `close`.
---@return integer
function tls_listener:getfd() end

---Where it listens.
---@return string address
---@return integer port
---@return "inet"|"inet6" family
function tls_listener:getsockname() end

---Limits `accept`, which at first has no limit.
---@param seconds? number `nil` or negative for no limit
---@param mode? "b"|"t"
---@return 1
function tls_listener:settimeout(seconds, mode) end

---A TLS connection on a socket, with LuaSocket's methods.
---@class openssl.tls_stream: openssl.TlsEndpoint
local tls_stream = {}

---Sends close_notify and closes the socket, without awaiting the peer's. It may be repeated.
---@return true? sent `nil` if close_notify or earlier data cannot arrive; the stream is closed all the same
---@return string? message
function tls_stream:close() end

---Whether decrypted bytes wait in the buffer, where polling the descriptor does not show them.
---@return boolean
function tls_stream:dirty() end

---Runs or resumes the handshake.
---@return boolean done
---@return string? message
function tls_stream:dohandshake() end

---The descriptor, or -1 if there is none. After a deferred `connect` it can change until the handshake is done.
---@return integer
function tls_stream:getfd() end

---The peer's address.
---@return string? address
---@return integer|string port or a message
---@return "inet"|"inet6" family
function tls_stream:getpeername() end

---Counts of plaintext bytes, and the stream's age.
---@return integer received
---@return integer sent
---@return number seconds
function tls_stream:getstats() end

---Reads a line without its CRs and LF, everything up to a clean close, or a number of bytes.
---@param pattern? "*l"|"*a"|integer default "*l"
---@param prefix? string starts the result, and counts towards a number
---@return string? data
---@return string? message
---@return string? partial the prefix and what was read
function tls_stream:receive(pattern, prefix) end

---Sends `data:sub(i, j)`. After a timeout, the next call must go on with the same bytes from `last + 1`.
---@param data string
---@param i? integer
---@param j? integer
---@return integer? last the index in `data` of the last byte sent
---@return string? message
---@return integer? last the same index, after a failure
function tls_stream:send(data, i, j) end

---Chooses between this module's results and LuaSec's. The guide lists what differs.
---@param dialect "native"|"luasec"
function tls_stream:setdialect(dialect) end

---Hands over the socket, before the handshake starts. Raises if `fd` is no stream socket.
---@param fd integer
function tls_stream:setfd(fd) end

---Sets what `getstats` counts from. `nil` leaves a figure as it is.
---@param received? integer
---@param sent? integer
---@param age? number
---@return 1
function tls_stream:setstats(received, sent, age) end

---Sets the block limit or the total limit. Either alone bounds a call; together, the first bounds each wait.
---@param seconds? number 0 never to wait; `nil` or negative for no limit
---@param mode? "b"|"t" default "b"
---@return 1
function tls_stream:settimeout(seconds, mode) end

---What the last call was waiting for when its time ran out.
---@return "nothing"|"read"|"write"
function tls_stream:want() end

---Whether a call has met a reset, which LuaSec's dialect words like a clean close.
---@return boolean
function tls_stream:was_reset() end
