//! What can go wrong in reading a trace.

use amort_machine::Limit;

/// Why a trace, or a part of one, cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// The file cannot be read.
    #[error("{0}")]
    Io(#[from] std::io::Error),
    /// It does not begin as a trace does.
    #[error("not an amort trace")]
    NotATrace,
    /// A later release wrote it.
    #[error("trace format {0} is newer than this amort, which reads formats up to {known}", known = crate::FORMAT)]
    NewerFormat(u32),
    /// It ends, after this many bytes, before the part that is needed.
    #[error("the trace is cut short at byte {0}")]
    Cut(u64),
    /// A checksum is wrong, or the contents make no sense.
    #[error("the trace is damaged at byte {offset}: {what}")]
    Damaged {
        /// Where the damaged record starts.
        offset: u64,
        /// What is wrong with it.
        what: String,
    },
    /// The run has fewer steps.
    #[error("there is no step {asked}: the trace ends at step {last}")]
    NoSuchStep {
        /// The step that was asked for.
        asked: u64,
        /// The last one.
        last: u64,
    },
    /// Running on from a snapshot reached a limit.
    #[error("{0}")]
    Limit(Limit),
    /// Running on from a snapshot was interrupted.
    #[error("interrupted")]
    Interrupted,
}

impl TraceError {
    pub(crate) fn damaged(offset: u64, what: impl std::fmt::Display) -> TraceError {
        TraceError::Damaged { offset, what: what.to_string() }
    }
}
