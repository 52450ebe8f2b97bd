//! Why a usage breaks a bound. It is run again, and its expensive operations are watched.
//!
//! ```
//! use amort_machine::cause::{self, Question};
//! use amort_machine::claims::{self, Options, Verdict};
//! use amort_machine::lower;
//!
//! let module = lower::compile_text(
//!     "fn push(xs) { 0 :: xs }
//!      fn size(xs) { match xs { [] => 0, _ :: rest => 1 + size(rest) } }
//!      claim constant { start []; op push(xs) costs 9; query size(xs) costs 9; }",
//! )?;
//! let (program, claim, options) = (&module.program, &module.claims[0], Options::default());
//! let Verdict::Refuted(found) = claims::check(program, claim, &options, &|_| {}).verdict else {
//!     panic!("`size` is linear")
//! };
//! let cause = cause::explain(&Question::about(program, claim, &found, &options)).expect("it ran");
//! assert_eq!(program.sources().text(cause.profile.shares[0].place.span), "size(rest)");
//! # Ok::<(), amort_machine::source::SourceError>(())
//! ```

mod attribution;
mod lineage;
mod measure;
mod place;
mod profile;
mod profiler;
mod replay;
mod retained;
mod stretch;
mod stuck;

pub use measure::Measurement;
pub use place::Place;
pub use profile::{Profile, Share, Thunks};
pub use retained::Retained;
pub use stretch::Stretch;

use crate::Model;
use crate::cek::{Code, Machine};
use crate::claims::{Counterexample, Options, Repeat, Step, Usage};
use crate::core::Program;
use crate::lower::{Claim, Clause};
use crate::measure::runner::Setup;
use crate::source::Diagnostic;
use lineage::Lineage;
use profiler::Profiler;
use replay::Replay;

/// A usage, and the kind of bound that it breaks.
///
/// Unless that is an amortised bound under `real`, the last operation must be the one at fault.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Question<'a> {
    /// The program of the claim.
    pub program: &'a Program,
    /// Its bounds give the allowance.
    pub claim: &'a Claim,
    /// The claim must allow each of its operations.
    pub usage: &'a Usage,
    /// The bound that is broken; `None` if the last operation is stuck.
    pub clause: Option<Clause>,
    /// How often the end of the usage is taken, if more than once.
    pub repeat: Option<Repeat>,
    /// The *c* of each `O(E)`. By default, the least that is enough for the start of the usage.
    pub constant: Option<f64>,
    /// Only its scale and limits are used.
    pub options: &'a Options,
}

/// Where the excess of a usage comes from.
#[non_exhaustive]
pub struct Cause {
    /// The operations that were run: those of the usage, or fewer if its [`stretch`](Self::stretch)
    /// is sampled. The positions below are indices into this list.
    pub operations: Vec<Step>,
    /// One for each of them.
    pub measured: Vec<Measurement>,
    /// The stretch that the usage ends by repeating from the same versions.
    pub stretch: Option<Stretch>,
    /// Whether each repeat of that costs more than its bounds, so that the excess is in it.
    pub is_in_stretch: bool,
    /// The *c* that the bounds were measured with, if they have an O.
    pub constant: Option<f64>,
    /// The position of the operation that goes furthest over its bound.
    pub expensive: usize,
    /// The machine about to run it. Its environment is that operation's arguments.
    pub before: Machine,
    /// The places that the cost, the frames or the retained values come from.
    pub profile: Profile,
    /// For `retains`: the values that the last version has too many of.
    pub retained: Option<Retained>,
    /// If the last operation is stuck: why, with what earlier ones did to the cell or the value.
    pub stuck: Option<Diagnostic>,
}

impl<'a> Question<'a> {
    /// Asks why a usage breaks the bounds of one kind.
    pub fn new(
        program: &'a Program,
        claim: &'a Claim,
        usage: &'a Usage,
        clause: Clause,
        options: &'a Options,
    ) -> Self {
        let clause = Some(clause);
        Question { program, claim, usage, clause, repeat: None, constant: None, options }
    }

    /// Asks why a counterexample refutes its claim.
    pub fn about(
        program: &'a Program,
        claim: &'a Claim,
        found: &'a Counterexample,
        options: &'a Options,
    ) -> Self {
        let Counterexample { ref usage, clause, repeat, constant, .. } = *found;
        Question { program, claim, usage, clause, repeat, constant, options }
    }

    /// Whether the bound is on the total of the usage, and not on one operation.
    pub fn is_amortised(&self) -> bool {
        self.clause == Some(Clause::Costs) && self.claim.model == Model::Real
    }
}

/// Gives `None` if the usage is empty, cannot be run or reaches a limit.
pub fn explain(question: &Question) -> Option<Cause> {
    let code = Code::load(question.program.clone()).ok()?;
    let whole = Some(&question.usage.steps).filter(|operations| !operations.is_empty())?;
    let stretch = Stretch::of(question).filter(|_| question.is_amortised());
    let operations = stretch.map_or_else(|| whole.clone(), |it| it.sample(whole));
    let options = Options { max_size: i64::MAX, ..question.options.uninterrupted() };
    let replay = || Replay::new(Setup::new(&code, question.claim, &options), &operations);
    let (measured, constant) = measure::measure(question, replay()?, &operations)?;

    let repeats = stretch.filter(|stretch| measure::exceeds(stretch, &measured));
    let mut blamed = match question.is_amortised() {
        true => measure::blamed(repeats, &measured),
        false => vec![operations.len() - 1],
    };
    let expensive = blamed[0];
    blamed.sort_unstable();

    let (mut profiler, mut before, mut retained) = (Profiler::default(), None, None);
    let mut again = replay()?;
    for at in 0..=*blamed.last()? {
        let size = again.enter()?;
        if at == expensive {
            before = Some(again.runner.machine.clone());
        }
        match question.clause.filter(|_| blamed.binary_search(&at).is_ok()) {
            Some(Clause::Depth) => profiler.add_frames(&again.runner.machine, again.limits),
            Some(Clause::Retains) | None => {}
            Some(_) => profiler.add_cost(&again.runner.machine, again.limits),
        }
        let result = again.finish(size);
        if at == expensive && question.clause == Some(Clause::Retains) {
            retained = Some(Retained::of(&result?, &again.runner.machine));
            profiler = retained::origins(replay()?, operations.len()).unwrap_or_default();
        }
    }
    let before = before?;
    let maker = |cell| measured.partition_point(|it| it.first_cell <= cell).checked_sub(1);
    let lineage = profiler.has_forces().then(|| Lineage::trace(replay()?, blamed.last()? + 1));
    let lineage = lineage.flatten().unwrap_or_default();
    let profile = profiler.finish(&before, again.limits, maker, &lineage);
    let is_in_stretch = repeats.is_some();
    let stuck = question.clause.is_none().then(|| stuck::explain(question, replay()?, &before));
    Some(Cause {
        operations,
        measured,
        stretch,
        is_in_stretch,
        constant,
        expensive,
        before,
        profile,
        retained,
        stuck: stuck.flatten(),
    })
}

impl std::fmt::Debug for Cause {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Cause");
        fields.field("expensive", &self.expensive).field("stretch", &self.stretch);
        fields
            .field("profile", &self.profile)
            .field("retained", &self.retained)
            .finish_non_exhaustive()
    }
}
