local luaossl = require "support.luaossl"
local shell = require "support.shell"

--- Keys, and what the `openssl` command makes with them.
local function material()
  local made = {}
  local function run(command) return (shell.run("openssl " .. command)) end
  for name, options in pairs {
    RSA = "RSA -pkeyopt rsa_keygen_bits:1024", RSA2 = "RSA -pkeyopt rsa_keygen_bits:1024 -pkeyopt rsa_keygen_pubexp:3",
    EC = "EC -pkeyopt group:P-256", EC2 = "EC -pkeyopt group:P-256", P384 = "EC -pkeyopt group:P-384",
    EXPLICIT = "EC -pkeyopt group:P-256 -pkeyopt ec_param_enc:explicit",
    ED = "ED25519", X = "X25519", DH = "DH -pkeyopt group:ffdhe2048",
  } do
    made[name] = run("genpkey -algorithm " .. options)
  end
  made.DSA = run "dsaparam -noout -genkey 1024"
  made.DHPARAM = run "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048"
  made.DHPARAM_DER = run("dhparam -outform DER -in " .. shell.file(made.DHPARAM))
  made.COMPRESSED = run("ec -pubout -conv_form compressed -in " .. shell.file(made.EC))
  local rsa, message = shell.file(made.RSA), shell.file "message"
  made.PUBLIC = run("pkey -pubout -in " .. rsa)
  made.PUBLIC_DER = run("pkey -pubout -outform DER -in " .. rsa)
  made.DER = run("pkey -outform DER -in " .. rsa)
  made.TRADITIONAL = run("pkey -traditional -in " .. rsa)
  made.LOCKED = run("pkey -aes128 -passout pass:secret -in " .. rsa)
  made.RSA_SIGNATURE = run("dgst -sha256 -sign " .. rsa .. " " .. message)
  made.EC_SIGNATURE = run("dgst -sha256 -sign " .. shell.file(made.EC) .. " " .. message)
  made.OAEP = run("pkeyutl -encrypt -pkeyopt rsa_padding_mode:oaep -inkey " .. rsa .. " -in " .. message)
  return made
end

