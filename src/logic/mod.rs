//! Our own code that knows nothing of Lua.

pub mod bio;
pub mod bn;
pub mod cipher;
pub mod cms;
pub mod codec;
pub mod jose;
pub mod jwk;
pub mod kdf;
pub mod ocsp;
pub mod param;
pub mod password;
pub mod pkcs12;
pub mod pkey;
pub mod reader;
pub mod tls;
pub mod ts;
pub mod x509;
