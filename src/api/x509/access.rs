//! Using the object that a method was called on, and the arrays that it was given.
//!
//! Reading an argument or making a result can run a finaliser, which may use the same object. So an object
//! is borrowed only in between.

use crate::bind::{Call, Class, Kind, Reply, Table, Value, Values};
use crate::error::Result;

/// Answers with what `look` finds in the object.
pub fn answer<'a, T: Class, V: Values<'a>>(call: &'a Call, look: impl FnOnce(&T) -> Result<V>) -> Result<Reply> {
    let found = look(&*call.arg(1).object()?)?;
    call.reply(found)
}

/// Changes the object, and answers `true`. `edit` reads no argument.
pub fn change<T: Class>(call: &Call, edit: impl FnOnce(&mut T) -> Result<()>) -> Result<Reply> {
    edit(&mut *call.arg(1).object_mut()?)?;
    call.reply(true)
}

/// Calls `take` with each element of a whole array, or with a value that is none.
pub fn one_or_each<T>(value: Value, mut take: impl FnMut(Value) -> Result<T>) -> Result<Vec<T>> {
    if value.kind() == Kind::Table { whole_array(value.table()?)?.map(take) } else { Ok(vec![take(value)?]) }
}

/// `table`, unless it has an entry that a walk from 1 to its length would miss. `n` is `table.pack`'s.
pub fn whole_array(table: Table) -> Result<Table> {
    table.each_pair(|key, value| match key.kind() {
        Kind::Number if key.integer_in(1..=table.length()).is_ok() => Ok(()),
        Kind::String if key.bytes()? == b"n" && value.kind() == Kind::Number => Ok(()),
        _ => Err(table.value().error("array expected, got a table with gaps or named entries")),
    })?;
    Ok(table)
}
