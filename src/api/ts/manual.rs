//! The spellings, calling forms and tables of the 2014 manual.

use openssl::asn1::Asn1Object;

use super::responder::{self, Authority, one_or_many};
use super::response::{self, Response};
use super::{accuracy, imprint, request, verifier};
use crate::api::asn1::{self, Integer, Time};
use crate::api::dialect::Dialect;
use crate::api::digest;
use crate::api::x509::{self, extension, general_name};
use crate::bind::{Call, Data, Export, Kind, Record, Reply, Table, Value};
use crate::error::Result;
use crate::logic::ts::expectation::Expectation;
use crate::sys::asn1::copy_object;
use crate::sys::ts::{Info, Request, Responder};

pub const FUNCTIONS: &[Export] =
    &[("req_d2i", request::read), ("resp_d2i", |call| call.reply(Response::read(call.arg(1), Dialect::Manual)?))];

pub const REQUEST_METHODS: &[Export] =
    &[("i2d", request::export), ("parse", |call| call.reply(request::describe(&*call.arg(1).object()?, HASH_KEY)?))];

pub const RESPONSE_METHODS: &[Export] = &[("i2d", response::export), ("parse", parse_response)];

pub const VERIFIER_METHODS: &[Export] = &[("verify_response", verifier::verify), ("verify_token", verifier::verify)];

const HASH_KEY: &str = "content";

pub fn is_request_form(call: &Call) -> bool {
    call.arg(1).kind() == Kind::String && !call.arg(2).is_nil()
}

/// `req_new(hash, digest [, options])`.
pub fn new_request(call: &Call) -> Result<Request> {
    let mut request = Request::new(1)?;
    request.set_imprint(&imprint::from_values(call.arg(1), call.arg(2))?)?;
    let Some(options) = call.arg(3).optional(Value::table)? else { return Ok(request) };
    x509::refuse_fields([options.value()], &["policy_id", "cert", "certReq", "extensions"])?;
    if let Some(version) = options.field("version")?.optional(Value::integer)? {
        request.set_version(version)?;
    }
    if let Some(policy) = options.field("policy")?.optional(asn1::object_from_value)? {
        request.set_policy(&policy)?;
    }
    if let Some(nonce) = options.field("nonce")?.optional(asn1::integer_from_value)? {
        request.set_nonce(&nonce)?;
    }
    request.set_wants_certificate(switch(options.field("cert_req")?)?)?;
    Ok(request)
}

/// Whether the policy comes after a chain.
pub fn is_authority_form(call: &Call) -> bool {
    let third = call.arg(3);
    !(call.arg(4).is_nil() || third.kind() == Kind::Number || third.is::<Asn1Object>())
}

/// The manual's options may follow today's arguments too.
pub fn with_options(mut authority: Authority, options: Value) -> Result<Authority> {
    if options.kind() == Kind::Table {
        configure(&mut authority.responder, options.table()?)?;
    }
    Ok(authority)
}

/// `resp_ctx_new(certificate, key, chain, policy [, options [, serial_callback]])`.
pub fn new_authority(call: &Call) -> Result<Reply> {
    let mut authority = Authority::new(call.arg(1), call.arg(2), call.arg(4), Dialect::Manual)?;
    authority.responder.chain = x509::outgoing::native_list(call.arg(3))?;
    if let Some(options) = call.arg(5).optional(Value::table)? {
        configure(&mut authority.responder, options)?;
    }
    let authority = call.create(authority)?;
    if let Some(callback) = call.arg(6).optional(Value::callback)? {
        responder::SERIAL.attach(authority, callback, call.arg(7))?;
    }
    call.reply(authority)
}

pub fn is_expectation_form(call: &Call) -> bool {
    call.arg(1).kind() == Kind::Table
}

/// `verify_ctx_new { digest = hash, source = data }`. A misspelt key would leave a check out.
pub fn new_expectation(options: Value) -> Result<Expectation> {
    let (options, mut expectation) = (options.options(&["digest", "source"])?, Expectation::new(None));
    if let Some(hash) = options.field("digest")?.optional(verifier::keep)? {
        expectation.expect_hash(hash);
    }
    if let Some(data) = options.field("source")?.optional(verifier::keep)? {
        expectation.expect_data(data);
    }
    Ok(expectation)
}

pub fn describe_info<'a>(info: &Info) -> Result<Record<'a>> {
    Ok(Record::new()
        .with("version", info.version())
        .with("serial", Integer::copy(info.serial())?)
        .with("nonce", info.nonce().map(Integer::copy).transpose()?)
        .with("time", Time::copy(info.time())?)
        .with("policy_id", copy_object(info.policy())?)
        .with("ordering", info.is_ordered())
        .with("msg_imprint", imprint::describe(&info.imprint()?, HASH_KEY)?)
        .with("accuracy", info.accuracy()?.as_ref().map(accuracy::describe))
        .with("tsa", info.authority().map(general_name::to_data).transpose()?)
        .with("extensions", extension::list_to_data(info.extensions())?.unless_empty()))
}

fn parse_response(call: &Call) -> Result<Reply> {
    let response = call.arg(1).object::<Response>()?;
    let (message, texts) = (&response.message, response.message.texts());
    let status = Record::new()
        .with("status", Integer::copy(message.status())?)
        .with("failure_info", message.failure_info().map(|bits| bits.as_slice().to_vec()))
        .with("text", Data::list(texts.iter().map(|text| text.as_slice().to_vec())).unless_empty());
    let info = response.info()?.as_ref().map(describe_info).transpose()?;
    call.reply(Record::new().with("status_info", status).with("token", response.token()?).with("tst_info", info))
}

fn configure(responder: &mut Responder, options: Table) -> Result<()> {
    const FLAGS: [(&str, i32); 3] = [
        ("ordering", Responder::ORDERING),
        ("inc_name", Responder::NAME_SIGNER),
        ("ess_ids", Responder::IDENTIFY_CHAIN),
    ];
    x509::refuse_fields([options.value()], &["digests", "md", "policies", "clock_precision_digits"])?;
    let digests = options.field("digest")?.optional(|value| one_or_many(value, digest::from_value))?;
    let policies = options.field("policy")?.optional(|value| one_or_many(value, asn1::object_from_value))?;
    (responder.digests, responder.other_policies) = (digests.unwrap_or_default(), policies.unwrap_or_default());
    responder.precision = options.field("precision")?.optional(responder::precision)?.unwrap_or(0);
    if let Some(table) = options.field("accuracy")?.optional(Value::table)? {
        x509::refuse_fields([table.value()], &["secs", "millis", "micros"])?;
        if table.length() > 0 {
            return Err(table.value().error("seconds, millisecs and microsecs go by name"));
        }
        let fields = [table.field("seconds")?, table.field("millisecs")?, table.field("microsecs")?];
        responder.accuracy = accuracy::amounts(fields)?;
    }
    for (name, flag) in FLAGS {
        if switch(options.field(name)?)? {
            responder.flags |= flag;
        }
    }
    Ok(())
}

/// A boolean, or a number that counts as in C.
fn switch(value: Value) -> Result<bool> {
    if value.kind() == Kind::Number { Ok(value.number()? != 0.0) } else { Ok(value.is_truthy()) }
}
