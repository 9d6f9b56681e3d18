//! Engines: the plug-ins that came before providers.

mod client_certificate;
mod control;
mod methods;

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::sync::Once;
use std::{iter, ptr};

use foreign_types::ForeignType;
pub use methods::Role;
use openssl::pkey::{PKey, Private, Public};
use openssl_sys::{self as ffi, ENGINE};

use super::{cache, check, non_null, owned};
use crate::error::{Error, Result};

type Loader = unsafe extern "C" fn(*mut ENGINE, *const c_char, *const c_void, *mut c_void) -> *mut ffi::EVP_PKEY;

unsafe extern "C" {
    fn ENGINE_add(engine: *mut ENGINE) -> c_int;
    fn ENGINE_by_id(id: *const c_char) -> *mut ENGINE;
    fn ENGINE_finish(engine: *mut ENGINE) -> c_int;
    fn ENGINE_free(engine: *mut ENGINE) -> c_int;
    fn ENGINE_get_first() -> *mut ENGINE;
    fn ENGINE_get_flags(engine: *const ENGINE) -> c_int;
    fn ENGINE_get_id(engine: *const ENGINE) -> *const c_char;
    fn ENGINE_get_name(engine: *const ENGINE) -> *const c_char;
    fn ENGINE_get_next(engine: *mut ENGINE) -> *mut ENGINE;
    fn ENGINE_init(engine: *mut ENGINE) -> c_int;
    fn ENGINE_load_builtin_engines();
    fn ENGINE_load_private_key(
        e: *mut ENGINE,
        id: *const c_char,
        ui: *const c_void,
        data: *mut c_void,
    ) -> *mut ffi::EVP_PKEY;
    fn ENGINE_load_public_key(
        e: *mut ENGINE,
        id: *const c_char,
        ui: *const c_void,
        data: *mut c_void,
    ) -> *mut ffi::EVP_PKEY;
    fn ENGINE_remove(engine: *mut ENGINE) -> c_int;
    fn ENGINE_set_ciphers(engine: *mut ENGINE, selector: *const c_void) -> c_int;
    fn ENGINE_set_flags(engine: *mut ENGINE, flags: c_int) -> c_int;
    fn ENGINE_set_id(engine: *mut ENGINE, id: *const c_char) -> c_int;
    fn ENGINE_set_name(engine: *mut ENGINE, name: *const c_char) -> c_int;
    fn ENGINE_up_ref(engine: *mut ENGINE) -> c_int;
    fn UI_null() -> *const c_void;
}

const TEST_ENGINE: &CStr = c"openssl";

owned!(struct Reference(ENGINE), freed by ENGINE_free);

pub struct Engine {
    reference: Reference,
    /// Calls of `init` that `finish` has yet to match. One `finish` too many would free the engine.
    started: u32,
}

impl Engine {
    /// # Safety
    /// `engine` is null, or a structural reference that the caller hands over.
    unsafe fn own(engine: *mut ENGINE) -> Result<Self> {
        // SAFETY: as the caller promises.
        Ok(Self { reference: unsafe { Reference::from_ptr(engine)? }, started: 0 })
    }

    pub(in crate::sys) fn as_ptr(&self) -> *mut ENGINE {
        self.reference.as_ptr()
    }

    /// A listed engine, or else one from OpenSSL's folder of engines.
    pub fn find(id: &CStr) -> Result<Self> {
        if id == TEST_ENGINE {
            static LOADED: Once = Once::new();
            LOADED.call_once(Self::load_test_engine);
        }
        // SAFETY: the result is a new reference.
        unsafe { Self::own(ENGINE_by_id(id.as_ptr())) }
    }

    /// Loading it also puts it to use, for an RC4 that logs to stderr among others. Undo that.
    fn load_test_engine() {
        const INIT_ENGINE_OPENSSL: u64 = 0x800;
        const NO_REGISTER_ALL: c_int = 0x8;
        let find = || Self::all().into_iter().find(|engine| *engine.id() == *TEST_ENGINE);
        if find().is_some() {
            return;
        }
        // SAFETY: no settings are needed.
        unsafe { ffi::OPENSSL_init_ssl(INIT_ENGINE_OPENSSL, ptr::null()) };
        if let Some(engine) = find() {
            Role::ALL.iter().for_each(|&(_, role)| engine.unregister(role));
            engine.set_flags(engine.flags() | NO_REGISTER_ALL);
            // SAFETY: an engine need not have ciphers.
            unsafe { ENGINE_set_ciphers(engine.as_ptr(), ptr::null()) };
        }
    }

