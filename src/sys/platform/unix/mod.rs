pub mod errno;
pub mod files;
pub mod libraries;
pub mod poll;
pub mod process;
pub mod roots;
pub mod sockets;
