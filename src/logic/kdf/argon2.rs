//! Argon2 (RFC 9106), by OpenSSL from 3.2 on and by RustCrypto's crate before that.

use std::ffi::CStr;

use argon2::{Algorithm, AssociatedData, Block, ParamsBuilder, Version};
use zeroize::Zeroize;

use super::stretch::Key;
use crate::error::{Error, Result};
use crate::sys::kdf::Kdf;
use crate::sys::memory;
use crate::sys::params::Params;

pub const SHORTEST_SALT: usize = 8;

/// The caller keeps the costs within [`limits`](super::limits).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Argon2 {
    pub variant: Algorithm,
    pub version: Version,
    /// In KiB.
    pub memory: i64,
    pub iterations: i64,
    pub lanes: i64,
}

#[derive(Default)]
pub struct Inputs<'a> {
    pub password: &'a [u8],
    pub salt: &'a [u8],
    pub secret: Option<&'a [u8]>,
    pub ad: Option<&'a [u8]>,
}

impl Argon2 {
    /// The current variant and version.
    pub fn id(memory: i64, iterations: i64, lanes: i64) -> Self {
        Self { variant: Algorithm::Argon2id, version: Version::V0x13, memory, iterations, lanes }
    }

    /// The crate knows nothing of FIPS mode, so the caller rules that out.
    pub fn derive(&self, inputs: &Inputs, length: usize) -> Result<Key> {
        match Kdf::fetch(self.openssl_name()) {
            Ok(kdf) => self.derive_with(&kdf, inputs, length),
            Err(_) => self.derive_without_openssl(inputs, length),
        }
    }

    pub fn openssl_name(&self) -> &'static CStr {
        match self.variant {
            Algorithm::Argon2d => c"ARGON2D",
            Algorithm::Argon2i => c"ARGON2I",
            Algorithm::Argon2id => c"ARGON2ID",
        }
    }

    pub fn derive_with(&self, kdf: &Kdf, inputs: &Inputs, length: usize) -> Result<Key> {
        let mut params = Params::new();
        params
            .bytes(c"pass", inputs.password)
            .bytes(c"salt", inputs.salt)
            .integer(c"iter", self.iterations)
            .integer(c"lanes", self.lanes)
            .integer(c"memcost", self.memory)
            .integer(c"version", u32::from(self.version).into());
        for (name, input) in [(c"secret", inputs.secret), (c"ad", inputs.ad)] {
            if let Some(bytes) = input {
                params.bytes(name, bytes);
            }
        }
        kdf.derive(&params, length)
    }

    fn derive_without_openssl(&self, inputs: &Inputs, length: usize) -> Result<Key> {
        let refusal = |error: argon2::Error| Error::failure(format!("Argon2: {error}"));
        let params = ParamsBuilder::new()
            .m_cost(self.memory as u32)
            .t_cost(self.iterations as u32)
            .p_cost(self.lanes as u32)
            .data(AssociatedData::new(inputs.ad.unwrap_or_default()).map_err(refusal)?)
            .output_len(length)
            .build()
            .map_err(refusal)?;
        let (mut blocks, mut key) = (Blocks::new(params.block_count())?, Key::new(memory::zeroed(length)?));
        argon2::Argon2::new_with_secret(inputs.secret.unwrap_or_default(), self.variant, self.version, params)
            .and_then(|it| it.hash_password_into_with_memory(inputs.password, inputs.salt, &mut key, &mut blocks.0[..]))
            .map_err(refusal)?;
        Ok(key)
    }
}

/// The working memory. Its first blocks would let a guess at the password be tested quickly, so it is wiped.
struct Blocks(Vec<Block>);

impl Blocks {
    fn new(count: usize) -> Result<Self> {
        let mut blocks = Vec::new();
        blocks.try_reserve_exact(count).map_err(|_| Error::failure("not enough memory"))?;
        blocks.resize(count, Block::new());
        Ok(Self(blocks))
    }
}

impl Drop for Blocks {
    fn drop(&mut self) {
        // The vector's own `zeroize` would go over it a second time, a byte at a time.
        self.0.iter_mut().for_each(Block::zeroize);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_give_the_tags_of_rfc_9106() {
        let inputs = Inputs { password: &[1; 32], salt: &[2; 16], secret: Some(&[3; 8]), ad: Some(&[4; 12]) };
        for (variant, tag) in [
            (Algorithm::Argon2d, "512b391b6f1162975371d30919734294f868e3be3984f3c1a13a4db9fabe4acb"),
            (Algorithm::Argon2i, "c814d9d1dc7f37aa13f0d77f2494bda1c8de6b016dd388d29952a4c4672b6ce8"),
            (Algorithm::Argon2id, "0d640df58d78766c08c037a34a8b53c9d01ef0452d75b65eb52520e96b01e659"),
        ] {
            let argon2 = Argon2 { variant, ..Argon2::id(32, 3, 4) };
            for key in [argon2.derive(&inputs, 32), argon2.derive_without_openssl(&inputs, 32)] {
                assert_eq!(key.unwrap().iter().map(|byte| format!("{byte:02x}")).collect::<String>(), tag);
            }
        }
    }
}
