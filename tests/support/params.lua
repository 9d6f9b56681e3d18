--- Turns `{ salt = "x" }` into the list `{ { name = "salt", data = "x" } }`.
return function(fields)
  local list = {}
  for name, data in pairs(fields) do
    list[#list + 1] = { name = name, data = data }
  end
  -- A fixed order, since KBKDF refuses a key that comes after its MAC but before its digest.
  table.sort(list, function(a, b) return a.name < b.name end)
  return list
end
