---@meta

---A key as bare bytes, for `pkey.new`. Given both halves, they must fit. `key:export "raw"` is the way back.
---@class openssl.RawKey
---@field alg string "ed25519", "ed448", "x25519", "x448", "ec", or an ML-KEM or ML-DSA set such as "ml-kem-768"
---@field curve? string for "ec": a name such as "P-256"
---@field private private? string
---@field public public? string for "ec": a point, compressed or not

---A JSON Web Key as a table, for `pkey.read`, `jws` and `jwt`. Numbers are in base64url, and other members are ignored.
---`key:export "jwk"` is the way back, as JSON text.
---@class openssl.Jwk
---@field kty "RSA"|"EC"|"OKP"|"oct"
---@field kid? string
---@field crv? "P-256"|"P-384"|"P-521"|"secp256k1"|"Ed25519"|"Ed448"|"X25519"|"X448"
---@field x? string for EC and OKP
---@field y? string for EC
---@field n? string for RSA
---@field e? string for RSA
---@field d? string makes the key private
---@field p? string for RSA: `p`, `q`, `dp`, `dq` and `qi` come together or not at all
---@field q? string
---@field dp? string
---@field dq? string
---@field qi? string
---@field k? string for "oct": a secret, which `pkey.read` refuses
---@field alg? string the only algorithm that `jws` and `jwt` use the key for
---@field use? string `jws` and `jwt` need "sig"
---@field key_ops? string[] `jws` and `jwt` need "sign" or "verify"

---@class openssl.JwkSet
---@field keys openssl.Jwk[]

---@class openssl.JwkChoice
---@field kid? string needed if the set has several keys
