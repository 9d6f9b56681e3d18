//! The questions that OpenSSL asks during an operation.

use std::ffi::c_int;

use openssl::ssl::SslSession;
use openssl::x509::X509;
use zeroize::Zeroizing;

use super::Context;
use crate::error::Result;
use crate::sys::pkey::Key;

pub enum ServerName {
    /// Go on with the present context, and tell the client that the name is known.
    Accept,
    /// Go on with the present context, and say nothing of the name.
    Ignore,
    Switch(Context),
    Refuse,
}

pub enum Alpn {
    /// By its index in the client's offer.
    Choose(usize),
    /// Go on without a protocol.
    Ignore,
    Refuse,
}

impl Alpn {
    /// The server's order decides.
    pub fn best(accepted: &[Vec<u8>], offered: &[&[u8]]) -> Self {
        accepted
            .iter()
            .find_map(|name| offered.iter().position(|offer| offer == name))
            .map_or(Self::Refuse, Self::Choose)
    }
}

/// What OpenSSL makes of a certificate in the peer's chain.
pub struct Finding {
    pub passed: bool,
    /// The `X509_V_ERR_*` of the latest objection to the chain.
    pub code: c_int,
    pub depth: c_int,
    pub certificate: Option<X509>,
}

/// What the program makes of a chain, once OpenSSL has checked it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ruling {
    /// The chain counts as verified, whatever OpenSSL found.
    Accept,
    /// The handshake goes on, and OpenSSL's verdict stands.
    Continue,
    Refuse,
}

impl Finding {
    /// The ruling that changes nothing.
    pub fn upheld(&self) -> Ruling {
        if self.passed { Ruling::Continue } else { Ruling::Refuse }
    }
}

pub type Psk = Zeroizing<Vec<u8>>;

/// An error from any method becomes the result of the operation, and OpenSSL gets a "no" if it takes an answer.
pub trait Hooks {
    /// Whether to go on after OpenSSL has checked one certificate of the chain.
    fn verify(&mut self, finding: &Finding) -> Result<bool> {
        Ok(finding.passed)
    }

    /// The last word on the chain, given OpenSSL's first objection or else the peer's certificate.
    fn verify_chain(&mut self, finding: &Finding) -> Result<Ruling> {
        Ok(finding.upheld())
    }

    fn server_name(&mut self, _name: &[u8]) -> Result<ServerName> {
        Ok(ServerName::Ignore)
    }

    fn select_alpn(&mut self, _offered: &[&[u8]]) -> Result<Alpn> {
        Ok(Alpn::Ignore)
    }

    /// The identity and the key.
    fn client_psk(
        &mut self,
        _hint: Option<&[u8]>,
        _longest_identity: usize,
        _longest_key: usize,
    ) -> Result<Option<(Vec<u8>, Psk)>> {
        Ok(None)
    }

    fn server_psk(&mut self, _identity: &[u8], _longest_key: usize) -> Result<Option<Psk>> {
        Ok(None)
    }

    /// The OCSP response that a server staples.
    fn staple(&mut self) -> Result<Option<Vec<u8>>> {
        Ok(None)
    }

    /// Whether a client goes on, given what the server stapled.
    fn judge_staple(&mut self, _response: Option<&[u8]>) -> Result<bool> {
        Ok(true)
    }

    fn log_key(&mut self, _line: &[u8]) -> Result<()> {
        Ok(())
    }

    fn new_session(&mut self, _session: SslSession) -> Result<()> {
        Ok(())
    }

    fn find_session(&mut self, _id: &[u8]) -> Result<Option<SslSession>> {
        Ok(None)
    }

    /// Comes after the operation, since OpenSSL removes sessions while it holds the cache's lock.
    fn remove_session(&mut self, _id: &[u8]) -> Result<()> {
        Ok(())
    }

    fn dh_parameters(&mut self, _export: bool, _bits: i32) -> Result<Option<Key>> {
        Ok(None)
    }
}

/// Gives the default answers.
pub struct NoHooks;

impl Hooks for NoHooks {}
