//! Names as the 2014 manual's calls give them.

use std::collections::BTreeMap;

use openssl::x509::X509NameRef;

use super::readable;
use crate::bind::{Data, Record};
use crate::error::Result;
use crate::logic::x509::field::label;
use crate::sys;

/// UTF-8 keyed by field, or an array where a field repeats.
pub fn to_record(name: &X509NameRef, short_names: bool) -> Result<Record<'static>> {
    let mut fields = BTreeMap::<_, Vec<_>>::new();
    for entry in name.entries() {
        let key = if short_names { label(entry.object())? } else { sys::asn1::object_to_text(entry.object(), false)? };
        fields.entry(key).or_default().push(readable(entry));
    }
    Ok(fields.into_iter().fold(Record::new(), |record, (key, texts)| match <[_; 1]>::try_from(texts) {
        Ok([only]) => record.with(key, only),
        Err(several) => record.with(key, Data::list(several)),
    }))
}
