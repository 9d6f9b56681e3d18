---@meta

---@class (partial) openssl
---@field bio openssl.mod.bio

---Calling the table itself is `bio.mem`.
---@class openssl.mod.bio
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

---A byte stream.
---@class openssl.bio
local stream = {}

---Reads up to `length` bytes. Gives "" if nothing is ready, as from an empty memory bio, and nil, 0 at the end.
---@param length? integer default: all that is pending, or else 4096
---@return string? data
---@return (string|integer)? message 0 at the end
---@return integer? code
function stream:read(length) end

---Reads a line with its newline, of at most `size - 1` bytes. Gives nil, 0 when nothing is left.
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

---Hands buffered output to the system.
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

---The kind's name: "memory buffer" or "FILE pointer".
---@return string
function stream:type() end

---Whether the last operation should be tried again, and if so what it waits for.
---@return boolean retry
---@return boolean? read
---@return boolean? write
---@return boolean? special
function stream:retry() end

---Releases the bio. Fails if a file's buffered output cannot be written. Closing twice is harmless.
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:close() end

---The same as `close`.
---@param all? boolean ignored
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:free(all) end

---The same as `close`.
---@return boolean? ok
---@return string? message
---@return integer? code
function stream:free_all() end
