//! A resumed handshake checks no certificate. So a session carries a record of how its peer was
//! judged, and resumes only where the same chain would be judged alike now.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::{ptr, slice};

use foreign_types::{ForeignType, ForeignTypeRef};
use openssl::sha::{Sha256, sha256};
use openssl::ssl::{SslRef, SslSessionRef};
use openssl::stack::Stack;
use openssl::x509::{X509, X509Ref, X509StoreContext, X509StoreContextRef};
use openssl_sys::{self as ffi, SSL, SSL_SESSION, X509_STORE_CTX, X509_VERIFY_PARAM};

use super::asking::{asks, extras};
use super::connection::{STATE, offered_name};
use super::context::Judges;
use super::demands::{self, Judgement};
use super::session::SSL_SESSION_get0_peer;
use super::{Connection, Context, Hook, SideStore};
use crate::error::Result;
use crate::sys::x509::parameters::X509_VERIFY_PARAM_set1;
use crate::sys::x509::store_context::{
    X509_STORE_CTX_get0_param, X509_STORE_CTX_get0_untrusted, X509_STORE_CTX_set_default, X509_STORE_CTX_set_verify_cb,
};
use crate::sys::{check, error_queue};

type TicketCallback = unsafe extern "C" fn(*mut SSL, *mut SSL_SESSION, *const u8, usize, c_int, *mut c_void) -> c_int;

unsafe extern "C" {
    fn SSL_CTX_set_session_ticket_cb(
        context: *mut ffi::SSL_CTX,
        generate: *const c_void,
        decrypted: TicketCallback,
        data: *mut c_void,
    ) -> c_int;
    fn SSL_SESSION_get0_hostname(session: *const SSL_SESSION) -> *const c_char;
    fn SSL_SESSION_get0_ticket_appdata(session: *mut SSL_SESSION, data: *mut *mut c_void, length: *mut usize) -> c_int;
    fn SSL_SESSION_set1_ticket_appdata(session: *mut SSL_SESSION, data: *const c_void, length: usize) -> c_int;
    fn X509_STORE_CTX_set_ex_data(check: *mut X509_STORE_CTX, index: c_int, data: *mut c_void) -> c_int;
    fn X509_VERIFY_PARAM_get0_host(parameters: *mut X509_VERIFY_PARAM, index: c_int) -> *const c_char;
    fn X509_VERIFY_PARAM_get1_ip_asc(parameters: *mut X509_VERIFY_PARAM) -> *mut c_char;
}

/// It travels in tickets and in exported sessions, which keep no chain of their own.
#[derive(Default)]
struct Record {
    judges: Judges,
    /// A hash of the objections to the chain. Zeros if there were none.
    objections: [u8; 32],
    /// A hash of the certificate that a client had. Zeros if it had none.
    identity: [u8; 32],
    intermediates: Vec<X509>,
}

impl Record {
    /// Of a session that was made elsewhere, or without a certificate, all parts are empty.
    fn of(session: &SslSessionRef) -> Self {
        let (mut data, mut length) = (ptr::null_mut(), 0);
        // SAFETY: the session lends that many bytes, which are copied.
        let bytes = unsafe {
            SSL_SESSION_get0_ticket_appdata(session.as_ptr(), &mut data, &mut length);
            if data.is_null() { &[] } else { slice::from_raw_parts(data.cast::<u8>(), length) }
        };
        Self::parse(bytes).unwrap_or_default()
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        let (&judges, rest) = bytes.split_first_chunk()?;
        let (&objections, rest) = rest.split_first_chunk()?;
        let (&identity, mut rest) = rest.split_first_chunk()?;
        let mut intermediates = Vec::new();
        while let Some((&length, after)) = rest.split_first_chunk() {
            let (der, after) = after.split_at_checked(u16::from_be_bytes(length).into())?;
            intermediates.push(X509::from_der(der).ok()?);
            rest = after;
        }
        Some(Self { judges, objections, identity, intermediates })
    }

