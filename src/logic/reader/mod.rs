//! The one reader: finds keys, certificates and messages in bytes as people save them, and says what
//! they are. It leaves the parsing of each block to others.

mod armour;
pub mod cost;
pub mod der;
pub mod file;
mod kind;
mod package;
pub mod resemblance;
mod shape;
mod ssh;
mod stray;
#[cfg(test)]
mod tests;
mod text;
mod wrapping;
pub mod xml;

use zeroize::Zeroizing;

pub use kind::Kind;
pub use shape::identify;
pub use text::{from_wide, split_while};

use crate::error::{Error, Explain, Result};
use crate::logic::codec::base64;
use crate::sys::memory;

/// Bounds the bookkeeping, which for tiny blocks outweighs the input.
const MOST_BLOCKS: usize = 100_000;
/// OpenSSL's parsers count in an `int`, and the openssl crate cuts a length to fit.
const LONGEST_INPUT: usize = i32::MAX as usize;

type Secret = Zeroizing<Vec<u8>>;

pub struct Block {
    pub kind: Kind,
    /// One DER or BER element, or its ciphertext. A trusted certificate is followed by its trust
    /// settings, which `d2i_X509` ignores and `d2i_X509_AUX` reads. Keys of SSH and Microsoft are in their own formats.
    pub der: Secret,
    pub encryption: Option<Encryption>,
}

/// The `DEK-Info` header of a traditional encrypted key.
pub struct Encryption {
    pub cipher: String,
    pub iv: Vec<u8>,
}

/// For callers that search an input themselves before they give it to the reader.
pub fn check_length(input: &[u8]) -> Result<()> {
    if input.len() > LONGEST_INPUT { Err(Error::failure("input is too long: it must be under 2 GiB")) } else { Ok(()) }
}

/// The first block of a wanted kind. A failure says what the input is instead, and names what was
/// wanted after `wanted[0]`.
pub fn first(input: &[u8], wanted: &[Kind]) -> Result<Block> {
    Contents::of(input)?.first(wanted)
}

/// As [`Contents::all`].
pub fn all(input: &[u8], wanted: &[Kind]) -> Result<Vec<Block>> {
    Contents::of(input)?.all(wanted)
}

/// Whether `input` starts with something known, in binary.
pub fn is_der(input: &[u8]) -> bool {
    identify(der::outermost(input)).is_some()
}

/// Everything in an input, for callers that prefer one kind to another.
pub struct Contents(Vec<Entry>);

enum Entry {
    Sound(Block),
    /// Reported only to a caller who would have used it.
    Damaged {
        kind: Option<Kind>,
        fault: &'static str,
    },
    /// The remains of a certificate or CRL between the blocks. Reported only to a caller who wants them all.
    Stray(&'static str),
}

impl Contents {
    pub fn of(input: &[u8]) -> Result<Self> {
        check_length(input)?;
        Self::within(input, 0)
    }

    /// `layers` is the number of wrappings that were taken off `input`.
    fn within(input: &[u8], layers: usize) -> Result<Self> {
        let mut contents = Self(Vec::new());
        if let Some(kind) = shape::by_signature(input) {
            contents.add(Entry::Sound(Block { kind, der: memory::copy(input)?.into(), encryption: None }))?;
            contents.add_sections(text::narrow(input)?.as_ref().map_or(input, |text| text))?;
            return Ok(contents);
        }
        // Binary goes first, since a message may have PEM as its content.
        let rest = contents.add_binary(input)?;
        if contents.0.is_empty() {
            contents.add_text(text::narrow(input)?.as_ref().map_or(input, |text| text), layers)?;
        } else if contents.0.iter().any(|entry| entry.kind().is_some()) {
            contents.add_sections(text::narrow(rest)?.as_ref().map_or(rest, |text| text))?;
        }
        Ok(contents)
    }

