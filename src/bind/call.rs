//! A call in progress: its arguments, its part of the Lua stack, and its results.

use std::borrow::Cow;
use std::cell::{Cell, UnsafeCell};
use std::ffi::c_int;
use std::mem::{self, MaybeUninit};
use std::ptr;

use mlua::ffi;
#[cfg(not(any(feature = "lua51", feature = "luajit")))]
use mlua::ffi::lua_pushlstring as push_string;
// mlua's wrapper makes a second call, for a result that we do not need.
#[cfg(any(feature = "lua51", feature = "luajit"))]
use mlua::ffi::lua_pushlstring_ as push_string;

use super::entry::PROTECTOR_UPVALUE;
use super::{Data, State, ToData, Value, Values, hot, push};
use crate::error::{Error, Result};

/// A frame: the arguments of a function, or the results of a callback, and the slots pushed on their
/// behalf.
pub struct Call<'stack> {
    stack: &'stack Stack,
    /// The slot before the first argument.
    base: c_int,
    count: c_int,
    /// How many scopes were open when this frame began.
    depth: u32,
}

/// What the frames of one call share.
pub(super) struct Stack {
    state: State,
    /// Whether anything may lie above the arguments. Every push follows a [`Call::reserve`], which sets it.
    has_grown: Cell<bool>,
    open_scopes: Cell<u32>,
    /// The least depth of any frame that has kept a slot since the innermost scope began.
    outermost_keeper: Cell<u32>,
    short: ShortString,
}

impl Stack {
    /// # Safety
    /// `state` is running `entry::enter`, and does so for as long as the result lives.
    #[inline]
    pub(super) unsafe fn new(state: State) -> Self {
        let short = ShortString(UnsafeCell::new(MaybeUninit::uninit()));
        Self { state, has_grown: Cell::new(false), open_scopes: Cell::new(0), outermost_keeper: Cell::new(0), short }
    }

    #[inline]
    pub(super) fn arguments(&self) -> Call<'_> {
        Call { stack: self, base: 0, count: self.top(), depth: 0 }
    }

    #[inline]
    fn top(&self) -> c_int {
        // SAFETY: the state is live.
        unsafe { ffi::lua_gettop(self.state) }
    }

    #[inline]
    fn keep(&self, depth: u32) -> c_int {
        self.outermost_keeper.set(self.outermost_keeper.get().min(depth));
        self.top()
    }

    /// Leaves the results on top of the stack, and gives their number.
    ///
    /// # Safety
    /// Can raise. `reply` was made by a frame of this stack.
    #[inline(always)]
    pub(super) unsafe fn finish(&self, reply: Reply) -> c_int {
        // SAFETY: for `Pushed`, `push::all` reserved a slot to spare above `top`; otherwise `make_room`
        // leaves `LUA_MINSTACK`. `store` initialised `length` bytes.
        unsafe {
            match reply.results() {
                Results::Boolean(value) => {
                    self.make_room();
                    ffi::lua_pushboolean(self.state, value.into());
                    1
                }
                Results::FirstArgument => {
                    ffi::lua_settop(self.state, 1);
                    1
                }
                Results::Declined { count } => hot::fall_back(self.state, count),
                Results::Short { length, nils } => {
                    self.make_room();
                    push_string(self.state, self.short.0.get().cast(), length.into());
                    for _ in 0..nils {
                        ffi::lua_pushnil(self.state);
                    }
                    1 + c_int::from(nils)
                }
                Results::Pushed { top, count, short_first } => {
                    ffi::lua_settop(self.state, top);
                    if let Some(length) = short_first {
                        ffi::lua_pushlstring(self.state, self.short.0.get().cast(), length.into());
                        ffi::lua_insert(self.state, -count);
                    }
                    count
                }
            }
        }
    }

    /// # Safety
    /// Nothing borrows the stack any more.
    #[inline]
    unsafe fn make_room(&self) {
        if self.has_grown.get() {
            // SAFETY: as the caller promises.
            unsafe { ffi::lua_settop(self.state, 0) };
        }
    }
}

