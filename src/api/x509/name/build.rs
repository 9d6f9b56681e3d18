//! The forms in which a program can give a name.

use openssl::asn1::Asn1Object;
use openssl::nid::Nid;

use super::Name;
use crate::api::asn1;
use crate::api::x509::access::whole_array;
use crate::bind::{Kind, Table, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::x509::field::{find_field, label};
use crate::logic::x509::slashed;
use crate::sys::x509::name::{Charset, Placement};

/// A Lua table has no order, so keyed fields get the usual one, from the widest to the narrowest.
/// Other fields follow, by OID.
const FIELD_ORDER: &[Nid] = &[
    Nid::DOMAINCOMPONENT,
    Nid::COUNTRYNAME,
    Nid::STATEORPROVINCENAME,
    Nid::LOCALITYNAME,
    Nid::STREETADDRESS,
    Nid::POSTALCODE,
    Nid::ORGANIZATIONNAME,
    Nid::ORGANIZATIONALUNITNAME,
    Nid::COMMONNAME,
    Nid::PKCS9_EMAILADDRESS,
];

pub fn name(value: Value, charset: Charset) -> Result<Name> {
    if value.is::<Name>() {
        return Name::copy(&*value.object::<Name>()?);
    }
    let mut name = Name::empty()?;
    match value.kind() {
        Kind::String => {
            for entry in slashed::parse(value.short_bytes()?)? {
                let field = known_field(&entry.field, &entry.text)?;
                push(&mut name, &field, &entry.text, charset, entry.placement)?;
            }
        }
        Kind::Table => {
            let table = value.table()?;
            table.map(|part| push_keyed(&mut name, part.table()?, 0, charset))?;
            push_keyed(&mut name, table, table.length(), charset)?;
        }
        _ => return Err(value.type_error("openssl.x509_name, table or string")),
    }
    Ok(name)
}

/// Adds all but the first `skipped` array elements. An array of strings repeats its field.
fn push_keyed(name: &mut Name, table: Table, skipped: usize, charset: Charset) -> Result<()> {
    let mut fields = Vec::new();
    table.each_pair(|key, value| {
        if key.kind() == Kind::Number && (1..=skipped).contains(&key.integer()?) {
            return Ok(());
        }
        let texts = match value.kind() {
            Kind::Table => whole_array(value.table()?)?.map(text)?,
            _ => vec![text(value)?],
        };
        let field = match key.kind() {
            Kind::String => known_field(key.short_bytes()?, texts.first().map_or(&[], Vec::as_slice))?,
            _ => asn1::object_from_value(key)?,
        };
        fields.push((field, texts));
        Ok(())
    })?;
    fields.sort_by_cached_key(|(field, texts)| {
        let rank = FIELD_ORDER.iter().position(|&nid| nid == field.nid());
        (rank.unwrap_or(FIELD_ORDER.len()), field.as_slice().to_vec(), texts.clone())
    });
    fields.iter().try_for_each(|(field, texts)| {
        texts.iter().try_for_each(|text| push(name, field, text, charset, Placement::Alone))
    })
}

fn text(value: Value) -> Result<Vec<u8>> {
    value.short_bytes().map(Vec::from)
}

fn known_field(field: &[u8], text: &[u8]) -> Result<Asn1Object> {
    find_field(field).ok_or_else(|| Error::failure(format!("{}: unknown field", refusal(field, text))))
}

pub fn push(name: &mut Name, field: &Asn1Object, text: &[u8], charset: Charset, placement: Placement) -> Result<()> {
    name.push(field, text, charset, placement).or_else(|error| Err(error).context(refusal(&label(field)?, text)))
}

/// Programs match these words.
fn refusal(field: &[u8], text: &[u8]) -> String {
    let [field, text] = [field, text].map(|bytes| bytes[..bytes.len().min(80)].escape_ascii());
    format!("can't add to openssl.x509_name with value ({field}={text})")
}
