-- OpenSSL's numbers, which have been the same since 3.0. A flag of 0 has lost its meaning.
local constants = {}

---The constants of `openssl.ssl.context` and `openssl.ssl` alike.
---@class (partial) luaossl.TlsFlags
---@field VERIFY_NONE integer
---@field VERIFY_PEER integer
---@field VERIFY_FAIL_IF_NO_PEER_CERT integer
---@field VERIFY_CLIENT_ONCE integer
---@field OP_LEGACY_SERVER_CONNECT integer
---@field OP_TLSEXT_PADDING integer
---@field OP_SAFARI_ECDHE_ECDSA_BUG integer
---@field OP_ALLOW_NO_DHE_KEX integer
---@field OP_DONT_INSERT_EMPTY_FRAGMENTS integer
---@field OP_NO_QUERY_MTU integer
---@field OP_COOKIE_EXCHANGE integer
---@field OP_NO_TICKET integer
---@field OP_CISCO_ANYCONNECT integer
---@field OP_NO_SESSION_RESUMPTION_ON_RENEGOTIATION integer
---@field OP_NO_COMPRESSION integer
---@field OP_ALLOW_UNSAFE_LEGACY_RENEGOTIATION integer
---@field OP_NO_ENCRYPT_THEN_MAC integer
---@field OP_ENABLE_MIDDLEBOX_COMPAT integer
---@field OP_PRIORITIZE_CHACHA integer
---@field OP_CIPHER_SERVER_PREFERENCE integer
---@field OP_TLS_ROLLBACK_BUG integer
---@field OP_NO_ANTI_REPLAY integer
---@field OP_NO_SSLv3 integer
---@field OP_NO_TLSv1 integer
---@field OP_NO_TLSv1_2 integer
---@field OP_NO_TLSv1_1 integer
---@field OP_NO_TLSv1_3 integer
---@field OP_NO_SSL_MASK integer
---@field OP_NO_DTLSv1 integer
---@field OP_NO_DTLSv1_2 integer
---@field OP_NO_DTLS_MASK integer
---@field OP_NO_RENEGOTIATION integer
---@field OP_CRYPTOPRO_TLSEXT_BUG integer
---@field OP_ALL integer
---@field OP_EPHEMERAL_RSA integer
---@field OP_MICROSOFT_BIG_SSLV3_BUFFER integer
---@field OP_MICROSOFT_SESS_ID_BUG integer
---@field OP_MSIE_SSLV2_RSA_PADDING integer
---@field OP_NETSCAPE_CA_DN_BUG integer
---@field OP_NETSCAPE_CHALLENGE_BUG integer
---@field OP_NETSCAPE_DEMO_CIPHER_CHANGE_BUG integer
---@field OP_NETSCAPE_REUSE_CIPHER_CHANGE_BUG integer
---@field OP_NO_SSLv2 integer
---@field OP_PKCS1_CHECK_1 integer
---@field OP_PKCS1_CHECK_2 integer
---@field OP_SINGLE_DH_USE integer
---@field OP_SINGLE_ECDH_USE integer
---@field OP_SSLEAY_080_CLIENT_DH_BUG integer
---@field OP_SSLREF2_REUSE_CERT_TYPE_BUG integer
---@field OP_TLS_BLOCK_PADDING_BUG integer
---@field OP_TLS_D5_BUG integer

