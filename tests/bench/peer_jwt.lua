-- JWT verification as the user of a binding without it would write it, with lua-cjson and LuaSocket's base64.
local ISSUER = require("fixtures").ISSUER
local decode_json = require("cjson").decode
local unb64 = require("mime.core").unb64

local STANDARD, PADDING = { ["-"] = "+", _ = "/" }, { [0] = "", "", "==", "=" }

local function decode(part)
  return (unb64(part:gsub("[-_]", STANDARD) .. PADDING[#part % 4]))
end

local function der_integer(bytes)
  bytes = bytes:sub(bytes:find "%Z" or #bytes)
  if bytes:byte() > 127 then bytes = "\0" .. bytes end
  return string.char(2, #bytes) .. bytes
end

local function der_signature(raw)
  local integers = der_integer(raw:sub(1, 32)) .. der_integer(raw:sub(33))
  return string.char(48, #integers) .. integers
end

---@param read_key fun(pem: string): any
---@param verify fun(key: any, message: string, signature: string): boolean?
---@return TokenCheck
local function checker(read_key, verify)
  return function(token, pem, algorithm, audience)
    local first = token:find(".", 1, true)
    local second = token:find(".", first + 1, true)
    local header, signature = decode_json(decode(token:sub(1, first - 1))), decode(token:sub(second + 1))
    if header.alg ~= algorithm or header.crit then return nil end
    if algorithm == "ES256" then
      if #signature ~= 64 then return nil end
      signature = der_signature(signature)
    end
    if not verify(read_key(pem), token:sub(1, second - 1), signature) then return nil end
    local claims, now = decode_json(decode(token:sub(first + 1, second - 1))), os.time()
    local is_current = now < (claims.exp or math.huge) and now >= (claims.nbf or 0)
    return is_current and claims.iss == ISSUER and claims.aud == audience and claims or nil
  end
end

---The way "der" takes the PEM's armour off in Lua, since OpenSSL 3.0 reads a public key much faster from DER.
---@param read_key fun(input: string, format: "pem"|"der"): any
---@param verify fun(key: any, message: string, signature: string): boolean?
---@return table<string, TokenCheck>
return function(read_key, verify)
  return {
    plain = checker(function(pem) return read_key(pem, "pem") end, verify),
    der = checker(function(pem) return read_key(unb64(pem:match "\n([^-]+)"), "der") end, verify),
  }
end
