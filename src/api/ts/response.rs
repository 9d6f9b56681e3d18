//! `ts_resp`: an authority's answer.

use std::cell::Ref;

use super::info::to_bn;
use super::request;
use crate::api::asn1::Text;
use crate::api::bio;
use crate::api::dialect::Dialect;
use crate::api::pkcs7::Pkcs7;
use crate::bind::{Call, Export, Record, Reply, Value};
use crate::error::{Explain, Result};
use crate::logic::reader::{self, Kind, der};
use crate::sys::ts::{self, Info};

pub struct Response {
    pub message: ts::Response,
    /// Decides what `tst_info` gives.
    pub dialect: Dialect,
}

pub const FUNCTIONS: &[Export] = &[("resp_read", |call| call.reply(Response::read(call.arg(1), Dialect::Current)?))];

pub const METHODS: &[Export] = &[
    ("dup", duplicate),
    ("export", export),
    ("status_info", status_info),
    ("token", |call| call.reply(this(call)?.token()?)),
];

impl Response {
    pub fn read(input: Value, dialect: Dialect) -> Result<Self> {
        let contents = reader::Contents::of(&bio::input(input)?)?;
        let message = if contents.has(&[Kind::Message]) && !contents.has(&[Kind::TimestampResponse]) {
            granting(&contents.first(&[Kind::Message])?.der)?
        } else {
            decode(&contents.first(&[Kind::TimestampResponse])?.der)?
        };
        Ok(Self { message, dialect })
    }

    pub fn token(&self) -> Result<Option<Pkcs7>> {
        self.message.token().map(|token| Pkcs7::from_der(&token.to_der()?)).transpose()
    }

    pub fn info(&self) -> Result<Option<Info>> {
        self.message.token().map(Info::of).transpose()
    }
}

pub fn decode(der: &[u8]) -> Result<ts::Response> {
    ts::Response::from_der(der).context("the timestamp response is damaged")
}

/// The response that a bare token came in.
fn granting(token: &[u8]) -> Result<ts::Response> {
    const GRANTED: &[u8] = b"\x30\x03\x02\x01\x00";
    let read = || ts::Response::from_der(&der::element(der::SEQUENCE, &[GRANTED, &Pkcs7::from_der(token)?.to_der()?])?);
    read().context("this is a message, but not a timestamp response or token")
}

fn this<'a>(call: &'a Call) -> Result<Ref<'a, Response>> {
    call.arg(1).object()
}

fn duplicate(call: &Call) -> Result<Reply> {
    let response = this(call)?;
    call.reply(Response { message: decode(&response.message.to_der()?)?, dialect: response.dialect })
}

pub fn export(call: &Call) -> Result<Reply> {
    request::require_der(call.arg(2))?;
    call.reply(this(call)?.message.to_der()?)
}

fn status_info(call: &Call) -> Result<Reply> {
    let message = &this(call)?.message;
    let mut record = Record::new()
        .with("status", to_bn(message.status())?)
        .with("failure_info", message.failure_info().map(Text::copy).transpose()?);
    for (index, text) in (1..).zip(message.texts()) {
        record.set(index, text.as_slice().to_vec());
    }
    call.reply(record)
}
