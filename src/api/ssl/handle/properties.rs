//! What a handle can be asked and told. Certificates cross as copies, since luaossl's can be changed.

use std::ffi::CString;

use openssl::x509::{X509, X509Ref};

use super::{context_from_value, party};
use crate::api::ssl::arguments::{protocol_names, staple_from_value};
use crate::api::x509::{self, Certificate};
use crate::api::{pkey, ssl};
use crate::bind::{Call, Data, Record, Reply, ToData, Value};
use crate::error::{Error, Result};
use crate::sys::pkey::{Family, Key};
use crate::sys::stack_of;
use crate::sys::tls::{Connection, Context, Figure, Party, SideStore};
use crate::sys::x509::certificate_from_der;
use crate::sys::x509::verify::fault_text;

pub(super) fn copy(certificate: &X509Ref) -> Result<Certificate> {
    Ok(certificate_from_der(&certificate.to_der()?)?.into())
}

fn copy_from_value(value: Value) -> Result<Certificate> {
    copy(&*x509::from_value(value)?)
}

fn copies<'a>(chain: Vec<X509>) -> Result<Data<'a>> {
    Ok(Data::list(chain.iter().map(|certificate| copy(certificate)).collect::<Result<Vec<_>>>()?))
}

pub(super) fn get(call: &Call) -> Result<Reply> {
    let (party, name) = (party(call.arg(1))?, call.arg(2));
    call.reply(match (name.text()?, &party) {
        ("address", _) => party.address().to_data(),
        ("options", _) => party.change_options(0, 0).to_data(),
        ("read_ahead", _) => party.reads_ahead().to_data(),
        ("requests_staple", _) => party.requests_staple().to_data(),
        ("verify", _) => return call.reply(party.verification()),
        ("certificate", _) => party.certificate().as_deref().map(copy).transpose()?.to_data(),
        ("chain", _) => copies(party.chain())?,
        ("parameters", _) => party.copy_parameters()?.to_data(),
        ("store", Party::Context(context)) => context.store()?.to_data(),
        ("ticket_keys", Party::Context(context)) => return call.reply(&context.ticket_keys()?[..]),
        (_, Party::Connection(connection)) => return get_of_connection(call, connection),
        _ => return Err(name.unknown("property")),
    })
}

fn get_of_connection(call: &Call, connection: &Connection) -> Result<Reply> {
    let (name, view) = (call.arg(2), connection.view());
    call.reply(match name.text()? {
        "context" => call.create_handle(connection.present_context()?)?.to_data(),
        "verify_result" => return call.reply((connection.verify_code(), fault_text(connection.verify_code()))),
        "peer_certificate" => connection.peer_certificate().as_deref().map(copy).transpose()?.to_data(),
        "peer_chain" => connection.peer_chain().map(copies).transpose()?.to_data(),
        "host_name" => connection.host_name().to_data(),
        "alpn" => connection.application_protocol().to_data(),
        "staple" => connection.stapled_response().to_data(),
        "version" => connection.figure(Figure::Version).to_data(),
        "client_version" => connection.client_version().to_data(),
        "peer_temporary_key" => connection.peer_temporary_key().to_data(),
        "cipher" => (connection.suite())
            .map(|suite| {
                let record = Record::new().with("name", suite.name).with("bits", suite.secret_bits);
                record.with("version", suite.version).with("description", suite.description)
            })
            .to_data(),
        "client_random" => filled(|buffer| view.client_random(buffer)).to_data(),
        "master_key" => view.session().map(|session| filled(|buffer| session.master_key(buffer))).to_data(),
        _ => return Err(name.unknown("property")),
    })
}

/// For OpenSSL's getters that give the length when they have no room.
fn filled(read: impl Fn(&mut [u8]) -> usize) -> Vec<u8> {
    let mut bytes = vec![0; read(&mut [])];
    read(&mut bytes);
    bytes
}

pub(super) fn set(call: &Call) -> Result<Reply> {
    let (party, name, value) = (party(call.arg(1))?, call.arg(2), call.arg(3));
    match (name.text()?, &party) {
        ("options", _) => return call.reply(party.change_options(value.integer::<i64>()? as u64, 0)),
        ("no_options", _) => return call.reply(party.change_options(0, value.integer::<i64>()? as u64)),
        ("read_ahead", _) => party.set_read_ahead(value.boolean()?),
        ("requests_staple", _) => party.request_staple(),
        ("verify_mode", _) => party.set_verify_mode(value.integer_in(0..=15)?),
        ("verify_depth", _) => party.set_verify_depth(ssl::context::verification::depth_from_value(value)?),
        ("certificate", _) => party.set_certificate(&*copy_from_value(value)?)?,
        ("chain", _) => party.set_chain(&stack_of(&value.table()?.map(copy_from_value)?)?)?,
        ("key", _) => party.set_key(&pkey::private_from_value(value)?)?,
        ("cipher_list", _) => party.set_cipher_list(value.c_str()?)?,
        ("cipher_suites", _) => party.set_cipher_suites(value.c_str()?)?,
        ("groups", _) => party.set_groups(value.c_str()?)?,
        ("alpn", _) => party.offer_alpn(&protocol_names(value)?)?,
        ("parameters", _) => party.set_parameters(&*value.object()?)?,
        ("store", Party::Context(context)) => context.set_store(&x509::store_from_value(value)?),
        ("ephemeral_key", Party::Context(context)) => set_ephemeral(context, &pkey::from_value(value)?)?,
        ("ticket_keys", Party::Context(context)) => context.set_ticket_keys(value.short_bytes()?)?,
        ("server_info", Party::Context(context)) => {
            context.set_server_info(call.arg(4).integer_in(1..=2)?, value.short_bytes()?)?
        }
        ("server_info_file", Party::Context(context)) => context.load_server_info(value.c_str()?)?,
        ("verify_store", Party::Connection(_)) => {
            party.set_side_store(SideStore::Verify, &x509::store_from_value(value)?)?
        }
        ("chain_store", Party::Connection(_)) => {
            party.set_side_store(SideStore::Chain, &x509::store_from_value(value)?)?
        }
        ("context", Party::Connection(connection)) => connection.move_to(&context_from_value(value)?)?,
        ("host_name", Party::Connection(connection)) if value.is_nil() => connection.clear_host_name()?,
        ("host_name", Party::Connection(connection)) => connection.set_host_name(value.c_str()?)?,
        ("staple", Party::Connection(connection)) => {
            connection.set_staple(value.optional(staple_from_value)?.as_deref())?
        }
        _ => return Err(name.unknown("property")),
    }
    call.reply(true)
}

/// Only the key's group counts: each handshake makes a key of its own.
fn set_ephemeral(context: &Context, key: &Key) -> Result<()> {
    if key.family() == Family::Dh {
        return context.set_dh(Some(key));
    }
    let curve: CString = key.text(c"group").ok_or_else(|| Error::failure("DH or EC key expected"))?;
    context.configure(c"Groups", Some(&curve))
}
