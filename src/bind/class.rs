//! Rust values as Lua objects.

use std::cell::{Cell, Ref, RefCell, RefMut};
use std::ffi::{CStr, c_int};
use std::ptr;

use mlua::ffi;

use super::entry::{self, Export};
use super::{Call, Hot, Kind, Reply, State, Table, Value, collector};
use crate::error::{Error, Result};

/// A type whose values Lua can hold. Implement it with [`class!`].
pub trait Class: Sized + 'static {
    fn info() -> &'static ClassInfo;
}

/// Its address is the class's identity: the tag of its objects, and the key of its metatable.
pub struct ClassInfo {
    /// Lua sees it in messages, in `tostring` and as an object's field `class`.
    pub name: &'static str,
    /// Later entries replace earlier ones. Names that start with `__` are metamethods; an `__index`
    /// among them is asked only for keys that are not methods.
    pub methods: &'static [&'static [Export]],
    /// The most frequent methods; [`entry::enter_lean`] has the rule that they keep.
    pub lean: &'static [&'static [Export]],
    pub hot: &'static [Hot],
    pub constants: &'static [Constant],
    /// Roughly the bytes that an object holds outside Lua's heap.
    pub weight: usize,
}

/// A string that every object of a class has as a field.
type Constant = (&'static CStr, fn() -> &'static str);

/// `class!(Type, "openssl.name", weight: 512, methods: [Type::CLOSE, METHODS]);`
macro_rules! class {
    (
        $type:ty, $name:expr, weight: $weight:expr, methods: [$($methods:expr),* $(,)?]
        $(, lean: [$($lean:expr),*])? $(, hot: [$($hot:expr),*])? $(, constants: [$($constants:expr),*])? $(,)?
    ) => {
        impl $crate::bind::Class for $type {
            #[inline]
            fn info() -> &'static $crate::bind::ClassInfo {
                #[allow(unused_imports)]
                use $crate::bind::Lifecycle as _;
                static INFO: $crate::bind::ClassInfo = $crate::bind::ClassInfo {
                    name: $name,
                    methods: &[<$type>::BASICS, $($methods),*],
                    lean: &[$($($lean),*)?],
                    hot: &[$($($hot),*)?],
                    constants: &[$($($constants),*)?],
                    weight: $weight,
                };
                &INFO
            }
        }
    };
}
pub(crate) use class;

/// Methods that classes share.
pub trait Lifecycle: Class {
    /// Every class has these.
    const BASICS: &'static [Export] = &[("__gc", collect::<Self>), ("__tostring", describe::<Self>)];
    /// For the `lean` list of a class whose objects are many and short-lived, and cannot fail to be freed.
    const QUIET_GC: &'static [Export] = &[("__gc", collect::<Self>)];
    /// For classes that hold a resource or a secret.
    const CLOSE: &'static [Export] = &[("close", close::<Self>), ("__close", close::<Self>)];
}

impl<T: Class> Lifecycle for T {}

fn collect<T: Class>(call: &Call) -> Result<Reply> {
    // Anyone can call a visible `__gc`, with anything, at any time.
    let _ = call.arg(1).take::<T>();
    call.reply(())
}

fn close<T: Class>(call: &Call) -> Result<Reply> {
    call.arg(1).take::<T>()?;
    call.reply(true)
}

fn describe<T: Class>(call: &Call) -> Result<Reply> {
    let object = call.arg(1);
    let state = if object.is_closed::<T>()? { " (closed)" } else { "" };
    call.reply(format!("{}: {:#x}{state}", T::info().name, object.address()))
}

/// The memory of a userdata.
#[repr(C)]
struct Block<T> {
    tag: *const ClassInfo,
    /// Lua 5.1 gives a new userdata the globals as its table, so presence proves nothing.
    has_attachments: Cell<bool>,
    /// Empty once closed or collected. Lua code that runs during a borrow can reach the object again.
    content: RefCell<Option<T>>,
}

