//! Public and private keys of any algorithm.

mod context;
mod dh;
mod encoder;
mod engine_settings;
mod held;
mod kem;
mod octets;
mod operator;
mod pkcs8;
mod rsa;
pub mod rsa_padding;
mod signature;
mod sm2;
mod spare;
mod store;

use std::cell::OnceCell;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ops::Deref;
use std::ptr;
use std::rc::Rc;

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::bn::BigNum;
use openssl::nid::Nid;
use openssl::pkey::{PKey, PKeyRef, Params, Private, Public};
use openssl_sys as ffi;

pub use context::Context;
pub use encoder::{Encoding, Encryption, Format, Structure};
pub use operator::{Operation, Operator};
pub use signature::{Message, Scheme};
pub use sm2::Identity;
pub use store::{Source, Unlocker};

use self::held::Held;
use self::spare::Spare;
use super::{error_queue, non_null};
use crate::error::{Error, Result};

type ExportCallback = unsafe extern "C" fn(*const ffi::OSSL_PARAM, *mut c_void) -> c_int;

unsafe extern "C" {
    fn EVP_PKEY_export(key: *const ffi::EVP_PKEY, selection: c_int, visit: ExportCallback, data: *mut c_void) -> c_int;
    fn EVP_PKEY_get0_type_name(key: *const ffi::EVP_PKEY) -> *const c_char;
    fn EVP_PKEY_missing_parameters(key: *const ffi::EVP_PKEY) -> c_int;
    fn EC_curve_nist2nid(name: *const c_char) -> c_int;
    fn OBJ_txt2nid(name: *const c_char) -> c_int;
}

/// The algorithms that need handling of their own somewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Rsa,
    Dsa,
    Dh,
    Ec,
    Sm2,
    Other,
}

/// How much of a key pair is there. Each step includes the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contents {
    Parameters,
    Public,
    Private,
}

impl Contents {
    /// The `selection` argument of OpenSSL's key functions.
    pub(in crate::sys) fn selection(self) -> c_int {
        match self {
            Self::Parameters => ffi::EVP_PKEY_KEY_PARAMETERS,
            Self::Public => ffi::EVP_PKEY_PUBLIC_KEY,
            Self::Private => ffi::EVP_PKEY_KEYPAIR,
        }
    }
}

/// A key that never changes. Clones share it.
///
/// It passes for private with the openssl crate, whose markers are fixed at compile time. Ask
/// [`is_private`](Self::is_private) before an operation that needs the private half.
#[derive(Clone)]
pub struct Key(Rc<Shared>);

struct Shared {
    key: PKey<Private>,
    contents: Contents,
    held: Option<Held>,
    family: OnceCell<Family>,
    signer: Spare,
    verifier: Spare,
}

impl Key {
    fn new(key: PKey<Private>, contents: Contents) -> Self {
        Self::with_holding(key, contents, None)
    }

    fn with_holding(key: PKey<Private>, contents: Contents, held: Option<Held>) -> Self {
        let (signer, verifier) = Default::default();
        Self(Rc::new(Shared { key, contents, held, family: OnceCell::new(), signer, verifier }))
    }

    /// Looks into the key to learn its contents. A null pointer gives OpenSSL's error.
    ///
    /// # Safety
    /// `pointer` is null, or a reference that the caller owns and hands over.
    pub(in crate::sys) unsafe fn from_ptr(pointer: *mut ffi::EVP_PKEY) -> Result<Self> {
        // SAFETY: the pointer is not null, and its reference is ours.
        let key = unsafe { PKey::from_ptr(non_null(pointer)?) };
        let contents = contents_of(&key);
        Ok(Self::new(key, contents))
    }

    fn marked<T>(key: PKey<T>, contents: Contents) -> Self {
        // SAFETY: the reference moves from one owner to the next; the marker has no effect in C.
        Self::new(unsafe { PKey::from_ptr(std::mem::ManuallyDrop::new(key).as_ptr()) }, contents)
    }

    pub fn contents(&self) -> Contents {
        self.0.contents
    }

    pub fn is_private(&self) -> bool {
        self.contents() == Contents::Private
    }

    /// Whether both are the same key, and hold as much of it. Private keys are told apart by their public halves.
    pub fn is_same(&self, other: &Self) -> bool {
        let compare =
            if self.contents() == Contents::Parameters { ffi::EVP_PKEY_parameters_eq } else { ffi::EVP_PKEY_eq };
        // SAFETY: both keys are live, and only read.
        self.contents() == other.contents() && present(unsafe { compare(self.as_ptr(), other.as_ptr()) }).is_some()
    }

    /// Whether the key lacks its group, as a DSA key in a certificate may.
    pub fn lacks_parameters(&self) -> bool {
        // SAFETY: the key is live, and only read.
        unsafe { EVP_PKEY_missing_parameters(self.as_ptr()) == 1 }
    }

    /// Not every provider checks that the half it is about to use is there.
    fn require(&self, contents: Contents) -> Result<()> {
        match contents {
            _ if self.contents() >= contents => Ok(()),
            Contents::Private => Err(Error::failure("this is not a private key")),
            _ => Err(Error::failure("these are parameters, not a key")),
        }
    }

