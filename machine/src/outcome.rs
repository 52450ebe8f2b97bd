//! How a run ended, as plain data.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Cost;

/// Why no rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    /// A thunk's body costs more than it holds, or `spend` asks for more than the cell holds.
    NoCredits,
    /// A thunk that still owes is forced.
    UnpaidDebit,
    /// The model has no rule for an annotation.
    WrongModel,
    /// `pass` outside any thunk, or to a second heir.
    BadHeir,
    /// A wrong shape, no matching arm, overflow, division by zero or a negative amount.
    BadValue,
    /// A thunk is used while it runs.
    BeingForced,
    /// An `assert` is false.
    Assertion,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Reason::NoCredits => "no-credits",
            Reason::UnpaidDebit => "unpaid-debit",
            Reason::WrongModel => "wrong-model",
            Reason::BadHeir => "bad-heir",
            Reason::BadValue => "bad-value",
            Reason::BeingForced => "being-forced",
            Reason::Assertion => "assertion",
        })
    }
}

/// How a run of either engine ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    /// It gave a value.
    Done {
        /// The value as it prints.
        value: String,
        /// Whether `value` is cut short.
        abridged: bool,
        /// The whole cost: k + k′ under the debit models.
        cost: Cost,
        /// The part of `cost` that paid off debits, k′. It is 0 under the other models.
        paid: Cost,
    },
    /// No rule applies.
    Stuck {
        /// The kind of fault.
        reason: Reason,
        /// One line on what went wrong.
        message: String,
    },
    /// It reached a limit, which says nothing either way.
    Limit {
        /// Which limit, and the likely cause.
        message: String,
    },
    /// The user stopped it.
    Interrupted,
}

impl Outcome {
    /// What the message starts with if a run is stuck on something unsupported.
    pub(crate) const UNSUPPORTED: &str = "unsupported: ";

    /// Whether an OCaml run reached something that amort does not run. That is a fault of the input,
    /// and no finding about the program.
    pub fn is_unsupported(&self) -> bool {
        matches!(self, Outcome::Stuck { message, .. } if message.starts_with(Self::UNSUPPORTED))
    }

    /// The word for this kind of outcome: `done`, `stuck`, `limit` or `interrupted`.
    pub fn status(&self) -> &'static str {
        match self {
            Outcome::Done { .. } => "done",
            Outcome::Stuck { .. } => "stuck",
            Outcome::Limit { .. } => "limit",
            Outcome::Interrupted => "interrupted",
        }
    }
}
