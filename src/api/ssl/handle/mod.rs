//! `openssl.ssl.handle`: contexts and connections that other C libraries can take, for the luaossl drop-in.

mod callbacks;
mod properties;

use crate::bind::{Call, Export, Module, Reply, Setup, Value};
use crate::error::Result;
use crate::sys::tls::{Connection, Context, Party, Protocol, Role};
use crate::sys::x509::revocation::LISTS_AT_HAND;

const FUNCTIONS: &[Export] = &[
    ("add_extension", callbacks::add_extension),
    ("answer", callbacks::answer),
    ("connection", connection),
    ("context", context),
    ("from_ffi", from_ffi),
    ("get", properties::get),
    ("set", properties::set),
    ("vouch", vouch),
];

#[inline]
pub fn register(ssl: &Module) -> Setup {
    let module = ssl.child("handle")?;
    module.functions(FUNCTIONS)?;
    // A finaliser can run while the other library has yet to read OpenSSL's errors.
    module.lean_functions(&[("release", release)])
}

fn party(value: Value) -> Result<Party> {
    match value.handle()? {
        Some(connection) => Ok(Party::Connection(connection)),
        None => value.handle()?.map(Party::Context).ok_or_else(|| value.type_error("SSL* or SSL_CTX*")),
    }
}

fn context_from_value(value: Value) -> Result<Context> {
    value.handle()?.ok_or_else(|| value.type_error("SSL_CTX*"))
}

fn context(call: &Call) -> Result<Reply> {
    let protocol = call.arg(1).choice(&[("TLS", Protocol::Tls), ("DTLS", Protocol::Dtls)])?;
    let is_server = call.arg(2).boolean()?;
    let context = Context::new(protocol, if is_server { Role::Server } else { Role::Client })?;
    // luaossl's programs choose versions with options. The system's bounds are for TLS, and may not fit DTLS.
    context.set_versions(if protocol == Protocol::Tls { context.system_versions() } else { [0, 0] })?;
    // A handshake judges a chain as `store:verify` does, and luaossl has no flag to ask for that.
    context.add_verify_flags(LISTS_AT_HAND)?;
    if is_server {
        // Without a label, a server that verifies fails each client that tries to resume. It can be the same for
        // all, since a session's chain is judged again.
        context.set_session_id_context(b"luaossl")?;
    }
    call.reply(call.create_handle(context)?)
}

fn connection(call: &Call) -> Result<Reply> {
    call.reply(call.create_handle(Connection::new(&context_from_value(call.arg(1))?)?)?)
}

fn from_ffi(call: &Call) -> Result<Reply> {
    call.reply(match call.arg(2).choice(&[("SSL*", true), ("SSL_CTX*", false)])? {
        true => call.create_handle(call.arg(1).ffi_object::<Connection>()?)?,
        false => call.create_handle(call.arg(1).ffi_object::<Context>()?)?,
    })
}

fn release(call: &Call) -> Result<Reply> {
    call.arg(1).release_handle::<Connection>();
    call.arg(1).release_handle::<Context>();
    call.reply(())
}

fn vouch(call: &Call) -> Result<Reply> {
    call.reply(call.arg(1).vouch_for_library()?)
}
