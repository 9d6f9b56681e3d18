//! What chains need of their TLS filters. As in OpenSSL, the TLS layer provides that filter.

use std::ffi::c_int;

use openssl_sys as ffi;

use super::{BIO_TYPE_FILTER, Bio, Quiet};
use crate::error::Result;

pub(in crate::sys) const BIO_TYPE_SSL: c_int = 7 | BIO_TYPE_FILTER;

/// Each does nothing where there is no TLS filter.
pub(in crate::sys) trait TlsFilters {
    /// A callback runs in the midst of a transfer, so it must leave that chain alone.
    fn require_no_callback(&self) -> Result<()>;

    /// Any use of a TLS filter may write.
    fn tls_without_sigpipe(&self) -> Option<Quiet>;

    /// The connection of a TLS filter talks through the filter's next member.
    fn update_transport(&self) -> Result<()>;

    /// What the connection of this very BIO reads and writes.
    fn transports(&self) -> impl Iterator<Item = Bio>;

    /// # Safety
    /// OpenSSL is about to free `bio`.
    unsafe fn release_connection(bio: *mut ffi::BIO);
}

impl Bio {
    pub fn has_tls(&self) -> bool {
        self.is_filter() && self.members().any(|member| member.kind() == BIO_TYPE_SSL)
    }
}
