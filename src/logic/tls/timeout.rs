//! LuaSocket's time limits.

use std::time::{Duration, Instant};

/// The one word that programs compare with, whichever step ran out of time.
pub const TIMEOUT: &str = "timeout";

/// For `connect` and `listen`, and for a `close` that would otherwise have no limit.
pub const DEFAULT: Duration = Duration::from_secs(30);

/// What a call may spend on input that is already there, however short its limit.
const LEAST_WORK: Duration = Duration::from_millis(100);

/// `None` is no limit. Either limit alone bounds a whole call; together, `block` bounds each wait.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub block: Option<Duration>,
    pub total: Option<Duration>,
}

impl Limits {
    pub const NO_WAIT: Self = Self { block: Some(Duration::ZERO), total: None };

    pub fn of(block: Option<Duration>) -> Self {
        Self { block, total: None }
    }

    /// These limits, or the default if there are none.
    pub fn bounded(self) -> Self {
        if self.block.or(self.total).is_some() { self } else { Self::of(Some(DEFAULT)) }
    }

    fn allowance(self, elapsed: impl FnOnce() -> Duration) -> Option<Duration> {
        match (self.block, self.total) {
            (None, None) => None,
            (Some(Duration::ZERO), _) | (_, Some(Duration::ZERO)) => Some(Duration::ZERO),
            (Some(limit), None) | (None, Some(limit)) => Some(limit.saturating_sub(elapsed())),
            (Some(block), Some(total)) => Some(block.min(total.saturating_sub(elapsed()))),
        }
    }
}

/// A negative number is no limit, and so is one too large to reach.
pub fn from_seconds(seconds: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds).ok()
}

/// The limits of one call. It starts at the first wait or after some records, so a short call reads no clock.
pub struct Timer {
    limits: Limits,
    started: Option<Instant>,
    records: u32,
}

impl Timer {
    #[inline]
    pub fn new(limits: Limits) -> Self {
        Self { limits, started: None, records: 0 }
    }

    #[inline]
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// How long the next wait may take.
    pub fn allowance(&mut self) -> Option<Duration> {
        self.limits.allowance(|| {
            let now = Instant::now();
            now - *self.started.get_or_insert(now)
        })
    }

    /// Counts a record, and tells whether the time is up. A peer that floods never causes a wait.
    #[inline]
    pub fn is_overrun(&mut self) -> bool {
        const RECORDS_PER_CHECK: u32 = 16;
        self.records = self.records.wrapping_add(1);
        let limit = self.limits.total.or(self.limits.block).filter(|_| self.records.is_multiple_of(RECORDS_PER_CHECK));
        limit.is_some_and(|limit| self.started.get_or_insert_with(Instant::now).elapsed() > limit.max(LEAST_WORK))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn limits(block: Option<u64>, total: Option<u64>) -> Limits {
        Limits { block: block.map(Duration::from_secs), total: total.map(Duration::from_secs) }
    }

    fn allowed(block: Option<u64>, total: Option<u64>, elapsed: u64) -> Option<u64> {
        limits(block, total).allowance(|| Duration::from_secs(elapsed)).map(|wait| wait.as_secs())
    }

    #[test]
    fn one_limit_bounds_the_call_and_two_bound_each_wait() {
        assert_eq!(allowed(None, None, 9), None);
        assert_eq!(allowed(Some(5), None, 2), Some(3));
        assert_eq!(allowed(None, Some(5), 7), Some(0));
        assert_eq!(allowed(Some(2), Some(10), 5), Some(2));
        assert_eq!(allowed(Some(2), Some(10), 9), Some(1));
    }

    #[test]
    fn blocking_and_non_blocking_calls_read_no_clock() {
        for limits in [limits(None, None), limits(Some(0), None), limits(Some(3), Some(0))] {
            let mut timer = Timer::new(limits);
            assert_eq!(timer.allowance().is_some(), limits.block.is_some());
            assert!(timer.started.is_none());
        }
    }

    #[test]
    fn records_that_need_no_wait_use_up_the_time_of_the_call() {
        let overruns = |limits| {
            let mut timer = Timer { started: Some(Instant::now() - Duration::from_secs(5)), ..Timer::new(limits) };
            (0..16).any(|_| timer.is_overrun())
        };
        assert!([limits(Some(0), None), limits(Some(4), None), limits(Some(99), Some(4))].into_iter().all(overruns));
        assert!(![limits(None, None), limits(Some(99), None), limits(Some(1), Some(99))].into_iter().any(overruns));
    }

    #[test]
    fn negative_and_endless_times_are_no_limit() {
        assert_eq!([-1.0, f64::INFINITY, 1e300].map(from_seconds), [None; 3]);
        assert_eq!([0.0, 0.25].map(from_seconds), [0, 250].map(|ms| Some(Duration::from_millis(ms))));
    }

    proptest! {
        #[test]
        fn full_waits_add_up_to_the_limit_of_the_call(block in proptest::option::of(1..20u64), total in 0..200u64) {
            let mut elapsed = 0;
            while let Some(wait @ 1..) = allowed(block, Some(total), elapsed) {
                prop_assert!(block.is_none_or(|block| wait <= block));
                elapsed += wait;
            }
            prop_assert_eq!(elapsed, total);
        }
    }
}
