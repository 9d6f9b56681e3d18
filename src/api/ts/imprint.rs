//! `ts_msg_imprint`: a hash, and the name of its algorithm.

use crate::api::asn1::Text;
use crate::api::digest;
use crate::api::x509::algor::Algorithm;
use crate::bind::{Call, Export, Record, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::sys::ts::Imprint;

class!(Imprint, "openssl.ts_msg_imprint", weight: 256, methods: [METHODS]);

pub const FUNCTIONS: &[Export] =
    &[("ts_msg_imprint_new", |call| call.reply(from_values(call.arg(1), call.arg(2))?)), ("ts_msg_imprint_read", read)];

const METHODS: &[Export] = &[
    ("algo", |call| call.reply(Algorithm::copy(call.arg(1).object::<Imprint>()?.algorithm())?)),
    ("dup", |call| call.reply(Imprint::from_der(&call.arg(1).object::<Imprint>()?.to_der()?)?)),
    ("export", |call| call.reply(call.arg(1).object::<Imprint>()?.to_der()?)),
    ("msg", |call| call.reply(Text::copy(call.arg(1).object::<Imprint>()?.hash())?)),
    ("totable", to_table),
];

pub fn from_values(hash: Value, algorithm: Value) -> Result<Imprint> {
    let (bytes, digest) = (hash.bytes()?, digest::from_value(algorithm)?);
    if bytes.len() != digest.hash_length() {
        let (name, size) = (digest.name(), digest.hash_length());
        return Err(hash.error(format!("a binary {name} hash has {size} bytes, got {}", bytes.len())));
    }
    Imprint::new(&digest, bytes)
}

/// As part of a larger table, whose era decides the key of the hash.
pub fn describe<'a>(imprint: &Imprint, hash_key: &'a str) -> Result<Record<'a>> {
    let algorithm = Algorithm::copy(imprint.algorithm())?;
    Ok(Record::new().with(hash_key, imprint.hash().as_slice().to_vec()).with("hash_algo", algorithm))
}

fn read(call: &Call) -> Result<Reply> {
    call.reply(Imprint::from_der(call.arg(1).bytes()?).context("not a message imprint")?)
}

fn to_table(call: &Call) -> Result<Reply> {
    let imprint = call.arg(1).object::<Imprint>()?;
    let (hash, algorithm) = (Text::copy(imprint.hash())?, Algorithm::copy(imprint.algorithm())?);
    call.reply(Record::new().with("msg", hash).with("algo", algorithm))
}
