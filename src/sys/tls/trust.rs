//! The certificates that a context trusts. Contexts share what they have in common, since a bundle
//! of roots takes a megabyte once it is parsed.

use foreign_types::ForeignTypeRef;
use openssl_sys as ffi;

use super::context::{Context, Fill, Trust};
use crate::error::Result;
use crate::sys::x509::Store;

impl Context {
    /// The store, to change or to hand out.
    pub fn store(&self) -> Result<Store> {
        if let Trust::Shared(fill) = self.extras().trust.get() {
            let store = Store::new()?;
            fill(&store)?;
            self.set_store(&store);
        }
        self.extras().trust.set(Trust::Own);
        Ok(self.view().cert_store().into())
    }

    /// Shares the store. For one that must not change, use [`trust_shared`](Self::trust_shared).
    pub fn set_store(&self, store: &Store) {
        let reference = std::mem::ManuallyDrop::new(store.clone());
        // SAFETY: the context takes over the new reference. A running check holds one to the old store.
        unsafe { ffi::SSL_CTX_set_cert_store(self.as_ptr(), reference.as_ptr()) };
        self.extras().trust.set(Trust::Own);
    }

    /// Borrows the `shared` store for as long as nothing is added; then `fill` makes the context its own.
    pub fn trust_shared(&self, shared: impl FnOnce() -> Result<Store>, fill: Fill) -> Result<()> {
        if matches!(self.extras().trust.get(), Trust::Own) {
            return fill(&self.store()?);
        }
        self.set_store(&shared()?);
        self.extras().trust.set(Trust::Shared(fill));
        Ok(())
    }
}
