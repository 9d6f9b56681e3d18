//! `openssl.tls.connect`.

use super::client::Client;
use crate::bind::{Call, Reply};
use crate::error::Result;
use crate::logic::tls::dial::{self, Dial};
use crate::logic::tls::lookup;
use crate::logic::tls::timeout::Timer;

pub fn connect(call: &Call) -> Result<Reply> {
    let (host, port) = (call.arg(1).text()?, call.arg(2).integer_in(1..=u16::MAX)?);
    let mut client = Client::new(call.arg(1), call.arg(3))?;
    let mut timer = Timer::new(client.limits);
    if client.defers_handshake {
        client.link.set_dial(Dial::start(host, port, client.limits.block)?);
    } else {
        client.link.set_socket(Some(dial::connect(&lookup::resolve(host, port, &mut timer)?, &mut timer)?))?;
    }
    call.reply(client.into_stream(timer)?)
}
