-- The drop-in for luaossl. Its modules are found by listing: annotate the table of `openssl.x509.name` as the class
-- `luaossl.mod.x509.name`, and its methods' table as `luaossl.Name`. Specimens go in any file of this folder.
--
-- Such a file gives { specimens = { ["luaossl.Name"] = { maker, ... } } }, and where its functions need them:
--   strings       rows as in words.lua's IN_CONTEXT; a function's name is `luaossl.pkey.new` or `luaossl.Key:sign`
--   spare_effort  a function like that of words.lua
--   provoke       by class, a function(object, step) that makes the object's callbacks run
local root = os.getenv "WALK_ROOT"
local annotations = dofile(root .. "/docs/reference/annotations.lua")

-- Only the walk's own processes load this file, so the other specs still find the original.
package.path = ("%s/lua/?.lua;%s/lua/luaossl/?.lua;%s"):format(root, root, package.path)

local luaossl = { modules = {}, specimens = {}, strings = {}, provoke = {} }

local seen = {}
for _, path in ipairs(annotations.luaossl_files(root)) do
  local name = path:match ".*/lua/luaossl/openssl/(.*)%.lua$":gsub("/", ".")
  local module = not name:find "^shim%." and require("openssl." .. name)
  -- A module may have a second name.
  if module and not seen[module] then luaossl.modules[name], seen[module] = module, true end
end

local groups = {}
for _, path in ipairs(annotations.list(root, "../tests/walk/luaossl/*.lua")) do
  local name = path:match "([^/]*)%.lua$"
  groups[#groups + 1] = name ~= "init" and require("walk.luaossl." .. name) or nil
end

for _, group in ipairs(groups) do
  for _, part in ipairs { "specimens", "provoke" } do
    for class, value in pairs(group[part] or {}) do
      luaossl[part][class] = value
    end
  end
  for _, row in ipairs(group.strings or {}) do
    table.insert(luaossl.strings, row)
  end
end

function luaossl.spare_effort(name, arguments)
  for _, group in ipairs(groups) do
    if group.spare_effort then group.spare_effort(name, arguments) end
  end
end

return luaossl
