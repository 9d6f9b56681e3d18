//! TLS contexts and connections.

mod callbacks;
mod connection;
mod context;
mod hooks;
mod polling;
mod slot;
mod socket;

pub use connection::{ChainFailure, Connection, Outcome};
pub use context::{Context, Protocol, Role};
pub use hooks::{Hook, Hooks, NoHooks, Psk, ServerName};
