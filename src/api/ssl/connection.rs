//! The class `openssl.ssl`: a connection whose caller does the waiting.

use std::io;

use super::endpoint::{self, Endpoint};
use super::hooks::{CONTEXT, LuaHooks};
use super::methods::Methods;
use super::properties;
use crate::api::bio::ssl::SslClass;
use crate::api::bio::{self, Bio};
use crate::bind::{Call, Data, Export, Kind, Reply, Value, class};
use crate::error::{Error, Explain, Failure, Report, Result};
use crate::sys::tls::{Closing, Connection, Context, Figure, Hooks, Outcome, Role, UNEXPECTED_EOF};

// The weight is that of the record buffers, and the state of a handshake.
class!(Connection, "openssl.ssl", weight: 48 * 1024, methods: [<Connection as Methods>::SHARED, METHODS]);

impl Endpoint for Connection {
    fn connection(&self) -> Result<Connection> {
        Ok(self.clone())
    }
}

pub const CONTEXT_METHODS: &[Export] = &[("bio", open_bio), ("ssl", open)];

const METHODS: &[Export] = &[
    ("__tostring", describe),
    ("accept", |call| handshake_as(call, true)),
    ("cache_hit", |call| call.reply(this(call)?.was_resumed())),
    ("clear", clear),
    ("connect", |call| handshake_as(call, false)),
    ("dup", |call| call.reply(Connection::copy_object(call.arg(1))?)),
    ("getfd", |call| call.reply(this(call)?.figure(Figure::ReadDescriptor))),
    ("handshake", handshake),
    ("peek", |call| receive(call, Connection::peek)),
    ("pending", |call| call.reply(this(call)?.view().pending())),
    ("read", |call| receive(call, Connection::read)),
    ("renegotiate", |call| step(call, |ssl, hooks| ssl.renegotiate(hooks, false))),
    ("renegotiate_abbreviated", |call| step(call, |ssl, hooks| ssl.renegotiate(hooks, true))),
    ("renegotiate_pending", |call| call.reply(this(call)?.is_renegotiating())),
    ("set_accept_state", |call| set_side(call, true)),
    ("set_connect_state", |call| set_side(call, false)),
    ("shutdown", shutdown),
    ("want", want),
    ("write", write),
];

fn this(call: &Call) -> Result<Connection> {
    endpoint::this::<Connection>(call)
}

/// `ctx:ssl([fd | bio [, output_bio]] [, server])`.
fn open(call: &Call) -> Result<Reply> {
    let (first, second) = (call.arg(2), call.arg(3));
    let role = match first.kind() {
        Kind::Boolean => first,
        _ if second.is::<Bio>() => call.arg(4),
        _ => second,
    };
    let object = new(call.arg(1), role)?;
    let connection = object.object::<Connection>()?;
    match first.kind() {
        Kind::Nil | Kind::Boolean => {}
        Kind::Number => connection.set_transport(&properties::descriptor(&connection, first)?)?,
        _ => connection.set_transport(&*first.object::<Bio>()?)?,
    }
    if second.is::<Bio>() {
        connection.set_output(&*second.object::<Bio>()?)?;
    }
    call.reply(object)
}

/// `ctx:bio(address [, server])`. OpenSSL always retries by itself now, so a further flag is ignored.
fn open_bio(call: &Call) -> Result<Reply> {
    let (address, server) = (call.arg(2).c_str()?, call.arg(3));
    let object = new(call.arg(1), server)?;
    let is_server = object.object::<Connection>()?.view().is_server();
    let bio = if is_server { bio::ssl::listener(object, address)? } else { bio::ssl::client(object, address)? };
    call.reply((bio, object))
}

/// Without a word on `server`, a client, unless the context can only serve.
fn new<'a>(context: Value<'a>, server: Value) -> Result<Value<'a>> {
    let native = context.object::<Context>()?;
    let connection = Connection::new(&native)?;
    connection.set_server(server.optional(Value::boolean)?.unwrap_or(native.role() == Role::Server))?;
    drop(native);
    let object = context.call().create(connection)?;
    object.attachments::<Connection>()?.set(CONTEXT, context)?;
    Ok(object)
}

