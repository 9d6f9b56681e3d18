//! `openssl.codec`: encodings, checksums and digests behind one streaming interface. lua/datafilter.lua
//! adds files and callbacks to it.

mod algorithms;

use crate::bind::{Call, Export, Module, Reply, Setup, class};
use crate::error::Result;
use crate::logic::codec::stream::Codec;

#[inline]
pub fn register(root: &Module) -> Setup {
    root.child("codec")?.functions(FUNCTIONS)
}

const FUNCTIONS: &[Export] = &[("convert", convert), ("new", new)];

const METHODS: &[Export] = &[("final", finish), ("update", update)];

struct Filter(Box<dyn Codec>);

class!(Filter, "openssl.codec", weight: 512, methods: [METHODS]);

fn convert(call: &Call) -> Result<Reply> {
    let mut codec = algorithms::open(call.arg(1), call.arg(3))?;
    let mut output = Vec::new();
    codec.update(call.arg(2).bytes()?, &mut output)?;
    codec.finish(&mut output)?;
    call.reply(output)
}

fn new(call: &Call) -> Result<Reply> {
    call.reply(Filter(algorithms::open(call.arg(1), call.arg(2))?))
}

fn update(call: &Call) -> Result<Reply> {
    let (filter, input) = (call.arg(1), call.arg(2).bytes()?);
    let mut output = Vec::new();
    let outcome = filter.object_mut::<Filter>()?.0.update(input, &mut output);
    if outcome.is_err() {
        // Going on would give output with a hole in it.
        filter.take::<Filter>()?;
    }
    call.reply(outcome.map(|()| output)?)
}

fn finish(call: &Call) -> Result<Reply> {
    let mut output = Vec::new();
    let outcome = call.arg(1).object_mut::<Filter>()?.0.finish(&mut output);
    call.arg(1).take::<Filter>()?;
    call.reply(outcome.map(|()| output)?)
}
