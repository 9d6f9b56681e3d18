-- The objects of `ssl` beside C modules that know LuaSec's classes. Each case has a process of its own, since load
-- order matters and a fault is a crash.
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"

local identity = pki.issue("localhost", "subjectAltName = DNS:localhost")

local function library_path(name)
  for template in package.cpath:gmatch "[^;]+" do
    local path = template:gsub("%?", name)
    local file = io.open(path)
    if file then return file:close() and path end
  end
end

local function with_library(name, title, source, check)
  it(title, function()
    local path = library_path(name)
    if not path then return pending(("needs the C module %s for %s"):format(name, _VERSION)) end
    check(shell.lua(("local LIBRARY, PEM = %q, %q\n"):format(path, shell.read(identity.path)) .. source))
  end)
end

local CONTEXT = [[
  local ssl = require "ssl"
  local context = assert(ssl.newcontext { mode = "client", protocol = "any", verify = "peer" })
]]

describe("cqueues", function()
  local LOAD = 'local socket = require "cqueues.socket"\n'
  local START = [[
    local near, far = socket.pair()
    print(pcall(near.starttls, near, context, 0))
    print(pcall(near.starttls, near, 0, context))
    near:onerror(function(_, _, why) return why end)
    print("without one:", select(2, near:starttls(0)) == require("cqueues.errno").ETIMEDOUT, far ~= nil)
  ]]

  for order, source in pairs { before = LOAD .. CONTEXT, after = CONTEXT .. CONTEXT .. LOAD } do
    with_library("_cqueues", "refuses a context if it was loaded " .. order, source .. START, function(output)
      support.contains(output, "bad argument #1 to 'starttls' (cqueues cannot use a context of lua-openssl-rs")
      support.contains(output, "bad argument #2 to 'starttls' (cqueues cannot use a context of lua-openssl-rs")
      support.contains(output, "without one:\ttrue")
    end)
  end

  it("stays missing where it is not installed", function()
    local output = shell.lua(CONTEXT .. [[
      package.path, package.cpath = "", ""
      print(pcall(require, "cqueues.socket"))
      print(pcall(require, "cqueues.socket"))
    ]])
    assert.equal(2, select(2, output:gsub("false\t[^\n]*module 'cqueues.socket' not found", "")))
  end)
end)

describe("LuaSec's C library", function()
  local LOAD = [[
    local function open(name) return assert(package.loadlib(LIBRARY, "luaopen_ssl_" .. name))() end
    local their_context, their_core, their_x509 = open "context", open "core", open "x509"
    local theirs = { context = assert(their_context.create "any"), certificate = assert(their_x509.load(PEM)) }
  ]]
  local MIX = [[
    local connection, certificate = assert(require("ssl.core").create(context)), assert(ssl.loadcertificate(PEM))
    print(pcall(their_context.setdepth, context, 1))
    print(pcall(their_core.info, connection))
    print(pcall(theirs.certificate.serial, certificate))
    print(pcall(require("ssl.context").setdepth, theirs.context, 1))
    print(pcall(certificate.serial, theirs.certificate))
    assert(their_context.setdepth(theirs.context, 1) and their_context.setmode(theirs.context, "client"))
    assert(their_core.create(theirs.context):want() == "nothing" and connection:want() == "nothing")
    assert(their_x509.load(PEM):digest() == certificate:digest())
  ]]

  for order, source in pairs { before = LOAD .. CONTEXT, after = CONTEXT .. LOAD } do
    with_library("ssl", "keeps to its own objects if it was loaded " .. order, source .. MIX, function(output)
      assert.equal(5, select(2, output:gsub("false\t[^\n]* expected, got ", "")), output)
    end)
  end
end)

describe("the registry", function()
  it("leads to the methods of each class, also after the modules are loaded again", function()
    local output = shell.lua(CONTEXT .. [[
      for name in pairs(package.loaded) do
        if name:find "^ssl" then package.loaded[name] = nil end
      end
    ]] .. CONTEXT .. ([[
      for name, object in pairs {
        Certificate = ssl.loadcertificate(%q), Connection = require("ssl.core").create(context), Context = context,
      } do
        local entry = debug.getregistry()["SSL:" .. name]
        entry.__index.added = name
        print(object.added == name and getmetatable(object) == entry and debug.getmetatable(object) ~= entry)
      end
    ]]):format(shell.read(identity.path)))
    assert.equal("true\ntrue\ntrue\n", output)
  end)
end)
