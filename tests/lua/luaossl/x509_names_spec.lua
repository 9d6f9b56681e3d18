local compare = require "support.luaossl".compare
local setup = require "support.luaossl_certificates"

describe("luaossl's x509.name, x509.altname and x509.chain", function()
  local cases = {
    'name.new(), tostring(name.new()), name.new():all()',
    'name.new():add("CN", "a"):add("organizationName", "b"):add("2.5.4.6", "US"):add("1.2.3.4", 5):all()',
    'tostring(name.new():add("CN", "caf\\233"):add("CN", "a\\0b"):add("1.2.3.4", "x"))',
    'listed(leaf:getSubject())',
    'local step = ca:getSubject():each() return { step() }, { step() }, select("#", step())',
    'name.new():add("nonsense", "a")',
    'name.new():add("", "a")',
    'name.new():add("C", "USA")',
    'name.new():add("CN", "")',
    'name.new():add("CN")',
    'name.new():add({}, "a")',
    'local copy = ca:getSubject():add("CN", "more") return tostring(copy), tostring(ca:getSubject())',
    'local old = name.interpose("size", function(self) return #self:all() end) return old, ca:getSubject():size()',
    { 'tostring(name.new():add("CN\\0x", "a"))', ours = 'raises "x509.name:add"' },

    'altname.new(), tostring(altname.new()), listed(altname.new())',
    'listed(leaf:getSubjectAlt())',
    [[local names = altname.new()
      for _, kind in ipairs { "RFC822Name", "rfc822", "EMAIL", "UniformResourceIdentifier", "uri", "DNSName", "dns" } do
        names:add(kind, "a, DNS:b\0c")
      end
      return tostring(names:add("IPAddress", "192.0.2.1"):add("DNS", ""):add("DNS", ("x"):rep(300)))]],
    [[local inner = name.new():add("CN", "a")
      local names = altname.new():add("DirName", inner)
      inner:add("CN", "b")
      return listed(names)]],
    'altname.new():add("RID", "1.2.3")',
    'altname.new():add("DirName", "/CN=a")',
    'altname.new():add("DNS")',
    'altname.new():add()',
    'altname.interpose("first", print), altname.interpose("first", nil) == print',
    { 'tostring(leaf:getSubjectAlt()):match "DirName.*"', ours = '"DirName:CN=inner"' },
    { '(pcall(altname.new().add, altname.new(), "IP", "192.0.2.1\\0x"))', ours = "false" },

    'chain.new(), listed(chain.new())',
    'listed(chain.new():add(leaf):add(ca):add(leaf))',
    [[local certificate = x509.new(LEAF)
      local list = chain.new():add(certificate)
      certificate:setSerial(1)
      for _, each in getmetatable(list).__ipairs(list) do each:setSerial(2) end
      return listed(list)]],
    'chain.new():add(LEAF)',
    'chain.new():add(x509.new())',
    'chain.interpose("first", print), chain.new().first == print',
  }
  for address in ([[0.0.0.0 255.255.255.255 :: ::1 1:: 2001:DB8:0:0:1:0:0:1 ::ffff:192.0.2.1 ::192.0.2.1 1:2:3:4:5:6:7::
    1:2:3:4:5:6:1.2.3.4 1:0:2:3:4:5:6:7 1.2.3 1.2.3.256 01.2.3.4 1.2.3.4.5 1.2.3.4,DNS:a 1::2::3 ::: :1 1: 12345::
    1:2:3:4:5:6:7 1:2:3:4::5:6:7:8 ::1.2.3.4:5 1.2.3.4:: ::1%lo a.test]]):gmatch "%S+" do
    cases[#cases + 1] = ('listed(altname.new():add("IP", %q))'):format(address)
  end
  compare(it, pending, setup, cases)
end)
