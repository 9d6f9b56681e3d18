//! The tables `param.kdf` and `param.rsa`: names of parameters, and their types.

use std::ffi::{CStr, c_uint};

use crate::bind::{Module, Record, Setup};
use crate::sys::params::{INTEGER, OCTET_STRING, UNSIGNED_INTEGER, UTF8_STRING};

/// An `OSSL_PARAM` type, the C type if it is a number, and the names that have them.
type Group = (c_uint, Option<&'static str>, &'static [&'static str]);

const KDF: &[Group] = &[
    (OCTET_STRING, None, &["ad", "constant", "data", "info", "key", "label", "pass", "prefix", "salt", "secret"]),
    (OCTET_STRING, None, &["seed", "session_id", "ukm", "xcghash"]),
    (UTF8_STRING, None, &["cekalg", "cipher", "digest", "mac", "mode", "properties", "type"]),
    (INTEGER, Some("int"), &["id", "pkcs5", "use-l", "use-separator"]),
    (UNSIGNED_INTEGER, Some("unsigned int"), &["iter"]),
    (UNSIGNED_INTEGER, Some("uint32"), &["lanes", "memcost", "n", "p", "r", "threads", "version"]),
    (UNSIGNED_INTEGER, Some("uint64"), &["maxmem_bytes"]),
    (UNSIGNED_INTEGER, Some("size_t"), &["maclen", "size"]),
];

const RSA: &[Group] = &[(
    UNSIGNED_INTEGER,
    Some("BIGNUM"),
    &["n", "e", "d", "rsa-factor1", "rsa-factor2", "rsa-exponent1", "rsa-exponent2", "rsa-coefficient1"],
)];

#[inline]
pub fn register(root: &Module) -> Setup {
    for (family, groups) in [("kdf", KDF), ("rsa", RSA)] {
        root.child("param")?.child(family)?.fields(groups.iter().flat_map(|&(data_type, number_type, names)| {
            names
                .iter()
                .map(move |&name| (name, Record::new().with("type", data_type).with("number_type", number_type)))
        }))?;
    }
    Ok(())
}

/// The type of a parameter that some KDF takes.
pub fn kdf_type(name: &CStr) -> Option<c_uint> {
    let name = name.to_str().ok()?;
    KDF.iter().find(|(_, _, names)| names.contains(&name)).map(|&(data_type, ..)| data_type)
}
