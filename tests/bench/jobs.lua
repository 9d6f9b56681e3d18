-- The jobs of scaling.lua.
local fixtures = require "fixtures"
local inputs = require "inputs"
local openssl = require "openssl"

local MEBIBYTE, TAG_LENGTH = inputs.MEBIBYTE, 16
local key, iv, nonce = inputs.keys[0], inputs.iv, inputs.nonce

---@class ScalingJob
---@field id string
---@field title string
---@field sizes? [integer, integer] if there are none, the size is that of the output: 10 and 100 MiB
---@field prepare fun(size: integer): function only the returned function is measured

---@param size integer mebibytes
---@return string
local function message(size)
  return inputs.bytes(size * MEBIBYTE)
end

---A job that receives everything from a sender in another process.
---@param wrap fun(sock: any): any makes the client's stream
---@return fun(size: integer): function
local function receiving(wrap)
  return function(size)
    local sender = assert(io.popen(("%s tests/bench/sender.lua %d"):format(arg[-1], size)))
    local stream = wrap(assert(require("socket").connect("127.0.0.1", assert(sender:read "*n"))))
    assert(stream:dohandshake())
    return function()
      assert(#assert(stream:receive "*a") == size * MEBIBYTE)
      stream:close()
      assert(sender:close())
    end
  end
end

---@type ScalingJob[]
return {
  {
    id = "receive_all",
    title = '`receive "*a"`',
    prepare = receiving(function(sock)
      local context = assert(openssl.ssl.ctx_new "TLS")
      assert(context:verify_locations(fixtures.path "ec.crt"))
      context:verify_mode(openssl.ssl.peer)
      local stream = assert(openssl.tls.wrap(sock:getfd(), context))
      sock:setfd(-1)
      return stream
    end),
  },
  {
    id = "ssl_receive_all",
    title = '`ssl`: `receive "*a"`',
    prepare = receiving(function(sock)
      local parameters = { mode = "client", protocol = "any", verify = "peer", cafile = fixtures.path "ec.crt" }
      return assert(require("ssl").wrap(sock, parameters))
    end),
  },
  {
    id = "bio_whole",
    title = "Memory BIO: write 4 KiB at a time, read all",
    prepare = function(size)
      local piece = inputs.bytes(4096)
      return function()
        local bio = openssl.bio.mem()
        for _ = 1, size * MEBIBYTE / #piece do
          bio:write(piece)
        end
        assert(#bio:read() == size * MEBIBYTE)
      end
    end,
  },
  {
    id = "bio_pieces",
    title = "Memory BIO: write all, read 4 KiB at a time",
    prepare = function(size)
      local input = message(size)
      return function()
        local bio = openssl.bio.mem(input)
        for _ = 1, #input / 4096 do
          assert(#bio:read(4096) == 4096)
        end
      end
    end,
  },
  {
    id = "bio_queue",
    title = "Memory BIO: write all, then read and write 64 KiB in turn",
    prepare = function(size)
      local input, piece_size = message(size), 65536
      return function()
        local bio = openssl.bio.mem(input)
        for _ = 1, #input / piece_size do
          assert(bio:write(bio:read(piece_size)) == piece_size)
        end
      end
    end,
  },
  {
    id = "cbc_encrypt",
    title = "AES-256-CBC: encrypt",
    prepare = function(size)
      local input = message(size)
      return function() assert(#openssl.cipher.encrypt("aes-256-cbc", input, key, iv) > #input) end
    end,
  },
  {
    id = "cbc_decrypt",
    title = "AES-256-CBC: decrypt",
    prepare = function(size)
      local input = openssl.cipher.encrypt("aes-256-cbc", message(size), key, iv)
      return function() assert(#openssl.cipher.decrypt("aes-256-cbc", input, key, iv) == size * MEBIBYTE) end
    end,
  },
  {
    id = "gcm_seal",
    title = "AES-256-GCM: seal",
    prepare = function(size)
      local input = message(size)
      return function() assert(#openssl.aead.seal("aes-256-gcm", key, nonce, input) == #input + TAG_LENGTH) end
    end,
  },
  {
    id = "gcm_open",
    title = "AES-256-GCM: open",
    prepare = function(size)
      local input = openssl.aead.seal("aes-256-gcm", key, nonce, message(size))
      return function() assert(#openssl.aead.open("aes-256-gcm", key, nonce, input) == #input - TAG_LENGTH) end
    end,
  },
  {
    id = "crypto_cbc",
    title = "`crypto`: encrypt with AES-256-CBC",
    prepare = function(size)
      local encrypt, input = require("crypto").encrypt, message(size)
      return function() assert(#encrypt("aes-256-cbc", input, key, iv) > #input) end
    end,
  },
  {
    id = "crypto_gcm",
    title = "`crypto`: encrypt with AES-256-GCM",
    prepare = function(size)
      local encrypt, input = require("crypto").encrypt, message(size)
      return function() assert(#encrypt("aes-256-gcm", input, key, nonce) == #input) end
    end,
  },
  {
    id = "crl",
    title = "Build, sign, export, read and parse a CRL (entries)",
    sizes = { 10000, 100000 },
    prepare = function(size)
      local signer = assert(openssl.pkey.new("ec", "P-256"))
      local issuer = assert(openssl.x509.req.new({ CN = "Bench" }, signer):to_x509(signer))
      return function()
        local list = openssl.x509.crl.new()
        for index = 1, size do
          assert(list:add(index * 7919 % 1000003, 1700000000 + index, "keyCompromise"))
        end
        assert(list:sign(signer, issuer))
        local copy = assert(openssl.x509.crl.read(list:export()))
        assert(copy:verify(issuer))
        assert(#copy:parse().revoked == size)
      end
    end,
  },
}
