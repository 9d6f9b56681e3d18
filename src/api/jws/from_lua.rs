//! Lua values as JSON. Whatever has no single meaning there raises.

use super::to_lua::FIRST_INEXACT;
use crate::bind::json::HAS_INTEGERS;
use crate::bind::{Kind, Table, Value};
use crate::error::{Error, Result, quoted};
use crate::logic::bn::Bn;
use crate::logic::jwk::json::{DEEPEST, Json, LONGEST, Members, TOO_LARGE};

/// A longer integer is beyond a float's range, where JSON readers give up, ours too.
const MOST_BITS: i32 = f64::MAX_EXP - 1;

/// The values that other libraries use, by module and field.
type Sentinels = &'static [(&'static str, &'static str)];
const NULLS: Sentinels = &[("dkjson", "null")];
const EMPTY_ARRAYS: Sentinels = &[("cjson", "empty_array"), ("cjson.safe", "empty_array")];
const ARRAY_METATABLES: Sentinels =
    &[("cjson", "array_mt"), ("cjson", "empty_array_mt"), ("cjson.safe", "array_mt"), ("cjson.safe", "empty_array_mt")];

pub fn object(value: Value) -> Result<Members> {
    value.table()?;
    match (Converter { room: LONGEST, open: Vec::new(), member: String::new() }).value(value)? {
        Json::Object(members) => Ok(members),
        _ => Err(value.error("a table with strings as its keys expected")),
    }
}

struct Converter {
    /// One table can be listed any number of times, so its copies are what must be bounded.
    room: usize,
    /// The addresses of the tables that the current value lies within.
    open: Vec<usize>,
    /// The nearest name above the current value.
    member: String,
}

impl Converter {
    fn value(&mut self, value: Value) -> Result<Json> {
        self.spend(value, 1)?;
        match value.kind() {
            Kind::Boolean => value.boolean().map(Json::Boolean),
            Kind::Number => self.number(value).map(Json::Number),
            Kind::String => self.text(value).map(|text| Json::from_text(text.as_bytes())),
            Kind::Table => self.table(value.table()?),
            _ if value.is::<Bn>() => self.big_number(value).map(Json::Number),
            _ => match value.light_address() {
                Some(0) => Ok(Json::Null),
                Some(_) if is_one_of(value, EMPTY_ARRAYS)? => Ok(Json::List(Vec::new())),
                _ => {
                    Err(self.error(value, "only strings, numbers, booleans, tables, bn and jwt.null have a JSON form"))
                }
            },
        }
    }

    fn number(&self, value: Value) -> Result<String> {
        let number = value.number()?;
        let is_whole = value.is_integer() || !HAS_INTEGERS && number.fract() == 0.0;
        if value.is_integer() || is_whole && number.abs() < FIRST_INEXACT as f64 {
            value.integer::<i64>().map(|integer| integer.to_string())
        } else if is_whole && number.abs() <= u64::MAX as f64 {
            // Most likely a 64-bit identifier, which has lost its last digits already.
            Err(self.error(value, "this Lua cannot hold so large an integer exactly; use openssl.bn"))
        } else if number.is_finite() {
            Ok(format!("{number:?}"))
        } else {
            Err(self.error(value, "NaN and infinity have no JSON form"))
        }
    }

    fn big_number(&mut self, value: Value) -> Result<String> {
        let number = value.object::<Bn>()?;
        if number.num_bits() > MOST_BITS {
            return Err(self.error(value, &format!("the number has more than {MOST_BITS} bits")));
        }
        let digits = number.to_dec_str()?.to_string();
        self.spend(value, digits.len() - 1).map(|()| digits)
    }

    fn text<'a>(&mut self, value: Value<'a>) -> Result<&'a str> {
        let bytes = value.bytes()?;
        self.spend(value, bytes.len())?;
        str::from_utf8(bytes).map_err(|_| self.error(value, "a string is not valid UTF-8"))
    }

    fn table(&mut self, table: Table) -> Result<Json> {
        let value = table.value();
        let is_marked = match table.metatable()? {
            Some(_) if is_one_of(value, NULLS)? => return Ok(Json::Null),
            Some(metatable) => self.marks_array(metatable)?,
            None => false,
        };
        let (members, mut items) = self.entries(table)?;
        if items.is_empty() && !is_marked {
            return Ok(Json::Object(members));
        }
        if !members.is_empty() {
            return Err(self.error(value, "a table mixes an array with named members"));
        }
        items.sort_by(|left, right| left.0.total_cmp(&right.0));
        if !(1..).zip(&items).all(|(index, item): (u32, _)| item.0 == f64::from(index)) {
            return Err(self.error(value, "an array must have the keys 1 to n, without gaps"));
        }
        Ok(Json::List(items.into_iter().map(|item| item.1).collect()))
    }

    /// Those with a name, and those with a number.
    fn entries(&mut self, table: Table) -> Result<(Members, Vec<(f64, Json)>)> {
        if self.open.contains(&table.value().address()) {
            return Err(self.error(table.value(), "a table contains itself"));
        }
        if self.open.len() == DEEPEST {
            return Err(self.error(table.value(), &format!("tables are nested more than {DEEPEST} deep")));
        }
        self.open.push(table.value().address());
        let (mut members, mut items) = (Members::new(), Vec::new());
        table.each_pair(|key, item| {
            match key.kind() {
                Kind::Number => items.push((key.number()?, self.value(item)?)),
                Kind::String => {
                    let name = self.text(key)?.to_owned();
                    let outer = std::mem::replace(&mut self.member, name);
                    let member = self.value(item)?;
                    members.insert(std::mem::replace(&mut self.member, outer), member);
                }
                _ => return Err(self.error(key, "a key is neither a string nor an index")),
            }
            Ok(())
        })?;
        self.open.pop();
        Ok((members, items))
    }

    fn marks_array(&self, metatable: Table) -> Result<bool> {
        // What these supply, an expiry time perhaps, would be left out.
        for name in ["__index", "__pairs", "__tojson"] {
            if !metatable.field(name)?.is_nil() {
                return Err(self.error(metatable.value(), &format!("a table has {name}; copy it to a plain one")));
            }
        }
        let declared = metatable.field("__jsontype")?;
        match declared.kind() {
            Kind::String => Ok(declared.bytes()? == b"array"),
            _ => is_one_of(metatable.value(), ARRAY_METATABLES),
        }
    }

    fn spend(&mut self, value: Value, bytes: usize) -> Result<()> {
        self.room = self.room.checked_sub(bytes).ok_or_else(|| value.error(TOO_LARGE))?;
        Ok(())
    }

    #[cold]
    fn error(&self, value: Value, cause: &str) -> Error {
        match self.member.as_bytes() {
            [] => value.error(cause),
            name => value.error(format!("member {}: {cause}", quoted(name))),
        }
    }
}

/// A library that is not loaded cannot have made the value.
fn is_one_of(value: Value, sentinels: Sentinels) -> Result<bool> {
    let loaded = value.call().loaded_modules()?;
    for &(module, name) in sentinels {
        let module = loaded.field(module)?;
        if module.kind() == Kind::Table && module.member(name)?.address() == value.address() {
            return Ok(true);
        }
    }
    Ok(false)
}
