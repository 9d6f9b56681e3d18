-- The arguments that reach outside the process: addresses, descriptors and paths. They are never drawn freely.
local https = require "walk.https"
local material = require "walk.material"
local probe = require "walk.probe"

local HOST, PORT = "127.0.0.1", math.floor(probe.listen())
local outside = { host = HOST, port = PORT, address = HOST .. ":" .. PORT }
if https then https.PORT = PORT end

function outside.pair()
  local near, far = probe.pair()
  return math.floor(near), math.floor(far)
end

--- What `ssl.wrap` takes for a socket.
function outside.socket(descriptor)
  descriptor = descriptor or outside.pair()
  return { getfd = function() return descriptor end, setfd = function() end }
end

local FILES = { ["cert.pem"] = material.cert, ["key.pem"] = material.ec, ["locked.pem"] = material.locked }

--- Writes the files in the current folder again, since any call may have written over them.
function outside.restore_files()
  for name, content in pairs(FILES) do
    local file = io.open(name, "rb")
    local is_whole = file and file:read "*a" == content
    if file then file:close() end
    if not is_whole then
      file = assert(io.open(name, "wb"))
      assert(file:write(content) and file:close())
    end
  end
end

local function always(value) return function() return value end end
local function descriptor() return (outside.pair()) end

local function url(draw)
  local target = "https://" .. outside.address .. draw.pick { "", "/", "/\0", "/%zz?\r\n" }
  return draw.pick { target, { url = target, verify = draw.any(), protocol = draw.any(), headers = draw.any() } }
end

--- By the name of a parameter, so that new functions are confined too; or by function and name.
local SOURCES = {
  address = function(draw) return draw.chance(0.8) and outside.address or outside.address .. "\0" end,
  descriptor = descriptor,
  fd = descriptor,
  host = always(HOST),
  port = always(PORT),
  sock = function() return outside.socket() end,
  transport = function(draw) return draw.chance(0.3) and descriptor() or draw.specimen "openssl.bio" end,
  url = url,
  ["openssl.bio.accept address"] = always(HOST .. ":0"),
  ["openssl.tls.listen port"] = always(0),
  ["ssl.https.request target"] = url,
  ["ssl.https.tcp settings"] = function(draw) return { verify = draw.any(), options = draw.any() } end,
  -- These only compare the name with a certificate's.
  ["openssl.x509:check_email address"] = false,
  ["openssl.x509:check_host host"] = false,
  ["openssl.x509:check_ip_asc address"] = false,
}

--- Replaces each argument that leads outside: by something of our own, or by a type that can name nothing.
function outside.confine(func, arguments, draw)
  local function replace(position, source)
    arguments[position] = draw.chance(0.85) and source(draw) or draw.pick { true, false, print, draw.FOREIGN }
    arguments.n = math.max(arguments.n, position)
  end
  for _, signature in ipairs(func.signatures) do
    for index, slot in ipairs(signature) do
      local source = SOURCES[func.name .. " " .. slot.name]
      if source == nil then source = SOURCES[slot.name] end
      if source then replace(index + func.offset, source) end
    end
  end
  -- `set` takes names and values in turn.
  for position = 1, arguments.n do
    local name = arguments[position]
    if type(name) == "string" and name:find "^[rw]?fd$" then replace(position + 1, descriptor) end
  end
end

--- Any string may be taken for a path, so none may lead out of the current folder.
function outside.harmless(text) return (text:gsub("^/", "_"):gsub("%.%./", "__/")) end

return outside
