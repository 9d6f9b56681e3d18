//! `ts_tst_info`: what a token states.

use std::cell::Ref;

use openssl::asn1::Asn1IntegerRef;

use crate::api::asn1::Time;
use crate::api::x509::{extension, general_name};
use crate::bind::{Call, Export, Reply, class};
use crate::error::Result;
use crate::logic::bn::Bn;
use crate::sys::asn1::copy_object;
use crate::sys::ts::{Accuracy, Info};

class!(Info, "openssl.ts_tst_info", weight: 1024, methods: [METHODS]);

const METHODS: &[Export] = &[
    ("accuracy", accuracy),
    ("extensions", |call| call.reply(extension::list_to_data(this(call)?.extensions())?.unless_empty())),
    ("msg_imprint", |call| call.reply(this(call)?.imprint()?)),
    ("nonce", |call| call.reply(this(call)?.nonce().map(to_bn).transpose()?)),
    ("ordering", |call| call.reply(this(call)?.is_ordered())),
    ("policy_id", |call| call.reply(copy_object(this(call)?.policy())?)),
    ("serial", |call| call.reply(to_bn(this(call)?.serial())?)),
    ("time", |call| call.reply(Time::copy(this(call)?.time())?)),
    ("tsa", |call| call.reply(this(call)?.authority().map(general_name::to_data).transpose()?)),
    ("version", |call| call.reply(this(call)?.version())),
];

pub fn to_bn(integer: &Asn1IntegerRef) -> Result<Bn> {
    Ok(integer.to_bn()?.into())
}

fn this<'a>(call: &'a Call) -> Result<Ref<'a, Info>> {
    call.arg(1).object()
}

/// Setting changes this copy alone, never the token.
fn accuracy(call: &Call) -> Result<Reply> {
    if call.arg(2).is_nil() {
        return call.reply(this(call)?.accuracy()?);
    }
    call.arg(1).object_mut::<Info>()?.set_accuracy(&*call.arg(2).object::<Accuracy>()?)?;
    call.reply(true)
}
