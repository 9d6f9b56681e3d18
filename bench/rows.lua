-- The rows of the comparison, in order. Each file in bindings/ implements those that it can.
return {
  { id = "sha256_short", title = "SHA-256 of 32 B, one call" },
  { id = "hmac_short", title = "HMAC-SHA256 of 64 B, one call" },
}
