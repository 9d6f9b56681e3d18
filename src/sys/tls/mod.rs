//! TLS contexts and connections.

mod anonymous;
mod asking;
mod cache;
mod callbacks;
mod chain_rules;
mod conf;
mod connection;
mod context;
mod control;
mod dane;
mod demands;
mod facts;
mod filter;
mod hooks;
mod loading;
mod outcome;
mod overrides;
mod party;
mod resident;
mod resumption;
mod sender;
mod server_name;
mod session;
mod settings;
mod setup;
mod shared;
pub(super) mod slot;
mod socket;
mod trust;
mod verification;

pub use chain_rules::chain_security_level;
pub use connection::{ChainFailure, Connection, Proof};
pub use context::{Context, Hook, Protocol, Role};
pub use control::Closing;
pub use demands::{Demands, PinTest};
pub use facts::Figure;
#[cfg(engines)]
pub(super) use facts::SSL_get_client_CA_list;
pub use hooks::{Alpn, Finding, Hooks, NoHooks, Psk, Ruling, ServerName};
pub use loading::SideStore;
pub use outcome::{Outcome, UNEXPECTED_EOF};
pub use party::Party;
pub use resident::{Answer, Question, Resident};
pub use session::Session;
pub use settings::{alert_names, default_cipher_list};
pub use shared::Shared;