    /// Intermediates that would make a ticket too long are left out, which costs a full handshake.
    fn to_bytes(&self) -> Vec<u8> {
        const LONGEST: usize = 12 * 1024;
        let mut bytes = [&self.judges[..], &self.objections, &self.identity].concat();
        for der in self.intermediates.iter().flat_map(|certificate| certificate.to_der()) {
            if bytes.len() + der.len() < LONGEST {
                bytes.extend((der.len() as u16).to_be_bytes());
                bytes.extend(der);
            }
        }
        bytes
    }
}

/// Notes in the session how its chain has fared.
///
/// # Safety
/// `check` has just run for the handshake of `ssl`.
pub(super) unsafe fn remember(ssl: *const SSL, check: *mut X509_STORE_CTX) {
    // SAFETY: the check lends the peer's list, and a full handshake has a session of its own, which copies the bytes.
    unsafe {
        let (view, session) = (SslRef::from_ptr(ssl.cast_mut()), ffi::SSL_get_session(ssl));
        let sent = X509_STORE_CTX_get0_untrusted(check);
        if sent.is_null() || session.is_null() {
            return;
        }
        let mut sent = openssl::stack::StackRef::<X509>::from_ptr(sent).iter();
        let Some(leaf) = sent.next() else { return };
        let intermediates: Vec<_> = sent.map(X509Ref::to_owned).collect();
        let objections = match X509StoreContextRef::from_ptr(check).error().as_raw() {
            ffi::X509_V_OK => [0; 32],
            _ => Review::of(view, leaf, &intermediates).objections,
        };
        let bytes = Record { judges: judges(view), objections, identity: identity(view), intermediates }.to_bytes();
        SSL_SESSION_set1_ticket_appdata(session, bytes.as_ptr().cast(), bytes.len());
    }
}

fn judges(connection: &SslRef) -> Judges {
    // SAFETY: the connection is live.
    unsafe { extras(connection.as_ptr()) }.map(|extras| extras.judges.get()).unwrap_or_default()
}

fn identity(connection: &SslRef) -> [u8; 32] {
    let own = connection.certificate().filter(|_| !connection.is_server());
    own.and_then(|certificate| certificate.to_der().ok()).map(|der| sha256(&der)).unwrap_or_default()
}

/// What a connection's present trust makes of a chain, apart from the host and the callbacks.
struct Review {
    /// The last `X509_V_*`.
    code: c_int,
    objections: [u8; 32],
}

/// The code and depth of each objection, in the check's first `ex_data`.
type Objections = Vec<[c_int; 2]>;

impl Review {
    fn of(connection: &SslRef, leaf: &X509Ref, intermediates: &[X509]) -> Self {
        let found = objections(connection, leaf, intermediates).unwrap_or(vec![[ffi::X509_V_ERR_UNSPECIFIED, 0]]);
        let Some(&[code, _]) = found.last() else { return Self { code: ffi::X509_V_OK, objections: [0; 32] } };
        // A bad chain that one mode lets pass may end the handshake in another.
        let mut hash = Sha256::new();
        hash.update(&connection.verify_mode().bits().to_be_bytes());
        found.iter().flatten().for_each(|number| hash.update(&number.to_be_bytes()));
        Self { code, objections: hash.finish() }
    }
}

