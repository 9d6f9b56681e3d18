//! `pkcs12.export`.

use std::ffi::{CStr, c_int};

use openssl::hash::MessageDigest;
use openssl::nid::Nid;

use crate::api::{cipher, digest, pkey, x509};
use crate::bind::{Call, Kind, Reply, Value};
use crate::error::{Explain, Result};
use crate::logic::reader::cost::MOST_ITERATIONS;
use crate::sys::cipher::{Cipher, Mode};
use crate::sys::pkcs12::{self, Identity, KeyUse, Protection};
use crate::sys::stack_of;
use crate::sys::x509::certificate::has_key;

const OPTIONS: &[&str] = &["key_cipher", "cert_cipher", "iterations", "mac", "mac_iterations"];
const DEFAULT_ITERATIONS: c_int = 10_000;

/// PKCS#12's own schemes, for readers that predate PBES2, each with the cipher that it needs.
const OLD_SCHEMES: &[(&str, Nid, &CStr)] = &[
    ("PBE-SHA1-3DES", Nid::PBE_WITHSHA1AND3_KEY_TRIPLEDES_CBC, c"DES-EDE3-CBC"),
    ("PBE-SHA1-RC2-128", Nid::PBE_WITHSHA1AND128BITRC2_CBC, c"RC2-CBC"),
    ("PBE-SHA1-RC2-40", Nid::PBE_WITHSHA1AND40BITRC2_CBC, c"RC2-40-CBC"),
];

/// What follows the password is told apart by type.
pub(super) fn export(call: &Call) -> Result<Reply> {
    let (certificate, key) = (x509::outgoing::from_value(call.arg(1))?, pkey::private_from_value(call.arg(2))?);
    if !has_key(&certificate, &key) {
        return Err(call.arg(2).error("the key does not belong to the certificate"));
    }
    let password = call.arg(3).c_str()?;
    let (mut name, mut chain, mut key_use, mut options) = (None, Vec::new(), KeyUse::Any, Vec::new());
    for value in call.args_from(4) {
        match value.kind() {
            Kind::Nil => {}
            Kind::String | Kind::Number => name = Some(value.c_str()?),
            Kind::Boolean => key_use = if value.is_truthy() { KeyUse::Signature } else { KeyUse::Exchange },
            Kind::Table if value.table()?.length() == 0 => options.push(value.options(OPTIONS)?),
            Kind::Table => {
                chain.extend(value.table()?.map(x509::outgoing::list_from_value)?.concat());
                options.push(value.table()?);
            }
            _ => chain.extend(x509::outgoing::list_from_value(value)?),
        }
    }
    let option = |name| {
        let values = options.iter().map(|options| options.field(name)).collect::<Result<Vec<_>>>()?;
        Result::Ok(values.into_iter().rfind(|value| !value.is_nil()))
    };
    let count =
        |name, default| option(name)?.map_or(Ok(default), |count| count.integer_in(1..=MOST_ITERATIONS as c_int));
    let scheme = |name| option(name)?.map_or(Ok(Some(Nid::AES_256_CBC)), |value| value.if_truthy(scheme));
    let iterations = count("iterations", DEFAULT_ITERATIONS)?;
    let protection = Protection {
        key_scheme: scheme("key_cipher")?,
        certificate_scheme: scheme("cert_cipher")?,
        iterations,
        mac: option("mac")?.map_or(Ok(Some(MessageDigest::sha256())), |value| {
            value.if_truthy(|name| digest::from_value(name)?.built_in())
        })?,
        mac_iterations: count("mac_iterations", iterations)?,
    };
    let chain = stack_of(&chain)?;
    let identity = Identity { certificate: &certificate, key: &key, key_use, name, chain: &chain };
    call.reply(pkcs12::write(&identity, password, &protection).context("cannot write the PKCS#12 file")?)
}

fn scheme(value: Value) -> Result<Nid> {
    let name = if value.kind() == Kind::String { value.bytes()? } else { b"" };
    if let Some(&(_, nid, cipher)) = OLD_SCHEMES.iter().find(|(known, ..)| known.as_bytes().eq_ignore_ascii_case(name))
    {
        return Cipher::named(cipher).map(|_| nid);
    }
    match cipher::from_value(value)? {
        cipher if cipher.mode() == Mode::Cbc => Ok(cipher.nid()),
        cipher => Err(value.error(format!("a CBC cipher expected, got {}", cipher.label()))),
    }
}
