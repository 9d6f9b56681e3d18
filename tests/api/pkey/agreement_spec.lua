local keys = require "support.keys"
local openssl = require "support.openssl"
local shell = require "support.shell"
local support = require "support"
local pkey = openssl.pkey

describe("key agreement", function()
  it("gives RFC 5903's secret for P-256", function()
    local key =
      pkey.new { alg = "ec", ec_name = "P-256", d = "C88F01F510D9AC3F70A292DAA2316DE544E9AAB8AFE84049C62A9C57862D1433" }
    local peer = pkey.new {
      alg = "ec",
      ec_name = "P-256",
      x = "D12DFB5289C8D4F81208B70270398C342296970A0BCCB74C736FC7554494BF63",
      y = "56FBF3CA366CC23E8157854C13C58D6AAC23F046ADA30F8353E74F33039872AB",
    }
    assert.equal(support.unhex "D6840F6B42F6EDAFD13116E0E12565202FEF8E9ECE7DCE03812464D04B9442DE", key:derive(peer))
  end)

  it("gives the openssl command's DH secret, from a key, bytes or a bn", function()
    for _, key in ipairs { keys.dh, pkey.new("dh", 512) } do
      local group = key:parse().dh
      local peer = pkey.new({ alg = "dh", p = group.p, g = group.g }):get_public()
      local expected = shell.openssl("pkeyutl -derive -inkey %s -peerkey %s", keys.file(key), keys.file(peer))()
      local value = peer:parse().dh:parse().pub_key
      assert.equal(expected, pkey.derive(key, peer))
      for _, form in ipairs { peer, value, value:totext() } do
        assert.equal(expected, key:compute_key(form))
      end
    end
  end)

  it("refuses a degenerate or foreign peer", function()
    local p = support.unhex(keys.dh:parse().dh.p)
    for _, value in ipairs { "", "\0", "\1", support.tamper(p), p } do
      support.fails("cannot agree", keys.dh:compute_key(value))
    end
    support.fails("cannot agree", keys.ec:derive(pkey.new("ec", "P-384")))
  end)

  it("raises on misuse", function()
    support.raises("EC key expected, got DH", pkey.derive, keys.ec, keys.dh)
    support.raises("DH key expected, got RSA", keys.rsa.compute_key, keys.rsa, "\2")
    support.raises("private key expected", pkey.derive, keys.ec:get_public(), keys.ec)
  end)
end)
