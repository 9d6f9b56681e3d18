-- lua-openssl. The way "object" looks the algorithm up once, and "kept" starts one context afresh for each message.
local common = require "bindings.common"
local inputs = require "inputs"
local loopback = require "loopback"
local openssl = require "openssl"
local tasks = require "tasks"

local RECORD_SIZE = 16384

local rows, keys = common.rows, inputs.keys

function rows.sha256_short()
  local digest, message = openssl.digest.digest, inputs.bytes(32)
  local sha256, context = openssl.digest.get "sha256", openssl.digest.new "sha256"
  return {
    plain = function() return digest("sha256", message, true) end,
    object = function() return sha256:digest(message) end,
    kept = function()
      context:reset()
      return context:final(message, true)
    end,
  }
end

function rows.hmac_short()
  local hmac, sha256, message = openssl.hmac.hmac, openssl.digest.get "sha256", inputs.bytes(64)
  return {
    plain = function(call) return hmac("sha256", message, keys[call % 16], true) end,
    object = function(call) return hmac(sha256, message, keys[call % 16], true) end,
  }
end

function rows.cbc_short()
  local encrypt, message, iv = openssl.cipher.encrypt, inputs.bytes(64), inputs.iv
  local cbc, context = openssl.cipher.get "aes-256-cbc", openssl.cipher.encrypt_new("aes-256-cbc", keys[0], iv)
  return {
    plain = function(call) return encrypt("aes-256-cbc", message, keys[call % 16], iv) end,
    object = function(call) return cbc:encrypt(message, keys[call % 16], iv) end,
    kept = function(call)
      context:init(keys[call % 16], iv)
      return context:update(message) .. context:final()
    end,
  }
end

-- Its one-shot call drops the tag. The tag stays a second result, which spares it a copy.
local function gcm(length)
  local algorithm, message, nonce = openssl.cipher.get "aes-256-gcm", inputs.bytes(length), inputs.nonce
  local new, get_tag = openssl.cipher.encrypt_new, openssl.cipher.EVP_CTRL_GCM_GET_TAG
  local kept = new(algorithm, keys[0], nonce)
  local function seal(context)
    local ciphertext = context:update(message)
    context:final()
    return ciphertext, context:ctrl(get_tag, 16)
  end
  return {
    plain = function(call) return seal(new(algorithm, keys[call % 16], nonce)) end,
    kept = function(call)
      kept:init(keys[call % 16], nonce)
      return seal(kept)
    end,
  }, function(ciphertext, tag) return ciphertext .. tag end
end

function rows.gcm_short() return gcm(64) end

function rows.gcm_long() return gcm(inputs.MEBIBYTE) end

local function step(connection) return connection:handshake() end

---LuaSocket's descriptors never block, and stay its own.
---@return any client
---@return any server
---@return any[] sockets
local function connect(client_context, server_context)
  local near, far = loopback.sockets()
  local client, server = client_context:ssl(near:getfd(), false), server_context:ssl(far:getfd(), true)
  loopback.shake_hands(step, client, server)
  return client, server, { near, far }
end

function rows.tls_handshake()
  local client_context, server_contexts = common.tls_contexts()
  return function(call)
    local client, server, sockets = connect(client_context, server_contexts[call])
    local description = call > 2 or common.describe_tls(client)
    server:shutdown()
    sockets[2]:close()
    client:shutdown()
    sockets[1]:close()
    return description
  end
end

-- Holds the sockets of the row that is running, which would close if they were collected.
local open = {}

local function lasting_connection()
  local client_context, server_contexts = common.tls_contexts()
  local client, server, sockets = connect(client_context, server_contexts[1])
  open[#open + 1] = sockets
  return client, server
end

local function read_record(connection)
  local record, reason
  repeat
    record, reason = connection:read(RECORD_SIZE)
    assert(record or reason == "want_read", reason)
  until record
  return record
end

function rows.tls_bulk()
  local block, client, server = loopback.block(), lasting_connection()
  return function()
    assert(client:write(block) == #block)
    -- One concatenation of the four records is the cheapest way to one string.
    return read_record(server) .. read_record(server) .. read_record(server) .. read_record(server)
  end
end

-- A connection cannot read lines, so Lua splits the record, or a buffering BIO does.
function rows.tls_lines()
  local find, sub, lines, text, count = string.find, string.sub, {}, loopback.lines()
  local client, server = lasting_connection()
  local buffered = openssl.bio.filter "buffer"
  local tls = openssl.bio.filter("ssl", server)
  buffered:push(tls)
  open[#open + 1] = tls
  return {
    plain = function()
      assert(client:write(text))
      local record, start = read_record(server), 1
      for index = 1, count do
        local stop = find(record, "\n", start, true)
        lines[index], start = sub(record, start, stop - 1), stop + 1
      end
      return lines
    end,
    bio = function()
      assert(client:write(text))
      for index = 1, count do
        lines[index] = sub(buffered:gets(1024), 1, -2)
      end
      return lines
    end,
  }, loopback.join
end

local SUBJECT_ALT_NAME = 85

local function dns_names(certificate)
  local names = {}
  for _, extension in ipairs(certificate:extensions()) do
    if extension:object():nid() == SUBJECT_ALT_NAME then
      -- The list's key is an object.
      for _, list in pairs(extension:info()) do
        for _, name in ipairs(type(list) == "table" and list or {}) do
          names[#names + 1] = name.dNSName and name.dNSName:data()
        end
      end
    end
  end
  return names
end

function rows.details()
  local read = openssl.x509.read
  return tasks.details {
    plain = function(pem)
      local certificate = assert(read(pem, "pem"))
      return certificate:subject():oneline(), certificate:issuer():oneline(), dns_names(certificate),
        certificate:notbefore():get(), certificate:notafter():get()
    end,
  }
end

function rows.chain()
  local read, new_store = openssl.x509.read, openssl.x509.store.new
  return tasks.chain(function(leaf, intermediate, root)
    return read(leaf, "pem"):check(new_store { read(root, "pem") }, { read(intermediate, "pem") })
  end)
end

function rows.jwt()
  local read = openssl.pkey.read
  return tasks.tokens(require "peer_jwt"(
    function(input, format) return read(input, false, format) end,
    function(key, message, signature) return key:verify(message, signature, "sha256") end
  ))
end

return rows
