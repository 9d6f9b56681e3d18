//! `stack_of_x509`: the 2014 manual's list of certificates, indexed from 1.

use std::ops::Deref;

use crate::api::x509::access::answer;
use crate::api::x509::{Certificate, from_value};
use crate::bind::{Call, Data, Export, Reply, Value, class};
use crate::error::Result;

pub struct Stack(Vec<Certificate>);

impl From<Vec<Certificate>> for Stack {
    fn from(certificates: Vec<Certificate>) -> Self {
        Self(certificates)
    }
}

impl Deref for Stack {
    type Target = [Certificate];

    fn deref(&self) -> &[Certificate] {
        &self.0
    }
}

class!(Stack, "openssl.stack_of_x509", weight: 8192, methods: [METHODS]);

const METHODS: &[Export] = &[
    ("__len", length),
    ("delete", delete),
    ("get", get),
    ("insert", insert),
    ("pop", pop),
    ("push", push),
    ("set", set),
    ("sort", sort),
    ("totable", to_table),
];

fn length(call: &Call) -> Result<Reply> {
    answer(call, |stack: &Stack| Ok(stack.len()))
}

fn get(call: &Call) -> Result<Reply> {
    let index = call.arg(2).integer::<i64>()?;
    answer(call, |stack: &Stack| {
        Ok(usize::try_from(index).ok().and_then(|index| stack.get(index.checked_sub(1)?)).cloned())
    })
}

fn push(call: &Call) -> Result<Reply> {
    call.arg(1).object_mut::<Stack>()?.0.push(from_value(call.arg(2))?);
    call.reply(call.arg(1))
}

fn pop(call: &Call) -> Result<Reply> {
    let last = call.arg(1).object_mut::<Stack>()?.0.pop();
    call.reply(last)
}

fn set(call: &Call) -> Result<Reply> {
    let (certificate, index) = certificate_and_index(call)?;
    let mut stack = call.arg(1).object_mut::<Stack>()?;
    let offset = offset(index, stack.len())?;
    stack.0[offset] = certificate;
    drop(stack);
    call.reply(call.arg(1))
}

fn insert(call: &Call) -> Result<Reply> {
    let (certificate, index) = certificate_and_index(call)?;
    let mut stack = call.arg(1).object_mut::<Stack>()?;
    let offset = offset(index, stack.len() + 1)?;
    stack.0.insert(offset, certificate);
    drop(stack);
    call.reply(call.arg(1))
}

fn delete(call: &Call) -> Result<Reply> {
    let mut stack = call.arg(1).object_mut::<Stack>()?;
    let offset = offset(call.arg(2), stack.len())?;
    let removed = stack.0.remove(offset);
    drop(stack);
    call.reply(removed)
}

/// By the encoding of the subject, which brings certificates of one subject together.
fn sort(call: &Call) -> Result<Reply> {
    let mut stack = call.arg(1).object_mut::<Stack>()?;
    stack.0.sort_by_cached_key(|certificate| certificate.subject_name().to_der().unwrap_or_default());
    drop(stack);
    call.reply(call.arg(1))
}

fn to_table(call: &Call) -> Result<Reply> {
    answer(call, |stack: &Stack| Ok(Data::list(stack.to_vec())))
}

/// The manual and the code of its time disagree on the order.
fn certificate_and_index<'a>(call: &'a Call) -> Result<(Certificate, Value<'a>)> {
    let (certificate, index) = if call.arg(2).is::<Certificate>() { (2, 3) } else { (3, 2) };
    Ok((from_value(call.arg(certificate))?, call.arg(index)))
}

fn offset(index: Value, last: usize) -> Result<usize> {
    if last == 0 {
        return Err(index.error("the stack is empty"));
    }
    Ok(index.integer_in(1..=last)? - 1)
}
