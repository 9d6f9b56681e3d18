//! Whom a context trusts, and how it checks the peer.

use std::ffi::{c_int, c_ulong};
use std::iter;

use openssl_sys::{SSL_VERIFY_PEER, X509_FILETYPE_PEM};

use super::flags::{DANE_FLAGS, VERIFY_FLAGS, VERIFY_MODES};
use super::this;
use crate::api::ssl::hooks::{CHECKS_PEERS, MANUAL_VERIFY, attach};
use crate::api::x509;
use crate::bind::{Call, Export, Kind, Many, Reply, ToData, Value};
use crate::error::{Explain, Result};
use crate::logic::reader;
use crate::sys::tls::{Context, Hook};

pub(super) const METHODS: &[Export] = &[
    ("cert_store", cert_store),
    ("dane", dane),
    ("set_cert_verify", set_cert_verify),
    ("set_purpose", set_purpose),
    ("verify_depth", verify_depth),
    ("verify_flags", verify_flags),
    ("verify_locations", verify_locations),
    ("verify_mode", verify_mode),
];

/// The context of a method which shows that the program cares who the peer is.
pub(super) fn checking(call: &Call) -> Result<Context> {
    let context = this(call)?;
    call.arg(1).attachments::<Context>()?.set(CHECKS_PEERS, true)?;
    Ok(context)
}

fn cert_store(call: &Call) -> Result<Reply> {
    let context = this(call)?;
    let Some(store) = call.arg(2).optional(x509::store_from_value)? else { return call.reply(context.store()?) };
    context.set_store(&store);
    call.reply(())
}

fn verify_locations(call: &Call) -> Result<Reply> {
    /// A store's index of a large bundle. The certificates themselves are shared.
    const WEIGHT: usize = 32 * 1024;
    let (context, file, folder) =
        (checking(call)?, call.arg(2).optional(Value::c_str)?, call.arg(3).optional(Value::c_str)?);
    call.press(WEIGHT)?;
    if let Some(file) = file {
        context.trust_file(file).context(reader::file::shown(file))?;
    }
    match folder {
        Some(folder) => context.store()?.add_folder(folder, X509_FILETYPE_PEM).context(folder.to_string_lossy())?,
        None if file.is_none() => context.trust_system_roots()?,
        None => {}
    }
    call.reply(true)
}

fn verify_mode(call: &Call) -> Result<Reply> {
    if call.count() > 1 {
        change_mode(call, false)?;
        return call.reply(());
    }
    let mode = this(call)?.verify_mode();
    let names: Vec<_> =
        if mode & SSL_VERIFY_PEER == 0 { vec!["none"] } else { VERIFY_MODES.names(mode as u64).collect() };
    call.reply(iter::once(mode.to_data()).chain(names.into_iter().map(ToData::to_data)).collect::<Many>())
}

/// Modes, and then perhaps a callback.
pub fn change_mode(call: &Call, manual: bool) -> Result<()> {
    let (context, last) = (checking(call)?, call.arg(call.count().max(3)));
    let has_tail = matches!(last.kind(), Kind::Function | Kind::Nil);
    let modes = (2..=call.count().max(3) - i32::from(has_tail)).map(|position| call.arg(position));
    let mode = match VERIFY_MODES.read(modes)? {
        mode @ 0..=7 => mode as c_int,
        _ => return Err(call.arg(2).error("must be none, or peer combined with fail and once")),
    };
    call.arg(1).attachments::<Context>()?.set(MANUAL_VERIFY, manual)?;
    attach(call.arg(1), Hook::Verify, Some(last).filter(|last| last.kind() == Kind::Function))?;
    context.set_verify_mode(mode);
    Ok(())
}

fn set_cert_verify(call: &Call) -> Result<Reply> {
    let (context, judge) = (checking(call)?, call.arg(2));
    let answer = match judge.kind() {
        Kind::Nil => None,
        Kind::Function => Some(judge),
        Kind::Table => {
            if let Some(depth) = judge.member("verify_depth")?.optional(depth_from_value)? {
                context.set_verify_depth(depth);
            }
            judge.member("always_continue")?.is_truthy().then(|| call.create(true)).transpose()?
        }
        _ => return Err(judge.type_error("function or table")),
    };
    attach(call.arg(1), Hook::VerifyChain, answer)?;
    call.reply(())
}

fn verify_depth(call: &Call) -> Result<Reply> {
    let context = this(call)?;
    if let Some(depth) = call.arg(2).optional(depth_from_value)? {
        checking(call)?.set_verify_depth(depth);
    }
    call.reply(context.verify_depth())
}

/// -1 is OpenSSL's default. It adds to the depth, so the largest numbers would overflow.
pub fn depth_from_value(value: Value) -> Result<c_int> {
    value.integer_in(-1..=1 << 30)
}

fn verify_flags(call: &Call) -> Result<Reply> {
    checking(call)?.add_verify_flags(VERIFY_FLAGS.read(call.args_from(2))? as c_ulong)?;
    call.reply(true)
}

fn set_purpose(call: &Call) -> Result<Reply> {
    checking(call)?.set_purpose(x509::purpose_from_value(call.arg(2))?)?;
    call.reply(true)
}

fn dane(call: &Call) -> Result<Reply> {
    checking(call)?.enable_dane(DANE_FLAGS.read(call.args_from(2).filter(|flag| !flag.is_nil()))? as c_ulong)?;
    call.reply(true)
}
