//! `ts_accuracy`.

use crate::bind::{Call, Export, Record, Reply, Value, class};
use crate::error::{Explain, Result};
use crate::sys::ts::{Accuracy, Unit};

class!(Accuracy, "openssl.ts_accuracy", weight: 128, methods: [METHODS]);

pub const FUNCTIONS: &[Export] = &[("ts_accuracy_new", new), ("ts_accuracy_read", read)];

const METHODS: &[Export] = &[
    ("dup", |call| call.reply(Accuracy::from_der(&to_der(call)?)?)),
    ("export", |call| call.reply(to_der(call)?)),
    ("micros", |call| field(call, Unit::Micros)),
    ("millis", |call| field(call, Unit::Millis)),
    ("seconds", |call| field(call, Unit::Seconds)),
    ("totable", |call| call.reply(describe(&*call.arg(1).object()?))),
];

const UNITS: [(&str, Unit); 3] = [("seconds", Unit::Seconds), ("millis", Unit::Millis), ("micros", Unit::Micros)];

/// Seconds, milliseconds and microseconds, of which `nil` is 0.
pub fn amounts(values: [Value; 3]) -> Result<[i32; 3]> {
    let mut amounts = [0; 3];
    for ((amount, value), (_, unit)) in amounts.iter_mut().zip(values).zip(UNITS) {
        *amount = value.optional(|value| amount_of(value, unit))?.unwrap_or(0);
    }
    Ok(amounts)
}

pub fn describe<'a>(accuracy: &Accuracy) -> Record<'a> {
    UNITS.iter().fold(Record::new(), |record, &(name, unit)| record.with(name, accuracy.amount(unit)))
}

fn amount_of(value: Value, unit: Unit) -> Result<i32> {
    value.integer_in(0..=if unit == Unit::Seconds { i32::MAX } else { 999 })
}

fn new(call: &Call) -> Result<Reply> {
    let mut accuracy = Accuracy::new()?;
    for (amount, (_, unit)) in amounts([call.arg(1), call.arg(2), call.arg(3)])?.into_iter().zip(UNITS) {
        accuracy.set(unit, amount.unsigned_abs())?;
    }
    call.reply(accuracy)
}

fn read(call: &Call) -> Result<Reply> {
    call.reply(Accuracy::from_der(call.arg(1).bytes()?).context("not a timestamp accuracy")?)
}

fn to_der(call: &Call) -> Result<Vec<u8>> {
    call.arg(1).object::<Accuracy>()?.to_der()
}

fn field(call: &Call, unit: Unit) -> Result<Reply> {
    let Some(amount) = call.arg(2).optional(|value| amount_of(value, unit))? else {
        return call.reply(call.arg(1).object::<Accuracy>()?.amount(unit));
    };
    call.arg(1).object_mut::<Accuracy>()?.set(unit, amount.unsigned_abs())?;
    call.reply(true)
}
