-- The rows of the comparison, in order. Each file in bindings/ implements those that it can.

---@class Row
---@field id string
---@field title string
---@field times_only? boolean each contender does different work, so the row has no ratio and is outside the mean
---@field speed? string the algorithm for which `openssl speed` does the same work on 1 MiB
---@field check? fun(output: string): string for a random output: checks it, and gives what all must agree on

local fixtures = require "fixtures"

---@type Row[]
return {
  { id = "sha256_short", title = "SHA-256 of 32 B, one call" },
  { id = "hmac_short", title = "HMAC-SHA256 of 64 B, one call" },
  { id = "cbc_short", title = "AES-256-CBC of 64 B, one call" },
  { id = "gcm_short", title = "AES-256-GCM of 64 B, one call" },
  { id = "hex", title = "Hex of 1 MiB" },
  { id = "base64_encode", title = "Base64 encode of 1 MiB" },
  { id = "base64_decode", title = "Base64 decode of 1 MiB" },
  { id = "read_key", title = "Read an RSA private key from PEM" },
  { id = "tls_bulk", title = "TLS: send and receive 64 KiB" },
  { id = "tls_lines", title = "TLS: receive 256 lines of 64 B" },
  { id = "digest_update", title = "Digest update of 32 B" },
  { id = "sha256_long", title = "SHA-256 of 1 MiB", speed = "sha256" },
  { id = "gcm_long", title = "AES-256-GCM of 1 MiB", speed = "aes-256-gcm" },
  { id = "read_certificate", title = "Read a certificate" },
  { id = "es256_sign", title = "ES256 sign", check = fixtures.check_es256 },
  { id = "rs256_verify", title = "RS256 verify" },
  { id = "tls_handshake", title = "TLS handshake" },
  { id = "require", title = "`require`", times_only = true },
}
