--- Turns `{ salt = "x" }` into the list `{ { name = "salt", data = "x" } }`.
return function(fields)
  local list = {}
  for name, data in pairs(fields) do
    list[#list + 1] = { name = name, data = data }
  end
  return list
end
