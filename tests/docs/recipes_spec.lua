-- Runs docs/guides/recipes.md as it is written. What one language makes, the other must accept.
local markdown = require "support.markdown"
local openssl = require "support.openssl"
local server = require "support.server"
local shell = require "support.shell"
local support = require "support"

local PAGE = shell.read "docs/guides/recipes.md"
local PRELUDE = markdown.blocks(PAGE, "lua")[1]
local CA_SETUP = markdown.blocks(PAGE:match "\n## ca\n.*", "sh")[1]

-- Longer than one piece of the hash recipe, with bytes that text handling would change.
local MESSAGE = ("line\nline\r\n\0\255"):rep(6000)

local recipes, recipe_count = {}, 0
for title, start in PAGE:gmatch "\n### ([^\n]+)()" do
  local text = PAGE:sub(start, PAGE:find("\n##", start, true))
  recipes[title] = { sh = markdown.blocks(text, "sh")[1], lua = markdown.blocks(text, "lua")[1] }
  recipe_count = recipe_count + 1
end

local folder

local function read(name) return shell.read(folder .. "/" .. name) end
local function write(name, content) shell.write(folder .. "/" .. name, content) end
local function in_folder(command) return ("cd %s && export PASSWORD='correct horse' && %s"):format(folder, command) end
local function run(command) return (shell.run(in_folder(command))) end

local function flip_last_byte(name)
  local content = read(name)
  write(name, content:sub(1, -2) .. string.char(255 - content:byte(-1)))
end

--- Runs recipes in one language. `changes` maps patterns in their source to replacements.
local function runner(language, prefix, interpreter)
  local function command(title, changes)
    local source = recipes[title][language]
    for pattern, replacement in pairs(changes or {}) do
      assert(source:find(pattern), pattern .. " is not in " .. title)
      source = source:gsub(pattern, replacement)
    end
    return in_folder(interpreter .. " " .. shell.file(prefix .. source))
  end
  return setmetatable({
    name = language,
    --- The recipe must fail, for `reason`.
    refuses = function(title, reason, changes)
      local ok, output, errors = shell.try(command(title, changes))
      assert(not ok, title .. " succeeded")
      support.contains((output .. errors):lower(), reason)
    end,
  }, { __call = function(_, title, changes) return (shell.run(command(title, changes))) end })
end

local sh, lua = runner("sh", "", "sh -e"), runner("lua", PRELUDE, shell.interpreter)

local function issue(maker, issuer)
  maker "Make a key pair"
  maker "Request a certificate"
  maker "Make a root"
  issuer "Issue from a request"
end

