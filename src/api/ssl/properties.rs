//! `get` and `set`: the properties of a connection, by name.

use super::endpoint::{Endpoint, certificates, this};
use crate::api::x509::{self, Certificate};
use crate::bind::{Call, Data, Many, Reply, ToData, Value};
use crate::error::{Explain, Result};
use crate::sys::bio::Bio;
use crate::sys::tls::{Connection, Figure};

type Getter = fn(&Connection) -> Result<Data<'static>>;
type Setter = fn(&Connection, Value) -> Result<()>;

const GETTERS: &[(&str, Getter)] = &[
    ("certificate", |ssl| data(ssl.local_certificate().map(Certificate::from))),
    ("certificates", |ssl| data(ssl.peer_chain().map(certificates))),
    ("cipher_list", |ssl| data(ssl.preferred_suite())),
    ("client_CA_list", |ssl| ssl.client_authorities().map(Data::list)),
    ("default_timeout", |ssl| data(ssl.default_session_timeout())),
    ("dtls_timeout", |ssl| data(ssl.retransmission_delay().map(|delay| delay.as_secs_f64()))),
    ("fd", |ssl| data(ssl.figure(Figure::ReadDescriptor))),
    ("hostname", |ssl| data(ssl.host_name())),
    ("iversion", |ssl| data(ssl.figure(Figure::Version))),
    ("read_ahead", |ssl| data(ssl.figure(Figure::ReadAhead) != 0)),
    ("rfd", |ssl| data(ssl.figure(Figure::ReadDescriptor))),
    ("rstate_string", |ssl| data(ssl.record_state(false))),
    ("rstate_string_long", |ssl| data(ssl.record_state(true))),
    ("shared_ciphers", |ssl| data(ssl.shared_suites())),
    ("side", |ssl| data(if ssl.view().is_server() { "server" } else { "client" })),
    ("state", |ssl| data(ssl.figure(Figure::State))),
    ("state_string", |ssl| data(ssl.handshake_state(false))),
    ("state_string_long", |ssl| data(ssl.handshake_state(true))),
    ("verify_depth", |ssl| data(ssl.figure(Figure::VerifyDepth))),
    ("verify_mode", |ssl| data(ssl.figure(Figure::VerifyMode))),
    ("verify_result", |ssl| data(ssl.verdict())),
    ("version", |ssl| data(ssl.protocol_name())),
    ("wfd", |ssl| data(ssl.figure(Figure::WriteDescriptor))),
];

const SETTERS: &[(&str, Setter)] = &[
    ("certificate", |ssl, value| ssl.use_certificate(&*x509::from_value(value)?)),
    ("cipher_list", |ssl, value| ssl.set_suites(value.c_str()?)),
    ("client_CA", |ssl, value| ssl.add_client_authority(&*x509::from_value(value)?)),
    ("fd", |ssl, value| ssl.set_transport(&descriptor(ssl, value)?)),
    ("hostname", |ssl, value| ssl.set_host_name(value.c_str()?)),
    ("mtu", |ssl, value| ssl.set_mtu(value.integer()?).explain("the MTU is too small, or this is not DTLS")),
    ("purpose", |ssl, value| ssl.set_purpose(x509::purpose_from_value(value)?)),
    ("read_ahead", |ssl, value| ssl.set_read_ahead(value.boolean()?)),
    ("rfd", |ssl, value| ssl.set_input(&descriptor(ssl, value)?)),
    ("trust", |ssl, value| ssl.set_trust(value.integer()?)),
    ("verify_depth", |ssl, value| ssl.set_verify_depth(value.integer()?)),
    ("verify_result", |ssl, value| ssl.set_verify_code(value.integer()?)),
    ("wfd", |ssl, value| ssl.set_output(&descriptor(ssl, value)?)),
];

pub fn get<E: Endpoint>(call: &Call) -> Result<Reply> {
    let connection = this::<E>(call)?;
    call.reply(call.args_from(2).map(|name| name.choice(GETTERS)?(&connection)).collect::<Result<Many>>()?)
}

pub fn set<E: Endpoint>(call: &Call) -> Result<Reply> {
    let connection = this::<E>(call)?;
    for position in (2..=call.count()).step_by(2) {
        call.arg(position).choice(SETTERS)?(&connection, call.arg(position + 1))?;
    }
    call.reply(true)
}

fn data(value: impl ToData<'static>) -> Result<Data<'static>> {
    Ok(value.to_data())
}

/// -1 is what `get` gives for none.
pub fn descriptor(connection: &Connection, value: Value) -> Result<Bio> {
    connection.transport_for(value.integer_in(-1..=i32::MAX)?)
}
