//! `request:parse()`.

use super::{Request, this};
use crate::api::asn1::Text;
use crate::api::x509::algor::Algorithm;
use crate::api::x509::extension;
use crate::api::x509::name::Name;
use crate::bind::{Call, Data, Record, Reply};
use crate::error::Result;
use crate::sys::asn1::copy_object;
use crate::sys::x509::request as native;

pub fn parse(call: &Call) -> Result<Reply> {
    let request = this(call)?;
    let info = summary(&request)?.with("attributes", attributes(&request)?).with("pubkey", key(&request)?);
    let mut fields = summary(&request)?.with("req_info", info);
    if let Some((algorithm, signature)) = native::signature(&request) {
        fields.set("sig_alg", Algorithm::copy(algorithm)?);
        fields.set("signature", Text::copy(signature)?);
    }
    call.reply(fields)
}

/// lua-openssl has these at the top; in 2014 they were in `req_info`.
fn summary(request: &Request) -> Result<Record<'static>> {
    Ok(Record::new()
        .with("version", request.version())
        .with("subject", Name::copy(request.subject_name())?)
        .with("extensions", extensions(request)?))
}

/// `None` if the request has none.
pub fn extensions(request: &Request) -> Result<Option<Data<'static>>> {
    let extensions = request.requested_extensions()?;
    (!extensions.is_empty()).then(|| extension::list_to_data(extensions.iter().map(AsRef::as_ref))).transpose()
}

fn attributes(request: &Request) -> Result<Option<Data<'static>>> {
    let positions = 0..native::attribute_count(request);
    let attributes = positions.map(|position| native::attribute(request, position)).collect::<Result<Vec<_>>>()?;
    Ok((!attributes.is_empty()).then(|| Data::list(attributes)))
}

/// A key of an algorithm that OpenSSL lacks still has its OID.
fn key(request: &Request) -> Result<Option<Record<'static>>> {
    let algorithm = native::key_algorithm(request).map(copy_object).transpose()?;
    Ok(algorithm.map(|algorithm| Record::new().with("algorithm", algorithm).with("pubkey", request.key().ok())))
}