/// Sets the check up as libssl does for a handshake.
fn objections(connection: &SslRef, leaf: &X509Ref, intermediates: &[X509]) -> Result<Objections> {
    const SSL_CTRL_GET_VERIFY_CERT_STORE: c_int = 137;
    let (ssl, mut found) = (connection.as_ptr(), Objections::new());
    let mut untrusted = Stack::new()?;
    intermediates.iter().try_for_each(|certificate| untrusted.push(certificate.clone()))?;
    let owner = X509StoreContext::new()?;
    let run = owner.as_ptr();
    // SAFETY: the store, the certificates and `found` outlive the check, and no Lua code runs during it.
    unsafe {
        let mut store = ptr::null_mut::<ffi::X509_STORE>();
        // OpenSSL before 3.0.3 lacks this control.
        if ffi::SSL_ctrl(ssl, SSL_CTRL_GET_VERIFY_CERT_STORE, 0, (&raw mut store).cast()) <= 0 {
            let own = STATE.get(ssl).and_then(|state| state.verify_store.borrow().clone());
            let replacement = own.or_else(|| extras(ssl)?.side_stores[SideStore::Verify as usize].get().cloned());
            store = replacement.map_or(store, |replacement| replacement.as_ptr());
        }
        if store.is_null() {
            store = connection.ssl_context().cert_store().as_ptr();
        }
        check(ffi::X509_STORE_CTX_init(run, store, leaf.as_ptr(), untrusted.as_ptr()))?;
        let parameters = X509_STORE_CTX_get0_param(run);
        ffi::X509_VERIFY_PARAM_set_auth_level(parameters, ffi::SSL_get_security_level(ssl));
        let purpose = if connection.is_server() { c"ssl_client" } else { c"ssl_server" };
        check(X509_STORE_CTX_set_default(run, purpose.as_ptr()))?;
        check(X509_VERIFY_PARAM_set1(parameters, ffi::SSL_get0_param(ssl)))?;
        check(ffi::X509_VERIFY_PARAM_set1_host(parameters, ptr::null(), 0))?;
        check(ffi::X509_VERIFY_PARAM_set1_ip(parameters, ptr::null(), 0))?;
        check(X509_STORE_CTX_set_ex_data(run, 0, (&raw mut found).cast()))?;
        X509_STORE_CTX_set_verify_cb(run, collect);
        if demands::judge(run, ssl) != Judgement::Passed {
            found.push([ffi::X509_V_ERR_UNSPECIFIED, 0]);
        }
    }
    error_queue::clear();
    Ok(found)
}

extern "C" fn collect(passed: c_int, check: *mut X509_STORE_CTX) -> c_int {
    // SAFETY: `objections` stored its list. The check of a CRL's own path has none.
    unsafe {
        let Some(found) = ffi::X509_STORE_CTX_get_ex_data(check, 0).cast::<Objections>().as_mut() else {
            return passed;
        };
        if passed == 0 {
            found.push([ffi::X509_STORE_CTX_get_error(check), ffi::X509_STORE_CTX_get_error_depth(check)]);
        }
    }
    1
}

/// The `X509_V_*` that keeps `connection` from taking the session's peer on trust, if there is one.
pub(super) fn obstacle(connection: &SslRef, session: &SslSessionRef, minds_judges: bool) -> Option<c_int> {
    // SAFETY: the connection is live, and the session lends its certificate, if it has one.
    let (peer, has_shared_keys) = unsafe {
        let hook = if connection.is_server() { Hook::ServerPsk } else { Hook::ClientPsk };
        let peer = SSL_SESSION_get0_peer(session.as_ptr());
        ((!peer.is_null()).then(|| X509Ref::from_ptr(peer)), asks(connection.as_ptr(), hook))
    };
    let Some(peer) = peer else {
        const DEMANDS: c_int = ffi::SSL_VERIFY_PEER | ffi::SSL_VERIFY_FAIL_IF_NO_PEER_CERT;
        let mode = connection.verify_mode().bits();
        let needs_one = if connection.is_server() { mode & DEMANDS == DEMANDS } else { mode != 0 };
        // OpenSSL takes a pre-shared key for a session, and it stands in for a certificate.
        return (needs_one && !has_shared_keys).then_some(ffi::X509_V_ERR_UNSPECIFIED);
    };
    let record = Record::of(session);
    let review = Review::of(connection, peer, &record.intermediates);
    let is_judged_alike = !minds_judges || record.judges == judges(connection);
    match review.code {
        _ if is_judged_alike && review.objections == record.objections => None,
        ffi::X509_V_OK => Some(ffi::X509_V_ERR_APPLICATION_VERIFICATION),
        code => Some(code),
    }
}

/// Whether the client asks for the name that the session was made under. `None` if that had none.
pub(super) fn keeps_name(connection: &SslRef, session: &SslSessionRef) -> Option<bool> {
    // SAFETY: the session's name is null or a C string.
    let earlier = unsafe { SSL_SESSION_get0_hostname(session.as_ptr()).as_ref().map(|name| CStr::from_ptr(name)) }?;
    Some(offered_name(connection).is_some_and(|name| name.eq_ignore_ascii_case(earlier.to_bytes())))
}

