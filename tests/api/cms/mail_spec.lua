local fixture = require "support.cms"
local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local cms, pkcs7, fails = openssl.cms, openssl.pkcs7, support.fails
local alice, store, replace = fixture.alice, fixture.store, fixture.replace

local function their_sign(content, options)
  return fixture.command("-sign -signer %s -inkey %s " .. options, alice.path, alice.key_path)(content)
end

local function base64(bytes) return shell.openssl "base64"(bytes) end

local READERS = {
  cms = function(mail)
    local message, part = cms.read(mail)
    if not message then return nil, part, -1 end
    return cms.verify(message, { store = store, content = part, flags = "binary" })
  end,
  pkcs7 = function(mail)
    local message, part = pkcs7.read(mail)
    if not message then return nil, part, -1 end
    return message:verify(nil, store, part)
  end,
}

local BYTES = "a\nb\r\nc\r\r\n\0\255 --edge\n" .. ("\r"):rep(2100) .. "\r"
local BINARY = "Content-Transfer-Encoding: binary\r\n"
local SIGNATURE = "Content-Type: application/pkcs7-signature; name=smime.p7s\r\n"

local function multipart(part, second, line_end)
  local head = 'Content-Type: multipart/signed; protocol="application/pkcs7-signature";\r\n\tboundary="edge"'
  return table.concat({ head, "", "--edge", part, "--edge", second, "--edge--", "" }, line_end or "\r\n")
end

