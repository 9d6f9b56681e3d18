//! Signing a list, checking its signature, and delta lists.

use openssl::hash::MessageDigest;
use openssl::x509::X509Ref;

use super::fields::Issuer;
use super::{Crl, WEEK, entry, manual, now};
use crate::api::asn1::Time;
use crate::api::pkey;
use crate::api::x509::access::change;
use crate::api::x509::{self, Certificate};
use crate::bind::{Call, Export, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::sys::pkey::{Identity, Key};
use crate::sys::x509::sm2::Signed;

pub const METHODS: &[Export] = &[("diff", diff), ("sign", sign), ("verify", verify)];

pub struct Signer {
    key: Key,
    digest: MessageDigest,
    identity: Identity,
}

impl Signer {
    pub fn new(key: Value, digest: Value) -> Result<Self> {
        let key = pkey::private_from_value(key)?;
        Ok(Self { digest: x509::signing_digest(&key, digest)?, key, identity: Identity::default() })
    }

    pub fn owns(&self, certificate: &X509Ref) -> Result<bool> {
        Ok(certificate.public_key()?.public_eq(&self.key))
    }

    pub fn sign(&self, crl: &mut Crl) -> Result<()> {
        entry::check_issuer(crl.revoked_issuer.as_deref(), crl.issuer_name())?;
        if crl.list.is_signed() && !crl.has_new_last_update {
            renew_times(crl)?;
        }
        crl.list.sign(&self.key, self.digest, &self.identity).context("cannot sign the CRL")?;
        (crl.has_new_last_update, crl.has_new_next_update) = (false, false);
        Ok(())
    }
}

/// Of two lists, verifiers take the one with the later `lastUpdate`, so a new edition needs a new one.
fn renew_times(crl: &mut Crl) -> Result<()> {
    let (now, last) = (now(), Time::copy(crl.last_update())?.unix()?);
    match crl.next_update().map(|time| Time::copy(time)?.unix()).transpose()? {
        // The caller wants a list that has expired, which cannot begin now.
        Some(next) if next <= now && crl.has_new_next_update => return Ok(()),
        Some(next) if next <= now => {
            let period = if next > last { next - last } else { WEEK };
            crl.list.set_next_update(&*Time::from_unix(now + period)?)?;
        }
        _ => {}
    }
    crl.list.set_last_update(&*Time::from_unix(now.max(last))?)
}

/// `sign(key [, issuer [, digest]])`.
fn sign(call: &Call) -> Result<Reply> {
    let (issuer, digest) = match (manual::signing_digest(call), call.arg(3)) {
        (Some(digest), _) => (None, digest),
        (None, issuer) if issuer.is_nil() => (None, call.arg(4)),
        (None, issuer) if Issuer::is(issuer) => (Some(issuer), call.arg(4)),
        (None, other) => return Err(other.type_error("openssl.x509 or openssl.x509_name")),
    };
    let mut signer = Signer::new(call.arg(2), digest)?;
    signer.identity = pkey::sm2::identity_in(&signer.key, call.arg(5))?;
    let certificate = match issuer {
        Some(issuer) => issuer.is::<Certificate>().then(|| x509::from_value(issuer)).transpose()?,
        None => call.arg(1).object::<Crl>()?.issuer.clone(),
    };
    if let Some(certificate) = certificate
        && !signer.owns(&certificate)?
    {
        // Programs match on lua-openssl's words.
        return Err(Error::failure("private key not match with cacert"));
    }
    let issuer = issuer.map(Issuer::read).transpose()?;
    change(call, |crl: &mut Crl| {
        if let Some(issuer) = issuer {
            crl.set_issuer(issuer)?;
            crl.list.sort()?;
        }
        signer.sign(crl)
    })
}

fn verify(call: &Call) -> Result<Reply> {
    check_signature(&*call.arg(1).object()?, call.arg(2), call.arg(3)).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn check_signature(crl: &Crl, signer: Value, options: Value) -> Result<()> {
    let key = match signer.is::<Certificate>() {
        true => Key::from(x509::from_value(signer)?.public_key()?).refuse_infinity()?,
        false => pkey::from_value(signer)?,
    };
    let identity = pkey::sm2::identity_in(&key, options)?;
    crl.require_signature()?;
    const MISMATCH: &str = "the CRL's signature does not match";
    if crl.is_signed_by(&key, &identity).context(MISMATCH)? { Ok(()) } else { Err(Error::failure(MISMATCH)) }
}

/// `diff(newer, key [, digest])`. lua-openssl takes flags too, of which OpenSSL has none.
fn diff(call: &Call) -> Result<Reply> {
    let (newer, signer) = (super::from_value(call.arg(2))?, Signer::new(call.arg(3), call.arg(4))?);
    let base = call.arg(1).object::<Crl>()?;
    let list = base.list.delta(&newer, &signer.key).context("cannot make a delta CRL")?;
    let mut delta = Crl::new(list, base.dialect);
    drop(base);
    signer.sign(&mut delta)?;
    delta.reply(call)
}
