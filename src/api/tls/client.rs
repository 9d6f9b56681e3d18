//! The options and checks that `connect` and `starttls` share.

use std::ffi::CString;
use std::net::IpAddr;

use openssl::sha::sha256;
use openssl::x509::X509Ref;
use openssl_sys::{SSL_VERIFY_PEER, X509_PURPOSE_SSL_SERVER};

use super::{Stream, options};
use crate::api::ssl::session;
use crate::api::x509::{crl, host_from_value, store_from_value};
use crate::bind::{Record, Table, Value};
use crate::error::{Explain, Result};
use crate::logic::codec::base64;
use crate::logic::reader::file;
use crate::logic::tls::link::Link;
use crate::logic::tls::timeout::{Limits, Timer};
use crate::logic::x509::pin;
use crate::sys::tls::{Context, Demands, NoHooks, PinTest, Role};
use crate::sys::x509::crl::share;

const OPTIONS: &[&str] = &[
    "cafile",
    "trust",
    "crls",
    "pins",
    "cert",
    "key",
    "alpn",
    "servername",
    "timeout",
    "session",
    "defer_handshake",
    "insecure_skip_verify",
];

/// All that a connection needs but its socket.
pub struct Client {
    pub link: Link,
    pub limits: Limits,
    pub defers_handshake: bool,
}

impl Client {
    pub fn new(host: Value, given: Value) -> Result<Self> {
        let given =
            if given.is_nil() { host.call().create(Record::new())?.table()? } else { given.options(OPTIONS)? };
        let name = given.field("servername")?.optional(host_from_value)?.map_or_else(|| host_from_value(host), Ok)?;
        let limits = Limits::of(options::timeout(given)?);
        let defers_handshake = options::switch(given, "defer_handshake")?;
        let verifies = !options::switch(given, "insecure_skip_verify")?;
        let demands = demands(verifies, given)?;
        let mut link = link(name, verifies, given)?;
        link.connection.demand(demands)?;
        link.make_strict();
        Ok(Self { link, limits, defers_handshake })
    }

    pub fn into_stream(self, timer: Timer) -> Result<Stream> {
        if !self.defers_handshake {
            self.link.turn(&mut NoHooks, timer).handshake()?;
        }
        Ok(Stream::new(self.link, self.limits))
    }
}

fn demands(verifies: bool, given: Table) -> Result<Demands> {
    let (crls, pins) = (given.field("crls")?, given.field("pins")?);
    if let Some(option) = [crls, pins].into_iter().find(|option| !verifies && !option.is_nil()) {
        return Err(option.error("it needs a verified chain, which insecure_skip_verify turns off"));
    }
    let pins = pins.optional(pins_from_value)?;
    let crls = crls.optional(crl::list_from_value).context("crls")?;
    Ok(Demands { pins, crls: crls.map(|crls| crls.iter().map(|crl| share(crl)).collect()) })
}

fn pins_from_value(value: Value) -> Result<PinTest> {
    let list = value.table()?;
    if !list.is_filled_array()? {
        return Err(value.error("an array of one or more pins expected"));
    }
    let pins = list.map(|entry| {
        let (text, mut hash) = (entry.bytes()?, Vec::new());
        let decoded = base64::decode(text.strip_prefix(b"sha256//").unwrap_or(text), &mut hash);
        let pin = decoded.ok().and_then(|()| <[u8; 32]>::try_from(hash).ok());
        pin.ok_or_else(|| value.error("a pin is a SHA-256 hash in base64"))
    })?;
    Ok(Box::new(move |certificate: &X509Ref| pin::of(certificate).is_ok_and(|pin| pins.contains(&pin))))
}

fn link(name: &str, verifies: bool, given: Table) -> Result<Link> {
    let context = options::context(Role::Client, given)?;
    if verifies {
        set_trust(&context, given)?;
        context.set_verify_mode(SSL_VERIFY_PEER);
        // Otherwise a store's own purpose would let a client's certificate pass for a server's.
        context.set_purpose(X509_PURPOSE_SSL_SERVER)?;
    }
    let link = Link::new(&context, false)?;
    link.connection.expect_host(name)?;
    if name.parse::<IpAddr>().is_err() {
        link.connection.set_host_name(&CString::new(name).expect("`text` refuses a NUL"))?;
    }

    // The connection judges a session's chain again. This mark also ties it to the name and to our certificate.
    let has_own_roots = verifies && !(given.field("cafile")?.is_nil() && given.field("trust")?.is_nil());
    let mut checks = format!("{verifies} {has_own_roots} {}", name.to_ascii_lowercase()).into_bytes();
    checks.extend(link.connection.local_certificate().map(|own| own.to_der()).transpose()?.unwrap_or_default());
    let checks = sha256(&checks);
    link.connection.set_session_context(&checks)?;
    let session = given.field("session")?.optional(session::from_value)?;
    if let Some(session) = session.filter(|session| session.context() == checks) {
        link.connection.resume(&session)?;
    }
    Ok(link)
}

fn set_trust(context: &Context, given: Table) -> Result<()> {
    let file = given.field("cafile")?.optional(Value::c_str)?;
    match (file, given.field("trust")?.optional(store_from_value).context("trust")?) {
        (None, None) => context.trust_system_roots(),
        (Some(path), None) => context.trust_file(path).context(file::shown(path)),
        (None, Some(store)) => {
            context.set_store(&store);
            Ok(())
        }
        (Some(_), Some(_)) => Err(given.value().error("give cafile or trust, not both")),
    }
}
