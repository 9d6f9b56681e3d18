-- As much of LuaFileSystem as busted needs to find the specs.
local lfs = {}

local function lines_of(command, path)
  local pipe = assert(io.popen(command:format("'" .. path:gsub("'", [['\'']]) .. "'")))
  local output = pipe:read "a"
  pipe:close()
  return output:gmatch "[^\n]+"
end

function lfs.dir(path) return lines_of("ls -a %s", path) end

function lfs.currentdir() return lines_of("cd %s && pwd", ".")() end

function lfs.chdir(path)
  assert(path == "." or path == "./", "this lfs cannot change the folder")
  return true
end

function lfs.attributes(path, name)
  assert(name == "mode", "this lfs knows only modes")
  local file <close> = io.open(path)
  local folder <close> = io.open(path .. "/.")
  return folder and "directory" or file and "file"
end

return lfs
