---@meta

---@class (partial) openssl
local openssl = {}

---Encodes as lower-case hex, or decodes either case. Anything but pairs of hex digits raises.
---@param input string
---@param encode? boolean false decodes (default true)
---@return string output
function openssl.hex(input, encode) end

---Encodes or decodes base64. Decoding skips white space.
---@param input string|openssl.bio
---@param encode? boolean false decodes (default true)
---@param one_line? boolean false writes lines of 64 characters (default true)
---@return string? output
---@return string? message
---@return integer? code
function openssl.base64(input, encode, one_line) end

---Encodes base64url without padding, or decodes it with or without.
---@param input string
---@param encode? boolean false decodes (default true)
---@return string? output
---@return string? message
---@return integer? code
function openssl.base64url(input, encode) end
