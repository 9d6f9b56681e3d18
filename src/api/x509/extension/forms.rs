//! The forms in which a program can give extensions.

use openssl::x509::X509Extension;

use crate::api::asn1::{self, Text};
use crate::bind::{Kind, Table, Value};
use crate::error::Result;
use crate::logic::x509::syntax;
use crate::sys::asn1::oid;
use crate::sys::x509::extension::{self, Context, Extension};

/// The extensions in an `x509_extension`, an `{ object =, critical =, value = }` table, a table from
/// names to values, a configuration text, or an array of those. `nil` holds none.
pub fn list_from_value(value: Value, context: &Context) -> Result<Vec<X509Extension>> {
    let mut list = Vec::new();
    match value.kind() {
        Kind::Nil => {}
        Kind::Table => {
            let table = value.table()?;
            list.extend(table.map(|item| from_item(item, 0, context))?.into_iter().flatten());
            list.extend(from_item(value, table.length(), context)?);
        }
        _ => list = from_item(value, 0, context)?,
    }
    Ok(list.into_iter().map(Extension::into_inner).collect())
}

/// The first `skipped` array elements of a table are the caller's business.
fn from_item(item: Value, skipped: usize, context: &Context) -> Result<Vec<Extension>> {
    let mut made = match item.kind() {
        Kind::String => syntax::from_text(item.bytes()?, context)?,
        Kind::Table if item.member("object")?.is_nil() => from_settings(item.table()?, skipped, context)?,
        Kind::Table => vec![from_description(item.table()?, true, context)?],
        _ => return Ok(vec![Extension::copy(&*item.object::<Extension>()?)?]),
    };
    made.retain(|extension| !syntax::is_omitted(extension));
    Ok(made)
}

/// `{ basicConstraints = "CA:FALSE" }`. A Lua table has no order, so the OIDs give one.
fn from_settings(table: Table, skipped: usize, context: &Context) -> Result<Vec<Extension>> {
    let mut made = Vec::new();
    table.each_pair(|key, value| {
        if key.kind() != Kind::Number || !(1..=skipped).contains(&key.integer()?) {
            made.push(syntax::from_setting(&*asn1::object_from_value(key)?, value.bytes()?, context)?);
        }
        Ok(())
    })?;
    made.sort_by(|left, right| oid(extension::object(left)).cmp(oid(extension::object(right))));
    Ok(made)
}

/// A string value is in OpenSSL's syntax if `interpret` is set and OpenSSL knows the extension, or
/// if it starts with `DER:` or `ASN1:`. Any other value is the extension's data.
pub fn from_description(table: Table, interpret: bool, context: &Context) -> Result<Extension> {
    let object = asn1::object_from_value(table.field("object")?)?;
    let (critical, value) = (table.field("critical")?.flag(false), table.field("value")?);
    if value.is::<Text>() {
        return Extension::new(&object, critical, value.object::<Text>()?.bytes());
    }
    let value = value.bytes()?;
    if !interpret || !(extension::is_known(object.nid()) || syntax::is_generic(value)) {
        return Extension::new(&object, critical, value);
    }
    let made = syntax::from_setting(&object, value, context)?;
    Extension::new(&object, critical || extension::is_critical(&made), extension::data(&made).as_slice())
}
