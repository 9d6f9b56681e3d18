local openssl = require "openssl"
local pki = require "support.pki"
local shell = require "support.shell"
local support = require "support"

local ts, rejects = openssl.ts, support.rejects

describe("openssl.ts", function()
  local POLICY, DATA = "1.2.3.4.1", "a document"
  local root = pki.issue("Root", pki.CA)
  local tsa = pki.issue("TSA", "extendedKeyUsage = critical, timeStamping", root)
  local data_path, hash = shell.file(DATA), shell.openssl "dgst -sha256 -binary"(DATA)

  local function query(options) return ts.req_new(hash, "sha256", options or { cert_req = true, nonce = 7 }) end
  local function authority() return assert(ts.resp_ctx_new(tsa.cert, tsa.key, POLICY)) end
  local function verifier(subject) return assert(ts.verify_ctx_new(subject, root.cert)) end

  it("writes the request that the openssl command writes", function()
    local request = ts.req_new()
    assert(request:msg_imprint(ts.ts_msg_imprint_new(hash, "sha256")))
    assert(request:policy_id(POLICY) and request:cert_req(true))
    local theirs = shell.openssl("ts -query -data %s -sha256 -no_nonce -cert -tspolicy %s", data_path, POLICY)()
    local function text(der) return shell.openssl("ts -query -text -in %s", shell.file(der))() end
    support.contains(text(theirs), "Policy OID")
    assert.equal(text(theirs), text(request:export()))
    assert.equal(request:export(), query({ policy = POLICY, cert_req = 1 }):i2d())
    assert.equal(hash, ts.req_read(openssl.base64(theirs)):info().msg_imprint.hashed_msg)
    assert.equal(hash, ts.req_d2i(theirs):parse().msg_imprint.content)
    assert.is_false(query({ cert_req = 0 }):dup():cert_req())
  end)

  it("answers the openssl command, which accepts the answer", function()
    local request = shell.openssl("ts -query -data %s -sha512 -cert", data_path)()
    local path = shell.file(authority():sign(request):export())
    local output = shell.openssl("ts -verify -queryfile %s -in %s -CAfile %s", shell.file(request), path, root.path)()
    support.contains(output, "Verification: OK")
  end)

  it("verifies the openssl command's responses and tokens", function()
    local config = shell.file(
      ("[t]\nserial=%s\nsigner_digest=sha256\ndefault_policy=%s\ndigests=sha256\naccuracy=secs:2,millisecs:5\n"):format(
        shell.file "0FFF\n",
        POLICY
      )
    )
    local reply = "ts -reply -config %s -section t -queryfile %s -signer %s -inkey %s"
    local der = shell.openssl(reply, config, shell.file(query():export()), tsa.path, tsa.key_path)()
    local response = assert(ts.resp_read(der))
    assert.is_true(verifier(query()):verify(response))
    assert.is_true(verifier({ source = DATA }):verify_token(response:token()))
    assert.is_true(verifier({ digest = hash }):verify(shell.openssl("ts -reply -in %s -token_out", shell.file(der))()))
    assert.equal("4096", tostring(response:tst_info():serial()))
    assert.same({ seconds = 2, millis = 5, micros = 0 }, response:tst_info():accuracy():totable())
    assert.equal(hash, ts.resp_d2i(der):tst_info().msg_imprint.content)
    assert.equal(der, response:dup():i2d())
  end)

  it("takes a bare token wherever it takes a response", function()
    local der = authority():sign(query()):export()
    local token = shell.openssl("ts -reply -in %s -token_out", shell.file(der))()
    local wrapped = shell.openssl("ts -reply -token_in -in %s", shell.file(token))()
    assert.equal(wrapped, assert(ts.resp_read(token)):export())
    assert.equal(hash, ts.resp_d2i(openssl.base64(token)):tst_info().msg_imprint.content)
    assert.is_true(verifier(query()):verify(ts.resp_read(token)))
    assert.is_true(verifier(query()):verify(assert(openssl.cms.read(token))))
    rejects("signature", verifier(query()):verify(ts.resp_read(support.tamper(token))))
    rejects("signature", verifier(query()):verify(openssl.cms.read(support.tamper(token))))
    local other = openssl.cms.sign(tsa.cert, tsa.key, DATA)
    support.fails("not a timestamp response or token", ts.resp_read(other:export "der"))
    rejects("not a timestamp token", verifier(query()):verify(other))
  end)

  it("fails closed", function()
    local response = authority():sign(query())
    local der = response:export()
    rejects("signature", verifier(query()):verify(support.tamper(der)))
    rejects("digest failure", verifier(nil):verify(support.tamper(der, (der:find(hash, 1, true)))))
    rejects("truncated", verifier(query()):verify(der:sub(1, -9)))
    rejects("not a timestamp response", verifier(query()):verify(query():export()))
    rejects("no trusted", query():to_verify_ctx():verify(response))
    local stranger = pki.issue("Root", pki.CA).cert
    local verdict, reason, code = ts.verify_ctx_new(query(), stranger):verify(response)
    -- The two roots have one name, which early releases of OpenSSL 3.0 report in their own way.
    reason = reason:gsub("authority and subject key identifier mismatch", "issuer certificate")
    rejects("issuer certificate at depth 0", verdict, reason, code)
    rejects("nonce mismatch", verifier(query { nonce = 8 }):verify(response))
    rejects("nonce not returned", verifier(query()):verify(authority():sign(query { cert_req = true })))
    rejects("policy mismatch", verifier(query { policy = "1.2.9" }):verify(response))
    rejects("another digest", verifier(ts.req_new(hash, "sha3-256")):verify(response))
    local context = verifier(nil)
    context:data "another document"
    rejects("other data", context:verify(response))
    context = verifier(nil)
    context:imprint(support.tamper(hash))
    rejects("another hash", context:verify(response))
    context:flags(ts.VFY_ALL_DATA)
    rejects("no data", context:verify(response))
    context:flags(0)
    rejects("no check", context:verify(response))
  end)

  it("checks what it is given after its flags, and wants something to check", function()
    local response, context = authority():sign(query()), ts.verify_ctx_new(query {})
    context:flags(ts.VFY_NONCE + ts.VFY_POLICY)
    rejects("no check", context:verify(response))
    context:flags(ts.VFY_IMPRINT)
    assert.is_true(context:verify(response))
    context:store { pki.issue("Stranger", pki.CA).cert }
    rejects("issuer certificate", context:verify(response))
  end)

  it("refuses a signature that was not made over a timestamp", function()
    local statement = shell.openssl("cms -verify -noverify -inform der")(authority():sign(query()):token():export "der")
    local sign = "cms -sign -cades -nodetach -binary -outform der -signer %s -inkey %s -econtent_type %s"
    local function signed_as(kind) return shell.openssl(sign, tsa.path, tsa.key_path, kind)(statement) end
    assert.is_true(verifier(query()):verify(signed_as "id-smime-ct-TSTInfo"))
    local other = signed_as "1.2.840.113549.1.9.16.1.99"
    local _, last = other:find(support.unhex "0d0109100163", 1, true)
    local relabelled = other:sub(1, last - 1) .. "\4" .. other:sub(last + 1)
    rejects("type of the content", verifier(query()):verify(relabelled))
  end)

  it("follows an option or refuses it", function()
    local context = ts.resp_ctx_new(tsa.cert, tsa.key, openssl.asn1.new_object(POLICY), { digest = "sha512" })
    rejects("digest algorithm", verifier(nil):verify(context:sign(query())))
    local function configure(options) return ts.resp_ctx_new(tsa.cert, tsa.key, {}, POLICY, options) end
    support.raises("'digests' is not an option", configure, { digests = { "sha512" } })
    support.raises("'millis' is not an option", configure, { accuracy = { millis = 5 } })
    support.raises("by name", configure, { accuracy = { 1, 2, 3 } })
    support.raises("'policy_id' is not an option", query, { policy_id = POLICY })
    support.raises("'crls' is not an option", ts.verify_ctx_new, query(), { root.cert, crls = { "list" } })
    for _, message in ipairs { query(), authority():sign(query()) } do
      support.raises("DER only", message.export, message, "pem")
      assert.equal(message:export(), message:export "der")
    end
  end)

  it("refuses a token that lists too many digests", function()
    local token = authority():sign(query()):token():export "der"
    local last = 28 + token:byte(28)
    local head, digest, tail = token:sub(5, 15), token:sub(29, last), token:sub(last + 1)
    local function long(tag, content)
      return string.char(tag, 130, math.floor(#content / 256), #content % 256) .. content
    end
    local function listing(count)
      return long(48, head .. long(160, long(48, "\2\1\3" .. long(49, digest:rep(count)) .. tail)))
    end
    assert.is_true(verifier(query()):verify(listing(256)))
    rejects("more than 256", verifier(query()):verify(listing(257)))
  end)

  it("needs to be given a signer that the token leaves out", function()
    local response = authority():sign(query {})
    rejects("signer certificate not found", verifier(query {}):verify(response))
    assert.is_true(ts.verify_ctx_new(query {}, root.cert, tsa.cert):verify_response(response))
  end)

  it("answers what it cannot grant with a rejection", function()
    for reason, request in pairs {
      ["Bad request format"] = "junk",
      ["digest algorithm"] = ts.req_new(("x"):rep(20), "sha1"),
      ["policy"] = query { policy = "1.2.9" },
    } do
      local response = authority():sign(request)
      assert.equal(ts.STATUS_REJECTION, response:status_info().status:tonumber())
      support.contains(response:status_info()[1], reason)
      assert.is_nil(response:token())
      rejects(reason, verifier(nil):verify(response:export()))
    end
  end)

  it("finds the signer in the store, and still checks the signature", function()
    local der = authority():sign(query {}):export()
    local context = ts.verify_ctx_new(query {}, { root.cert, tsa.cert })
    assert.is_true(context:verify(der))
    rejects("signature", context:verify(support.tamper(der)))
  end)

  it("gives the reason and the depth of a chain's fault", function()
    local context, stranger = authority(), pki.issue("Stranger", pki.CA).cert
    context:certs { root.cert }
    rejects("in certificate chain at depth 1", ts.verify_ctx_new(query(), stranger):verify(context:sign(query())))
    local bare = authority():sign(query {})
    rejects("at depth 1", ts.verify_ctx_new(query {}, stranger, { tsa.cert, root.cert }):verify(bare))
  end)

  it("counts its tokens from 1", function()
    local context = authority()
    assert.equal("01", context:sign(query()):tst_info():serial():tohex())
    assert.is_nil(context:sign("junk"):token())
    assert.equal("02", context:sign(query()):tst_info():serial():tohex())
  end)

  it("draws serial numbers at random in the manual's form", function()
    local context = ts.resp_ctx_new(tsa.cert, tsa.key, {}, POLICY)
    local first = context:sign(query()):tst_info().serial
    assert.are_not.equal(tostring(first), tostring(context:sign(query()):tst_info().serial))
    assert.equal(40, #context:tst_info():serial():tohex())
  end)

  it("asks its callbacks, and passes their errors on #long64", function()
    local context, problem = authority(), {}
    context:set_serial_cb(function(base) return base + context:request():nonce():tonumber() end, 250)
    context:set_time_cb(function() return 4102444800, 120000 end)
    context:clock_precision_digits(3)
    collectgarbage()
    local text = shell.openssl("ts -reply -text -in %s", shell.file(context:sign(query()):export()))()
    support.contains(text, "Serial number: 0x0101")
    support.contains(text, "Jan  1 00:00:00.12 2100 GMT")
    context:set_time_cb(function() end)
    assert.same("could not get current time", context:sign(query()):status_info()[1])
    context:set_serial_cb(error, problem)
    assert.equal(problem, select(2, pcall(context.sign, context, query())))
    assert.is_nil(context:request())
    context:set_serial_cb(function() return -1 end)
    support.raises("not negative", context.sign, context, query())
  end)

  it("takes the manual's options", function()
    local options = { digest = { "sha1" }, policy = { "1.2.9" }, accuracy = { seconds = 3 }, ordering = 1 }
    options.inc_name, options.ess_ids = true, true
    local context = ts.resp_ctx_new(tsa.cert, tsa.key, { root.cert }, POLICY, options, function() return 5 end)
    local request = ts.req_new(("x"):rep(20), "sha1", { policy = "1.2.9", cert_req = true })
    local response = context:sign(request)
    assert.is_true(verifier(request):verify_response(response))
    assert.equal(3, response:parse().tst_info.accuracy.seconds)
    local text = shell.openssl("ts -reply -text -in %s", shell.file(response:i2d()))()
    for _, line in ipairs { "Serial number: 0x05", "Ordering: yes", "DirName:/CN=TSA", "Policy OID: 1.2.9" } do
      support.contains(text, line)
    end
  end)

  it("encodes accuracy as the RFC does, without zero fractions", function()
    local accuracy = ts.ts_accuracy_new(1, 0, 3)
    assert.equal("3006020101810103", support.hex(accuracy:export()))
    assert(accuracy:millis(9))
    assert.equal(9, ts.ts_accuracy_read(accuracy:dup():export()):millis())
    support.raises("from 0 to 999", accuracy.micros, accuracy, 1000)
  end)

  it("refuses misuse", function()
    support.raises("has 32 bytes, got 3", ts.req_new, "abc", "sha256")
    support.raises("does not match", ts.resp_ctx_new, tsa.cert, root.key, POLICY)
    support.raises("unknown option", ts.verify_ctx_new, { data = DATA })
    support.fails("not for timestamps", ts.resp_ctx_new(root.cert, root.key, POLICY))
    support.fails("no message imprint", ts.req_new():export())
    support.fails("no message imprint", ts.req_new():to_verify_ctx())
    support.fails("this is a certificate", ts.resp_read(root.cert:export()))
  end)
end)
