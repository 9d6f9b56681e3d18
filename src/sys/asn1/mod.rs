//! ASN.1 values.

mod any;
mod header;
mod object;
mod primitive;
mod time;

pub use any::{Any, Content, string_tag};
pub use header::write_header;
pub use object::{
    copy_object, object_from_der, object_from_nid, object_from_text, object_to_der, object_to_text, oid,
    register_object, short_name,
};
pub use primitive::{Primitive, StringLike, to_utf8, whole_bytes};
pub use time::{DAY, TimeForm, UNIX_RANGE, unix_time};
