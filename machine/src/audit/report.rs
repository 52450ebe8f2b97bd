//! What an audit found.

use std::fmt;

use super::wrappers::Wrappers;
use crate::claims::{GrowthRate, Usage};
use crate::core::Program;
use crate::lower::Claim;
use crate::source::Location;

/// How a cost grows with *n*, the size of an operation's versions together. A [`GrowthRate`]
/// has finer names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Growth {
    /// O(1).
    Constant,
    /// O(log *n*).
    Logarithmic,
    /// O(*n*).
    Linear,
    /// Not even O(*n*).
    Worse,
}

/// The audit of one module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The module's path, beginning with the file's module.
    pub name: String,
    /// What was assumed or ignored, a sentence each.
    pub notes: Vec<String>,
    /// In the order of the signature. If there are none, the notes say why.
    pub operations: Vec<Operation>,
    /// The other values.
    pub skipped: Vec<Skipped>,
    /// Whether [`Limits::interrupt`](crate::Limits::interrupt) cut it short.
    pub is_interrupted: bool,
    /// The steps of the machine that the experiments took.
    pub work: u64,
    /// The program that the findings' claims belong to. Its first file holds the wrappers.
    pub program: Option<Program>,
    pub(super) wrappers: Option<Wrappers>,
}

/// What was found for one function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Operation {
    /// Its name in the signature.
    pub name: String,
    /// Its `val`.
    pub location: Location,
    /// What its comment promises.
    pub documented: Documented,
    /// Its amortised cost when no version is used twice.
    pub sequential: Column,
    /// Its amortised cost when any version may be used twice.
    pub persistent: Column,
    /// The cost of its most expensive call, when any version may be used twice.
    pub worst: Column,
    /// Whether the promise is kept.
    pub verdict: Verdict,
    /// Whether it was found to be kept as long as no version is used twice.
    pub holds_in_sequence: bool,
    /// The size up to which the verdict was measured.
    pub up_to: Option<usize>,
    /// The lines that it may run, and that no usage reached.
    pub unreached: Vec<Location>,
    /// The evidence, if it is not kept.
    pub finding: Option<Finding>,
}

/// A value that was not audited.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Skipped {
    /// Its name in the signature.
    pub name: String,
    /// The reason, as a clause.
    pub why: String,
    /// The bounds that were therefore not checked.
    pub documented: Documented,
}

/// The bounds on time that were read in a comment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Documented {
    /// The first bound that is not called worst-case.
    pub amortised: Option<Bound>,
    /// The first bound that is called worst-case.
    pub worst: Option<Bound>,
}

/// A documented bound.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// What it was read as.
    pub growth: Growth,
    /// The same, with its finer name.
    pub rate: GrowthRate,
    /// The words that were read.
    pub words: String,
}

/// One of an operation's three growths.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Column {
    /// `None` if the search could not tell.
    pub growth: Option<Growth>,
    /// The same with a finer name, if the search left only one.
    pub rate: Option<GrowthRate>,
    /// The least bound that was found to hold.
    pub(super) holds: Option<GrowthRate>,
    /// For some *n*, the mean cost of a call in the usage that decided the growth.
    pub costs: Vec<(usize, f64)>,
}

/// Whether an operation keeps its documented bounds. With two bounds, it gets the greater verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// No bound was read.
    Undocumented,
    /// No usage that was tried breaks them, with reuse or without.
    Holds,
    /// The search could not tell.
    Unclear,
    /// A usage that takes some version twice breaks one.
    FailsWithReuse,
    /// A usage that takes no version twice breaks one.
    Fails,
}

/// Usages that need an ever greater constant for a documented bound. That is evidence, since no
/// finite usage disproves an O.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The bound that fails.
    pub bound: Bound,
    /// Whether that is the bound on the worst case.
    pub is_worst_case: bool,
    /// The growth that was found instead, if the search could tell.
    pub growth: Option<Growth>,
    /// The same, with its finer name.
    pub rate: Option<GrowthRate>,
    /// For some *n*, the mean cost of a call, or for the worst case that of the most expensive.
    pub costs: Vec<(usize, f64)>,
    /// The other functions in the part of the usage that was measured. A weaker bound for one of
    /// them might save this one.
    pub together_with: Vec<String>,
    /// A claim of [`Report::program`] with the documented bounds.
    pub claim: Claim,
    /// One of those usages. It calls the operations of `claim`.
    pub usage: Usage,
}

impl Documented {
    /// The words of both bounds, if there is any.
    pub fn words(&self) -> Option<String> {
        let bounds = self.amortised.iter().chain(&self.worst);
        bounds.map(|bound| bound.words.clone()).reduce(|first, second| format!("{first}, {second}"))
    }
}

impl Growth {
    /// The least that is no lower than the rate.
    pub(super) fn of(rate: GrowthRate) -> Growth {
        match rate {
            GrowthRate::Constant => Growth::Constant,
            GrowthRate::Logarithmic => Growth::Logarithmic,
            _ if rate <= GrowthRate::Linear => Growth::Linear,
            _ => Growth::Worse,
        }
    }
}

impl Column {
    /// The finest name that is known of the growth.
    pub fn name(&self) -> String {
        match (self.rate, self.growth.and(self.holds)) {
            (Some(rate), _) | (None, Some(rate)) => rate.to_string(),
            (None, None) => self.to_string(),
        }
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Growth::Constant => "O(1)",
            Growth::Logarithmic => "O(log n)",
            Growth::Linear => "O(n)",
            Growth::Worse => "worse",
        })
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.growth {
            Some(growth) => growth.fmt(f),
            None => f.pad("unclear"),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Undocumented => "undocumented",
            Verdict::Holds => "holds",
            Verdict::Unclear => "unclear",
            Verdict::FailsWithReuse => "fails-with-reuse",
            Verdict::Fails => "fails",
        })
    }
}