describe("S/MIME", function()
  local opaque = their_sign(BYTES, "-nodetach -binary -outform der")
  local part = "Content-Type: application/edifact\r\n" .. BINARY .. "\r\n" .. BYTES
  local raw = their_sign(part, "-binary -outform der")
  local encoded, bare = SIGNATURE .. "\r\n" .. base64(raw), their_sign(part, "-binary -noattr -outform der")
  local undeclared = "Content-Type: application/edifact\r\n\r\n" .. BYTES
  local of_undeclared = SIGNATURE .. "\r\n" .. base64(their_sign(undeclared, "-binary -outform der"))
  local as2 = multipart(part, SIGNATURE .. BINARY .. "\r\n" .. raw)
  local text, text64 = their_sign("one\ntwo\n", "-text"), base64(opaque)

  for name, open in pairs(READERS) do
    describe("in " .. name .. ".read", function()
      it("may be binary or base64, under its own type or as an octet stream", function()
        local kinds = { "application/pkcs7-mime", "Application/X-PKCS7-MIME (a; b)", "application/octet-stream" }
        for _, kind in ipairs(kinds) do
          local head = "POST /as2 HTTP/1.1\r\nCONTENT-TYPE:\r\n " .. kind .. "; name=smime.p7m\r\n"
          for _, rest in ipairs {
            BINARY .. "\r\n" .. opaque,
            "\r\n" .. opaque .. "\r\n",
            BINARY .. "\r\n" .. text64,
            "\r\n\r\n" .. text64 .. "\n-- \nA mailing list\n",
            "\n-----BEGIN PKCS7-----\n" .. text64 .. "-----END PKCS7-----\n",
          } do
            assert.equal(BYTES, (assert(open(head .. rest))))
          end
        end
      end)

      it("keeps every byte of a binary part", function()
        assert.equal(part, (assert(open(as2))))
        assert.equal(part, (assert(open(multipart(part, encoded)))))
        assert.equal(part, (assert(open(multipart(part, encoded, "\n")))))
        assert.equal(part, (assert(open(replace(as2, "pkcs7-signature; name", "octet-stream; name")))))
        assert.equal(undeclared, (assert(open(multipart(undeclared, of_undeclared)))))
      end)

      it("goes by the headers if the signer states no hash", function()
        assert.equal(part, (assert(open(multipart(part, SIGNATURE .. "\r\n" .. base64(bare))))))
        assert.equal(part, (assert(open(multipart(part, SIGNATURE .. "\r\n" .. bare)))))
        assert.equal("a\r\nb", (assert(open(their_sign("a\nb", "-noattr"):gsub("\r", "")))))
      end)

      it("restores the line ends of text", function()
        for _, line_end in ipairs { "\n", "\r\n", "\r\r\n" } do
          assert.equal("Content-Type: text/plain\r\n\r\none\r\ntwo\r\n", (assert(open((text:gsub("\r?\n", line_end))))))
        end
      end)

      it("takes headers that are folded anywhere, and blanks in base64", function()
        for _, edit in ipairs {
          { 'protocol="application/', 'protocol="application/\r\n ' },
          { ';\r\n\tboundary="edge"', "\r\n BOUNDARY = edge ; x=y" },
          { ';\r\n\tboundary=', '; (x=y; "boundary"=' },
          { "\r\n\r\nMII", "\r\n\r\nMII \t" },
        } do
          assert.equal(part, (assert(open(replace(multipart(part, encoded), edit[1], edit[2])))))
        end
      end)

      it("takes no boundary from inside another parameter or a comment", function()
        for _, decoy in ipairs { 'name="a; boundary=other"', 'name = "a boundary=other"', "x=y (no boundary=other)" } do
          assert.equal(part, (assert(open(replace(as2, "protocol=", decoy .. "; protocol=")))))
        end
      end)

      it("passes over a delimiter that is repeated", function()
        assert.equal(part, (assert(open(replace(as2, "\r\n--edge\r\n", "\r\n--edge\r\n--edge\r\n")))))
        assert.equal(part, (assert(open(replace(as2, "\r\n--edge--", "\r\n--edge\r\n--edge--")))))
      end)

      it("does not verify once a binary part has changed", function()
        for _, changed in ipairs { "a\r\nb\r\n", "a\nb\n", "A\nb\r\n" } do
          assert.is_nil((open(replace(as2, "a\nb\r\n", changed))))
        end
        assert.is_nil((open(multipart(part:sub(1, -3), encoded))))
      end)

      it("names what is wrong", function()
        fails("truncated", open(as2:sub(1, -12)))
        fails("exactly two parts", open(multipart(part, encoded .. "\r\n--edge\r\n\r\nnot signed")))
        fails("exactly two parts", open(replace(as2, "\r\n--edge\r\n" .. SIGNATURE, "\r\n")))
        fails("no boundary", open(replace(as2, "boundary", "border")))
        fails("'text/plain', not a signature", open(multipart(part, "Content-Type: text/plain\r\n\r\n" .. raw)))
        fails("not a message in binary or in base64", open "Content-Type: application/pkcs7-mime\n\n?")
        fails("S/MIME message is damaged", open("Content-Type: application/pkcs7-mime\n\n" .. opaque:sub(1, -2)))
        fails("this is a certificate", open("Content-Type: application/octet-stream\n\n" .. alice.pem))
      end)

      it("leaves other mail to the reader of PEM", function()
        local pem = "-----BEGIN PKCS7-----\n" .. text64 .. "-----END PKCS7-----\n"
        assert.equal(BYTES, (assert(open("Content-Type: text/plain\n\nContent-Type: multipart/signed\n" .. pem))))
      end)
    end)
  end

  it("is split as the openssl command splits it", function()
    local mail = multipart(undeclared, of_undeclared)
    assert.equal(fixture.command("-verify -binary -crlfeol -CAfile %s", fixture.root.path)(mail), (READERS.cms(mail)))
  end)

  it("keeps the line ends of text with the flag binary", function()
    local _, kept = assert(cms.read(text:gsub("\r", ""), "smime", "binary"))
    assert.equal("Content-Type: text/plain\n\none\ntwo\n", kept:get_mem())
  end)

  it("may be a binary envelope", function()
    local sealed = fixture.command("-encrypt -binary -aes128 -stream -outform der %s", fixture.rsa.path)(BYTES)
    local mail = "Content-Type: application/pkcs7-mime; smime-type=enveloped-data\r\n" .. BINARY .. "\r\n" .. sealed
    assert.equal(BYTES, cms.decrypt(fixture.read(mail), fixture.rsa.key, fixture.rsa.cert))
    assert.equal(BYTES, pkcs7.read(mail):decrypt(fixture.rsa.cert, fixture.rsa.key))
  end)
end)
