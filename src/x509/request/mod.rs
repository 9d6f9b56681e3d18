//! `x509_req`: a certificate request (PKCS#10).

use std::ops::Deref;
use std::rc::Rc;

use openssl::x509::{X509Req, X509ReqRef};

use crate::bind::{Value, class};
use crate::error::{Explain, Result};
use crate::{bio, reader};

/// Clones share the request, and must not outlive the call.
#[derive(Clone)]
pub struct Request(Rc<X509Req>);

class!(Request, "openssl.x509_req", weight: 4096, methods: []);

impl Deref for Request {
    type Target = X509ReqRef;

    fn deref(&self) -> &X509ReqRef {
        &self.0
    }
}

/// An `x509_req`, or the first request in a string or a bio. Its signature is not checked.
pub fn from_value(value: Value) -> Result<Request> {
    if value.is::<Request>() {
        return Ok(value.object::<Request>()?.clone());
    }
    let block = reader::first(&bio::input(value)?, &[reader::Kind::Request])?;
    Ok(Request(Rc::new(X509Req::from_der(&block.der).context("the request is damaged")?)))
}
