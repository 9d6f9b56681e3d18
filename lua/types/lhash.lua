---@meta

---@class (partial) openssl
local openssl = {}

---Reads text in the syntax of `openssl.cnf`. It may include files and read the environment.
---@param text string|openssl.bio
---@return openssl.lhash? config
---@return string? message
---@return integer? code
function openssl.lhash_read(text) end

---The same as `lhash_read`, from a file.
---@param path string
---@return openssl.lhash? config
---@return string? message
---@return integer? code
function openssl.lhash_load(path) end

---A configuration: sections of named values.
---@class openssl.lhash: openssl.Object
local lhash = {}

---A value from `section`, or else from the section "default". The section "ENV" holds the environment.
---@param section string
---@param name string
---@return string? value
function lhash:get_string(section, name) end

---The number that a value's leading digits make: 0 without digits or a value. It fails from 2^63 up.
---@param section string
---@param name string
---@return integer? number
---@return string? message
---@return integer? code
function lhash:get_number(section, name) end

---Every value, by section and name. Lines before the first heading are in "default".
---@return table<string, table<string, string>>
function lhash:parse() end

---A listing with a line `[section] name=value` for each value. It cannot be read back.
---@return string
function lhash:export() end
