//! The questions that OpenSSL asks during an operation.

use openssl::dh::Dh;
use openssl::pkey::Params;
use openssl::ssl::{SslSession, SslSessionRef};
use openssl::x509::X509StoreContextRef;
use zeroize::Zeroizing;

use super::Context;
use crate::error::Result;

/// A context asks only the questions that [`Context::ask`] has turned on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hook {
    Verify,
    VerifyChain,
    Alpn,
    ClientPsk,
    ServerPsk,
    Status,
    KeyLog,
    NewSession,
    FindSession,
    RemoveSession,
    Dh,
    ServerName,
}

pub enum ServerName {
    /// Go on with the present context, and tell the client that the name is known.
    Accept,
    /// Go on with the present context, and say nothing of the name.
    Ignore,
    Switch(Context),
    Refuse,
}

pub type Psk = Zeroizing<Vec<u8>>;

/// An error from any method fails the handshake, and becomes the result of the operation.
pub trait Hooks {
    /// Whether to go on after OpenSSL has checked one certificate of the chain.
    fn verify(&mut self, passed: bool, _check: &X509StoreContextRef) -> Result<bool> {
        Ok(passed)
    }

    /// Judges the peer's chain in place of OpenSSL. `None` leaves it to OpenSSL after all.
    fn verify_chain(&mut self, _check: &X509StoreContextRef) -> Result<Option<bool>> {
        Ok(None)
    }

    fn server_name(&mut self, _name: &[u8]) -> Result<ServerName> {
        Ok(ServerName::Ignore)
    }

    /// The index of the chosen protocol.
    fn select_alpn(&mut self, _offered: &[&[u8]]) -> Result<Option<usize>> {
        Ok(None)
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

    fn new_session(&mut self, _session: &SslSessionRef) -> Result<()> {
        Ok(())
    }

    fn find_session(&mut self, _id: &[u8]) -> Result<Option<SslSession>> {
        Ok(None)
    }

    /// Comes after the operation, since OpenSSL removes sessions while it holds the cache's lock.
    fn remove_session(&mut self, _id: &[u8]) -> Result<()> {
        Ok(())
    }

    fn dh_parameters(&mut self, _export: bool, _bits: i32) -> Result<Option<Dh<Params>>> {
        Ok(None)
    }
}

/// Gives the default answers.
pub struct NoHooks;

impl Hooks for NoHooks {}
