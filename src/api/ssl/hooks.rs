//! Answers OpenSSL's questions with the Lua functions that hang on a connection and its context.

use openssl::ssl::SslSession;

use super::arguments::{dh_from_value, protocol_names, staple_from_value};
use crate::api::x509::Certificate;
use crate::bind::{Class, Data, Kind, Record, Results, Table, Value, Values};
use crate::error::Result;
use crate::sys::pkey::Key;
use crate::sys::tls::{Alpn, Context, Finding, Hook, Hooks, Psk, Ruling, ServerName, Session};
use crate::sys::x509::verify::fault_text;

/// Among a connection's attachments: the context object that made it.
pub const CONTEXT: &str = "context";
/// The context object that SNI, or the program, switched it to.
pub const SWITCHED_CONTEXT: &str = "switched context";
/// A table of context objects by server name, which goes before the context's own.
pub const SERVER_NAMES: &str = "server names";
/// True if a name that is not in that table ends the handshake.
pub const STRICT_SERVER_NAMES: &str = "strict server names";
/// Among a context's attachments: true if the verify callback takes the 2014 manual's arguments.
pub(super) const MANUAL_VERIFY: &str = "manual verify";
/// Among a context's attachments: true once the program has said how peers are checked.
pub(super) const CHECKS_PEERS: &str = "checks peers";

/// Hangs the answer to a question on a context object. `nil` takes it off.
pub(super) fn attach(context: Value, hook: Hook, answer: Option<Value>) -> Result<()> {
    let native = context.object::<Context>()?.clone();
    context.attachments::<Context>()?.set(hook as i32, answer)?;
    native.ask(hook, answer.is_some())
}

pub(super) fn attached(context: Value<'_>, hook: Hook) -> Result<Value<'_>> {
    if context.is_nil() { Ok(context) } else { context.attachments::<Context>()?.get(hook as i32) }
}

/// Does nothing until a question comes.
pub struct LuaHooks<'a> {
    owner: Value<'a>,
    attachments: for<'v> fn(Value<'v>) -> Result<Table<'v>>,
}

impl<'a> LuaHooks<'a> {
    /// `owner` is a connection object of class `T`.
    pub fn new<T: Class>(owner: Value<'a>) -> Self {
        Self { owner, attachments: |owner| owner.attachments::<T>() }
    }

    /// Runs `body` with the connection's attachments, and frees the stack slots that it used.
    fn scope<T>(&self, body: impl FnOnce(Table) -> Result<T>) -> Result<T> {
        self.owner.call().scope(|call| body((self.attachments)(call.create(self.owner)?)?))
    }

    /// `None` if there is no function for the question, as when an earlier callback took it off.
    fn call<'v, T>(
        &self,
        hook: Hook,
        arguments: impl Values<'v>,
        read: impl FnOnce(Results) -> Result<T>,
    ) -> Result<Option<T>> {
        self.scope(|attachments| {
            attached(context_for(attachments, hook)?, hook)?
                .optional(|function| function.callback()?.invoke(arguments, read))
        })
    }
}

