//! `openssl.tls.connect`.

use std::ffi::CString;
use std::net::IpAddr;

use openssl::sha::sha256;
use openssl_sys::{SSL_VERIFY_PEER, X509_PURPOSE_SSL_SERVER};

use super::{Stream, options};
use crate::api::ssl::session;
use crate::api::x509::{host_from_value, store_from_value};
use crate::bind::{Call, Record, Reply, Table, Value};
use crate::error::{Explain, Result};
use crate::logic::reader::file;
use crate::logic::tls::dial;
use crate::logic::tls::link::Link;
use crate::logic::tls::timeout::{Limits, Timer};
use crate::sys::tls::{Context, NoHooks, Role};

const OPTIONS: &[&str] =
    &["cafile", "trust", "cert", "key", "alpn", "servername", "timeout", "session", "insecure_skip_verify"];

pub fn connect(call: &Call) -> Result<Reply> {
    let (host, port) = (call.arg(1).text()?, call.arg(2).integer_in(1..=u16::MAX)?);
    let given =
        if call.arg(3).is_nil() { call.create(Record::new())?.table()? } else { call.arg(3).options(OPTIONS)? };
    let name =
        given.field("servername")?.optional(host_from_value)?.map_or_else(|| host_from_value(call.arg(1)), Ok)?;
    let limits = Limits::of(options::timeout(given)?);
    let verifies = !given.field("insecure_skip_verify")?.optional(Value::boolean)?.unwrap_or(false);
    let mut link = client(name, verifies, given)?;

    let mut timer = Timer::new(limits);
    link.set_socket(Some(dial::connect(&dial::resolve(host, port, &mut timer)?, &mut timer)?))?;
    link.turn(&mut NoHooks, timer).handshake()?;
    call.reply(Stream::new(link, limits))
}

fn client(name: &str, verifies: bool, given: Table) -> Result<Link> {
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
