//! Lua values for callbacks that come while no call of ours is running, as when another C library drives OpenSSL.

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::{self, NonNull};
use std::rc::Rc;

use mlua::ffi;

use super::entry::{self, Export};
use super::{Call, Reply, State, Value, class};
use crate::error::Result;

/// A coroutine that exists only to run such callbacks. Null once the Lua state is closing.
type Runner = Rc<Cell<State>>;

/// One in each Lua state, which finalises it before it frees the coroutine.
struct Home(Runner);

class!(Home, "openssl.callbacks", weight: 0, methods: []);

impl Drop for Home {
    fn drop(&mut self) {
        self.0.set(ptr::null_mut());
    }
}

type Job<'a> = dyn FnMut(&Call) + 'a;

thread_local!(static JOB: Cell<Option<NonNull<Job<'static>>>> = const { Cell::new(None) });

static RUN_JOB: Export = ("callback", |call| -> Result<Reply> {
    if let Some(mut job) = JOB.take() {
        // SAFETY: `Anchor::with` is waiting, and takes its job back before it returns.
        unsafe { job.as_mut()(call) };
    }
    call.reply(())
});

/// Keeps a Lua value alive. It may outlive the Lua state, but is used only where that state may run.
pub struct Anchor {
    runner: Runner,
    /// Its address is the value's key in the registry.
    key: Box<u8>,
}

fn entry_key() -> *const c_void {
    ptr::from_ref(&RUN_JOB).cast()
}

impl Call<'_> {
    fn runner(&self) -> Result<Runner> {
        const HOME: &str = "callbacks";
        let settings = self.settings()?;
        if let Some(home) = settings.get(HOME)?.optional(Value::object::<Home>)? {
            return Ok(Rc::clone(&home.0));
        }
        let mut thread = ptr::null_mut();
        // SAFETY: the body only calls Lua, and returns the new coroutine.
        unsafe {
            self.protect(&[], &mut |state| {
                entry::push_function(state, &RUN_JOB, entry::enter_lean);
                ffi::lua_rawsetp(state, ffi::LUA_REGISTRYINDEX, entry_key());
                thread = ffi::lua_newthread(state);
                1
            })?;
        }
        let coroutine = Value::new(self, Some(self.keep()), 0);
        let runner = Rc::new(Cell::new(thread));
        let home = self.create(Home(Rc::clone(&runner)))?;
        home.attachments::<Home>()?.set(1, coroutine)?;
        settings.set(HOME, home)?;
        Ok(runner)
    }
}

impl Anchor {
    pub fn new(value: Value) -> Result<Self> {
        let slot = value.slot().filter(|_| !value.is_nil()).ok_or_else(|| value.type_error("value"))?;
        let (runner, key) = (value.call().runner()?, Box::new(0));
        // SAFETY: the slot exists, and the body only calls Lua.
        unsafe {
            value.call().protect(&[slot], &mut |state| {
                ffi::lua_rawsetp(state, ffi::LUA_REGISTRYINDEX, ptr::from_ref(&*key).cast());
                0
            })?;
        }
        Ok(Self { runner, key })
    }

    fn key(&self) -> *const c_void {
        ptr::from_ref(&*self.key).cast()
    }

    /// The coroutine, with two free slots.
    fn state(&self) -> Option<State> {
        // SAFETY: a coroutine that is not null is live.
        Some(self.runner.get()).filter(|&state| !state.is_null() && unsafe { ffi::lua_checkstack(state, 2) } != 0)
    }

    /// Runs `body` on the value. `None` if it fails or panics, or if the Lua state is closing.
    pub fn with<T>(&self, mut body: impl FnMut(Value) -> Result<T>) -> Option<T> {
        let (state, mut result) = (self.state()?, None);
        let mut job = |call: &Call| result = body(call.arg(1)).ok();
        // SAFETY: there is room, raw reads do not raise, and the call is protected. The job's lifetime is
        // erased only until the earlier one is put back.
        unsafe {
            let earlier = JOB.replace(Some(std::mem::transmute::<NonNull<Job>, NonNull<Job<'static>>>(NonNull::from(
                &mut job as &mut Job,
            ))));
            let top = ffi::lua_gettop(state);
            ffi::lua_rawgetp(state, ffi::LUA_REGISTRYINDEX, entry_key());
            ffi::lua_rawgetp(state, ffi::LUA_REGISTRYINDEX, self.key());
            ffi::lua_pcall(state, 1, 0, 0);
            ffi::lua_settop(state, top);
            JOB.set(earlier);
        }
        result
    }
}

impl Drop for Anchor {
    fn drop(&mut self) {
        if let Some(state) = self.state() {
            // SAFETY: there is room, and clearing a key that is present does not allocate.
            unsafe {
                ffi::lua_pushnil(state);
                ffi::lua_rawsetp(state, ffi::LUA_REGISTRYINDEX, self.key());
            }
        }
    }
}
