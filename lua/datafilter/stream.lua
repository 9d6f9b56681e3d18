-- A codec joined to the place where its output goes. A failure is returned as a message, and is kept,
-- so that output with a hole in it never ends in success.

---Output waits until there is this much, or the input ends.
local BUFFER_SIZE = 8192
local INTERRUPTED = "an earlier write to the output did not complete"

---@class datafilter.Sink
---@field write fun(data: string): string? gives a message if it fails
---@field close? fun(): string? likewise

---@class datafilter.Stream
---@field codec openssl.codec
---@field sink datafilter.Sink
---@field pending string[]
---@field pending_size integer
---@field finished boolean
---@field failure? string
---@field guard? any its finalizer finishes the stream
local Stream = {}
Stream.__index = Stream

---@param codec openssl.codec
---@param sink datafilter.Sink
---@return datafilter.Stream
function Stream.new(codec, sink)
  return setmetatable({ codec = codec, sink = sink, pending = {}, pending_size = 0, finished = false }, Stream)
end

---@return string? failure
function Stream:close()
  local close = self.sink.close
  self.sink.close = nil
  return close and close()
end

---@param failure string?
---@return string? failure
function Stream:record(failure)
  self.failure = failure
  if failure then self:close() end
  return failure
end

---@return string? failure
function Stream:flush()
  if self.failure or self.pending_size == 0 then return self.failure end
  local data = self.pending[2] and table.concat(self.pending) or self.pending[1] --[[@as string]]
  self.pending, self.pending_size = {}, 0
  -- This stays if the sink raises.
  self.failure = INTERRUPTED
  return self:record(self.sink.write(data))
end

---Takes the results of a call to the codec.
---@param output string?
---@param message string?
---@return string? failure
function Stream:accept(output, message)
  if not output then return self:record(message) end
  if output ~= "" then
    self.pending[#self.pending + 1] = output
    self.pending_size = self.pending_size + #output
  end
  return self.pending_size >= BUFFER_SIZE and self:flush() or nil
end

---@param input string
---@return string? failure
function Stream:add(input)
  return self.failure or self:accept(self.codec:update(input))
end

---@return string? failure
function Stream:finish()
  if self.failure or self.finished then return self.failure end
  self.finished = true
  return self:accept(self.codec:final()) or self:flush() or self:record(self:close())
end

---@param stream datafilter.Stream
local function finish_abandoned(stream)
  if stream.finished or stream.failure then return end
  -- Before Lua 5.4, an error in a finalizer would surface in whatever code happened to be running.
  local _, failure = pcall(function() return stream:flush() or stream:finish() end)
  local warn = rawget(_G, "warn")
  if failure and warn then warn("datafilter: " .. tostring(failure)) end
end

---Finalizers run newest first, so the codec and the output file are still open when this one runs.
function Stream:finish_at_collection()
  local function finalize() finish_abandoned(self) end
  -- Lua 5.1 and LuaJIT finalize only userdata.
  local newproxy = rawget(_G, "newproxy")
  if newproxy then
    self.guard = newproxy(true)
    getmetatable(self.guard).__gc = finalize
  else
    self.guard = setmetatable({}, { __gc = finalize })
  end
end

return Stream
