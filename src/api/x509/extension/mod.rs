//! `x509_extension`: an extension of a certificate, a request or a CRL.

mod forms;
mod setting;

pub use forms::list_from_value;
use openssl::asn1::Asn1Object;
use openssl::nid::Nid;
use openssl::x509::X509ExtensionRef;

use super::access::answer;
use super::general_name;
use crate::api::asn1::{self, Text};
use crate::bind::{Call, Data, Export, Kind, Record, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::x509::field::find_field;
use crate::logic::x509::syntax;
use crate::sys::asn1::copy_object;
pub use crate::sys::x509::extension::Extension;
use crate::sys::x509::extension::{Context, data, is_critical, is_supported, object, print};
use crate::sys::x509::general_name::list_from_der;

class!(Extension, "openssl.x509_extension", weight: 256, methods: [METHODS]);

pub(super) const FUNCTIONS: &[Export] =
    &[("from_setting", setting::make), ("new_extension", new), ("read_extension", read), ("support", support)];

const METHODS: &[Export] = &[
    ("critical", access_critical),
    ("data", access_data),
    ("dup", |call| answer(call, |extension: &Extension| Extension::copy(extension))),
    ("export", |call| answer(call, Extension::to_der)),
    ("info", info),
    ("object", access_object),
    ("toprint", to_print),
];

/// What `support` lists: extensions that chain verification understands when they are critical.
const SUPPORTED: &[Nid] = &[
    Nid::NETSCAPE_CERT_TYPE,
    Nid::KEY_USAGE,
    Nid::SUBJECT_ALT_NAME,
    Nid::BASIC_CONSTRAINTS,
    Nid::CERTIFICATE_POLICIES,
    Nid::EXT_KEY_USAGE,
    Nid::SBGP_IPADDRBLOCK,
    Nid::SBGP_AUTONOMOUSSYSNUM,
    Nid::POLICY_CONSTRAINTS,
    Nid::PROXYCERTINFO,
    Nid::NAME_CONSTRAINTS,
    Nid::POLICY_MAPPINGS,
    Nid::INHIBIT_ANY_POLICY,
];

/// A Lua array of copies.
pub fn list_to_data<'a>(extensions: impl IntoIterator<Item = &'a X509ExtensionRef>) -> Result<Data<'static>> {
    Ok(Data::list(extensions.into_iter().map(Extension::copy).collect::<Result<Vec<_>>>()?))
}

fn new(call: &Call) -> Result<Reply> {
    let (source, context) = (call.arg(1), Context::default());
    let made = match source.kind() {
        Kind::String => syntax::from_text(source.bytes()?, &context),
        _ => forms::from_description(source.table()?, call.arg(2).flag(true), &context).map(|made| vec![made]),
    };
    // Programs count on a bad value raising here.
    let made = made.map_err(|error| match error {
        Error::Failure(failure) => source.error(failure),
        other => other,
    })?;
    let [only] =
        made.try_into().map_err(|all: Vec<_>| source.error(format!("expected 1 extension, got {}", all.len())))?;
    call.reply(only)
}

fn read(call: &Call) -> Result<Reply> {
    call.reply(Extension::from_der(call.arg(1).bytes()?).context("not an extension in DER")?)
}

fn support(call: &Call) -> Result<Reply> {
    let asked = call.arg(1);
    if asked.is_nil() {
        let describe = |nid: &Nid| {
            Ok(Record::new().with("nid", nid.as_raw()).with("sname", nid.short_name()?).with("lname", nid.long_name()?))
        };
        return call.reply(Data::list(SUPPORTED.iter().map(describe).collect::<Result<Vec<_>>>()?));
    }
    if asked.is::<Extension>() {
        return call.reply(is_supported(&*asked.object::<Extension>()?));
    }
    let object: Option<Asn1Object> = match asked.kind() {
        Kind::String => find_field(asked.bytes()?),
        _ => Some(asn1::object_from_value(asked)?),
    };
    call.reply(object.is_some_and(|object| SUPPORTED.contains(&object.nid())))
}

fn info(call: &Call) -> Result<Reply> {
    let extension = call.arg(1).object::<Extension>()?;
    let mut info = Record::new()
        .with("object", copy_object(object(&extension))?)
        .with("critical", is_critical(&extension))
        .with("value", Text::copy(data(&extension))?);
    if object(&extension).nid() == Nid::SUBJECT_ALT_NAME
        && let Ok(names) = list_from_der(data(&extension).as_slice())
    {
        info.set(copy_object(object(&extension))?, general_name::list_to_data(&names)?);
    }
    drop(extension);
    call.reply(info)
}

fn to_print(call: &Call) -> Result<Reply> {
    let indent = call.arg(2).optional(Value::integer)?.unwrap_or(0);
    let flags = call.arg(3).optional(Value::integer)?.unwrap_or(0);
    answer(call, |extension: &Extension| print(extension, indent, flags).explain("the extension is unknown or damaged"))
}

fn replace(call: &Call, change: impl FnOnce(&Extension) -> Result<Extension>) -> Result<Reply> {
    let mut extension = call.arg(1).object_mut::<Extension>()?;
    *extension = change(&extension)?;
    call.reply(true)
}

fn access_object(call: &Call) -> Result<Reply> {
    match call.arg(2).optional(asn1::object_from_value)? {
        None => answer(call, |extension: &Extension| copy_object(object(extension))),
        Some(new) => replace(call, |old| Extension::new(&new, is_critical(old), data(old).as_slice())),
    }
}

fn access_critical(call: &Call) -> Result<Reply> {
    match call.count() {
        ..2 => call.reply(is_critical(&*call.arg(1).object::<Extension>()?)),
        _ => replace(call, |old| Extension::new(object(old), call.arg(2).is_truthy(), data(old).as_slice())),
    }
}

fn access_data(call: &Call) -> Result<Reply> {
    let new = call.arg(2);
    let set = |bytes: &[u8]| replace(call, |old| Extension::new(object(old), is_critical(old), bytes));
    match new.kind() {
        Kind::Nil => answer(call, |extension: &Extension| Text::copy(data(extension))),
        Kind::Userdata => {
            let text = new.object::<Text>()?;
            if text.tag() != openssl_sys::V_ASN1_OCTET_STRING {
                return Err(new.error("the asn1_string must be an octet string"));
            }
            set(text.bytes())
        }
        _ => set(new.bytes()?),
    }
}
