//! The key blobs of Windows, from CryptoAPI and from CNG, and PVK, which is a file around the former.
//! OpenSSL's decoders know some of these, but take numbers that do not fit together.

use openssl::nid::Nid;

use super::{numbers, wrong_passphrase};
use crate::error::{Error, Explain, Result};
use crate::logic::pkey::raw::Secret;
use crate::sys::cipher::{Cipher, Context, Direction, Shape};
use crate::sys::digest::Digest;
use crate::sys::ec::UNCOMPRESSED;
use crate::sys::pkey::Key;

/// A `BLOBHEADER`: the type, the version and the key's use.
const HEADER: usize = 8;
const PUBLICKEYBLOB: u8 = 6;
const PRIVATEKEYBLOB: u8 = 7;
/// The bytes of DSA's q and x.
const DSA_ORDER: usize = 20;
/// A `DSSSEED`, which tells how the group was made.
const DSA_SEED: usize = 24;

pub fn key(blob: &[u8]) -> Result<Key> {
    match blob {
        [PUBLICKEYBLOB | PRIVATEKEYBLOB, ..] => crypto_api(Fields(blob)),
        _ => cng(Fields(blob)),
    }
    .context("invalid key blob")
}

pub fn pvk(file: &[u8], passphrase: impl FnOnce() -> Result<Secret>) -> Result<Key> {
    let (salt, blob) = salt_and_blob(Fields(file)).context("invalid PVK file")?;
    let plain = if salt.is_empty() { None } else { Some(decrypt(blob, salt, &passphrase()?)?) };
    crypto_api(Fields(plain.as_ref().map_or(blob, |plain| plain))).context("invalid PVK file")
}

fn salt_and_blob(mut fields: Fields<'_>) -> Result<(&[u8], &[u8])> {
    let [_magic, _reserved, _use, is_encrypted, salt_length, blob_length] = fields.lengths()?;
    if is_encrypted != 0 && salt_length == 0 || blob_length < HEADER {
        return Err(Error::failure("its header is damaged"));
    }
    Ok((fields.take(salt_length)?, fields.take(blob_length)?))
}

/// The file does not say whether its RC4 key has 128 bits, or the 40 that could once be exported.
fn decrypt(blob: &[u8], salt: &[u8], passphrase: &[u8]) -> Result<Secret> {
    let rc4 = Cipher::named(c"RC4").context("cannot decrypt the key")?;
    let hash = Digest::named(c"SHA1")?.hash_secret(&[salt, passphrase])?;
    for strength in [16, 5] {
        let mut key = Secret::new(vec![0; 16]);
        key[..strength].copy_from_slice(&hash[..strength]);
        let mut body = Secret::default();
        Context::new(&rc4, Shape::new(Direction::Decrypt), &key, &[])?.update(&blob[HEADER..], &mut body)?;
        if body.starts_with(b"RSA2") || body.starts_with(b"DSS2") {
            return Ok(Secret::new([&blob[..HEADER], &body].concat()));
        }
    }
    Err(wrong_passphrase())
}

fn crypto_api(mut fields: Fields) -> Result<Key> {
    let (kind, magic) = (fields.take(HEADER)?[0], fields.take(4)?);
    let [bits] = fields.lengths()?;
    let (whole, half) = (bits.div_ceil(8), bits.div_ceil(16));
    match (kind, magic) {
        (PUBLICKEYBLOB, b"RSA1") => {
            let [e, n] = fields.reversed([4, whole])?;
            numbers::rsa(&n, &e, [None; 6])
        }
        (PRIVATEKEYBLOB, b"RSA2") => {
            let [e, n, p, q, dp, dq, qi, d] = fields.reversed([4, whole, half, half, half, half, half, whole])?;
            numbers::rsa(&n, &e, [&d, &p, &q, &dp, &dq, &qi].map(|it| Some(&it[..])))
        }
        (PUBLICKEYBLOB, b"DSS1") => {
            let [p, q, g, y, _] = fields.reversed([whole, DSA_ORDER, whole, whole, DSA_SEED])?;
            numbers::dsa([&p, &q, &g], Some(&y), None)
        }
        (PRIVATEKEYBLOB, b"DSS2") => {
            let [p, q, g, x, _] = fields.reversed([whole, DSA_ORDER, whole, DSA_ORDER, DSA_SEED])?;
            numbers::dsa([&p, &q, &g], None, Some(&x))
        }
        _ => Err(unknown()),
    }
}

fn cng(mut fields: Fields) -> Result<Key> {
    match *fields.take(4)? {
        [b'R', b'S', b'A', level @ b'1'..=b'3'] => {
            let [_bits, e, n, p, q] = fields.lengths()?;
            let ([e, n], d) = (fields.several([e, n])?, n);
            let private = match level {
                b'1' => [None; 6],
                b'2' => fields.several([p, q]).map(|[p, q]| [None, Some(p), Some(q), None, None, None])?,
                _ => fields.several([p, q, p, q, p, d]).map(|[p, q, dp, dq, qi, d]| [d, p, q, dp, dq, qi].map(Some))?,
            };
            numbers::rsa(n, e, private)
        }
        // For signing or for key agreement. An even digit marks a private key.
        [b'E', b'C', b'S' | b'K', digit @ b'1'..=b'6'] => {
            let curve = [Nid::X9_62_PRIME256V1, Nid::SECP384R1, Nid::SECP521R1][usize::from(digit - b'1') / 2];
            let [width] = fields.lengths()?;
            let [x, y] = fields.several([width; 2])?;
            let scalar = (digit % 2 == 0).then(|| fields.take(width)).transpose()?;
            numbers::ec(curve, &[&[UNCOMPRESSED], x, y].concat(), scalar)
        }
        _ => Err(unknown()),
    }
}

fn unknown() -> Error {
    Error::failure("it is damaged, or of a type that is not supported")
}

/// What is left of a blob.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or_else(|| Error::failure("it is truncated"))
    }

    fn several<const N: usize>(&mut self, lengths: [usize; N]) -> Result<[&'a [u8]; N]> {
        let mut fields = [&[][..]; N];
        for (field, length) in fields.iter_mut().zip(lengths) {
            *field = self.take(length)?;
        }
        Ok(fields)
    }

    /// Little-endian numbers, made big-endian.
    fn reversed<const N: usize>(&mut self, lengths: [usize; N]) -> Result<[Secret; N]> {
        Ok(self.several(lengths)?.map(|field| Secret::new(field.iter().rev().copied().collect())))
    }

    /// Little-endian numbers of 32 bits.
    fn lengths<const N: usize>(&mut self) -> Result<[usize; N]> {
        Ok(self.several([4; N])?.map(|field| field.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))))
    }
}
