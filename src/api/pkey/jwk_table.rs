//! A JWK, or a set of them, that a JSON library has turned into a Lua table.

use crate::bind::{Kind, Table, Value};
use crate::error::{Error, Result};
use crate::logic::jwk::json::{Json, LONGEST, Members};

/// Nothing else is read, so other members may hold anything, even cycles.
const MEMBERS: &[&str] =
    &["kty", "kid", "crv", "x", "y", "n", "e", "d", "p", "q", "dp", "dq", "qi", "oth", "k", "alg", "use"];

pub fn members(table: Table) -> Result<Members> {
    // One key can be listed any number of times, so its copies are what must be bounded.
    let room = &mut { LONGEST };
    let mut members = key_members(table, room)?;
    let keys = table.field("keys")?;
    let keys = match keys.kind() {
        Kind::Nil => return Ok(members),
        Kind::Table => Json::List(keys.table()?.map(|key| {
            spend(room, "{\"kty\":\"\"}".len())?;
            Ok(if key.kind() == Kind::Table { Json::Object(key_members(key.table()?, room)?) } else { Json::Null })
        })?),
        _ => Json::Null,
    };
    members.insert("keys".into(), keys);
    Ok(members)
}

fn key_members(table: Table, room: &mut usize) -> Result<Members> {
    let mut members = Members::new();
    for &name in MEMBERS {
        if let Some(member) = table.field(name)?.optional(|value| convert(value, room))? {
            members.insert(name.into(), member);
        }
    }
    if let Some(operations) = table.field("key_ops")?.optional(|value| convert_list(value, room))? {
        members.insert("key_ops".into(), operations);
    }
    Ok(members)
}

fn convert_list(value: Value, room: &mut usize) -> Result<Json> {
    if value.kind() != Kind::Table {
        return Ok(Json::Null);
    }
    spend(room, value.table()?.length())?;
    value.table()?.map(|item| convert(item, room)).map(Json::List)
}

/// What is not a string becomes null, which no member may be.
fn convert(value: Value, room: &mut usize) -> Result<Json> {
    if value.kind() != Kind::String {
        return Ok(Json::Null);
    }
    spend(room, value.bytes()?.len())?;
    Ok(Json::from_text(value.bytes()?))
}

fn spend(room: &mut usize, bytes: usize) -> Result<()> {
    *room = room.checked_sub(bytes).ok_or_else(|| Error::failure("the JWK is too large; the limit is 1 MiB"))?;
    Ok(())
}
