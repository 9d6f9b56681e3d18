//! `ts_resp_ctx`: a timestamp authority.

use std::cell::RefMut;
use std::ffi::c_long;

use openssl::asn1::Asn1Integer;
use openssl::bn::BigNum;
use openssl::x509::X509;

use super::response::Response;
use super::{accuracy, request};
use crate::api::dialect::Dialect;
use crate::api::pkey;
use crate::api::{asn1, bio, digest, x509};
use crate::bind::{Call, Callback, Export, Kind, Reply, Table, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::reader;
use crate::sys::asn1::UNIX_RANGE;
use crate::sys::pkey::Key;
use crate::sys::ts::{self, Info, Moment, Request, Responder};
use crate::sys::x509::certificate::require_pair;

pub struct Authority {
    pub responder: Responder,
    dialect: Dialect,
    /// How many tokens it has issued.
    issued: u64,
    /// The request that callbacks are being asked about.
    pending: Option<Vec<u8>>,
    /// The latest response.
    latest: Option<Vec<u8>>,
}

class!(Authority, "openssl.ts_resp_ctx", weight: 1024, methods: [METHODS]);

const METHODS: &[Export] = &[
    ("accuracy", set_accuracy),
    ("add_flags", add_flags),
    ("certs", set_chain),
    ("clock_precision_digits", set_precision),
    ("create_response", sign),
    ("default_policy", set_default_policy),
    ("md", add_digests),
    ("policies", add_policies),
    ("request", pending_request),
    ("set_serial_cb", |call| set_callback(call, SERIAL)),
    ("set_time_cb", |call| set_callback(call, TIME)),
    ("sign", sign),
    ("signer", set_signer),
    ("tst_info", latest_info),
];

/// The keys of a callback and of its argument among the attachments.
#[derive(Clone, Copy)]
pub struct Hook(&'static str, &'static str);

pub const SERIAL: Hook = Hook("serial", "serial argument");
const TIME: Hook = Hook("time", "time argument");

impl Hook {
    pub fn attach(self, authority: Value, callback: Callback, argument: Value) -> Result<()> {
        let attachments = authority.attachments::<Authority>()?;
        attachments.set(self.0, callback)?;
        attachments.set(self.1, argument)
    }

    /// What `read` makes of the callback's first two results, if there is a callback.
    fn ask<T>(self, attachments: Table, read: impl FnOnce(Value, Value) -> Result<T>) -> Result<Option<T>> {
        let argument = attachments.get(self.1)?;
        let invoke = |value: Value| value.callback()?.invoke(argument, |results| read(results.get(1), results.get(2)));
        attachments.get(self.0)?.optional(invoke)
    }
}

impl Authority {
    pub fn new(certificate: Value, key: Value, policy: Value, dialect: Dialect) -> Result<Self> {
        let default_policy = asn1::object_from_value(policy)?;
        let (certificate, key) = signer(certificate, key)?;
        let responder = Responder {
            certificate,
            key,
            chain: Vec::new(),
            default_policy,
            other_policies: Vec::new(),
            digests: Vec::new(),
            accuracy: [0; 3],
            precision: 0,
            flags: 0,
        };
        Ok(Self { responder, dialect, issued: 0, pending: None, latest: None })
    }

    /// Programs written for today's form expect the first token to have the number 1.
    fn default_serial(&self) -> Result<Asn1Integer> {
        match self.dialect {
            Dialect::Current => Ok(BigNum::from_slice(&(self.issued + 1).to_be_bytes())?.to_asn1_integer()?),
            Dialect::Manual => x509::random_serial(),
        }
    }
}

/// Converts a value, or each element of an array.
pub fn one_or_many<T>(value: Value, convert: impl Fn(Value) -> Result<T>) -> Result<Vec<T>> {
    if value.kind() == Kind::Table { value.table()?.map(convert) } else { Ok(vec![convert(value)?]) }
}

/// Like lua-openssl, takes a number out of range for the nearest one in it.
pub fn precision(value: Value) -> Result<u32> {
    Ok(value.integer::<i64>()?.clamp(0, Responder::MOST_DIGITS.into()) as u32)
}

fn signer(certificate: Value, key: Value) -> Result<(X509, Key)> {
    let (certificate, private) = (x509::outgoing::from_value(certificate)?, pkey::private_from_value(key)?);
    require_pair(&certificate, &private).map_err(|fault| key.error(fault))?;
    Responder::check_purpose(&certificate).explain(
        "the certificate is not for timestamps: it needs timeStamping as its one, critical extendedKeyUsage, \
         and no keyUsage but digitalSignature or nonRepudiation",
    )?;
    Ok((certificate.into(), private))
}

fn this<'a>(call: &'a Call) -> Result<RefMut<'a, Authority>> {
    call.arg(1).object_mut()
}

/// `resp_ctx_new(certificate, key, policy)`.
pub fn new(call: &Call) -> Result<Authority> {
    Authority::new(call.arg(1), call.arg(2), call.arg(3), Dialect::Current)
}

