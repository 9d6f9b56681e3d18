//! Lua functions that answer during a handshake which another library drives.

use std::rc::Rc;

use super::context_from_value;
use super::properties::copy;
use crate::bind::{Anchor, Call, Data, Kind, Many, Reply, Results, ToData, Value};
use crate::error::Result;
use crate::sys::tls::{Answer, Connection, Context, Question, Resident};

pub(super) fn answer(call: &Call) -> Result<Reply> {
    type Lodge = fn(&Context, Resident);
    let topics = [("server_name", Context::answer_server_names as Lodge), ("alpn", Context::answer_alpn)];
    let context = context_from_value(call.arg(1))?;
    call.arg(2).choice(&topics)?(&context, resident(call.arg(3))?);
    call.reply(true)
}

pub(super) fn add_extension(call: &Call) -> Result<Reply> {
    let (context, kind, messages) = (context_from_value(call.arg(1))?, call.arg(2).integer()?, call.arg(3).integer()?);
    context.add_extension(kind, messages, [call.arg(4).optional(resident)?, call.arg(5).optional(resident)?])?;
    call.reply(true)
}

/// An error has no caller to go to, so it only ends the handshake.
fn resident(function: Value) -> Result<Resident> {
    let anchor = Anchor::new(function.callback()?.value())?;
    Ok(Rc::new(move |connection, question| {
        anchor.with(|function| ask(function, connection, question)).unwrap_or(Answer::Refuse(None))
    }))
}

fn ask(function: Value, connection: &Connection, question: &Question) -> Result<Answer> {
    let mut arguments = vec![function.call().create_handle(connection.another_reference()?)?.to_data()];
    match question {
        Question::ServerName => {}
        Question::Alpn(offered) => arguments.push(Data::list(offered.iter().copied())),
        Question::Extension { message, data, certificate } => {
            arguments.extend([message.to_data(), data.to_data()]);
            if let Some((certificate, index)) = certificate {
                arguments.extend([copy(certificate)?.to_data(), index.to_data()]);
            }
        }
    }
    function.callback()?.invoke(Many(arguments), read)
}

fn read(results: Results) -> Result<Answer> {
    let first = results.get(1);
    Ok(match first.kind() {
        Kind::Boolean if first.is_truthy() => Answer::Yes,
        Kind::Boolean => Answer::No,
        Kind::String | Kind::Number => Answer::Bytes(first.short_bytes()?.to_vec()),
        _ => Answer::Refuse(results.get(2).integer().ok().filter(|_| first.is_nil())),
    })
}
