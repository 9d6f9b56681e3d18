//! What a new context starts with.

use openssl_sys as ffi;

use super::{Context, Protocol, Role, anonymous, callbacks, resumption, server_name, verification};
use crate::error::Result;

impl Context {
    /// It speaks version 1.2 and newer, or what the system's configuration leaves of those.
    pub fn new(protocol: Protocol, role: Role) -> Result<Self> {
        let context = Self::bare(protocol, role)?;
        verification::install(&context);
        server_name::install(&context);
        resumption::install(&context);
        anonymous::install(&context);
        callbacks::install(&context);
        crate::sys::x509::verify::install_rules(context.view().cert_store())?;
        let [oldest, newest] = context.versions();
        context.extras().system_versions.set([oldest, newest]);
        let floor = match protocol {
            Protocol::Tls => oldest.max(ffi::TLS1_2_VERSION.into()),
            Protocol::Dtls => ffi::DTLS1_2_VERSION.into(),
        };
        context.set_versions([floor, newest])?;
        Ok(context)
    }
}
