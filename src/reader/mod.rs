//! The one reader: finds keys, certificates and messages in bytes as people save them, and says what
//! they are. It knows nothing of Lua, and leaves the parsing of each block to OpenSSL.

mod armour;
pub mod cost;
pub mod der;
mod kind;
mod shape;
#[cfg(test)]
mod tests;
mod text;

use zeroize::Zeroizing;

pub use kind::Kind;
pub use shape::identify;
pub use text::{from_wide, split_while};

use crate::codec::base64;
use crate::error::{Error, Result};
use crate::memory;

/// Bounds the bookkeeping, which for tiny blocks outweighs the input.
const MOST_BLOCKS: usize = 100_000;
/// OpenSSL's parsers count in an `int`, and the openssl crate cuts a length to fit.
const LONGEST_INPUT: usize = i32::MAX as usize;

type Secret = Zeroizing<Vec<u8>>;

pub struct Block {
    pub kind: Kind,
    /// One DER or BER element, or its ciphertext. A trusted certificate is followed by its trust
    /// settings, which `d2i_X509` ignores and `d2i_X509_AUX` reads.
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

/// Every block of a wanted kind, in order; at least one. One damaged block fails them all.
pub fn all(input: &[u8], wanted: &[Kind]) -> Result<Vec<Block>> {
    let contents = Contents::of(input)?;
    if !contents.has(wanted) {
        return Err(contents.lack_of(wanted));
    }
    let relevant = |entry: &Entry| entry.kind().is_none_or(|kind| wanted.contains(&kind));
    contents.0.into_iter().filter(relevant).map(Entry::into_block).collect()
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
}

impl Contents {
    pub fn of(input: &[u8]) -> Result<Self> {
        check_length(input)?;
        let mut contents = Self(Vec::new());
        // Binary goes first, since a message may have PEM as its content.
        contents.add_binary(input)?;
        if contents.0.is_empty() {
            let narrowed = text::from_wide(input)?;
            contents.add_text(narrowed.as_ref().map_or(input, |text| text))?;
        }
        Ok(contents)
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

    fn lack_of(&self, wanted: &[Kind]) -> Error {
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
        if self.0.len() == MOST_BLOCKS {
            return Err(Error::failure(format!("the input has more than {MOST_BLOCKS} blocks")));
        }
        self.0.push(entry);
        Ok(())
    }

    fn add_binary(&mut self, mut input: &[u8]) -> Result<()> {
        while let Some((element, rest)) = der::split(input) {
            let Some(kind) = shape::identify(element) else { return Ok(()) };
            let rest = if kind == Kind::Certificate { shape::skip_trust_settings(rest) } else { rest };
            let mut der = Secret::default();
            memory::append(&mut der, &input[..input.len() - rest.len()])?;
            self.add(Entry::Sound(Block { kind, der, encryption: None }))?;
            // Files that each end in a line break or a NUL get joined too.
            input = &rest[rest.iter().take_while(|byte| b"\0\r\n".contains(byte)).count()..];
        }
        match der::starts_long_sequence(input) {
            true => self.add(Entry::Damaged { kind: None, fault: "is truncated" }),
            false => Ok(()),
        }
    }

    fn add_text(&mut self, text: &[u8]) -> Result<()> {
        for section in armour::sections(text) {
            self.add(section.decode()?)?;
        }
        if !self.0.is_empty() {
            return Ok(());
        }
        let plain = text::unwrap(text)?;
        let mut binary = Secret::default();
        if base64::decode(&plain, &mut binary).is_ok() {
            self.add_binary(&binary)?;
        }
        match self.0.is_empty().then(|| text::diagnose(plain.trim_ascii())).flatten() {
            Some(entry) => self.add(entry),
            None => Ok(()),
        }
    }
}

impl Entry {
    /// Something that can be named but not read.
    fn foreign(description: &'static str) -> Self {
        Self::Sound(Block { kind: Kind::Foreign(description), der: Secret::default(), encryption: None })
    }

    fn kind(&self) -> Option<Kind> {
        match self {
            Self::Sound(block) => Some(block.kind),
            Self::Damaged { kind, .. } => *kind,
        }
    }

    fn into_block(self) -> Result<Block> {
        match self {
            Self::Sound(block) => Ok(block),
            Self::Damaged { kind, fault } => {
                let what = kind.map_or("a block", Kind::description);
                Err(Error::failure(format!("the input has {what} that {fault}")))
            }
        }
    }
}
