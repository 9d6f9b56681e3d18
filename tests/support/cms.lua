-- A root, three people whom it has certified, and the `openssl cms` command.
local authority = require "support.authority"
local openssl = require "openssl"
local shell = require "support.shell"

local function load(person)
  person.cert = assert(openssl.x509.read(person.pem))
  person.key = assert(openssl.pkey.read(shell.read(person.key_path), true))
  return person
end

local root = load(authority.issue "root")
local fixture = {
  root = root,
  store = openssl.x509.store.new { root.cert },
  alice = load(authority.issue("alice", root)),
  bob = load(authority.issue("bob", root)),
  bytes = "line\nends\r\n\0\255 stay",
}

local rsa = { path = shell.file(), key_path = shell.file() }
local request = "req -x509 -newkey rsa:2048 -noenc -subj /CN=rsa -CA %s -CAkey %s -keyout %s -out %s"
shell.openssl(request, root.path, root.key_path, rsa.key_path, rsa.path)()
rsa.pem = shell.read(rsa.path)
fixture.rsa = load(rsa)

function fixture.command(format, ...)
  return shell.openssl("cms " .. format, ...)
end

function fixture.der(message)
  return assert(message:export(nil, 0, "der"))
end

function fixture.read(input, ...)
  return assert(openssl.cms.read(input, ...))
end

--- `options`, after the fields of `changes` have been put in.
function fixture.with(options, changes)
  for name, value in pairs(changes or {}) do
    options[name] = value
  end
  return options
end

--- `text` with its one `old` replaced.
function fixture.replace(text, old, new)
  local first, last = assert(text:find(old, 1, true))
  return text:sub(1, first - 1) .. new .. text:sub(last + 1)
end

return fixture
