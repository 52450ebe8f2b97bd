//! Usages, and their operations.

use crate::lower::Claim;

/// A list of calls of a claim's operations. Operation *k*, counted from 1, makes version *k* if it
/// is an `op`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The operations, in order.
    pub steps: Vec<Step>,
}

/// One operation of a usage, with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step {
    /// The position in [`Claim::operations`].
    pub operation: usize,
    /// One for each parameter.
    pub arguments: Vec<Argument>,
}

/// What an operation passes for a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    /// The version that the operation of this number made; 0 is the claim's `start`.
    Version(usize),
    /// An integer.
    Int(i64),
}

impl Step {
    /// The versions that it takes.
    pub fn versions(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Version(version) => Some(*version),
            Argument::Int(_) => None,
        })
    }

    /// The operation as source text, like `snoc(v3, 7)`, or OCaml's `snoc v3 7`.
    pub fn call(&self, claim: &Claim) -> String {
        self.call_with(claim, "v")
    }

    pub(crate) fn call_with(&self, claim: &Claim, version_prefix: &str) -> String {
        let arguments = self.arguments.iter().map(|argument| match argument {
            Argument::Version(version) => format!("{version_prefix}{version}"),
            Argument::Int(number) => number.to_string(),
        });
        claim.call(self.operation, arguments.collect())
    }

    pub(crate) fn ints(&self) -> impl Iterator<Item = i64> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Int(number) => Some(*number),
            Argument::Version(_) => None,
        })
    }

    /// The same operation on other versions.
    pub(crate) fn renamed(&self, rename: impl Fn(usize) -> usize) -> Step {
        let arguments = self.arguments.iter().map(|&argument| match argument {
            Argument::Version(version) => Argument::Version(rename(version)),
            number => number,
        });
        Step { operation: self.operation, arguments: arguments.collect() }
    }

    /// The same operation with other integers.
    pub(crate) fn renumbered(&self, change: impl Fn(i64) -> i64) -> Step {
        let arguments = self.arguments.iter().map(|&argument| match argument {
            Argument::Int(number) => Argument::Int(change(number)),
            version => version,
        });
        Step { operation: self.operation, arguments: arguments.collect() }
    }
}

/// Repeats the last `stretch` operations, each time from the same versions, until there are at least
/// `length` operations.
pub(crate) fn unrolled(once: &[Step], stretch: usize, length: usize) -> Vec<Step> {
    unrolled_from(once, stretch, length, once.len() - stretch + 1)
}

/// As [`unrolled`], but each time goes on from the last result of the time before, in place of the
/// version that was made just before the stretch.
pub(crate) fn unrolled_cycle(once: &[Step], stretch: usize, length: usize) -> Vec<Step> {
    unrolled_from(once, stretch, length, once.len() - stretch)
}

/// The versions from `first_moved` on move along with the repeats.
fn unrolled_from(once: &[Step], stretch: usize, length: usize, first_moved: usize) -> Vec<Step> {
    let (head, mut steps) = (once.len() - stretch, once.to_vec());
    while stretch > 0 && steps.len() < length {
        let shift = steps.len() - head;
        let moved = |version| if version >= first_moved { version + shift } else { version };
        steps.extend(once[head..].iter().map(|step| step.renamed(moved)));
    }
    steps
}

/// For each version, the number of the last operation that takes it, or 0.
pub(crate) fn last_uses(steps: &[Step]) -> Vec<usize> {
    let mut last = vec![0; steps.len() + 1];
    for (number, step) in (1..).zip(steps) {
        step.versions().for_each(|version| last[version] = number);
    }
    last
}

/// Which of the operations after the first `skipped` lead to the last operation, itself included.
pub(crate) fn ancestry(steps: &[Step], skipped: usize) -> Vec<bool> {
    let mut leads = vec![false; steps.len() - skipped];
    leads.last_mut().into_iter().for_each(|last| *last = true);
    for at in (0..leads.len()).rev() {
        if leads[at] {
            let inside = steps[skipped + at].versions().filter(|&version| version > skipped);
            inside.for_each(|version| leads[version - skipped - 1] = true);
        }
    }
    leads
}