---Of contexts and connections alike.
---@type table<string, integer>
constants.common = {
  VERIFY_NONE = 0,
  VERIFY_PEER = 1,
  VERIFY_FAIL_IF_NO_PEER_CERT = 2,
  VERIFY_CLIENT_ONCE = 4,
  OP_LEGACY_SERVER_CONNECT = 0x4,
  OP_TLSEXT_PADDING = 0x10,
  OP_SAFARI_ECDHE_ECDSA_BUG = 0x40,
  OP_ALLOW_NO_DHE_KEX = 0x400,
  OP_DONT_INSERT_EMPTY_FRAGMENTS = 0x800,
  OP_NO_QUERY_MTU = 0x1000,
  OP_COOKIE_EXCHANGE = 0x2000,
  OP_NO_TICKET = 0x4000,
  OP_CISCO_ANYCONNECT = 0x8000,
  OP_NO_SESSION_RESUMPTION_ON_RENEGOTIATION = 0x10000,
  OP_NO_COMPRESSION = 0x20000,
  OP_ALLOW_UNSAFE_LEGACY_RENEGOTIATION = 0x40000,
  OP_NO_ENCRYPT_THEN_MAC = 0x80000,
  OP_ENABLE_MIDDLEBOX_COMPAT = 0x100000,
  OP_PRIORITIZE_CHACHA = 0x200000,
  OP_CIPHER_SERVER_PREFERENCE = 0x400000,
  OP_TLS_ROLLBACK_BUG = 0x800000,
  OP_NO_ANTI_REPLAY = 0x1000000,
  OP_NO_SSLv3 = 0x2000000,
  OP_NO_TLSv1 = 0x4000000,
  OP_NO_TLSv1_2 = 0x8000000,
  OP_NO_TLSv1_1 = 0x10000000,
  OP_NO_TLSv1_3 = 0x20000000,
  OP_NO_SSL_MASK = 0x3e000000,
  OP_NO_DTLSv1 = 0x4000000,
  OP_NO_DTLSv1_2 = 0x8000000,
  OP_NO_DTLS_MASK = 0xc000000,
  OP_NO_RENEGOTIATION = 0x40000000,
  OP_CRYPTOPRO_TLSEXT_BUG = 0x80000000,
  OP_ALL = 0x80000850,
}

for name in ([[
  EPHEMERAL_RSA MICROSOFT_BIG_SSLV3_BUFFER MICROSOFT_SESS_ID_BUG MSIE_SSLV2_RSA_PADDING NETSCAPE_CA_DN_BUG
  NETSCAPE_CHALLENGE_BUG NETSCAPE_DEMO_CIPHER_CHANGE_BUG NETSCAPE_REUSE_CIPHER_CHANGE_BUG NO_SSLv2 PKCS1_CHECK_1
  PKCS1_CHECK_2 SINGLE_DH_USE SINGLE_ECDH_USE SSLEAY_080_CLIENT_DH_BUG SSLREF2_REUSE_CERT_TYPE_BUG
  TLS_BLOCK_PADDING_BUG TLS_D5_BUG
]]):gmatch "%S+" do
  constants.common["OP_" .. name] = 0
end

---Where a custom extension can stand.
---@type table<string, integer>
constants.extensions = {
  EXT_TLS_ONLY = 0x1,
  EXT_DTLS_ONLY = 0x2,
  EXT_TLS_IMPLEMENTATION_ONLY = 0x4,
  EXT_SSL3_ALLOWED = 0x8,
  EXT_TLS1_2_AND_BELOW_ONLY = 0x10,
  EXT_TLS1_3_ONLY = 0x20,
  EXT_IGNORE_ON_RESUMPTION = 0x40,
  EXT_CLIENT_HELLO = 0x80,
  EXT_TLS1_2_SERVER_HELLO = 0x100,
  EXT_TLS1_3_SERVER_HELLO = 0x200,
  EXT_TLS1_3_ENCRYPTED_EXTENSIONS = 0x400,
  EXT_TLS1_3_HELLO_RETRY_REQUEST = 0x800,
  EXT_TLS1_3_CERTIFICATE = 0x1000,
  EXT_TLS1_3_NEW_SESSION_TICKET = 0x2000,
  EXT_TLS1_3_CERTIFICATE_REQUEST = 0x4000,
}

---@type table<string, integer>
constants.versions = {
  SSL2_VERSION = 0x2,
  SSL3_VERSION = 0x300,
  TLS1_VERSION = 0x301,
  TLS1_1_VERSION = 0x302,
  TLS1_2_VERSION = 0x303,
}

---Gives `module` the common constants, and `others`.
---@param module table
---@param others table<string, integer>
function constants.add(module, others)
  for _, group in ipairs { constants.common, others } do
    for name, value in pairs(group) do
      module[name] = value
    end
  end
end

return constants
