local openssl = require "openssl"
local shell = require "support.shell"
local support = require "support"

local pkey, x509 = openssl.pkey, openssl.x509
local file, raises, rejects, unhex = shell.file, support.raises, support.rejects, support.unhex

local STANDARD, ALICE = "1234567812345678", { sm2_id = "alice" }

local function flip(bytes, at)
  return bytes:sub(1, at - 1) .. string.char((bytes:byte(at) + 1) % 256) .. bytes:sub(at + 1)
end

local function replace(bytes, old, new)
  local first, last = assert(bytes:find(old, 1, true))
  return bytes:sub(1, first - 1) .. new .. bytes:sub(last + 1)
end

describe("SM2", function()
  if not shell.try "openssl genpkey -algorithm SM2" then
    return it("is tested", function() pending "this OpenSSL has no SM2" end)
  end

  local key, other = pkey.new("ec", "SM2"), pkey.new("ec", "SM2")
  local key_file, public = file(key:export()), key:get_public()

  -- The example key of GB/T 32918.5.
  local example = pkey.read(unhex [[308187020100301306072A8648CE3D020106082A811CCF5501822D046D306B0201010420
    3945208F7B2144B13F36E38AC6D39F95889393692860B51A42FB81EF4DF7C5B8 A14403420004
    09F9DF311E5421A150DD7D161E4BC5C672179FAD1833FC076BB08FF356F35020
    CCEA490CE26775A52DC6EA718CC1AA600AED05FBF35E084A6632F6072DA9AD13]], true)

  -- Made by version 0.1.0, under the empty identity.
  local OLD = [[
-----BEGIN CERTIFICATE-----
MIIBgTCCASegAwIBAgIUXaqLaXvQBdlqCnI2MgRzG77uJwcwCgYIKoEcz1UBg3Uw
DjEMMAoGA1UEAwwDT2xkMB4XDTI2MTIyNDEyNTQwOVoXDTM2MTIyMTEyNTQwOVow
DjEMMAoGA1UEAwwDT2xkMFkwEwYHKoZIzj0CAQYIKoEcz1UBgi0DQgAEzG+998P2
2jj4dQNk+BtklC7tu1V4y0f18mfnXOOIJJhcW66wBWif3rSEmx9DE+6JLfgASS/B
uvd/ykuxLCSe5KNjMGEwHQYDVR0OBBYEFPMbi/VErLuByotjdkXbpQcXMJmFMB8G
A1UdIwQYMBaAFPMbi/VErLuByotjdkXbpQcXMJmFMA8GA1UdEwEB/wQFMAMBAf8w
DgYDVR0PAQH/BAQDAgGGMAoGCCqBHM9VAYN1A0gAMEUCIQCEUu6Lvn4y6DqmwCu+
aZu6ejqUDbMIVXTlQD2GVeB+PwIgcTEr1HPMbg046o4GR6UZXinwsek1B/DwXGkf
/CgVsM8=
-----END CERTIFICATE-----
-----BEGIN CERTIFICATE-----
MIIBfjCCASWgAwIBAgIUQuPC4U/Tgj493R6VvXGx3BiaPrkwCgYIKoEcz1UBg3Uw
DjEMMAoGA1UEAwwDT2xkMB4XDTI2MTIyNDEyNTQwOVoXDTI3MDMyNDEyNTQwOVow
DzENMAsGA1UEAwwEbGVhZjBZMBMGByqGSM49AgEGCCqBHM9VAYItA0IABCJeulRW
A/wet7Yp/apcRBNy0IAcAtvbMUSS0SGQ9NFhNip1ugnH04k157vhS/+h0UWu0kx6
LViLXmOVTVWT88OjYDBeMB0GA1UdDgQWBBQfde1tNU/LQyVEIoLUirTFMFku8zAf
BgNVHSMEGDAWgBTzG4v1RKy7gcqLY3ZF26UHFzCZhTAMBgNVHRMBAf8EAjAAMA4G
A1UdDwEB/wQEAwIHgDAKBggqgRzPVQGDdQNHADBEAiAK15hRW56+Im6+7Uh/qFZZ
keV7krzW+UyznqKoYpOl7AIgK/dHf6FczWVNd8FZshg9c9jpZQjETmwcxsUa8VPO
/Bk=
-----END CERTIFICATE-----
-----BEGIN X509 CRL-----
MIGRMDowCgYIKoEcz1UBg3UwDjEMMAoGA1UEAwwDT2xkFw0yNjEyMjQxMjU0MDla
Fw0yNjEyMzExMjU0MDlaMAoGCCqBHM9VAYN1A0cAMEQCIBS+65XIwCaIjx1baRUr
Rr8TM0Q60Eqi8v1kssx1HtcRAiBzEFuGMitED87y8FvwD86FgX0f5/E3Emtd957S
8HcvXA==
-----END X509 CRL-----
]]
  local OLD_TIME = 1798116909
  local OLD_STREAMED = unhex [[
    304402202abdd9bd69e124f5a594b8d571b192af20ab441c95df5dacd48e5074936d8a12
    0220388cff13848cfd9ea7f05847ec938e91f35868c17ad3c3b8787678f2d83ab613]]

  local function command_verifies(message, signature, identity)
    local command = "openssl pkeyutl -verify -rawin -digest sm3 -inkey %s -sigfile %s -in %s -pkeyopt distid:%s"
    return (shell.try(command:format(key_file, file(signature), file(message), identity)))
  end

  local function stream_verifies(signer, message, signature, options)
    return (openssl.digest.verifyInit("sm3", signer, nil, options):verify(signature, message))
  end

  describe("signatures", function()
    it("match the standard's example", function()
      local signature = unhex [[3046
        022100 F5A03B0648D2C4630EEAC513E1BB81A15944DA3827D5B74143AC7EACEEE720B3
        022100 B1B6AA29DF212FD8763182BC0D421CA1BB9038FD1F7F42D4840B69C485BBC1AA]]
      assert.is_true(example:verify("message digest", signature))
      local info = unhex "3059301306072A8648CE3D020106082A811CCF5501822D034200" .. example:export "der":sub(-65)
      assert.is_true(assert(pkey.read(info)):verify("message digest", signature))
      assert.is_true(stream_verifies(example, "message digest", signature))
      assert.is_false(stream_verifies(example, "message digesT", signature))
      assert.is_false(stream_verifies(example, "message digest", signature, { sm2_id = "" }))
      assert.is_false((example:verify("message digest", flip(signature, 20))))
    end)

    it("agree with the command under a named identity", function()
      assert.is_true(command_verifies("m", key:sign("m", ALICE), "alice"))
      assert.is_false(command_verifies("m", key:sign("m", ALICE), STANDARD))
      assert.is_true(command_verifies("m", openssl.digest.signInit("sm3", key, nil, ALICE):sign "m", "alice"))
      local theirs =
        shell.openssl("pkeyutl -sign -rawin -digest sm3 -inkey %s -in %s -pkeyopt distid:alice", key_file, file "m")()
      assert.is_true(public:verify("m", theirs, ALICE))
      assert.is_true(stream_verifies(public, "m", theirs, ALICE))
      assert.is_false((public:verify("m", theirs)))
      assert.is_false(stream_verifies(public, "m", theirs))
    end)

    it("in pieces keep the empty identity unless one is named", function()
      assert.is_true(key:verify("m", openssl.digest.signInit("sm3", key):sign "m", "sm3", ""))
      local signer = x509.read(OLD):pubkey()
      assert.is_true(stream_verifies(signer, "m", OLD_STREAMED))
      assert.is_false(stream_verifies(signer, "m", OLD_STREAMED, { sm2_id = STANDARD }))
    end)

    it("refuse an identity that cannot count", function()
      local ecdsa = pkey.new("ec", "prime256v1")
      raises("only to SM2 keys", ecdsa.sign, ecdsa, "m", ALICE)
      raises("only to SM2 keys", openssl.digest.signInit, "sha256", ecdsa, nil, ALICE)
      raises("only to SM2 keys", x509.issue, { key = ecdsa, subject = "/CN=a", sm2_id = "alice" })
      raises("given twice", key.sign, key, "m", ALICE, "bob")
      raises("unknown option", openssl.digest.signInit, "sm3", key, nil, { id = "alice" })
      raises("goes in a table", openssl.digest.signInit, "sm3", key, nil, "alice")
      raises("at most 8190", key.sign, key, "m", { sm2_id = ("a"):rep(8191) })
      assert.is_string(key:sign("m", { sm2_id = ("a"):rep(8190) }))
    end)
  end)

  describe("encryption", function()
    local ciphertext = unhex [[307C
      0220   04EBFC718E8D1798620432268E77FEB6415E2EDE0E073C0F4F640ECD2E149A73
      022100 E858F9D81E5430A57B36DAAB8F950A3C64E6EE6A63094D99283AFF767E124DF0
      0420   59983C18F809E262923C53AEC295D30383B54E39D609D160AFCB1908D0BD8766
      0413   21886CA989CA9C7D58087307CA93092D651EFA]]

    it("opens the standard's example, and no changed copy of it", function()
      assert.equal("encryption standard", example:decrypt(ciphertext))
      for at = 1, #ciphertext do
        assert.is_nil((example:decrypt(flip(ciphertext, at))))
        assert.is_nil((example:decrypt(ciphertext:sub(1, at - 1))))
      end
      support.fails("not one SM2 ciphertext", example:decrypt(ciphertext .. ciphertext))
      support.fails("wrong key", key:decrypt(ciphertext))
    end)

    it("agrees with the command", function()
      for _, message in ipairs { "\0", ("long\0"):rep(100) } do
        assert.equal(message, shell.openssl("pkeyutl -decrypt -inkey %s", key_file)(public:encrypt(message)))
        assert.equal(message, key:decrypt(shell.openssl("pkeyutl -encrypt -inkey %s", key_file)(message)))
      end
    end)

    it("refuses an empty message, a padding, and a public key to decrypt", function()
      support.fails("from 1 byte", key:encrypt "")
      raises("no padding", key.encrypt, key, "m", "oaep")
      raises("no padding", key.decrypt, key, ciphertext, "oaep")
      raises("private key", public.decrypt, public, ciphertext)
    end)
  end)

  local function authority(identity)
    local root = assert(x509.issue { key = key, subject = "/CN=Root", ca = true, sm2_id = identity })
    local leaf = x509.issue { key = other, subject = "/CN=leaf", issuer = root, issuer_key = key, sm2_id = identity }
    return root, assert(leaf)
  end

  local function list_of(root, revoked, options)
    local list = assert(x509.crl.new())
    if revoked then assert(list:add(revoked, os.time() - 10)) end
    assert(list:sign(key, root, nil, options))
    return list
  end

  for _, identity in ipairs { STANDARD, "alice" } do
    local named = identity ~= STANDARD and identity or nil
    local options, distid = named and { sm2_id = named }, "distid:" .. identity

    describe("under the identity " .. identity, function()
      local root, leaf = authority(named)
      local root_file = file(root:export())

      it("makes certificates, requests and CRLs that the command accepts", function()
        local leaf_file = file(leaf:export())
        shell.openssl("verify -vfyopt %s -CAfile %s %s", distid, root_file, leaf_file)()
        local is_implicit = not named and not require "support.versions".command_before "4.0"
        assert.equal(is_implicit, (shell.try(("openssl verify -CAfile %s %s"):format(root_file, leaf_file))))

        local again = x509.read(leaf:export())
        assert(again:sign(key, root, nil, options))
        shell.openssl("verify -vfyopt %s -CAfile %s %s", distid, root_file, file(again:export()))()

        local request = x509.req.new(root:subject())
        assert(request:sign(key, nil, options))
        local output, errors = shell.run("openssl req -noout -verify -vfyopt " .. distid, request:export())
        assert.matches("verify OK", output .. errors)

        -- The command takes no identity for a CRL, so it checks the signed part as a message.
        local der = file(list_of(root, leaf, options):export "der")
        local offsets = {}
        for offset in shell.openssl("asn1parse -inform der -in %s", der)():gmatch "(%d+):d=1 " do
          offsets[#offsets + 1] = tonumber(offset)
        end
        local bytes = shell.read(der)
        assert.is_true(command_verifies(bytes:sub(offsets[1] + 1, offsets[2]), bytes:sub(offsets[3] + 4), identity))
      end)

      it("accepts the command's, unless they were changed", function()
        local request = shell.openssl("req -new -key %s -sm3 -sigopt %s -subj /CN=theirs", key_file, distid)()
        local sign = "x509 -req -CA %s -CAkey %s -set_serial 7 -sm3 -sigopt %s -vfyopt %s"
        local certificate = x509.read(shell.openssl(sign, root_file, key_file, distid, distid)(request))
        local settings = file(("[ca]\ndefault_ca=a\n[a]\ndatabase=%s\n"):format(file ""))
        local generate = "ca -gencrl -config %s -cert %s -keyfile %s -md sm3 -crldays 1 -sigopt %s"
        local list = x509.crl.read(shell.openssl(generate, settings, root_file, key_file, distid)())

        for read, object in pairs { [x509.read] = certificate, [x509.req.read] = x509.req.read(request),
          [x509.crl.read] = list } do
          assert.is_true(object:verify(public, options))
          assert.is_false((object:verify(other, options)))
          assert.is_false((object:verify(public, { sm2_id = "bob" })))
          assert.is_false((object:verify(public, { sm2_id = "" })))
          assert.equal(not named, (object:verify(public)))
          local der = object:export "der"
          assert.is_false((read(flip(der, #der)):verify(public, options)))
          local renamed = read == x509.req.read and replace(der, "theirs", "Theirs") or replace(der, "Root", "Boot")
          assert.is_false((read(renamed):verify(public, options)))
        end
        assert.equal(2, #assert(x509.verify { cert = certificate, trust = root, crls = list, sm2_id = named }))
      end)

      it("checks chains and their CRLs", function()
        local function reason(certificate, list)
          return (select(2, x509.verify { cert = certificate, trust = root, crls = list, sm2_id = named }))
        end
        assert.is_nil(reason(leaf, list_of(root, nil, options)))
        assert.equal("certificate revoked", reason(leaf, list_of(root, leaf, options)))
        assert.equal("CRL signature failure", reason(leaf, list_of(root, nil, { sm2_id = "bob" })))
        assert.equal("certificate signature failure", reason(x509.read(replace(leaf:export "der", "leaf", "loaf"))))
        local late = { cert = leaf, trust = root, sm2_id = named, time = os.time() + 100 * 86400 }
        assert.equal("certificate has expired", (select(2, x509.verify(late))))
      end)
    end)
  end

  describe("chains", function()
    it("do not remember an identity, and take no other than the one named", function()
      local root, leaf = authority "alice"
      local store = x509.store.new { root }
      local chain = assert(x509.verify { cert = leaf, trust = store, sm2_id = "alice" })
      local verified, reason, depth = x509.verify { cert = chain[1], trust = store }
      assert.same({ nil, "certificate signature failure", 0 }, { verified, reason, depth })
      assert.is_false((leaf:check(store)))
      rejects("bad signature", chain[1]:verify(root))
      raises("goes in a table", leaf.verify, leaf, root, "alice")
      for _, identity in ipairs { "", STANDARD } do
        local verdict = { x509.verify { cert = select(2, authority(identity)), trust = store, sm2_id = "alice" } }
        assert.equal("certificate signature failure", verdict[2])
      end
    end)

    it("may mix the standard and the empty identity, and other keys", function()
      local root, ecdsa = authority "", pkey.new("ec", "prime256v1")
      local upper = x509.issue { key = other, subject = "/CN=Upper", ca = true, issuer = root, issuer_key = key }
      local lower = x509.issue { key = ecdsa, subject = "/CN=Lower", ca = true, issuer = upper, issuer_key = other }
      local leaf = x509.issue { key = key, subject = "/CN=leaf", issuer = lower, issuer_key = ecdsa }
      assert.equal(4, #assert(x509.verify { cert = { leaf, lower, upper }, trust = root }))
      assert.same({ true, 0 }, { leaf:check(x509.store.new { (authority()) }, { lower, upper }) })
      for depth = 0, 2 do
        local chain = { leaf, lower, upper }
        local der = chain[depth + 1]:export "der"
        chain[depth + 1] = x509.read(flip(der, #der))
        local _, reason, where = x509.verify { cert = chain, trust = root }
        assert.same({ "certificate signature failure", depth }, { reason, where })
      end
    end)

    it("from version 0.1.0 verify unchanged", function()
      local root, leaf = x509.read(OLD), x509.read(OLD:match ".+(%-%-%-%-%-BEGIN CERT.*)")
      local list = x509.crl.read(OLD)
      assert.is_true(leaf:verify(root))
      assert.is_true(list:verify(root))
      assert.equal(2, #assert(x509.verify { cert = leaf, trust = root, crls = list, time = OLD_TIME }))
      assert.is_false((leaf:verify(root, { sm2_id = STANDARD })))
    end)

    it("serve a request, a delta CRL and OCSP", function()
      local root, leaf = authority()
      assert(x509.issue { request = x509.req.new(leaf:subject(), other), issuer = root, issuer_key = key })

      local function numbered(number, revoked)
        local list = list_of(root, revoked)
        assert(list:extensions { x509.extension.new_extension { object = "crlNumber", value = "DER:02010" .. number } })
        assert(list:sign(key))
        return list
      end
      assert.is_true(assert(numbered(1):diff(numbered(2, leaf), key)):verify(root))
      assert.is_nil((numbered(1):diff(numbered(2, leaf), other)))

      local ecdsa, ocsp = pkey.new("ec", "prime256v1"), openssl.ocsp
      local delegate = assert(x509.issue {
        key = ecdsa, subject = "/CN=Responder", issuer = root, issuer_key = key,
        extensions = { { object = "extendedKeyUsage", value = "OCSPSigning" } },
      })
      local answer = ocsp.basicresp_new()
      answer:add(ocsp.certid_new(leaf, root), ocsp.GOOD)
      assert(answer:sign(delegate, ecdsa))
      assert(ocsp.verify { response = answer:response(), cert = leaf, issuer = root })
    end)
  end)
end)
