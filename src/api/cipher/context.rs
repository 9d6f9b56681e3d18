//! `evp_cipher_ctx`: a cipher that is fed in pieces, and the settings that outlast each message.

use std::mem;

use super::lengths::{self, SHORTEST_SAFE_TAG};
use super::{bytes_or_empty, ctrl, describe, direction};
use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Error, Result};
use crate::logic::cipher::stream::Stream;
use crate::sys::cipher::{Cipher, Context, Direction, Mode, Shape, Tuning};
use crate::sys::error_queue;

pub struct CipherContext {
    pub(super) cipher: Cipher,
    direction: Direction,
    pads: bool,
    pub(super) key_length: usize,
    pub(super) tuning: Option<(Tuning, u32)>,
    /// Lengths that the program has announced, and that later nonces and tags must have.
    pub(super) nonce_length: Option<usize>,
    tag_length: Option<usize>,
    /// The IV that came last, with or without a key.
    iv: Vec<u8>,
    /// The tag to check, which may come before `init`.
    pending_tag: Option<Vec<u8>>,
    /// The key length and the tuning that the stream began with.
    keyed_with: (usize, Option<(Tuning, u32)>),
    /// `None` until there is a key.
    stream: Option<Stream>,
}

class!(
    CipherContext, "openssl.evp_cipher_ctx", weight: 1024,
    methods: [CipherContext::CLOSE, METHODS], lean: [CipherContext::QUIET_GC],
);

const METHODS: &[Export] = &[
    ("ctrl", ctrl::ctrl),
    ("final", finish),
    ("get_tag", |call| get_tag(call, call.arg(2))),
    ("info", info),
    ("init", init),
    ("padding", padding),
    ("set_tag", |call| set_tag(call, call.arg(2))),
    ("set_tag_length", |call| set_tag_length(call, call.arg(2))),
    ("update", update),
    ("update_aad", update_aad),
];

impl CipherContext {
    pub fn new(cipher: Cipher, direction: Direction, pads: bool) -> Self {
        Self {
            key_length: cipher.key_length(),
            keyed_with: (cipher.key_length(), None),
            cipher,
            direction,
            pads,
            tuning: None,
            nonce_length: None,
            tag_length: None,
            iv: Vec::new(),
            pending_tag: None,
            stream: None,
        }
    }

    /// A context whose message has begun. Key and IV must have the cipher's lengths.
    pub fn keyed(cipher: Cipher, direction: Direction, key: &[u8], iv: &[u8]) -> Result<Self> {
        let stream = Some(Stream::new(&cipher, direction, key, iv)?);
        Ok(Self { stream, iv: iv.into(), ..Self::new(cipher, direction, true) })
    }

    /// Keeps an IV until `init` brings the key.
    pub(super) fn hold_iv(&mut self, iv: Value) -> Result<()> {
        let given = bytes_or_empty(iv)?;
        if !given.is_empty() {
            self.iv = lengths::iv(&self.cipher, iv, given)?.to_vec();
        }
        Ok(())
    }

    /// Begins a message.
    pub(super) fn begin(&mut self, key: Value, iv: Value) -> Result<()> {
        let key = lengths::key(&self.cipher, key, self.key_length)?;
        let last;
        let mut given = bytes_or_empty(iv)?;
        // To use an IV twice would give a stream mode's plaintext away.
        if given.is_empty() && (self.stream.is_none() || self.cipher.mode() == Mode::Cbc) {
            last = self.iv.clone();
            given = &last;
        } else if given.is_empty() && self.iv.iter().any(|&byte| byte != 0) && self.cipher.mode() == Mode::Stream {
            // Not even key fitting puts zeros in the place of an IV that was given.
            return Err(iv.error(format!("{} needs a {}-byte IV, got 0", self.cipher.label(), self.iv.len())));
        }
        if let Some(length) = self.nonce_length.filter(|&length| length != given.len()) {
            return Err(iv.error(format!("the nonce's length was set to {length}, got {}", given.len())));
        }
        let iv = lengths::iv(&self.cipher, iv, given)?;
        self.start(&key, &iv)
    }