impl Call<'_> {
    /// `slot` is one of this frame's.
    #[inline(always)]
    fn block<T: Class>(&self, slot: c_int) -> Option<&Block<T>> {
        // SAFETY: only a userdata has a pointer, and a light one has the size 0. The size is checked
        // before the tag is read, and only `place` writes that tag. The slot keeps the userdata
        // alive as long as the frame, and Lua never moves it.
        unsafe {
            let block = ffi::lua_touserdata(self.state(), slot).cast::<Block<T>>();
            let fits = !block.is_null() && ffi::lua_rawlen(self.state(), slot) == size_of::<Block<T>>();
            (fits && ptr::eq((*block).tag, T::info())).then(|| &*block)
        }
    }

    /// The first argument, if it is an open `T` that is not in use.
    #[inline(always)]
    pub fn usable_self<T: Class>(&self) -> Option<RefMut<'_, T>> {
        let content = self.block::<T>(self.first_slot()?)?.content.try_borrow_mut().ok()?;
        RefMut::filter_map(content, Option::as_mut).ok()
    }

    /// `arg(1).object_mut()`, with one question less to Lua.
    #[inline(always)]
    pub fn self_mut<T: Class>(&self) -> Result<RefMut<'_, T>> {
        #[cold]
        fn refuse<'a, T: Class>(call: &'a Call) -> Result<RefMut<'a, T>> {
            call.arg(1).object_mut()
        }
        match self.usable_self() {
            Some(object) => Ok(object),
            None => refuse(self),
        }
    }
}

impl<'a> Value<'a> {
    #[inline]
    fn block<T: Class>(self) -> Option<&'a Block<T>> {
        self.call().block(self.slot_of(Kind::Userdata)?)
    }

    #[inline]
    fn expect_block<T: Class>(self) -> Result<&'a Block<T>> {
        self.block().ok_or_else(|| self.type_error(T::info().name))
    }

    #[cold]
    fn unusable<T: Class>(self, state: &str) -> Error {
        self.error(format!("{} is {state}", T::info().name))
    }

    #[inline]
    pub fn is<T: Class>(self) -> bool {
        self.block::<T>().is_some()
    }

    pub fn is_closed<T: Class>(self) -> Result<bool> {
        Ok(self.expect_block::<T>()?.content.try_borrow().is_ok_and(|content| content.is_none()))
    }

    #[inline]
    pub fn object<T: Class>(self) -> Result<Ref<'a, T>> {
        let content = self.expect_block()?.content.try_borrow().map_err(|_| self.unusable::<T>("in use"))?;
        Ref::filter_map(content, Option::as_ref).map_err(|_| self.unusable::<T>("closed"))
    }

    #[inline(always)]
    pub fn object_mut<T: Class>(self) -> Result<RefMut<'a, T>> {
        RefMut::filter_map(self.content_mut()?, Option::as_mut).map_err(|_| self.unusable::<T>("closed"))
    }

    /// Closes the object, and gives its content unless it was closed already.
    pub fn take<T: Class>(self) -> Result<Option<T>> {
        Ok(self.content_mut()?.take())
    }

    #[inline]
    fn content_mut<T: Class>(self) -> Result<RefMut<'a, Option<T>>> {
        self.expect_block()?.content.try_borrow_mut().map_err(|_| self.unusable::<T>("in use"))
    }

    /// A private table that lives as long as this object, for callbacks and for objects that it
    /// depends on. The collector sees through it, so cycles are freed.
    pub fn attachments<T: Class>(self) -> Result<Table<'a>> {
        let block = self.expect_block::<T>()?;
        // SAFETY: the argument is our userdata, and the body returns its table.
        unsafe {
            self.call().protect(self.slot().as_slice(), &mut |state| {
                if !block.has_attachments.get() {
                    ffi::lua_newtable(state);
                    ffi::lua_setuservalue(state, 1);
                    block.has_attachments.set(true);
                }
                ffi::lua_getuservalue(state, 1);
                1
            })?;
        }
        Value::new(self.call(), Some(self.call().keep()), 0).table()
    }
}

/// An object that has no userdata yet.
pub trait Unborn {
    /// Moves the object into a new userdata on top of the stack.
    ///
    /// # Safety
    /// Can raise. Needs eight free slots.
    unsafe fn push(&mut self, state: State);
}

impl<T: Class> Unborn for Option<T> {
    unsafe fn push(&mut self, state: State) {
        // SAFETY: the caller is protected and has the room.
        unsafe {
            push_metatable(state, T::info());
            place(state, self);
        }
    }
}

