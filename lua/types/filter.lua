---@meta

---@class (partial) openssl
---@field codec openssl.mod.codec

---Encodings, checksums and digests behind one streaming interface.
---@class openssl.mod.codec
local codec = {}

---Converts a whole string.
---@param name string an algorithm of `datafilter`, such as "base64_encode", or a digest
---@param input string
---@param options? table those of the algorithm; unknown keys raise
---@return string? output
---@return string? message
---@return integer? code
function codec.convert(name, input, options) end

---Starts a conversion that is fed in pieces.
---@param name string an algorithm of `datafilter`, such as "base64_encode", or a digest
---@param options? table those of the algorithm; unknown keys raise
---@return openssl.codec? codec
---@return string? message
---@return integer? code
function codec.new(name, options) end

---A conversion in progress. It is closed by `final`, and by a failure.
---@class openssl.codec: openssl.Object
local Codec = {}

---Gives the output that is ready, which may be empty.
---@param input string
---@return string? output
---@return string? message
---@return integer? code
function Codec:update(input) end

---Ends the input, and gives the last output.
---@return string? output
---@return string? message
---@return integer? code
function Codec:final() end