    /// [`begin`](Self::begin), once key and IV have passed its checks.
    #[inline]
    fn start(&mut self, key: &[u8], iv: &[u8]) -> Result<()> {
        // OpenSSL's defaults, which programs that never name a length rely on.
        let usual_tag = if self.cipher.mode() == Mode::Ccm { 12 } else { Context::FULL_TAG };
        let shape =
            Shape { direction: self.direction, tag_length: self.tag_length.unwrap_or(usual_tag), tuning: self.tuning };
        let stream = match &mut self.stream {
            Some(stream) if stream.can_restart(shape, key, iv) => stream.restart(shape, key, iv).map(|()| stream)?,
            place => place.insert(Stream::with_shape(&self.cipher, shape, key, iv)?),
        };
        iv.clone_into(&mut self.iv);
        self.keyed_with = (self.key_length, self.tuning);
        stream.set_padding(self.pads)?;
        if let Some(tag) = self.pending_tag.take().filter(|_| self.direction == Direction::Decrypt) {
            stream.expect_tag(&tag)?;
        }
        Ok(())
    }

    /// As [`begin`](Self::begin), perhaps the other way.
    fn begin_towards(&mut self, direction: Direction, key: Value, iv: Value) -> Result<()> {
        let before = mem::replace(&mut self.direction, direction);
        self.begin(key, iv).inspect_err(|_| self.direction = before)
    }

    pub fn cipher(&self) -> &Cipher {
        &self.cipher
    }

    pub fn set_padding(&mut self, pads: bool) -> Result<()> {
        self.pads = pads;
        self.stream.as_mut().map_or(Ok(()), |stream| stream.set_padding(pads))
    }

    /// Begins a message if key and IV have the cipher's own lengths, and no others were set. Says whether it has.
    #[inline]
    pub fn begin_as_usual(&mut self, direction: Direction, key: &[u8], iv: &[u8]) -> bool {
        let has_usual_key = [key.len(), self.key_length] == [self.cipher.key_length(); 2];
        if !has_usual_key || iv.len() != self.cipher.iv_length() || self.nonce_length.is_some() {
            return false;
        }
        let before = mem::replace(&mut self.direction, direction);
        self.start(key, iv).inspect_err(|_| self.direction = before).is_ok()
    }

    /// The stream, for more of its message. A key schedule cannot take a setting that came after it.
    #[inline]
    fn current_stream(&mut self) -> Result<&mut Stream> {
        if self.keyed_with != (self.key_length, self.tuning) || self.nonce_length.is_some() {
            self.check_settings()?;
        }
        self.stream()
    }

    #[cold]
    fn check_settings(&self) -> Result<()> {
        let (key_length, tuning) = self.keyed_with;
        let is_retuned = match self.tuning {
            Some((which, value)) if tuning.is_none() => which.default_for(&self.cipher)? != Some(value),
            wanted => wanted != tuning,
        };
        let has_other_nonce = self.nonce_length.is_some_and(|length| length != self.iv.len());
        if self.stream.is_some() && (is_retuned || has_other_nonce || key_length != self.key_length) {
            return Err(Error::misuse("a ctrl setting came after the key and has no effect yet; call init"));
        }
        Ok(())
    }

    /// `update` for a lean call, which clears the error queue where OpenSSL can refuse.
    #[inline]
    pub fn update_leanly(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if self.is_unusual() {
            error_queue::clear();
        }
        self.current_stream()?.update(input, output)
    }

    /// Whether OpenSSL can refuse a step even of encryption.
    #[inline]
    fn is_unusual(&self) -> bool {
        self.cipher.mode().is_single_pass() || self.tuning.is_some()
    }

    /// Fit for a lean call too.
    #[inline]
    pub fn finish(&mut self, output: &mut Vec<u8>) -> Result<()> {
        if self.direction == Direction::Decrypt || !self.pads || self.is_unusual() {
            error_queue::clear();
        }
        self.pending_tag = None;
        self.current_stream()?.finish(output)
    }

    #[inline]
    pub fn stream(&mut self) -> Result<&mut Stream> {
        self.stream.as_mut().ok_or_else(|| Error::misuse("the cipher context has no key yet; call init"))
    }

    #[inline]
    pub fn tag(&mut self, length: Value) -> Result<&[u8]> {
        self.expect_aead()?;
        let mode = self.cipher.mode();
        let tag = self.stream()?.tag().ok_or_else(|| Error::failure("there is a tag only after encryption's final"))?;
        let shortest = if matches!(mode, Mode::Gcm | Mode::ChaChaPoly) { 4 } else { tag.len() };
        let wanted = length.optional(Value::integer)?.unwrap_or(tag.len());
        if !(shortest..=tag.len()).contains(&wanted) {
            let cause = format!("cannot make {wanted} bytes of a {}-byte tag; see set_tag_length", tag.len());
            return Err(length.error(cause));
        }
        Ok(&tag[..wanted])
    }

