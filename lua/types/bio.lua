---@meta

---@class (partial) openssl
---@field bio openssl.mod.bio

---Calling the table itself is `bio.mem`.
---@class openssl.mod.bio
---@field CLOSE integer
---@field NCLOSE integer
---@overload fun(data?: string|integer): openssl.bio
local bio = {}

---Makes a first-in, first-out buffer that grows as needed.
---@param data? string|integer the first contents; a number is a size hint, and is ignored
---@return openssl.bio
function bio.mem(data) end

---Opens a file.
---@param path string
---@param mode? string as for C's `fopen` (default "r")
---@return openssl.bio? file
---@return string? message
---@return integer? code
function bio.file(path, mode) end

---Makes a bio that discards what is written and has nothing to read.
---@return openssl.bio
function bio.null() end

---Makes two bios, of which each reads what the other writes.
---@param first_size? integer the first's write buffer (default 17 KiB)
---@param second_size? integer default `first_size`
---@return openssl.bio first
---@return openssl.bio second
function bio.pair(first_size, second_size) end

---Wraps a stream socket.
---@param descriptor integer
---@param close? "close"|"noclose"|integer whether closing the bio closes the descriptor (default "noclose")
---@return openssl.bio
function bio.socket(descriptor, close) end

---Wraps a datagram socket.
---@param descriptor integer
---@param close? "close"|"noclose"|integer whether closing the bio closes the descriptor (default "noclose")
---@return openssl.bio
function bio.dgram(descriptor, close) end

---Wraps any descriptor.
---@param descriptor integer
---@param close? "close"|"noclose"|integer whether closing the bio closes the descriptor (default "noclose")
---@return openssl.bio
function bio.fd(descriptor, close) end

---Makes a TCP client.
---@param address? string|{ hostname: string?, port: (string|integer)? } "host:port"
---@param now? boolean connect at once (default true if there is an address)
---@return openssl.bio? client
---@return string? message
---@return integer? code
function bio.connect(address, now) end

---Makes a TCP listener, which the first call of its `accept` binds.
---@param address string|integer "host:port"; a port alone means every interface
---@return openssl.bio? listener
---@return string? message
---@return integer? code
function bio.accept(address) end

---Makes a filter, to which `push` adds a source or sink.
---@param kind "base64"|"buffer"
---@return openssl.bio
---@overload fun(kind: "md"|"digest", digest: string|integer|openssl.evp_digest): openssl.bio
---@overload fun(kind: "cipher", alg: string|openssl.evp_cipher, key: string, iv?: string, enc?: boolean): openssl.bio
---@overload fun(kind: "ssl", ssl: openssl.ssl, close?: "close"|"noclose"|integer): openssl.bio
function bio.filter(kind) end

---A byte stream. `==` tells whether two objects stand for the same one.
---@class openssl.bio: openssl.Object
local stream = {}

---Reads up to `length` bytes. Gives "" if nothing is ready, as from an empty memory bio, and nil, 0 at the end.
---@param length? integer default: all that is pending, a whole datagram, or else 4096
---@return string? data
---@return (string|integer)? message 0 at the end
---@return integer? code
function stream:read(length) end

---Reads a line with its newline, of at most `size - 1` bytes. Gives nil, 0 when nothing is left.
---A digest filter gives its raw hash so far instead.
---@param size? integer default: enough for all that is pending, and at least 1024
---@return string? line
---@return (string|integer)? message 0 at the end
---@return integer? code
function stream:gets(size) end

---Writes `data`.
---@param data string
---@param length? integer write no more than this
---@return integer? count
---@return string? message
---@return integer? code
function stream:write(data, length) end

---Writes `data`, and adds no newline.
---@param data string
---@return integer? count
---@return string? message
---@return integer? code
function stream:puts(data) end

---What is unread in a memory bio, without consuming it.
---@return string? data
---@return string? message
---@return integer? code
function stream:get_mem() end

---The numbers of buffered bytes. Both are 0 for a file.
---@return integer to_read
---@return integer to_write
function stream:pending() end

---Hands buffered output on. Base64 and cipher filters write their final block.
---@return integer? one
---@return string? message
---@return integer? code
function stream:flush() end

---Empties a memory bio, and rewinds a file.
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:reset() end

---Moves to `offset`. In a memory bio, 0 is the first byte that was unread at the last write.
---Fails while a filter holds output, or once a base64 or cipher filter has read.
---@param offset integer
---@return integer? result 0 for a file, else the offset
---@return string? message
---@return integer? code
function stream:seek(offset) end

---The current offset.
---@return integer? offset
---@return string? message
---@return integer? code
function stream:tell() end

---The kind's name, such as "memory buffer", "FILE pointer" or "socket".
---@return string
function stream:type() end

---Whether the last operation should be tried again, and if so what it waits for.
---@return boolean retry
---@return boolean? read
---@return boolean? write
---@return boolean? special
function stream:retry() end

---Releases the bio. Fails if a file has lost output, or a filter was not flushed. Closing twice is harmless.
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:close() end

---The same as `close`, or with `all` as `free_all`.
---@param all? boolean
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:free(all) end

---Like `close`. On a filter, it also shuts down a socket that the chain owns.
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:free_all() end

---Puts `rest` at the end of this chain, which keeps it alive.
---@param rest openssl.bio
---@return openssl.bio self
function stream:push(rest) end

---Takes this bio, or `member`, out of its chain.
---@param member? openssl.bio
---@return openssl.bio? rest the bio that was behind this one; with another `member`, this one
function stream:pop(member) end

---The bio behind this one.
---@return openssl.bio?
function stream:next() end

---The chain's first digest filter, if it has one.
---@return openssl.bio? filter
---@return openssl.evp_digest? digest
function stream:get_md() end

---Whether the chain has a cipher filter, and none has met wrong padding or a partial block.
---@return boolean
function stream:cipher_status() end

---On a listener, the first call binds and gives true. Each later call waits for a client.
---@param bind_only? boolean never wait
---@return (openssl.bio|true)? client
---@return string? message
---@return integer? code
function stream:accept(bind_only) end

---Connects a client that is not connected yet.
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:connect() end

---The same as `connect`: both also run the handshake of a TLS filter.
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:handshake() end

---The connection of the chain's first TLS filter.
---@return openssl.ssl? ssl
---@return string? message
---@return integer? code
function stream:ssl() end

---Tells the peer of a socket, a pair or a TLS filter that nothing more will be written.
---@return openssl.bio self
function stream:shutdown() end

---Turns blocking off or on. On a listener, it applies to the connections that are accepted.
---@param nonblocking boolean
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:nbio(nonblocking) end

---The descriptor, after an optional change to one that the bio will not close.
---@param descriptor? integer
---@return integer? descriptor -1 before connecting or binding
---@return string? message
---@return integer? code
function stream:fd(descriptor) end

---Parts the halves of a pair.
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:destroy_pair() end
