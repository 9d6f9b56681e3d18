//! Answers requests. OpenSSL's context lives for one answer, and is told the serial number and the
//! time beforehand, so its callbacks run no code of the caller's.

use std::ffi::{c_char, c_int, c_long, c_uint, c_void};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::asn1::{Asn1IntegerRef, Asn1Object};
use openssl::hash::MessageDigest;
use openssl::x509::{X509, X509Ref};
use openssl_sys as ffi;

use super::Response;
use super::c::{TS_RESP, TS_RESP_CTX};
use crate::error::Result;
use crate::sys::bio::Source;
use crate::sys::digest::Digest;
use crate::sys::pkey::Key;
use crate::sys::structure::stack_of;
use crate::sys::{check, error_queue, owned};

type SerialCallback = unsafe extern "C" fn(*mut TS_RESP_CTX, *mut c_void) -> *mut ffi::ASN1_INTEGER;
type TimeCallback = unsafe extern "C" fn(*mut TS_RESP_CTX, *mut c_void, *mut c_long, *mut c_long) -> c_int;

unsafe extern "C" {
    fn TS_RESP_CTX_new() -> *mut TS_RESP_CTX;
    fn TS_RESP_CTX_free(context: *mut TS_RESP_CTX);
    fn TS_RESP_CTX_set_signer_cert(context: *mut TS_RESP_CTX, signer: *mut ffi::X509) -> c_int;
    fn TS_RESP_CTX_set_signer_key(context: *mut TS_RESP_CTX, key: *mut ffi::EVP_PKEY) -> c_int;
    fn TS_RESP_CTX_set_ess_cert_id_digest(context: *mut TS_RESP_CTX, digest: *const ffi::EVP_MD) -> c_int;
    fn TS_RESP_CTX_set_certs(context: *mut TS_RESP_CTX, certs: *mut ffi::stack_st_X509) -> c_int;
    fn TS_RESP_CTX_set_def_policy(context: *mut TS_RESP_CTX, policy: *const ffi::ASN1_OBJECT) -> c_int;
    fn TS_RESP_CTX_add_policy(context: *mut TS_RESP_CTX, policy: *const ffi::ASN1_OBJECT) -> c_int;
    fn TS_RESP_CTX_add_md(context: *mut TS_RESP_CTX, digest: *const ffi::EVP_MD) -> c_int;
    fn TS_RESP_CTX_set_accuracy(context: *mut TS_RESP_CTX, seconds: c_int, millis: c_int, micros: c_int) -> c_int;
    fn TS_RESP_CTX_set_clock_precision_digits(context: *mut TS_RESP_CTX, digits: c_uint) -> c_int;
    fn TS_RESP_CTX_add_flags(context: *mut TS_RESP_CTX, flags: c_int);
    fn TS_RESP_CTX_set_serial_cb(context: *mut TS_RESP_CTX, callback: SerialCallback, data: *mut c_void);
    fn TS_RESP_CTX_set_time_cb(context: *mut TS_RESP_CTX, callback: TimeCallback, data: *mut c_void);
    fn TS_RESP_CTX_set_status_info(context: *mut TS_RESP_CTX, status: c_int, text: *const c_char) -> c_int;
    fn TS_RESP_CTX_add_failure_info(context: *mut TS_RESP_CTX, failure: c_int) -> c_int;
    fn TS_RESP_create_response(context: *mut TS_RESP_CTX, request: *mut ffi::BIO) -> *mut TS_RESP;
}

owned!(struct Context(TS_RESP_CTX), freed by TS_RESP_CTX_free);

/// What a token says of the time.
#[derive(Clone, Copy)]
pub enum Moment {
    Now,
    At {
        seconds: c_long,
        micros: c_long,
    },
    /// The request is rejected.
    Unavailable,
}

/// The settings of an authority.
pub struct Responder {
    pub certificate: X509,
    pub key: Key,
    pub chain: Vec<X509>,
    pub default_policy: Asn1Object,
    pub other_policies: Vec<Asn1Object>,
    /// Those that a request may use. Without any, SHA-256, SHA-384 and SHA-512.
    pub digests: Vec<Digest>,
    /// Seconds, milliseconds and microseconds.
    pub accuracy: [i32; 3],
    pub precision: u32,
    pub flags: i32,
}

impl Responder {
    pub const NAME_SIGNER: i32 = 0x01;
    pub const ORDERING: i32 = 0x02;
    pub const IDENTIFY_CHAIN: i32 = 0x04;
    pub const MOST_DIGITS: u32 = 6;

