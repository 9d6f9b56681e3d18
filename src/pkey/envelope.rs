//! `seal` and `open`: data under a fresh secret key, and that key under each recipient's RSA key.

use std::ffi::CStr;

use openssl::rand::{rand_bytes, rand_priv_bytes};
use zeroize::Zeroizing;

use super::encryption::{Padding, rsa_key};
use super::{from_value, private_from_value};
use crate::bind::{Call, Data, Kind, Reply, ToData, Value};
use crate::cipher::{self, Cipher, Direction, Stream};
use crate::error::{Error, Result};

pub fn seal(call: &Call) -> Result<Reply> {
    let (target, data) = (call.arg(1), call.arg(2).bytes()?);
    let is_list = target.kind() == Kind::Table;
    let recipient = |value: Value| rsa_key(value, from_value);
    let recipients = if is_list { target.table()?.map(recipient)? } else { vec![recipient(target)?] };
    if recipients.is_empty() {
        return Err(target.error("no recipients"));
    }
    let cipher = envelope_cipher(call.arg(3), c"AES-128-CBC")?;

    let (mut secret, mut iv) = (Zeroizing::new(vec![0; cipher.key_length()]), vec![0; cipher.iv_length()]);
    rand_priv_bytes(&mut secret)?;
    rand_bytes(&mut iv)?;
    let mut wrapped = recipients.iter().map(|key| Padding::Pkcs1.encrypt(key, &secret)).collect::<Result<Vec<_>>>()?;
    let sealed = run(&cipher, Direction::Encrypt, &secret, &iv, data)?;
    call.reply((&*sealed, if is_list { Data::list(wrapped) } else { wrapped.pop().to_data() }, iv))
}

pub fn open(call: &Call) -> Result<Reply> {
    let key = rsa_key(call.arg(1), private_from_value)?;
    let (sealed, wrapped) = (call.arg(2).bytes()?, call.arg(3).bytes()?);
    let iv = call.arg(4).optional(Value::bytes)?.unwrap_or_default();
    // The 2014 manual's default was RC4, which has no IV.
    let cipher = envelope_cipher(call.arg(5), if iv.is_empty() { c"RC4" } else { c"AES-128-CBC" })?;
    if iv.len() != cipher.iv_length() {
        let (name, length) = (cipher.label(), cipher.iv_length());
        return Err(call.arg(4).error(format!("{name} needs a {length}-byte IV, got {}", iv.len())));
    }
    // One answer for every fault, with no code of OpenSSL's: which padding was wrong helps an attacker.
    let secret = Padding::Pkcs1.decrypt(&key, wrapped).ok().filter(|secret| secret.len() == cipher.key_length());
    let data = secret.and_then(|secret| run(&cipher, Direction::Decrypt, &secret, iv, sealed).ok());
    let data = data.ok_or_else(|| Error::failure("cannot open the envelope: wrong key or cipher, or damaged data"))?;
    call.reply(&*data)
}

fn envelope_cipher(value: Value, default: &CStr) -> Result<Cipher> {
    let cipher = cipher::from_value_or(value, default)?;
    if cipher.mode().is_aead() {
        return Err(value.error(format!("an envelope has no room for the tag of {}", cipher.label())));
    }
    Ok(cipher)
}

/// On a context of its own, since the shared ones would keep the secret key.
fn run(cipher: &Cipher, direction: Direction, key: &[u8], iv: &[u8], input: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
    let (mut stream, mut output) = (Stream::new(cipher, direction, key, iv)?, Zeroizing::new(Vec::new()));
    stream.update(input, &mut output)?;
    stream.finish(&mut output)?;
    Ok(output)
}
