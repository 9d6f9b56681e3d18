//! bcrypt (Provos and Mazières, 1999), over the key schedule of RustCrypto's Blowfish.

use blowfish::Blowfish;
use zeroize::Zeroizing;

use crate::logic::kdf::stretch::Key;

pub const LONGEST_PASSWORD: usize = 72;
/// The last byte of the ciphertext is not stored.
pub const DIGEST_LENGTH: usize = 23;

const PLAINTEXT: &[u8; 24] = b"OrpheanBeholderScryDoubt";

/// What counts of a password. Other programs cut a long one, so their hashes verify only if we do.
pub fn used_part(password: &[u8]) -> &[u8] {
    &password[..password.len().min(LONGEST_PASSWORD)]
}

pub fn derive(password: &[u8], salt: &[u8], cost: i64) -> Key {
    let (password, mut terminated) = (used_part(password), Zeroizing::new([0; LONGEST_PASSWORD + 1]));
    terminated[..password.len()].copy_from_slice(password);
    let key = &terminated[..=password.len()];

    let mut state = Blowfish::bc_init_state();
    state.salted_expand_key(salt, key);
    for _ in 0..1_u64 << cost {
        state.bc_expand_key(key);
        state.bc_expand_key(salt);
    }

    let mut digest = Key::new(Vec::with_capacity(PLAINTEXT.len()));
    for block in PLAINTEXT.as_chunks::<4>().0.as_chunks::<2>().0 {
        let halves = (0..64).fold(block.map(u32::from_be_bytes), |halves, _| state.bc_encrypt(halves));
        digest.extend(halves.into_iter().flat_map(u32::to_be_bytes));
    }
    digest.truncate(DIGEST_LENGTH);
    digest
}
