//! Why a certificate was revoked (RFC 5280, section 5.3.1).

use openssl::x509::{ReasonCode, X509RevokedRef};

use crate::bind::{Call, Data, Record, Reply, Value};
use crate::error::Result;

pub const UNSPECIFIED: u8 = 0;

/// Code, short name and long name. Code 7 is not assigned.
const REASONS: [(u8, &str, &str); 10] = [
    (UNSPECIFIED, "unspecified", "Unspecified"),
    (1, "keyCompromise", "Key Compromise"),
    (2, "CACompromise", "CA Compromise"),
    (3, "affiliationChanged", "Affiliation Changed"),
    (4, "superseded", "Superseded"),
    (5, "cessationOfOperation", "Cessation Of Operation"),
    (6, "certificateHold", "Certificate Hold"),
    (8, "removeFromCRL", "Remove From CRL"),
    (9, "privilegeWithdrawn", "Privilege Withdrawn"),
    (10, "AACompromise", "AA Compromise"),
];

pub struct Reason {
    pub code: i64,
    pub short_name: &'static str,
    pub long_name: &'static str,
}

impl Reason {
    /// An entry without a reason is unspecified; one whose reason cannot be decoded has the code -1.
    pub fn of(entry: &X509RevokedRef) -> Self {
        Self::from_code(match entry.extension::<ReasonCode>() {
            Ok(None) => UNSPECIFIED.into(),
            Ok(Some((_, code))) => code.get_i64().unwrap_or(-1),
            Err(_) => -1,
        })
    }

    pub fn from_code(code: i64) -> Self {
        let known = REASONS.iter().find(|reason| i64::from(reason.0) == code);
        let (short_name, long_name) = known.map_or(("unknown", "Unknown"), |reason| (reason.1, reason.2));
        Self { code, short_name, long_name }
    }
}

/// The code that a number or either name stands for. `nil` is unspecified.
pub fn from_value(value: Value) -> Result<u8> {
    if value.is_nil() {
        return Ok(UNSPECIFIED);
    }
    let found = match value.number() {
        Ok(number) => REASONS.iter().find(|reason| f64::from(reason.0) == number),
        Err(_) => {
            let given = value.bytes()?;
            REASONS
                .iter()
                .find(|reason| [reason.1, reason.2].iter().any(|name| given.eq_ignore_ascii_case(name.as_bytes())))
        }
    };
    found.map(|reason| reason.0).ok_or_else(|| value.unknown("revocation reason"))
}

pub fn list(call: &Call) -> Result<Reply> {
    let describe = |(code, short, long)| Record::new().with("bitnum", code).with("sname", short).with("lname", long);
    call.reply(Data::list(REASONS.map(describe)))
}
