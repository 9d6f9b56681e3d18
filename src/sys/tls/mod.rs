//! TLS contexts and connections.

mod cache;
mod callbacks;
mod conf;
mod connection;
mod context;
mod control;
mod dane;
mod facts;
mod filter;
mod hooks;
mod key;
mod overrides;
mod polling;
mod resumption;
mod sender;
mod server_name;
mod session;
mod session_context;
mod settings;
mod slot;
mod socket;
mod trust;
mod verification;

pub use connection::{ChainFailure, Connection, Outcome};
pub use context::{Context, Protocol, Role};
pub use control::Closing;
pub use facts::Figure;
pub use hooks::{Alpn, Finding, Hook, Hooks, NoHooks, Psk, ServerName};
pub use session::Session;
pub use settings::{alert_names, default_cipher_list};
