//! `OSSL_STORE`: keys by URI, from files or from a provider's token.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;

use foreign_types::ForeignType;
use openssl::pkey::PKey;
use openssl_sys as ffi;

use super::{Contents, Key};
use crate::error::{Error, Result};
use crate::sys::{error_queue, int_length, non_null, owned};

/// Ends the search in a store that never says that it is exhausted.
const MOST_ENTRIES: usize = 10_000;

const OSSL_STORE_INFO_PARAMS: c_int = 2;
const OSSL_STORE_INFO_PUBKEY: c_int = 3;
const OSSL_STORE_INFO_PKEY: c_int = 4;

type PassphraseCallback = unsafe extern "C" fn(*mut c_char, c_int, c_int, *mut c_void) -> c_int;

unsafe extern "C" {
    fn UI_UTIL_wrap_read_pem_callback(callback: PassphraseCallback, writing: c_int) -> *mut c_void;
    fn UI_destroy_method(method: *mut c_void);
    fn OSSL_STORE_open(
        uri: *const c_char,
        method: *const c_void,
        method_data: *mut c_void,
        post_process: *const c_void,
        post_process_data: *mut c_void,
    ) -> *mut c_void;
    fn OSSL_STORE_attach(
        input: *mut ffi::BIO,
        scheme: *const c_char,
        library: *mut c_void,
        properties: *const c_char,
        method: *const c_void,
        method_data: *mut c_void,
        parameters: *const c_void,
        post_process: *const c_void,
        post_process_data: *mut c_void,
    ) -> *mut c_void;
    fn OSSL_STORE_close(store: *mut c_void) -> c_int;
    fn OSSL_STORE_eof(store: *mut c_void) -> c_int;
    fn OSSL_STORE_load(store: *mut c_void) -> *mut c_void;
    fn OSSL_STORE_INFO_free(entry: *mut c_void);
    fn OSSL_STORE_INFO_get_type(entry: *const c_void) -> c_int;
    fn OSSL_STORE_INFO_get1_PARAMS(entry: *const c_void) -> *mut ffi::EVP_PKEY;
    fn OSSL_STORE_INFO_get1_PUBKEY(entry: *const c_void) -> *mut ffi::EVP_PKEY;
    fn OSSL_STORE_INFO_get1_PKEY(entry: *const c_void) -> *mut ffi::EVP_PKEY;
}

owned!(struct Method(c_void), freed by UI_destroy_method);
owned!(struct Store(c_void), freed by OSSL_STORE_close);
owned!(struct Entry(c_void), freed by OSSL_STORE_INFO_free);

owned!(struct Input(ffi::BIO), freed by ffi::BIO_free_all);

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Uri(&'a CStr),
    /// Of a file that has been read.
    Content(&'a [u8]),
}

/// Answers in the place of the terminal when a store wants a passphrase or a PIN.
pub struct Unlocker<'a> {
    passphrase: Option<&'a [u8]>,
    asked: Cell<bool>,
}

impl<'a> Unlocker<'a> {
    pub fn new(passphrase: Option<&'a [u8]>) -> Self {
        Self { passphrase, asked: Cell::new(false) }
    }

    pub fn was_asked(&self) -> bool {
        self.asked.get()
    }

    /// # Safety
    /// `buffer` has `room` bytes, and `unlocker` points to an `Unlocker`.
    unsafe extern "C" fn answer(buffer: *mut c_char, room: c_int, _writing: c_int, unlocker: *mut c_void) -> c_int {
        // SAFETY: as the caller promises.
        let unlocker = unsafe { &*unlocker.cast::<Self>() };
        unlocker.asked.set(true);
        match unlocker.passphrase.filter(|passphrase| passphrase.len() <= usize::try_from(room).unwrap_or(0)) {
            Some(passphrase) => {
                // SAFETY: it fits.
                unsafe { ptr::copy_nonoverlapping(passphrase.as_ptr(), buffer.cast(), passphrase.len()) };
                passphrase.len() as c_int
            }
            None => -1,
        }
    }
}

