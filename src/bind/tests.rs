//! What only a host can test: panics, exhausted memory, threads and `lua_close`.

use std::cell::Cell;
use std::ffi::{CStr, CString, c_void};
use std::{ptr, thread};

use mlua::{Lua, ffi};

use super::{Call, Data, Export, Module, Record, Reply, State};
use crate::error::Result;
use crate::sys::error_queue;

#[link(name = "lua5.4")]
unsafe extern "C" {}

thread_local!(static ALLOCATIONS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) });

unsafe extern "C" fn allocate(_: *mut c_void, block: *mut c_void, _: usize, size: usize) -> *mut c_void {
    // SAFETY: Lua passes null, or a block that came from here.
    unsafe {
        if size == 0 {
            libc::free(block);
            return ptr::null_mut();
        }
        let Some(left) = ALLOCATIONS_LEFT.get().checked_sub(1) else { return ptr::null_mut() };
        ALLOCATIONS_LEFT.set(left);
        libc::realloc(block, size)
    }
}

const PROBES: &[Export] = &[
    ("panic", |_| panic!("on purpose")),
    ("allow_allocations", |call| {
        ALLOCATIONS_LEFT.set(call.arg(1).integer()?);
        call.reply(())
    }),
    ("sum", |call| {
        call.reply(call.arg(1).table()?.map(|item| item.table()?.field("n")?.number())?.iter().sum::<f64>())
    }),
    ("read_across_scopes", read_across_scopes),
    ("nest", |call| call.reply((Data::list([call.arg(2), call.arg(9)]), Record::new().with(call.arg(1), call.arg(2))))),
];

/// Takes values from three frames in turn, none of which may free another's.
fn read_across_scopes(call: &Call) -> Result<Reply> {
    let table = call.arg(1).table()?;
    let (first, rest) = call.scope(|scope| {
        let second = table.within(scope).field("b")?;
        let (first, third) = call.scope(|_| Ok((table.field("a")?, table.within(scope).field("c")?)))?;
        table.each_pair(|_, _| Ok(()))?;
        Ok((first, [second.bytes()?, third.bytes()?].concat()))
    })?;
    call.create("something to overwrite a freed slot")?;
    call.reply((first, rest))
}

/// A Lua state with the globals `openssl` and `probe`.
struct Host(State);

impl Host {
    fn new() -> Self {
        // SAFETY: the state is new, and memory is not limited yet, so nothing raises.
        unsafe {
            let state = ffi::lua_newstate(allocate, ptr::null_mut());
            ffi::luaL_openlibs(state);
            ffi::luaL_requiref(state, c"openssl".as_ptr(), crate::luaopen_openssl, 1);
            let lua = Lua::get_or_init_from_ptr(state);
            let probe = Module::new(lua).unwrap();
            probe.functions(PROBES).unwrap();
            lua.globals().set("probe", probe.table).unwrap();
            Self(state)
        }
    }

    /// The chunk's result, as a string.
    fn run(&self, source: &str) -> String {
        let source = CString::new(source).unwrap();
        // SAFETY: the chunk runs protected, and leaves one value.
        unsafe {
            assert_eq!(ffi::luaL_loadstring(self.0, source.as_ptr()), ffi::LUA_OK);
            let status = ffi::lua_pcall(self.0, 0, 1, 0);
            ALLOCATIONS_LEFT.set(u64::MAX);
            let result =
                CStr::from_ptr(ffi::luaL_tolstring(self.0, -1, ptr::null_mut())).to_string_lossy().into_owned();
            ffi::lua_settop(self.0, 0);
            assert_eq!(status, ffi::LUA_OK, "{result}");
            result
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: the state is ours, and idle.
        unsafe { ffi::lua_close(self.0) };
    }
}

#[test]
fn a_panic_becomes_a_string() {
    assert_eq!(Host::new().run("return select(2, pcall(probe.panic))"), "internal error in 'panic': on purpose");
}

#[test]
fn the_error_queue_is_empty_after_success_and_failure() {
    let host = Host::new();
    for source in ["openssl.digest('md4', '')", "openssl.pkey.read 'junk'", "pcall(openssl.cipher.get, 'none')"] {
        host.run(source);
        assert!(error_queue::is_empty(), "{source}");
    }
}

#[test]
fn memory_can_run_out_at_any_allocation() {
    let failures = Host::new().run(
        "local function work(allowed)
           probe.allow_allocations(allowed)
           local context = openssl.digest.new 'sha1'
           context:update(1234.5)
           return context:info().digest:info(), openssl.hex(('x'):rep(500)), pcall(context.update, context, {})
         end
         for allowed = 0, math.huge do
           local ok, message = pcall(work, allowed)
           probe.allow_allocations(1 << 60)
           if ok then return allowed end
           assert(message:find 'not enough memory', message)
         end",
    );
    assert!(failures.parse::<u32>().unwrap() > 5, "{failures}");
}

#[test]
fn a_long_array_needs_little_stack() {
    let source = "local items = {}
                  for index = 1, 1100000 do items[index] = items[1] or { n = 2 } end
                  return probe.sum(items)";
    assert_eq!(Host::new().run(source), "2200000.0");
}

#[test]
fn a_scope_frees_only_its_own_slots() {
    assert_eq!(Host::new().run("return table.concat { probe.read_across_scopes { a = 1, b = 2, c = 3 } }"), "123");
}

#[test]
fn existing_values_keep_their_identity_inside_results() {
    let source = "local value = {}
                  local list, record = probe.nest('key', value)
                  return list[1] == value and list[2] == nil and record.key == value";
    assert_eq!(Host::new().run(source), "true");
}

#[test]
fn states_open_and_close_on_many_threads() {
    thread::scope(|threads| {
        for _ in 0..8 {
            threads.spawn(|| {
                for _ in 0..20 {
                    let source = "kept = openssl.hmac.new('md5', 'Jefe'); return openssl.digest('md5', 'abc')";
                    assert_eq!(Host::new().run(source), "900150983cd24fb0d6963f7d28e17f72");
                }
            });
        }
    });
}

#[test]
fn settings_belong_to_one_state() {
    let (fitting, strict) = (Host::new(), Host::new());
    fitting.run("openssl.cipher.allow_key_fitting(true)");
    let short_key = "return pcall(openssl.cipher.encrypt, 'aes-128-ecb', '', 'short')";
    assert_eq!([fitting.run(short_key), strict.run(short_key)], ["true", "false"]);
}
