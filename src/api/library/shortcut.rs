//! Shortcuts: the usual calls of the drop-ins' hottest methods, with no Lua in between.
//! Each declines whatever else it is given, so the checks and their wording stay in the drop-in.

use crate::api::cipher::CipherContext;
use crate::api::digest::DigestContext;
use crate::bind::{Call, Class, Data, Export, Hot, Reply, hot};
use crate::error::{Error, Report, Result};
use crate::sys::cipher::Direction;
use crate::sys::digest::Hash;
use crate::sys::error_queue;
use crate::sys::mac::Hmac;

/// `shortcut(name, metatable, fallback)` gives the method of that name, for objects that wear `metatable`.
pub const EXPORT: Export = ("lua-openssl-rs.shortcut", shortcut);

const METHODS: &[(&str, &Hot)] = &[
    ("crypto.digest:update", &hot!("update", |call| update::<DigestContext>(call, failed_in_full))),
    ("crypto.hmac:update", &hot!("update", |call| update::<Hmac>(call, failed_in_full))),
    ("luaossl.cipher:decrypt", &hot!("decrypt", |call| begin_cipher(call, Direction::Decrypt))),
    ("luaossl.cipher:encrypt", &hot!("encrypt", |call| begin_cipher(call, Direction::Encrypt))),
    ("luaossl.cipher:final", &hot!("final", finish_cipher)),
    ("luaossl.cipher:update", &hot!("update", update_cipher)),
    ("luaossl.digest:final", &hot!("final", finish::<DigestContext>)),
    (
        "luaossl.digest:update",
        &hot!("update", |call| update::<DigestContext>(call, |_, error| raised("update", error))),
    ),
    ("luaossl.hmac:final", &hot!("final", finish::<Hmac>)),
    ("luaossl.hmac:update", &hot!("update", |call| update::<Hmac>(call, |_, error| raised("update", error)))),
];

fn shortcut(call: &Call) -> Result<Reply> {
    call.reply(call.shortcut(call.arg(1).choice(METHODS)?, call.arg(2), call.arg(3))?)
}

trait Absorbing: Class {
    fn absorb(&mut self, data: &[u8]) -> Result<()>;
    fn result(&self) -> Result<Hash>;
}

impl Absorbing for DigestContext {
    #[inline]
    fn absorb(&mut self, data: &[u8]) -> Result<()> {
        self.hasher_mut().update(data)
    }

    fn result(&self) -> Result<Hash> {
        self.hasher().hash()
    }
}

impl Absorbing for Hmac {
    #[inline]
    fn absorb(&mut self, data: &[u8]) -> Result<()> {
        self.update(data)
    }

    fn result(&self) -> Result<Hash> {
        self.tag()
    }
}

/// Runs `work` if the call has the shim's own object and then one string, or nothing if that is `enough`.
#[inline(always)]
fn usual<T: Class, R>(call: &Call, enough: Option<&[u8]>, work: impl FnOnce(&mut T, &[u8]) -> R) -> Option<R> {
    let input = match call.count() {
        1 => enough?,
        2 => call.arg(2).string()?,
        _ => return None,
    };
    let mut object = call.usable_self::<T>().filter(|_| call.is_for_shim())?;
    Some(work(&mut object, input))
}

#[inline(always)]
fn update<T: Absorbing>(call: &Call, report: fn(&Call, Error) -> Result<Reply>) -> Result<Reply> {
    match usual(call, None, T::absorb) {
        Some(Ok(())) => call.reply_self(),
        Some(Err(error)) => report(call, error),
        None => call.decline(),
    }
}

fn finish<T: Absorbing>(call: &Call) -> Result<Reply> {
    match usual(call, Some(b""), |object: &mut T, last| object.absorb(last).and_then(|()| object.result())) {
        Some(Ok(hash)) => call.reply(&*hash),
        Some(Err(error)) => raised("final", error),
        None => call.decline(),
    }
}

/// For a key and an IV of the cipher's own lengths. If they are refused, the fallback tries them again and says why.
fn begin_cipher(call: &Call, direction: Direction) -> Result<Reply> {
    let (key, iv) = (call.arg(2), call.arg(3));
    if call.count() == 3
        && call.is_for_shim()
        && let Some(mut context) = call.usable_self::<CipherContext>()
        && key.string().zip(iv.string()).is_some_and(|(key, iv)| context.has_usual_lengths(key, iv))
        && error_queue::tidily(|| context.begin_towards(direction, key, iv)).is_ok()
    {
        return call.reply_self();
    }
    call.decline()
}

#[inline(always)]
fn update_cipher(call: &Call) -> Result<Reply> {
    crypt(call, None, CipherContext::update_leanly)
}

fn finish_cipher(call: &Call) -> Result<Reply> {
    crypt(call, Some(b""), |context, last, output| {
        context.update_leanly(last, output)?;
        context.finish(output)
    })
}

#[inline(always)]
fn crypt(
    call: &Call,
    enough: Option<&[u8]>,
    work: impl FnOnce(&mut CipherContext, &[u8], &mut Vec<u8>) -> Result<()>,
) -> Result<Reply> {
    let mut output = Vec::new();
    match usual(call, enough, |context, input| work(context, input, &mut output)) {
        Some(Ok(())) => call.reply(output.as_slice()),
        Some(Err(error)) => failed(call, error),
        None => call.decline(),
    }
}

#[cold]
fn failed(call: &Call, error: Error) -> Result<Reply> {
    call.reply((Data::Nil, error.to_string()))
}

/// In OpenSSL's long form, which is LuaCrypto's.
#[cold]
fn failed_in_full(call: &Call, error: Error) -> Result<Reply> {
    call.reply((Data::Nil, error.reports().first().map_or_else(|| error.to_string(), Report::to_string)))
}

#[cold]
fn raised(name: &str, error: Error) -> Result<Reply> {
    Err(Error::misuse(format!("{name}: {error}")))
}