    /// OpenSSL's list. The links of an engine that has left it dangle, so walks start at its head.
    pub fn all() -> Vec<Self> {
        // SAFETY: each result is a new reference. `get_next` uses up the one that `pin` adds.
        unsafe {
            ENGINE_load_builtin_engines();
            let next = |engine: &Self| Self::own(ENGINE_get_next(engine.pin())).ok();
            iter::successors(Self::own(ENGINE_get_first()).ok(), next).collect()
        }
    }

    /// Adds a reference. OpenSSL's tables of methods hold none, so what enters them must never be freed.
    fn pin(&self) -> *mut ENGINE {
        // SAFETY: the engine is live.
        unsafe { ENGINE_up_ref(self.as_ptr()) };
        self.as_ptr()
    }

    pub fn is(&self, other: &Self) -> bool {
        self.as_ptr() == other.as_ptr()
    }

    pub fn add(&self) -> Result<()> {
        // SAFETY: the list takes its own reference.
        check(unsafe { ENGINE_add(self.as_ptr()) }).map(drop)
    }

    pub fn remove(&self) -> Result<()> {
        // SAFETY: OpenSSL checks that it is listed. It may be in a table still, hence the pin.
        check(unsafe { ENGINE_remove(self.pin()) }).map(drop)
    }

    pub fn id(&self) -> CString {
        // SAFETY: the engine is live, and its id is null or a C string.
        unsafe { copy(ENGINE_get_id(self.as_ptr())) }
    }

    pub fn name(&self) -> CString {
        // SAFETY: the engine is live, and its name is null or a C string.
        unsafe { copy(ENGINE_get_name(self.as_ptr())) }
    }

    pub fn set_id(&self, id: &CStr) {
        // SAFETY: OpenSSL keeps the pointer, so the copy is never freed.
        unsafe { ENGINE_set_id(self.as_ptr(), id.to_owned().into_raw()) };
    }

    pub fn set_name(&self, name: &CStr) {
        // SAFETY: OpenSSL keeps the pointer, so the copy is never freed.
        unsafe { ENGINE_set_name(self.as_ptr(), name.to_owned().into_raw()) };
    }

    pub fn flags(&self) -> c_int {
        // SAFETY: the engine is live.
        unsafe { ENGINE_get_flags(self.as_ptr()) }
    }

    pub fn set_flags(&self, flags: c_int) {
        // SAFETY: the engine is live.
        unsafe { ENGINE_set_flags(self.as_ptr(), flags) };
    }

    pub fn init(&mut self) -> Result<()> {
        // SAFETY: the engine is live.
        check(unsafe { ENGINE_init(self.as_ptr()) })?;
        self.started = self.started.saturating_add(1);
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        self.started =
            self.started.checked_sub(1).ok_or_else(|| Error::failure("init was not called on this object"))?;
        cache::invalidate_all();
        // SAFETY: this gives back a reference that `init` took.
        check(unsafe { ENGINE_finish(self.as_ptr()) }).map(drop)
    }

    pub fn private_key(&self, id: &CStr) -> Result<PKey<Private>> {
        self.load(ENGINE_load_private_key, id)
    }

    pub fn public_key(&self, id: &CStr) -> Result<PKey<Public>> {
        self.load(ENGINE_load_public_key, id)
    }

    fn load<T>(&self, loader: Loader, id: &CStr) -> Result<PKey<T>> {
        // SAFETY: the user interface that answers nothing is static, and the key is ours.
        unsafe { Ok(PKey::from_ptr(non_null(loader(self.as_ptr(), id.as_ptr(), UI_null(), ptr::null_mut()))?)) }
    }
}

/// # Safety
/// `text` is null or a C string.
unsafe fn copy(text: *const c_char) -> CString {
    // SAFETY: as the caller promises.
    if text.is_null() { c"".into() } else { unsafe { CStr::from_ptr(text) }.into() }
}
