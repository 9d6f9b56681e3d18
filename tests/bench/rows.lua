-- The rows of the comparison, in order. Each file in bindings/ implements those that it can.

---@class Row
---@field id string
---@field title string
---@field part? "tasks"|"require" its table, if that is not the main one
---@field aside? boolean it is outside the mean
---@field inputs? integer how many different inputs there are: no two timed calls of a process get the same one
---@field new_process? boolean https.lua does the work
---@field speed? string the algorithm for which `openssl speed` does the same work on 1 MiB
---@field check? fun(output: string): string for a random output: checks it, and gives what all must agree on

local fixtures = require "fixtures"

local POOL = fixtures.POOL_SIZE

---@type Row[]
return {
  { id = "sha256_short", title = "SHA-256 of 32 B, one call" },
  { id = "hmac_short", title = "HMAC-SHA256 of 64 B, one call" },
  { id = "cbc_short", title = "AES-256-CBC of 64 B, one call" },
  { id = "gcm_short", title = "AES-256-GCM of 64 B, one call" },
  { id = "hex", title = "Hex of 1 MiB" },
  { id = "base64_encode", title = "Base64 encode of 1 MiB" },
  { id = "base64_decode", title = "Base64 decode of 1 MiB" },
  { id = "read_key", title = "Read an RSA private key from PEM", inputs = POOL },
  { id = "tls_bulk", title = "TLS: send and receive 64 KiB" },
  { id = "tls_lines", title = "TLS: receive 256 lines of 64 B" },
  { id = "digest_update", title = "Digest update of 32 B" },
  { id = "sha256_long", title = "SHA-256 of 1 MiB", speed = "sha256" },
  { id = "gcm_long", title = "AES-256-GCM of 1 MiB", speed = "aes-256-gcm" },
  { id = "read_certificate", title = "Read a certificate", inputs = POOL },
  { id = "es256_sign", title = "ES256 sign", inputs = POOL, check = fixtures.check_es256 },
  { id = "rs256_verify", title = "RS256 verify", inputs = POOL },
  { id = "tls_handshake", title = "TLS handshake", inputs = fixtures.SERVERS },
  { id = "details", title = "A certificate's names and dates", part = "tasks", inputs = POOL },
  { id = "chain", title = "Verify a chain of three from PEM", part = "tasks", inputs = POOL },
  { id = "jwt", title = "Verify an RS256 and an ES256 JWT with PEM keys", part = "tasks", inputs = POOL },
  { id = "https_bundle", title = "A new process makes an HTTPS request", part = "tasks", new_process = true },
  { id = "https_folder", title = "An HTTPS request with a hashed folder of roots (outside the mean)",
    part = "tasks", new_process = true, aside = true },
  { id = "require", title = "`require`", part = "require" },
}