    /// OpenSSL's name for the algorithm, such as `RSA` or `ED25519`.
    pub fn algorithm(&self) -> &CStr {
        // SAFETY: the name belongs to the key's implementation, which the key keeps alive.
        unsafe {
            let name = EVP_PKEY_get0_type_name(self.as_ptr());
            if name.is_null() { c"unknown" } else { CStr::from_ptr(name) }
        }
    }

    pub fn nid(&self) -> Nid {
        Nid::from_raw(self.id().as_raw())
    }

    pub fn family(&self) -> Family {
        const NAMES: &[(&CStr, Family)] = &[
            (c"RSA", Family::Rsa),
            (c"SM2", Family::Sm2),
            (c"EC", Family::Ec),
            (c"DSA", Family::Dsa),
            (c"DH", Family::Dh),
            (c"DHX", Family::Dh),
        ];
        // SAFETY: the key is live, and the name is only read.
        let is_a = |name: &CStr| unsafe { ffi::EVP_PKEY_is_a(self.as_ptr(), name.as_ptr()) == 1 };
        let find = || NAMES.iter().find(|(name, _)| is_a(name)).map_or(Family::Other, |&(_, family)| family);
        *self.0.family.get_or_init(find)
    }

    /// `Nid::UNDEF` if the key's curve has no name.
    pub fn curve_nid(&self) -> Nid {
        self.text(c"group").and_then(|name| curve_nid(&name)).unwrap_or(Nid::UNDEF)
    }

    /// One of the key's numbers, by the provider's name for it.
    pub fn number(&self, name: &CStr) -> Option<BigNum> {
        let mut number = ptr::null_mut();
        // SAFETY: given a null pointer, OpenSSL allocates the number, and on success it is ours.
        unsafe {
            present(ffi::EVP_PKEY_get_bn_param(self.readable(), name.as_ptr(), &mut number))?;
            Some(BigNum::from_ptr(number))
        }
    }

    /// One of the key's short texts, such as the name of its group.
    pub fn text(&self, name: &CStr) -> Option<CString> {
        let mut buffer = [0u8; 80];
        let (start, room) = (buffer.as_mut_ptr().cast(), buffer.len());
        // SAFETY: OpenSSL writes at most `room` bytes, and the length may be null.
        present(unsafe {
            ffi::EVP_PKEY_get_utf8_string_param(self.readable(), name.as_ptr(), start, room, ptr::null_mut())
        })?;
        CStr::from_bytes_until_nul(&buffer).ok().map(CStr::to_owned)
    }
}

impl Deref for Key {
    type Target = PKeyRef<Private>;

    fn deref(&self) -> &PKeyRef<Private> {
        &self.0.key
    }
}

impl From<PKey<Private>> for Key {
    fn from(key: PKey<Private>) -> Self {
        Self::new(key, Contents::Private)
    }
}

impl From<PKey<Public>> for Key {
    fn from(key: PKey<Public>) -> Self {
        Self::marked(key, Contents::Public)
    }
}

impl From<PKey<Params>> for Key {
    fn from(key: PKey<Params>) -> Self {
        Self::marked(key, Contents::Parameters)
    }
}

/// The NID of a NIST curve name such as `P-256`, or of any short name, long name or dotted OID.
pub fn curve_nid(name: &CStr) -> Option<Nid> {
    // SAFETY: both only read the name.
    let nid = unsafe {
        Some(EC_curve_nist2nid(name.as_ptr())).filter(|&nid| nid != 0).unwrap_or_else(|| OBJ_txt2nid(name.as_ptr()))
    };
    present(nid).map(|()| Nid::from_raw(nid))
}

/// For lookups, where absence is no error.
fn present(status: c_int) -> Option<()> {
    if status <= 0 {
        error_queue::clear();
    }
    (status > 0).then_some(())
}

/// OpenSSL has no public call for this, so see which parts the key would export.
fn contents_of(key: &PKey<Private>) -> Contents {
    unsafe extern "C" fn inspect(parts: *const ffi::OSSL_PARAM, contents: *mut c_void) -> c_int {
        // SAFETY: OpenSSL passes a terminated list.
        let has = |name: &CStr| unsafe { !ffi::OSSL_PARAM_locate_const(parts, name.as_ptr()).is_null() };
        let found = if has(c"priv") || has(c"d") {
            Contents::Private
        } else if has(c"pub") || has(c"n") {
            Contents::Public
        } else {
            Contents::Parameters
        };
        // SAFETY: `contents_of` passes its own variable, and waits.
        unsafe { contents.cast::<Contents>().write(found) };
        1
    }

    let mut contents = Contents::Parameters;
    // SAFETY: the key is live, and `inspect` runs before the call returns.
    present(unsafe { EVP_PKEY_export(key.as_ptr(), ffi::EVP_PKEY_KEYPAIR, inspect, (&raw mut contents).cast()) });
    contents
}
