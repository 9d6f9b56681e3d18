-- Scratch files and child processes: the `openssl` command, and fresh interpreters.
local shell = {}

function shell.quote(word)
  return "'" .. tostring(word):gsub("'", [['\'']]) .. "'"
end

function shell.read(path)
  local file = assert(io.open(path, "rb"))
  local content = file:read "*a"
  file:close()
  return content
end

function shell.write(path, content)
  local file = assert(io.open(path, "wb"))
  assert(file:write(content))
  assert(file:close())
  return path
end

-- tests/run makes the folder, and removes it afterwards.
local scratch = assert(os.getenv "TEST_SCRATCH", "run the specs with `make test` or tests/run")

--- The interpreter that runs the specs.
shell.interpreter = os.getenv "TEST_LUA"

local function capture(command)
  local pipe = assert(io.popen(command))
  local output = pipe:read "*a"
  pipe:close()
  return output
end

--- The path of a new empty folder.
function shell.folder()
  return capture("mktemp -d " .. shell.quote(scratch .. "/XXXXXXXX")):match "[^\n]+"
end

local files, file_count = shell.folder(), 0

--- The path of a new file that holds `content`; without content, a path that is free.
function shell.file(content)
  file_count = file_count + 1
  local path = files .. "/" .. file_count
  return content and shell.write(path, content) or path
end

--- Gives success, standard output and standard error.
function shell.try(command, input)
  local errors = shell.file()
  local output = capture(("(%s\n) <%s 2>%s; printf '\\n%%d' $?"):format(command, shell.file(input or ""), errors))
  local status = output:match("\n(%d+)$", -4)
  return status == "0", output:sub(1, -#status - 2), shell.read(errors)
end

--- Gives standard output, then standard error. The command must succeed.
function shell.run(command, input)
  local ok, output, errors = shell.try(command, input)
  assert(ok, command .. " failed:\n" .. output .. errors)
  return output, errors
end

--- `shell.openssl("dgst -sha256 -sign %s", key_path)(input)`; the values are quoted.
function shell.openssl(format, ...)
  local words = { ... }
  for index, word in ipairs(words) do
    words[index] = shell.quote(word)
  end
  local command = "openssl " .. format:format((table.unpack or unpack)(words))
  return function(input) return (shell.run(command, input)) end
end

--- Runs Lua source in a new interpreter, after `prefix` (variables, `cd`), and gives its output.
function shell.lua(source, prefix)
  return shell.run(("%s %s %s"):format(prefix or "", shell.interpreter, shell.file(source)))
end

return shell
