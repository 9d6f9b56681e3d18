//! `x509_store`: the certificates that are trusted, and the CRLs that go with them.

use openssl_sys::{X509_FILETYPE_ASN1, X509_FILETYPE_DEFAULT, X509_FILETYPE_PEM};

use super::crl::{self, Crl};
use super::tables::purpose_from_value;
use super::{Certificate, Stack, list};
use crate::api::bio::{self, Bio};
use crate::bind::{Call, Export, Kind, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::reader::file;
use crate::logic::x509::bundle::Bundle;
pub use crate::sys::x509::Store;

class!(Store, "openssl.x509_store", weight: 512, methods: [Store::CLOSE, METHODS]);

pub(super) const FUNCTIONS: &[Export] = &[("defaults", |call| call.reply(Store::built_in_locations())), ("new", new)];

/// For the luaossl drop-in, whose `add` takes files and folders alike. Lua cannot tell them apart on every system.
pub(super) const IS_FOLDER: Export =
    ("lua-openssl-rs.is_folder", |call| call.reply(file::path(call.arg(1).c_str()?).is_dir()));

const METHODS: &[Export] = &[
    ("add", add),
    ("add_lookup", add_lookup),
    ("depth", depth),
    ("flags", flags),
    ("load", load),
    ("purpose", purpose),
    ("trust", trust),
    ("verify", super::verify::verify_in_store),
];

/// About what the system's bundle takes once it is parsed.
const BUNDLE_WEIGHT: usize = 1 << 20;

/// A store, which is shared, or a new one that trusts what [`list_from_value`](super::list_from_value) takes.
/// As in a trust file, the CRLs of a text come along.
pub fn store_from_value(value: Value) -> Result<Store> {
    if value.is::<Store>() {
        return Ok(value.object::<Store>()?.clone());
    }
    super::refuse_fields([value], &["crl", "crls"])?;
    let store = Store::new()?;
    let only_crls = list::each_source(value, |source| {
        if source.kind() == Kind::String || source.is::<Bio>() {
            let bundle = Bundle::read(&bio::input(source)?)?;
            return bundle.add_to(&store).map(|()| bundle.certificates.is_empty());
        }
        list::flat_list(source)?.iter().try_for_each(|certificate| store.add(certificate)).map(|()| false)
    })?;
    if !only_crls.is_empty() && !only_crls.contains(&false) {
        return Err(Error::failure("this is a certificate revocation list, not a certificate"));
    }
    Ok(store)
}

/// In `x509.store:new()` the module table comes first, and counts as an empty array.
fn new(call: &Call) -> Result<Reply> {
    let store = Store::new()?;
    add_all(&store, call.args_from(1).filter(|value| !value.is_nil()))?;
    call.reply(store)
}

fn add(call: &Call) -> Result<Reply> {
    add_all(&*call.arg(1).object::<Store>()?, [call.arg(2)].into_iter().chain(call.args_from(3)))?;
    call.reply(true)
}

/// Each value is a certificate, a stack, a CRL or an array of those. A bad one leaves the store as it was.
fn add_all<'a>(store: &Store, values: impl Iterator<Item = Value<'a>>) -> Result<()> {
    let (mut certificates, mut crls) = (Vec::<Certificate>::new(), Vec::new());
    let mut gather = |value: Value| {
        if value.is::<Crl>() {
            crls.push(crl::from_value(value)?);
        } else if value.is::<Stack>() {
            certificates.extend_from_slice(&value.object::<Stack>()?);
        } else {
            certificates.push(super::from_value(value)?);
        }
        Ok(())
    };
    for value in values {
        match value.kind() {
            Kind::Table => drop(value.table()?.map(&mut gather)?),
            _ => gather(value)?,
        }
    }
    certificates.iter().try_for_each(|certificate| store.add(certificate))?;
    crls.iter().try_for_each(|crl| store.add_crl(crl))
}

fn load(call: &Call) -> Result<Reply> {
    let (file, folder) = (call.arg(2).optional(Value::c_str)?, call.arg(3).optional(Value::c_str)?);
    call.press(BUNDLE_WEIGHT)?;
    let store = call.arg(1).object::<Store>()?;
    if file.is_none() && folder.is_none() {
        store.load_system_roots()?;
    }
    file.map(|name| store.load_file(name).context(file::shown(name))).transpose()?;
    folder.map(|name| store.add_folder(name, X509_FILETYPE_PEM).context(name.to_string_lossy())).transpose()?;
    call.reply(true)
}

fn add_lookup(call: &Call) -> Result<Reply> {
    let name = call.arg(2).c_str()?;
    let is_folder = call.arg(3).optional(|value| value.choice(&[("file", false), ("dir", true)]))?.unwrap_or(false);
    // To OpenSSL "default" means the system's roots, whatever the path, so it has to be asked for.
    let types = [("pem", X509_FILETYPE_PEM), ("asn1", X509_FILETYPE_ASN1), ("default", X509_FILETYPE_DEFAULT)];
    let file_type = call.arg(4).optional(|value| value.choice(&types))?.unwrap_or(X509_FILETYPE_PEM);
    call.press(BUNDLE_WEIGHT)?;
    let store = call.arg(1).object::<Store>()?;
    match file_type {
        _ if is_folder => store.add_folder(name, file_type).context(name.to_string_lossy())?,
        X509_FILETYPE_DEFAULT => store.load_system_file()?,
        _ => store.load_file(name).context(file::shown(name))?,
    }
    call.reply(true)
}

fn depth(call: &Call) -> Result<Reply> {
    call.arg(1).object::<Store>()?.set_depth(call.arg(2).integer()?)?;
    call.reply(true)
}

fn flags(call: &Call) -> Result<Reply> {
    call.arg(1).object::<Store>()?.add_flags(call.arg(2).integer()?)?;
    call.reply(true)
}

fn purpose(call: &Call) -> Result<Reply> {
    call.arg(1).object::<Store>()?.set_purpose(purpose_from_value(call.arg(2))?)?;
    call.reply(true)
}

/// lua-openssl takes a boolean, and passes it on as the `X509_TRUST_*` number 1 or 0.
fn trust(call: &Call) -> Result<Reply> {
    let given = call.arg(2);
    let trust = if given.kind() == Kind::Boolean { given.is_truthy().into() } else { given.integer()? };
    call.arg(1).object::<Store>()?.set_trust(trust)?;
    call.reply(true)
}