fn set_signer(call: &Call) -> Result<Reply> {
    let (certificate, key) = signer(call.arg(2), call.arg(3))?;
    change(call, |responder| (responder.certificate, responder.key) = (certificate, key))
}

fn set_chain(call: &Call) -> Result<Reply> {
    let chain = x509::outgoing::list_from_value(call.arg(2))?.into_iter().map(X509::from).collect();
    change(call, |responder| responder.chain = chain)
}

fn set_default_policy(call: &Call) -> Result<Reply> {
    let policy = asn1::object_from_value(call.arg(2))?;
    change(call, |responder| responder.default_policy = policy)
}

fn add_policies(call: &Call) -> Result<Reply> {
    let mut policies = one_or_many(call.arg(2), asn1::object_from_value)?;
    for value in call.args_from(3) {
        policies.extend(one_or_many(value, asn1::object_from_value)?);
    }
    change(call, |responder| responder.other_policies.extend(policies))
}

fn add_digests(call: &Call) -> Result<Reply> {
    let digests = one_or_many(call.arg(2), digest::from_value)?;
    change(call, |responder| responder.digests.extend(digests))
}

fn set_accuracy(call: &Call) -> Result<Reply> {
    let amounts = accuracy::amounts([call.arg(2), call.arg(3), call.arg(4)])?;
    change(call, |responder| responder.accuracy = amounts)
}

fn set_precision(call: &Call) -> Result<Reply> {
    let digits = precision(call.arg(2))?;
    change(call, |responder| responder.precision = digits)
}

fn add_flags(call: &Call) -> Result<Reply> {
    let flags: i32 = call.arg(2).integer()?;
    change(call, |responder| responder.flags |= flags)
}

fn change(call: &Call, edit: impl FnOnce(&mut Responder)) -> Result<Reply> {
    edit(&mut this(call)?.responder);
    call.reply(true)
}

fn set_callback(call: &Call, hook: Hook) -> Result<Reply> {
    hook.attach(call.arg(1), call.arg(2).callback()?, call.arg(3))?;
    call.reply(())
}

fn pending_request(call: &Call) -> Result<Reply> {
    let request = this(call)?.pending.as_deref().and_then(|der| Request::from_der(der).ok());
    call.reply(request)
}

fn latest_info(call: &Call) -> Result<Reply> {
    let latest = this(call)?.latest.as_deref().map(ts::Response::from_der).transpose()?;
    call.reply(latest.as_ref().and_then(ts::Response::token).map(Info::of).transpose()?)
}

fn sign(call: &Call) -> Result<Reply> {
    let (attachments, request) = (call.arg(1).attachments::<Authority>()?, request_der(call.arg(2))?);
    // No borrow spans the callbacks, so they may use the authority, even to sign.
    let outer = this(call)?.pending.replace(request.clone());
    let answers = ask_callbacks(attachments);
    this(call)?.pending = outer;
    let (serial, moment) = answers?;

    let mut authority = this(call)?;
    let serial = serial.map_or_else(|| authority.default_serial(), Ok)?;
    let message = authority.responder.respond(&request, &serial, moment)?;
    authority.issued += u64::from(message.token().is_some());
    authority.latest = Some(message.to_der()?);
    let response = Response { message, dialect: authority.dialect };
    drop(authority);
    call.reply(response)
}

/// The protocol answers a bad request with a rejection, so what the reader refuses is passed on.
fn request_der(value: Value) -> Result<Vec<u8>> {
    if value.is::<Request>() {
        return request::to_der(&*value.object()?);
    }
    let input = bio::input(value)?;
    reader::check_length(&input)?;
    request::decode(&input).map_or_else(|_| Ok(input.into_owned()), |request| request.to_der())
}

fn ask_callbacks(attachments: Table) -> Result<(Option<Asn1Integer>, Moment)> {
    let serial = SERIAL.ask(attachments, |serial, _| serial_from_value(serial))?;
    let moment = TIME.ask(attachments, moment_from_values)?;
    Ok((serial, moment.unwrap_or(Moment::Now)))
}

fn serial_from_value(value: Value) -> Result<Asn1Integer> {
    /// What RFC 3161 has every client accept.
    const MOST_BITS: i32 = 160;
    let serial = asn1::integer_from_value(value)?.to_bn()?;
    if serial.is_negative() || serial.num_bits() > MOST_BITS {
        return Err(value.error(format!("a serial number has at most {MOST_BITS} bits, and is not negative")));
    }
    Ok(serial.to_asn1_integer()?)
}

fn moment_from_values(seconds: Value, micros: Value) -> Result<Moment> {
    if !seconds.is_truthy() {
        return Ok(Moment::Unavailable);
    }
    let unix: i64 = seconds.integer_in(UNIX_RANGE)?;
    Ok(Moment::At {
        seconds: c_long::try_from(unix).ok().ok_or_else(|| Error::failure("the time is too late for this platform"))?,
        micros: micros.optional(|micros| micros.integer_in(0..=999_999))?.unwrap_or(0),
    })
}
