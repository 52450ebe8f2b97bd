//! The settings of a proof.

use std::num::NonZeroUsize;

use crate::{Limits, claims};

/// The settings of a proof. Only `jobs` has no effect on the result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The size to prove the claim for. Without one, the size is the greatest that `work` allows.
    pub max_size: Option<i64>,
    /// A unit takes about as long as one step of the machine. The default takes about ten seconds.
    pub work: u64,
    /// Each bound is multiplied by this, and rounded down.
    pub scale: f64,
    /// The number of threads.
    pub jobs: NonZeroUsize,
    /// The machine's steps for one operation, and the memory for all states.
    pub limits: Limits,
    /// The operations that [`claims::check`] may try for a counterexample when there is no proof.
    pub budget: u64,
    /// Whether to [lower the bounds](super::Report::least) of a claim that is proved.
    pub finds_least: bool,
    /// Whether to [follow a usage](super::Report::explanation).
    pub explains: bool,
    #[cfg(test)]
    pub(super) fault: Option<super::Fault>,
}

impl Default for Options {
    fn default() -> Options {
        let claims::Options { jobs, limits, .. } = claims::Options::default();
        Options {
            max_size: None,
            work: 800_000_000,
            scale: 1.0,
            jobs,
            limits: Limits::default().with_max_steps(limits.max_steps),
            budget: 1_000_000,
            finds_least: false,
            explains: false,
            #[cfg(test)]
            fault: None,
        }
    }
}

impl Options {
    /// The settings of the search for a counterexample.
    pub fn for_search(&self) -> claims::Options {
        let Options { max_size, scale, jobs, budget, ref limits, .. } = *self;
        let defaults = claims::Options::default();
        let max_size = max_size.unwrap_or(defaults.max_size);
        let limits = limits.with_max_memory(limits.max_memory.min(defaults.limits.max_memory));
        claims::Options { max_size, scale, jobs, budget, limits, ..defaults }
    }
}