    /// Fails unless the certificate is one for timestamps.
    pub fn check_purpose(certificate: &X509Ref) -> Result<()> {
        Context::signing_as(certificate).map(drop)
    }

    /// A request that cannot be granted gives a response too, which says why.
    pub fn respond(&self, request: &[u8], serial: &Asn1IntegerRef, mut moment: Moment) -> Result<Response> {
        let (context, input) = (self.context()?, Source::new(request)?);
        // SAFETY: the serial number and the moment outlive their use by the context,
        // and each callback gets the type of data that it expects. The response is ours.
        let response = unsafe {
            TS_RESP_CTX_set_serial_cb(context.as_ptr(), copy_serial, serial.as_ptr().cast());
            if !matches!(moment, Moment::Now) {
                TS_RESP_CTX_set_time_cb(context.as_ptr(), copy_moment, (&raw mut moment).cast());
            }
            Response::from_ptr(TS_RESP_create_response(context.as_ptr(), input.as_ptr()))?
        };
        error_queue::clear();
        Ok(response)
    }

    /// The result borrows the digests from `self`.
    fn context(&self) -> Result<Context> {
        let context = Context::signing_as(&self.certificate)?;
        let (pointer, chain, [seconds, millis, micros]) = (context.as_ptr(), stack_of(&self.chain)?, self.accuracy);
        let mut digests: Vec<_> = self.digests.iter().map(|digest| digest.as_ptr().cast_const()).collect();
        if digests.is_empty() {
            let defaults = [MessageDigest::sha256(), MessageDigest::sha384(), MessageDigest::sha512()];
            digests.extend(defaults.map(|digest| digest.as_ptr()));
        }
        // SAFETY: the context copies or counts a reference to all but the digests, which are static
        // or live as long as `self`.
        unsafe {
            check(TS_RESP_CTX_set_signer_key(pointer, self.key.as_ptr()))?;
            check(TS_RESP_CTX_set_ess_cert_id_digest(pointer, MessageDigest::sha256().as_ptr()))?;
            check(TS_RESP_CTX_set_certs(pointer, chain.as_ptr()))?;
            check(TS_RESP_CTX_set_def_policy(pointer, self.default_policy.as_ptr()))?;
            for policy in &self.other_policies {
                check(TS_RESP_CTX_add_policy(pointer, policy.as_ptr()))?;
            }
            for digest in digests {
                check(TS_RESP_CTX_add_md(pointer, digest))?;
            }
            check(TS_RESP_CTX_set_accuracy(pointer, seconds, millis, micros))?;
            check(TS_RESP_CTX_set_clock_precision_digits(pointer, self.precision))?;
            TS_RESP_CTX_add_flags(pointer, self.flags);
        }
        Ok(context)
    }
}

impl Context {
    fn signing_as(certificate: &X509Ref) -> Result<Self> {
        // SAFETY: the new context is ours, and takes its own reference to the certificate.
        unsafe {
            let context = Self::from_ptr(TS_RESP_CTX_new())?;
            check(TS_RESP_CTX_set_signer_cert(context.as_ptr(), certificate.as_ptr()))?;
            Ok(context)
        }
    }
}

/// # Safety
/// `serial` is an `ASN1_INTEGER`.
unsafe extern "C" fn copy_serial(_: *mut TS_RESP_CTX, serial: *mut c_void) -> *mut ffi::ASN1_INTEGER {
    // SAFETY: as the caller promises. OpenSSL frees the copy.
    unsafe { ffi::ASN1_INTEGER_dup(serial.cast()) }
}

/// # Safety
/// `moment` is a `Moment`, and OpenSSL passes the rest while it makes a response.
unsafe extern "C" fn copy_moment(
    context: *mut TS_RESP_CTX,
    moment: *mut c_void,
    seconds_out: *mut c_long,
    micros_out: *mut c_long,
) -> c_int {
    const REJECTION: c_int = 2;
    const TIME_NOT_AVAILABLE: c_int = 14;
    // SAFETY: as the caller promises.
    unsafe {
        if let Moment::At { seconds, micros } = *moment.cast() {
            (*seconds_out, *micros_out) = (seconds, micros);
            return 1;
        }
        TS_RESP_CTX_set_status_info(context, REJECTION, c"could not get current time".as_ptr());
        TS_RESP_CTX_add_failure_info(context, TIME_NOT_AVAILABLE);
    }
    0
}
