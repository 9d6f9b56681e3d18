-- Fails if a file names a layer above its own: lua5.4 tests/layers/check.lua [FOLDER]
local root = arg[1] or "src"

-- mlua stands with `bind`, so nothing beneath the boundary knows of Lua.
local HEIGHT = { error = 1, sys = 2, logic = 3, bind = 4, mlua = 4, api = 5 }

--- The first name of each path in `a::b` or in `{a::b, c::{d, e}}`.
local function first_names(tree)
  local group = tree:match "^%b{}"
  if not group then return { tree:match "^[%w_*]+" } end
  local names = {}
  for path in group:sub(2, -2):gsub("%b{}", ""):gmatch "[^,]+" do names[#names + 1] = path:match "[%w_*]+" end
  return names
end

--- Calls `found` with each top-level name that the code reaches. `depth` steps of `super` lead to the crate's root.
local function each_reach(code, depth, found)
  for at, start in code:gmatch "()%f[%w_]([%w_]+)::" do
    local rest, steps = code:sub(at, at + 1000), 0
    while rest:find "^super::" do rest, steps = rest:sub(#"super::" + 1), steps + 1 end
    if start == "mlua" then
      found(at, start)
    elseif start == "crate" or steps >= depth then
      for _, name in ipairs(first_names((rest:gsub("^crate::", "")))) do found(at, name) end
    end
  end
end

local checked, faults = 0, 0
for path in assert(io.popen(("cd '%s' && find . -name '*.rs' | sort"):format(root))):lines() do
  local module = path:match "^%./(.*)%.rs$":gsub("/mod$", "")
  local layer = module:match "^[^/]+"
  local function fault(line, text)
    io.stderr:write(("%s%s:%d: %s\n"):format(root, path:sub(2), line, text))
    faults = faults + 1
  end

  if HEIGHT[layer] then
    local file = assert(io.open(root .. "/" .. path))
    local code = file:read "*a":gsub("//[^\n]*", "")
    file:close()
    -- In a module of tests written in place, `super` is the file itself.
    code = code:gsub("\n +use super::%*;", "\n")
    each_reach(code, select(2, module:gsub("[^/]+", "")), function(at, name)
      if name == "*" or (HEIGHT[name] or 0) > HEIGHT[layer] then
        fault(select(2, code:sub(1, at):gsub("\n", "")) + 1, ("%s imports %s, which is above it"):format(layer, name))
      end
    end)
    checked = checked + 1
  elseif module ~= "lib" and module ~= "build" then
    fault(1, "this file is in no layer")
  end
end

assert(checked > 0, "no source in " .. root)
print(("%d files, %d imports that point up"):format(checked, faults))
os.exit(faults == 0 and 0 or 1)
