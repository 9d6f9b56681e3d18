//! `openssl.tls`: connections on sockets of their own, with LuaSocket's methods.

mod client;
mod connect;
mod listener;
mod luasec;
mod methods;
mod options;
mod starttls;

use std::cell::{Cell, Ref, RefCell, RefMut};
use std::ffi::c_int;
use std::time::Instant;

use socket2::Socket;

use crate::api::ssl::endpoint::Endpoint;
use crate::api::ssl::hooks;
use crate::api::ssl::methods::Methods;
use crate::bind::{Call, Export, Module, Reply, Setup, Value, class, metatable};
use crate::error::{Error, Result, os_reason};
use crate::logic::tls::link::Link;
use crate::logic::tls::reader::Reader;
use crate::logic::tls::stop::Stop;
use crate::logic::tls::timeout::Limits;
use crate::sys::socket;
use crate::sys::tls::{Connection, Context, Proof, Protocol};

const FUNCTIONS: &[Export] =
    &[("connect", connect::connect), ("listen", listener::listen), ("starttls", starttls::starttls), ("wrap", wrap)];

#[inline]
pub fn register(root: &Module) -> Setup {
    root.private_function(&("lua-openssl-rs.tls_metatables", |call| {
        call.reply((metatable::<Context>(), metatable::<Stream>()))
    }))?;
    root.child("tls")?.functions(FUNCTIONS)
}

/// Borrowed shared whenever Lua code can run, so that a callback can ask about the stream that it runs for.
pub struct Stream {
    /// `None` after `close`. Like a socket, a closed stream answers "closed" and does not raise.
    link: RefCell<Option<Link>>,
    reader: RefCell<Reader>,
    limits: Cell<Limits>,
    /// Whether it answers as LuaSec's connections do.
    is_luasec: Cell<bool>,
    sent: Cell<u64>,
    /// The age in seconds that the stream had at that instant.
    age: Cell<(f64, Instant)>,
}

class!(
    Stream, "openssl.tls_stream", weight: 48 * 1024,
    methods: [<Stream as Methods>::SHARED, methods::METHODS], lean: [methods::LEAN_METHODS], hot: [methods::RECEIVE],
);

impl Endpoint for Stream {
    fn connection(&self) -> Result<Connection> {
        self.link().map(|link| link.connection.clone()).ok_or_else(|| Stop::Closed.into())
    }

    fn proof_for_peer(&self) -> Proof {
        if self.link().is_some_and(|link| link.is_strict()) { Proof::Given } else { Proof::Claimed }
    }
}

impl Stream {
    fn new(link: Link, limits: Limits) -> Self {
        Self {
            link: RefCell::new(Some(link)),
            reader: RefCell::default(),
            limits: Cell::new(limits),
            is_luasec: Cell::new(false),
            sent: Cell::new(0),
            age: Cell::new((0.0, Instant::now())),
        }
    }

    /// No Lua code runs while the link is borrowed mutably.
    #[inline]
    fn link(&self) -> Option<Ref<'_, Link>> {
        Ref::filter_map(self.link.borrow(), Option::as_ref).ok()
    }

    /// LuaSec does no I/O before the handshake; otherwise the first I/O runs it.
    #[inline]
    fn link_for_io(&self) -> Option<Ref<'_, Link>> {
        self.link().filter(|link| link.is_established() || !self.is_luasec.get())
    }

    fn message(&self, stop: Stop) -> Result<String> {
        if self.is_luasec.get() { luasec::message(stop) } else { stop.message() }
    }
}

/// Callbacks and finalisers can reach a stream in the middle of a call.
#[inline]
fn exclusive<T>(part: &RefCell<T>) -> Result<RefMut<'_, T>> {
    part.try_borrow_mut().map_err(|_| Error::misuse("openssl.tls_stream is in use"))
}

fn wrap(call: &Call) -> Result<Reply> {
    let context = call.arg(2).object::<Context>()?.clone();
    if context.protocol() != Protocol::Tls {
        return Err(call.arg(2).error("a stream needs a TLS context, not DTLS"));
    }
    let mut link = Link::new(&context, call.arg(3).is_truthy())?;
    link.set_socket(socket_from_value(call.arg(1))?)?;
    let stream = call.create(Stream::new(link, Limits::default()))?;
    stream.attachments::<Stream>()?.set(hooks::CONTEXT, call.arg(2))?;
    call.reply(stream)
}

/// LuaSocket's number for no descriptor.
const NO_DESCRIPTOR: c_int = -1;

fn socket_from_value(value: Value) -> Result<Option<Socket>> {
    let descriptor = value.optional(Value::integer)?.filter(|&descriptor| descriptor != NO_DESCRIPTOR);
    descriptor.map(socket::adopt).transpose().map_err(|error| value.error(os_reason(&error)))
}
