-- Lua-DataFilter on `openssl.codec`. docs/compatibility.md lists the differences.
local codec = require "openssl.native".codec
local Stream = require "datafilter.stream"

---The most input that is converted at a time, which bounds the memory that a stream needs.
local BLOCK_SIZE = 65536
---What a caller's `read` method is asked for.
local READ_SIZE = 8192

---The options of each algorithm. Others are ignored here, where `openssl.codec` would refuse them.
---@type table<string, string[]>
local ALGORITHMS = {
  adler32 = {},
  base64_decode = { "allow_invalid_characters", "allow_missing_padding", "allow_whitespace", "url_safe" },
  base64_encode = { "include_padding", "line_ending", "max_line_length", "url_safe" },
  hex_decode = {},
  hex_lower = {},
  hex_upper = {},
  md5 = {},
  percent_decode = {},
  percent_encode = { "safe_bytes" },
  qp_decode = {},
  qp_encode = { "line_ending" },
  sha1 = {},
}

---Failures of an algorithm or of the output carry no position.
---@param failure string?
local function raise_if(failure)
  if failure then error(failure, 0) end
end

---Blames the caller of a public function, which must call this directly.
---@param func string
---@param position integer
---@param problem string?
local function check(func, position, problem)
  if problem then error(("bad argument #%d to '%s' (%s)"):format(position, func, problem), 3) end
end

---@param value any
---@return boolean
local function is_text(value)
  return type(value) == "string" or type(value) == "number"
end

---@param value any
---@return string? problem
local function text_problem(value)
  return not is_text(value) and "string expected, got " .. type(value) or nil
end

---@param options any
---@return string? problem
local function options_problem(options)
  return options ~= nil and type(options) ~= "table" and "options must be either nil or a table" or nil
end

---@param file any a name or a handle
---@param method string what a handle must have
---@param wrong_type string
---@return string? problem
local function file_problem(file, method, wrong_type)
  if is_text(file) then return tostring(file):find("\0", 1, true) and "invalid file name" or nil end
  if type(file) ~= "table" and type(file) ~= "userdata" then return wrong_type end
  local found = file[method]
  if found == nil then return ("not a file handle object, has no '%s' method"):format(method) end
  return type(found) ~= "function" and ("not a file handle object, '%s' method is not a function"):format(method) or nil
end

---@param name string
---@param options table?
---@return table?
local function known_options(name, options)
  if not options then return nil end
  local known = {}
  for _, key in ipairs(ALGORITHMS[name] or {}) do
    known[key] = options[key]
  end
  return known
end

---@param name string
---@param mode "rb"|"wb"
---@return file
local function open(name, mode)
  local file, message = io.open(name, mode)
  if file then return file end
  local reason = tostring(message):gsub("^.*: ", "")
  error(("error opening file '%s': %s"):format(name, reason), 3)
end

---A bio reports a short write by its count alone.
---@param handle any
---@return boolean
local function is_bio(handle)
  local class = getmetatable(handle)
  return type(class) == "table" and rawget(class, "__name") == "openssl.bio"
end

---@param handle any
---@return datafilter.Sink
local function handle_sink(handle)
  local function write(data)
    if type(handle.write) ~= "function" then return "'write' method not available on output file handle" end
    local written, message = handle:write(data)
    if is_bio(handle) and written and written < #data then written, message = nil, "the bio would block" end
    if written or written == false and message == nil then return nil end
    return "error writing to output file: "
      .. (is_text(message) and message or "(file handle's write method didn't provide an error message)")
  end
  return { write = write }
end

---@param file file
---@return datafilter.Sink
local function own_file_sink(file)
  local sink = handle_sink(file)
  function sink.close()
    local closed, message = file:close()
    return not closed and "error closing output file handle: " .. tostring(message) or nil
  end
  return sink
end

---@class datafilter.Object
---@field _NAME string
---@field package stream datafilter.Stream
---@field package pieces? string[] the output, unless it is sent elsewhere
local Object = { _NAME = "datafilter-object" }
Object.__index = Object

---@param object any
---@param method string
---@return datafilter.Stream
local function stream_of(object, method)
  if getmetatable(object) ~= Object then error(("calling '%s' on bad self"):format(method), 3) end
  return object.stream
end

---@param stream datafilter.Stream
local function check_unfinished(stream)
  if stream.finished then error("output has been finalized, it's too late to add more input", 3) end
end

---@param stream datafilter.Stream
---@param input string
---@return string? failure
local function feed(stream, input)
  if #input <= BLOCK_SIZE then return stream:add(input) end
  for start = 1, #input, BLOCK_SIZE do
    if stream:add(input:sub(start, start + BLOCK_SIZE - 1)) then break end
  end
  return stream.failure