impl Call<'_> {
    /// The argument at `position`, from 1. A method's `self` is the first.
    #[inline]
    pub fn arg(&self, position: i32) -> Value<'_> {
        let slot = (1..=self.count).contains(&position).then(|| self.base + position);
        Value::new(self, slot, position)
    }

    #[inline]
    pub(super) fn first_slot(&self) -> Option<c_int> {
        (self.count > 0).then_some(self.base + 1)
    }

    /// Whether the free slots that a C function starts with are untouched.
    #[inline]
    pub(super) fn has_spare_slot(&self) -> bool {
        !self.stack.has_grown.get()
    }

    /// How many arguments there are, trailing `nil`s included.
    #[inline]
    pub fn count(&self) -> i32 {
        self.count
    }

    /// The arguments from `position` on, for calling forms that are told apart by type.
    pub fn args_from(&self, position: i32) -> impl Iterator<Item = Value<'_>> + Clone {
        (position..=self.count).map(|position| self.arg(position))
    }

    /// Sets the results: `()`, one value, a tuple, or [`Many`](super::Many).
    #[inline(always)]
    pub fn reply<'a, V: Values<'a>>(&'a self, values: V) -> Result<Reply> {
        let mut array = values.into_array();
        // The variant is known where this is inlined, so the commonest results skip the general code.
        let (reply, is_borrowed) = match array.as_mut() {
            [Data::Bytes(bytes)] if bytes.len() <= ShortString::CAPACITY => {
                (self.reply_short(bytes, 0), matches!(bytes, Cow::Borrowed(_)))
            }
            [Data::Bytes(bytes), Data::Nil, Data::Nil] if bytes.len() <= ShortString::CAPACITY => {
                (self.reply_short(bytes, 2), matches!(bytes, Cow::Borrowed(_)))
            }
            [Data::Boolean(value)] => (Ok(Reply::of(Results::Boolean(*value))), true),
            all => return self.reply_with(all),
        };
        // There is nothing to free, but the compiler would call `Data`'s destructor to find that out.
        if is_borrowed && !V::IS_ON_HEAP {
            mem::forget(array);
        }
        reply
    }

    /// Gives a method's `self` back.
    #[inline]
    pub fn reply_self(&self) -> Result<Reply> {
        Ok(Reply::of(Results::FirstArgument))
    }

    #[inline]
    fn reply_short(&self, bytes: &[u8], nils: u8) -> Result<Reply> {
        Ok(Reply::of(Results::Short { length: self.stack.short.store(bytes), nils }))
    }

    fn reply_with(&self, values: &mut [Data]) -> Result<Reply> {
        let count = values.len() as c_int;
        let (short_first, rest) = match values {
            [Data::Bytes(bytes), rest @ ..] if bytes.len() <= ShortString::CAPACITY => {
                (Some(self.stack.short.store(bytes)), rest)
            }
            all => (None, all),
        };
        push::all(self, rest)?;
        // Results must outlast any scope that they were made in.
        Ok(Reply::of(Results::Pushed { top: self.stack.keep(0), count, short_first }))
    }

    /// Makes a Lua value now, to attach things to it or to hand it out twice.
    pub fn create<'a>(&'a self, value: impl ToData<'a>) -> Result<Value<'a>> {
        push::all(self, &mut [value.to_data()])?;
        Ok(Value::new(self, Some(self.keep()), 0))
    }

    /// Runs `body` and frees the stack slots that it used, so that loops need constant room.
    pub fn scope<T>(&self, body: impl FnOnce(&Call) -> Result<T>) -> Result<T> {
        self.nested(self.base, self.count, body)
    }

    pub(super) fn nested<T>(&self, base: c_int, count: c_int, body: impl FnOnce(&Call) -> Result<T>) -> Result<T> {
        let stack = self.stack;
        let (start, depth) = (stack.top(), stack.open_scopes.get() + 1);
        let earlier_keeper = stack.outermost_keeper.replace(depth);
        stack.open_scopes.set(depth);
        let result = body(&Call { stack, base, count, depth });
        stack.open_scopes.set(depth - 1);
        if stack.outermost_keeper.get() == depth {
            // SAFETY: every slot above `start` was kept by this frame or a deeper one, all now gone.
            unsafe { ffi::lua_settop(stack.state, start) };
        }
        stack.keep(earlier_keeper);
        result
    }

    #[inline]
    pub(super) fn state(&self) -> State {
        self.stack.state
    }

    /// Claims everything on the stack for this frame, and gives the top slot.
    #[inline]
    pub(super) fn keep(&self) -> c_int {
        self.stack.keep(self.depth)
    }

    /// Makes room for `slots` more values.
    #[inline]
    pub(super) fn reserve(&self, slots: usize) -> Result<()> {
        let slots = c_int::try_from(slots).unwrap_or(c_int::MAX);
        self.stack.has_grown.set(true);
        // SAFETY: a C function starts with `LUA_MINSTACK` free slots, and `lua_checkstack` reports
        // overflow by its result. Only Lua 5.1 and LuaJIT raise there, when memory has run out.
        let fits =
            unsafe { slots <= ffi::LUA_MINSTACK - self.stack.top() || ffi::lua_checkstack(self.state(), slots) != 0 };
        if fits { Ok(()) } else { Err(Error::misuse("stack overflow")) }
    }

    /// Runs `body` as a protected Lua function with copies of `slots` as its arguments. Its results
    /// are left on the stack, for the caller to [`keep`](Self::keep) or pop.
    ///
    /// # Safety
    /// The slots exist. `body` does not panic, holds nothing with a destructor while it calls Lua,
    /// and returns the number of its results.
    pub(super) unsafe fn protect(&self, slots: &[c_int], mut body: Body) -> Result<()> {
        self.reserve(slots.len() + 2)?;
        // SAFETY: there is room, these pushes do not allocate, and `body` outlives the call.
        unsafe {
            ffi::lua_pushvalue(self.state(), ffi::lua_upvalueindex(PROTECTOR_UPVALUE));
            for &slot in slots {
                ffi::lua_pushvalue(self.state(), slot);
            }
            ffi::lua_pushlightuserdata(self.state(), (&raw mut body).cast());
            self.pcall(slots.len() as c_int + 1)
        }
    }

    /// # Safety
    /// A function and that many `arguments` are on top of the stack, and belong to no frame.
    pub(super) unsafe fn pcall(&self, arguments: c_int) -> Result<()> {
        // SAFETY: as the caller promises; `lua_pcall` itself never raises.
        match unsafe { ffi::lua_pcall(self.state(), arguments, ffi::LUA_MULTRET, 0) } {
            ffi::LUA_OK => Ok(()),
            _ => Err(Error::Thrown { slot: self.stack.keep(0) }),
        }
    }
}

