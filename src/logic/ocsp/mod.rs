//! OCSP responses.

pub mod verdict;
