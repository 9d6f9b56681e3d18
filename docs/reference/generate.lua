-- `make docs`: rewrites the reference from lua/types/.
for path, markdown in pairs(dofile "docs/reference/pages.lua"()) do
  local file = assert(io.open(path, "wb"))
  assert(file:write(markdown))
  assert(file:close())
end
