//! A message, with what it takes to make it again.
//!
//! The API lets a program add signers, a receipt request or the content after it has made a
//! message. OpenSSL cannot finish a message twice, so each such change builds a new one.

use openssl::nid::Nid;
use openssl::x509::X509;
use zeroize::Zeroizing;

use super::structure::{self, MOST_SIGNERS};
use super::{compression, coverage};
use crate::error::{Error, Result};
use crate::sys::cipher::Cipher;
use crate::sys::cms::{self, BINARY, DETACHED, Flags, Message, PARTIAL, STREAM, Signer, TEXT};
use crate::sys::digest::Digest;
use crate::sys::memory;

pub const COMPRESSED: Nid = Nid::from_raw(786);
pub const AUTH_ENVELOPED: Nid = Nid::from_raw(1059);

#[derive(Default)]
pub struct Document {
    /// `None` until there is content.
    message: Option<Message>,
    draft: Option<Draft>,
    /// Those who signed it here, or whom the last verification accepted.
    pub signers: Vec<X509>,
}

#[derive(Clone)]
pub enum Recipe {
    Data,
    Compressed,
    Digested(Digest),
    Encrypted(Cipher, Zeroizing<Vec<u8>>),
    Signed { signers: Vec<Signer>, others: Vec<X509> },
}

struct Draft {
    recipe: Recipe,
    flags: Flags,
    content: Option<Vec<u8>>,
}

impl From<Message> for Document {
    fn from(message: Message) -> Self {
        Self { signers: Vec::new(), message: Some(message), draft: None }
    }
}

impl Document {
    /// Only a signed message, or one begun with `PARTIAL` or `STREAM`, can be changed afterwards.
    pub fn new(recipe: Recipe, content: Option<&[u8]>, flags: Flags) -> Result<Self> {
        let is_open = flags & (PARTIAL | STREAM) != 0 || matches!(recipe, Recipe::Signed { .. });
        let flags = flags & !(PARTIAL | STREAM);
        let message = content.map(|content| recipe.build(content, flags)).transpose()?;
        let mut document = Self { message, draft: None, signers: recipe.signers() };
        if is_open {
            document.draft = Some(Draft { recipe, flags, content: content.map(memory::copy).transpose()? });
        }
        Ok(document)
    }

    pub fn message(&self) -> Result<&Message> {
        self.message.as_ref().ok_or_else(|| Error::failure("the message has no content yet; call final"))
    }

    /// The message, if it is of one of these kinds. `what` names them.
    pub fn message_of(&self, kinds: &[Nid], what: &str) -> Result<&Message> {
        let message = self.message()?;
        require_kind(message.kind(), kinds, what).map(|()| message)
    }

    pub fn signed_message(&self) -> Result<&Message> {
        self.message_of(&[Nid::PKCS7_SIGNED], "signed")
    }

    /// The type that the message has or will have.
    pub fn kind(&self) -> Nid {
        match self.draft.as_ref().map(|draft| &draft.recipe) {
            Some(Recipe::Data) => Nid::PKCS7_DATA,
            Some(Recipe::Compressed) => COMPRESSED,
            Some(Recipe::Digested(_)) => Nid::PKCS7_DIGEST,
            Some(Recipe::Encrypted(..)) => Nid::PKCS7_ENCRYPTED,
            Some(Recipe::Signed { .. }) => Nid::PKCS7_SIGNED,
            None => self.message.as_ref().map_or(Nid::UNDEF, Message::kind),
        }
    }

    /// The flags and the content that a message which can still change was made with.
    pub fn origin(&self) -> Option<(Flags, Option<&[u8]>)> {
        self.draft.as_ref().map(|draft| (draft.flags, draft.content.as_deref()))
    }

    pub fn is_detached(&self) -> bool {
        match &self.message {
            Some(message) => message.content().is_none(),
            None => self.origin().is_none_or(|(flags, _)| flags & DETACHED != 0),
        }
    }

    /// Roughly the bytes held.
    pub fn size(&self) -> usize {
        let stored = [self.message.as_ref().and_then(Message::content), self.origin().and_then(|origin| origin.1)];
        stored.iter().flatten().map(|bytes| bytes.len()).sum()
    }

