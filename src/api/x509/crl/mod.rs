//! `x509_crl`: a certificate revocation list, from `openssl.x509.crl` or the 2014 manual's `openssl.crl`.

mod details;
mod entry;
mod fields;
mod manual;
mod parse;
mod reason;
mod signing;

use std::ops::Deref;

use openssl::x509::{X509Crl, X509CrlRef};

use self::fields::Issuer;
use super::access::answer;
use super::format;
use super::name::Name;
use crate::api::asn1::Time;
use crate::api::dialect::Dialect;
use crate::api::{bio, digest};
use crate::bind::{Call, Export, Kind, Module, Reply, Setup, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::reader;
use crate::sys::asn1::DAY;
use crate::sys::clock::now;
use crate::sys::x509::crl::List;

#[inline]
pub(super) fn register(root: &Module) -> Setup {
    root.child("x509")?.child("crl")?.functions(FUNCTIONS)?;
    root.child("crl")?.functions(manual::FUNCTIONS)
}

const FUNCTIONS: &[Export] = &[("new", new), ("read", |call| read(call, Dialect::Current)), ("reason", reason::list)];

const METHODS: &[Export] = &[
    ("__eq", equals),
    ("cmp", compare),
    ("details", details::details),
    ("digest", fingerprint),
    ("export", export),
    ("parse", parse::parse),
    ("text", |call| answer(call, |crl: &Crl| crl.list.to_text())),
];

/// From the last update to the next, unless the caller says otherwise.
const WEEK: i64 = 7 * DAY;

/// Roughly the bytes that OpenSSL holds for one entry.
const ENTRY_WEIGHT: usize = 400;

pub struct Crl {
    list: List,
    /// The two disagree on serial strings, and on what `parse` gives.
    dialect: Dialect,
    /// Where `authorityKeyIdentifier = keyid` finds its value.
    issuer: Option<super::Certificate>,
    /// The issuer of the certificates that were added as such. Their serials mean nothing under another.
    revoked_issuer: Option<Name>,
    /// Whether the caller has set these times since the list was read or signed.
    has_new_last_update: bool,
    has_new_next_update: bool,
}

class!(
    Crl,
    "openssl.x509_crl",
    weight: 2048,
    methods: [METHODS, entry::LIST_METHODS, fields::METHODS, signing::METHODS, manual::METHODS],
);

impl Deref for Crl {
    type Target = X509CrlRef;

    fn deref(&self) -> &X509CrlRef {
        &self.list
    }
}

impl From<X509Crl> for Crl {
    fn from(list: X509Crl) -> Self {
        Self::new(list.into(), Dialect::Current)
    }
}

impl Crl {
    fn new(list: List, dialect: Dialect) -> Self {
        Self {
            list,
            dialect,
            issuer: None,
            revoked_issuer: None,
            has_new_last_update: false,
            has_new_next_update: false,
        }
    }

    fn reply(self, call: &Call) -> Result<Reply> {
        call.press(self.list.count() * ENTRY_WEIGHT)?;
        call.reply(self)
    }

    fn require_signature(&self) -> Result<()> {
        if self.list.is_signed() { Ok(()) } else { Err(Error::failure("the CRL is not signed")) }
    }

    /// For whatever writes the list out.
    pub fn refuse_void_signature(&self) -> Result<()> {
        match self.list.has_changed_since_signing()? {
            true => Err(Error::failure("the CRL was changed after it was signed: sign it again")),
            false => Ok(()),
        }
    }

    fn der(&self) -> Result<Vec<u8>> {
        self.require_signature()?;
        Ok(self.to_der()?)
    }
}

/// An `x509_crl` as it is now, or the first CRL in a string or a bio. Later changes to the object
/// do not reach the result, so a store or a message may keep a reference to it.
pub fn from_value(value: Value) -> Result<Crl> {
    if value.is::<Crl>() {
        let crl = value.object::<Crl>()?;
        return Ok(Crl::new(crl.list.snapshot()?, crl.dialect));
    }
    first_in(value)
}

/// An `x509_crl`, every CRL in a string or a bio, or an array of those. `nil` gives none.
pub fn list_from_value(value: Value) -> Result<Vec<Crl>> {
    match value.kind() {
        Kind::Nil => Ok(Vec::new()),
        Kind::Table => Ok(value.table()?.map(all_in)?.into_iter().flatten().collect()),
        _ => all_in(value),
    }
}

fn first_in(source: Value) -> Result<Crl> {
    decode(&reader::first(&bio::input(source)?, &[reader::Kind::Crl])?)
}

fn all_in(value: Value) -> Result<Vec<Crl>> {
    if value.is::<Crl>() {
        return Ok(vec![from_value(value)?]);
    }
    reader::all(&bio::input(value)?, &[reader::Kind::Crl])?.iter().map(decode).collect()
}

fn decode(block: &reader::Block) -> Result<Crl> {
    X509Crl::from_der(&block.der).map(Crl::from).context("the CRL is damaged")
}

fn read(call: &Call, dialect: Dialect) -> Result<Reply> {
    format::check_name(call.arg(2))?;
    Crl { dialect, ..first_in(call.arg(1))? }.reply(call)
}

/// `new([revoked [, issuer [, key [, digest [, seconds]]]]])`.
fn new(call: &Call) -> Result<Reply> {
    let (now, seconds) = (now(), call.arg(5));
    let mut crl = Crl::new(List::new(&*Time::from_unix(now)?)?, Dialect::Current);
    if seconds.is_nil() || seconds.is_truthy() {
        crl.list.set_next_update(&period(now, seconds)?.1)?;
    }
    entry::add_all(&mut crl, call.arg(1))?;
    let (issuer, key) = (call.arg(2), call.arg(3));
    if !key.is_nil() {
        let signer = signing::Signer::new(key, call.arg(4))?;
        if !signer.owns(&*super::from_value(issuer)?)? {
            return Err(key.error("the key does not belong to the issuer's certificate"));
        }
        crl.set_issuer(Issuer::read(issuer)?)?;
        signer.sign(&mut crl)?;
    } else if !issuer.is_nil() {
        crl.set_issuer(Issuer::read(issuer)?)?;
    }
    crl.reply(call)
}

/// `start`, and the time `seconds` later.
fn period(start: i64, seconds: Value) -> Result<(Time, Time)> {
    let end = start.saturating_add(seconds.optional(Value::integer)?.unwrap_or(WEEK));
    Ok((Time::from_unix(start)?, Time::from_unix(end).map_err(|fault| seconds.error(fault))?))
}

fn export(call: &Call) -> Result<Reply> {
    answer(call, |crl: &Crl| {
        crl.require_signature()?;
        crl.refuse_void_signature()?;
        format::export(call, || crl.to_der(), || crl.to_pem(), || crl.list.to_text())
    })
}

fn fingerprint(call: &Call) -> Result<Reply> {
    let digest = digest::from_value_or(call.arg(2), c"sha256")?;
    answer(call, |crl: &Crl| Ok(digest.hash(&crl.der()?)?.to_vec()))
}

fn equals(call: &Call) -> Result<Reply> {
    if call.arg(1).is::<Crl>() && call.arg(2).is::<Crl>() { compare(call) } else { call.reply(false) }
}

/// Lists without a signature have no encoding, so each equals only itself.
fn compare(call: &Call) -> Result<Reply> {
    let (left, right) = (call.arg(1).object::<Crl>()?, call.arg(2).object::<Crl>()?);
    let both_signed = left.list.is_signed() && right.list.is_signed();
    call.reply(std::ptr::eq(&*left, &*right) || both_signed && left.to_der()? == right.to_der()?)
}
