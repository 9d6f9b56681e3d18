//! The names of purposes, usages, flags and verification results.

use std::ffi::c_int;

use openssl::nid::Nid;
use openssl::x509::verify::X509CheckFlags;

use crate::bind::{Call, Data, Export, Kind, Module, Record, Reply, Setup, Value};
use crate::error::Result;
use crate::sys::x509::purpose::Purpose;
use crate::sys::x509::verify::fault_text;

#[inline]
pub(super) fn register(module: &Module) -> Setup {
    module.functions(FUNCTIONS)?;
    module.child("check_flag")?.constants(CHECK_FLAGS)?;
    module.child("verify_result")?.fields(VERIFY_RESULTS.split_ascii_whitespace().zip(0..))
}

const FUNCTIONS: &[Export] =
    &[("certtypes", certificate_types), ("purpose", purpose), ("verify_cert_error_string", describe_fault)];

const CHECK_FLAGS: &[(&str, u32)] = &[
    ("ALWAYS_CHECK_SUBJECT", X509CheckFlags::ALWAYS_CHECK_SUBJECT.bits()),
    ("MULTI_LABEL_WILDCARDS", X509CheckFlags::MULTI_LABEL_WILDCARDS.bits()),
    ("NEVER_CHECK_SUBJECT", X509CheckFlags::NEVER_CHECK_SUBJECT.bits()),
    ("NO_PARTIAL_WILDCARDS", X509CheckFlags::NO_PARTIAL_WILDCARDS.bits()),
    ("NO_WILDCARDS", X509CheckFlags::NO_WILDCARDS.bits()),
    ("SINGLE_LABEL_SUBDOMAINS", X509CheckFlags::SINGLE_LABEL_SUBDOMAINS.bits()),
];

/// `X509_V_ERR_*`, in the order of their numbers.
const VERIFY_RESULTS: &str = "
    OK UNSPECIFIED UNABLE_TO_GET_ISSUER_CERT UNABLE_TO_GET_CRL UNABLE_TO_DECRYPT_CERT_SIGNATURE
    UNABLE_TO_DECRYPT_CRL_SIGNATURE UNABLE_TO_DECODE_ISSUER_PUBLIC_KEY CERT_SIGNATURE_FAILURE CRL_SIGNATURE_FAILURE
    CERT_NOT_YET_VALID CERT_HAS_EXPIRED CRL_NOT_YET_VALID CRL_HAS_EXPIRED ERROR_IN_CERT_NOT_BEFORE_FIELD
    ERROR_IN_CERT_NOT_AFTER_FIELD ERROR_IN_CRL_LAST_UPDATE_FIELD ERROR_IN_CRL_NEXT_UPDATE_FIELD OUT_OF_MEM
    DEPTH_ZERO_SELF_SIGNED_CERT SELF_SIGNED_CERT_IN_CHAIN UNABLE_TO_GET_ISSUER_CERT_LOCALLY
    UNABLE_TO_VERIFY_LEAF_SIGNATURE CERT_CHAIN_TOO_LONG CERT_REVOKED NO_ISSUER_PUBLIC_KEY PATH_LENGTH_EXCEEDED
    INVALID_PURPOSE CERT_UNTRUSTED CERT_REJECTED SUBJECT_ISSUER_MISMATCH AKID_SKID_MISMATCH
    AKID_ISSUER_SERIAL_MISMATCH KEYUSAGE_NO_CERTSIGN UNABLE_TO_GET_CRL_ISSUER UNHANDLED_CRITICAL_EXTENSION
    KEYUSAGE_NO_CRL_SIGN UNHANDLED_CRITICAL_CRL_EXTENSION INVALID_NON_CA PROXY_PATH_LENGTH_EXCEEDED
    KEYUSAGE_NO_DIGITAL_SIGNATURE PROXY_CERTIFICATES_NOT_ALLOWED INVALID_EXTENSION INVALID_POLICY_EXTENSION
    NO_EXPLICIT_POLICY DIFFERENT_CRL_SCOPE UNSUPPORTED_EXTENSION_FEATURE UNNESTED_RESOURCE PERMITTED_VIOLATION
    EXCLUDED_VIOLATION SUBTREE_MINMAX APPLICATION_VERIFICATION UNSUPPORTED_CONSTRAINT_TYPE
    UNSUPPORTED_CONSTRAINT_SYNTAX UNSUPPORTED_NAME_SYNTAX CRL_PATH_VALIDATION_ERROR PATH_LOOP
    SUITE_B_INVALID_VERSION SUITE_B_INVALID_ALGORITHM SUITE_B_INVALID_CURVE SUITE_B_INVALID_SIGNATURE_ALGORITHM
    SUITE_B_LOS_NOT_ALLOWED SUITE_B_CANNOT_SIGN_P_384_WITH_P_256 HOSTNAME_MISMATCH EMAIL_MISMATCH
    IP_ADDRESS_MISMATCH DANE_NO_MATCH EE_KEY_TOO_SMALL CA_KEY_TOO_SMALL CA_MD_TOO_WEAK INVALID_CALL STORE_LOOKUP
    NO_VALID_SCTS PROXY_SUBJECT_NAME_VIOLATION OCSP_VERIFY_NEEDED OCSP_VERIFY_FAILED OCSP_CERT_UNKNOWN
    UNSUPPORTED_SIGNATURE_ALGORITHM SIGNATURE_ALGORITHM_MISMATCH SIGNATURE_ALGORITHM_INCONSISTENCY INVALID_CA
    PATHLEN_INVALID_FOR_NON_CA PATHLEN_WITHOUT_KU_KEY_CERT_SIGN KU_KEY_CERT_SIGN_INVALID_FOR_NON_CA
    ISSUER_NAME_EMPTY SUBJECT_NAME_EMPTY MISSING_AUTHORITY_KEY_IDENTIFIER MISSING_SUBJECT_KEY_IDENTIFIER
    EMPTY_SUBJECT_ALT_NAME EMPTY_SUBJECT_SAN_NOT_CRITICAL CA_BCONS_NOT_CRITICAL AUTHORITY_KEY_IDENTIFIER_CRITICAL
    SUBJECT_KEY_IDENTIFIER_CRITICAL CA_CERT_MISSING_KEY_USAGE EXTENSIONS_REQUIRE_VERSION_3 EC_KEY_EXPLICIT_PARAMS";

