-- Rust's ordinary allocations end the process when memory runs out. Copies of bulk data must fail instead.
local shell = require "support.shell"

local MEBIBYTES, LOWEST_CAP = 24, 64

local PROGRAM = [[
  local openssl = require "openssl"
  local asn1, cms, pkcs7, x509 = openssl.asn1, openssl.cms, openssl.pkcs7, openssl.x509
  local key = openssl.pkey.new("ec", "P-256")
  local cert = x509.issue { subject = { CN = "a" }, key = key }
  local returned, result = pcall(function()
    local bulk = ("x"):rep(%d * 2 ^ 20)
    %s
  end)
  io.write(returned and result and "works" or "refused")
]]

describe("when memory runs out #slow #posix", function()
  for name, source in pairs {
    ["a PKCS#7 message"] = "local signed = pkcs7.sign(bulk, cert, key) return signed:export 'der' and signed:export()",
    ["a CMS message"] = "return cms.read(cms.data(bulk):export(nil, 0, 'der')):data()",
    ["an ASN.1 string"] = "local text = asn1.new_string(bulk) return text:toutf8() and #tostring(text) > #bulk",
    ["an ASN.1 value"] = "return asn1.new_type(assert(asn1.new_string(bulk))):info()",
    ["an extension"] = "local value = assert(asn1.new_string(bulk, 4))\n"
      .. "return x509.extension.new_extension { object = '1.2.3', value = value }:export()",
  } do
    it(name .. " is refused, and the process lives", function()
      local program, cap = PROGRAM:format(MEBIBYTES, source), LOWEST_CAP
      -- Steps below the size of the data make each of its copies, in turn, the one that fails.
      while shell.lua(program, ("ulimit -c 0; ulimit -v %d;"):format(cap * 1024)) == "refused" do
        cap = cap + MEBIBYTES * 3 / 4
        assert(cap < 32 * MEBIBYTES, "no cap is high enough")
      end
      assert(cap > LOWEST_CAP, "the lowest cap was not felt")
    end)
  end
end)