/// Moves `object` into a new userdata, which takes the place of its metatable on top of the stack.
///
/// # Safety
/// Can raise. Needs two free slots. Only a metatable with the class's `__gc` ever frees the object.
#[inline]
pub(super) unsafe fn place<T: Class>(state: State, object: &mut Option<T>) {
    const { assert!(align_of::<Block<T>>() <= 8, "Lua aligns userdata to 8 bytes; box the field") };
    let info = T::info();
    // SAFETY: the new memory fits a `Block<T>`. The object is taken only after the last call
    // that can raise, so it is dropped either by its owner or by `__gc`.
    unsafe {
        collector::press(state, info.weight);
        let block = ffi::lua_newuserdata(state, size_of::<Block<T>>()).cast::<Block<T>>();
        block.write(Block { tag: info, has_attachments: Cell::new(false), content: RefCell::new(object.take()) });
        ffi::lua_insert(state, -2);
        ffi::lua_setmetatable(state, -2);
    }
}

/// The metatable of a class, for a shim that needs the methods before it has an object.
pub fn metatable<T: Class>() -> super::Data<'static> {
    struct Metatable(&'static ClassInfo);
    impl Unborn for Metatable {
        unsafe fn push(&mut self, state: State) {
            // SAFETY: the caller is protected and has the room.
            unsafe { push_metatable(state, self.0) }
        }
    }
    super::Data::Object(Box::new(Metatable(T::info())))
}

/// Pushes the class's metatable, which is built when it is first needed.
///
/// # Safety
/// Can raise. Needs eight free slots.
unsafe fn push_metatable(state: State, info: &'static ClassInfo) {
    let key = ptr::from_ref(info).cast();
    // SAFETY: the caller is protected and has the room; `metatable` and `methods` are tables.
    unsafe {
        if ffi::lua_rawgetp(state, ffi::LUA_REGISTRYINDEX, key) == ffi::LUA_TTABLE {
            return;
        }
        ffi::lua_pop(state, 1);
        ffi::lua_newtable(state);
        ffi::lua_newtable(state);
        let methods = ffi::lua_gettop(state);
        let metatable = methods - 1;
        for (lists, entry) in [(info.methods, entry::enter as ffi::lua_CFunction), (info.lean, entry::enter_lean)] {
            for export @ (name, _) in lists.iter().copied().flatten() {
                ffi::lua_pushlstring(state, name.as_ptr().cast(), name.len());
                entry::push_function(state, export, entry);
                ffi::lua_rawset(state, if name.starts_with("__") { metatable } else { methods });
            }
        }
        for method in info.hot {
            let (name, _) = method.export;
            ffi::lua_pushlstring(state, name.as_ptr().cast(), name.len());
            entry::push_function(state, &method.export, method.entry);
            ffi::lua_rawset(state, methods);
        }
        for (name, text) in info.constants {
            let text = text();
            ffi::lua_pushlstring(state, text.as_ptr().cast(), text.len());
            ffi::lua_setfield(state, methods, name.as_ptr());
        }
        ffi::lua_pushlstring(state, info.name.as_ptr().cast(), info.name.len());
        ffi::lua_setfield(state, methods, c"class".as_ptr());
        if ffi::lua_getfield(state, metatable, c"__index".as_ptr()) == ffi::LUA_TNIL {
            ffi::lua_pop(state, 1);
        } else {
            ffi::lua_pushcclosure(state, method_or_field, 2);
        }
        ffi::lua_setfield(state, metatable, c"__index".as_ptr());
        ffi::lua_pushlstring(state, info.name.as_ptr().cast(), info.name.len());
        ffi::lua_setfield(state, metatable, c"__name".as_ptr());
        ffi::lua_pushvalue(state, metatable);
        ffi::lua_rawsetp(state, ffi::LUA_REGISTRYINDEX, key);
    }
}

/// `__index` for a class with computed fields.
///
/// # Safety
/// Only Lua calls this, with the methods and the class's own `__index` as upvalues.
unsafe extern "C-unwind" fn method_or_field(state: State) -> c_int {
    // SAFETY: the first upvalue is a table, and this frame has nothing to drop.
    unsafe {
        ffi::lua_settop(state, 2);
        ffi::lua_pushvalue(state, 2);
        if ffi::lua_rawget(state, ffi::lua_upvalueindex(1)) == ffi::LUA_TNIL {
            ffi::lua_pushvalue(state, ffi::lua_upvalueindex(2));
            ffi::lua_pushvalue(state, 1);
            ffi::lua_pushvalue(state, 2);
            ffi::lua_call(state, 2, 1);
        }
    }
    1
}
