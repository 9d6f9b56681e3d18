//! `seal` and `open`: data under a fresh secret key, and that key under each recipient's RSA key.

use std::ffi::CStr;

use openssl::rand::{rand_bytes, rand_priv_bytes};
use zeroize::Zeroizing;

use super::encryption::{Padding, rsa_key};
use super::{from_value, manual, nothing_after, private_from_value};
use crate::api::cipher::{self, CipherContext};
use crate::api::x509::access::whole_array;
use crate::bind::{Call, Data, Export, Kind, Reply, ToData, Value};
use crate::error::{Error, Result};
use crate::logic::cipher::stream::Stream;
use crate::sys::cipher::{Cipher, Direction};

pub const IN_PIECES: &[Export] = &[
    ("open_final", open_final),
    ("open_init", open_init),
    ("open_update", update),
    ("seal_final", seal_final),
    ("seal_init", seal_init),
    ("seal_update", update),
];

const DEFAULT_CIPHER: &CStr = c"AES-128-CBC";
const FIXED_PADDING: &str = "an envelope's key is always wrapped with the padding 'pkcs1'";

/// What the data of one envelope is encrypted with.
struct Secret {
    cipher: Cipher,
    key: Zeroizing<Vec<u8>>,
    iv: Vec<u8>,
}

impl Secret {
    /// A new secret, and its key wrapped for one recipient or for a list of them.
    fn generate(target: Value, cipher: Value) -> Result<(Self, Data<'static>)> {
        let is_list = target.kind() == Kind::Table;
        let recipient = |value: Value| rsa_key(value, from_value);
        let recipients = if is_list { whole_array(target.table()?)?.map(recipient)? } else { vec![recipient(target)?] };
        if recipients.is_empty() {
            return Err(target.error("no recipients"));
        }
        let cipher = envelope_cipher(cipher, DEFAULT_CIPHER)?;

        let (mut key, mut iv) = (Zeroizing::new(vec![0; cipher.key_length()]), vec![0; cipher.iv_length()]);
        rand_priv_bytes(&mut key)?;
        rand_bytes(&mut iv)?;
        let wrapped = recipients.iter().map(|recipient| Padding::Pkcs1.encrypt(recipient, &key));
        let mut wrapped = wrapped.collect::<Result<Vec<_>>>()?;
        Ok((Self { cipher, key, iv }, if is_list { Data::list(wrapped) } else { wrapped.pop().to_data() }))
    }

    /// From the recipient's key in the first argument, and `wrapped, iv, cipher` from position `first` on.
    fn recover(call: &Call, first: i32) -> Result<Self> {
        let (recipient, wrapped) = (rsa_key(call.arg(1), private_from_value)?, call.arg(first).bytes()?);
        nothing_after(call, first + 2, FIXED_PADDING)?;
        let iv = call.arg(first + 1).optional(Value::bytes)?.unwrap_or_default();
        let cipher = envelope_cipher(call.arg(first + 2), manual::implied_cipher(iv).unwrap_or(DEFAULT_CIPHER))?;
        if iv.len() != cipher.iv_length() {
            let (name, length) = (cipher.label(), cipher.iv_length());
            return Err(call.arg(first + 1).error(format!("{name} needs a {length}-byte IV, got {}", iv.len())));
        }
        let key = Padding::Pkcs1.decrypt(&recipient, wrapped).ok().filter(|key| key.len() == cipher.key_length());
        Ok(Self { key: key.ok_or_else(cannot_open)?, cipher, iv: iv.into() })
    }

    /// On a context of its own, since the shared ones would keep the key.
    fn apply(&self, direction: Direction, input: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        let mut stream = Stream::new(&self.cipher, direction, &self.key, &self.iv)?;
        let mut output = Zeroizing::new(Vec::new());
        stream.update(input, &mut output)?;
        stream.finish(&mut output)?;
        Ok(output)
    }

    fn context(&self, direction: Direction) -> Result<CipherContext> {
        CipherContext::keyed(self.cipher.clone(), direction, &self.key, &self.iv)
    }
}

pub fn seal(call: &Call) -> Result<Reply> {
    let data = call.arg(2).bytes()?;
    nothing_after(call, 3, FIXED_PADDING)?;
    let (secret, wrapped) = Secret::generate(call.arg(1), call.arg(3))?;
    let sealed = secret.apply(Direction::Encrypt, data)?;
    call.reply((&*sealed, wrapped, &secret.iv))
}

pub fn open(call: &Call) -> Result<Reply> {
    let sealed = call.arg(2).bytes()?;
    let data = Secret::recover(call, 3)?.apply(Direction::Decrypt, sealed).map_err(|_| cannot_open())?;
    call.reply(&*data)
}

fn seal_init(call: &Call) -> Result<Reply> {
    nothing_after(call, 2, FIXED_PADDING)?;
    let (secret, wrapped) = Secret::generate(call.arg(1), call.arg(2))?;
    call.reply((secret.context(Direction::Encrypt)?, wrapped, &secret.iv))
}

fn open_init(call: &Call) -> Result<Reply> {
    call.reply(Secret::recover(call, 2)?.context(Direction::Decrypt)?)
}

fn update(call: &Call) -> Result<Reply> {
    advance(call, |stream, output| stream.update(call.arg(2).bytes()?, output))
}

fn seal_final(call: &Call) -> Result<Reply> {
    advance(call, Stream::finish)
}

fn open_final(call: &Call) -> Result<Reply> {
    advance(call, |stream, output| stream.finish(output).map_err(|_| cannot_open()))
}

fn advance(call: &Call, step: impl FnOnce(&mut Stream, &mut Vec<u8>) -> Result<()>) -> Result<Reply> {
    let mut output = Zeroizing::new(Vec::new());
    step(call.arg(1).object_mut::<CipherContext>()?.stream()?, &mut output)?;
    call.reply(&*output)
}

/// One answer for every fault, with no code of OpenSSL's: which padding was wrong helps an attacker.
fn cannot_open() -> Error {
    Error::failure("cannot open the envelope: wrong key or cipher, or damaged data")
}

fn envelope_cipher(value: Value, default: &CStr) -> Result<Cipher> {
    let cipher = cipher::from_value_or(value, default)?;
    if cipher.mode().is_aead() {
        return Err(value.error(format!("an envelope has no room for the tag of {}", cipher.label())));
    }
    Ok(cipher)
}
