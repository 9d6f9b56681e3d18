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
    Email = 0x81,
    Dns = 0x82,
    Uri = 0x86,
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
            AltName::Uri if !text.iter().all(u8::is_ascii_graphic) => return Err(refuse("must be percent-encoded")),
            _ if !text.is_ascii() => return Err(refuse("is not ASCII; write international names in punycode")),
            AltName::Ip => match String::from_utf8_lossy(text).parse().map_err(|_| refuse("is not an IP address"))? {
                IpAddr::V4(address) => address.octets().to_vec(),
                IpAddr::V6(address) => address.octets().to_vec(),
            },
            AltName::Email if !is_mailbox(text) => return Err(refuse("is not an e-mail address")),
            AltName::Uri if !has_scheme(text) => return Err(refuse("is not an absolute URI")),
            AltName::Dns | AltName::Email | AltName::Uri => text.to_vec(),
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

/// `local@domain`, without a display name or brackets.
fn is_mailbox(text: &[u8]) -> bool {
    let Some(at) = text.iter().rposition(|&byte| byte == b'@') else { return false };
    let (local, domain) = (&text[..at], &text[at + 1..]);
    let is_plain =
        |part: &[u8]| !part.is_empty() && part.iter().all(|byte| byte.is_ascii_graphic() && !b"@<>,".contains(byte));
    let is_quoted = matches!(local, [b'"', .., b'"']) && !local.iter().any(u8::is_ascii_control);
    (is_plain(local) || is_quoted) && is_plain(domain)
}

/// RFC 5280 asks for a scheme, and something after it.
fn has_scheme(text: &[u8]) -> bool {
    let length = text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
    text.first().is_some_and(u8::is_ascii_alphabetic) && matches!(text[length..], [b':', _, ..])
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
