local keys = require "support.keys"
local shell = require "support.shell"
local support = require "support"
local x509 = require("support.openssl").x509

local function issue(given) return x509.issue { subject = { CN = "a" }, key = keys.ec, extensions = given } end
local function text_of(certificate) return shell.openssl "x509 -noout -text"(certificate:export()) end

describe("text in names and extensions", function()
  it("is refused where a lone CR would hide or add a setting", function()
    local usage = "extendedKeyUsage = codeSigning"
    for _, start in ipairs { "# note", "nsComment = a", "nsComment = a # note", "nsComment = it's", "[default]" } do
      support.fails("CR without an LF", issue(start .. "\r" .. usage .. "\r"))
      for _, line_end in ipairs { "\n", "\r\n", "\r\r\n" } do
        support.contains(text_of(issue(start .. line_end .. usage .. line_end)), "Code Signing")
      end
    end
    support.contains(issue('nsComment = "a\rb"'):export "der", "\22\3a\rb")
  end)

  it("never ends a list at a line break", function()
    support.contains(text_of(issue { nsCertType = "client\n" }), "SSL Client")
    support.fails("line break", issue { subjectAltName = "DNS:a.test\r,DNS:b.test" })
    local points = "crlDistributionPoints = point\n[point]\nfullname = URI:http://a.test/%s,URI:http://b.test/"
    support.fails("line break", issue(points:format "\\n"))
    support.contains(text_of(issue(points:format "")), "URI:http://b.test/")
  end)

  it("stays one entry or one name, whatever it holds", function()
    local odd = "a\0/O=b+OU=c,L=d\r\n"
    local certificate = x509.issue { subject = { CN = odd }, key = keys.ec, dns = "a.test,DNS:b.test\n" }
    local subject = shell.openssl "x509 -noout -subject -nameopt RFC2253"(certificate:export())
    assert.equal("subject=CN=a\\00/O=b\\+OU=c\\,L=d\\0D\\0A\n", subject)
    support.contains(certificate:export "der", "\48\20\130\18a.test,DNS:b.test\n")
  end)

  it("is not lost outside an array", function()
    for _, list in ipairs { { [2] = "b" }, { "a", other = "b" }, { ["a.test"] = true } } do
      support.raises("array expected", x509.name.new, { CN = "a", OU = list })
      support.raises("array expected", x509.issue, { subject = { CN = "a" }, key = keys.ec, dns = list })
    end
    assert.equal("/OU=a", x509.name.new({ OU = { "a", n = 1 } }):oneline())
  end)
end)