impl SslClass for Connection {
    fn copy_object(original: Value<'_>) -> Result<Value<'_>> {
        let copy = original.object::<Connection>()?.duplicate()?;
        let copy = original.call().create(copy)?;
        let attachments = copy.attachments::<Connection>()?;
        original.attachments::<Connection>()?.each_pair(|key, value| attachments.set(key, value))?;
        Ok(copy)
    }

    fn hooks_of(object: Value<'_>) -> impl Hooks {
        LuaHooks::new::<Self>(object)
    }
}

fn describe(call: &Call) -> Result<Reply> {
    call.arg(1).is_closed::<Connection>()?;
    call.reply(format!("openssl.ssl {:#x}", call.arg(1).address()))
}

/// Runs an operation, and lets `done` answer if it went through. Otherwise the first result is
/// false where the connection is sound, and nil where it is not.
fn operate<T>(
    call: &Call,
    operation: impl FnOnce(&Connection, &mut dyn Hooks) -> Result<Outcome<T>>,
    done: impl FnOnce(T) -> Result<Reply>,
) -> Result<Reply> {
    let connection = this(call)?;
    let outcome = {
        let _quiet = connection.without_sigpipe();
        operation(&connection, &mut LuaHooks::new::<Connection>(call.arg(1)))?
    };
    match outcome {
        Outcome::Done(result) => done(result),
        Outcome::WantRead => call.reply((false, "want_read")),
        Outcome::WantWrite => call.reply((false, "want_write")),
        Outcome::WantOther(openssl_sys::SSL_ERROR_WANT_CONNECT) => call.reply((false, "want_connect")),
        Outcome::WantOther(openssl_sys::SSL_ERROR_WANT_ACCEPT) => call.reply((false, "want_accept")),
        Outcome::WantOther(_) => call.reply((false, "want_x509_lookup")),
        Outcome::Closed => call.reply((false, 0)),
        Outcome::Truncated => Err(truncation()).explain("ssl"),
        Outcome::System(error) => Err(system_failure(&error)).explain("syscall"),
        Outcome::Failed(error) => Err(with_cause(error)).explain("ssl"),
    }
}

// The second result of a failure is only its class, so the cause goes where `openssl.error` finds it.

fn with_cause(error: Error) -> Error {
    const SSL_LIBRARY: u32 = 0x0A00_0000;
    if !error.reports().is_empty() {
        return error;
    }
    Failure::from_reports(vec![Report::new(SSL_LIBRARY, Some("SSL routines"), Some(&error.to_string()), None)]).into()
}

fn truncation() -> Failure {
    let report = Report::new(UNEXPECTED_EOF, Some("SSL routines"), Some("unexpected eof while reading"), None);
    Failure::from_reports(vec![report])
}

fn system_failure(error: &io::Error) -> Failure {
    let code = Report::SYSTEM | error.raw_os_error().unwrap_or(0) as u32;
    Failure::from_reports(vec![Report::new(code, Some("system library"), None, None)])
}

fn step(call: &Call, operation: impl FnOnce(&Connection, &mut dyn Hooks) -> Result<Outcome<()>>) -> Result<Reply> {
    operate(call, operation, |()| call.reply((true, 1)))
}

fn handshake(call: &Call) -> Result<Reply> {
    step(call, Connection::handshake)
}

fn set_side(call: &Call, server: bool) -> Result<Reply> {
    this(call)?.set_server(server)?;
    call.reply(())
}

fn handshake_as(call: &Call, server: bool) -> Result<Reply> {
    let connection = this(call)?;
    if connection.is_unstarted() {
        connection.set_server(server)?;
    }
    handshake(call)
}

type Receiver = fn(&Connection, &mut dyn Hooks, &mut Vec<u8>, usize) -> Result<Outcome<usize>>;

fn receive(call: &Call, receiver: Receiver) -> Result<Reply> {
    let limit = call.arg(2).optional(Value::integer::<usize>)?.filter(|&limit| limit > 0).unwrap_or(usize::MAX);
    let read = |connection: &Connection, hooks: &mut dyn Hooks| {
        let mut bytes = Vec::new();
        Ok(receiver(connection, hooks, &mut bytes, limit)?.map(|_| bytes))
    };
    operate(call, read, |bytes| call.reply(bytes))
}

fn write(call: &Call) -> Result<Reply> {
    let bytes = call.arg(2).bytes()?;
    let write = |connection: &Connection, hooks: &mut dyn Hooks| {
        let _burst = connection.burst(bytes.len());
        connection.write(hooks, bytes)
    };
    operate(call, write, |count| call.reply(count))
}

fn clear(call: &Call) -> Result<Reply> {
    this(call)?.reset(&mut LuaHooks::new::<Connection>(call.arg(1))).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn want(call: &Call) -> Result<Reply> {
    const NAMES: [&str; 4] = ["nothing", "writing", "reading", "x509_lookup"];
    let state = this(call)?.figure(Figure::Want);
    call.reply(((1..).zip(NAMES).find(|&(code, _)| code == state).map(|(_, name)| name), state))
}

fn shutdown(call: &Call) -> Result<Reply> {
    let mode = call.arg(2);
    match mode.kind() {
        // luvit sends the alert on its way only after this very answer.
        Kind::Nil => operate(call, Connection::shutdown, |both| match both {
            true => call.reply((true, 1)),
            false => call.reply((Data::Nil, "syscall")),
        }),
        Kind::Boolean if mode.is_truthy() => call.reply(this(call)?.closes_quietly()),
        Kind::Boolean => call.reply(match this(call)?.closing() {
            Closing { received: true, sent: true } => Some("both"),
            Closing { received: true, .. } => Some("read"),
            Closing { sent, .. } => sent.then_some("write"),
        }),
        _ => {
            mode.choice(SHUTDOWN_MODES)?(&this(call)?)?;
            call.reply(())
        }
    }
}

type Mode = fn(&Connection) -> Result<()>;

const SHUTDOWN_MODES: &[(&str, Mode)] = &[
    ("read", |ssl| ssl.set_closing(Closing { received: true, ..ssl.closing() })),
    ("write", |ssl| ssl.set_closing(Closing { sent: true, ..ssl.closing() })),
    ("quiet", |ssl| ssl.close_quietly(true)),
    ("noquiet", |ssl| ssl.close_quietly(false)),
    // As the 2014 manual spells it.
    ("nonoquiet", |ssl| ssl.close_quietly(false)),
];
