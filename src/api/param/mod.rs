//! `openssl.param`, and the lists of `{ name, data }` in which MACs and KDFs take and give parameters.

mod catalogue;
mod settings;

pub use catalogue::{kdf_type, register};
pub use settings::{at_most, read_settings};

use crate::bind::{Data, Kind, Record, ToData, Value};
use crate::error::Result;
use crate::sys::params::schema::{Datum, Descriptor, Reading};

impl<'a> ToData<'a> for Datum {
    fn to_data(self) -> Data<'a> {
        match self {
            Self::Integer(integer) => integer.to_data(),
            Self::Bytes(bytes) => bytes.to_data(),
        }
    }
}

/// A list of `{ name, data_type }`.
pub fn describe<'a>(descriptors: impl IntoIterator<Item = Descriptor>) -> Data<'a> {
    Data::list(descriptors.into_iter().map(entry))
}

/// A list of `{ name, data_type, data }`: those that `wanted` names, in its order, or else all.
pub fn report<'a>(readings: Vec<Reading>, wanted: Value) -> Result<Data<'a>> {
    let with_value = |reading: &Reading| entry(reading.descriptor.clone()).with("data", reading.value.clone());
    if wanted.is_nil() {
        return Ok(Data::list(readings.iter().map(with_value)));
    }
    let entries = wanted.table()?.map(|item| {
        let name = if item.kind() == Kind::Table { item.member("name")? } else { item }.c_str()?;
        let reading = readings.iter().find(|reading| *reading.descriptor.name == *name);
        Ok(reading.map_or_else(|| Record::new().with("name", name.to_bytes().to_vec()), with_value))
    })?;
    Ok(Data::list(entries))
}

fn entry<'a>(descriptor: Descriptor) -> Record<'a> {
    Record::new().with("name", descriptor.name.into_bytes()).with("data_type", descriptor.data_type)
}
