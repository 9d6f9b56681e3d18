---@meta

---A key as bare bytes, for `pkey.new`. Given both halves, they must fit. `key:export "raw"` is the way back.
---@class openssl.RawKey
---@field alg string "ed25519", "ed448", "x25519", "x448", "ec", or an ML-KEM or ML-DSA set such as "ml-kem-768"
---@field curve? string for "ec": a name such as "P-256"
---@field private private? string
---@field public public? string for "ec": a point, compressed or not
