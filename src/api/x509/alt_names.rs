//! The options that give alternative names to a new certificate or request.

use super::access::one_or_each;
use crate::bind::Table;
use crate::error::{Explain, Result};
use crate::logic::x509::alt_names::{AltName, AltNames};

const KINDS: [(&str, AltName); 4] =
    [("dns", AltName::Dns), ("ip", AltName::Ip), ("email", AltName::Email), ("uri", AltName::Uri)];

/// Each option is a string or an array. `None` if none is given; an empty array counts as given.
pub(super) fn from_options(options: Table) -> Result<Option<AltNames>> {
    let mut names = None;
    for (field, kind) in KINDS {
        let given = options.field(field)?;
        if !given.is_nil() {
            let names: &mut AltNames = names.get_or_insert_default();
            one_or_each(given, |value| names.push(kind, value.short_bytes()?).context(field))?;
        }
    }
    Ok(names)
}
