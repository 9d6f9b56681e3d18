//! Judges a response as RFC 6960, section 3.2, asks.

use openssl::asn1::Asn1TimeRef;
use openssl::hash::MessageDigest;
use openssl::nid::Nid;
use openssl::stack::Stack;
use openssl::x509::store::X509StoreBuilder;
use openssl::x509::verify::{X509VerifyFlags, X509VerifyParam};
use openssl::x509::{X509ExtensionRef, X509Ref, X509StoreContext, X509VerifyResult};
use openssl_sys::{V_OCSP_CERTSTATUS_GOOD, V_OCSP_CERTSTATUS_REVOKED};

use crate::error::{Error, Explain, Result};
use crate::sys::asn1::{DAY, Primitive};
use crate::sys::clock;
use crate::sys::ocsp::{self, Basic, CertId, Request, Response, Single};
use crate::sys::pkey::Identity;
use crate::sys::x509::extension;
use crate::sys::x509::sm2::{self, Signed};

pub struct Question<'a> {
    pub certificate: &'a X509Ref,
    /// The root of all trust here: the caller has verified its chain.
    pub issuer: &'a X509Ref,
    /// Trusted to answer as it stands, besides the issuer and its delegates.
    pub responder: Option<&'a X509Ref>,
    /// If it has a nonce, the response must repeat it.
    pub request: Option<&'a Request>,
    pub clock: Clock,
}

/// All in seconds.
#[derive(Clone, Copy)]
pub struct Clock {
    pub now: i64,
    /// How far the responder's clock may be from ours.
    pub leeway: i64,
    /// Without it, an answer lasts until its `nextUpdate`, or for a day if it has none.
    pub max_age: Option<i64>,
}

/// What an authentic and current response says. Of several answers, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[must_use]
pub enum Verdict {
    Good,
    Unknown,
    Revoked { reason: &'static str },
}

impl Question<'_> {
    /// An error means that the response proves nothing.
    pub fn judge(&self, response: &Response) -> Result<Verdict> {
        if !response.is_successful() {
            return Err(Error::failure(format!("the responder gave no answer: {}", response.status_name())));
        }
        let basic = response.basic()?;
        self.check_issuer()?;
        self.check_signer(&basic)?;
        refuse_critical(basic.extensions())?;
        if self.request.is_some_and(|request| !basic.echoes_nonce(request)) {
            return Err(Error::failure("the response does not repeat the request's nonce"));
        }
        let mut verdict = None;
        for single in basic.singles() {
            if self.is_subject_of(single)? {
                verdict = verdict.max(Some(self.read(single)?));
            }
        }
        verdict.ok_or_else(|| Error::failure("the response is not about this certificate"))
    }

    /// Otherwise any namesake of the issuer could vouch for the certificate.
    fn check_issuer(&self) -> Result<()> {
        let named = self.issuer.issued(self.certificate) == X509VerifyResult::OK;
        match named && self.certificate.is_signed_by(&*self.issuer.public_key()?, &Identity::default()).unwrap_or(false)
        {
            true => Ok(()),
            false => Err(Error::failure("the certificate was not issued by this issuer")),
        }
    }

    fn check_signer(&self, basic: &Basic) -> Result<()> {
        for trusted in [self.issuer].into_iter().chain(self.responder) {
            if basic.is_signed_by(trusted)? {
                return Ok(());
            }
        }
        match basic.seal().and_then(|seal| seal.signer) {
            Some(delegate) if basic.is_signed_by(delegate)? => {
                self.check_delegate(delegate).context("the signer may not answer for this issuer")
            }
            _ => Err(Error::failure("the response's signature is wrong, or its signer is unknown")),
        }
    }

    fn check_delegate(&self, delegate: &X509Ref) -> Result<()> {
        let mut parameters = X509VerifyParam::new()?;
        parameters.set_time(clock::to_time_t(self.clock.now)?);
        parameters.set_flags(X509VerifyFlags::PARTIAL_CHAIN)?;
        let mut store = X509StoreBuilder::new()?;
        store.add_cert(self.issuer.to_owned())?;
        store.set_param(&parameters)?;
        let store = store.build();
        sm2::chain::install(&store);
        // With no intermediates on offer, only the issuer itself can have signed the delegate.
        let fault = X509StoreContext::new()?.init(&store, delegate, &*Stack::new()?, |context| {
            Ok((!context.verify_cert()?).then(|| context.error()))
        })?;
        match fault {
            Some(fault) => Err(Error::failure(fault.error_string())),
            None if ocsp::may_sign_responses(delegate) => Ok(()),
            None => Err(Error::failure("its certificate lacks the OCSPSigning usage")),
        }
    }

    /// Each entry chooses the digest that names its issuer.
    fn is_subject_of(&self, single: &Single) -> Result<bool> {
        let id = single.id()?;
        let digest = MessageDigest::from_nid(id.fields().digest.nid());
        Ok(digest.is_some_and(|digest| {
            CertId::of_certificate(digest, self.certificate, self.issuer).is_ok_and(|ours| ours == id)
        }))
    }

    fn read(&self, single: &Single) -> Result<Verdict> {
        let unix = |time: &Asn1TimeRef| Primitive::copy(time)?.unix();
        let statement = single.statement();
        refuse_critical(single.extensions())?;
        self.clock.check(unix(statement.this_update)?, statement.next_update.map(unix).transpose()?)?;
        Ok(match statement.status {
            V_OCSP_CERTSTATUS_GOOD => Verdict::Good,
            V_OCSP_CERTSTATUS_REVOKED => Verdict::Revoked { reason: ocsp::reason_name(statement.reason.max(0)) },
            _ => Verdict::Unknown,
        })
    }
}

impl Clock {
    pub const USUAL_LEEWAY: i64 = 5 * 60;

    fn check(self, this_update: i64, next_update: Option<i64>) -> Result<()> {
        let (earliest, latest) = (self.now.saturating_sub(self.leeway), self.now.saturating_add(self.leeway));
        let max_age = self.max_age.or(next_update.is_none().then_some(DAY));
        Err(Error::failure(match next_update {
            Some(next) if next < this_update => "the response ends before it begins",
            _ if this_update > latest => "the response is not yet valid",
            Some(next) if next < earliest => "the response has expired",
            _ if max_age.is_some_and(|age| this_update.saturating_add(age) < earliest) => "the response is too old",
            _ => return Ok(()),
        }))
    }
}

/// The nonce is the one extension that is understood here.
fn refuse_critical(extensions: Vec<&X509ExtensionRef>) -> Result<()> {
    let mut critical = extensions.into_iter().filter(|candidate| extension::is_critical(candidate));
    match critical.all(|critical| extension::nid(critical) == Nid::ID_PKIX_OCSP_NONCE) {
        true => Ok(()),
        false => Err(Error::failure("the response has an unknown critical extension")),
    }
}
