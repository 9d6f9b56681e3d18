-- The specs speak to a POSIX shell. Under wine, this hands their commands to the one that the lua5.4 script
-- has left waiting outside. Both see the same files, since wine's current drive is the root folder.
local folder = os.getenv "TEST_RELAY"
local requests, replies

local function read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

local function quote(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end

--- Has the relay's own shell run `job`, and gives the exit status.
local function ask(job)
  requests = requests or assert(io.open(folder .. "/requests", "wb"))
  local file = assert(io.open(folder .. "/job", "wb"))
  assert(file:write(job, "\n"))
  assert(file:close())
  assert(requests:write "\n")
  assert(requests:flush())
  -- The relay holds this pipe open by the time that it has read a request.
  replies = replies or assert(io.open(folder .. "/replies", "rb"))
  local line = replies:read "l"
  while not line do
    require("descriptors").wait({}, false, 0.001)
    line = replies:read "l"
  end
  return tonumber(line)
end

local function shell(command) return ("sh -c %s 7<&- 9>&-"):format(quote(command)) end

local function outcome(status) return status == 0 or nil, "exit", status end

local count = 0

local function new_name()
  count = count + 1
  return folder .. "/" .. count
end

--- A file whose `close` ends with `finish`.
local function pipe(file, finish)
  return setmetatable({ close = function() file:close() return outcome(finish()) end }, {
    __index = function(_, method)
      return function(_, ...) return file[method](file, ...) end
    end,
  })
end

-- luacheck: globals io os

function io.popen(command, mode)
  local path = new_name()
  if mode ~= "w" then
    local status = ask(("%s >%s"):format(shell(command), path))
    return pipe(assert(io.open(path, "rb")), function() os.remove(path) return status end)
  end
  ask(("mkfifo %s; %s <%s & echo $! >%s.pid"):format(path, shell(command), path, path))
  -- wine opens a pipe only once it has a reader.
  local input = io.open(path, "wb")
  while not input do
    require("descriptors").wait({}, false, 0.001)
    input = io.open(path, "wb")
  end
  return pipe(input, function() return ask("wait " .. read(path .. ".pid")) end)
end

function os.execute(command) return outcome(ask(shell(command))) end

os.tmpname = new_name

-- To Windows, "file/." is the file. It cannot open a folder, though.
function package.preload.lfs()
  local lfs = dofile(package.searchpath("lfs", package.path))
  function lfs.attributes(path)
    local file <close>, _, code = io.open(path)
    return file and "file" or code == 13 and "directory" or nil
  end
  return lfs
end

-- busted loads this before any spec. It skips those that need a C module of Debian's.
package.preload["busted.runner"] = function()
  require "lua55.skip"
  return dofile(package.searchpath("busted.runner", package.path))
end
