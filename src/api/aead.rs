//! `openssl.aead`: authenticated encryption of whole messages, with the tag after the ciphertext.

use zeroize::Zeroizing;

use crate::api::cipher::{bytes_or_empty, from_value, lengths};
use crate::bind::{Call, Export, Module, Reply, Setup, Value, class};
use crate::error::Result;
use crate::logic::cipher::message::Keyed;
use crate::sys::cipher::{Cipher, Context, Direction, Mode, Spares};

#[inline]
pub fn register(root: &Module) -> Setup {
    let module = root.child("aead")?;
    module.functions(&[("new", new)])?;
    module.lean_functions(FUNCTIONS)
}

const FUNCTIONS: &[Export] = &[
    ("open", |call| with_given_key(call, Direction::Decrypt)),
    ("seal", |call| with_given_key(call, Direction::Encrypt)),
];

const METHODS: &[Export] =
    &[("open", |call| with_own_key(call, Direction::Decrypt)), ("seal", |call| with_own_key(call, Direction::Encrypt))];

struct Aead {
    cipher: Cipher,
    key: Zeroizing<Vec<u8>>,
    tag_length: usize,
    spares: Spares,
}

class!(Aead, "openssl.aead", weight: 2048, methods: [Aead::CLOSE], lean: [METHODS]);

fn new(call: &Call) -> Result<Reply> {
    let cipher = algorithm(call.arg(1))?;
    let key = Zeroizing::new(lengths::exact_key(&cipher, call.arg(2))?.into());
    let mut tag_length = Context::FULL_TAG;
    if let Some(options) = call.arg(3).optional(|options| options.options(&["tag_length"]))? {
        let chosen = options.field("tag_length")?;
        tag_length = chosen.optional(Value::integer)?.unwrap_or(tag_length);
        lengths::check_tag(&cipher, chosen, tag_length)?;
    }
    call.reply(Aead { cipher, key, tag_length, spares: Spares::default() })
}

#[inline]
fn with_given_key(call: &Call, direction: Direction) -> Result<Reply> {
    let cipher = algorithm(call.arg(1))?;
    let key = lengths::exact_key(&cipher, call.arg(2))?;
    let request = Request::read(call, &cipher, 3)?;
    // Replying can run finalisers, which may want the spares too.
    let output =
        cipher.with_spares(|spares| request.run(Keyed::shared(&cipher, spares, key), direction, Context::FULL_TAG))?;
    call.reply(output)
}

#[inline]
fn with_own_key(call: &Call, direction: Direction) -> Result<Reply> {
    let output = {
        let Aead { cipher, key, tag_length, spares } = &mut *call.arg(1).object_mut()?;
        Request::read(call, cipher, 2)?.run(Keyed { cipher, spares, key, is_only_key: true }, direction, *tag_length)?
    };
    call.reply(output)
}

#[inline]
fn algorithm(value: Value) -> Result<Cipher> {
    let cipher = from_value(value)?;
    match cipher.mode() {
        Mode::Gcm | Mode::Ccm | Mode::Ocb | Mode::ChaChaPoly => Ok(cipher),
        _ => Err(value.error(format!("{} is not GCM, CCM, OCB or ChaCha20-Poly1305", cipher.label()))),
    }
}

struct Request<'a> {
    nonce: &'a [u8],
    input: &'a [u8],
    aad: &'a [u8],
}

impl<'a> Request<'a> {
    /// `nonce, input [, aad]`, from position `first` on.
    #[inline]
    fn read(call: &'a Call, cipher: &Cipher, first: i32) -> Result<Self> {
        let nonce = call.arg(first).bytes()?;
        lengths::check_nonce(cipher, call.arg(first), nonce.len())?;
        Ok(Self { nonce, input: call.arg(first + 1).bytes()?, aad: bytes_or_empty(call.arg(first + 2))? })
    }

    #[inline]
    fn run(self, keyed: Keyed, direction: Direction, tag_length: usize) -> Result<Vec<u8>> {
        match direction {
            Direction::Encrypt => keyed.seal(tag_length, self.nonce, self.input, self.aad),
            Direction::Decrypt => keyed.open(tag_length, self.nonce, self.input, self.aad),
        }
    }
}
