//! The methods that both classes of connection have.

use super::endpoint::{Endpoint, certificates, this};
use super::hooks::{CONTEXT, SERVER_NAMES, STRICT_SERVER_NAMES, SWITCHED_CONTEXT};
use super::{properties, session, trust};
use crate::api::x509::Certificate;
use crate::api::{pkey, x509};
use crate::bind::{Call, Export, Record, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::sys::tls::Context;
use crate::sys::x509::certificate::has_key;

/// More than HKDF can give in TLS 1.3, and than any protocol takes.
const MOST_KEYING_MATERIAL: usize = 1 << 20;

impl<E: Endpoint> Methods for E {}

pub trait Methods: Endpoint {
    const SHARED: &'static [Export] = &[
        ("add_tlsa", trust::add_tlsa::<Self>),
        ("cipher", cipher::<Self>),
        ("ctx", context::<Self>),
        ("current_cipher", cipher::<Self>),
        ("current_compression", |call| call.reply(this::<Self>(call)?.compression())),
        ("dane", trust::dane::<Self>),
        ("export_keying_material", keying_material::<Self>),
        ("finished", |call| call.reply(this::<Self>(call)?.finished())),
        ("get", properties::get::<Self>),
        ("get_alpn_selected", |call| call.reply(this::<Self>(call)?.application_protocol())),
        ("getpeerverification", trust::verification::<Self>),
        ("is_server", |call| call.reply(this::<Self>(call)?.view().is_server())),
        ("local_chain", |call| call.reply(certificates(this::<Self>(call)?.local_chain()))),
        ("ocsp_response", |call| call.reply(this::<Self>(call)?.stapled_response())),
        ("peer", peer::<Self>),
        ("peer_finished", |call| call.reply(this::<Self>(call)?.peer_finished())),
        ("request_ocsp", trust::request_staple::<Self>),
        ("session", session::<Self>),
        ("session_reused", |call| call.reply(this::<Self>(call)?.was_resumed())),
        ("set", properties::set::<Self>),
        ("set_servername_map", set_server_names::<Self>),
        ("set_verify_host", trust::expect_host::<Self>),
        ("use", use_identity::<Self>),
        ("verify_ocsp", trust::verify_staple::<Self>),
    ];
}

fn peer<E: Endpoint>(call: &Call) -> Result<Reply> {
    let connection = this::<E>(call)?;
    if connection.proof() < call.arg(1).object::<E>()?.proof_for_peer() {
        return call.reply(None::<Certificate>);
    }
    let certificate = connection.peer_certificate().map(Certificate::from);
    match connection.peer_chain() {
        Some(chain) => call.reply((certificate, certificates(chain))),
        None => call.reply(certificate),
    }
}

fn cipher<E: Endpoint>(call: &Call) -> Result<Reply> {
    call.reply(this::<E>(call)?.suite().map(|suite| {
        Record::new()
            .with("name", suite.name)
            .with("version", suite.version)
            .with("id", suite.id)
            .with("bits", suite.secret_bits)
            .with("algbits", suite.algorithm_bits)
            .with("description", suite.description)
    }))
}

fn keying_material<E: Endpoint>(call: &Call) -> Result<Reply> {
    let (label, length) = (call.arg(2).short_bytes()?, call.arg(3).integer_in(0..=MOST_KEYING_MATERIAL)?);
    let material = this::<E>(call)?.keying_material(label, length, call.arg(4).optional(Value::short_bytes)?);
    call.reply(&*material.context("cannot export keying material")?)
}

/// `session()`, `session(session)`, and `session(id_context, "")`, which any second string selects.
fn session<E: Endpoint>(call: &Call) -> Result<Reply> {
    let (connection, given) = (this::<E>(call)?, call.arg(2));
    if given.is_nil() {
        return call.reply(connection.session());
    }
    let outcome = match call.arg(3).is_string_or_number() {
        true => connection.set_session_context(given.bytes()?),
        false => session::from_value(given).and_then(|session| connection.resume(&session)),
    };
    outcome.map_err(Error::into_rejection)?;
    call.reply(true)
}

fn context<E: Endpoint>(call: &Call) -> Result<Reply> {
    let (connection, attachments) = (this::<E>(call)?, call.arg(1).attachments::<E>()?);
    if !call.arg(2).is_nil() {
        connection.switch_context(&*call.arg(2).object::<Context>()?)?;
        attachments.set(SWITCHED_CONTEXT, call.arg(2))?;
    }
    let switched = attachments.field(SWITCHED_CONTEXT)?;
    call.reply(if switched.is_nil() { attachments.field(CONTEXT)? } else { switched })
}

fn set_server_names<E: Endpoint>(call: &Call) -> Result<Reply> {
    let attachments = call.arg(1).attachments::<E>()?;
    attachments.set(SERVER_NAMES, call.arg(2).table()?)?;
    attachments.set(STRICT_SERVER_NAMES, call.arg(3).is_truthy())?;
    call.reply(true)
}

/// A connection takes the certificate first and a context the key, so either order is accepted.
fn use_identity<E: Endpoint>(call: &Call) -> Result<Reply> {
    let (certificate, key) = if call.arg(3).is::<Certificate>() { (3, 2) } else { (2, 3) };
    let (certificate, key) = (x509::from_value(call.arg(certificate))?, pkey::private_from_value(call.arg(key))?);
    let connection = this::<E>(call)?;
    if !has_key(&certificate, &key) {
        return Err(Error::failure("the key does not belong to the certificate"));
    }
    connection.use_certificate(&certificate)?;
    connection.use_key(&key)?;
    call.reply(true)
}