    pub fn set_detached(&mut self, detached: bool) -> Result<()> {
        match (&mut self.message, &mut self.draft) {
            (None, None) => return self.message().map(drop),
            (Some(message), _) if detached => message.detach()?,
            (Some(message), _) if message.content().is_some() => {}
            (message, Some(draft)) => *message = draft.build(&draft.recipe, draft.flags & !DETACHED)?,
            (Some(_), None) => return Err(Error::failure("the content is gone, and cannot be attached")),
        }
        if let Some(draft) = &mut self.draft {
            draft.flags = if detached { draft.flags | DETACHED } else { draft.flags & !DETACHED };
        }
        Ok(())
    }

    /// Makes the message again, around `content`.
    pub fn finish(&mut self, content: &[u8], flags: Flags) -> Result<()> {
        let Some(draft) = &mut self.draft else {
            return Err(Error::failure("the message takes no content: it was not begun with partial or stream"));
        };
        let flags = draft.flags | flags & (TEXT | BINARY);
        if self.message.is_none() || flags != draft.flags || draft.content.as_deref() != Some(content) {
            let kept = memory::copy(content)?;
            self.message = Some(draft.recipe.build(content, flags)?);
            (draft.flags, draft.content) = (flags, Some(kept));
        }
        Ok(())
    }

    pub fn add_signer(&mut self, signer: Signer) -> Result<()> {
        if self.draft.is_some() {
            return self.change_signers(|signers| signers.push(signer));
        }
        if self.message.is_none() {
            *self = Self::new(Recipe::Signed { signers: vec![signer], others: Vec::new() }, None, DETACHED)?;
            return Ok(());
        }
        let message = self.signed_message()?.cosigned(&signer)?;
        let der = message.to_der()?;
        structure::check_signed(structure::body(&der))?;
        // The new signer takes the hash over from an earlier one, unseen.
        message.content().map_or(Ok(()), |content| coverage::require_signed(&der, content))?;
        self.message = Some(message);
        self.signers.push(signer.certificate);
        Ok(())
    }

    /// The request is a signed attribute of the first signer.
    pub fn request_receipt(&mut self, request: Vec<u8>) -> Result<()> {
        self.change_signers(|signers| signers[0].receipt_request = Some(request))
    }

    /// `change` gets at least one signer. A failure leaves the message as it was.
    fn change_signers(&mut self, change: impl FnOnce(&mut Vec<Signer>)) -> Result<()> {
        let refusal = || Error::failure("this needs a message that was signed here, with its signers' keys");
        let draft = self.draft.as_mut().ok_or_else(refusal)?;
        let mut recipe = draft.recipe.clone();
        let Recipe::Signed { signers, .. } = &mut recipe else { return Err(refusal()) };
        change(signers);
        if signers.len() > MOST_SIGNERS {
            return Err(Error::failure(format!("a message has at most {MOST_SIGNERS} signers")));
        }
        self.message = draft.build(&recipe, draft.flags)?;
        self.signers = recipe.signers();
        draft.recipe = recipe;
        Ok(())
    }
}

pub fn require_kind(kind: Nid, kinds: &[Nid], what: &str) -> Result<()> {
    if kinds.contains(&kind) {
        return Ok(());
    }
    let kind = Some(kind).filter(|&kind| kind != Nid::UNDEF).and_then(|kind| kind.long_name().ok());
    Err(Error::failure(format!("the message is not {what}: its type is {}", kind.unwrap_or("unknown"))))
}

impl Draft {
    fn build(&self, recipe: &Recipe, flags: Flags) -> Result<Option<Message>> {
        self.content.as_ref().map(|content| recipe.build(content, flags)).transpose()
    }
}

impl Recipe {
    fn build(&self, content: &[u8], flags: Flags) -> Result<Message> {
        match self {
            Self::Data => Message::data(content, flags & !DETACHED),
            Self::Digested(digest) => Message::digested(content, digest, flags),
            Self::Encrypted(cipher, key) => Message::encrypted(content, cipher, key, flags),
            Self::Signed { signers, others } => Message::signed(content, signers, others, flags),
            Self::Compressed => {
                let mut message = Message::from_der(&compression::compress(&cms::canonical_text(content, flags)?)?)?;
                if flags & DETACHED != 0 {
                    message.detach()?;
                }
                Ok(message)
            }
        }
    }

    fn signers(&self) -> Vec<X509> {
        let Self::Signed { signers, .. } = self else { return Vec::new() };
        signers.iter().map(|signer| signer.certificate.clone()).collect()
    }
}
