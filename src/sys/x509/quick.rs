//! A quicker way to read a certificate on OpenSSL 3.0, which spends most of that time on building a decoder for
//! the key. Here it looks for one in a library context that has none, and a kept decoder supplies the key.
//!
//! No public call puts a key in place without encoding the certificate anew, so this writes to `X509_PUBKEY`.

use std::ffi::{CStr, c_char, c_int, c_long, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};
use std::{mem, ptr};

use foreign_types::ForeignType;
use openssl::x509::X509;
use openssl_sys as ffi;

use super::certificate::{X509_get_X509_PUBKEY, X509_get0_pubkey_bitstr, key_bits};
use super::request::X509_PUBKEY_get0_param;
use crate::sys::{decoder, error_queue};

unsafe extern "C" {
    fn ASN1_get_object(
        der: *mut *const u8,
        length: *mut c_long,
        tag: *mut c_int,
        class: *mut c_int,
        most: c_long,
    ) -> c_int;
    fn ASN1_item_d2i_ex(
        reuse: *mut *mut c_void,
        der: *mut *const u8,
        length: c_long,
        item: *const c_void,
        library: *mut ffi::OSSL_LIB_CTX,
        properties: *const c_char,
    ) -> *mut c_void;
    fn X509_it() -> *const c_void;
}

/// How `X509_PUBKEY` starts in OpenSSL 3.0: the algorithm, the bits, the key and the library context.
type Fields = [*mut c_void; 4];

/// What `d2i_X509_AUX` would give. `None` leaves the answer to that call: for any fault, for trust settings,
/// and for a key that is an engine's or has no decoder.
pub(super) fn read(der: &[u8]) -> Option<X509> {
    let library = empty_library()?;
    let certificate = read_with(library, der);
    if certificate.is_none() {
        error_queue::clear();
    }
    certificate
}

fn read_with(library: &EmptyLibrary, der: &[u8]) -> Option<X509> {
    let info = find_key_info(der)?;
    let length = der.len().try_into().ok()?;
    // SAFETY: OpenSSL reads within the length, and the new certificate is ours. Of its parts, only the key
    // information notes the library context, which is never freed.
    let certificate = unsafe {
        let new = ASN1_item_d2i_ex(ptr::null_mut(), &mut der.as_ptr(), length, X509_it(), library.0, ptr::null());
        (!new.is_null()).then(|| X509::from_ptr(new.cast()))?
    };
    if !info.ends_with(key_bits(&certificate)) {
        return None;
    }
    // SAFETY: this is OpenSSL 3.0, whose `X509_PUBKEY` is longer than `Fields`, and they are written only if all
    // four hold what they should. Nobody else has the certificate yet. Names of objects last as long as OpenSSL.
    unsafe {
        let fields = X509_get_X509_PUBKEY(certificate.as_ptr()).cast_mut().cast::<Fields>();
        let (mut kind, mut algorithm) = (ptr::null_mut(), ptr::null_mut());
        X509_PUBKEY_get0_param(&mut kind, ptr::null_mut(), ptr::null_mut(), &mut algorithm, fields.cast());
        let (algorithm, bits) = (algorithm.cast(), X509_get0_pubkey_bitstr(certificate.as_ptr()).cast());
        if *fields != [algorithm, bits, ptr::null_mut(), library.0.cast()] {
            return None;
        }
        let nid = ffi::OBJ_obj2nid(kind);
        let name = ffi::OBJ_nid2ln(nid);
        if nid == ffi::NID_undef || name.is_null() {
            return None;
        }
        let key = decoder::key_of_certificate(info, CStr::from_ptr(name))?;
        *fields = [algorithm, bits, key.as_ptr().cast(), ptr::null_mut()];
        mem::forget(key);
    }
    Some(certificate)
}

/// The SubjectPublicKeyInfo, if `der` is shaped like one certificate and nothing more.
fn find_key_info(der: &[u8]) -> Option<&[u8]> {
    const VERSION: u8 = 0xa0;
    let (certificate, []) = split(der)? else { return None };
    let (mut fields, _) = split(certificate)?;
    // The serial number, the signature's algorithm, the issuer, the dates and the subject come first.
    for _ in 0..5 + usize::from(fields.first() == Some(&VERSION)) {
        fields = split(fields)?.1;
    }
    Some(&fields[..fields.len() - split(fields)?.1.len()])
}

/// The contents of the first element, which must state its length, and what follows it.
fn split(der: &[u8]) -> Option<(&[u8], &[u8])> {
    const FAULTY_OR_INDEFINITE: c_int = 0x81;
    let (mut start, mut length) = (der.as_ptr(), 0);
    // SAFETY: OpenSSL reads within the length, and advances only our copy of the start.
    let form = unsafe { ASN1_get_object(&mut start, &mut length, &mut 0, &mut 0, der.len().try_into().ok()?) };
    if form & FAULTY_OR_INDEFINITE != 0 {
        return None;
    }
    der.get(start.addr() - der.as_ptr().addr()..)?.split_at_checked(length.try_into().ok()?)
}

/// A library context whose one provider offers nothing.
struct EmptyLibrary(*mut ffi::OSSL_LIB_CTX);

// SAFETY: a library context locks itself.
unsafe impl Send for EmptyLibrary {}
// SAFETY: as for `Send`.
unsafe impl Sync for EmptyLibrary {}

/// Setting the library context up costs as much as it would save on this many certificates.
const FEW: u8 = 4;
static READ: AtomicU8 = AtomicU8::new(0);

/// Says that `count` certificates are about to be read.
pub fn expect_certificates(count: usize) {
    if count > FEW.into() {
        READ.store(FEW, Ordering::Relaxed);
    }
}

/// `None` on other versions of OpenSSL, and for a process's first few certificates.
fn empty_library() -> Option<&'static EmptyLibrary> {
    static LIBRARY: OnceLock<Option<EmptyLibrary>> = OnceLock::new();

    if READ.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |count| (count < FEW).then(|| count + 1)).is_ok() {
        return None;
    }
    let create = || {
        if !crate::sys::library::running_version().starts_with("3.0.") {
            return None;
        }
        // SAFETY: the context is ours, and is freed only if it is not handed out. Without a provider, OpenSSL
        // would load the default one into it.
        unsafe {
            let library = ffi::OSSL_LIB_CTX_new();
            if !library.is_null() && ffi::OSSL_PROVIDER_load(library, c"null".as_ptr()).is_null() {
                ffi::OSSL_LIB_CTX_free(library);
                return None;
            }
            (!library.is_null()).then_some(EmptyLibrary(library))
        }
    };
    LIBRARY.get_or_init(|| error_queue::tidily(create)).as_ref()
}
