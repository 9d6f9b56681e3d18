//! `pkcs12.export`.

use std::ffi::{CStr, c_int};
use std::iter;

use openssl::hash::MessageDigest;
use openssl::nid::Nid;

use crate::api::{cipher, digest, pkey, x509};
use crate::bind::{Call, Kind, Reply, Table, Value};
use crate::error::{Explain, Result};
use crate::logic::pkcs12::entries::{self, Entry};
use crate::logic::pkcs12::file::MOST_KEYS;
use crate::logic::reader::cost::{Budget, MOST_ITERATIONS};
use crate::sys::cipher::{Cipher, Mode};
use crate::sys::pkcs12::{KeyUse, Protection};
use crate::sys::x509::certificate::{alias, has_key};

const OPTIONS: &[&str] = &["key_cipher", "cert_cipher", "iterations", "mac", "mac_iterations"];
const DEFAULT_ITERATIONS: c_int = 10_000;

/// PKCS#12's own schemes, for readers that predate PBES2, each with the cipher that it needs.
const OLD_SCHEMES: &[(&str, Nid, &CStr)] = &[
    ("PBE-SHA1-3DES", Nid::PBE_WITHSHA1AND3_KEY_TRIPLEDES_CBC, c"DES-EDE3-CBC"),
    ("PBE-SHA1-RC2-128", Nid::PBE_WITHSHA1AND128BITRC2_CBC, c"RC2-CBC"),
    ("PBE-SHA1-RC2-40", Nid::PBE_WITHSHA1AND40BITRC2_CBC, c"RC2-40-CBC"),
];

pub(super) fn export(call: &Call) -> Result<Reply> {
    let first = call.arg(1);
    let is_table_form = first.kind() == Kind::Table && (call.arg(2).is_nil() || !first.member("entries")?.is_nil());
    if is_table_form { export_entries(call) } else { export_identity(call) }
}

fn export_entries(call: &Call) -> Result<Reply> {
    let options = call.arg(1).options(&[&["entries", "password"], OPTIONS].concat())?;
    if let Some(extra) = call.args_from(2).find(|value| !value.is_nil()) {
        return Err(extra.error("nothing expected after the table"));
    }
    let list = options.field("entries")?;
    let (entries, protection) =
        (super::entries::from_value(list)?, protection(options.field("password")?.c_str()?, &[options])?);
    // What `read` would not open in full is not written.
    let keys = entries.iter().filter(|entry| entry.key.is_some()).count();
    if keys > MOST_KEYS {
        return Err(list.error(format!("a file has at most {MOST_KEYS} keys")));
    }
    let mut budget = Budget::default();
    let derivations = protection.key_scheme.map_or(0, |_| keys) + usize::from(protection.certificate_scheme.is_some());
    let mut counts =
        iter::repeat_n(protection.iterations, derivations).chain(protection.mac.map(|_| protection.mac_iterations));
    if counts.any(|count| budget.spend_iterations(count as u64).is_err()) {
        return Err(call
            .arg(1)
            .error(format!("too many iterations for {keys} keys: the file could not be read again")));
    }
    write(call, &entries, KeyUse::Any, &protection)
}

/// What follows the password is told apart by type.
fn export_identity(call: &Call) -> Result<Reply> {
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
    let entry = Entry {
        name: name.map(CStr::to_bytes).or(alias(&certificate)).map(<[u8]>::to_vec),
        key: Some(key),
        certificate: Some(certificate.into()),
        chain: chain.into_iter().map(Into::into).collect(),
        is_trusted: false,
    };
    write(call, &[entry], key_use, &protection(password, &options)?)
}

fn write(call: &Call, entries: &[Entry], key_use: KeyUse, protection: &Protection) -> Result<Reply> {
    call.reply(entries::write(entries, key_use, protection).context("cannot write the PKCS#12 file")?)
}

/// The last of `options` to have a field decides it.
fn protection<'a>(password: &'a CStr, options: &[Table]) -> Result<Protection<'a>> {
    let option = |name| {
        let values = options.iter().map(|options| options.field(name)).collect::<Result<Vec<_>>>()?;
        Result::Ok(values.into_iter().rfind(|value| !value.is_nil()))
    };
    let count =
        |name, default| option(name)?.map_or(Ok(default), |count| count.integer_in(1..=MOST_ITERATIONS as c_int));
    let scheme = |name| option(name)?.map_or(Ok(Some(Nid::AES_256_CBC)), |value| value.if_truthy(scheme));
    let iterations = count("iterations", DEFAULT_ITERATIONS)?;
    Ok(Protection {
        password,
        key_scheme: scheme("key_cipher")?,
        certificate_scheme: scheme("cert_cipher")?,
        iterations,
        mac: option("mac")?.map_or(Ok(Some(MessageDigest::sha256())), |value| {
            value.if_truthy(|name| digest::from_value(name)?.built_in())
        })?,
        mac_iterations: count("mac_iterations", iterations)?,
    })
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
