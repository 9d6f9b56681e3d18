//! `pkey.read`: from the blocks that the reader finds to a key.

use std::borrow::Cow;
use std::ffi::CStr;

use zeroize::{Zeroize, Zeroizing};

use crate::api::bio;
use crate::bind::{self, Call, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::bn::Bn;
use crate::logic::jwk;
use crate::logic::pkey::forms::{self, wrong_passphrase};
use crate::logic::pkey::parts::MAX_BITS;
use crate::logic::reader::der::{BIT_STRING, Element, OCTET_STRING, SEQUENCE, outermost};
use crate::logic::reader::{self, Block, Kind, cost};
use crate::sys::decoder::{self, Form};
use crate::sys::pbe;
use crate::sys::pkey::{Contents, Key};

pub type Passphrase = Zeroizing<Vec<u8>>;

/// A private key wins over the public key or parameters that are saved beside it. Whatever OpenSSL would
/// find in a file wins over the forms that it passes over.
const PREFERENCE: [&[Kind]; 5] = [
    &[Kind::PrivateKey, Kind::EncryptedPrivateKey, Kind::RsaPrivateKey, Kind::EcPrivateKey, Kind::DsaPrivateKey],
    &[Kind::PublicKey, Kind::RsaPublicKey, Kind::DsaPublicKey],
    &[Kind::DhParameters, Kind::DhxParameters, Kind::DsaParameters, Kind::EcParameters],
    forms::PRIVATE,
    forms::OTHERS,
];

/// Far above any real key: RSA of 16,384 bits takes 10 KiB.
const LONGEST_KEY: usize = 1 << 20;

/// The second argument means "public" in one older API and "private" in the other. The data says
/// which it is, and in what format. As a table, it has the options.
pub(super) fn read(call: &Call) -> Result<Reply> {
    call.arg(3).optional(|format| format.choice(&[("auto", ()), ("pem", ()), ("der", ()), ("jwk", ())]))?;
    let (mut passphrase, mut kid) = (call.arg(4), None);
    if call.arg(2).kind() == bind::Kind::Table {
        let options = call.arg(2).options(&["kid", "passphrase"])?;
        kid = options.field("kid")?.optional(Value::bytes)?;
        match options.field("passphrase")? {
            option if option.is_nil() => {}
            option if passphrase.is_nil() => passphrase = option,
            _ => return Err(passphrase.error("the options have a passphrase too")),
        }
    }
    let passphrase = passphrase_from(passphrase)?;
    if call.arg(1).kind() == bind::Kind::Table {
        return call.reply(jwk::import(&super::jwk_table::members(call.arg(1).table()?)?, kid)?);
    }
    let mut input = bio::input(call.arg(1))?;
    let key = match kid {
        Some(_) => read_jwk(&input, kid, || Error::failure("a kid was given, but this is not a JWK or a JWK set")),
        None => read_key(&input, passphrase),
    };
    if let Cow::Owned(copy) = &mut input {
        copy.zeroize();
    }
    call.reply(key?)
}

/// A passphrase for [`read_key`] from `nil`, a string, or a function that returns either.
pub fn passphrase_from(value: Value<'_>) -> Result<impl FnOnce() -> Result<Option<Passphrase>>> {
    fn copy(value: Value) -> Result<Option<Passphrase>> {
        value.if_truthy(|value| Ok(value.short_bytes()?.to_vec().into()))
    }
    let function = match value.kind() {
        bind::Kind::Function => Some(value.callback()?),
        bind::Kind::Nil | bind::Kind::String | bind::Kind::Number => None,
        _ => return Err(value.type_error("string or function")),
    };
    Ok(move || match function {
        Some(function) => function.invoke((), |results| copy(results.get(1))),
        None => copy(value),
    })
}

/// The fullest key in `input`. `passphrase` is called only if that key is encrypted.
pub fn read_key(input: &[u8], passphrase: impl FnOnce() -> Result<Option<Passphrase>>) -> Result<Key> {
    let contents = reader::Contents::of(input)?;
    let Some(kinds) = PREFERENCE.into_iter().find(|kinds| contents.has(kinds)) else {
        let mismatch = || contents.mismatch("a key");
        // JSON may also be the wrapping of some PEM, which the reader can name.
        let has_pem = memchr::memmem::find(input, b"--BEGIN ").is_some();
        return if has_pem { Err(mismatch()) } else { read_jwk(input, None, mismatch) };
    };
    let Block { kind, der, encryption } = contents.first(kinds)?;
    if der.len() > LONGEST_KEY {
        return Err(Error::failure("the key is too large; the limit is 1 MiB"));
    }
    let passphrase = || required(passphrase()?);
    if forms::includes(kind) {
        return forms::read(kind, &der, passphrase);
    }
    let plaintext = match encryption {
        Some(header) => pbe::decrypt_traditional(&header.cipher, &header.iv, &der, &passphrase()?)?,
        None if kind == Kind::EncryptedPrivateKey => {
            let [scheme, ciphertext] = outermost(&der).fields();
            cost::check_derivation(scheme)?;
            pbe::decrypt(outermost(&der).content, ciphertext.content, &passphrase()?)?
        }
        None => return decode(kind, &der),
    };
    // One wrong passphrase in 256 leaves good padding.
    match reader::identify(outermost(&plaintext)) {
        Some(kind) if kinds.contains(&kind) && kind != Kind::EncryptedPrivateKey => decode(kind, &plaintext),
        _ => Err(wrong_passphrase()),
    }
}

pub(super) fn required(passphrase: Option<Passphrase>) -> Result<Passphrase> {
    passphrase.ok_or_else(|| Error::failure("the key is encrypted, and needs a passphrase"))
}

/// Whether `input` has a key in a form of SSH or Microsoft.
pub(super) fn has_other_form(input: &[u8]) -> bool {
    reader::Contents::of(input).is_ok_and(|contents| contents.has(forms::PRIVATE) || contents.has(forms::OTHERS))
}

/// Whether `input` has a block that [`read_key`] would use.
pub(super) fn has_key(input: &[u8]) -> bool {
    reader::Contents::of(input).is_ok_and(|contents| PREFERENCE.into_iter().any(|kinds| contents.has(kinds)))
}

/// DH parameters, which are often kept in one file with a key and its certificate.
pub fn read_dh(input: &[u8]) -> Result<Key> {
    let block = reader::first(input, &[Kind::DhParameters, Kind::DhxParameters])?;
    decode(block.kind, &block.der)
}

fn read_jwk(input: &[u8], kid: Option<&[u8]>, mismatch: impl FnOnce() -> Error) -> Result<Key> {
    jwk::import(&jwk::find(input)?.ok_or_else(mismatch)?, kid)
}

/// A SubjectPublicKeyInfo in DER, and no other form.
pub fn read_key_info(der: &[u8]) -> Result<Key> {
    decode(Kind::PublicKey, der)
}

fn decode(kind: Kind, der: &[u8]) -> Result<Key> {
    // The decoder for PKCS#8 takes half as long again. It still gives the words for a fault.
    if kind == Kind::PrivateKey
        && let Some(Ok(key)) = wrapped_rsa(der).map(|inner| decode(Kind::RsaPrivateKey, inner))
    {
        return Ok(key);
    }
    let key = outermost(der);
    let specific = |algorithm, contents| Form { algorithm: Some(algorithm), structure: c"type-specific", contents };
    let wrapped = |identifier, structure, contents| Form { algorithm: algorithm(identifier), structure, contents };
    let form = match kind {
        Kind::PrivateKey => {
            cost::check_group(key)?;
            wrapped(key.fields::<2>()[1], c"PrivateKeyInfo", Contents::Private)
        }
        Kind::PublicKey => wrapped(key.fields::<1>()[0], c"SubjectPublicKeyInfo", Contents::Public),
        Kind::RsaPrivateKey => specific(c"RSA", Contents::Private),
        Kind::DsaPrivateKey => specific(c"DSA", Contents::Private),
        Kind::EcPrivateKey => specific(c"EC", Contents::Private),
        Kind::RsaPublicKey => specific(c"RSA", Contents::Public),
        Kind::DsaPublicKey => specific(c"DSA", Contents::Public),
        Kind::DhParameters => specific(c"DH", Contents::Parameters),
        Kind::DhxParameters => specific(c"DHX", Contents::Parameters),
        Kind::DsaParameters => specific(c"DSA", Contents::Parameters),
        Kind::EcParameters => specific(c"EC", Contents::Parameters),
        other => return Err(Error::failure(format!("this is {}, not a key", other.description()))),
    };
    let result = match decoder::decode(der, form) {
        // SM2 keys are written as EC keys, but have a decoder of their own.
        Err(_) if form.algorithm == Some(c"EC") => super::sm2::decode(der, form),
        result => result,
    };
    let key = result
        .explain(format_args!("this is {} that is damaged, or of a type that OpenSSL lacks", kind.description()))?;
    // A short file has no room for a long number.
    if key.is_private() && der.len() > usize::from(MAX_BITS / 8) {
        check_powers(&key)?;
    }
    // Asking OpenSSL for the point costs more than reading the key.
    if kind == Kind::PublicKey && has_long_bits(der) { Ok(key) } else { key.refuse_infinity() }
}

/// The RSAPrivateKey in PKCS#8 that has its usual bytes around it, and no attributes.
fn wrapped_rsa(pkcs8: &[u8]) -> Option<&[u8]> {
    const VERSION_AND_ALGORITHM: &[u8] = b"\x02\x01\x00\x30\x0d\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01\x05\x00";
    fn content_of(tag: u8, der: &[u8]) -> Option<&[u8]> {
        let (&length, content) = der.strip_prefix(&[tag, 0x82])?.split_first_chunk()?;
        (content.len() == usize::from(u16::from_be_bytes(length))).then_some(content)
    }
    let inner = content_of(OCTET_STRING, content_of(SEQUENCE, pkcs8)?.strip_prefix(VERSION_AND_ALGORITHM)?)?;
    (reader::identify(outermost(inner)) == Some(Kind::RsaPrivateKey)).then_some(inner)
}

/// Whether a SubjectPublicKeyInfo has more than the one byte that stands for the point at infinity.
fn has_long_bits(key_info: &[u8]) -> bool {
    matches!(outermost(key_info).fields(), [_, Element { tag: BIT_STRING, content: [_unused_bits, _, _, ..] }])
}

/// OpenSSL bounds the numbers of public operations only. A private one could run for days.
pub(super) fn check_powers(key: &Key) -> Result<()> {
    const RSA_AND_DSA: &[&CStr] = &[c"n", c"e", c"d", c"p", c"q"];
    /// OpenSSL computes with five primes at most.
    const PER_PRIME: &[[&CStr; 2]] = &[
        [c"rsa-factor1", c"rsa-exponent1"],
        [c"rsa-factor2", c"rsa-exponent2"],
        [c"rsa-factor3", c"rsa-exponent3"],
        [c"rsa-factor4", c"rsa-exponent4"],
        [c"rsa-factor5", c"rsa-exponent5"],
    ];
    let mut numbers = RSA_AND_DSA.iter().chain(PER_PRIME.as_flattened()).filter_map(|name| key.number(name));
    if numbers.any(|number| Bn::from(number).num_bits() > MAX_BITS.into()) {
        return Err(Error::failure(format!("the private key is too large; the limit is {MAX_BITS} bits")));
    }
    Ok(())
}

/// The common algorithms, by OID. OpenSSL finds any other by trying each decoder that it has.
fn algorithm(identifier: Element) -> Option<&'static CStr> {
    Some(match identifier.fields::<1>()[0].content {
        b"\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01" => c"RSA",
        b"\x2a\x86\x48\xce\x3d\x02\x01" => c"EC",
        b"\x2b\x65\x6e" => c"X25519",
        b"\x2b\x65\x70" => c"ED25519",
        _ => return None,
    })
}