end

---@param stream datafilter.Stream
---@param handle any
---@param size integer
---@param read_failed string what precedes the handle's own message
---@return string? failure
local function feed_from(stream, handle, size, read_failed)
  local read = handle.read
  while not stream.failure do
    local data, message = read(handle, size)
    if data == nil then return message ~= nil and read_failed .. tostring(message) or nil end
    if not is_text(data) then return "'read' method returned unexpected value (should always be a string or nil)" end
    feed(stream, tostring(data))
  end
  return stream.failure
end

---@param input string
function Object:add(input)
  local stream = stream_of(self, "add")
  check("add", 1, text_problem(input))
  check_unfinished(stream)
  raise_if(feed(stream, tostring(input)))
end

---Adds the rest of a file. A handle is left open.
---@param ... string|file|table one file: its name, or anything with a `read` method
function Object:addfile(...)
  local stream, source = stream_of(self, "addfile"), ...
  if select("#", ...) ~= 1 then error("wrong number of arguments to :addfile()", 2) end
  check_unfinished(stream)
  local wrong_type = "bad type of file input, should be a filename or file handle object"
  check("addfile", 1, file_problem(source, "read", wrong_type))
  if not is_text(source) then return raise_if(feed_from(stream, source, READ_SIZE, "error reading from file: ")) end
  local file = open(tostring(source), "rb")
  local failure = feed_from(stream, file, BLOCK_SIZE, ("error reading from file '%s': "):format(source))
  file:close()
  raise_if(failure)
end

---Ends the input, and gives all the output. It may be called again.
---@return string
function Object:result()
  local stream, pieces = stream_of(self, "result"), self.pieces
  if not pieces then error("output sent elsewhere, not available as a string", 2) end
  raise_if(stream:finish())
  return table.concat(pieces)
end

---Ends the input, delivers the last output, and closes a file that was given by name.
function Object:finish()
  local stream = stream_of(self, "finish")
  if stream.finished then error("output has been finished", 2) end
  raise_if(stream:finish())
end

---Each algorithm is also a function, on a whole string.
---@class datafilter
---@field _NAME string
---@field _VERSION string
---@field adler32 fun(input: string, options?: table): string
---@field base64_decode fun(input: string, options?: table): string
---@field base64_encode fun(input: string, options?: table): string
---@field hex_decode fun(input: string, options?: table): string
---@field hex_lower fun(input: string, options?: table): string
---@field hex_upper fun(input: string, options?: table): string
---@field md5 fun(input: string, options?: table): string
---@field percent_decode fun(input: string, options?: table): string
---@field percent_encode fun(input: string, options?: table): string
---@field qp_decode fun(input: string, options?: table): string
---@field qp_encode fun(input: string, options?: table): string
---@field sha1 fun(input: string, options?: table): string
local Filter = { _NAME = "datafilter", _VERSION = "1.2" }

---@param name string an algorithm, or any digest that OpenSSL has
---@param output? string|file|table|fun(data: string) a file name, anything with a `write` method, or a function
---@param options? table
---@return datafilter.Object
function Filter.new(_, name, output, options, ...)
  check("new", 1, text_problem(name))
  name = tostring(name)
  check("new", 1, name:find("\0", 1, true) and "invalid algorithm name")
  if select("#", ...) > 0 then error("too many arguments to datafilter:new()", 2) end
  check("new", 3, options_problem(options))
  local known, converter, failure = pcall(codec.new, name, known_options(name, options))
  check("new", 1, not (known or ALGORITHMS[name]) and "unrecognized algorithm name" or nil)
  raise_if(not known and tostring(converter) or failure)
  ---@cast converter openssl.codec

  local sink, pieces
  if output == nil then
    pieces = {}
    sink = { write = function(data) pieces[#pieces + 1] = data end }
  elseif type(output) == "function" then
    sink = { write = function(data) output(data) end }
  else
    check("new", 2, file_problem(output, "write", "invalid type for output destination"))
    sink = is_text(output) and own_file_sink(open(tostring(output), "wb")) or handle_sink(output)
  end
  local stream = Stream.new(converter, sink)
  if output ~= nil then stream:finish_at_collection() end
  return setmetatable({ stream = stream, pieces = pieces }, Object)
end

for name in pairs(ALGORITHMS) do
  Filter[name] = function(input, options, ...)
    check(name, 1, text_problem(input))
    if select("#", ...) > 0 then error("too many arguments to algorithm function", 2) end
    check(name, 2, options_problem(options))
    local ran, output, failure = pcall(codec.convert, name, input, known_options(name, options))
    return ran and output or error(failure or output, 0)
  end
end

return Filter
