//! Signing a request, and checking its signature and its key.

use openssl::hash::MessageDigest;

use super::{Request, fields, manual, this};
use crate::api::pkey;
use crate::api::x509::signing_digest;
use crate::bind::{Call, Export, Kind, Reply};
use crate::error::{Error, Explain, Result};
use crate::sys::pkey::{Identity, Key};
use crate::sys::x509::request as native;
use crate::sys::x509::sm2::Signed;

pub const METHODS: &[Export] = &[("check", check), ("sign", sign), ("verify", verify)];

impl Request {
    /// A request without a key gets the signer's.
    pub(super) fn sign(&mut self, key: &Key, digest: MessageDigest) -> Result<()> {
        self.sign_as(key, digest, &Identity::default())
    }

    fn sign_as(&mut self, key: &Key, digest: MessageDigest, identity: &Identity) -> Result<()> {
        if native::key_algorithm(self).is_none() {
            self.editor()?.set_key(key)?;
        }
        self.editor()?.sign(key, digest, identity).context("cannot sign the request")?;
        // OpenSSL 3.0 makes good signatures that it cannot check, such as ECDSA with SHA-3.
        self.needs_check = !self.key()?.public_eq(key);
        Ok(())
    }

    /// Fails unless the request was signed, as it stands, with the key that it holds.
    pub fn check_signature(&self) -> Result<()> {
        self.check_signature_as(&Identity::default())
    }

    fn check_signature_as(&self, identity: &Identity) -> Result<()> {
        const MISMATCH: &str = "the request's signature does not match";
        self.require_signature()?;
        if self.is_signed_by(&*self.key()?, identity).context(MISMATCH)? {
            Ok(())
        } else {
            Err(Error::failure(MISMATCH))
        }
    }
}

/// `sign(key [, digest])`; or `sign()` and then `sign(signature [, digest])`, for a key held elsewhere.
fn sign(call: &Call) -> Result<Reply> {
    if manual::is_issuing(call) {
        return manual::issue(call);
    }
    let (object, first, second) = (call.arg(1), call.arg(2), call.arg(3));
    match first.kind() {
        Kind::Nil => {
            let mut request = this(call)?;
            request.key()?;
            call.reply(request.editor()?.signed_part()?)
        }
        Kind::String => {
            let key = this(call)?.key()?;
            let digest = signing_digest(&key, second)?;
            fields::change(call, |request| request.set_signature(&key, digest, first.bytes()?))
        }
        _ => {
            let key = pkey::private_from_value(first)?;
            let digest = signing_digest(&key, second)?;
            let identity = pkey::sm2::identity_in(&key, call.arg(4))?;
            object.object_mut::<Request>()?.sign_as(&key, digest, &identity)?;
            call.reply(true)
        }
    }
}

/// `verify([key])`. Whoever names a key asks whether that key has signed.
fn verify(call: &Call) -> Result<Reply> {
    // A request without a key fails below.
    let key = this(call)?.key().ok();
    let identity = key.map(|key| pkey::sm2::identity_in(&key, call.arg(3))).transpose()?.unwrap_or_default();
    this(call)?.check_signature_as(&identity).map_err(Error::into_rejection)?;
    if call.arg(2).is_truthy() { check(call).map_err(Error::into_rejection) } else { call.reply(true) }
}

fn check(call: &Call) -> Result<Reply> {
    let (request, key) = (this(call)?, pkey::from_value(call.arg(2))?);
    if request.key()?.public_eq(&key) { call.reply(true) } else { Err(Error::failure("the key is not the request's")) }
}
