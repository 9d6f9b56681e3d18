//! Opens a PKCS#12 file (RFC 7292). `PKCS12_parse` would run whatever iteration counts it finds,
//! even inside encrypted parts, so the walk is ours and only the cryptography is OpenSSL's.

use std::mem;

use zeroize::Zeroizing;

use super::password::{self, Spelling};
use crate::error::{Error, Explain, Result};
use crate::logic::reader::cost::Budget;
use crate::logic::reader::der::{self, CONTEXT_0, Element, OCTET_STRING, SEQUENCE};
use crate::sys::memory;
use crate::sys::{pbe, pkcs12};

type Secret = Zeroizing<Vec<u8>>;

/// 1.2.840.113549, which the arcs below follow.
const RSADSI: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d";
const DATA: &[u8] = &[1, 7, 1];
const ENCRYPTED_DATA: &[u8] = &[1, 7, 6];
const KEY_BAG: &[u8] = &[1, 12, 10, 1, 1];
const SHROUDED_KEY_BAG: &[u8] = &[1, 12, 10, 1, 2];
const CERTIFICATE_BAG: &[u8] = &[1, 12, 10, 1, 3];
const CRL_BAG: &[u8] = &[1, 12, 10, 1, 4];
const SECRET_BAG: &[u8] = &[1, 12, 10, 1, 5];
const NESTED_BAG: &[u8] = &[1, 12, 10, 1, 6];
const X509_CERTIFICATE: &[u8] = &[1, 9, 22, 1];
const FRIENDLY_NAME: &[u8] = &[1, 9, 20];
const LOCAL_KEY_ID: &[u8] = &[1, 9, 21];
const PBMAC1: &[u8] = &[1, 5, 14];
/// 2.16.840.1.113894.746875.1.1, by which Java knows a trusted certificate.
const TRUSTED_USAGE: &[u8] = b"\x60\x86\x48\x01\x86\xf9\x66\xad\xca\x7b\x01\x01";

/// Of bags in bags, and of BER strings in strings.
const DEEPEST: usize = 8;
/// Each is compared with every certificate.
pub const MOST_KEYS: usize = 1000;
const WRONG_PASSWORD: &str = "wrong password, or the file is damaged";

#[derive(Default)]
pub struct Contents {
    /// As PKCS#8.
    pub keys: Vec<Item>,
    pub certificates: Vec<Item>,
    pub skipped: Vec<Skipped>,
}

pub struct Item {
    pub der: Secret,
    pub labels: Labels,
}

/// What the attributes of a bag say.
pub struct Labels {
    pub name: Option<String>,
    /// Shared by a key and its certificate.
    pub id: Option<Vec<u8>>,
    pub is_trusted: bool,
}

/// A bag that gives no key or certificate.
pub struct Skipped {
    pub kind: &'static str,
    pub name: Option<String>,
    pub reason: String,
}

pub fn open(file: &[u8], password: &[u8]) -> Result<Contents> {
    let [_version, payload, mac] = sequence(file)?.fields();
    let [kind, parts] = payload.fields();
    if arcs(kind) != DATA {
        return Err(Error::failure("the file is protected by a signature, which is not supported"));
    }
    let spellings = password::spellings(password);
    let mut opener = Opener { spellings, budget: Budget::default(), found: Contents::default(), keys: Vec::new() };
    // Parsing is part of the check, so junk in the place of the MAC does not pass for its absence.
    if mac.tag != 0 {
        opener.check_mac(file, mac)?;
    }
    for part in members(sequence(&explicit_octets(parts)?)?)? {
        opener.open_part(part)?;
    }
    opener.open_keys()?;
    Ok(opener.found)
}

struct Opener {
    spellings: Vec<Spelling>,
    budget: Budget,
    found: Contents,
    /// Each with whether it is encrypted. They are opened last, so that many keys cannot use up the budget of the rest.
    keys: Vec<(Item, bool)>,
}

impl Opener {
    fn check_mac(&mut self, file: &[u8], mac: Element) -> Result<()> {
        let [digest_info, _salt, iterations] = mac.fields();
        let [algorithm] = digest_info.fields();
        for index in 0..self.spellings.len() {
            match algorithm.fields() {
                [name, parameters] if arcs(name) == PBMAC1 => self.budget.spend_on(parameters.fields::<1>()[0])?,
                _ => self.budget.spend_iterations(iterations.magnitude())?,
            }
            if pkcs12::mac_matches(file, bytes(&self.spellings[index])).context("cannot check the file's MAC")? {
                self.spellings.swap(0, index);
                return Ok(());
            }
        }
        Err(Error::failure(format!("{WRONG_PASSWORD} (mac verify failure)")))
    }

    fn open_part(&mut self, part: Element) -> Result<()> {
        let [kind, content] = part.fields();
        let bags = match arcs(kind) {
            DATA => explicit_octets(content)?,
            ENCRYPTED_DATA => {
                let [_version, encrypted] = content.fields::<1>()[0].fields();
                let (_kind, rest) = der::split(encrypted.content).ok_or_else(damaged)?;
                self.decrypt(rest)?
            }
            _ => return Err(Error::failure("the file has a part that no password opens")),
        };
        self.open_bags(sequence(&bags)?, DEEPEST)
    }

