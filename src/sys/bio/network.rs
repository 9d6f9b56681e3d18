//! BIOs over descriptors: those that the caller has, and TCP connections and listeners.

use std::ffi::{CStr, c_char, c_int, c_long};
use std::io;

use openssl_sys as ffi;

use super::pair::BIO_TYPE_BIO;
use super::{BIO_CTRL_RESET, BIO_TYPE_DESCRIPTOR, BIO_TYPE_SOURCE_SINK, Bio, TlsFilters};
use crate::error::{Error, Result};
use crate::sys::check;
use crate::sys::platform::{files, sockets};

unsafe extern "C" {
    fn BIO_new_accept(address: *const c_char) -> *mut ffi::BIO;
    fn BIO_new_dgram(descriptor: c_int, close: c_int) -> *mut ffi::BIO;
    fn BIO_new_fd(descriptor: c_int, close: c_int) -> *mut ffi::BIO;
    fn BIO_s_connect() -> *const ffi::BIO_METHOD;
    fn BIO_int_ctrl(bio: *mut ffi::BIO, command: c_int, number: c_long, argument: c_int) -> c_long;
    fn BIO_socket_nbio(descriptor: c_int, on: c_int) -> c_int;
}

const BIO_TYPE_CONNECT: c_int = 12 | BIO_TYPE_SOURCE_SINK | BIO_TYPE_DESCRIPTOR;
const BIO_TYPE_ACCEPT: c_int = 13 | BIO_TYPE_SOURCE_SINK | BIO_TYPE_DESCRIPTOR;
const BIO_TYPE_DGRAM: c_int = 21 | BIO_TYPE_SOURCE_SINK | BIO_TYPE_DESCRIPTOR;
const BIO_CTRL_GET_CLOSE: c_int = 8;
const BIO_CTRL_DGRAM_SET_CONNECTED: c_int = 32;
const BIO_C_SET_CONNECT: c_int = 100;
pub(super) const BIO_C_DO_STATE_MACHINE: c_int = 101;
const BIO_C_SET_NBIO: c_int = 102;
const BIO_C_SET_FD: c_int = 104;
pub(in crate::sys) const BIO_C_GET_FD: c_int = 105;
const BIO_C_SET_BIND_MODE: c_int = 131;
const BIO_C_SHUTDOWN_WR: c_int = 142;
const BIO_SOCK_REUSEADDR: c_long = 1;
const NO_DESCRIPTOR: c_int = -1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Descriptor {
    File,
    Stream,
    Datagram,
}

impl Bio {
    /// With `owned`, the descriptor is closed with the BIO.
    pub fn over(kind: Descriptor, descriptor: c_int, owned: bool) -> Result<Self> {
        let new = match kind {
            Descriptor::File if !files::SHARES_C_LIBRARY => {
                return Err(Error::failure("file descriptors are not supported on this system"));
            }
            Descriptor::File => BIO_new_fd,
            Descriptor::Stream => ffi::BIO_new_socket,
            Descriptor::Datagram => BIO_new_dgram,
        };
        // SAFETY: the new BIO is ours, and the system checks the descriptor on each use.
        let bio = unsafe { Self::from_ptr(new(descriptor, owned.into())) }?.watched();
        if kind == Descriptor::Datagram {
            bio.adopt_peer(descriptor);
        }
        Ok(bio)
    }

    /// Before 3.2, OpenSSL does not notice that a datagram socket is connected.
    fn adopt_peer(&self, descriptor: c_int) {
        if let Some(mut peer) = sockets::peer(descriptor) {
            // SAFETY: the storage fits any address, and OpenSSL copies from it as much as its family has.
            unsafe { ffi::BIO_ctrl(self.as_ptr(), BIO_CTRL_DGRAM_SET_CONNECTED, 0, (&raw mut peer).cast()) };
        }
    }

    /// Not yet connected. `host` may end in `:port`.
    pub fn client(host: Option<&CStr>, port: Option<&CStr>) -> Result<Self> {
        // SAFETY: the new BIO is ours. The command's parts 0 and 1 are C strings, which it copies.
        unsafe {
            let bio = Self::from_ptr(ffi::BIO_new(BIO_s_connect()))?.watched();
            for (part, text) in [(0, host), (1, port)] {
                let Some(text) = text else { continue };
                check(ffi::BIO_ctrl(bio.as_ptr(), BIO_C_SET_CONNECT, part, text.as_ptr().cast_mut().cast()) as c_int)?;
            }
            Ok(bio)
        }
    }

    /// Not yet bound.
    pub fn listener(address: &CStr) -> Result<Self> {
        // SAFETY: OpenSSL copies the string, and the new BIO is ours.
        let bio = unsafe { Self::from_ptr(BIO_new_accept(address.as_ptr())) }?.watched();
        bio.control(BIO_C_SET_BIND_MODE, BIO_SOCK_REUSEADDR);
        Ok(bio)
    }