local function setup()
  local lines = { [[
    pkey = require "openssl.pkey"
    new, bignum = pkey.new, require "openssl.bignum"
    function hash(text, name) return require("openssl.digest").new(name or "sha256"):update(text or "message") end
    function hex(values)
      for name, value in pairs(values) do values[name] = name == "group" and tostring(value) or value:toHex() end
      return values
    end
    function bits(number) return #number:toBinary() * 8 end
    function works(key) return new(tostring(key)):verify(key:sign(hash()), hash()) end
    function flip(text) return text:sub(1, -2) .. string.char((text:byte(-1) + 1) % 256) end
  ]] }
  for name, bytes in pairs(material()) do
    local escaped = bytes:gsub("%W", function(byte) return ("\\%03d"):format(byte:byte()) end)
    lines[#lines + 1] = name .. ' = "' .. escaped .. '"'
  end
  return table.concat(lines, "\n")
end

describe("luaossl's openssl.pkey", function()
  luaossl.compare(it, pending, setup, {
    "pkey, require 'openssl.pubkey' == pkey",
    -- Generating.
    "local k = new() return k, k:type(), bits(k.n), k.e:toHex(), works(k)",
    "local k = new { type = 'rsa', bits = 768, exp = 3 } return bits(k.n), k.e:toHex(), works(k)",
    "new { type = 'rsaEncryption', bits = 512, exp = bignum.new(17) }.e:toHex()",
    "local k = new { type = 'EC' } return k:type(), tostring(k.group), works(k)",
    "tostring(new { type = 'id-ecPublicKey', curve = '1.3.132.0.34' }.group)",
    "local k = new { type = 'DSA' } return k:type(), bits(k.p), works(k)",
    "local k = new { type = 'DH', dhparam = RSA .. DHPARAM, bits = 1 } return k:type(), k.p:toHex(), k.priv_key",
    "new { type = 'ED25519' }:type(), new { type = 'ED448' }:type(), new { type = 'X25519' }:type()",
    "new { type = 'X448' }:type()", "new { type = 'RSASSA-PSS', bits = 1024 }:type()",
    "new { type = 'nonsense' }", "new { type = 'ed25519' }", "new { type = 'EC', curve = 'nonsense' }",
    "new { type = 'EC', curve = 'P-256' }", "new { type = 'EC', curve = 'SHA256' }",
    "(pcall(new, { bits = 0 }))", "(pcall(new, { bits = {} }))", "(pcall(new, { type = true }))", "new { bits = 8 }",
    "new { bits = 512, exp = 4 }", "new { type = 'DH', dhparam = RSA }", "new { type = 'DH', bits = 8 }", "new(true)",
    { "bits(new { type = 'DSA', bits = 512 }.p)", ours = "512" },
    -- Reading and writing.
    "new(RSA):toPEM 'private' == RSA, tostring(new(RSA)) == PUBLIC, new(RSA):tostring 'der' == PUBLIC_DER",
    "new(TRADITIONAL, 'PEM'):toPEM('PublicKey', 'PRIVATE', 'privatekey')",
    "new(DER):toPEM 'private', new(DER, 'der', 'private'):toPEM(), new(PUBLIC_DER, 'DER', 'pub'):tostring()",
    "new(PUBLIC .. RSA).d, new(RSA .. PUBLIC, '*', 'public').d, new('text\\n' .. RSA .. 'text').d",
    "new(EC):toPEM('public', 'private')", "new(DSA):toPEM('public', 'private')", "new(DH):toPEM('public', 'private')",
    "new(ED):toPEM('public', 'private')", "new(EXPLICIT):toPEM('public', 'private')",
    "new(RSA, 'DER')", "new(DER, 'PEM')", "new(PUBLIC, '*', 'private')", "new(PUBLIC_DER, '*', 'private')",
    "new(RSA, 'PEM', 'public')", "new(DER, 'DER', 'public')",
    "(pcall(new, DHPARAM_DER))", "new(DHPARAM)", "new(LOCKED)", "new ''",
    "new(12)", "new(RSA:sub(1, 200))", "new(DER:sub(1, -2))",
    "new(RSA, 'text')", "new(RSA, {})", "new(RSA, '*', 'other')",
    "new(PUBLIC):toPEM 'private'", "new(RSA):toPEM 'other'", "new(RSA):toPEM(nil)",
    "(pcall(new(RSA).tostring, new(RSA), '*'))",
    "new(RSA):getDefaultDigestName(), new(EC):getDefaultDigestName(), new(DSA):getDefaultDigestName()",
    "for _, text in ipairs { ED, X, DH } do assert(not pcall(new(text).getDefaultDigestName, new(text))) end",
    "new(RSA) == new(RSA), new(RSA).other, new(RSA)[1], (pcall(new(RSA).type, {}))",
    -- Signatures and encryption.
    "new(RSA):sign(hash()) == RSA_SIGNATURE, new(RSA):sign(hash('', 'sha1')), new(RSA):sign(hash('', 'sha512'))",
    "new(PUBLIC):verify(RSA_SIGNATURE, hash()), new(EC):verify(EC_SIGNATURE, hash())",
    "new(PUBLIC):verify(flip(RSA_SIGNATURE), hash()), new(EC):verify(flip(EC_SIGNATURE), hash())",
    "new(PUBLIC):verify(RSA_SIGNATURE, hash 'other'), new(PUBLIC):verify(RSA_SIGNATURE, hash(nil, 'sha1'))",
    "new(EC2):verify(EC_SIGNATURE, hash()), new(PUBLIC):verify('', hash())",
    { "new(EC):verify('junk', hash()), new(EC):verify(EC_SIGNATURE .. '\\0', hash())", ours = "false, false" },
    "local d = hash 'mess' new(RSA):sign(d) return new(RSA):sign(d:update 'age') == RSA_SIGNATURE, d:final()",
    [[local d = hash() d:final()
      return new(RSA):verify(new(RSA):sign(hash ''), d)]],
    "new(PUBLIC):sign(hash())", "new(ED):sign(hash())", "new(X):sign(hash())", "new(RSA):sign 'message'",
    "new(RSA):verify(nil, hash())", "new(RSA):verify(RSA_SIGNATURE, 'message')",
    "new(ED):verify(('x'):rep(64), hash())",
    "new(RSA):decrypt(OAEP, { rsaPadding = pkey.RSA_PKCS1_OAEP_PADDING })",
    "new(RSA):decrypt(flip(OAEP), { rsaPadding = 4 })", "new(PUBLIC):decrypt(OAEP, { rsaPadding = 4 })",
    "new(RSA):decrypt(new(PUBLIC):encrypt 'a\\0b', {})",
    "new(RSA):decrypt(new(PUBLIC):encrypt('', { rsaPadding = 4 }), { rsaPadding = 4 })",
    "new(RSA):decrypt(new(PUBLIC):encrypt 'a', { rsaPadding = 3 }):sub(1, 2)",
    "new(PUBLIC):encrypt(('\\1'):rep(128), { rsaPadding = pkey.RSA_NO_PADDING })",
    "new(RSA):encrypt(('x'):rep(118))", "new(RSA):encrypt('x', { rsaPadding = 3 })",
    "new(RSA):encrypt('x', { rsaPadding = 5 })", "new(EC):encrypt 'x'", "new(RSA):encrypt()",
    { "#new(RSA):encrypt('x', 4)", ours = 'raises "#2 (table expected, got number)"' },
    -- Parameters.
    "hex(new(RSA):getParameters()), hex(new(PUBLIC):getParameters())", "hex(new(DSA):getParameters())",
    "hex(new(DH):getParameters())", "hex(new(EC):getParameters())", "hex(new(EXPLICIT):getParameters())",
    "new(PUBLIC):getParameters('n', 'd', '{', 'e', 'p', '{')", "new(RSA):getParameters 'group'",
    "local k = new(RSA) return k.n == k.n, rawequal(k.n, k.n), k.iqmp:toHex(), k.group",
    "local g = new(P384).group return g, g:toPEM(), g:tostring(), g:tostring 'DER', g:tostring('pretty', 2)",
    "new(EC).group:tostring 'other'", "new(COMPRESSED).pub_key:toHex(), tostring(new(COMPRESSED))",
    { "#new(EXPLICIT).group:tostring 'pretty'", ours = 'raises "group:__tostring"' },
    "local k = new { bits = 512 } return select('#', k:setParameters(new(RSA):getParameters())), k:toPEM 'private'",
    [[local k = new { bits = 512 } k:setParameters(new(PUBLIC):getParameters())
      return tostring(k), k:verify(RSA_SIGNATURE, hash())]],
    "local k = new { bits = 512 } k.n = '0x' .. new(RSA2).n:toHex() k.e = 3 return tostring(k) == tostring(new(RSA2))",
    [[local from, results = new(RSA2), {}
      for order in ("n e d p q dmp1 dmq1 iqmp,iqmp dmq1 dmp1 q p d e n,d dmp1 n q e iqmp p dmq1"):gmatch "[^,]+" do
        local k = new { bits = 512 }
        for name in order:gmatch "%S+" do k[name] = from[name] end
        results[#results + 1] = k:toPEM 'private' == RSA2
      end
      return results]],
    "local k = new { type = 'EC' } k:setParameters(new(EC):getParameters()) return k:toPEM 'private' == EC",
    [[local k, from = new { type = 'EC' }, new(EC) k.group = from.group k.pub_key = from.pub_key
      return k:verify(EC_SIGNATURE, hash())]],
    "local k = new { type = 'DSA' } k:setParameters(new(DSA):getParameters()) return k:toPEM 'private'",
    "local k = new { type = 'DH', dhparam = DHPARAM } k:setParameters(new(DH):getParameters()) return tostring(k)",
    "local k = new(EC) k.pub_key = 5", "new(RSA):setParameters()",
    "(pcall(new(EC).setParameters, new(EC), { group = 1 }))", "(pcall(new(RSA).setParameters, new(RSA), { n = {} }))",
    "local k = new(RSA) k.other = 1 return k.other",
    { "local k = new(RSA) k.n = new(RSA2).n return k.d, (pcall(k.sign, k, hash()))", ours = "nil, false" },
    { "local k = new(EC) k.priv_key = new(EC2).priv_key return k:toPEM 'private' == EC2", ours = "true" },
    { "local k = new(EC) k.group = new(P384).group return k:verify(EC_SIGNATURE, hash())",
      ours = 'raises "pkey:verify"' },
    { "local k = new(RSA) k.e = 1 return k.e:toHex(), (pcall(tostring, k))", ours = '"01", false' },
    { "local k = new(RSA) k:setParameters(new(RSA2):getParameters()) return k:toPEM 'private' == RSA2", ours = "true" },
    { "new(EC):setParameters { x = 1 }", ours = 'raises "#1 (no field is a parameter of this key)"' },
    { "local k = new(ED) return #k.priv_key, k.pub_key == k:tostring 'DER':sub(-32), new(tostring(k)).priv_key",
      ours = "32, true, nil" },
    -- Replacing.
    "local k = new(EC) return k:setPublicKey(PUBLIC), k:type(), k.d, k:verify(RSA_SIGNATURE, hash())",
    "local k = new(EC) return k:setPrivateKey(RSA, 'pem'), k:sign(hash()) == RSA_SIGNATURE",
    "local k = new(RSA2) return k:setPrivateKey(DER, 'DER'), tostring(k), k:setPublicKey(PUBLIC_DER, 'DER')",
    "new(EC):setPrivateKey(PUBLIC)", "new(EC):setPublicKey 'junk'", "new(EC):setPublicKey()",
    "new(EC):setPublicKey(PUBLIC, 'other')",
    "local k = new(EC) pcall(k.setPrivateKey, k, 'junk', 'PEM') return k:toPEM 'private' == EC",
    [[local old
      old = pkey.interpose("type", function(k) return "<" .. old(k) .. ">" end)
      return new(EC):type(), pkey.interpose("extra", function() return 1 end), new(EC):extra()]],
  })
end)
