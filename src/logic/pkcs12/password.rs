//! The byte strings that programs have made of one password.

use zeroize::Zeroizing;

/// `None` is no password at all, which PKCS#12's key derivation tells from an empty one.
pub type Spelling = Option<Zeroizing<Vec<u8>>>;

/// The likeliest comes first.
pub fn spellings(password: &[u8]) -> Vec<Spelling> {
    let mut spellings = vec![Some(password.to_vec().into())];
    if password.is_empty() {
        spellings.push(None);
    } else if !password.is_ascii() {
        // OpenSSL before 1.1 took each byte for a character. This also turns Latin-1 into UTF-8.
        let mut widened = String::with_capacity(2 * password.len());
        widened.extend(password.iter().copied().map(char::from));
        spellings.push(Some(widened.into_bytes().into()));
    }
    spellings
}
