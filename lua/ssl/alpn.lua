-- ALPN lists as TLS writes them (RFC 7301): each name follows a byte that holds its length.
local alpn = {}

---@param names any[]
---@return string? wire
---@return string? message
function alpn.encode(names)
  local pieces = {}
  for index, name in ipairs(names) do
    if type(name) ~= "string" then return nil, "invalid ALPN parameter" end
    if name == "" then return nil, "invalid ALPN name (empty string)" end
    if #name > 255 then return nil, "invalid ALPN name (length > 255)" end
    pieces[index] = string.char(#name) .. name
  end
  if #pieces == 0 then return nil, "invalid ALPN list (empty)" end
  return table.concat(pieces)
end

---@param wire string
---@return string[]? names nothing if the list is malformed
function alpn.decode(wire)
  local names, last = {}, 0
  while last < #wire do
    local first, length = last + 2, wire:byte(last + 1)
    last = last + 1 + length
    if length == 0 or last > #wire then return nil end
    names[#names + 1] = wire:sub(first, last)
  end
  return names
end

---@param preferred string[]
---@param offered string[]
---@return string?
function alpn.first_shared(preferred, offered)
  local is_offered = {}
  for _, name in ipairs(offered) do
    is_offered[name] = true
  end
  for _, name in ipairs(preferred) do
    if is_offered[name] then return name end
  end
end

return alpn
