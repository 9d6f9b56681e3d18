//! Callbacks that stay with a context, for handshakes that another library drives. No operation of
//! ours is running then, so there are no [`Hooks`](super::Hooks) to ask.

use std::ffi::{c_int, c_uchar, c_uint, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::{ptr, slice};

use foreign_types::ForeignTypeRef;
use openssl::x509::{X509, X509Ref};
use openssl_sys::{self as ffi, SSL};

use super::asking::extras;
use super::shared::state_of;
use super::{Connection, Context, Shared, callbacks, server_name};
use crate::error::{Error, Result};

const SSL_AD_INTERNAL_ERROR: c_int = 80;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    ServerName,
    Alpn,
    AddExtension(u16),
    ParseExtension(u16),
}

pub enum Question<'a> {
    ServerName,
    Alpn(&'a [&'a [u8]]),
    Extension {
        /// The `SSL_EXT_*` bit of the message.
        message: c_uint,
        /// What the peer sent, or `None` if it is this side's turn.
        data: Option<&'a [u8]>,
        /// In a Certificate message: the one that the extension is for, and its place in the chain.
        certificate: Option<(X509, usize)>,
    },
}

pub enum Answer {
    Yes,
    No,
    Bytes(Vec<u8>),
    /// Ends the handshake, with this alert or else OpenSSL's choice.
    Refuse(Option<u8>),
}

pub type Resident = Rc<dyn Fn(&Connection, &Question) -> Answer>;

impl Context {
    pub fn answer_server_names(&self, resident: Resident) {
        server_name::install(self);
        self.lodge(Topic::ServerName, resident);
    }

    pub fn answer_alpn(&self, resident: Resident) {
        callbacks::install_alpn(self);
        self.lodge(Topic::Alpn, resident);
    }

    /// `messages` has `SSL_EXT_*` bits. Without `add` the extension is sent empty; without `parse` any is accepted.
    pub fn add_extension(&self, kind: u16, messages: c_uint, [add, parse]: [Option<Resident>; 2]) -> Result<()> {
        let none = ptr::null_mut();
        // SAFETY: this stores numbers and static functions.
        let status = unsafe {
            let (adder, parser) =
                (add.is_some().then_some(add_extension as _), parse.is_some().then_some(parse_extension as _));
            ffi::SSL_CTX_add_custom_ext(self.as_ptr(), kind.into(), messages, adder, None, none, parser, none)
        };
        if status != 1 {
            return Err(Error::failure("extension type already handled"));
        }
        add.into_iter().for_each(|add| self.lodge(Topic::AddExtension(kind), add));
        parse.into_iter().for_each(|parse| self.lodge(Topic::ParseExtension(kind), parse));
        Ok(())
    }

    fn lodge(&self, topic: Topic, resident: Resident) {
        self.extras().residents.borrow_mut().insert(topic, resident);
    }
}

/// `None` if the connection's context has nobody for the topic.
///
/// # Safety
/// `ssl` is live, and waits in a callback.
pub(super) unsafe fn consult(ssl: *mut SSL, topic: Topic, question: &Question) -> Option<Answer> {
    // SAFETY: as the caller promises.
    let (context, state) = unsafe { (extras(ssl)?, state_of(ssl)) };
    let find = |extras: &super::context::Extras| extras.residents.borrow().get(&topic).cloned();
    // As in OpenSSL, a context that has no use for names leaves them to the first one.
    let resident = find(&context).or_else(|| find(&state.filter(|_| topic == Topic::ServerName)?.origin))?;
    // SAFETY: as above.
    let Ok(connection) = (unsafe { Connection::share(ssl.cast()) }) else { return Some(Answer::Refuse(None)) };
    let earlier = connection.state().topic.replace(Some(topic));
    let answer = panic::catch_unwind(AssertUnwindSafe(|| resident(&connection, question)));
    connection.state().topic.set(earlier);
    Some(answer.unwrap_or(Answer::Refuse(None)))
}

impl Answer {
    /// Stores the alert of a refusal that names one.
    pub(super) fn name_alert(&self, alert: &mut c_int) {
        if let Self::Refuse(Some(number)) = *self {
            *alert = number.into();
        }
    }
}

unsafe fn place_in_chain(certificate: *mut ffi::X509, index: usize) -> Option<(X509, usize)> {
    // SAFETY: OpenSSL passes null or a live certificate.
    (!certificate.is_null()).then(|| (unsafe { X509Ref::from_ptr(certificate) }.to_owned(), index))
}

unsafe extern "C" fn add_extension(
    ssl: *mut SSL,
    kind: c_uint,
    message: c_uint,
    start: *mut *const c_uchar,
    length: *mut usize,
    certificate: *mut ffi::X509,
    index: usize,
    alert: *mut c_int,
    _data: *mut c_void,
) -> c_int {
    // SAFETY: OpenSSL passes live pointers, and copies the bytes before it asks for another extension.
    unsafe {
        *alert = SSL_AD_INTERNAL_ERROR;
        let question = Question::Extension { message, data: None, certificate: place_in_chain(certificate, index) };
        match (consult(ssl, Topic::AddExtension(kind as u16), &question), state_of(ssl)) {
            (Some(Answer::Bytes(bytes)), Some(state)) => {
                (*start, *length) = (bytes.as_ptr(), bytes.len());
                state.extension.set(bytes);
                1
            }
            (Some(Answer::No), _) => 0,
            (answer, _) => {
                answer.inspect(|answer| answer.name_alert(&mut *alert));
                -1
            }
        }
    }
}

unsafe extern "C" fn parse_extension(
    ssl: *mut SSL,
    kind: c_uint,
    message: c_uint,
    start: *const c_uchar,
    length: usize,
    certificate: *mut ffi::X509,
    index: usize,
    alert: *mut c_int,
    _data: *mut c_void,
) -> c_int {
    // SAFETY: OpenSSL passes live pointers, and lends that many bytes.
    unsafe {
        *alert = SSL_AD_INTERNAL_ERROR;
        let data = Some(if length == 0 { &[] } else { slice::from_raw_parts(start, length) });
        let question = Question::Extension { message, data, certificate: place_in_chain(certificate, index) };
        let answer = consult(ssl, Topic::ParseExtension(kind as u16), &question);
        matches!(answer.inspect(|answer| answer.name_alert(&mut *alert)), Some(Answer::Yes)).into()
    }
}
