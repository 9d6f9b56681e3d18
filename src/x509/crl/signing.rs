//! Signing a list, checking its signature, and delta lists.

use openssl::hash::MessageDigest;
use openssl::x509::X509Ref;

use super::{Crl, fields};
use crate::bind::{Call, Export, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::pkey::{self, Key};
use crate::x509::name::Name;
use crate::x509::{self, Certificate};

pub const METHODS: &[Export] = &[("diff", diff), ("sign", sign), ("verify", verify)];

pub struct Signer {
    key: Key,
    digest: MessageDigest,
}

impl Signer {
    pub fn new(key: Value, digest: Value) -> Result<Self> {
        let key = pkey::private_from_value(key)?;
        Ok(Self { digest: x509::signing_digest(&key, digest)?, key })
    }

    pub fn owns(&self, certificate: &X509Ref) -> Result<bool> {
        Ok(certificate.public_key()?.public_eq(&self.key))
    }

    pub fn sign(&self, crl: &mut Crl) -> Result<()> {
        crl.list.sign(&self.key, self.digest).context("cannot sign the CRL")
    }
}

/// `sign(key, issuer [, digest])`, or the manual's `sign(key [, digest])`.
fn sign(call: &Call) -> Result<Reply> {
    let issuer = Some(call.arg(3)).filter(|issuer| issuer.is::<Certificate>() || issuer.is::<Name>());
    let digest = if issuer.is_some() || call.arg(3).is_nil() { call.arg(4) } else { call.arg(3) };
    let signer = Signer::new(call.arg(2), digest)?;
    if call.arg(3).is::<Certificate>() && !signer.owns(&*x509::from_value(call.arg(3))?)? {
        // Programs match on lua-openssl's words.
        return Err(Error::failure("private key not match with cacert"));
    }
    fields::change(call, |crl| {
        if let Some(issuer) = issuer {
            fields::set_issuer(crl, issuer)?;
            crl.list.sort()?;
        }
        signer.sign(crl)
    })
}

fn verify(call: &Call) -> Result<Reply> {
    check_signature(&*call.arg(1).object()?, call.arg(2)).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn check_signature(crl: &Crl, signer: Value) -> Result<()> {
    let key = match signer.is::<Certificate>() {
        true => Key::from(x509::from_value(signer)?.public_key()?).refuse_infinity()?,
        false => pkey::from_value(signer)?,
    };
    crl.require_signature()?;
    const MISMATCH: &str = "the CRL's signature does not match";
    if crl.verify(&key).context(MISMATCH)? { Ok(()) } else { Err(Error::failure(MISMATCH)) }
}

/// `diff(newer, key [, digest])`. lua-openssl takes flags too, of which OpenSSL has none.
fn diff(call: &Call) -> Result<Reply> {
    let (base, newer) = (call.arg(1).object::<Crl>()?, super::from_value(call.arg(2))?);
    let signer = Signer::new(call.arg(3), call.arg(4))?;
    let list = base.list.delta(&newer, &signer.key).context("cannot make a delta CRL")?;
    let mut delta = Crl::new(list, base.dialect);
    signer.sign(&mut delta)?;
    delta.reply(call)
}