/// The long and short name of each bit.
pub(super) const KEY_USAGES: &[(&str, &str)] = &[
    ("Digital Signature", "digitalSignature"),
    ("Non Repudiation", "nonRepudiation"),
    ("Key Encipherment", "keyEncipherment"),
    ("Data Encipherment", "dataEncipherment"),
    ("Key Agreement", "keyAgreement"),
    ("Certificate Sign", "keyCertSign"),
    ("CRL Sign", "cRLSign"),
    ("Encipher Only", "encipherOnly"),
    ("Decipher Only", "decipherOnly"),
];

const NETSCAPE_TYPES: &[(&str, &str)] = &[
    ("SSL Client", "client"),
    ("SSL Server", "server"),
    ("S/MIME", "email"),
    ("Object Signing", "objsign"),
    ("Unused", "reserved"),
    ("SSL CA", "sslCA"),
    ("S/MIME CA", "emailCA"),
    ("Object Signing CA", "objCA"),
];

const EXTENDED_USAGES: &[Nid] = &[
    Nid::SERVER_AUTH,
    Nid::CLIENT_AUTH,
    Nid::EMAIL_PROTECT,
    Nid::CODE_SIGN,
    Nid::MS_SGC,
    Nid::NS_SGC,
    Nid::OCSP_SIGN,
    Nid::TIME_STAMP,
    Nid::DVCS,
    Nid::ANYEXTENDEDKEYUSAGE,
];

/// The number of a purpose that is given by number or by name.
pub fn purpose_from_value(value: Value) -> Result<c_int> {
    find_purpose(value)?.map(|purpose| purpose.id).ok_or_else(|| value.unknown("purpose"))
}

/// The manual's `ssl_server` is OpenSSL's `sslserver`.
fn find_purpose(value: Value) -> Result<Option<Purpose>> {
    if value.kind() == Kind::Number {
        let id: c_int = value.integer()?;
        return Ok(Purpose::all().find(|purpose| purpose.id == id));
    }
    let name = value.text()?.replace('_', "");
    Ok(Purpose::all().find(|purpose| purpose.short_name.eq_ignore_ascii_case(&name)))
}

fn purpose(call: &Call) -> Result<Reply> {
    let describe = |purpose: Purpose| {
        Record::new()
            .with("purpose", purpose.id)
            .with("trust", purpose.trust)
            .with("flags", purpose.flags)
            .with("name", purpose.name)
            .with("sname", purpose.short_name)
    };
    match call.arg(1).optional(find_purpose)? {
        Some(found) => call.reply(found.map(describe)),
        None => call.reply(Data::list(Purpose::all().map(describe))),
    }
}

fn certificate_types(call: &Call) -> Result<Reply> {
    let kinds = [("standard", Some(KEY_USAGES)), ("netscape", Some(NETSCAPE_TYPES)), ("extend", None)];
    let names = |long, short| Record::new().with("lname", long).with("sname", short);
    call.reply(match call.arg(1).optional(|kind| kind.choice(&kinds))?.unwrap_or(Some(KEY_USAGES)) {
        Some(bits) => {
            Data::list(bits.iter().enumerate().map(|(bit, &(long, short))| names(long, short).with("bitnum", bit)))
        }
        None => Data::list(EXTENDED_USAGES.iter().map(|usage| {
            names(usage.long_name().unwrap_or_default(), usage.short_name().unwrap_or_default())
                .with("nid", usage.as_raw())
        })),
    })
}

fn describe_fault(call: &Call) -> Result<Reply> {
    call.reply(fault_text(call.arg(1).integer()?))
}