    /// Every block of a wanted kind, in order; at least one. A .p7b stands for the certificates and
    /// CRLs in it. One damaged block fails them all.
    pub fn all(self, wanted: &[Kind]) -> Result<Vec<Block>> {
        let unpacks = package::could_hold(wanted);
        let (lack, count, mut blocks) = (self.lack_of(wanted), self.0.len(), Vec::new());
        if !self.offers(wanted) {
            return Err(lack);
        }
        for (index, entry) in self.0.into_iter().enumerate() {
            let is_disguised = matches!(&entry, Entry::Sound(block) if stray::is_disguised(block.kind, &block.der));
            let found = match entry.kind() {
                _ if unpacks && is_disguised => Entry::Stray("is damaged").into_block().map(|block| vec![block]),
                Some(Kind::Message) if unpacks => entry.into_block().and_then(|block| package::unpack(&block.der)),
                Some(kind) if !wanted.contains(&kind) => continue,
                _ => entry.into_block().map(|block| vec![block]),
            };
            let found = if count > 1 { found.context(format_args!("block {} of {count}", index + 1)) } else { found };
            blocks.extend(found?.into_iter().filter(|block| wanted.contains(&block.kind)));
            check_count(blocks.len())?;
        }
        if blocks.is_empty() { Err(lack) } else { Ok(blocks) }
    }

    /// Whether [`all`](Self::all) has anything to look at.
    pub fn offers(&self, wanted: &[Kind]) -> bool {
        self.has(wanted) || package::could_hold(wanted) && self.has(&[Kind::Message])
    }

    pub fn has(&self, kinds: &[Kind]) -> bool {
        self.position(kinds).is_some()
    }

    pub fn first(mut self, wanted: &[Kind]) -> Result<Block> {
        let index = self.position(wanted).ok_or_else(|| self.lack_of(wanted))?;
        self.0.swap_remove(index).into_block()
    }

    fn position(&self, kinds: &[Kind]) -> Option<usize> {
        self.0.iter().position(|entry| entry.kind().is_some_and(|kind| kinds.contains(&kind)))
    }

    pub fn lack_of(&self, wanted: &[Kind]) -> Error {
        self.mismatch(wanted.first().map_or("what was expected", |kind| kind.description()))
    }

    /// The failure for a caller who finds no `wanted` here.
    #[cold]
    pub fn mismatch(&self, wanted: &str) -> Error {
        Error::failure(match (self.0.iter().find_map(Entry::kind), self.0.first()) {
            (Some(kind), _) => format!("this is {}, not {wanted}", kind.description()),
            (None, Some(Entry::Damaged { fault, .. })) => format!("not {wanted}: the input {fault}"),
            (None, _) => format!("not {wanted}: the input is not PEM, DER or base64 of any known kind"),
        })
    }

    fn add(&mut self, entry: Entry) -> Result<()> {
        check_count(self.0.len() + 1)?;
        self.0.push(entry);
        Ok(())
    }

