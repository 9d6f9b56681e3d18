//! `x509_store`: the certificates that are trusted.

use super::Certificate;
use crate::bind::{Call, Export, Kind, Reply, Value, class};
use crate::error::Result;
pub use crate::sys::x509::Store;

class!(Store, "openssl.x509_store", weight: 512, methods: [Store::CLOSE, METHODS]);

pub(super) const FUNCTIONS: &[Export] = &[("new", new)];

const METHODS: &[Export] = &[("add", add)];

/// A store, which is shared, or a new one that trusts what [`list_from_value`](super::list_from_value) finds.
pub fn store_from_value(value: Value) -> Result<Store> {
    if value.is::<Store>() {
        return Ok(value.object::<Store>()?.clone());
    }
    let store = Store::new()?;
    super::list_from_value(value)?.iter().try_for_each(|certificate| store.add(certificate))?;
    Ok(store)
}

/// In `x509.store:new()` the module table comes first, and counts as an empty array.
fn new(call: &Call) -> Result<Reply> {
    let store = Store::new()?;
    let given = call.args_from(1).filter(|value| !value.is_nil());
    add_all(&store, given)?;
    call.reply(store)
}

fn add(call: &Call) -> Result<Reply> {
    add_all(&*call.arg(1).object::<Store>()?, [call.arg(2)].into_iter().chain(call.args_from(3)))?;
    call.reply(true)
}

/// Each value is a certificate or an array of them. A bad one leaves the store as it was.
fn add_all<'a>(store: &Store, values: impl Iterator<Item = Value<'a>>) -> Result<()> {
    let mut certificates: Vec<Certificate> = Vec::new();
    for value in values {
        match value.kind() {
            Kind::Table => certificates.extend(value.table()?.map(super::from_value)?),
            _ => certificates.push(super::from_value(value)?),
        }
    }
    certificates.iter().try_for_each(|certificate| store.add(certificate))
}
