-- docs/testing.md explains WALK_SEED, WALK_ROUNDS and WALK_ONLY.
local child = require "walk.child"
local support = require "support"

local SEED, ROUNDS, ONLY = os.getenv "WALK_SEED" or "1", os.getenv "WALK_ROUNDS" or 1, os.getenv "WALK_ONLY"

local function lines(output, word)
  local found = {}
  for rest in output:gmatch(word .. " ([^\n]*)") do
    found[#found + 1] = rest
  end
  return found
end

--- Fails unless `share` of the functions that are listed under `wanted` are also under `reached`.
local function assert_reach(output, wanted, reached, share)
  local all, missed = lines(output, wanted), {}
  for _, name in ipairs(all) do
    missed[#missed + 1] = not output:find(reached .. " " .. name .. "\n", 1, true) and name or nil
  end
  assert(#all > 0 and #missed <= #all * (1 - share), "never " .. reached .. ": " .. table.concat(missed, ", "))
end

describe("misuse of every function and method #slow #preloaded", function()
  it("brings no signal, panic, hang, error that is not a string, or leftover in OpenSSL's queue", function()
    local output = child(('require("walk.misuse").run(%q, %d, %q)'):format(SEED, ROUNDS, ONLY or ""))
    local faults = lines(output, "FAULT")
    assert(#faults == 0, ("with WALK_SEED=%s:\n%s"):format(SEED, table.concat(faults, "\n")))
    assert.is_true(#lines(output, "CALLED") > (ONLY and 0 or 1000))
    if not ONLY then
      -- A walk that is always refused at the first check would show little.
      assert_reach(output, "CALLED", "RETURNED", 0.95)
      assert_reach(output, "CALLS_BACK", "REENTERED", 0.8)
    end
  end)

  if not require "walk.https" then
    it("includes ssl.https", function() pending "needs LuaSocket, which Debian lacks for Lua 5.5" end)
  end
end)

describe("the walk #slow #preloaded", function()
  --- What it prints when `openssl.rand_status` has this body.
  local function walk_with(body)
    return child(([[
      local outside, probe, verdict = require "walk.outside", require "walk.probe", require "walk.verdict"
      local openssl, socket = require "openssl", require "socket"
      if not verdict.sees_queue then print "NO QUEUE" end
      verdict.patience = 1
      function openssl.rand_status() %s end
      require("walk.misuse").run(1, 1, "openssl.rand_status")
    ]]):format(body))
  end

  for _, case in ipairs {
    { "a signal", "probe.raise(11)", "signal 11" },
    { "a panic", [[error("internal error in 'f': planted", 0)]], "internal error in 'f': planted" },
    { "a panic that a shim returns", [[return nil, "internal error in 'f': x"]], "internal error in 'f': x" },
    { "an error that is not a string", "error {}", "raised a table" },
    { "a loop", "repeat until false", "hung" },
    { "a wait", "socket.sleep(60)", "hung" },
    { "an object without a specimen", "return io.stdout", "gave an object of a class without a specimen" },
    -- Both of these lead to listeners of this test, should the fence fail.
    { "another form of host", 'openssl.bio.connect("127.1:" .. outside.port)', "left the fence" },
    {
      "another listener",
      'local other = socket.bind("127.0.0.1", 0); socket.connect(other:getsockname())',
      "left the fence",
    },
  } do
    it("names the call that brings " .. case[1], function()
      support.contains(walk_with(case[2]), "FAULT " .. case[3] .. ": openssl.rand_status")
    end)
  end

  it("names the call that leaves an entry in the error queue", function()
    local output = walk_with "if verdict.sees_queue then probe.litter() end"
    if output:find "NO QUEUE" then return pending "a vendored OpenSSL does not share its queue" end
    support.contains(output, "in the error queue: openssl.rand_status(")
  end)

  it("finds no fault in a sound function", function() assert.same({}, lines(walk_with "return true", "FAULT")) end)

  it("fails for a class without a specimen, and calls nothing that has no annotation", function()
    local output = child [[
      require("walk.specimens")["openssl.ocsp_onereq"] = nil
      require("openssl").novel = function() print "RAN" end
      require("walk.misuse").run(1, 1, "openssl.novel")
    ]]
    assert.same({
      "has no specimen: openssl.ocsp_onereq",
      "has no annotation to tell which arguments are safe: openssl.novel",
    }, lines(output, "FAULT"))
    assert.is_nil(output:find "RAN")
  end)
end)
