-- `input`, `output` and `message` as files and bios, against the `openssl` command.
local fixture = require "support.cms"
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local bio, cms = openssl.bio, openssl.cms
local command, with = fixture.command, fixture.with
local fails, raises, tamper = support.fails, support.raises, support.tamper
local alice, root, store = fixture.alice, fixture.root, fixture.store

--- Several pieces long, and no whole number of blocks.
local CONTENT = openssl.random(150001) .. fixture.bytes .. "\r"
local FORMATS = { "der", "pem", "smime" }

local USUAL = {
  sign = { cert = alice.cert, key = alice.key },
  verify = { trust = store },
  encrypt = { recipients = alice.cert },
  decrypt = { cert = alice.cert, key = alice.key },
}
local READS = { sign = "input", verify = "message", encrypt = "input", decrypt = "message" }

local function call(name, input, output, options)
  return cms[name](with(with({ [READS[name]] = input, output = output }, USUAL[name]), options))
end

--- What the call writes to a file when it reads `bytes` from one, or else its failure.
local function through_files(name, bytes, options)
  local path = shell.file()
  local input, output = assert(io.open(shell.file(bytes), "rb")), assert(io.open(path, "wb"))
  local done, reason, code = call(name, input, output, options)
  local written = shell.read(path)
  input:close()
  output:close()
  if done == true then
    return written
  end
  return done, reason, code
end

local function through_bios(name, bytes, options)
  local output = bio.mem()
  assert(call(name, bio.mem(bytes), output, options))
  return output:get_mem()
end

local function their_verify(format, options)
  return command("-verify -binary -inform %s -CAfile %s " .. (options or ""), format, root.path)
end

local function their_open(format)
  return command("-decrypt -binary -inform %s -recip %s -inkey %s", format, alice.path, alice.key_path)
end