describe("the recipes #slow", function()
  before_each(function()
    folder = shell.folder()
    write("message.txt", MESSAGE)
    run(CA_SETUP)
  end)
  after_each(server.stop_all)

  it("are all named in this spec, and hold all the code of the page", function()
    local spec = shell.read "tests/docs/recipes_spec.lua"
    for title, recipe in pairs(recipes) do
      assert(recipe.sh and recipe.lua, title .. " lacks a language")
      assert(spec:find('"' .. title .. '"', 1, true), title .. " is not tested")
    end
    assert.equal(1 + recipe_count, #markdown.blocks(PAGE, "lua"))
    assert.equal(1 + recipe_count, #markdown.blocks(PAGE, "sh"))
  end)

  it("print the command's hash and HMAC", function()
    assert.equal(sh "Hash a file", lua "Hash a file")
    assert.equal(sh "Compute an HMAC", lua "Compute an HMAC")
  end)

  it("decrypt a file made with -a and the default iterations", function()
    local text = run "openssl enc -aes-256-cbc -pbkdf2 -a -pass env:PASSWORD -in message.txt"
    write("message.enc", openssl.base64(text, false))
    lua("Decrypt with a password", { ["600000"] = "10000" })
    assert.equal(MESSAGE, read "message.out")
  end)

  for _, digest in ipairs { "md5", "sha256" } do
    it("decrypt a file made without -pbkdf2, with " .. digest, function()
      run(("openssl enc -aes-256-cbc -md %s -pass env:PASSWORD -in message.txt -out old.enc"):format(digest))
      for _, reader in ipairs { sh, lua } do
        write("message.out", "")
        reader("Decrypt a file made without -pbkdf2", { md5 = digest })
        assert.equal(MESSAGE, read "message.out")
      end
    end)
  end

  for _, order in ipairs { { sh, lua }, { lua, sh } } do
    local maker, checker = order[1], order[2]
    describe(("from %s to %s"):format(maker.name, checker.name), function()
      it("dgst", function()
        checker "Make a key pair"
        maker "Sign a file"
        checker "Verify a signature"
        flip_last_byte "message.txt"
        checker.refuses("Verify a signature", checker == sh and "verification failure" or "signature")
      end)

      it("enc", function()
        maker "Encrypt with a password"
        checker "Decrypt with a password"
        assert.equal(MESSAGE, read "message.out")
        write("message.enc", read "message.enc":sub(1, -2))
        checker.refuses("Decrypt with a password", "wrong final block length")
      end)

      it("genpkey and pkcs8", function()
        maker "Make a key pair"
        support.contains(run "openssl pkey -in key.pem -check -text", "NIST CURVE: P-256")
        assert.equal(run "openssl pkey -in key.pem -pubout", read "public.pem")
        maker "Add a passphrase"
        local structure = run "openssl asn1parse -in locked.pem"
        support.contains(structure, ":aes-256-cbc")
        support.contains(structure, (":%06X"):format(600000))
        checker "Remove a passphrase"
        assert.equal(read "key.pem", read "unlocked.pem")
      end)

      it("req, ca and verify", function()
        issue(checker, maker)
        checker "Verify a server's certificate"
        support.contains(run "openssl x509 -in cert.pem -noout -ext subjectAltName", "DNS:localhost")
        assert.equal(read "public.pem", run "openssl x509 -in cert.pem -noout -pubkey")
        checker.refuses("Verify a server's certificate", "hostname mismatch", { localhost = "other.test" })

        run "openssl ca -config ca.cnf -gencrl -crldays 7 -out crl.pem"
        checker "Check a revocation list"
        maker "Revoke a certificate"
        checker.refuses("Check a revocation list", "certificate revoked")
        support.contains(run "openssl crl -in crl.pem -noout -text", "Key Compromise")
      end)

      it("x509", function()
        issue(maker, maker)
        assert.equal(maker "Inspect a certificate", checker "Inspect a certificate")
        checker "Convert a certificate to DER"
        assert.equal(read "cert.pem", run "openssl x509 -inform DER -in cert.der")
      end)

      it("cms", function()
        maker "Make a root"
        checker "Make a key and its certificate"
        maker "Encrypt a message"
        checker "Decrypt a message"
        assert.equal(MESSAGE, read "message.out")
        flip_last_byte "message.p7m"
        checker.refuses("Decrypt a message", "decrypt")

        maker "Sign a message"
        checker "Verify a message"
        assert.equal(read "alice.pem", read "signer.pem")
        flip_last_byte "message.txt"
        checker.refuses("Verify a message", checker == sh and "verification failure" or "does not match")
      end)

      it("pkcs12", function()
        issue(maker, maker)
        maker "Pack a key and its chain"
        checker "Unpack a key and its chain"
        for _, part in ipairs { "key.pem", "cert.pem", "ca.pem" } do
          support.contains(read "bundle.pem", read(part))
        end
      end)

      it("ts", function()
        maker "Make a root"
        maker "Make a timestamp authority"
        checker "Ask for a timestamp"
        maker "Grant a timestamp"
        checker "Verify a timestamp"
        flip_last_byte "message.txt"
        checker.refuses("Verify a timestamp", "imprint mismatch")
        checker "Ask for a timestamp"
        checker.refuses("Verify a timestamp", "mismatch")
      end)

      it("ocsp", function()
        local function expect(status)
          checker "Ask for a status"
          maker "Answer with a status"
          if checker == sh then
            support.contains(sh "Check a status", "Cert Status: " .. status)
          elseif status == "good" then
            lua "Check a status"
          else
            lua.refuses("Check a status", status)
          end
        end

        issue(maker, maker)
        run "openssl ca -config ca.cnf -gencrl -crldays 7 -out crl.pem"
        expect "good"
        maker "Revoke a certificate"
        expect "revoked"
        checker "Ask for a status"
        checker.refuses("Check a status", "nonce")

        checker("Ask for a status", { ["ca%.pem"] = "cert.pem" })
        maker "Answer with a status"
        support.contains(run "openssl ocsp -respin status.resp -noverify -resp_text", "Cert Status: unknown")
      end)

      it("s_client", function()
        issue(maker, maker)
        local serve = "cd %s && exec openssl s_server -accept 127.0.0.1:$0 -cert cert.pem -key key.pem -WWW"
        local port = server.start("sh -c " .. shell.quote(serve:format(folder)) .. " $PORT").port
        assert.equal(MESSAGE, checker("Send a request over TLS", { ["4433"] = port }):match "\r\n\r\n(.*)")
        checker.refuses("Send a request over TLS", "hostname mismatch", { ["4433"] = port, localhost = "other.test" })
      end)
    end)
  end
end)
