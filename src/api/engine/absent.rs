//! What is left where OpenSSL has no engines.

use openssl::nid::Nid;

use crate::bind::{Call, Reply, Value};
use crate::error::{Error, Result};

pub fn find(_: &Call) -> Result<Reply> {
    Err(Error::failure("this OpenSSL has no engines; use a provider"))
}

pub fn refuse_if_offered(engine: Value, _: Nid) -> Result<()> {
    Err(engine.type_error("openssl.engine"))
}
