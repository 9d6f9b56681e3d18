//! What a requested extension would let its holder do.

use openssl::nid::Nid;
use openssl::x509::X509ExtensionRef;

use crate::error::Result;
use crate::sys::x509::decoded;
use crate::sys::x509::extension::nid;

/// `keyCertSign` and `cRLSign`.
const SIGNING_BITS: [usize; 2] = [5, 6];

/// Whether the holder could sign certificates, CRLs or OCSP responses in the issuer's name.
pub fn grants_authority(extension: &X509ExtensionRef) -> Result<bool> {
    Ok(match nid(extension) {
        Nid::BASIC_CONSTRAINTS => decoded::basic_constraints(extension)?.0,
        Nid::KEY_USAGE => decoded::key_usage(extension).map(|usage| SIGNING_BITS.iter().any(|&bit| usage[bit]))?,
        Nid::EXT_KEY_USAGE => decoded::extended_key_usage(extension)?.iter().any(|usage| usage.nid() == Nid::OCSP_SIGN),
        _ => false,
    })
}
