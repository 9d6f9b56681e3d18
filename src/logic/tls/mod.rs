//! TLS on sockets of our own: connecting, waiting, buffering and closing.

pub mod acceptor;
pub mod dial;
pub mod linger;
pub mod link;
pub mod lookup;
pub mod reader;
pub mod stop;
pub mod timeout;
