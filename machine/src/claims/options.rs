//! What a search may do.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

use crate::Limits;

/// The settings of a search. Only `jobs` has no effect on the result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Decides every random choice.
    pub seed: u64,
    /// The most operations to try, over all shards together.
    pub budget: u64,
    /// The number of threads.
    pub jobs: NonZeroUsize,
    /// The part of the budget to use.
    pub shard: Shard,
    /// An operation may not make a version larger than this.
    pub max_size: i64,
    /// Each bound is multiplied by this, and rounded down.
    pub scale: f64,
    /// The limits of one operation or clause, on each thread.
    pub limits: Limits,
}

impl Options {
    /// The same without the interrupt flag, so that Ctrl-C does not lose what has been found.
    pub(crate) fn uninterrupted(&self) -> Options {
        Options { limits: Limits { interrupt: None, ..self.limits.clone() }, ..self.clone() }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            seed: 0,
            budget: 5_000_000,
            jobs: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            shard: Shard::default(),
            max_size: 1_000_000,
            scale: 1.0,
            limits: Limits::default().with_max_steps(200_000_000).with_max_memory(384 << 20),
        }
    }
}

/// One of several parts of a search, written `I/N`. Together they try what the whole would, but
/// each judges an `O` on its own samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    pub(crate) count: u32,
}

impl Shard {
    /// Part `number` of `count`, counted from 1.
    pub fn new(number: u32, count: u32) -> Option<Shard> {
        (1..=count).contains(&number).then_some(Shard { number, count })
    }

    pub(crate) fn has(self, trial: u64) -> bool {
        trial % u64::from(self.count) + 1 == u64::from(self.number)
    }
}

impl Default for Shard {
    fn default() -> Shard {
        Shard { number: 1, count: 1 }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let parse =
            |(number, count): (&str, &str)| Shard::new(number.parse().ok()?, count.parse().ok()?);
        text.split_once('/').and_then(parse).ok_or("expected I/N with I from 1 to N, like 2/4")
    }
}
