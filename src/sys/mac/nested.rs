//! HMAC as RFC 2104's two nested hashes. OpenSSL's own does the same, but copies three contexts on the
//! way, which costs a short message more than the hashing does.

use zeroize::optimization_barrier;

use super::Mac;
use crate::error::Result;
use crate::sys::cache::{self, Cache};
use crate::sys::digest::{Digest, Hash, Hasher};
use crate::sys::int_length;
use crate::sys::provider::Provided;

/// That of SHA3-224, and the longest that OpenSSL's HMAC takes.
const LONGEST_BLOCK: usize = 144;
const INNER: u8 = 0x36;
const OUTER: u8 = 0x5c;

thread_local!(static STAND_INS: Cache<Option<Digest>> = const { Cache::new() });

/// The digest to nest, if OpenSSL would take both it and HMAC from its default provider. Any other
/// provider, such as the FIPS one, must do the work itself.
pub fn digest_for(digest: &Digest) -> Option<Digest> {
    let name = digest.fetch_name();
    let choose = || {
        let is_default = Mac::fetch_with(c"HMAC", c"").is_ok_and(|mac| mac.provider_name() == "default");
        Ok(Some(Digest::fetch_with(name, c"").ok().filter(|digest| {
            is_default
                && digest.provider_name() == "default"
                && digest.has_fixed_size()
                && (digest.size()..=LONGEST_BLOCK).contains(&digest.block_size())
        })))
    };
    cache::get(&STAND_INS, name.to_bytes(), choose).ok()??
}

/// The key, as one block of the digest.
#[derive(Clone)]
pub struct Key {
    block: [u8; LONGEST_BLOCK],
    length: usize,
}

impl Key {
    pub const EMPTY: Self = Self { block: [0; LONGEST_BLOCK], length: 0 };

    /// In place, since a move would leave a copy that nothing wipes. `hasher` has a digest from [`digest_for`].
    #[inline]
    pub fn set(&mut self, hasher: &mut Hasher, key: &[u8]) -> Result<()> {
        // OpenSSL's limit holds here too.
        int_length(key)?;
        (self.block, self.length) = ([0; LONGEST_BLOCK], hasher.digest().block_size());
        if key.len() <= self.length {
            self.block[..key.len()].copy_from_slice(key);
            return Ok(());
        }
        let mut hash = hasher.hash_anew(&[key])?;
        self.block[..hash.len()].copy_from_slice(&hash);
        wipe(&mut hash.bytes);
        Ok(())
    }

    /// Starts a message in `hasher`.
    #[inline]
    pub fn begin(&self, hasher: &mut Hasher) -> Result<()> {
        self.restart(hasher, INNER)
    }

    /// The tag of the message in `hasher`.
    #[inline]
    pub fn finish(&self, hasher: &mut Hasher) -> Result<Hash> {
        let inner = hasher.end()?;
        self.restart(hasher, OUTER)?;
        hasher.update(&inner)?;
        hasher.end()
    }

    #[inline]
    fn restart(&self, hasher: &mut Hasher, mask: u8) -> Result<()> {
        hasher.reset()?;
        let mut masked = [mask; LONGEST_BLOCK];
        masked.iter_mut().zip(&self.block).for_each(|(masked, byte)| *masked ^= byte);
        let outcome = hasher.update(&masked[..self.length]);
        wipe(&mut masked);
        outcome
    }
}

impl Drop for Key {
    fn drop(&mut self) {
        wipe(&mut self.block);
    }
}

/// `Zeroize` writes a byte at a time.
#[inline]
fn wipe<const LENGTH: usize>(secret: &mut [u8; LENGTH]) {
    secret.fill(0);
    optimization_barrier(secret);
}
