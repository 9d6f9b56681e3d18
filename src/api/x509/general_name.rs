//! General names as Lua tables: `{ type = "dNSName", dNSName = asn1_string }`.

use openssl::stack::StackRef;
use openssl::x509::{GeneralName, GeneralNameRef};

use super::attribute::content_to_data;
use super::name::Name;
use crate::api::asn1::Text;
use crate::bind::{Data, Record, ToData};
use crate::error::Result;
use crate::sys::asn1::copy_object;
use crate::sys::x509::general_name::{View, view};

pub fn list_to_data(names: &StackRef<GeneralName>) -> Result<Data<'static>> {
    Ok(Data::List(names.iter().map(to_data).collect::<Result<_>>()?))
}

pub fn to_data(name: &GeneralNameRef) -> Result<Data<'static>> {
    let (kind, value) = match view(name) {
        View::Other(object, value) => {
            let value = value.map(|value| value.content().map(content_to_data)).transpose()?;
            ("otherName", Record::new().with(copy_object(object)?, value).to_data())
        }
        View::Email(text) => ("rfc822Name", Text::copy(text)?.to_data()),
        View::Dns(text) => ("dNSName", Text::copy(text)?.to_data()),
        View::X400 => ("x400Address", Data::Nil),
        View::Directory(name) => ("directoryName", Name::copy(name)?.to_data()),
        View::EdiParty => ("ediPartyName", Data::Nil),
        View::Uri(text) => ("uniformResourceIdentifier", Text::copy(text)?.to_data()),
        View::Ip(octets) => ("iPAddress", Text::copy(octets)?.to_data()),
        View::Registered(object) => ("registeredID", copy_object(object)?.to_data()),
    };
    Ok(Record::new().with("type", kind).with(kind, value).to_data())
}
