-- A signal, a NUL, a broken connection or a pause is not the end of the data.
local openssl = require "support.openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local socket = require "socket"
local support = require "support"
local bio, fails = openssl.bio, support.fails

local SOURCES = {
  "bio.fd(0)",
  "bio.file '/dev/stdin'",
  "bio.filter('buffer'):push(bio.fd(0))",
}

--- `command` has %s where the interpreter goes.
local function run(command, source, input)
  local script = shell.file("local openssl = require 'openssl'\nlocal bio = openssl.bio\n" .. source)
  return (shell.run(command:format(shell.interpreter .. " " .. script), input))
end

describe("under a hail of signals #posix", function()
  local preload
  setup(function()
    local library = shell.file()
    shell.run("${CC:-cc} -shared -fPIC -x c -o " .. library .. " -", [[
      #include <signal.h>
      #include <sys/time.h>
      static void ignore(int number) { (void)number; }
      __attribute__((constructor)) static void start(void) {
        struct sigaction action = { .sa_handler = ignore }; /* without SA_RESTART */
        struct itimerval often = { { 0, 2000 }, { 0, 2000 } };
        sigaction(SIGALRM, &action, 0);
        setitimer(ITIMER_REAL, &often, 0);
      }
    ]])
    preload = "LD_PRELOAD=" .. library .. " %s"
  end)

  for _, source in ipairs(SOURCES) do
    it(source .. " gives every byte, and then the end", function()
      local slowly = "(for piece in a b '\\n' c d e f; do sleep 0.03; printf $piece; done) | "
      local output = run(slowly .. preload, "local stream = " .. source .. "\n" .. [[
        io.write(stream:gets(), stream:read(1), "|", openssl.base64(stream), "|", select(2, stream:read()))
      ]])
      assert.equal("ab\nc|ZGVm|0", output)
    end)
  end

  it("a descriptor takes all that is written", function()
    local output = run(preload .. " | (sleep 0.2; wc -c)", [[
      local chain = bio.filter("base64"):push(bio.fd(1))
      assert(bio.fd(1):write(("x"):rep(100000)) == 100000)
      assert(chain:write(("x"):rep(48000)) == 48000 and chain:flush())
    ]])
    assert.equal(165000, tonumber(output))
  end)

  it("a file takes all that is written, or fails its close", function()
    local verdict = shell.file()
    local output = run(preload .. " | (sleep 0.2; wc -c)", ([[
      local file = bio.file("/dev/stdout", "w")
      for _ = 1, 2000 do file:write(("x"):rep(100)) end
      io.open(%q, "w"):write(select(2, file:close()) or "whole"):close()
    ]]):format(verdict))
    support.contains(shell.read(verdict), tonumber(output) == 200000 and "whole" or "Interrupted system call")
  end)
end)

describe("a line from a descriptor #posix", function()
  it("keeps its NULs", function()
    local output = run("%s", [[
      local stream = bio.fd(0)
      for line in function() return (stream:gets(5)) end do io.write(line, "|") end
    ]], "a\0b\n\0\n1234\0")
    assert.equal("a\0b\n|\0\n|1234|\0|", output)
  end)

  it("is not the end when the read fails", function()
    assert.equal("Is a directory", run("%s <" .. shell.folder(), "io.write((select(2, bio.fd(0):gets())))"))
  end)
end)

describe("a TLS connection that is cut", function()
  for _, kind in ipairs { "buffer", "base64" } do
    it("does not end behind a " .. kind .. " filter", function()
      local host = pki.issue("host.test", "subjectAltName = DNS:host.test")
      local serving = openssl.ssl.ctx_new "TLS"
      assert(serving:use(openssl.pkey.read(shell.read(host.key_path), true), openssl.x509.read(shell.read(host.path))))
      local near, far = bio.pair()
      local client, server = openssl.ssl.ctx_new("TLS"):ssl(near, false), serving:ssl(far, true)
      for _ = 1, 4 do
        client:handshake()
        server:handshake()
      end
      assert(server:write "Zm9v\n")
      far:shutdown()
      local chain = bio.filter(kind):push(bio.filter("ssl", client))
      assert.equal(kind == "base64" and "foo" or "Zm9v\n", chain:read(100))
      for _ = 1, 2 do
        local data, message = chain:read(100)
        assert.same({ nil, "string" }, { data, type(message) })
      end
    end)
  end
end)

describe("a socket", function()
  local near, far, stream
  before_each(function()
    local listener = assert(socket.bind("127.0.0.1", 0))
    near = assert(socket.connect("127.0.0.1", (select(2, listener:getsockname()))))
    far = assert(listener:accept())
    listener:close()
    stream = bio.socket(near:getfd())
    assert(stream:nbio(false))
  end)
  after_each(function()
    near:close()
    far:close()
  end)

  for _, filter in ipairs { "buffer", "base64" } do
    it("that is reset does not end behind a " .. filter .. " filter #reset", function()
      far:send "Zm9v\n"
      far:setoption("linger", { on = true, timeout = 0 })
      far:close()
      local chain = bio.filter(filter):push(stream)
      assert.equal(filter == "base64" and "foo" or "Zm9v\n", chain:read(100))
      fails("Connection reset", chain:read(100))
      fails("Connection reset", stream:read(100))
    end)
  end

  it("that would block is not read as a whole input", function()
    far:send "the first half"
    socket.select({ near }, nil, support.patience(10))
    assert(stream:nbio(true))
    fails("would block before its end", openssl.base64(stream))
  end)
end)
