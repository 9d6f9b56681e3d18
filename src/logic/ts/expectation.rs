//! What a token must say, and who must have signed it.

use openssl::hash::{MessageDigest, hash};
use openssl::pkcs7::Pkcs7Ref;
use openssl::x509::X509;

use crate::error::{Error, Explain, Result};
use crate::logic::cms::coverage;
use crate::sys::asn1::object_to_der;
use crate::sys::ts::{self, Imprint, Info, Request, Response};
use crate::sys::x509::Store;

const SIGNATURE: u8 = 0x01;
const VERSION: u8 = 0x02;
const POLICY: u8 = 0x04;
const IMPRINT: u8 = 0x08;
const DATA: u8 = 0x10;
const NONCE: u8 = 0x20;
const SIGNER: u8 = 0x40;
const TSA_NAME: u8 = 0x80;

pub const CHECKS: &[(&str, u8)] = &[
    ("VFY_SIGNATURE", SIGNATURE),
    ("VFY_VERSION", VERSION),
    ("VFY_POLICY", POLICY),
    ("VFY_IMPRINT", IMPRINT),
    ("VFY_DATA", DATA),
    ("VFY_NONCE", NONCE),
    ("VFY_SIGNER", SIGNER),
    ("VFY_TSA_NAME", TSA_NAME),
    ("VFY_ALL_IMPRINT", !DATA),
    ("VFY_ALL_DATA", !IMPRINT),
];

/// Whatever is given to it is checked, unless `checks` is narrowed afterwards.
pub struct Expectation {
    pub checks: u8,
    trust: Option<Store>,
    pub untrusted: Vec<X509>,
    request: Option<Request>,
    /// Takes the place of the request's.
    hash: Option<Vec<u8>>,
    data: Option<Vec<u8>>,
}

impl Expectation {
    pub fn new(request: Option<Request>) -> Self {
        let checks = SIGNATURE | SIGNER | VERSION | request.as_ref().map_or(0, |_| IMPRINT) | echoes(request.as_ref());
        Self { checks, trust: None, untrusted: Vec::new(), request, hash: None, data: None }
    }

    pub fn expect_signer_under(&mut self, trust: Store) {
        self.trust = Some(trust);
        self.checks |= SIGNATURE;
    }

    pub fn expect_hash(&mut self, hash: Vec<u8>) {
        self.hash = Some(hash);
        self.checks |= IMPRINT;
    }

    pub fn expect_data(&mut self, data: Vec<u8>) {
        self.data = Some(data);
        self.checks |= DATA;
    }

    pub fn verify_response(&self, response: &Response) -> Result<()> {
        self.verify_token(response.token().ok_or_else(|| refusal(response))?)
    }

    pub fn verify_token(&self, token: &Pkcs7Ref) -> Result<()> {
        require(self.asks(!(POLICY | NONCE) | echoes(self.request.as_ref())), "the flags ask for no check")?;
        let info = Info::of(token).context("not a timestamp token")?;
        if self.asks(SIGNATURE | SIGNER | TSA_NAME) {
            let trust = self.trust.as_ref().ok_or_else(|| Error::failure("no trusted certificates were given"))?;
            ts::verify_signature(token, trust, &self.untrusted)?;
            // Its signer has attributes, so the content itself does not come into it.
            coverage::refuse_rearranged(&token.to_der()?, &[])?;
        }
        require(!self.asks(VERSION) || info.version() == 1, "the token's version is not 1")?;
        let imprint = info.imprint()?;
        if self.asks(IMPRINT) {
            self.verify_hash(&imprint)?;
        }
        if self.asks(DATA) {
            self.verify_data(&imprint)?;
        }
        self.request.as_ref().map_or(Ok(()), |request| self.verify_echoes(request, &info))
    }

    fn asks(&self, checks: u8) -> bool {
        self.checks & checks != 0
    }

    fn verify_hash(&self, stated: &Imprint) -> Result<()> {
        let requested = self.request.as_ref().map(Request::imprint).transpose()?.flatten();
        if let Some(requested) = &requested {
            let [wanted, got] = [requested, stated].map(|imprint| object_to_der(imprint.algorithm().object()));
            require(wanted? == got?, "message imprint mismatch: the token uses another digest")?;
        }
        let hash = self.hash.as_deref().or(requested.as_ref().map(|imprint| imprint.hash().as_slice()));
        let hash = hash.ok_or_else(|| Error::failure("no imprint was given to compare"))?;
        require(hash == stated.hash().as_slice(), "message imprint mismatch: the token is for another hash")
    }

    fn verify_data(&self, stated: &Imprint) -> Result<()> {
        let data = self.data.as_ref().ok_or_else(|| Error::failure("no data was given to compare"))?;
        let algorithm = MessageDigest::from_nid(stated.algorithm().object().nid());
        let hash = hash(algorithm.ok_or_else(|| Error::failure("the token's digest is unknown"))?, data)?;
        require(*hash == *stated.hash().as_slice(), "message imprint mismatch: the token is for other data")
    }

    fn verify_echoes(&self, request: &Request, info: &Info) -> Result<()> {
        if let Some(policy) = request.policy().filter(|_| self.asks(POLICY)) {
            require(object_to_der(policy)? == object_to_der(info.policy())?, "policy mismatch")?;
        }
        if let Some(nonce) = request.nonce().filter(|_| self.asks(NONCE)) {
            let echo = info.nonce().ok_or_else(|| Error::failure("nonce not returned"))?;
            require(echo.to_bn()? == nonce.to_bn()?, "nonce mismatch")?;
        }
        Ok(())
    }
}

/// The checks of what a token must repeat, as far as the request has anything to repeat.
fn echoes(request: Option<&Request>) -> u8 {
    request.map_or(0, |request| request.policy().map_or(0, |_| POLICY) | request.nonce().map_or(0, |_| NONCE))
}

fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::failure(otherwise)) }
}

fn refusal(response: &Response) -> Error {
    const LONGEST: usize = 200;
    let reason = response.texts().first().map_or(&b"no reason given"[..], |text| text.as_slice());
    Error::failure(format!(
        "the authority granted no timestamp: {}",
        reason[..reason.len().min(LONGEST)].escape_ascii()
    ))
}
