//! Timestamps (RFC 3161).

mod accuracy;
mod imprint;
mod request;
mod responder;
mod response;
mod token;

pub use accuracy::{Accuracy, Unit};
pub use imprint::Imprint;
pub use request::Request;
pub use responder::{Moment, Responder};
pub use response::Response;
pub use token::{Info, verify_signature};

/// OpenSSL's opaque types.
#[allow(non_camel_case_types)]
mod c {
    pub enum TS_ACCURACY {}
    pub enum TS_MSG_IMPRINT {}
    pub enum TS_REQ {}
    pub enum TS_RESP {}
    pub enum TS_RESP_CTX {}
    pub enum TS_STATUS_INFO {}
    pub enum TS_TST_INFO {}
    pub enum TS_VERIFY_CTX {}
}
