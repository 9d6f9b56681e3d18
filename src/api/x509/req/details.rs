//! `request:details`: what it asks for, as plain Lua data.

use super::this;
use crate::api::x509::details::{signed, with_holder};
use crate::bind::{Call, Reply};
use crate::error::{Error, Explain, Result};
use crate::logic::x509::facts::Facts;
use crate::sys::x509::name::rfc2253;
use crate::sys::x509::request as native;

pub(super) fn details(call: &Call) -> Result<Reply> {
    let request = this(call)?;
    let (algorithm, _) = native::signature(&request).ok_or_else(|| Error::failure("the request is not signed"))?;
    if native::has_rival_extensions(&request)? {
        return Err(Error::failure("the request has more than one list of extensions"));
    }
    let extensions = request.requested_extensions()?;
    let facts = Facts::new(extensions.iter().map(AsRef::as_ref));
    let fields = signed(&request.to_der()?, algorithm, &facts)?
        .with("subject", rfc2253(request.subject_name()).context("subject")?);
    call.reply(with_holder(fields, &native::key_info(&request)?, None, &facts)?)
}