describe("cms with streams", function()
  for _, format in ipairs(FORMATS) do
    it("writes " .. format .. " that the command reads", function()
      assert.is_true(CONTENT == their_verify(format)(through_files("sign", CONTENT, { format = format })))
      for _, cipher in ipairs { "aes-256-gcm", "aes-128-cbc" } do
        local sealed = through_files("encrypt", CONTENT, { format = format, cipher = cipher })
        assert.is_true(CONTENT == their_open(format)(sealed))
      end
      local signature = through_files("sign", CONTENT, { format = format, detached = true })
      local beside = format ~= "smime" and "-content " .. shell.file(CONTENT) or ""
      assert.is_true(CONTENT == their_verify(format, beside)(signature))
      assert.is_true(CONTENT == through_files("verify", signature, { input = bio.mem(CONTENT) }))
    end)

    it("reads the command's " .. format .. ", whole or in chunks, unless it is changed or cut", function()
      for _, form in ipairs { "", " -stream" } do
        local start = "-binary -outform " .. format .. form
        local signed = command("-sign -nodetach " .. start .. " -signer %s -inkey %s", alice.path, alice.key_path)
        local sealed = command("-encrypt -aes-256-gcm " .. start .. " -recip %s", alice.path)
        for name, message in pairs { verify = signed(CONTENT), decrypt = sealed(CONTENT) } do
          assert.is_true(CONTENT == through_files(name, message))
          fails("", through_files(name, tamper(message, 100000)))
          fails("", through_files(name, message:sub(1, -31)))
          fails("", through_files(name, message .. "\0\0"))
        end
      end
    end)
  end

  it("takes bios, empty content and PSS", function()
    local pss = { cert = fixture.rsa.cert, key = fixture.rsa.key, padding = "pss" }
    for _, content in ipairs { "", CONTENT } do
      local signed, sealed = through_bios("sign", content, pss), through_bios("encrypt", content, { cipher = "aes256" })
      assert.is_true(content == their_verify "der" (signed) and content == through_bios("verify", signed))
      assert.is_true(content == their_open "der" (sealed) and content == through_bios("decrypt", sealed))
    end
  end)

  it("gives a message, or the content, without an output", function()
    assert.is_true(CONTENT == their_verify "der" (fixture.der(call("sign", bio.mem(CONTENT)))))
    local signature = assert(call("sign", bio.mem(CONTENT), nil, { detached = true }))
    assert.is_true(CONTENT == their_verify("der", "-content " .. shell.file(CONTENT))(fixture.der(signature)))
    assert.is_true(CONTENT == call("decrypt", bio.mem(fixture.der(call("encrypt", bio.mem(CONTENT))))))
  end)

  it("refuses every truncation, and never gives other content for a changed byte", function()
    local messages = { verify = through_bios("sign", "pay 10"), decrypt = through_bios("encrypt", "pay 10") }
    for name, message in pairs(messages) do
      for index = 1, #message do
        if index < 70 or index > #message - 70 then
          assert.is_nil((call(name, bio.mem(message:sub(1, index - 1)))))
          assert.equal("pay 10", call(name, bio.mem(tamper(message, index))) or "pay 10")
        end
      end
    end
  end)

  it("refuses content behind a tag in its long form, and too much beside the content", function()
    local signed = through_bios("sign", "pay 10")
    local hidden = fixture.replace(signed, "\160\128\36\128\4\6pay 10", "\191\0\128\36\128\4\6pay 99")
    fails("damaged", call("verify", hidden, nil, { content = "pay 10" }))
    fails("more than 8 MiB", call("verify", signed:sub(1, 20) .. "\49\132\127\0\0\0"))
  end)

  for name in pairs(READS) do
    local maker = ({ verify = "sign", decrypt = "encrypt" })[name]

    it(name .. " fails when a stream does", function()
      local bytes = maker and through_bios(maker, CONTENT) or CONTENT
      local function writing(output) return call(name, bio.mem(bytes), output) end
      local pieces = { bytes }
      local broken = { read = function() return table.remove(pieces), "disk on fire" end }
      fails("cannot read: disk on fire", call(name, broken, bio.null()))
      fails("cannot write", writing(assert(io.open(shell.file "", "rb"))))
      fails("only part", writing { write = function(_, piece) return #piece - 1 end })
      fails("disk full", writing { write = function() return true end, flush = function() return nil, "disk full" end })
      local pair = { bio.pair(1000) }
      fails("would block", writing(pair[1]))
      raises("from the stream", writing, { write = function() error "from the stream" end })
      local both = bio.mem(bytes)
      raises("the same stream", call, name, both, both)
    end)

    -- Wine's C library reports an end of file here, and no error.
    it(name .. " fails on a file that is open for writing #posix", function()
      fails("cannot read", call(name, assert(io.open(shell.file(), "wb")), bio.null()))
      fails("cannot read", call(name, assert(bio.file(shell.file(), "wb")), bio.null()))
    end)
  end

  it("holds no content #posix #slow", function()
    local status = io.open "/proc/self/status"
    if not status then
      return pending "the peak of memory is read from /proc"
    end
    status:close()
    local program = [[
      local openssl = require "openssl"
      local cms, folder = openssl.cms, %q
      local key = openssl.pkey.new("ec", "prime256v1")
      local cert = openssl.x509.issue { subject = "/CN=a", key = key, extensions = "extendedKeyUsage=emailProtection" }
      local function open(name, mode) return assert(io.open(folder .. "/" .. name, mode or "rb")) end
      local function peak() return tonumber(io.open("/proc/self/status"):read("*a"):match "VmHWM:%%s*(%%d+)") end
      local size, file, taken = 32 * 1024 * 1024, open("plain", "wb"), 0
      assert(file:seek("set", size - 1) and file:write "x" and file:close())
      local counter = { write = function(_, piece) taken = taken + #piece return true end }
      local before = peak()
      local signature = assert(cms.sign { input = open "plain", cert = cert, key = key, detached = true })
      assert(cms.verify { message = signature, input = open "plain", trust = cert })
      assert(cms.sign { input = open "plain", cert = cert, key = key, output = open("message", "wb") })
      assert(cms.verify { message = open "message", trust = cert, output = counter })
      assert(cms.encrypt { input = open "plain", recipients = cert, output = open("message", "wb") })
      assert(cms.decrypt { message = open "message", cert = cert, key = key, output = counter })
      assert(taken == 2 * size and os.remove(folder .. "/message"))
      io.write(peak() - before)
    ]]
    local grown_kib = tonumber((shell.lua(program:format(shell.folder()))))
    assert.is_true(grown_kib < 16 * 1024, grown_kib .. " KiB")
  end)
end)
