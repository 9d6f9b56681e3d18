//! What the two classes of connection have in common.

use openssl::x509::X509;

use crate::api::x509::Certificate;
use crate::bind::{Call, Class, Data};
use crate::error::Result;
use crate::sys::tls::{Connection, Proof};

/// A class whose objects are TLS connections. It lists `<Self as Methods>::SHARED` among its methods.
pub trait Endpoint: Class {
    /// Another reference to the object's connection.
    fn connection(&self) -> Result<Connection>;

    /// What `peer` waits for. Programs look at the certificate of a server that then refuses them.
    fn proof_for_peer(&self) -> Proof {
        Proof::Claimed
    }
}

/// The connection of a method's `self`. The object is not left borrowed, so callbacks can ask it things.
#[inline]
pub fn this<E: Endpoint>(call: &Call) -> Result<Connection> {
    call.arg(1).object::<E>()?.connection()
}

pub fn certificates(chain: Vec<X509>) -> Data<'static> {
    Data::list(chain.into_iter().map(Certificate::from))
}
