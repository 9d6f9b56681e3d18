//! `openssl.ts`: trusted timestamps (RFC 3161).

mod accuracy;
mod imprint;
mod info;
mod manual;
mod request;
mod responder;
mod response;
mod verifier;

use self::response::Response;
use crate::api::dialect::Dialect;
use crate::bind::{Call, Export, Module, Reply, Setup, class};
use crate::error::Result;
use crate::logic::ts::expectation::{self, Expectation};
use crate::sys::ts::Request;

class!(Request, "openssl.ts_req", weight: 512, methods: [request::METHODS, REQUEST_METHODS, manual::REQUEST_METHODS]);
class!(
    Response,
    "openssl.ts_resp",
    weight: 8192,
    methods: [response::METHODS, RESPONSE_METHODS, manual::RESPONSE_METHODS],
);
class!(Expectation, "openssl.ts_verify_ctx", weight: 512, methods: [verifier::METHODS, manual::VERIFIER_METHODS]);

// The names that serve both dialects.
const FUNCTIONS: &[Export] =
    &[("req_new", new_request), ("resp_ctx_new", new_authority), ("verify_ctx_new", new_verifier)];
const REQUEST_METHODS: &[Export] = &[("to_verify_ctx", new_verifier)];
const RESPONSE_METHODS: &[Export] = &[("tst_info", response_info)];

/// `PKIStatus`, and the bits of `PKIFailureInfo`. Five names lack their last letter, as in lua-openssl.
const CODES: &[(&str, i32)] = &[
    ("STATUS_GRANTED", 0),
    ("STATUS_GRANTED_WITH_MODS", 1),
    ("STATUS_REJECTION", 2),
    ("STATUS_WAITING", 3),
    ("STATUS_REVOCATION_WARNIN", 4),
    ("STATUS_REVOCATION_NOTIFICATION", 5),
    ("INFO_BAD_ALG", 0),
    ("INFO_BAD_REQUEST", 2),
    ("INFO_BAD_DATA_FORMA", 5),
    ("INFO_TIME_NOT_AVAILABL", 14),
    ("INFO_UNACCEPTED_POLICY", 15),
    ("INFO_UNACCEPTED_EXTENSION", 16),
    ("INFO_ADD_INFO_NOT_AVAILABL", 17),
    ("INFO_SYSTEM_FAILUR", 25),
];

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("ts")?;
    module.functions(FUNCTIONS)?;
    module.functions(accuracy::FUNCTIONS)?;
    module.functions(imprint::FUNCTIONS)?;
    module.functions(manual::FUNCTIONS)?;
    module.functions(request::FUNCTIONS)?;
    module.functions(response::FUNCTIONS)?;
    module.constants(CODES)?;
    module.constants(expectation::CHECKS)
}

fn new_request(call: &Call) -> Result<Reply> {
    call.reply(if manual::is_request_form(call) { manual::new_request(call) } else { request::new(call) }?)
}

fn new_authority(call: &Call) -> Result<Reply> {
    if manual::is_authority_form(call) {
        return manual::new_authority(call);
    }
    call.reply(manual::with_options(responder::new(call)?, call.arg(4))?)
}

fn new_verifier(call: &Call) -> Result<Reply> {
    let read = if manual::is_expectation_form(call) { manual::new_expectation } else { verifier::expectation };
    verifier::new(call, read(call.arg(1))?)
}

fn response_info(call: &Call) -> Result<Reply> {
    let response = call.arg(1).object::<Response>()?;
    match (response.info()?, response.dialect) {
        (Some(info), Dialect::Manual) => call.reply(manual::describe_info(&info)?),
        (info, _) => call.reply(info),
    }
}
