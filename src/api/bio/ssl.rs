//! Chains with a TLS filter. Callbacks hang on `ssl` objects, so each `bio` object keeps those of
//! its chain among its attachments, under the connection's identity.

use std::ffi::CStr;

use super::{Bio, FILE_WEIGHT, close_flag};
use crate::bind::{Call, Export, Reply, Value};
use crate::error::{Error, Result};
use crate::sys::tls::{Connection, Hooks, NoHooks};

/// What a chain needs of `ssl` objects, whose class is built on top of this one.
pub trait SslClass {
    /// A new object with the settings and callbacks of `original`.
    fn copy_object(original: Value<'_>) -> Result<Value<'_>>;

    fn hooks_of(object: Value<'_>) -> impl Hooks;
}

pub const METHODS: &[Export] = &[("ssl", find)];

/// On a listener: the `ssl` object of which each client gets a copy.
const TEMPLATE: &str = "template";
/// On a filter: true if closing it ends the connection.
const ENDS_CONNECTION: &str = "ends connection";

/// `bio.filter("ssl", ssl [, close])`.
pub fn filter<'a>(call: &'a Call) -> Result<Value<'a>> {
    new_filter(call.arg(2), close_flag(call.arg(3))?)
}

fn new_filter(ssl: Value<'_>, ends_connection: bool) -> Result<Value<'_>> {
    let connection = ssl.object::<Connection>()?.clone();
    let filter = ssl.call().create(Bio::tls(&connection)?)?;
    let attachments = filter.attachments::<Bio>()?;
    attachments.set(connection.identity(), ssl)?;
    attachments.set(ENDS_CONNECTION, ends_connection)?;
    Ok(filter)
}

/// A filter for `ssl` over a new socket.
fn secure<'a>(ssl: Value<'a>, socket: &Bio) -> Result<Value<'a>> {
    ssl.call().press(FILE_WEIGHT)?;
    ssl.object::<Connection>()?.set_transport(socket)?;
    new_filter(ssl, true)
}

/// It connects when it is first used.
pub fn client<'a>(ssl: Value<'a>, address: &CStr) -> Result<Value<'a>> {
    secure(ssl, &Bio::client(Some(address), None)?)
}

pub fn listener<'a>(template: Value<'a>, address: &CStr) -> Result<Value<'a>> {
    let listener = template.call().create(Bio::listener(address)?)?;
    listener.attachments::<Bio>()?.set(TEMPLATE, template)?;
    Ok(listener)
}

/// Whether the listener came from `ctx:bio`.
pub fn is_secure_listener(bio: Value) -> Result<bool> {
    Ok(!bio.attachments::<Bio>()?.field(TEMPLATE)?.is_nil())
}

pub fn accepted<'a>(listener: Value<'a>, socket: &Bio) -> Result<Value<'a>> {
    secure(Connection::copy_object(listener.attachments::<Bio>()?.field(TEMPLATE)?)?, socket)
}

/// Gives `heir` the `ssl` objects that its chain needs and `relative` has.
pub fn inherit(heir: Value, relative: Value) -> Result<()> {
    let bio = heir.object::<Bio>()?.clone();
    for connection in bio.connections() {
        let ssl = object_of(relative, &connection)?;
        if !ssl.is_nil() {
            heir.attachments::<Bio>()?.set(connection.identity(), ssl)?;
        }
    }
    Ok(())
}

fn object_of<'a>(bio: Value<'a>, connection: &Connection) -> Result<Value<'a>> {
    bio.attachments::<Bio>()?.get(connection.identity())
}

/// Runs `transfer` on a `bio` object, with the callbacks of its TLS filters at hand.
#[inline]
pub fn transfer<T>(object: Value, transfer: impl FnOnce(&Bio) -> Result<T>) -> Result<T> {
    let bio = object.object::<Bio>()?;
    if !bio.has_tls() {
        return transfer(&bio);
    }
    let mut transfer = Some(transfer);
    with_hooks(object, &bio.connections().collect::<Vec<_>>(), &mut || transfer.take().expect("it runs once")(&bio))
}

fn with_hooks<T>(object: Value, connections: &[Connection], body: &mut dyn FnMut() -> Result<T>) -> Result<T> {
    let [connection, inner @ ..] = connections else { return body() };
    let ssl = object_of(object, connection)?;
    // Without hooks, a handshake that needs one fails.
    if ssl.is_nil() {
        return with_hooks(object, inner, body);
    }
    connection.with_hooks(&mut Connection::hooks_of(ssl), || with_hooks(object, inner, body))?
}

fn find(call: &Call) -> Result<Reply> {
    let connection = call.arg(1).object::<Bio>()?.connections().next();
    let ssl = match connection {
        Some(connection) => object_of(call.arg(1), &connection)?,
        None => call.arg(1).attachments::<Bio>()?.field(TEMPLATE)?,
    };
    if ssl.is_nil() { Err(Error::failure("not an ssl bio")) } else { call.reply(ssl) }
}

/// Sends the close alert if it can. A peer that has gone needs none.
pub fn send_close_alert(connection: &Connection) -> Result<()> {
    if connection.view().is_init_finished() && !connection.closing().sent {
        let _quiet = connection.without_sigpipe();
        connection.shutdown(&mut NoHooks)?;
    }
    Ok(())
}

/// For a `bio` object that has just been closed. The `ssl` object may live on, but not with the socket.
pub fn release(object: Value, bio: &Bio) -> Result<()> {
    match bio.connection() {
        Some(connection) if object.attachments::<Bio>()?.field(ENDS_CONNECTION)?.is_truthy() => {
            send_close_alert(&connection)?;
            connection.drop_transport()
        }
        _ => Ok(()),
    }
}