/// As in OpenSSL, sessions and what a connection copies at its start stay with the first context.
fn context_for(attachments: Table<'_>, hook: Hook) -> Result<Value<'_>> {
    use Hook::{ClientPsk, FindSession, NewSession, RemoveSession, ServerPsk};
    let switched = attachments.get(SWITCHED_CONTEXT)?;
    let stays = matches!(hook, NewSession | FindSession | RemoveSession | ClientPsk | ServerPsk);
    if stays || switched.is_nil() { attachments.get(CONTEXT) } else { Ok(switched) }
}

impl Hooks for LuaHooks<'_> {
    fn verify(&mut self, finding: &Finding) -> Result<bool> {
        let manual = self.scope(|attachments| {
            let context = context_for(attachments, Hook::Verify)?;
            Ok(context.attachments::<Context>()?.get(MANUAL_VERIFY)?.is_truthy())
        })?;
        let accepted = if manual {
            self.call(Hook::Verify, (i32::from(finding.passed), describe(finding)), accepts)?
        } else {
            self.call(Hook::Verify, describe(finding), accepts)?
        };
        Ok(accepted.unwrap_or(finding.passed))
    }

    fn verify_chain(&mut self, finding: &Finding) -> Result<Ruling> {
        self.scope(|attachments| {
            let judge = attached(context_for(attachments, Hook::VerifyChain)?, Hook::VerifyChain)?;
            Ok(match judge.kind() {
                Kind::Function if judge.callback()?.invoke(describe(finding), accepts)? => Ruling::Accept,
                Kind::Function => Ruling::Refuse,
                // `always_continue` leaves `true` in the function's place.
                _ if judge.is_truthy() => Ruling::Continue,
                _ => finding.upheld(),
            })
        })
    }

    fn server_name(&mut self, name: &[u8]) -> Result<ServerName> {
        self.scope(|attachments| {
            let switch = |chosen: Value, otherwise| {
                if !chosen.is_truthy() {
                    return Ok(otherwise);
                }
                let context = chosen.object::<Context>()?.clone();
                attachments.set(SWITCHED_CONTEXT, chosen)?;
                Ok(ServerName::Switch(context))
            };
            if let Some(names) = attachments.get(SERVER_NAMES)?.optional(Value::table)? {
                let strict = attachments.get(STRICT_SERVER_NAMES)?.is_truthy();
                return switch(look_up(names, name)?, if strict { ServerName::Refuse } else { ServerName::Accept });
            }
            let mut chooser = attached(attachments.get(SWITCHED_CONTEXT)?, Hook::ServerName)?;
            if chooser.is_nil() {
                chooser = attached(attachments.get(CONTEXT)?, Hook::ServerName)?;
            }
            match chooser.kind() {
                Kind::Nil => Ok(ServerName::Ignore),
                Kind::Table => switch(look_up(chooser.table()?, name)?, ServerName::Refuse),
                _ => chooser.callback()?.invoke(name, |results| switch(results.get(1), ServerName::Refuse)),
            }
        })
    }

    fn select_alpn(&mut self, offered: &[&[u8]]) -> Result<Alpn> {
        let answer = self.call(Hook::Alpn, Data::list(offered.iter().copied()), |results| {
            let choice = results.get(1);
            Ok(match choice.kind() {
                Kind::Nil => Alpn::Refuse,
                Kind::Boolean if !choice.is_truthy() => Alpn::Ignore,
                Kind::Table => Alpn::best(&protocol_names(choice)?, offered),
                _ => Alpn::best(&[choice.short_bytes()?.to_vec()], offered),
            })
        })?;
        Ok(answer.unwrap_or(Alpn::Ignore))
    }

    fn client_psk(
        &mut self,
        hint: Option<&[u8]>,
        longest_identity: usize,
        longest_key: usize,
    ) -> Result<Option<(Vec<u8>, Psk)>> {
        let answer = self.call(Hook::ClientPsk, (hint, longest_identity, longest_key), |results| {
            results.get(1).if_truthy(|identity| Ok((identity.c_str()?.to_bytes().to_vec(), psk(results.get(2))?)))
        });
        answer.map(Option::flatten)
    }

    fn server_psk(&mut self, identity: &[u8], longest_key: usize) -> Result<Option<Psk>> {
        self.call(Hook::ServerPsk, (identity, longest_key), |results| results.get(1).if_truthy(psk))
            .map(Option::flatten)
    }

    fn staple(&mut self) -> Result<Option<Vec<u8>>> {
        self.call(Hook::Staple, self.owner, |results| results.get(1).if_truthy(staple_from_value)).map(Option::flatten)
    }

    fn judge_staple(&mut self, response: Option<&[u8]>) -> Result<bool> {
        Ok(self.call(Hook::JudgeStaple, (response, self.owner), accepts)?.unwrap_or(true))
    }

    fn log_key(&mut self, line: &[u8]) -> Result<()> {
        self.call(Hook::KeyLog, (line, self.owner), |_| Ok(())).map(drop)
    }

    fn new_session(&mut self, session: SslSession) -> Result<()> {
        self.call(Hook::NewSession, (self.owner, Session::from(session)), |_| Ok(())).map(drop)
    }

    fn find_session(&mut self, id: &[u8]) -> Result<Option<SslSession>> {
        let found = self.call(Hook::FindSession, (self.owner, id), |results| match results.get(1) {
            // A damaged entry of an outside cache is only a miss.
            der if der.kind() == Kind::String => Ok(Session::from_der(der.bytes()?).ok()),
            other => other.if_truthy(super::session::from_value),
        })?;
        Ok(found.flatten().map(|session| (*session).to_owned()))
    }

    fn remove_session(&mut self, id: &[u8]) -> Result<()> {
        self.call(Hook::RemoveSession, id, |_| Ok(())).map(drop)
    }

    fn dh_parameters(&mut self, export: bool, bits: i32) -> Result<Option<Key>> {
        self.call(Hook::Dh, (export, bits), |results| results.get(1).if_truthy(dh_from_value)).map(Option::flatten)
    }
}

pub fn describe<'a>(finding: &Finding) -> Record<'a> {
    Record::new()
        .with("preverify_ok", finding.passed)
        .with("error", finding.code)
        .with("error_string", fault_text(finding.code))
        .with("error_depth", finding.depth)
        .with("current_cert", finding.certificate.clone().map(Certificate::from))
}

/// 0 is true to Lua, but whoever returns it means no, as in C.
fn accepts(results: Results) -> Result<bool> {
    let answer = results.get(1);
    Ok(if answer.kind() == Kind::Number { answer.number()? > 0.0 } else { answer.is_truthy() })
}

/// Host names have no case.
fn look_up<'a>(names: Table<'a>, name: &[u8]) -> Result<Value<'a>> {
    let exact = names.get(name)?;
    if exact.is_nil() { names.get(name.to_ascii_lowercase()) } else { Ok(exact) }
}

fn psk(value: Value) -> Result<Psk> {
    Ok(Psk::new(value.short_bytes()?.to_vec()))
}
