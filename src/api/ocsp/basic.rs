//! `ocsp_basicresp`, the signed part of a response, and `ocsp_singleresp`, one of its entries.

use std::cell::RefCell;
use std::rc::Rc;

use openssl_sys::{OCSP_RESPONSE_STATUS_SUCCESSFUL, OCSP_REVOKED_STATUS_NOSTATUS, V_OCSP_CERTSTATUS_REVOKED};

use super::message;
use crate::api::asn1::{Text, Time, time_from_value};
use crate::api::x509::algor::Algorithm;
use crate::api::x509::extension::{self, Extension};
use crate::api::x509::name::Name;
use crate::api::x509::{self, Certificate, Store};
use crate::bind::{Call, Data, Export, Record, Reply, Value, class};
use crate::error::{Error, Result};
use crate::sys::asn1::DAY;
use crate::sys::clock::now;
use crate::sys::ocsp::{self, Basic, CertId, ResponderId, Response, Seal, Statement};

/// Its entries keep it alive. No borrow of it spans a call into Lua.
#[derive(Clone)]
pub struct Shared(Rc<RefCell<Basic>>);

struct Entry {
    basic: Shared,
    index: usize,
}

class!(Shared, "openssl.ocsp_basicresp", weight: 4096, methods: [METHODS]);
class!(Entry, "openssl.ocsp_singleresp", weight: 256, methods: [ENTRY_METHODS]);

pub const FUNCTIONS: &[Export] = &[("basicresp_new", |call| call.reply(Shared::from(Basic::new()?)))];

const METHODS: &[Export] = &[
    ("add", add),
    ("add_ext", add_extension),
    ("copy_nonce", copy_nonce),
    ("info", info),
    ("response", response),
    ("sign", sign),
    ("verify_signer", verify_signer),
];

const ENTRY_METHODS: &[Export] = &[("add_ext", add_entry_extension), ("info", entry_info)];

impl From<Basic> for Shared {
    fn from(basic: Basic) -> Self {
        Self(Rc::new(RefCell::new(basic)))
    }
}

fn this(call: &Call) -> Result<Shared> {
    Ok(call.arg(1).object::<Shared>()?.clone())
}

fn add(call: &Call) -> Result<Reply> {
    /// `aACompromise`, the last of RFC 5280.
    const LAST_REASON: i32 = 10;
    let (basic, id, status) = (this(call)?, call.arg(2).object::<CertId>()?, call.arg(3).integer_in(0..=2)?);
    let reason = call.arg(4).optional(|reason| reason.integer_in(OCSP_REVOKED_STATUS_NOSTATUS..=LAST_REASON))?;
    let revoked = call.arg(5).optional(time_from_value)?;
    if status == V_OCSP_CERTSTATUS_REVOKED && revoked.is_none() {
        return Err(call.arg(5).error("a revoked certificate needs the time of its revocation"));
    }
    let this_update = call.arg(6).optional(time_from_value)?.map_or_else(|| Time::from_unix(now()), Ok)?;
    let next_update = match call.arg(7).optional(time_from_value)? {
        Some(time) => time,
        None => Time::from_unix(this_update.unix()? + DAY)?,
    };
    let statement = Statement {
        status,
        reason: reason.unwrap_or(OCSP_REVOKED_STATUS_NOSTATUS),
        revoked: revoked.as_deref(),
        this_update: &this_update,
        next_update: Some(&next_update),
    };
    let index = basic.0.borrow_mut().add(&id, &statement)?;
    call.reply(Entry { basic, index })
}

fn add_extension(call: &Call) -> Result<Reply> {
    let (extension, index) = (call.arg(2).object::<Extension>()?, message::position(call.arg(3))?);
    this(call)?.0.borrow_mut().add_extension(&extension, index)?;
    call.reply(true)
}

fn copy_nonce(call: &Call) -> Result<Reply> {
    let request = call.arg(2).object()?;
    this(call)?.0.borrow_mut().copy_nonce(&request)?;
    call.reply(true)
}

fn sign(call: &Call) -> Result<Reply> {
    let signing = message::signing(call, call.arg(4), call.arg(5), call.arg(6).optional(Value::integer)?.unwrap_or(0))?;
    this(call)?.0.borrow_mut().sign(&signing)?;
    call.reply(true)
}

/// `verify_signer(certificates, trust [, flags])`. It reads no status and no time.
fn verify_signer(call: &Call) -> Result<Reply> {
    let (basic, candidates) = (this(call)?, x509::native_list(call.arg(2))?);
    let store = call.arg(3).optional(x509::store_from_value)?.map_or_else(Store::new, Ok)?;
    let flags = call.arg(4).optional(Value::integer)?.unwrap_or(0);
    basic.0.borrow().verify(&candidates, &store, flags).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn response(call: &Call) -> Result<Reply> {
    let (basic, status) = (this(call)?, call.arg(2).optional(|status| status.integer_in(0..=6))?);
    let response = match status.unwrap_or(OCSP_RESPONSE_STATUS_SUCCESSFUL) {
        OCSP_RESPONSE_STATUS_SUCCESSFUL => Response::successful(&basic.0.borrow())?,
        status => Response::unsuccessful(status)?,
    };
    call.reply(response)
}

fn info(call: &Call) -> Result<Reply> {
    let shared = this(call)?;
    let basic = shared.0.borrow();
    let mut record = basic.seal().map(describe_seal).transpose()?.unwrap_or_default();
    record.set("extensions", extension::list_to_data(basic.extensions())?.unless_empty());
    for index in 0..basic.count() {
        record.set(index + 1, Entry { basic: shared.clone(), index });
    }
    drop(basic);
    call.reply(record)
}

fn describe_seal<'a>(seal: Seal) -> Result<Record<'a>> {
    let record = match seal.responder {
        ResponderId::Name(name) => Record::new().with("name", Name::copy(name)?),
        ResponderId::KeyHash(hash) => Record::new().with("id", Text::copy(hash)?),
    };
    let certificates = seal.certificates.iter().map(|&certificate| Certificate::from(certificate));
    Ok(record
        .with("producedAt", Time::copy(seal.produced_at)?)
        .with("certs", Data::list(certificates).unless_empty())
        .with("signer", seal.signer.map(Certificate::from))
        .with("sig_alg", Algorithm::copy(seal.algorithm)?)
        .with("sig", seal.signature.as_slice().to_vec()))
}

fn add_entry_extension(call: &Call) -> Result<Reply> {
    let (extension, index) = (call.arg(2).object::<Extension>()?, message::position(call.arg(3))?);
    let entry = call.arg(1).object::<Entry>()?;
    entry.basic.0.borrow_mut().add_single_extension(entry.index, &extension, index)?;
    call.reply(true)
}

fn entry_info(call: &Call) -> Result<Reply> {
    let entry = call.arg(1).object::<Entry>()?;
    let basic = entry.basic.0.borrow();
    let single = basic.single(entry.index)?;
    let statement = single.statement();
    let record = Record::new()
        .with("id", single.id()?)
        .with("status", statement.status)
        .with("status_str", ocsp::status_name(statement.status))
        .with("reason", statement.reason)
        .with("reason_str", ocsp::reason_name(statement.reason))
        .with("revokeTime", statement.revoked.map(Time::copy).transpose()?)
        .with("thisUpdate", Time::copy(statement.this_update)?)
        .with("nextUpdate", statement.next_update.map(Time::copy).transpose()?)
        .with("extensions", extension::list_to_data(single.extensions())?.unless_empty());
    drop(basic);
    call.reply(record)
}
