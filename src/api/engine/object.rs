//! The `engine` class.

use std::ffi::{CStr, CString};

use openssl::nid::Nid;

use crate::bind::{Call, Data, Export, Kind, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::sys::engine::{Engine, Role};
use crate::sys::pkey::Key;
use crate::sys::tls::Connection;
use crate::sys::x509::Certificate;

class!(Engine, "openssl.engine", weight: 0, methods: [METHODS]);

const METHODS: &[Export] = &[
    ("add", |call| answer(call, |engine| engine.add())),
    ("ctrl", control),
    ("finish", |call| answer(call, Engine::finish)),
    ("flags", flags),
    ("id", |call| label(call, Engine::id, Engine::set_id)),
    ("init", |call| answer(call, Engine::init)),
    ("load_private_key", |call| load_key(call, |engine, id| engine.private_key(id).map(Key::from_engine))),
    ("load_public_key", |call| load_key(call, |engine, id| engine.public_key(id).map(Key::public_from_engine))),
    ("load_ssl_client_cert", load_client_certificate),
    ("name", |call| label(call, Engine::name, Engine::set_name)),
    ("next", |call| neighbour(call, Engine::all().into_iter())),
    ("prev", |call| neighbour(call, Engine::all().into_iter().rev())),
    ("register", register),
    ("remove", |call| answer(call, |engine| engine.remove())),
    ("set_default", set_default),
    ("set_rand_engine", set_rand_engine),
];

/// A new id or name is never freed.
const LONGEST_LABEL: usize = 256;

/// `engine(id)`, or `engine(true)` for the first in the list and `engine(false)` for the last.
pub fn find(call: &Call) -> Result<Reply> {
    let wanted = call.arg(1);
    match wanted.kind() {
        Kind::Boolean if wanted.is_truthy() => call.reply(Engine::all().into_iter().next()),
        Kind::Boolean => call.reply(Engine::all().pop()),
        Kind::String => {
            let id = wanted.c_str()?;
            call.reply(Engine::find(id).context(format_args!("no engine '{}'", id.to_bytes().escape_ascii()))?)
        }
        _ => Err(wanted.type_error("string or boolean")),
    }
}

#[cold]
pub fn refuse_if_offered(engine: Value, algorithm: Nid) -> Result<()> {
    let engine = engine.object::<Engine>()?;
    if !engine.offers(algorithm) {
        return Ok(());
    }
    let (id, algorithm) = (engine.id(), algorithm.short_name()?);
    let id = id.to_bytes().escape_ascii();
    Err(Error::failure(format!("engine '{id}' cannot serve {algorithm} for one call; use its set_default instead")))
}

fn answer(call: &Call, act: impl FnOnce(&mut Engine) -> Result<()>) -> Result<Reply> {
    act(&mut *call.arg(1).object_mut::<Engine>()?).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn neighbour(call: &Call, list: impl Iterator<Item = Engine>) -> Result<Reply> {
    let engine = call.arg(1).object::<Engine>()?;
    call.reply(list.skip_while(|listed| !listed.is(&engine)).nth(1))
}

fn label(call: &Call, get: fn(&Engine) -> CString, set: fn(&Engine, &CStr)) -> Result<Reply> {
    let engine = call.arg(1).object::<Engine>()?;
    match call.arg(2).optional(Value::c_str)? {
        None => return call.reply(get(&engine).into_bytes()),
        Some(new) if new.count_bytes() > LONGEST_LABEL => {
            return Err(call.arg(2).error(format!("longer than {LONGEST_LABEL} bytes")));
        }
        Some(new) if new != &*get(&engine) => set(&engine, new),
        Some(_) => {}
    }
    call.reply(true)
}

fn flags(call: &Call) -> Result<Reply> {
    let engine = call.arg(1).object::<Engine>()?;
    let Some(flags) = call.arg(2).optional(Value::integer)? else { return call.reply(engine.flags()) };
    engine.set_flags(flags);
    call.reply(true)
}

/// The roles that the arguments from `first` on name. "complete" stands for all.
fn roles(call: &Call, first: i32) -> Result<Vec<Role>> {
    let mut roles = Vec::new();
    for name in call.args_from(first) {
        match name.bytes()? {
            b"complete" => roles.extend(Role::ALL.iter().map(|&(_, role)| role)),
            _ => roles.push(name.choice(Role::ALL)?),
        }
    }
    Ok(roles)
}

/// `register([undo,] role, ...)`.
fn register(call: &Call) -> Result<Reply> {
    let (engine, has_switch) = (call.arg(1).object::<Engine>()?, call.arg(2).kind() == Kind::Boolean);
    for role in roles(call, if has_switch { 3 } else { 2 })? {
        if has_switch && call.arg(2).is_truthy() { engine.unregister(role) } else { engine.register(role)? }
    }
    call.reply(true)
}

fn set_default(call: &Call) -> Result<Reply> {
    let (engine, roles) = (call.arg(1).object::<Engine>()?, roles(call, 2)?);
    if roles.is_empty() {
        return Err(call.arg(2).type_error("string"));
    }
    roles.into_iter().try_for_each(|role| engine.set_default(role))?;
    call.reply(true)
}

fn set_rand_engine(call: &Call) -> Result<Reply> {
    call.arg(1).object::<Engine>()?.serve_random_bytes().context("the engine gives no random bytes")?;
    call.reply(true)
}

fn load_key(call: &Call, load: fn(&Engine, &CStr) -> Result<Key>) -> Result<Reply> {
    call.reply(load(&*call.arg(1).object::<Engine>()?, call.arg(2).c_str()?).context("cannot load the key")?)
}

fn load_client_certificate(call: &Call) -> Result<Reply> {
    let found = call.arg(1).object::<Engine>()?.client_identity(&*call.arg(2).object::<Connection>()?);
    let identity = found.context("cannot load a client certificate")?;
    let others = Data::list(identity.others.into_iter().map(Certificate::from)).unless_empty();
    call.reply((Certificate::from(identity.certificate), identity.key.map(Key::from_engine), others))
}

/// `ctrl(number)`, `ctrl(number | name, number [, string])` and `ctrl(name [, string [, optional]])`.
fn control(call: &Call) -> Result<Reply> {
    let (engine, command, input) = (call.arg(1).object::<Engine>()?, call.arg(2), call.arg(3));
    let is_set = |switch: Value| switch.is_truthy() && switch.number().ok() != Some(0.0);
    let run = |command| match call.arg(4).kind() {
        Kind::Nil | Kind::String => engine.run(command, input.integer()?, call.arg(4).optional(Value::c_str)?),
        _ => Err(Error::failure("a command takes a number or a string, never a pointer")),
    };
    match (command.kind(), input.kind()) {
        (Kind::Number, Kind::Nil) => return call.reply(engine.can_run(command.integer()?)),
        (Kind::Number, _) => run(command.integer()?)?,
        (_, Kind::Number) => match engine.command_named(command.c_str()?) {
            Err(_) if is_set(call.arg(6)) => {}
            found => run(found?)?,
        },
        _ => engine.run_text(command.c_str()?, input.optional(Value::c_str)?, is_set(call.arg(4)))?,
    }
    call.reply(true)
}
