//! `openssl.ts`: trusted timestamps (RFC 3161).

mod accuracy;
mod imprint;
mod info;
mod manual;
mod request;
mod responder;
mod response;
mod verifier;

use crate::bind::{Module, Setup};
use crate::logic::ts::expectation;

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

pub fn register(root: &Module) -> Setup {
    let module = root.child("ts")?;
    module.functions(accuracy::FUNCTIONS)?;
    module.functions(imprint::FUNCTIONS)?;
    module.functions(manual::FUNCTIONS)?;
    module.functions(request::FUNCTIONS)?;
    module.functions(responder::FUNCTIONS)?;
    module.functions(response::FUNCTIONS)?;
    module.functions(verifier::FUNCTIONS)?;
    module.constants(CODES)?;
    module.constants(expectation::CHECKS)
}