type Body<'a> = &'a mut dyn FnMut(State) -> c_int;

/// # Safety
/// Only [`Call::protect`] has Lua call this.
pub(super) unsafe extern "C-unwind" fn run_protected(state: State) -> c_int {
    // SAFETY: `protect` passes a pointer to its `Body` last, and waits for this call to end.
    unsafe {
        let body = &mut *ffi::lua_touserdata(state, -1).cast::<Body>();
        ffi::lua_pop(state, 1);
        body(state)
    }
}

/// Proof that a function has set its results. They are packed in one word, because the processor
/// stalls when fields that were stored one by one are copied together.
#[must_use]
pub struct Reply(u64);

impl Reply {
    /// A string up to this length becomes a Lua value only after the function has returned.
    pub const SHORT: usize = ShortString::CAPACITY;

    #[inline]
    pub(super) fn declined(count: c_int) -> Self {
        Self::of(Results::Declined { count })
    }

    /// Of a slot or a count. Lua's stack ends at a million.
    const SLOT_BITS: u32 = 24;

    /// From the low end: 3 bits for the variant, 13 for a length, and two slots or counts.
    #[inline(always)]
    fn of(results: Results) -> Self {
        let (variant, length, first, second): (u64, u16, c_int, c_int) = match results {
            Results::Boolean(value) => (0, 0, value.into(), 0),
            Results::FirstArgument => (1, 0, 0, 0),
            Results::Declined { count } => (2, 0, count, 0),
            Results::Short { length, nils } => (3, length, nils.into(), 0),
            Results::Pushed { top, count, short_first: None } => (4, 0, top, count),
            Results::Pushed { top, count, short_first: Some(length) } => (5, length, top, count),
        };
        assert!((first | second) >> Self::SLOT_BITS == 0);
        Self(variant | u64::from(length) << 3 | (first as u64) << 16 | (second as u64) << (16 + Self::SLOT_BITS))
    }

    #[inline(always)]
    fn results(self) -> Results {
        let length = self.0 as u16 >> 3;
        let first = (self.0 >> 16) as c_int & ((1 << Self::SLOT_BITS) - 1);
        let second = (self.0 >> (16 + Self::SLOT_BITS)) as c_int;
        match self.0 & 7 {
            0 => Results::Boolean(first != 0),
            1 => Results::FirstArgument,
            2 => Results::Declined { count: first },
            3 => Results::Short { length, nils: first as u8 },
            variant => Results::Pushed { top: first, count: second, short_first: (variant == 5).then_some(length) },
        }
    }
}

/// A length is that of the [`ShortString`].
enum Results {
    Boolean(bool),
    FirstArgument,
    /// A shortcut's fallback gets that many arguments.
    Declined {
        count: c_int,
    },
    Short {
        length: u16,
        nils: u8,
    },
    /// On the stack up to `top`, though the first may still wait in the [`ShortString`].
    Pushed {
        top: c_int,
        count: c_int,
        short_first: Option<u16>,
    },
}

/// The fast path for digests, tags and lines. A short first result waits here until the function's
/// values are dropped; pushing it then needs no protected call.
struct ShortString(UnsafeCell<MaybeUninit<[u8; Self::CAPACITY]>>);

impl ShortString {
    const CAPACITY: usize = 256;

    #[inline]
    fn store(&self, bytes: &[u8]) -> u16 {
        assert!(bytes.len() <= Self::CAPACITY);
        // SAFETY: the bytes fit, and no reference into the buffer is ever made.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), self.0.get().cast(), bytes.len()) };
        bytes.len() as u16
    }
}