    /// The sink, bound if it is a listener: a transfer on a listener goes to its first client.
    pub(super) fn ready(&self) -> Result<Self> {
        let sink = self.sink()?;
        if sink.kind() == BIO_TYPE_ACCEPT {
            sink.listen()?;
        }
        self.require_no_callback()?;
        // A TLS filter can bring a socket that its connection made.
        Ok(if sink.is_descriptor_stream() { sink.watched() } else { sink })
    }

    fn sink_of_kind(&self, kind: c_int, what: &str) -> Result<Self> {
        Some(self.sink()?).filter(|sink| sink.kind() == kind).ok_or_else(|| Error::failure(format!("not {what} bio")))
    }

    /// Binds a listener. False if it was bound already.
    pub fn listen(&self) -> Result<bool> {
        let listener = self.sink_of_kind(BIO_TYPE_ACCEPT, "an accept")?;
        if listener.descriptor()? != NO_DESCRIPTOR {
            return Ok(false);
        }
        listener.advance().map(|()| true).inspect_err(|_| {
            // Some versions of OpenSSL keep the number of the socket that they have just closed.
            listener.store_descriptor(NO_DESCRIPTOR, true);
            listener.control(BIO_CTRL_RESET, 0);
        })
    }

    /// Waits for the next client.
    pub fn accept(&self) -> Result<Self> {
        let listener = self.ready()?.sink_of_kind(BIO_TYPE_ACCEPT, "an accept")?;
        while listener.control(BIO_C_DO_STATE_MACHINE, 0) <= 0 {
            if listener.retry().is_none() || io::Error::last_os_error().kind() != io::ErrorKind::Interrupted {
                return Err(listener.failure());
            }
        }
        listener.forget_loss();
        listener.unlink().map(Self::watched).ok_or_else(|| Error::failure("no client was accepted"))
    }

    /// Includes the handshake of a TLS filter.
    pub fn connect(&self) -> Result<()> {
        if !self.has_tls() {
            self.sink_of_kind(BIO_TYPE_CONNECT, "a connect")?;
        }
        self.ready()?;
        let _quiet = self.tls_without_sigpipe();
        self.advance()
    }

    fn advance(&self) -> Result<()> {
        if self.control(BIO_C_DO_STATE_MACHINE, 0) > 0 { Ok(()) } else { Err(self.failure()) }
    }

    /// Whether this very BIO is a stream of bytes over a descriptor.
    pub(super) fn is_descriptor_stream(&self) -> bool {
        self.kind() & BIO_TYPE_DESCRIPTOR != 0 && !self.is_datagram()
    }

    pub fn is_datagram(&self) -> bool {
        self.kind() == BIO_TYPE_DGRAM
    }

    fn descriptor_sink(&self) -> Result<Self> {
        let sink = Some(self.sink()?).filter(|sink| sink.kind() & BIO_TYPE_DESCRIPTOR != 0);
        sink.ok_or_else(|| Error::failure("not a socket or descriptor bio"))
    }

    /// -1 before a connection or a listener has one.
    pub fn descriptor(&self) -> Result<c_int> {
        Ok(self.descriptor_sink()?.control(BIO_C_GET_FD, 0) as c_int)
    }

    /// The caller keeps `descriptor` its own.
    pub fn set_descriptor(&self, descriptor: c_int) -> Result<()> {
        let sink = self.descriptor_sink()?;
        if matches!(sink.kind(), BIO_TYPE_CONNECT | BIO_TYPE_ACCEPT) {
            return Err(Error::failure("a connect or accept bio makes its own socket"));
        }
        // OpenSSL would close the old one first.
        if sink.descriptor()? != descriptor {
            sink.store_descriptor(descriptor, false);
            sink.forget_loss();
        }
        Ok(())
    }

    fn store_descriptor(&self, descriptor: c_int, owned: bool) {
        // SAFETY: the BIO is live, and the command takes an `int`.
        unsafe { BIO_int_ctrl(self.as_ptr(), BIO_C_SET_FD, owned.into(), descriptor) };
    }

    pub fn owns_descriptor(&self) -> bool {
        self.descriptor_sink().is_ok_and(|sink| sink.control(BIO_CTRL_GET_CLOSE, 0) > 0)
    }

    /// For a listener, this is about the connections that it accepts.
    pub fn set_nonblocking(&self, on: bool) -> Result<()> {
        let sink = self.descriptor_sink()?;
        sink.control(BIO_C_SET_NBIO, on.into());
        match sink.descriptor()? {
            NO_DESCRIPTOR => Ok(()),
            _ if sink.kind() == BIO_TYPE_ACCEPT => Ok(()),
            // SAFETY: the system checks the descriptor.
            descriptor => check(unsafe { BIO_socket_nbio(descriptor, on.into()) }).map(drop),
        }
    }

    /// Tells the peer, if there is one, that nothing more will be written.
    pub fn shut_down(&self) {
        if let Ok(half) = self.sink_of_kind(BIO_TYPE_BIO, "a pair") {
            half.control(BIO_C_SHUTDOWN_WR, 0);
        } else if let Ok(descriptor) = self.descriptor() {
            sockets::end_output(descriptor);
        }
    }
}
