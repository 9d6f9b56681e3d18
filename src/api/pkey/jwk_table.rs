//! A JWK, or a set of them, that a JSON library has turned into a Lua table.

use crate::bind::{Kind, Table, Value};
use crate::error::{Error, Result};
use crate::logic::jwk::json::{Json, LONGEST, Members};
use crate::logic::pkey::raw::Secret;

/// Nothing else is read, so other members may hold anything, even cycles.
const MEMBERS: &[&str] = &["kty", "kid", "crv", "x", "y", "n", "e", "d", "p", "q", "dp", "dq", "qi", "oth"];

pub fn members(table: Table) -> Result<Members> {
    // One key can be listed any number of times, so its copies are what must be bounded.
    let room = &mut { LONGEST };
    let mut members = key_members(table, room)?;
    let keys = table.field("keys")?;
    let keys = match keys.kind() {
        Kind::Nil => return Ok(members),
        Kind::Table => Json::List(keys.table()?.map(|key| {
            spend(room, "{\"kty\":\"\"}".len())?;
            Ok(if key.kind() == Kind::Table { Json::Object(key_members(key.table()?, room)?) } else { Json::Scalar })
        })?),
        _ => Json::Scalar,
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
    Ok(members)
}

fn convert(value: Value, room: &mut usize) -> Result<Json> {
    if value.kind() != Kind::String {
        return Ok(Json::Scalar);
    }
    spend(room, value.bytes()?.len())?;
    Ok(Json::Text(Secret::new(value.bytes()?.into())))
}

fn spend(room: &mut usize, bytes: usize) -> Result<()> {
    *room = room.checked_sub(bytes).ok_or_else(|| Error::failure("the JWK is too large; the limit is 1 MiB"))?;
    Ok(())
}
