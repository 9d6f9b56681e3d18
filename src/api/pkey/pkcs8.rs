//! `key:export(format, options)`: PKCS#8 in either format, with a choice of cipher and cost.

use openssl::nid::Nid;
use zeroize::Zeroizing;

use super::only_for;
use crate::api::cipher;
use crate::bind::Value;
use crate::error::Result;
use crate::logic::reader::cost::MOST_ITERATIONS;
use crate::sys::cipher::{Cipher, Mode};
use crate::sys::pkey::{Contents, Encoding, Encryption, Format, Key, Structure};

/// OWASP's advice for PBKDF2 with HMAC-SHA-256.
const DEFAULT_ITERATIONS: i32 = 600_000;

pub fn export(key: &Key, format: Format, options: Value) -> Result<Zeroizing<Vec<u8>>> {
    let options = options.options(&["passphrase", "cipher", "iterations"])?;
    let passphrase = options.field("passphrase")?;
    let (cipher, iterations) = (options.field("cipher")?, options.field("iterations")?);
    only_for("private keys", key.contents() == Contents::Private, &[passphrase])?;
    only_for("an export with a passphrase", !passphrase.is_nil(), &[cipher, iterations])?;
    if passphrase.is_nil() {
        let (contents, structure) = (key.contents(), Structure::Standard);
        return key.encode(&Encoding { contents, format, structure, encryption: None });
    }
    // No more than `pkey.read` accepts.
    let iterations = iterations.optional(|count| count.integer_in(1..=MOST_ITERATIONS as i32))?;
    let iterations = iterations.unwrap_or(DEFAULT_ITERATIONS);
    key.encrypt_pkcs8(format, &pbes2_cipher(cipher)?, passphrase_to_write(passphrase)?, iterations).map(Zeroizing::new)
}

pub fn passphrase_to_write(value: Value<'_>) -> Result<&[u8]> {
    let passphrase = value.bytes()?;
    if passphrase.len() > Encryption::LONGEST_PASSPHRASE {
        return Err(value.error(format!("passphrase is longer than {} bytes", Encryption::LONGEST_PASSPHRASE)));
    }
    Ok(passphrase)
}

/// OpenSSL would take other modes too, and write files that have lost their tag or that few can read.
fn pbes2_cipher(value: Value) -> Result<Cipher> {
    let cipher = cipher::from_value_or(value, c"AES-256-CBC")?;
    if cipher.mode() != Mode::Cbc || cipher.type_nid() == Nid::UNDEF {
        return Err(value.error(format!("PKCS#8 needs a CBC cipher that has an OID, got {}", cipher.label())));
    }
    Ok(cipher)
}
