-- Tokens put together by hand, so that specs can make those that `jws.sign` would refuse to.
local openssl = require "support.openssl"

local tokens = { SECRET = ("s3cret! "):rep(8) }

--- An HS256 token with exactly this JSON.
function tokens.forge(header, payload, secret)
  local input = openssl.base64url(header or '{"alg":"HS256"}') .. "." .. openssl.base64url(payload)
  return input .. "." .. openssl.base64url(openssl.hmac.hmac("sha256", input, secret or tokens.SECRET, true))
end

--- The decoded header, payload and signature.
function tokens.parts(token)
  local head, body, tail = token:match "^(.*)%.(.*)%.(.*)$"
  return openssl.base64url(head, false), openssl.base64url(body, false), (openssl.base64url(tail, false))
end

return tokens
