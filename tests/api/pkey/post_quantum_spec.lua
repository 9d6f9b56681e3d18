-- ML-KEM and ML-DSA against the `openssl` command. protocols_spec.lua has ML-DSA in certificates and TLS.
local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local versions = require "support.versions"
local pkey = openssl.pkey

--- A key of ours, one of the command's as we read it, and the path of the latter.
local function pair_of(alg, skip)
  local ours = keys.new(alg, skip)
  if versions.command_before "3.5" then return skip "the openssl command has ML-KEM and ML-DSA from 3.5" end
  local pem = shell.openssl("genpkey -algorithm %s", alg)()
  local theirs = assert(pkey.read(pem))
  assert.equal(pem, theirs:export())
  assert.equal(shell.openssl "pkey -pubout"(ours:export()), ours:get_public():export())
  return ours, theirs, shell.file(pem)
end

describe("the openssl command", function()
  for _, alg in ipairs { "ml-kem-512", "ml-kem-768", "ml-kem-1024" } do
    it("trades secrets with " .. alg, function()
      local ours, theirs, their_path = pair_of(alg, pending)
      local ciphertext, secret = theirs:get_public():encapsulate()
      local their_secret = shell.file()
      shell.openssl("pkeyutl -decap -inkey %s -in %s -secret %s", their_path, shell.file(ciphertext), their_secret)()
      assert.equal(shell.read(their_secret), secret)

      local public = keys.file(ours:get_public())
      ciphertext = shell.openssl("pkeyutl -encap -pubin -inkey %s -secret %s", public, their_secret)()
      assert.equal(shell.read(their_secret), ours:decapsulate(ciphertext))
      assert.not_equal(shell.read(their_secret), assert(ours:decapsulate(support.tamper(ciphertext))))
    end)
  end

  for _, alg in ipairs { "ml-dsa-44", "ml-dsa-65", "ml-dsa-87" } do
    it("trades signatures with " .. alg, function()
      local ours, theirs, their_path = pair_of(alg, pending)
      local message = shell.file "message"
      local function accepts(signature)
        local verify = "openssl pkeyutl -verify -rawin -in %s -pubin -inkey %s -sigfile %s"
        return (shell.try(verify:format(message, keys.file(ours:get_public()), shell.file(signature))))
      end
      assert.same({ true, false }, { accepts(ours:sign "message"), accepts(ours:sign "massage") })

      local signature = shell.openssl("pkeyutl -sign -rawin -in %s -inkey %s", message, their_path)()
      assert.is_true(theirs:get_public():verify("message", signature))
      support.rejects("does not match", theirs:verify("message", support.tamper(signature, 1)))
      support.rejects("does not match", ours:verify("message", signature))
    end)
  end
end)
