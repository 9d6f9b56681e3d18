//! The filter that converts what passes through it. OpenSSL's base64 and cipher filters report damaged
//! input as the end, and drop bytes unreported, so this is a BIO method of our own over a [`Conversion`].

use std::ffi::{CStr, c_char, c_int, c_long, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{ptr, slice};

use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::chain::BIO_next;
use super::queue::Queue;
use super::{BIO_CTRL_PENDING, BIO_CTRL_RESET, BIO_CTRL_WPENDING, BIO_TYPE_FILTER, BIO_test_flags, Bio};
use crate::error::{Error, Failure, Result};
use crate::sys::error_queue;

unsafe extern "C" {
    fn BIO_copy_next_retry(bio: *mut ffi::BIO);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Read,
    Write,
}

/// `update` and `finish` append to `output`. Either may follow `finish`, and may refuse to.
pub trait Conversion {
    fn update(&mut self, flow: Flow, input: &[u8], output: &mut Vec<u8>) -> Result<()>;
    fn finish(&mut self, flow: Flow, output: &mut Vec<u8>) -> Result<()>;
    /// `rewinds` says that the source will give the same bytes again.
    fn reset(&mut self, rewinds: bool) -> Result<()>;
    /// Whether `finish` has something left to write.
    fn holds_output(&self) -> bool;
    /// What the input that was read so far says of its own end.
    fn ending(&self) -> Ending;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Unknown,
    /// It ends here unless more has come already.
    Possible,
    Certain,
}

/// The values are the types of OpenSSL's own filters, but for a bit that keeps it from taking ours for them.
#[derive(Clone, Copy)]
pub enum Purpose {
    Base64 = 0x40 | 11,
    Cipher = 0x40 | 10,
}

impl Purpose {
    pub(super) fn kind(self) -> c_int {
        self as c_int | BIO_TYPE_FILTER
    }
}

const READ_PIECE: usize = 4096;
const WRITE_PIECE: usize = 16 * 1024;
/// More than a conversion adds to twice its input, so that no copy is left behind unwiped.
const SLACK: usize = 256;

pub(super) struct Converter {
    conversion: Box<dyn Conversion>,
    incoming: Queue,
    outgoing: Queue,
    /// Stays until a reset, since what followed would have a hole in it.
    pub failure: Option<Failure>,
    pub has_read: bool,
    has_written: bool,
    /// Takes a source that has nothing more for now as ended.
    pub drains: bool,
}

impl Bio {
    pub fn converter(purpose: Purpose, conversion: impl Conversion + 'static) -> Result<Self> {
        static METHODS: [OnceLock<AtomicPtr<ffi::BIO_METHOD>>; 2] = [const { OnceLock::new() }; 2];
        let (method, name) = match purpose {
            Purpose::Base64 => (&METHODS[0], c"base64 encoding"),
            Purpose::Cipher => (&METHODS[1], c"cipher"),
        };
        let method = method.get_or_init(|| new_method(purpose.kind(), name).into()).load(Ordering::Relaxed);
        if method.is_null() {
            return Err(Error::failure("not enough memory"));
        }
        let converter = Converter {
            conversion: Box::new(conversion),
            incoming: Queue::default(),
            outgoing: Queue::default(),
            failure: None,
            has_read: false,
            has_written: false,
            drains: false,
        };
        // SAFETY: the method is complete and never freed, the new BIO is ours, and `destroy` takes the box back.
        unsafe {
            let filter = Self::from_ptr(ffi::BIO_new(method))?;
            ffi::BIO_set_data(filter.as_ptr(), Box::into_raw(Box::new(converter)).cast());
            ffi::BIO_set_init(filter.as_ptr(), 1);
            Ok(filter)
        }
    }

    /// If this very BIO is a converter. `look` must not use a BIO.
    pub(super) fn with_converter<T>(&self, look: impl FnOnce(&mut Converter) -> T) -> Option<T> {
        let is_ours = [Purpose::Base64, Purpose::Cipher].iter().any(|purpose| purpose.kind() == self.kind());
        // SAFETY: the kind says that the method is ours.
        is_ours.then(|| unsafe { with(self.as_ptr(), look) })
    }
}

impl Converter {
    pub fn holds_output(&self) -> bool {
        self.failure.is_none() && (!self.outgoing.unread().is_empty() || self.conversion.holds_output())
    }

    /// Converts `input`, or ends the message. What came out before a failure is kept.
    fn convert(&mut self, flow: Flow, input: Option<&[u8]>) {
        let mut output = Zeroizing::new(Vec::with_capacity(2 * input.map_or(0, <[u8]>::len) + SLACK));
        let (converted, queue) = match input {
            Some(input) => (self.conversion.update(flow, input, &mut output), self.queue(flow)),
            None => (self.conversion.finish(flow, &mut output), self.queue(flow)),
        };
        let queued = if output.is_empty() { Ok(()) } else { queue.write(&output) };
        self.record(converted.and(queued));
    }

    fn queue(&mut self, flow: Flow) -> &mut Queue {
        if flow == Flow::Read { &mut self.incoming } else { &mut self.outgoing }
    }

    fn record(&mut self, outcome: Result<()>) {
        self.failure =
            outcome.err().map(|error| Failure { message: error.to_string(), reports: error.reports().into() });
    }

    fn reset(&mut self, rewinds: bool) -> bool {
        (self.incoming, self.outgoing) = Default::default();
        (self.has_read, self.has_written) = (false, false);
        let outcome = self.conversion.reset(rewinds);
        self.record(outcome);
        self.failure.is_none()
    }
}

fn new_method(kind: c_int, name: &'static CStr) -> *mut ffi::BIO_METHOD {
    // SAFETY: the setters only store the functions, in a method that nothing else has yet.
    unsafe {
        let method = ffi::BIO_meth_new(kind, name.as_ptr());
        if !method.is_null() {
            ffi::BIO_meth_set_destroy__fixed_rust(method, Some(destroy));
            ffi::BIO_meth_set_read__fixed_rust(method, Some(read));
            ffi::BIO_meth_set_write__fixed_rust(method, Some(write));
            ffi::BIO_meth_set_ctrl__fixed_rust(method, Some(control));
        }
        method
    }
}

// Only OpenSSL calls what follows: with a live BIO of this method, and with buffers of the stated length.
// A TLS filter behind it can run Lua code, so the converter is never borrowed while the next member works.

/// # Safety
/// `bio` has this method, and `look` uses no BIO.
unsafe fn with<T>(bio: *mut ffi::BIO, look: impl FnOnce(&mut Converter) -> T) -> T {
    // SAFETY: `Bio::converter` stored one, and only this function lends it.
    look(unsafe { &mut *ffi::BIO_get_data(bio).cast() })
}

unsafe extern "C" fn destroy(bio: *mut ffi::BIO) -> c_int {
    // SAFETY: the data is our box, or null in a copy that OpenSSL began and `control` refused.
    unsafe {
        drop(ptr::NonNull::new(ffi::BIO_get_data(bio)).map(|data| Box::<Converter>::from_raw(data.cast().as_ptr())))
    };
    1
}

/// Passes on why the next member gave up, and gives the status for that.
unsafe fn stalled(bio: *mut ffi::BIO) -> c_int {
    // SAFETY: both BIOs are live.
    unsafe {
        if !BIO_next(bio).is_null() {
            BIO_copy_next_retry(bio);
        }
    }
    -1
}

/// Like OpenSSL's filters, it goes on until the buffer is full or the source has no more.
unsafe extern "C" fn read(bio: *mut ffi::BIO, buffer: *mut c_char, size: c_int) -> c_int {
    let (false, 1..) = (buffer.is_null(), size) else { return 0 };
    let (size, mut count, mut at_end) = (size as usize, 0, false);
    // SAFETY: at most `size` bytes are copied, into a buffer outside the queue.
    unsafe {
        ffi::BIO_clear_retry_flags(bio);
        let status = loop {
            let (has_failed, ending, drains) = with(bio, |this| {
                let bytes = this.incoming.read(size - count);
                ptr::copy_nonoverlapping(bytes.as_ptr(), buffer.add(count).cast(), bytes.len());
                count += bytes.len();
                (this.failure.is_some(), this.conversion.ending(), this.drains)
            });
            if has_failed {
                break -1;
            }
            if count == size || at_end || ending == Ending::Certain {
                break 0;
            }
            let (mut piece, next) = (Zeroizing::new(vec![0; READ_PIECE]), BIO_next(bio));
            let status = ffi::BIO_read(next, piece.as_mut_ptr().cast(), READ_PIECE as c_int);
            at_end = match status {
                1.. => false,
                _ if BIO_next(bio) != next || next.is_null() => break -1,
                _ if BIO_test_flags(next, ffi::BIO_FLAGS_SHOULD_RETRY) != 0 => drains || ending == Ending::Possible,
                // A TLS filter gives 0 for a connection that was cut, too.
                _ => status == 0 && error_queue::is_empty(),
            };
            if status <= 0 && !at_end {
                break stalled(bio);
            }
            with(bio, |this| {
                this.has_read = true;
                this.convert(Flow::Read, (!at_end).then(|| &piece[..status as usize]));
            });
        };
        if count > 0 { count as c_int } else { status }
    }
}

/// Hands converted bytes to the next member. False if some are left.
unsafe fn drain(bio: *mut ffi::BIO) -> bool {
    // SAFETY: a loan stays as it is whatever happens to its queue, and has the length that is passed.
    unsafe {
        loop {
            let bytes = with(bio, |this| this.outgoing.lend(c_int::MAX as usize));
            if bytes.is_empty() {
                return true;
            }
            let count @ 1.. = ffi::BIO_write(BIO_next(bio), bytes.as_ptr().cast(), bytes.len() as c_int) else {
                stalled(bio);
                return false;
            };
            with(bio, |this| this.outgoing.read(count as usize).len());
        }
    }
}

unsafe extern "C" fn write(bio: *mut ffi::BIO, bytes: *const c_char, length: c_int) -> c_int {
    let (false, 1..) = (bytes.is_null(), length) else { return 0 };
    // SAFETY: there are `length` bytes.
    unsafe {
        ffi::BIO_clear_retry_flags(bio);
        let piece = slice::from_raw_parts(bytes.cast(), WRITE_PIECE.min(length as usize));
        if !convert_and_queue(bio, Some(piece)) {
            return -1;
        }
        // The piece is taken even if the sink would block: the next write or the flush hands it on.
        if !drain(bio) && BIO_test_flags(bio, ffi::BIO_FLAGS_SHOULD_RETRY) == 0 {
            return -1;
        }
        ffi::BIO_clear_retry_flags(bio);
        piece.len() as c_int
    }
}

/// Converts a piece, or ends the message, once earlier output has gone.
unsafe fn convert_and_queue(bio: *mut ffi::BIO, input: Option<&[u8]>) -> bool {
    // SAFETY: the BIO has this method.
    unsafe {
        with(bio, |this| this.failure.is_none())
            && drain(bio)
            && with(bio, |this| {
                this.has_written |= input.is_some();
                // A flush does not end a message that is being read.
                if this.has_written || !this.has_read {
                    this.convert(Flow::Write, input);
                }
                this.failure.is_none()
            })
    }
}

unsafe extern "C" fn control(bio: *mut ffi::BIO, command: c_int, number: c_long, pointer: *mut c_void) -> c_long {
    const BIO_CTRL_DUP: c_int = 12;
    // SAFETY: the next member gets the command as it came. `BIO_ctrl` takes a null BIO.
    unsafe {
        let pass_on = || ffi::BIO_ctrl(BIO_next(bio), command, number, pointer);
        let own_or_next = |count: usize| if count > 0 { count as c_long } else { pass_on() };
        match command {
            BIO_CTRL_DUP => 0,
            BIO_CTRL_RESET => {
                let rewinds = Bio::share(bio).is_some_and(|filter| filter.sink().is_ok_and(|sink| sink.rewinds()));
                if with(bio, |this| this.reset(rewinds)) { pass_on() } else { -1 }
            }
            BIO_CTRL_PENDING => own_or_next(with(bio, |this| this.incoming.unread().len())),
            BIO_CTRL_WPENDING => {
                own_or_next(with(bio, |this| this.outgoing.unread().len().max(this.holds_output().into())))
            }
            ffi::BIO_CTRL_EOF if with(bio, |this| !this.incoming.unread().is_empty()) => 0,
            ffi::BIO_CTRL_FLUSH | super::network::BIO_C_DO_STATE_MACHINE => {
                ffi::BIO_clear_retry_flags(bio);
                if command == ffi::BIO_CTRL_FLUSH && !(convert_and_queue(bio, None) && drain(bio)) {
                    return -1;
                }
                let status = pass_on();
                if status <= 0 {
                    stalled(bio);
                }
                status
            }
            _ => pass_on(),
        }
    }
}
