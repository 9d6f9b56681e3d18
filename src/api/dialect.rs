//! Where today's API and the 2014 manual's disagree about an object, it remembers which of them made it.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Current,
    Manual,
}
