-- Small files that ask for much, in DER written by hand.
local costly = {}

local function big_endian(number)
  return number < 256 and string.char(number) or big_endian(math.floor(number / 256)) .. string.char(number % 256)
end

local function element(tag)
  return function(...)
    local content = table.concat { ... }
    local length = big_endian(#content)
    return string.char(tag) .. (#content < 128 and "" or string.char(128 + #length)) .. length .. content
  end
end

local INTEGER, OCTETS, OID, SEQUENCE, SET = element(2), element(4), element(6), element(0x30), element(0x31)
local EXPLICIT = element(0xa0)

local function number(value)
  local bytes = big_endian(value)
  return INTEGER(bytes:byte() < 128 and "" or "\0", bytes)
end

local function pkcs(...) return OID("\42\134\72\134\247\13\1", string.char(...)) end

local DATA, SHA1, BLOCK = pkcs(7, 1), SEQUENCE(OID "\43\14\3\2\26"), OCTETS(("x"):rep(16))
local AES_CBC = SEQUENCE(OID "\96\134\72\1\101\3\4\1\2", BLOCK)

local function locked_key(derivation) return SEQUENCE(SEQUENCE(pkcs(5, 13), SEQUENCE(derivation, AES_CBC)), BLOCK) end

function costly.pbkdf2_key(iterations) return locked_key(SEQUENCE(pkcs(5, 12), SEQUENCE(BLOCK, number(iterations)))) end

function costly.scrypt_key(n, r, p)
  return locked_key(SEQUENCE(OID "\43\6\1\4\1\218\71\4\11", SEQUENCE(BLOCK, number(n), number(r), number(p))))
end

function costly.dh_key(bytes)
  local large = INTEGER(("\127"):rep(bytes))
  return SEQUENCE(number(0), SEQUENCE(pkcs(3, 1), SEQUENCE(large, number(2))), OCTETS(large))
end

function costly.rsa_key(bytes)
  return SEQUENCE(number(0), INTEGER(("\127"):rep(bytes)), number(3):rep(7))
end

local function pkcs12(bags, mac)
  local function data(content) return SEQUENCE(DATA, EXPLICIT(OCTETS(content))) end
  return SEQUENCE(number(3), data(SEQUENCE(data(bags))), mac)
end

function costly.pkcs12_mac(iterations)
  return pkcs12(SEQUENCE(), SEQUENCE(SEQUENCE(SHA1, OCTETS(("x"):rep(20))), BLOCK, number(iterations)))
end

function costly.pkcs12_key(iterations)
  return pkcs12(SEQUENCE(SEQUENCE(pkcs(12, 10, 1, 2), EXPLICIT(costly.pbkdf2_key(iterations)))))
end

function costly.pkcs12_nested(depth)
  local bags = SEQUENCE()
  for _ = 1, depth do
    bags = SEQUENCE(SEQUENCE(pkcs(12, 10, 1, 6), EXPLICIT(bags)))
  end
  return pkcs12(bags)
end

function costly.signed(digests, signers)
  local signer = SEQUENCE(number(1), SEQUENCE(SEQUENCE(), number(1)), SHA1, SEQUENCE(pkcs(1, 1)), BLOCK)
  local body = SEQUENCE(number(1), SET(SHA1:rep(digests)), SEQUENCE(DATA), SET(signer:rep(signers)))
  return SEQUENCE(pkcs(7, 2), EXPLICIT(body))
end

function costly.for_passwords(recipients, iterations)
  local derivation = EXPLICIT(pkcs(5, 12), SEQUENCE(BLOCK, number(iterations)))
  local recipient = element(0xa3)(number(0), derivation, SEQUENCE(pkcs(9, 16, 3, 9), AES_CBC), OCTETS(("x"):rep(32)))
  local content = SEQUENCE(DATA, AES_CBC, element(0x80)(("x"):rep(16)))
  return SEQUENCE(pkcs(7, 3), EXPLICIT(SEQUENCE(number(3), SET(recipient:rep(recipients)), content)))
end

--- A message that inflates to more than `size` zeros. Its stream has no end.
function costly.compressed(size)
  -- In deflate's fixed code: a zero and a copy of 258 bytes, then eight such copies at a time.
  local start, copies = "\120\156\99\24\5", "\163\96\20\140\130\81\48\10\70\193\40\24\5"
  local content = SEQUENCE(DATA, EXPLICIT(OCTETS(start, copies:rep(math.ceil(size / (8 * 258))))))
  return SEQUENCE(pkcs(9, 16, 1, 9), EXPLICIT(SEQUENCE(number(0), SEQUENCE(pkcs(9, 16, 3, 8)), content)))
end

return costly
