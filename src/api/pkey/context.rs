//! `evp_pkey_ctx`: one operation at a time on a key or an algorithm, tuned by `-pkeyopt` strings.

use std::ffi::{CStr, CString};

use openssl::nid::Nid;

use super::{finite_field, from_value, nothing_after, prehashed, types};
use crate::api::dh;
use crate::api::{asn1, engine};
use crate::bind::{Call, Export, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::pkey::controls;
use crate::logic::pkey::parts::MAX_BITS;
use crate::sys::pkey::{Contents, Key, Operation, Operator};

const DEFAULT_DH_BITS: u32 = 2048;

pub struct KeyContext {
    operator: Operator,
    /// Whether a control has been accepted since the operation began.
    is_tuned: bool,
}

class!(KeyContext, "openssl.evp_pkey_ctx", weight: 1024, methods: [KeyContext::CLOSE, METHODS]);

const METHODS: &[Export] = &[
    ("ctrl", ctrl),
    ("decrypt", decrypt),
    ("decrypt_init", |call| begin(call, Operation::Decrypt)),
    ("encrypt", encrypt),
    ("encrypt_init", |call| begin(call, Operation::Encrypt)),
    ("keygen", keygen),
    ("sign", sign),
    ("sign_init", |call| begin(call, Operation::Sign)),
    ("verify", verify),
    ("verify_init", |call| begin(call, Operation::Verify)),
];

/// `pkey.ctx_new(algorithm [, engine])`.
pub fn for_algorithm(call: &Call) -> Result<Reply> {
    let find = |name: &CStr| Ok(Operator::for_algorithm(name).ok());
    let operator = asn1::algorithm(call.arg(1), "key algorithm", find)?;
    engine::check_argument(call.arg(2), || types::find(|name| operator.is_for(name)).unwrap_or(Nid::UNDEF))?;
    call.reply(KeyContext { operator, is_tuned: false })
}

/// `key:ctx([engine])`.
pub fn for_key(call: &Call) -> Result<Reply> {
    let key = from_value(call.arg(1))?;
    engine::check_argument(call.arg(2), || key.nid())?;
    call.reply(KeyContext { operator: Operator::for_key(key)?, is_tuned: false })
}

impl KeyContext {
    fn begin(&mut self, operation: Operation) -> Result<()> {
        self.is_tuned = false;
        self.operator.begin(operation)
    }

    /// DSA and DH keys need a group first, and their controls describe that group.
    fn generation(&self) -> Operation {
        let needs_group = [c"DSA", c"DH", c"DHX"].iter().any(|name| self.operator.is_for(name));
        if needs_group && self.operator.key().is_none() {
            Operation::GenerateParameters
        } else {
            Operation::GenerateKey
        }
    }

    /// There is no `keygen_init`, so a control that comes before any operation is for `keygen`.
    fn control(&mut self, name: &CStr, value: &CStr) -> Result<()> {
        let operation = self.operator.operation().unwrap_or_else(|| self.generation());
        controls::check(operation, &name.to_string_lossy(), value.to_bytes())?;
        if self.operator.operation().is_none() {
            self.begin(operation)?;
        }
        self.operator.control(name, value)?;
        self.is_tuned = true;
        Ok(())
    }

    fn hash<'a>(&self, value: Value<'a>) -> Result<&'a [u8]> {
        self.operator.key().map_or_else(|| value.bytes(), |key| prehashed::digest_for(key, value))
    }

    fn generate(&mut self, bits: Option<u32>) -> Result<Key> {
        // OpenSSL computes in a DSA group of any size.
        if self.operator.key().is_some_and(|group| group.bits() > MAX_BITS.into()) {
            return Err(Error::failure(format!("the group is too large; the limit is {MAX_BITS} bits")));
        }
        let generation = self.generation();
        if self.operator.operation() != Some(generation) {
            self.begin(generation)?;
        }
        // Finding a new safe prime would take minutes or hours.
        let is_plain_dh = !self.is_tuned && self.operator.key().is_none() && self.operator.is_for(c"DH");
        if let Some(group) = dh::named_group(bits.unwrap_or(DEFAULT_DH_BITS)).filter(|_| is_plain_dh) {
            return self.dh_key_in(group);
        }
        if let Some((name, bits)) = self.size_control().zip(bits) {
            self.control(name, &CString::new(bits.to_string()).unwrap_or_default())?;
        }
        if let Some(group) = self.operator.key().filter(|_| !self.is_tuned && self.operator.is_for(c"DSA")) {
            return finite_field::generate_in(group);
        }
        let made = self.operator.generate()?;
        if made.contents() == Contents::Parameters { finite_field::generate_in(&made) } else { Ok(made) }
    }

    fn dh_key_in(&mut self, group: &CStr) -> Result<Key> {
        self.begin(Operation::GenerateKey)?;
        self.operator.control(c"group", group)?;
        let key = self.operator.generate()?;
        self.begin(Operation::GenerateParameters)?;
        Ok(key)
    }

    fn size_control(&self) -> Option<&'static CStr> {
        if self.generation() == Operation::GenerateParameters {
            return Some(c"pbits");
        }
        (self.operator.is_for(c"RSA") || self.operator.is_for(c"RSA-PSS")).then_some(c"bits")
    }
}

/// Runs `work` on the context, and lets go of it before a reply can run finalisers.
fn with<T>(call: &Call, work: impl FnOnce(&mut KeyContext) -> Result<T>) -> Result<T> {
    work(&mut *call.arg(1).object_mut()?)
}

fn begin(call: &Call, operation: Operation) -> Result<Reply> {
    nothing_after(call, 1, "set options with ctrl")?;
    with(call, |context| context.begin(operation))?;
    call.reply(call.arg(1))
}

fn ctrl(call: &Call) -> Result<Reply> {
    with(call, |context| context.control(call.arg(2).c_str()?, call.arg(3).c_str()?)).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn keygen(call: &Call) -> Result<Reply> {
    let bits = call.arg(2).optional(Value::integer)?.filter(|&bits| bits != 0);
    call.reply(with(call, |context| context.generate(bits)).context("cannot generate the key")?)
}

fn sign(call: &Call) -> Result<Reply> {
    call.reply(with(call, |context| context.operator.sign(context.hash(call.arg(2))?))?)
}

fn verify(call: &Call) -> Result<Reply> {
    with(call, |context| context.operator.verify(call.arg(2).bytes()?, context.hash(call.arg(3))?))
        .map_err(Error::into_rejection)?;
    call.reply(true)
}

fn encrypt(call: &Call) -> Result<Reply> {
    call.reply(with(call, |context| context.operator.encrypt(call.arg(2).bytes()?))?)
}

fn decrypt(call: &Call) -> Result<Reply> {
    let plaintext = with(call, |context| context.operator.decrypt(call.arg(2).bytes()?))?;
    call.reply(&*plaintext)
}
