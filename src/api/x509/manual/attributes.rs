//! A request's attributes as the 2014 manual gives them: a table from names to text.

use crate::api::asn1;
use crate::bind::{Kind, Value};
use crate::error::{Explain, Result};
use crate::sys::x509::attribute::Attribute;

/// Adds the named entries of the table `value` to `attributes`, which holds those of its array.
pub fn add_named(attributes: &mut Vec<Attribute>, value: Value) -> Result<()> {
    let listed = attributes.len();
    value.table()?.each_pair(|name, text| {
        if name.kind() == Kind::String {
            let mut attribute = Attribute::new(&*asn1::object_from_value(name)?)?;
            attribute.push(openssl_sys::MBSTRING_UTF8, text.bytes()?).context("bad attribute value")?;
            attributes.push(attribute);
        } else if name.integer_in(1..=listed).is_err() {
            return Err(value.error("an attribute lies outside the array, and has no name"));
        }
        Ok(())
    })
}
