-- CRLs of any shape, written byte by byte and signed by the `openssl` command, which cannot make them all itself.
local shell = require "support.shell"
local support = require "support"

local crl = {}

local HOUR = 3600
local NOW = os.time()

local function der(tag, ...)
  local body = table.concat { ... }
  local length = #body < 128 and string.char(#body) or #body < 256 and string.char(0x81, #body)
    or string.char(0x82, math.floor(#body / 256), #body % 256)
  return string.char(tag) .. length .. body
end

local function sequence(...) return der(0x30, ...) end
local function small_integer(value) return der(2, string.char(value)) end
local function time(hours) return der(0x17, os.date("!%y%m%d%H%M%SZ", NOW + hours * HOUR)) end
local function uri(text) return der(0x86, text) end

local function name(common_name)
  return sequence(der(0x31, sequence(support.unhex "0603550403", der(0x0c, common_name))))
end

--- `number` is the last arc of 2.5.29.
local function extension(number, value, critical)
  return sequence(der(6, "\85\29", string.char(number)), critical and "\1\1\255" or "", der(4, value))
end

local ECDSA_SHA256 = sequence(support.unhex "06082a8648ce3d040302")
local CODES = { compromise = 1, superseded = 4, hold = 6, remove = 8 }
local REASONS = { compromise = "\5\96", others = "\7\31\128" }

local function entry(given, options)
  local identity = given[1] or given
  local extensions = extension(21, der(10, string.char(CODES[given[2] or "compromise"])))
  if options.indirect then
    local issuer = name(given.issuer or identity.cert:issuer():get_text "CN")
    extensions = extensions .. extension(29, sequence(der(0xa4, issuer)), true)
  end
  local serial = identity.cert:serial():gsub("^[89A-Fa-f]", "00%0")
  return sequence(der(2, support.unhex(serial)), time(given.since or -30), sequence(extensions))
end

local function scope(options)
  local body = table.concat {
    options.point and der(0xa0, der(0xa0, uri(options.point))) or "",
    options.only == "users" and "\129\1\255" or "",
    options.only == "authorities" and "\130\1\255" or "",
    options.reasons and der(0x83, REASONS[options.reasons]) or "",
    options.indirect and "\132\1\255" or "",
  }
  return body == "" and "" or extension(28, sequence(body), true)
end

--- PEM. `signer` is from support.pki. The array part of `options` has what is revoked: an identity, or
--- `{ identity, reason }`. `from` and `to` are hours from now; `base` makes a delta.
function crl.new(signer, options)
  options = options or {}
  local entries = {}
  for index, given in ipairs(options) do
    entries[index] = entry(given, options)
  end
  local key_id = shell.openssl("x509 -noout -ext subjectKeyIdentifier -in %s", signer.path)():match "\n(.*)"
  local extensions = table.concat {
    options.anonymous and "" or extension(35, sequence(der(0x80, support.unhex((key_id:gsub(":", "")))))),
    extension(20, small_integer(options.number or 1)),
    scope(options),
    options.base and extension(27, small_integer(options.base), true) or "",
    options.announces and extension(46, sequence(sequence(der(0xa0, der(0xa0, uri "http://a.test/delta"))))) or "",
    options.unknown and extension(99, "\5\0", true) or "",
  }
  local body = sequence(small_integer(1), ECDSA_SHA256, name(signer.cert:subject():get_text "CN"),
    time(options.from or -2), time(options.to or 24), #entries > 0 and sequence(table.concat(entries)) or "",
    der(0xa0, sequence(extensions)))
  local signature = shell.openssl("dgst -sha256 -sign %s", signer.key_path)(options.forged and "" or body)
  return shell.openssl "crl -inform DER"(sequence(body, ECDSA_SHA256, der(3, "\0", signature)))
end

return crl
