//! Sockets and descriptors.

use super::{Bio, FILE_WEIGHT, close_flag, ssl};
use crate::bind::{Call, Export, Kind, Reply, Value};
use crate::error::Result;
use crate::sys::bio::Descriptor;

pub const FUNCTIONS: &[Export] = &[
    ("accept", |call| reply_open(call, Bio::listener(call.arg(1).c_str()?)?)),
    ("connect", client),
    ("dgram", |call| over(call, Descriptor::Datagram)),
    ("fd", |call| over(call, Descriptor::File)),
    ("socket", |call| over(call, Descriptor::Stream)),
];

pub const METHODS: &[Export] = &[
    ("accept", accept),
    ("connect", connect),
    ("destroy_pair", |call| act(call, Bio::destroy_pair)),
    ("fd", descriptor),
    ("handshake", connect),
    ("nbio", |call| act(call, |bio| bio.set_nonblocking(call.arg(2).is_truthy()))),
    ("shutdown", shut_down),
];

fn reply_open(call: &Call, bio: Bio) -> Result<Reply> {
    call.press(FILE_WEIGHT)?;
    call.reply(bio)
}

fn act(call: &Call, action: impl FnOnce(&Bio) -> Result<()>) -> Result<Reply> {
    action(&*call.arg(1).object::<Bio>()?)?;
    call.reply(true)
}

fn descriptor_number(value: Value) -> Result<i32> {
    value.integer_in(0..=i32::MAX)
}

fn over(call: &Call, kind: Descriptor) -> Result<Reply> {
    reply_open(call, Bio::over(kind, descriptor_number(call.arg(1))?, close_flag(call.arg(2))?)?)
}

fn client(call: &Call) -> Result<Reply> {
    let address = call.arg(1);
    let (host, port) = match address.kind() {
        Kind::Table => {
            (address.member("hostname")?.optional(Value::c_str)?, address.member("port")?.optional(Value::c_str)?)
        }
        _ => (address.optional(Value::c_str)?, None),
    };
    let bio = Bio::client(host, port)?;
    if call.arg(2).flag(!address.is_nil()) {
        bio.connect()?;
    }
    reply_open(call, bio)
}

fn connect(call: &Call) -> Result<Reply> {
    ssl::transfer(call.arg(1), Bio::connect)?;
    call.reply(true)
}

fn accept(call: &Call) -> Result<Reply> {
    let listener = call.arg(1).object::<Bio>()?;
    if listener.listen()? || call.arg(2).is_truthy() {
        return call.reply(true);
    }
    let socket = listener.accept()?;
    match ssl::is_secure_listener(call.arg(1))? {
        true => call.reply(ssl::accepted(call.arg(1), &socket)?),
        false => reply_open(call, socket),
    }
}

fn descriptor(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    if let Some(descriptor) = call.arg(2).optional(descriptor_number)? {
        bio.set_descriptor(descriptor)?;
    }
    call.reply(bio.descriptor()?)
}

fn shut_down(call: &Call) -> Result<Reply> {
    let bio = call.arg(1).object::<Bio>()?;
    match bio.connections().next() {
        Some(connection) => ssl::send_close_alert(&connection)?,
        None => bio.shut_down(),
    }
    call.reply(call.arg(1))
}
