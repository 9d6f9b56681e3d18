//! `openssl.tls.listen`, and its listener.

use openssl_sys::{SSL_VERIFY_FAIL_IF_NO_PEER_CERT, SSL_VERIFY_PEER};

use super::methods::{changed_limits, reply_address};
use super::{NO_DESCRIPTOR, Stream, options};
use crate::api::x509::store_from_value;
use crate::bind::{Call, Export, Reply, class};
use crate::error::{Explain, Result};
use crate::logic::tls::acceptor::Acceptor;
use crate::logic::tls::timeout::{Limits, Timer};
use crate::logic::tls::{dial, lookup};
use crate::sys::socket;
use crate::sys::tls::Role;

const OPTIONS: &[&str] = &["cert", "key", "alpn", "client_trust", "timeout", "defer_handshake"];

struct Listener {
    acceptor: Acceptor,
    defers_handshake: bool,
    /// For `accept`.
    limits: Limits,
}

class!(Listener, "openssl.tls_listener", weight: 48 * 1024, methods: [Listener::CLOSE, METHODS]);

const METHODS: &[Export] =
    &[("accept", accept), ("getfd", descriptor), ("getsockname", address), ("settimeout", set_timeout)];

pub fn listen(call: &Call) -> Result<Reply> {
    let (host, port) = (call.arg(1).text()?, call.arg(2).integer_in(0..=u16::MAX)?);
    let given = call.arg(3).options(OPTIONS)?;
    let timeout = options::timeout(given)?;
    let defers_handshake = options::switch(given, "defer_handshake")?;
    let context = options::context(Role::Server, given)?;
    if let Some(trust) = given.field("client_trust")?.optional(store_from_value).context("client_trust")? {
        context.set_store(&trust);
        context.set_verify_mode(SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT);
    }
    // Without one, OpenSSL fails a client that has a certificate and tries to resume.
    context.set_session_id_context(b"openssl.tls")?;
    let socket = dial::listen(&lookup::resolve(host, port, &mut Timer::new(Limits::of(timeout)))?)?;
    call.reply(Listener {
        acceptor: Acceptor::new(socket, context, timeout),
        defers_handshake,
        limits: Limits::default(),
    })
}

fn accept(call: &Call) -> Result<Reply> {
    let stream = {
        let Listener { acceptor, defers_handshake, limits } = &mut *call.arg(1).object_mut::<Listener>()?;
        let link = if *defers_handshake {
            acceptor.next_arrival(Timer::new(*limits))
        } else {
            acceptor.next_established(*limits)
        };
        Stream::new(link?, Limits::of(acceptor.timeout))
    };
    call.reply(stream)
}

fn descriptor(call: &Call) -> Result<Reply> {
    if call.arg(1).is_closed::<Listener>()? {
        return call.reply(NO_DESCRIPTOR);
    }
    call.reply(socket::descriptor(&call.arg(1).object::<Listener>()?.acceptor.socket))
}

fn address(call: &Call) -> Result<Reply> {
    let address = call.arg(1).object::<Listener>()?.acceptor.socket.local_addr()?;
    reply_address(call, &address)
}

fn set_timeout(call: &Call) -> Result<Reply> {
    let mut listener = call.arg(1).object_mut::<Listener>()?;
    listener.limits = changed_limits(call, listener.limits)?;
    call.reply(1)
}
