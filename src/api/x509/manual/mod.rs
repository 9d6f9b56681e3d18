//! What only the 2014 manual has, for certificates, requests and CRLs alike.

pub mod attributes;
pub mod serial_text;
pub mod stack;

use self::stack::Stack;
use super::list::list_from_value;
use crate::bind::{Call, Export, Reply};
use crate::error::Result;
use crate::sys::x509::Certificate;

pub(super) const FUNCTIONS: &[Export] = &[("sk_x509_new", new), ("sk_x509_read", read)];

fn new(call: &Call) -> Result<Reply> {
    reply_stack(call, call.arg(1).optional(list_from_value)?.unwrap_or_default())
}

fn read(call: &Call) -> Result<Reply> {
    reply_stack(call, list_from_value(call.arg(1))?)
}

fn reply_stack(call: &Call, certificates: Vec<Certificate>) -> Result<Reply> {
    call.press(certificates.len() * Certificate::WEIGHT)?;
    call.reply(Stack::from(certificates))
}
