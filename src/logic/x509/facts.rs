//! What extensions say, as plain values. One that is repeated or damaged is a failure, and never taken for absent.

use std::cell::OnceCell;
use std::net::IpAddr;

use openssl::nid::Nid;
use openssl::x509::{GeneralNameRef, X509ExtensionRef};

use super::field::label;
use crate::error::{Error, Explain, Result};
use crate::logic::reader::der;
use crate::sys::asn1::object_to_text;
use crate::sys::x509::decoded;
use crate::sys::x509::extension::{data, nid};
use crate::sys::x509::general_name::{View, view};

pub type Texts = Vec<Vec<u8>>;

/// The extensions of a certificate, a request, a CRL or an entry of one.
pub struct Facts<'a> {
    extensions: Vec<(Nid, &'a X509ExtensionRef)>,
    /// Each URL of authorityInfoAccess, after its method.
    access: OnceCell<Vec<(Nid, Vec<u8>)>>,
}

/// Each has the bytes that it was written with, NULs included.
#[derive(Default)]
pub struct Names {
    pub dns: Texts,
    pub ip: Vec<String>,
    pub email: Texts,
    pub uri: Texts,
}

impl<'a> Facts<'a> {
    pub fn new(extensions: impl IntoIterator<Item = &'a X509ExtensionRef>) -> Self {
        let extensions = extensions.into_iter().map(|extension| (nid(extension), extension)).collect();
        Self { extensions, access: OnceCell::new() }
    }

    /// What `read` makes of the one extension of this kind, if there is one.
    pub fn read<T>(&self, kind: Nid, read: impl FnOnce(&X509ExtensionRef) -> Result<T>) -> Result<Option<T>> {
        let mut found = self.extensions.iter().filter(|&&(nid, _)| nid == kind);
        let Some(&(_, extension)) = found.next() else { return Ok(None) };
        let name = kind.short_name()?;
        if found.next().is_some() {
            return Err(Error::failure(format!("the extension {name} appears twice")));
        }
        let value = read(extension).and_then(|value| match der::split(data(extension).as_slice()) {
            Some((_, [])) => Ok(value),
            _ => Err(Error::failure("bytes follow its value")),
        });
        value.map(Some).context(format_args!("the extension {name} is damaged"))
    }

    fn or_empty<T: Default>(&self, kind: Nid, read: impl FnOnce(&X509ExtensionRef) -> Result<T>) -> Result<T> {
        self.read(kind, read).map(Option::unwrap_or_default)
    }

    pub fn alt_names(&self) -> Result<Names> {
        self.or_empty(Nid::SUBJECT_ALT_NAME, |extension| {
            let mut names = Names::default();
            for name in &decoded::names(extension)? {
                match view(name) {
                    View::Dns(text) => names.dns.push(text.as_slice().into()),
                    View::Ip(octets) => names.ip.push(address(octets.as_slice())?.to_string()),
                    View::Email(text) => names.email.push(text.as_slice().into()),
                    View::Uri(text) => names.uri.push(text.as_slice().into()),
                    _ => {}
                }
            }
            Ok(names)
        })
    }

    /// Whether the holder is an authority, and the length of the path below it.
    pub fn constraints(&self) -> Result<(bool, Option<u32>)> {
        self.or_empty(Nid::BASIC_CONSTRAINTS, |extension| {
            let (authority, length) = decoded::basic_constraints(extension)?;
            let length = length.map(|length| {
                let digits = length.to_vec();
                let fits = !length.is_negative() && digits.len() <= size_of::<u32>();
                let number = || digits.iter().fold(0, |number, &digit| number << 8 | u32::from(digit));
                fits.then(number).ok_or_else(|| Error::failure("the path length is out of range"))
            });
            Ok((authority, length.transpose()?))
        })
    }

    /// The numbers of the bits that are set.
    pub fn key_usage(&self) -> Result<Vec<usize>> {
        self.or_empty(Nid::KEY_USAGE, |extension| {
            let bits = decoded::key_usage(extension)?;
            some_usage((0..bits.len()).filter(|&bit| bits[bit]).collect())
        })
    }

    pub fn extended_key_usage(&self) -> Result<Texts> {
        self.or_empty(Nid::EXT_KEY_USAGE, |extension| {
            some_usage(decoded::extended_key_usage(extension)?.iter().map(label).collect::<Result<_>>()?)
        })
    }

    pub fn policies(&self) -> Result<Texts> {
        self.or_empty(Nid::CERTIFICATE_POLICIES, |extension| {
            decoded::policies(extension)?.iter().map(|policy| object_to_text(policy, true)).collect()
        })
    }

    /// `method` is `AD_OCSP` or `AD_CA_ISSUERS`.
    pub fn access_urls(&self, method: Nid) -> Result<Texts> {
        let read = |extension: &X509ExtensionRef| {
            let ways = decoded::access(extension)?;
            Ok(ways.iter().filter_map(|way| Some((way.method().nid(), url(way.location())?))).collect())
        };
        let urls = match self.access.get() {
            Some(urls) => urls,
            None => self.or_empty(Nid::INFO_ACCESS, read).map(|urls| self.access.get_or_init(|| urls))?,
        };
        Ok(urls.iter().filter(|&&(nid, _)| nid == method).map(|(_, url)| url.clone()).collect())
    }

    pub fn crl_urls(&self) -> Result<Texts> {
        self.or_empty(Nid::CRL_DISTRIBUTION_POINTS, |extension| {
            let points = decoded::distribution_points(extension)?;
            Ok(points.iter().filter_map(|point| point.distpoint()?.fullname()).flatten().filter_map(url).collect())
        })
    }

    pub fn subject_key_id(&self) -> Result<Option<Vec<u8>>> {
        self.read(Nid::SUBJECT_KEY_IDENTIFIER, decoded::subject_key_id)
    }

    pub fn authority_key_id(&self) -> Result<Option<Vec<u8>>> {
        self.or_empty(Nid::AUTHORITY_KEY_IDENTIFIER, decoded::authority_key_id)
    }
}

/// An extension that allows nothing must not look like an absent one, which allows everything.
fn some_usage<T>(usages: Vec<T>) -> Result<Vec<T>> {
    if usages.is_empty() { Err(Error::failure("it names no usage")) } else { Ok(usages) }
}

fn address(octets: &[u8]) -> Result<IpAddr> {
    let address = <[u8; 4]>::try_from(octets).map(IpAddr::from);
    let address = address.or_else(|_| <[u8; 16]>::try_from(octets).map(IpAddr::from));
    address.map_err(|_| Error::failure(format!("an IP address has {} bytes", octets.len())))
}

fn url(name: &GeneralNameRef) -> Option<Vec<u8>> {
    match view(name) {
        View::Uri(text) => Some(text.as_slice().into()),
        _ => None,
    }
}