    fn open_bags(&mut self, bags: Element, depth_left: usize) -> Result<()> {
        for bag in members(bags)? {
            let [kind, wrapper, attributes] = bag.fields();
            let [value] = wrapper.fields();
            let item = |der| Item { der, labels: Labels::of(attributes) };
            match (arcs(kind), value.fields()) {
                _ if wrapper.tag != CONTEXT_0 => return Err(damaged()),
                (KEY_BAG, _) => self.keys.push((item(wrapper.content.to_vec().into()), false)),
                (SHROUDED_KEY_BAG, _) => self.keys.push((item(value.content.to_vec().into()), true)),
                (CERTIFICATE_BAG, [kind, certificate]) if arcs(kind) == X509_CERTIFICATE => {
                    self.found.certificates.push(item(explicit_octets(certificate)?));
                }
                (NESTED_BAG, _) => self.open_bags(value, depth_left.checked_sub(1).ok_or_else(too_deep)?)?,
                (other, _) => {
                    let kind = match other {
                        CERTIFICATE_BAG => "certificate",
                        CRL_BAG => "crl",
                        SECRET_BAG => "secret",
                        _ => "unknown",
                    };
                    let reason = "only private keys and X.509 certificates are read".into();
                    self.found.skipped.push(Skipped { kind, name: Labels::of(attributes).name, reason });
                }
            }
        }
        Ok(())
    }

    /// The first key must open. Another may have a password of its own, which must not lock the first away.
    fn open_keys(&mut self) -> Result<()> {
        for (index, (Item { der, labels }, is_encrypted)) in mem::take(&mut self.keys).into_iter().enumerate() {
            let opened = match is_encrypted {
                _ if index >= MOST_KEYS => Err(Error::failure(format!("the file has more than {MOST_KEYS} keys"))),
                true => self.decrypt(&der),
                false => Ok(der),
            };
            match opened {
                Ok(der) => self.found.keys.push(Item { der, labels }),
                Err(error) if index == 0 => return Err(error),
                Err(error) => self.found.skipped.push(Skipped::key(labels, &error)),
            }
        }
        Ok(())
    }

    /// `encrypted` is a scheme followed by its ciphertext.
    fn decrypt(&mut self, encrypted: &[u8]) -> Result<Secret> {
        let (scheme, rest) = der::split(encrypted).ok_or_else(damaged)?;
        let ciphertext = octets(der::split(rest).ok_or_else(damaged)?.0)?;
        for spelling in &self.spellings {
            self.budget.spend_on(scheme)?;
            match pbe::attempt(encrypted, &ciphertext, bytes(spelling)) {
                // A stream cipher, or one wrong password in 256, gives noise instead of a failure.
                Ok(plaintext) if sequence(&plaintext).is_ok() => return Ok(plaintext),
                Err(error) if !pbe::is_bad_padding(&error) => return Err(error).context("cannot decrypt the file"),
                _ => {}
            }
        }
        Err(Error::failure(format!("{WRONG_PASSWORD} (bad decrypt)")))
    }
}

fn bytes(spelling: &Spelling) -> Option<&[u8]> {
    spelling.as_ref().map(|bytes| bytes.as_slice())
}

impl Skipped {
    pub fn key(labels: Labels, error: &Error) -> Self {
        Self { kind: "key", name: labels.name, reason: error.to_string() }
    }
}

impl Labels {
    fn of(attributes: Element) -> Self {
        let value = |is_wanted: fn(Element) -> bool| {
            let [_, values] = attributes.children().map(Element::fields).find(|&[kind, _]| is_wanted(kind))?;
            values.children().next().map(|value| value.content)
        };
        Self {
            name: value(|kind| arcs(kind) == FRIENDLY_NAME).map(from_utf16),
            id: value(|kind| arcs(kind) == LOCAL_KEY_ID).map(<[u8]>::to_vec),
            is_trusted: value(|kind| kind.content == TRUSTED_USAGE).is_some(),
        }
    }
}

fn from_utf16(bytes: &[u8]) -> String {
    let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect();
    String::from_utf16_lossy(units.strip_suffix(&[0]).unwrap_or(&units))
}

fn arcs(oid: Element<'_>) -> &[u8] {
    oid.content.strip_prefix(RSADSI).unwrap_or_default()
}

fn sequence(whole: &[u8]) -> Result<Element<'_>> {
    match der::split(whole) {
        Some((element @ Element { tag: SEQUENCE, .. }, [])) => Ok(element),
        _ => Err(damaged()),
    }
}

/// Unlike `Element::children`, this refuses a list that breaks off.
fn members(list: Element<'_>) -> Result<Vec<Element<'_>>> {
    let (mut members, mut rest) = (Vec::new(), list.content);
    while !rest.is_empty() {
        let (member, after) = der::split(rest).ok_or_else(damaged)?;
        members.push(member);
        rest = after;
    }
    Ok(members)
}

fn explicit_octets(wrapper: Element) -> Result<Secret> {
    octets(wrapper.fields::<1>()[0])
}

/// An octet string, which BER may have cut into pieces, and whose tag may be an implicit `[0]`.
fn octets(string: Element) -> Result<Secret> {
    fn gather(string: Element, depth_left: usize, whole: &mut Vec<u8>) -> Result<()> {
        const PRIMITIVE_0: u8 = 0x80;
        const PIECES: u8 = 0x20 | OCTET_STRING;
        match string.tag {
            OCTET_STRING | PRIMITIVE_0 => memory::append(whole, string.content),
            PIECES | CONTEXT_0 => {
                let depth_left = depth_left.checked_sub(1).ok_or_else(too_deep)?;
                members(string)?.into_iter().try_for_each(|piece| gather(piece, depth_left, whole))
            }
            _ => Err(damaged()),
        }
    }
    let mut whole = Secret::new(memory::with_capacity(string.content.len())?);
    gather(string, DEEPEST, &mut whole)?;
    Ok(whole)
}

fn damaged() -> Error {
    Error::failure("the PKCS#12 file is damaged")
}

fn too_deep() -> Error {
    Error::failure(format!("the PKCS#12 file is nested more than {DEEPEST} deep"))
}
