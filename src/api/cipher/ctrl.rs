//! `evp_cipher_ctx:ctrl`. Each command is checked and carried out here; no number from Lua reaches
//! `EVP_CIPHER_CTX_ctrl`, where it could stand for the size of a buffer.

use super::context::{self, CipherContext};
use super::lengths;
use crate::bind::{Call, Kind, Reply, Value};
use crate::error::Result;
use crate::sys::cipher::Tuning;

const INIT: i32 = 0x0;
const SET_KEY_LENGTH: i32 = 0x1;
const GET_RC2_KEY_BITS: i32 = 0x2;
const SET_RC2_KEY_BITS: i32 = 0x3;
const GET_RC5_ROUNDS: i32 = 0x4;
const SET_RC5_ROUNDS: i32 = 0x5;
const SET_IV_LENGTH: i32 = 0x9;
const GET_TAG: i32 = 0x10;
const SET_TAG: i32 = 0x11;

pub const CONSTANTS: &[(&str, i32)] = &[
    ("EVP_CTRL_INIT", INIT),
    ("EVP_CTRL_SET_KEY_LENGTH", SET_KEY_LENGTH),
    ("EVP_CTRL_GET_RC2_KEY_BITS", GET_RC2_KEY_BITS),
    ("EVP_CTRL_SET_RC2_KEY_BITS", SET_RC2_KEY_BITS),
    ("EVP_CTRL_GET_RC5_ROUNDS", GET_RC5_ROUNDS),
    ("EVP_CTRL_SET_RC5_ROUNDS", SET_RC5_ROUNDS),
    ("EVP_CTRL_GCM_SET_IVLEN", SET_IV_LENGTH),
    ("EVP_CTRL_GCM_GET_TAG", GET_TAG),
    ("EVP_CTRL_GCM_SET_TAG", SET_TAG),
    ("EVP_CTRL_CCM_SET_IVLEN", SET_IV_LENGTH),
    ("EVP_CTRL_CCM_GET_TAG", GET_TAG),
    ("EVP_CTRL_CCM_SET_TAG", SET_TAG),
    // lua-openssl has these names too, and refuses them as commands.
    ("EVP_CTRL_RAND_KEY", 0x6),
    ("EVP_CTRL_PBE_PRF_NID", 0x7),
    ("EVP_CTRL_COPY", 0x8),
    ("EVP_CTRL_GCM_SET_IV_FIXED", 0x12),
    ("EVP_CTRL_GCM_IV_GEN", 0x13),
    ("EVP_CTRL_CCM_SET_L", 0x14),
    ("EVP_CTRL_CCM_SET_MSGLEN", 0x15),
    ("EVP_CTRL_AEAD_TLS1_AAD", 0x16),
    ("EVP_CTRL_AEAD_SET_MAC_KEY", 0x17),
    ("EVP_CTRL_GCM_SET_IV_INV", 0x18),
    ("EVP_CTRL_TLS1_1_MULTIBLOCK_AAD", 0x19),
    ("EVP_CTRL_TLS1_1_MULTIBLOCK_ENCRYPT", 0x1a),
    ("EVP_CTRL_TLS1_1_MULTIBLOCK_DECRYPT", 0x1b),
    ("EVP_CTRL_TLS1_1_MULTIBLOCK_MAX_BUFSIZE", 0x1c),
];

const LONGEST_KEY: usize = 256;

pub fn ctrl(call: &Call) -> Result<Reply> {
    let (object, command, argument) = (call.arg(1), call.arg(2), call.arg(3));
    let cipher = object.object::<CipherContext>()?.cipher.clone();
    let context = || object.object_mut::<CipherContext>();
    match command.integer()? {
        GET_TAG => return context::get_tag(call, argument),
        SET_TAG if argument.kind() == Kind::Number => return context::set_tag_length(call, argument),
        SET_TAG => return context::set_tag(call, argument),
        GET_RC2_KEY_BITS => return call.reply(tuning(&*context()?, command, Tuning::Rc2KeyBits)?),
        GET_RC5_ROUNDS => return call.reply(tuning(&*context()?, command, Tuning::Rc5Rounds)?),
        // Providers have nothing to do for it.
        INIT => {}
        SET_KEY_LENGTH => {
            let (usual, varies) = (cipher.key_length(), lengths::has_variable_key(&cipher));
            context()?.key_length = argument.integer_in(if varies { 1..=LONGEST_KEY } else { usual..=usual })?;
        }
        SET_IV_LENGTH => {
            let length = argument.integer()?;
            context()?.expect_aead()?;
            lengths::check_nonce(&cipher, argument, length)?;
            context()?.nonce_length = Some(length);
        }
        SET_RC2_KEY_BITS => tune(&mut *context()?, command, Tuning::Rc2KeyBits, argument.integer_in(1..=1024)?)?,
        SET_RC5_ROUNDS => tune(&mut *context()?, command, Tuning::Rc5Rounds, argument.integer_in(8..=16)?)?,
        other => return Err(command.error(format!("control {other} is not supported"))),
    }
    call.reply(true)
}

fn tuning(context: &CipherContext, command: Value, which: Tuning) -> Result<u32> {
    let usual = which.default_for(&context.cipher)?;
    let usual = usual.ok_or_else(|| command.error(format!("{} has no such setting", context.cipher.label())))?;
    Ok(context.tuning.map_or(usual, |(_, value)| value))
}

fn tune(context: &mut CipherContext, command: Value, which: Tuning, value: u32) -> Result<()> {
    tuning(context, command, which)?;
    context.tuning = Some((which, value));
    Ok(())
}
