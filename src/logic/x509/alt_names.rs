//! subjectAltName from data. No syntax is read on the way, so one value is always one name.

use std::net::IpAddr;

use openssl::nid::Nid;
use openssl::x509::X509Extension;

use crate::error::{Error, Result};
use crate::logic::reader::der::{SEQUENCE, element};
use crate::sys::asn1::object_from_nid;
use crate::sys::x509::extension::Extension;

/// The numbers are the tags of RFC 5280's GeneralName.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AltName {
    Dns = 0x82,
    Ip = 0x87,
}

#[derive(Default)]
pub struct AltNames(Vec<u8>);

impl AltNames {
    /// A refusal is a failure whose message names the cause.
    pub fn push(&mut self, kind: AltName, text: &[u8]) -> Result<()> {
        let refuse = |cause| Error::failure(format!("'{}' {cause}", text[..text.len().min(80)].escape_ascii()));
        let content = match kind {
            _ if text.contains(&0) => return Err(refuse("contains a NUL byte")),
            _ if text.is_empty() => return Err(refuse("is empty")),
            _ if !text.is_ascii() => return Err(refuse("is not ASCII; write international names in punycode")),
            AltName::Ip => match String::from_utf8_lossy(text).parse().map_err(|_| refuse("is not an IP address"))? {
                IpAddr::V4(address) => address.octets().to_vec(),
                IpAddr::V6(address) => address.octets().to_vec(),
            },
            AltName::Dns => text.to_vec(),
        };
        self.0.extend(element(kind as u8, &[&content])?);
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// RFC 5280 wants it `critical` if the subject is empty.
    pub fn to_extension(&self, critical: bool) -> Result<X509Extension> {
        let object = object_from_nid(Nid::SUBJECT_ALT_NAME)?;
        Ok(Extension::new(&object, critical, &element(SEQUENCE, &[&self.0])?)?.into_inner())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::sys::x509::{extension, general_name};

    proptest! {
        #[test]
        fn openssl_reads_each_value_as_one_name(hosts in prop::collection::vec("[ -~]{1,300}", 1..8)) {
            let mut names = AltNames::default();
            hosts.iter().try_for_each(|host| names.push(AltName::Dns, host.as_bytes())).unwrap();
            let made = names.to_extension(false).unwrap();
            let read = general_name::list_from_der(extension::data(&made).as_slice()).unwrap();
            prop_assert_eq!(read.iter().map(|name| name.dnsname().unwrap()).collect::<Vec<_>>(), hosts);
        }
    }
}
