//! TLS contexts and connections.

mod cache;
mod callbacks;
mod connection;
mod context;
mod hooks;
mod polling;
mod server_name;
mod settings;
mod slot;
mod socket;
mod trust;
mod verification;

pub use connection::{ChainFailure, Connection, Outcome};
pub use context::{Context, Protocol, Role};
pub use hooks::{Alpn, Finding, Hook, Hooks, NoHooks, Psk, ServerName};
pub use settings::{alert_names, default_cipher_list};
