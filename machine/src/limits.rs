//! How far an evaluation may go.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The resources granted to one evaluation, by either engine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most rules to apply, those inside assertions and look-aheads included.
    pub max_steps: u64,
    /// The most bytes of values, cells and stack to hold. They are counted, not asked of the
    /// operating system, so a run stops at the same step on every computer.
    pub max_memory: u64,
    /// Raised from another thread or a signal handler to stop the evaluation.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { max_steps: 1_000_000_000, max_memory: 1 << 30, interrupt: None }
    }
}

impl Limits {
    /// The same limits with another number of steps.
    pub fn with_max_steps(&self, max_steps: u64) -> Self {
        Limits { max_steps, ..self.clone() }
    }

    /// The same limits with another number of bytes.
    pub fn with_max_memory(&self, max_memory: u64) -> Self {
        Limits { max_memory, ..self.clone() }
    }

    /// Whether the interrupt flag is raised.
    pub fn interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

/// The limit that an evaluation reached, with its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::max_steps`].
    Steps(u64),
    /// [`Limits::max_memory`].
    Memory(u64),
    /// The operating system refused more memory.
    System,
}

impl Limit {
    /// The message for an outcome. `eager_thunks` counts the `lazy`s whose bodies a debit model was
    /// running at that moment: many of them mean an endless stream.
    pub fn explain(self, eager_thunks: usize) -> String {
        match eager_thunks {
            0 => self.to_string(),
            depth => format!(
                "{self}, inside {depth} unfinished `lazy`: the debit models run a thunk's body \
                 as soon as it is made, so an endless stream never finishes"
            ),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Limit::Steps(steps) => write!(f, "reached the limit of {steps} steps (--max-steps)"),
            Limit::System => write!(f, "reached the operating system's memory limit (ulimit -v)"),
            Limit::Memory(bytes) if bytes % (1 << 20) == 0 => {
                write!(f, "reached the memory limit of {} MiB (--max-memory)", bytes >> 20)
            }
            Limit::Memory(bytes) => {
                write!(f, "reached the memory limit of {bytes} bytes (--max-memory)")
            }
        }
    }
}