    /// Adds the elements that `input` starts with, and gives what follows them.
    fn add_binary<'a>(&mut self, mut input: &'a [u8]) -> Result<&'a [u8]> {
        while let Some((element, rest)) = der::split(input) {
            let Some(kind) = shape::identify(element) else { return Ok(input) };
            let rest = if kind == Kind::Certificate { shape::skip_trust_settings(rest) } else { rest };
            let mut der = Secret::default();
            memory::append(&mut der, &input[..input.len() - rest.len()])?;
            self.add(Entry::Sound(Block { kind, der, encryption: None }))?;
            if kind == Kind::Certificate && stray::starts_trust_settings(rest) {
                self.add(Entry::Stray("has damaged trust settings"))?;
            }
            input = skip_separators(rest);
        }
        if der::starts_long_sequence(input) {
            self.add(Entry::Damaged { kind: None, fault: "is truncated" })?;
        }
        Ok(input)
    }

    /// Adds the PEM blocks of `text`, and whatever lies between them.
    fn add_sections(&mut self, text: &[u8]) -> Result<()> {
        let mut scanner = armour::Scanner::new(text);
        loop {
            let (skipped, section) = scanner.advance();
            stray::find(skipped).map_or(Ok(()), |fault| self.add(Entry::Stray(fault)))?;
            let Some(section) = section else { return Ok(()) };
            if !section.is_commented_out {
                self.add_section(&section)?;
            }
            // `cat` joins DER to PEM as readily as to DER.
            let next = skip_separators(scanner.rest);
            if der::starts_long_sequence(next) && der::has_definite_length(next) {
                scanner.rest = self.add_binary(next)?;
            }
        }
    }

    fn add_section(&mut self, section: &armour::Section) -> Result<()> {
        match section.decode()? {
            // Several may share one pair of markers.
            Entry::Sound(Block { kind: kind @ (Kind::Certificate | Kind::Crl), der, encryption: None })
                if !section.has_trust_settings()
                    && der::split(&der)
                        .is_some_and(|(first, rest)| !rest.is_empty() && shape::identify(first) == Some(kind)) =>
            {
                let rest = self.add_binary(&der)?;
                stray::find(rest).map_or(Ok(()), |fault| self.add(Entry::Stray(fault)))
            }
            entry => self.add(entry),
        }
    }

    fn add_text(&mut self, text: &[u8], layers: usize) -> Result<()> {
        self.add_sections(text)?;
        if self.0.iter().all(|entry| matches!(entry, Entry::Stray(_))) {
            self.0.clear();
        }
        if self.0.iter().any(Entry::is_readable) {
            return Ok(());
        }
        let plain = text::unwrap(text)?;
        // Whatever a JWK quotes is not its key.
        if memchr::memmem::find(text, b"\"kty").is_none() {
            if self.0.is_empty() {
                self.add_unarmoured(text, plain.trim_ascii(), layers)?;
            }
            // Under URL-encoding, PEM still has its hyphens, and passes for damaged or unknown.
            if !self.0.iter().any(Entry::is_readable)
                && let Some(decoded) = wrapping::url_decoded(text)?
            {
                self.replace_with_wrapped(&decoded, layers)?;
            }
        }
        match self.0.is_empty().then(|| text::diagnose(text, plain.trim_ascii())).flatten() {
            Some(entry) => self.add(entry),
            None => Ok(()),
        }
    }

    /// For text that has no PEM. `plain` is the same text without escapes and quoting.
    fn add_unarmoured(&mut self, text: &[u8], plain: &[u8], layers: usize) -> Result<()> {
        let mut binary = Secret::default();
        if base64::decode(plain, &mut binary).is_ok() {
            let has_signature = shape::by_signature(&binary).is_some();
            let rest = if has_signature { &binary[..] } else { self.add_binary(&binary)? };
            if !self.0.is_empty() {
                return stray::find(rest).map_or(Ok(()), |fault| self.add(Entry::Stray(fault)));
            }
            if has_signature || wrapping::is_text(&binary) {
                return self.replace_with_wrapped(&binary, layers);
            }
        }
        self.0 = wrapping::client_certificates(plain)?;
        for find in [ssh::find, xml::find] {
            if self.0.is_empty() {
                self.0.extend(find(text)?);
            }
        }
        Ok(())
    }

    /// Takes the contents of `inner`, if it has any.
    fn replace_with_wrapped(&mut self, inner: &[u8], layers: usize) -> Result<()> {
        let entries = match layers {
            wrapping::MOST_LAYERS => vec![Entry::Damaged { kind: None, fault: wrapping::TOO_DEEP }],
            _ if inner.trim_ascii().is_empty() => Vec::new(),
            _ => Self::within(inner, layers + 1)?.0,
        };
        if !entries.is_empty() {
            self.0 = entries;
        }
        Ok(())
    }
}

impl Entry {
    /// Something that can be named but not read.
    fn foreign(description: &'static str) -> Self {
        Self::Sound(Block { kind: Kind::Foreign(description), der: Secret::default(), encryption: None })
    }

    fn is_readable(&self) -> bool {
        matches!(self, Self::Sound(block) if !matches!(block.kind, Kind::Foreign(_)))
    }

    fn kind(&self) -> Option<Kind> {
        match self {
            Self::Sound(block) => Some(block.kind),
            Self::Damaged { kind, .. } => *kind,
            Self::Stray(_) => None,
        }
    }

    fn into_block(self) -> Result<Block> {
        match self {
            Self::Sound(block) => Ok(block),
            Self::Stray(fault) => Err(Error::failure(format!("the input has a certificate or CRL that {fault}"))),
            Self::Damaged { kind, fault } => {
                let what = kind.map_or("a block", Kind::description);
                Err(Error::failure(format!("the input has {what} that {fault}")))
            }
        }
    }
}

fn check_count(blocks: usize) -> Result<()> {
    if blocks > MOST_BLOCKS {
        Err(Error::failure(format!("the input has more than {MOST_BLOCKS} blocks")))
    } else {
        Ok(())
    }
}

/// Files that each end in a line break or a NUL get joined too.
fn skip_separators(input: &[u8]) -> &[u8] {
    split_while(input, |byte| b"\0\r\n".contains(&byte)).1
}
