//! `mac_ctx`: any MAC, fed in pieces.

use std::ffi::{CStr, c_ulong};

use crate::api::asn1;
use crate::api::digest::FinalArguments;
use crate::api::param;
use crate::bind::{Call, Export, Kind, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::codec::hex;
use crate::sys::cipher::Cipher;
use crate::sys::digest::Digest;
use crate::sys::mac::{Context, Mac};
use crate::sys::memory;
use crate::sys::params::Params;
use crate::sys::provider::Provided;

const METHODS: &[Export] =
    &[("dup", dup), ("final", finish), ("mac", mac), ("params", params), ("size", size), ("update", update)];

class!(Context, "openssl.mac_ctx", weight: 1024, methods: [Context::CLOSE, METHODS]);

/// For OpenSSL's own TLS code. They make HMAC read beyond its input, or use a digest that is not set up.
const INTERNAL: &[&CStr] = &[c"tls-data-size", c"digest-noinit", c"digest-oneshot"];

/// The usual counts are 2 and 4. OpenSSL would take billions, for each 8 bytes of input.
const MOST_SIPHASH_ROUNDS: i64 = 64;

/// What implies a MAC without naming it.
enum Primitive {
    Digest(Digest),
    Cipher(Cipher),
}

pub fn new(call: &Call) -> Result<Reply> {
    let (algorithm, key) = (call.arg(1), call.arg(2).bytes()?);
    if algorithm.is::<Mac>() {
        return call.reply(start_with_settings(&*algorithm.object::<Mac>()?, key, call.arg(3))?);
    }
    let (implied, list) = (primitive(algorithm)?, call.arg(3));
    if list.kind() == Kind::Table {
        list.table()?.each_pair(|_, entry| match repeats(entry, &implied, key)? {
            true => Ok(()),
            false => Err(list.error("parameters need a MAC from mac.new as the first argument")),
        })?;
    }
    let context = match implied {
        Primitive::Digest(digest) => Context::hmac(&digest, key)?,
        Primitive::Cipher(cipher) => {
            check_for_cmac(&cipher, algorithm)?;
            let cmac = Mac::fetch_with(c"CMAC", c"")?;
            cmac.start(key, Params::new().text(c"cipher", cipher.fetch_name())).context("cannot start CMAC")?
        }
    };
    call.reply(context)
}

/// Whether a parameter says only what the first two arguments do.
fn repeats(entry: Value, implied: &Primitive, key: &[u8]) -> Result<bool> {
    if entry.kind() != Kind::Table {
        return Ok(false);
    }
    let data = entry.member("data")?;
    Ok(match (entry.member("name")?.bytes()?, implied) {
        (b"key", _) => data.bytes()? == key,
        (b"digest", Primitive::Digest(own)) => {
            matches!(primitive(data)?, Primitive::Digest(other) if other.name() == own.name())
        }
        (b"cipher", Primitive::Cipher(own)) => {
            matches!(primitive(data)?, Primitive::Cipher(other) if other.name() == own.name())
        }
        _ => false,
    })
}

fn primitive(value: Value) -> Result<Primitive> {
    if value.is::<Digest>() {
        return Ok(Primitive::Digest(value.object::<Digest>()?.clone()));
    }
    if value.is::<Cipher>() {
        return Ok(Primitive::Cipher(value.object::<Cipher>()?.clone()));
    }
    asn1::algorithm(value, "digest or cipher", |name| match Digest::find(name)? {
        Some(digest) => Ok(Some(Primitive::Digest(digest))),
        None => Ok(Cipher::find(name)?.map(Primitive::Cipher)),
    })
}

fn start_with_settings(mac: &Mac, key: &[u8], list: Value) -> Result<Context> {
    let mut settable = mac.settable();
    settable.retain(|descriptor| !INTERNAL.contains(&&*descriptor.name));
    let settings = param::read_settings(list, &settable, |_| None)?;
    if settings.bytes(c"key").is_some_and(|other| other != key) {
        return Err(list.error("parameter \"key\" differs from the key in argument #2"));
    }
    // Without an IV, GMAC makes one up and tells nobody.
    let needs = [(c"HMAC", c"digest"), (c"CMAC", c"cipher"), (c"GMAC", c"cipher"), (c"GMAC", c"iv")];
    if let Some((_, missing)) = needs.iter().find(|(name, needed)| mac.is_a(name) && !settings.has(needed)) {
        return Err(list.error(format!("parameter {missing:?} is missing")));
    }
    if let Some(cipher) = settings.cipher().filter(|_| mac.is_a(c"CMAC")) {
        check_for_cmac(cipher, list)?;
    }
    for name in [c"c-rounds", c"d-rounds"] {
        if settings.integer(name).is_some_and(|rounds| rounds > MOST_SIPHASH_ROUNDS) {
            return Err(list.error(format!("parameter {name:?} must be at most {MOST_SIPHASH_ROUNDS}")));
        }
    }
    let context = mac.start(key, &settings.params()).context("cannot start the MAC")?;
    // KMAC takes a size of 0, and every message then has the same tag.
    if context.size() == 0 {
        return Err(list.error("the tag would be empty"));
    }
    Ok(context)
}

/// Not every OpenSSL checks, and in another mode the tag depends only on the last block.
fn check_for_cmac(cipher: &Cipher, source: Value) -> Result<()> {
    const CBC: c_ulong = 2;
    if cipher.mode_number() == CBC && cipher.label().ends_with("cbc") {
        return Ok(());
    }
    Err(source.error(format!("CMAC needs a cipher in CBC mode, got {}", cipher.label())))
}

fn update(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<Context>()?.update(call.arg(2).bytes()?)?;
    call.reply(true)
}

fn finish(call: &Call) -> Result<Reply> {
    let mut context = call.arg(1).object_mut::<Context>()?;
    let FinalArguments { last, raw } = FinalArguments::read(call, false)?;
    if !last.is_empty() {
        context.update(last)?;
    }
    let tag = context.tag()?;
    if raw {
        return call.reply(tag);
    }
    call.reply(hex::encode_into(&tag, &mut memory::zeroed(2 * tag.len())?))
}

fn size(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Context>()?.size())
}

fn dup(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Context>()?.try_clone()?)
}

fn mac(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).object::<Context>()?.mac()?)
}

fn params(call: &Call) -> Result<Reply> {
    let readings = call.arg(1).object::<Context>()?.readings();
    if !call.arg(2).is_nil() {
        return Err(Error::misuse("a MAC's parameters are fixed once it has a key: give them to mac.ctx"));
    }
    call.reply(param::report(readings, call.arg(2))?)
}