impl Key {
    /// The first private key in `source`; else the first public key; else parameters.
    pub fn load(source: Source, unlocker: &Unlocker) -> Result<Self> {
        // SAFETY: the new method is ours.
        let method = unsafe { Method::from_ptr(UI_UTIL_wrap_read_pem_callback(Unlocker::answer, 0))? };
        let data = ptr::from_ref(unlocker).cast_mut().cast();
        let none = ptr::null_mut::<c_void>();
        let input;
        let store = match source {
            // SAFETY: the new store is ours. It borrows `method` and `unlocker`, which both outlive it.
            Source::Uri(uri) => unsafe {
                Store::from_ptr(OSSL_STORE_open(uri.as_ptr(), method.as_ptr(), data, none, none))
                    .map_err(|error| name_cause(uri, error))?
            },
            // SAFETY: likewise, and it borrows `input`, which borrows `content`; both outlive it too.
            Source::Content(content) => unsafe {
                input = Input::from_ptr(ffi::BIO_new_mem_buf(content.as_ptr().cast(), int_length(content)?))?;
                let (scheme, method) = (c"file".as_ptr(), method.as_ptr());
                Store::from_ptr(OSSL_STORE_attach(
                    input.as_ptr(),
                    scheme,
                    none,
                    ptr::null(),
                    method,
                    data,
                    none,
                    none,
                    none,
                ))?
            },
        };
        let (mut fullest, mut failure) = (None::<Self>, None);
        // SAFETY: the store is open.
        for _ in (0..MOST_ENTRIES).take_while(|_| unsafe { OSSL_STORE_eof(store.as_ptr()) } == 0) {
            error_queue::clear();
            match store.next_key() {
                Ok(Some(key)) if key.is_private() => return Ok(key),
                Ok(key) if key.as_ref().map(Self::contents) > fullest.as_ref().map(Self::contents) => fullest = key,
                Ok(_) => {}
                // A public key must not stand in for a locked one, and a wrong PIN must not be tried again.
                Err(error) if unlocker.was_asked() && !error.reports().is_empty() => return Err(error),
                Err(error) => failure = failure.or(Some(error).filter(|error| !error.reports().is_empty())),
            }
        }
        fullest.ok_or_else(|| failure.unwrap_or_else(|| Error::failure("there is no key at this URI")))
    }
}

/// Why a store did not open. OpenSSL first tries the URI as a path, and that report quotes it
/// whole, with any PIN in it.
fn name_cause(uri: &CStr, error: Error) -> Error {
    let Some(last) = error.reports().last() else { return error };
    let cause = match uri.to_string_lossy().split_once(':') {
        Some((scheme, _)) if last.reason == "unsupported" && last.library == "STORE routines" => {
            format!("no loader for the scheme '{}'; activate its provider", scheme.escape_default())
        }
        _ => last.reason.clone(),
    };
    error.explained(cause)
}

impl Store {
    /// `None` for an entry that is no key. Its type tells the contents, which a token would not show.
    fn next_key(&self) -> Result<Option<Key>> {
        // SAFETY: the store is open. The entry is ours, and so is the reference that `get1` adds.
        unsafe {
            let entry = Entry::from_ptr(OSSL_STORE_load(self.as_ptr()))?;
            let (key, contents) = match OSSL_STORE_INFO_get_type(entry.as_ptr()) {
                OSSL_STORE_INFO_PARAMS => (OSSL_STORE_INFO_get1_PARAMS(entry.as_ptr()), Contents::Parameters),
                OSSL_STORE_INFO_PUBKEY => (OSSL_STORE_INFO_get1_PUBKEY(entry.as_ptr()), Contents::Public),
                OSSL_STORE_INFO_PKEY => (OSSL_STORE_INFO_get1_PKEY(entry.as_ptr()), Contents::Private),
                _ => return Ok(None),
            };
            Ok(Some(Key::new(PKey::from_ptr(non_null(key)?), contents)))
        }
    }
}