    /// The tag comes with the message, so a wrong length is a failure and not misuse.
    pub fn expect_tag(&mut self, value: Value) -> Result<()> {
        self.expect_aead()?;
        let tag = value.bytes()?;
        if self.direction == Direction::Encrypt {
            return Err(Error::misuse("only decryption takes a tag"));
        }
        let (least, most) = self.tag_length.map_or((SHORTEST_SAFE_TAG, Context::FULL_TAG), |length| (length, length));
        if !(least..=most).contains(&tag.len()) || lengths::check_tag(&self.cipher, value, tag.len()).is_err() {
            return Err(Error::failure(format!("authentication failed: a tag of {} bytes is not accepted", tag.len())));
        }
        self.unfinished_stream().map_or(Ok(()), |stream| stream.expect_tag(tag))?;
        self.pending_tag = Some(tag.into());
        Ok(())
    }

    fn unfinished_stream(&mut self) -> Option<&mut Stream> {
        self.stream.as_mut().filter(|stream| !stream.is_over())
    }

    #[inline]
    pub(super) fn expect_aead(&self) -> Result<()> {
        if self.cipher.mode().is_aead() {
            return Ok(());
        }
        Err(Error::misuse(format!("{} is not an authenticated cipher", self.cipher.label())))
    }
}

/// Runs `work` on the context, and lets go of it before a reply can run finalisers.
fn with<T>(call: &Call, work: impl FnOnce(&mut CipherContext) -> Result<T>) -> Result<T> {
    work(&mut *call.arg(1).object_mut()?)
}

fn init(call: &Call) -> Result<Reply> {
    with(call, |context| {
        let encrypt = call.arg(4);
        let direction = if encrypt.is_nil() { context.direction } else { direction(encrypt) };
        context.begin_towards(direction, call.arg(2), call.arg(3))
    })?;
    call.reply(true)
}

fn update(call: &Call) -> Result<Reply> {
    if call.arg(3).is_truthy() {
        authenticate(call)?;
        return call.reply("");
    }
    let mut output = Vec::new();
    with(call, |context| context.current_stream()?.update(call.arg(2).bytes()?, &mut output))?;
    call.reply(output)
}

fn update_aad(call: &Call) -> Result<Reply> {
    authenticate(call)?;
    call.reply(true)
}

fn authenticate(call: &Call) -> Result<()> {
    with(call, |context| {
        context.expect_aead()?;
        context.stream()?.authenticate(call.arg(2).bytes()?)
    })
}

fn finish(call: &Call) -> Result<Reply> {
    let mut output = Vec::new();
    with(call, |context| context.finish(&mut output))?;
    call.reply(output)
}

fn padding(call: &Call) -> Result<Reply> {
    with(call, |context| {
        if call.count() < 2 {
            return Err(call.arg(2).type_error("boolean"));
        }
        context.set_padding(call.arg(2).is_truthy())
    })?;
    call.reply(())
}

pub(super) fn get_tag(call: &Call, length: Value) -> Result<Reply> {
    // A reply as short as a tag runs no finaliser.
    with(call, |context| call.reply(context.tag(length)?))
}

pub(super) fn set_tag(call: &Call, value: Value) -> Result<Reply> {
    with(call, |context| context.expect_tag(value))?;
    call.reply(true)
}

pub(super) fn set_tag_length(call: &Call, value: Value) -> Result<Reply> {
    with(call, |context| {
        context.expect_aead()?;
        let length = value.integer()?;
        lengths::check_tag(&context.cipher, value, length)?;
        context.unfinished_stream().map_or(Ok(()), |stream| stream.set_tag_length(length))?;
        context.pending_tag.take_if(|tag| tag.len() != length);
        context.tag_length = Some(length);
        Ok(())
    })?;
    call.reply(true)
}

fn info(call: &Call) -> Result<Reply> {
    let context = call.arg(1).object::<CipherContext>()?;
    let cipher = &context.cipher;
    let given_length = (!context.iv.is_empty()).then_some(context.iv.len());
    let iv_length = context.nonce_length.or(given_length).unwrap_or(cipher.iv_length());
    let object = call.create(cipher.clone())?;
    call.reply(
        describe(cipher, context.key_length, iv_length)
            .with("type", cipher.type_nid().as_raw())
            .with("cipher", object)
            .with("evp_cipher", object),
    )
}