/// Whether a server may look further at a session that a client brings. If not, the handshake is a
/// full one. SNI has yet to choose a context, so the session of a named host is judged later.
pub(super) fn is_worth_trying(connection: &SslRef, session: &SslSessionRef) -> bool {
    keeps_name(connection, session).unwrap_or_else(|| obstacle(connection, session, true).is_none())
}

pub(super) fn install(context: &Context) {
    // SAFETY: this stores a static function.
    unsafe { SSL_CTX_set_session_ticket_cb(context.as_ptr(), ptr::null(), screen_ticket, ptr::null_mut()) };
}

unsafe extern "C" fn screen_ticket(
    ssl: *mut SSL,
    session: *mut SSL_SESSION,
    _key_name: *const u8,
    _length: usize,
    status: c_int,
    _data: *mut c_void,
) -> c_int {
    const SUCCESS: c_int = 5;
    const SUCCESS_RENEW: c_int = 6;
    const IGNORE_RENEW: c_int = 2;
    const USE: c_int = 3;
    const USE_RENEW: c_int = 4;
    // SAFETY: OpenSSL passes a live connection, and with these two statuses a session.
    let is_good = || unsafe { is_worth_trying(SslRef::from_ptr(ssl), SslSessionRef::from_ptr(session)) };
    match status {
        SUCCESS if is_good() => USE,
        SUCCESS_RENEW if is_good() => USE_RENEW,
        _ => IGNORE_RENEW,
    }
}

impl Connection {
    /// Takes back a client's offer of a session that its settings, which are now final, do not bear out.
    pub(super) fn screen_session(&self) -> Result<()> {
        let view = self.view();
        if !self.is_unstarted() || view.is_server() || view.session().is_none_or(|session| self.may_offer(session)) {
            return Ok(());
        }
        // SAFETY: no handshake relies on the session, and null stands for none.
        check(unsafe { ffi::SSL_set_session(self.as_ptr(), ptr::null_mut()) })?;
        self.set_verify_code(ffi::X509_V_OK)
    }

    fn may_offer(&self, session: &SslSessionRef) -> bool {
        let (view, was_verified) = (self.view(), self.verify_code() == ffi::X509_V_OK);
        let (own, has_judges) = (identity(view), judges(view) != Judges::default());
        let is_indifferent = view.verify_mode().is_empty() && !has_judges;
        self.state().dane_context.get().is_none()
            && (own == [0; 32] || own == Record::of(session).identity)
            && host_verdict(view).is_none_or(|verdict| verdict == ffi::X509_V_OK && was_verified)
            && match was_verified {
                false if is_indifferent => true,
                false if !has_judges => false,
                _ => obstacle(view, session, true).is_none(),
            }
    }
}

/// An `X509_V_*` for the certificate in the session. `None` without one, or if no host is expected.
pub(super) fn host_verdict(connection: &SslRef) -> Option<c_int> {
    let peer = connection.peer_certificate()?;
    let flags = ffi::X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS as _;
    // SAFETY: the parameters are the connection's own. They lend the names, of which OpenSSL gives null past
    // the last, and the address is a copy that is ours to free. All are C strings, which a length of 0 stands for.
    let (has_name, has_address) = unsafe {
        let parameters = ffi::SSL_get0_param(connection.as_ptr());
        let names = (0..).map(|index| X509_VERIFY_PARAM_get0_host(parameters, index));
        let has_name = (names.take_while(|name| !name.is_null()))
            .map(|name| ffi::X509_check_host(peer.as_ptr(), name, 0, flags, ptr::null_mut()) == 1)
            .reduce(|one, other| one || other);
        let address = X509_VERIFY_PARAM_get1_ip_asc(parameters);
        if address.is_null() {
            error_queue::clear();
        }
        let has_address = (!address.is_null()).then(|| ffi::X509_check_ip_asc(peer.as_ptr(), address, 0) == 1);
        ffi::OPENSSL_free(address.cast());
        (has_name, has_address)
    };
    // As in a full handshake: any of the names, and the address too.
    match (has_name, has_address) {
        (None, None) => None,
        (Some(false), _) => Some(ffi::X509_V_ERR_HOSTNAME_MISMATCH),
        (_, Some(false)) => Some(ffi::X509_V_ERR_IP_ADDRESS_MISMATCH),
        _ => Some(ffi::X509_V_OK),
    }
}
