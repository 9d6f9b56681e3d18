//! An input is a stored password hash. It is only read: costs within the limits can still take minutes.

use crate::logic::password::Stored;

pub fn check(input: &[u8]) {
    let Ok(stored) = Stored::read(input) else { return };
    for stray in [b"\n", b" ", b"\0", b"$"] {
        assert!(Stored::read(&[input, &stray[..]].concat()).is_err());
        assert!(Stored::read(&[&stray[..], input].concat()).is_err());
    }
    // Argon2's digest depends on its length, so a cut one is read, and matches nothing.
    let is_argon2 = input.starts_with(b"$argon2") || input.starts_with(b"argon2");
    for length in input.len().saturating_sub(8)..input.len() {
        if let Ok(cut) = Stored::read(&input[..length]) {
            assert!(is_argon2 && cut != stored);
        }
    }
}
