//! ASN.1 values.

mod any;
mod object;
mod primitive;
mod time;

pub use any::{Any, Content};
pub use object::{copy_object, object_from_der, object_from_nid, object_from_text, object_to_der, object_to_text, register_object};
pub use primitive::{Primitive, StringLike};
pub use time::{TimeForm, UNIX_RANGE};
