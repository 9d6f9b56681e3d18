//! Settings for an operation that an engine serves. Engines know only the `-pkeyopt` names, and OpenSSL 3.0
//! fails to translate the providers' names for them.

use std::ffi::{CStr, CString, c_char, c_int};

use openssl_sys as ffi;

use crate::error::{Error, Explain, Result};
use crate::sys::check;
use crate::sys::params::{OCTET_STRING, Params, UTF8_STRING};

unsafe extern "C" {
    fn EVP_PKEY_CTX_get0_provider(context: *const ffi::EVP_PKEY_CTX) -> *const ffi::OSSL_PROVIDER;
    pub(super) fn EVP_PKEY_CTX_ctrl_str(
        context: *mut ffi::EVP_PKEY_CTX,
        name: *const c_char,
        value: *const c_char,
    ) -> c_int;
}

/// The provider's name and the engine's.
const NAMES: &[(&CStr, &CStr)] = &[
    (c"digest", c"digest"),
    (c"mgf1-digest", c"rsa_mgf1_md"),
    (c"oaep-label", c"rsa_oaep_label"),
    (c"pad-mode", c"rsa_padding_mode"),
    (c"saltlen", c"rsa_pss_saltlen"),
];

/// # Safety
/// `context` is live, and has begun an operation.
pub(super) unsafe fn are_needed(context: *const ffi::EVP_PKEY_CTX) -> bool {
    // SAFETY: as the caller promises.
    unsafe { EVP_PKEY_CTX_get0_provider(context).is_null() }
}

/// `None` if a setting has no such name.
pub(super) fn translate(settings: &Params) -> Option<Vec<(&'static CStr, CString)>> {
    let translate_one = |(name, data_type, value): (&CStr, _, &[u8])| {
        let &(_, control) = NAMES.iter().find(|(known, _)| *known == name)?;
        let text = match data_type {
            UTF8_STRING => value.to_vec(),
            OCTET_STRING => hex_simd::encode_to_string(value, hex_simd::AsciiCase::Lower).into_bytes(),
            _ => return None,
        };
        Some((control, CString::new(text).ok()?))
    };
    settings.entries().map(translate_one).collect()
}

/// # Safety
/// `context` is live.
pub(super) unsafe fn apply(context: *mut ffi::EVP_PKEY_CTX, controls: &[(&CStr, CString)]) -> Result<()> {
    controls.iter().try_for_each(|(name, value)| {
        // SAFETY: the context is live, and OpenSSL copies what it keeps of the strings.
        check(unsafe { EVP_PKEY_CTX_ctrl_str(context, name.as_ptr(), value.as_ptr()) })
            .context(format_args!("the engine refuses this {}", name.to_string_lossy()))
            .map(drop)
    })
}

/// The PKCS#11 engine drops a label when it decrypts, so a wrong one would pass.
pub(super) fn refuse_label(control: &CStr) -> Result<()> {
    match control.to_bytes().ends_with(b"label") {
        true => Err(Error::failure("an engine may ignore the label; give it to key:decrypt instead")),
        false => Ok(()),
    }
}
