//! What DSA and Diffie-Hellman keys share: a group modulo a prime, and a power of its generator.

use std::ffi::CStr;

use openssl::bn::BigNumContext;

use super::numbers;
use crate::bind::Table;
use crate::error::Result;
use crate::logic::bn::Bn;
use crate::logic::pkey::parts::{self, Field};
use crate::sys::params::Params;
use crate::sys::pkey::{Contents, Context, Family, Key};

pub const FIELDS: &[Field; 5] = &[("p", c"p"), ("q", c"q"), ("g", c"g"), ("pub_key", c"pub"), ("priv_key", c"priv")];

/// A new key pair in the group of another key, or of bare parameters.
pub fn generate_in(group: &Key) -> Result<Key> {
    let mut settings = Params::new();
    // OpenSSL checks the group again, and by default against rules that small DSA groups predate.
    if group.family() == Family::Dsa && group.bits() < 2048 {
        settings.text(c"type", c"fips186_2");
    }
    Context::for_key(group)?.generate_key(&settings)
}

/// Given only the group, this makes a new key pair in it.
pub fn build(algorithm: &CStr, table: Table) -> Result<Key> {
    let [p, q, g, public, private] = numbers::read_fields(table, FIELDS)?;
    let (p, g) = (numbers::required(table, "p", p)?, numbers::required(table, "g", g)?);
    let q = if algorithm == c"DSA" { Some(numbers::required(table, "q", q)?) } else { q };
    if p.is_even() || p.num_bits() < 256 {
        return Err(table.value().error("'p' must be a prime of at least 256 bits"));
    }
    for ((name, _), number) in FIELDS[1..].iter().zip([q.as_ref(), Some(&g), public.as_ref(), private.as_ref()]) {
        if number.is_some_and(|number| number.num_bits() < 2 || **number >= *p) {
            return Err(table.value().error(format!("'{name}' must lie between 1 and 'p'")));
        }
    }
    let import = |contents, public: Option<&Bn>, private: Option<&Bn>| {
        parts::import(algorithm, contents, FIELDS, &[Some(&p), q.as_ref(), Some(&g), public, private])
    };
    match (&public, &private) {
        (None, None) => {
            numbers::refuse_misnamed_key(table, "'pub_key' and 'priv_key'")?;
            generate_in(&import(Contents::Parameters, None, None)?)
        }
        (Some(public), None) => import(Contents::Public, Some(public), None),
        (given, Some(private)) => {
            let public = parts::compute(|it| it.mod_exp(&g, private, &p, &mut *BigNumContext::new()?))?;
            parts::check_given("pub_key", given.as_ref(), &public)?;
            import(Contents::Private, Some(&public), Some(private))
        }
    }
}
