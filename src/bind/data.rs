//! Rust values on their way to Lua.

use std::borrow::Cow;

use super::class::Unborn;
use super::{Callback, Class, Table, Value};

/// Anything that can become a Lua value. Most code names it only where branches differ in type.
pub enum Data<'a> {
    Nil,
    Boolean(bool),
    Integer(i64),
    Number(f64),
    Bytes(Cow<'a, [u8]>),
    List(Vec<Data<'a>>),
    /// A list that stays a JSON array when it is empty.
    JsonArray(Vec<Data<'a>>),
    JsonNull,
    Record(Record<'a>),
    Object(Box<dyn Unborn>),
    Value(Value<'a>),
}

impl<'a> Data<'a> {
    /// A Lua array.
    pub fn list(items: impl IntoIterator<Item: ToData<'a>>) -> Self {
        Self::List(items.into_iter().map(ToData::to_data).collect())
    }

    /// For fields that are `nil` rather than an empty array.
    pub fn unless_empty(self) -> Option<Self> {
        Some(self).filter(|data| !matches!(data, Self::List(items) if items.is_empty()))
    }
}

/// A Lua table with keys. Fields whose value is `None` are left out.
#[derive(Default)]
pub struct Record<'a>(pub(super) Vec<[Data<'a>; 2]>);

impl<'a> Record<'a> {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_capacity(fields: usize) -> Self {
        Self(Vec::with_capacity(fields))
    }

    #[must_use]
    pub fn with(mut self, key: impl ToData<'a>, value: impl ToData<'a>) -> Self {
        self.set(key, value);
        self
    }

    pub fn set(&mut self, key: impl ToData<'a>, value: impl ToData<'a>) {
        self.0.push([key.to_data(), value.to_data()]);
    }
}

pub trait ToData<'a> {
    fn to_data(self) -> Data<'a>;
}

macro_rules! to_data {
    ($($($source:ty),+ => |$value:ident| $data:expr;)+) => {$($(
        impl<'a> ToData<'a> for $source {
            #[inline]
            fn to_data(self) -> Data<'a> {
                let $value = self;
                $data
            }
        }
    )+)+};
}

to_data! {
    Data<'a> => |data| data;
    bool => |value| Data::Boolean(value);
    u8, u16, i32, u32 => |value| Data::Integer(i64::from(value));
    i64 => |value| Data::Integer(value);
    u64, usize => |value| i64::try_from(value).map_or(Data::Number(value as f64), Data::Integer);
    f64 => |value| Data::Number(value);
    &'a [u8], &'a Vec<u8>, Vec<u8> => |bytes| Data::Bytes(bytes.into());
    Cow<'a, [u8]> => |bytes| Data::Bytes(bytes);
    &'a str, &'a String => |text| text.as_bytes().to_data();
    String => |text| text.into_bytes().to_data();
    Record<'a> => |record| Data::Record(record);
    Value<'a> => |value| Data::Value(value);
    Table<'a>, Callback<'a> => |typed| Data::Value(typed.value());
}

impl<'a, T: ToData<'a>> ToData<'a> for Option<T> {
    #[inline]
    fn to_data(self) -> Data<'a> {
        self.map_or(Data::Nil, T::to_data)
    }
}

impl<'a, T: Class> ToData<'a> for T {
    fn to_data(self) -> Data<'a> {
        Data::Object(Box::new(Some(self)))
    }
}

/// The results of a function, or the arguments of a callback.
pub trait Values<'a> {
    const IS_ON_HEAP: bool = false;

    fn into_array(self) -> impl AsMut<[Data<'a>]>;
}

/// Values whose number is known only at run time.
pub struct Many<'a>(pub Vec<Data<'a>>);

impl<'a, T: ToData<'a>> FromIterator<T> for Many<'a> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().map(T::to_data).collect())
    }
}

impl<'a> Values<'a> for Many<'a> {
    const IS_ON_HEAP: bool = true;

    fn into_array(self) -> impl AsMut<[Data<'a>]> {
        self.0
    }
}

impl<'a, T: ToData<'a>> Values<'a> for T {
    #[inline]
    fn into_array(self) -> impl AsMut<[Data<'a>]> {
        [self.to_data()]
    }
}

macro_rules! tuple_values {
    ($(($($item:ident $index:tt),*))+) => {$(
        impl<'a, $($item: ToData<'a>),*> Values<'a> for ($($item,)*) {
            #[inline]
            fn into_array(self) -> impl AsMut<[Data<'a>]> {
                [$(self.$index.to_data()),*]
            }
        }
    )+};
}

tuple_values! { () (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4) }
