//! Making and checking a certificate's own signature.

use openssl::x509::X509Ref;

use super::replace;
use crate::api::asn1::object_from_value;
use crate::api::pkey;
use crate::api::x509::algor::Algorithm;
use crate::api::x509::name::{self, Name};
use crate::api::x509::{Certificate, from_value, signing_digest};
use crate::bind::{Call, Export, Kind, Record, Reply};
use crate::error::{Error, Explain, Result};
use crate::logic::reader::der;
use crate::sys::pkey::Key;
use crate::sys::x509::certificate::has_key;
use crate::sys::x509::draft::{Draft, UNFINISHED};
use crate::sys::x509::sm2::Signed;

pub(super) const METHODS: &[Export] = &[("sign", sign), ("verify", verify)];

/// `sign(key, issuer [, digest])`; or `sign()` and then `sign(signature, algorithm)`, for a key held elsewhere.
fn sign(call: &Call) -> Result<Reply> {
    match call.arg(2).kind() {
        // A key that is `nil` by mistake must not get the truthy answer of `sign()`.
        Kind::Nil if call.arg(3).is_nil() => call.reply(signed_part(&*from_value(call.arg(1))?)?),
        Kind::String => replace(call, |old, mut draft| {
            const MISLABELLED: &str = "the signature's algorithm is not the one that the signed part names";
            let fits = draft.set_signature(call.arg(2).bytes()?, &*object_from_value(call.arg(3))?)?;
            Ok(if fits { draft.finish().into() } else { old.changed_to(draft.finish(), MISLABELLED) })
        }),
        _ => replace(call, |_, draft| sign_with_key(call, draft)),
    }
}

fn sign_with_key(call: &Call, mut draft: Draft) -> Result<Certificate> {
    let (key, issuer) = (pkey::private_from_value(call.arg(2))?, call.arg(3));
    let digest = signing_digest(&key, call.arg(4))?;
    if issuer.is::<Name>() {
        draft.set_issuer(&*name::from_value(issuer)?)?;
    } else {
        let issuer = from_value(issuer)?;
        if !has_key(&issuer, &key) {
            return Err(Error::failure("the key does not belong to the issuer's certificate"));
        }
        draft.set_issuer(issuer.subject_name())?;
    }
    Ok(draft.sign(&key, digest, &pkey::sm2::identity_in(&key, call.arg(5))?)?.into())
}

/// `verify(key or issuer)`; or `verify()`, which gives what a check made elsewhere needs.
fn verify(call: &Call) -> Result<Reply> {
    let (certificate, signer) = (from_value(call.arg(1))?, call.arg(2));
    // A key that is `nil` by mistake must not get the truthy answer of `verify()`.
    if call.count() == 1 {
        return call.reply((signed_part(&certificate)?, describe(&certificate)?));
    }
    let key = match signer.is::<Certificate>() {
        true => {
            Key::from(from_value(signer)?.public_key().context("cannot read the issuer's key")?).refuse_infinity()?
        }
        false => pkey::from_value(signer)?,
    };
    let identity = pkey::sm2::identity_in(&key, call.arg(3))?;
    match certificate.is_signed_by(&key, &identity).context("bad signature").map_err(Error::into_rejection)? {
        true => call.reply(true),
        false => Err(Error::rejected("bad signature")),
    }
}

/// The bytes as they were read, since encoding them anew could change what the signature covers.
fn signed_part(certificate: &X509Ref) -> Result<Vec<u8>> {
    let encoding = certificate.to_der().explain(UNFINISHED)?;
    let body = der::outermost(&encoding).content;
    let (_, rest) = der::split(body).ok_or_else(|| Error::failure(UNFINISHED))?;
    Ok(body[..body.len() - rest.len()].to_vec())
}

pub(super) fn describe<'a>(certificate: &X509Ref) -> Result<Record<'a>> {
    let signature = certificate.signature();
    // Without a signature there is no algorithm to copy, and no buffer to read.
    if signature.is_empty() {
        return Ok(Record::new().with("sig", ""));
    }
    let algorithm = Algorithm::copy(certificate.signature_algorithm())?;
    Ok(Record::new().with("sig", signature.as_slice().to_vec()).with("sig_alg", algorithm))
}
