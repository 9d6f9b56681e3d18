//! Shortcuts: the usual calls of the drop-ins' hottest functions, with no Lua in between.
//! Each declines whatever else it is given, so the checks and their wording stay in the drop-in.

use std::cell::RefMut;
use std::ffi::CStr;

use crate::api::cipher::{self, CipherContext};
use crate::api::digest::{self, DigestContext};
use crate::bind::{Call, Class, Data, Export, Hot, Kind, Reply, Value, hot, metatable};
use crate::error::{Error, Report, Result};
use crate::sys::cipher::{Direction, Mode};
use crate::sys::digest::Hash;
use crate::sys::mac::Hmac;

/// `shortcut(name, metatable, fallback)` gives the function of that name, for objects that wear `metatable`.
/// For a constructor it also gives the native metatable, whose `__gc` the other must take.
pub const EXPORT: Export = ("lua-openssl-rs.shortcut", shortcut);

type Metatable = fn() -> Data<'static>;

const CONSTRUCTORS: &[(&str, (&Hot, Metatable))] = &[
    ("luaossl.cipher.new", (&hot!("new", new_cipher), metatable::<CipherContext>)),
    ("luaossl.digest.new", (&hot!("new", new_digest), metatable::<DigestContext>)),
    ("luaossl.hmac.new", (&hot!("new", new_hmac), metatable::<Hmac>)),
];

const METHODS: &[(&str, &Hot)] = &[
    ("crypto.digest:update", &hot!("update", |call| update::<DigestContext>(call, failed_in_full))),
    ("crypto.hmac:update", &hot!("update", |call| update::<Hmac>(call, failed_in_full))),
    ("luaossl.cipher:algorithm", &hot!("algorithm", algorithm)),
    ("luaossl.cipher:decrypt", &hot!("decrypt", |call| begin_cipher(call, Direction::Decrypt))),
    ("luaossl.cipher:encrypt", &hot!("encrypt", |call| begin_cipher(call, Direction::Encrypt))),
    ("luaossl.cipher:final", &hot!("final", finish_cipher)),
    ("luaossl.cipher:getTag", &hot!("getTag", get_tag)),
    ("luaossl.cipher:setTag", &hot!("setTag", set_tag)),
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
    let (name, worn, fallback) = (call.arg(1), call.arg(2), call.arg(3));
    if name.bytes()?.ends_with(b".new") {
        let (constructor, native) = name.choice(CONSTRUCTORS)?;
        return call.reply((call.shortcut(constructor, worn, fallback)?, native()));
    }
    call.reply(call.shortcut(name.choice(METHODS)?, worn, fallback)?)
}

const DEFAULT_DIGEST: &CStr = c"sha1";

fn new_cipher(call: &Call) -> Result<Reply> {
    construct(call, call.arg(1), |name| Ok(CipherContext::new(cipher::from_value(name)?, Direction::Decrypt, true)))
}

fn new_digest(call: &Call) -> Result<Reply> {
    construct(call, call.arg(1), |name| DigestContext::new(digest::from_value_or(name, DEFAULT_DIGEST)?, false))
}

fn new_hmac(call: &Call) -> Result<Reply> {
    let Some(key) = call.arg(1).string() else { return call.decline() };
    construct(call, call.arg(2), |name| Hmac::new(&digest::from_value_or(name, DEFAULT_DIGEST)?, key))
}

/// If `make` fails, the fallback tries again and says why.
#[inline(always)]
fn construct<T: Class>(call: &Call, name: Value, make: impl FnOnce(Value) -> Result<T>) -> Result<Reply> {
    if matches!(name.kind(), Kind::String | Kind::Nil)
        && let Ok(object) = make(name)
    {
        return call.reply_for_shim(object);
    }
    call.decline()
}

trait Absorbing: Class {
    fn absorb(&mut self, data: &[u8]) -> Result<()>;
    fn finish(&mut self, last: &[u8]) -> Result<Hash>;
}

impl Absorbing for DigestContext {
    #[inline]
    fn absorb(&mut self, data: &[u8]) -> Result<()> {
        self.hasher_mut().update(data)
    }

    fn finish(&mut self, last: &[u8]) -> Result<Hash> {
        self.absorb(last)?;
        self.hasher().hash()
    }
}

impl Absorbing for Hmac {
    #[inline]
    fn absorb(&mut self, data: &[u8]) -> Result<()> {
        self.update(data)
    }

    fn finish(&mut self, last: &[u8]) -> Result<Hash> {
        self.tag(last)
    }
}

/// The first argument, if it is the shim's own object.
#[inline(always)]
fn own<'a, T: Class>(call: &'a Call) -> Option<RefMut<'a, T>> {
    call.usable_self().filter(|_| call.is_for_shim())
}

/// Runs `work` if the call has the shim's own object and then one string, or nothing if that is `enough`.
#[inline(always)]
fn usual<T: Class, R>(call: &Call, enough: Option<&[u8]>, work: impl FnOnce(&mut T, &[u8]) -> R) -> Option<R> {
    let input = match call.count() {
        1 => enough?,
        2 => call.arg(2).string()?,
        _ => return None,
    };
    let mut object = own::<T>(call)?;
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
    match usual(call, Some(b""), T::finish) {
        Some(Ok(hash)) => call.reply(&*hash),
        Some(Err(error)) => raised("final", error),
        None => call.decline(),
    }
}

/// For a key and an IV of the cipher's own lengths. If they are refused, the fallback tries them again and says why.
fn begin_cipher(call: &Call, direction: Direction) -> Result<Reply> {
    let (iv, padding) = (call.arg(3), call.arg(4));
    if matches!(padding.kind(), Kind::Nil | Kind::Boolean)
        && let Some(key) = call.arg(2).string()
        && let Some(iv) = if iv.is_nil() { Some(&[][..]) } else { iv.string() }
        && let Some(mut context) = own::<CipherContext>(call)
        && context.begin_as_usual(direction, key, iv)
        && (padding.is_nil() || context.set_padding(padding.is_truthy()).is_ok())
    {
        return call.reply_self();
    }
    call.decline()
}

/// For the drop-in's checks: the mode's number, the flags, and the algorithm's own lengths of key and IV.
fn algorithm(call: &Call) -> Result<Reply> {
    let Some(context) = own::<CipherContext>(call) else { return call.decline() };
    let cipher = context.cipher();
    call.reply((cipher.mode_number(), cipher.flags(), cipher.key_length(), cipher.iv_length()))
}

fn get_tag(call: &Call) -> Result<Reply> {
    let length = call.arg(2);
    if length.kind() == Kind::Number
        && let Some(mut context) = own::<CipherContext>(call)
        && let Ok(tag) = context.tag(length)
    {
        return call.reply(tag);
    }
    call.decline()
}

/// In CCM the drop-in has more to do.
fn set_tag(call: &Call) -> Result<Reply> {
    let tag = call.arg(2);
    if tag.kind() == Kind::String
        && let Some(mut context) = own::<CipherContext>(call)
        && context.cipher().mode() != Mode::Ccm
        && context.expect_tag(tag).is_ok()
    {
        return call.reply(tag);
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
