//! Compares two runs, and gates on cost. `docs/diff.md` says what counts as a difference.
//!
//! ```
//! use amort_machine::cek::{Code, Machine};
//! use amort_machine::{Model, lower};
//! use amort_tracefmt::diff::{self, Gate, Options, Run, Verdict};
//!
//! let run = |source: &str| -> Result<Run, Box<dyn std::error::Error>> {
//!     let module = lower::compile_text(source)?;
//!     let main = module.main.expect("the source has a main").function;
//!     Ok(Machine::start(&Code::load(module.program)?, Model::Real, main).into())
//! };
//! let mut old = run("fn one() { 1 } main { let x = one(); x + x }")?;
//! let mut new = run("fn one() { 1 } main { one() + one() }")?;
//! let diff = diff::compare(&mut old, &mut new, &Options::default())?;
//! assert_eq!((diff.verdict, diff.old.cost, diff.new.cost), (Verdict::Different, 1, 2));
//! assert_eq!(diff.gate("0".parse()?), Gate::TooCostly);
//! assert_eq!(diff.gate("100%".parse()?), Gate::Passed);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod align;
mod events;
mod findings;
mod follow;
mod gate;
mod place;
mod run;
mod values;

use std::collections::BTreeSet;

use amort_machine::{Limits, Outcome};

pub use findings::{
    Diff, FunctionChange, Mismatch, Operation, OperationChange, Point, Profile, Site, Tally,
    Values, Verdict,
};
pub use gate::{Allowance, BadAllowance, Gate};
pub use run::Run;

use crate::TraceError;
use align::Entry;
use events::Names;
use run::Reader;

/// Runs of at most this many steps are taken again, to find the source of every operation.
const SHORT_RUN: u64 = 10_000_000;

/// How to compare.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The limits of a run that is not recorded. Their memory limit also holds for recorded ones.
    pub limits: Limits,
    /// The steps that each side may take in forcing the thunks of its result.
    pub value_budget: u64,
    /// How many changed operations of a long run get a [site](Operation::site), each by a seek.
    pub located: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { limits: Limits::default(), value_budget: 2_000_000, located: 20 }
    }
}

/// One of the two runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The baseline.
    Old,
    /// What is compared with it.
    New,
}

/// Why two runs cannot be compared: a trace is damaged or cut, or the interrupt was raised.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct DiffError {
    /// The run that was being read.
    pub side: Side,
    /// What went wrong.
    pub cause: TraceError,
}

type Result<T> = std::result::Result<T, DiffError>;

/// Reads one run through, and sums it up.
pub fn profile(run: &mut Run, limits: &Limits) -> std::result::Result<Profile, TraceError> {
    let reader = Reader::open(Side::Old, run, &mut Names::default(), limits);
    reader.and_then(|mut reader| reader.finish()).map_err(|error| error.cause)
}

/// Reads two runs side by side. Memory does not grow with their length.
pub fn compare(old: &mut Run, new: &mut Run, options: &Options) -> Result<Diff> {
    let mut names = Names::default();
    let mut old = Reader::open(Side::Old, old, &mut names, &options.limits)?;
    let mut new = Reader::open(Side::New, new, &mut names, &options.limits)?;
    let next_events = follow_together(&mut old, &mut new)?;
    let profiles = [old.finish()?, new.finish()?];
    let mut readers = [old, new];
    let values = values::compare(&mut readers, &profiles, options)?;
    let verdict = judge(&profiles, next_events, &values);

    let [old, new] = profiles;
    let (parting, functions, operations) = Default::default();
    let mut diff = Diff { verdict, old, new, values, parting, functions, operations };
    if verdict == Verdict::Different {
        diff.functions = changed_functions(&diff.old, &diff.new);
        diff.operations = changed_operations([&mut diff.old, &mut diff.new], &mut readers)?;
        place::locate(&mut diff, &mut readers, next_events, options.located)?;
    }
    Ok(diff)
}

/// Passes the events that the runs share. Gives the step of each one's next event, if it has one.
fn follow_together(old: &mut Reader, new: &mut Reader) -> Result<[Option<u64>; 2]> {
    loop {
        let (left, right) = (old.peek()?, new.peek()?);
        let shared = left.iter().zip(right).take_while(|(a, b)| a.code == b.code).count();
        if shared == 0 {
            return Ok([left, right].map(|words| words.first().map(|word| word.step)));
        }
        old.consume(shared);
        new.consume(shared);
    }
}

fn judge([old, new]: &[Profile; 2], next_events: [Option<u64>; 2], values: &Values) -> Verdict {
    let might_go_on = |run: &Profile, next: Option<u64>| next.is_none() && run.was_stopped();
    if might_go_on(old, next_events[0]) || might_go_on(new, next_events[1]) {
        return Verdict::Undecided;
    }
    let do_alike = next_events == [None, None] && old.cost == new.cost;
    let end_alike = match (&old.outcome, &new.outcome, values) {
        (Outcome::Stuck { reason, .. }, Outcome::Stuck { reason: other, .. }, _) => reason == other,
        (Outcome::Done { .. }, Outcome::Done { .. }, Values::Unknown | Values::Undecided(_))
            if do_alike =>
        {
            return Verdict::Undecided;
        }
        (_, _, values) => matches!(values, Values::Equal { same_cells: true, .. }),
    };
    if do_alike && end_alike { Verdict::Same } else { Verdict::Different }
}

fn changed_operations(
    mut runs: [&mut Profile; 2],
    readers: &mut [Reader; 2],
) -> Result<Vec<OperationChange>> {
    if runs.iter().all(|run| run.steps <= SHORT_RUN) {
        for (run, reader) in runs.iter_mut().zip(&mut *readers) {
            place::find_sites(reader, &mut run.operations)?;
        }
    }
    let [old, new] =
        [0, 1].map(|at| Entry::all(&runs[at].operations, readers[at].code().program().sources()));
    Ok(align::changes(&old, &new))
}

fn changed_functions(old: &Profile, new: &Profile) -> Vec<FunctionChange> {
    let names: BTreeSet<_> = old.functions.keys().chain(new.functions.keys()).collect();
    let changes = names.into_iter().map(|name| {
        let [old, new] = [old, new].map(|run| run.functions.get(name).copied().unwrap_or_default());
        FunctionChange { name: name.clone(), old, new }
    });
    let mut changes: Vec<_> = changes.filter(|change| change.old != change.new).collect();
    changes.sort_by_key(|FunctionChange { old, new, .. }| {
        let (cost, waste) = (old.cost.abs_diff(new.cost), old.waste.abs_diff(new.waste));
        std::cmp::Reverse((cost, old.calls.abs_diff(new.calls), waste))
    });
    changes
}
