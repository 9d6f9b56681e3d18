-- subjectAltName in the layout of LuaSec's `certificate:extensions()`.
local alt_names = { OID = "2.5.29.17" }

---An array for each kind of name, and for each otherName OID one that has a `name` of its own.
---@class ssl.AltNames
---@field name string
---@field [string] string[]

---@type table<string, true?>
local TEXTUAL = { dNSName = true, rfc822Name = true, uniformResourceIdentifier = true }

---As `inet_ntop` writes it.
---@param octets string
---@return string?
local function address_text(octets)
  if #octets == 4 then return table.concat({ octets:byte(1, 4) }, ".") end
  if #octets ~= 16 then return nil end
  local groups, run, longest, last = {}, 0, 0, 0
  for index = 1, 8 do
    local group = octets:byte(2 * index - 1) * 256 + octets:byte(2 * index)
    groups[index] = ("%x"):format(group)
    run = group == 0 and run + 1 or 0
    if run > longest then
      longest, last = run, index
    end
  end
  if longest < 2 then return table.concat(groups, ":") end
  if longest == last and (last == 6 or last == 5 and groups[6] == "ffff") then
    return (last == 5 and "::ffff:" or "::") .. address_text(octets:sub(13))
  end
  return table.concat(groups, ":", 1, last - longest) .. "::" .. table.concat(groups, ":", last + 1)
end

---@param names table
---@param key string
---@param value? string
---@param title? string
local function append(names, key, value, title)
  local list = names[key] or { name = title }
  names[key], list[#list + 1] = list, value
end

---@param names table
---@param entry table a general name
---@param decode fun(text: openssl.asn1_string): string?
local function add(names, entry, decode)
  local kind = entry.type
  if TEXTUAL[kind] then
    append(names, kind, decode(entry[kind]))
  elseif kind == "iPAddress" then
    append(names, kind, address_text(entry[kind]:data()))
  elseif kind == "otherName" then
    for id, value in pairs(entry[kind]) do
      -- The value may also be a boolean or an OID, which has no text.
      local is_text = type(value) == "userdata" and value.toutf8
      append(names, id:txt(true), is_text and decode(value --[[@as any]]) or nil, id:txt())
    end
  end
end

---@param extensions openssl.x509_extension[]
---@param decode fun(text: openssl.asn1_string): string?
---@return ssl.AltNames?
function alt_names.collect(extensions, decode)
  ---@type any
  local names
  for _, extension in ipairs(extensions) do
    for key, entries in pairs(extension:info()) do
      if type(key) == "userdata" then
        names = names or { name = key:txt() }
        for _, entry in ipairs(entries) do
          add(names, entry, decode)
        end
      end
    end
  end
  return names
end

alt_names.address_text = address_text

return alt_names
