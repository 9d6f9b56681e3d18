//! `ocsp_certid`: names a certificate.

use crate::api::asn1::{self, Integer, Text};
use crate::api::{digest, x509};
use crate::bind::{Call, Export, Record, Reply, class};
use crate::error::Result;
use crate::sys::asn1::copy_object;
use crate::sys::ocsp::CertId;

class!(CertId, "openssl.ocsp_certid", weight: 256, methods: [&[("info", info)]]);

pub const FUNCTIONS: &[Export] = &[("certid_new", new)];

fn new(call: &Call) -> Result<Reply> {
    let (subject, issuer) = (call.arg(1), x509::from_value(call.arg(2))?);
    let digest = digest::from_value_or(call.arg(3), c"sha256")?.built_in()?;
    call.reply(match subject.is::<x509::Certificate>() {
        true => CertId::of_certificate(digest, &*x509::from_value(subject)?, &issuer)?,
        false => CertId::of_serial(digest, &*asn1::integer_from_value(subject)?, &issuer)?,
    })
}

fn info(call: &Call) -> Result<Reply> {
    let id = call.arg(1).object::<CertId>()?;
    let fields = id.fields();
    call.reply(
        Record::new()
            .with("hashAlgorithm", copy_object(fields.digest)?)
            .with("issuerNameHash", Text::copy(fields.name_hash)?)
            .with("issuerKeyHash", Text::copy(fields.key_hash)?)
            .with("serialNumber", Integer::copy(fields.serial)?),
    )
}
