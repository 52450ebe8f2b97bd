//! Proves one claim. Where there is no proof, it looks for a counterexample.

use super::instrument::Instrumented;
use super::obstacle::Obstacle;
use super::prover::{Attempt, Prover};
use super::report::{Extent, ProofFailure, Reason, Report, Verdict};
use super::search::{Failure, Goal};
use super::setup::Bounds;
use super::{Options, constants, explain, least, scope};
use crate::claims::{self, Usage};
use crate::core::Program;
use crate::lower::Claim;
use crate::source::Diagnostic;

/// Lowering the bounds takes dozens of proofs, so each gets this part of the work.
const LEAST_SHARE: u64 = 16;

/// Tries to prove a claim of this program.
///
/// From time to time `progress` is told the size that is being proved, and the states so far.
pub fn prove(
    program: &Program,
    claim: &Claim,
    options: &Options,
    progress: &dyn Fn(Extent),
) -> Report {
    let (costs, instrumented) = match (scope::costs(claim), Instrumented::new(program)) {
        (Ok(costs), Ok(instrumented)) => (costs, instrumented),
        (Err(why), _) => return Report::of(Verdict::Skipped(why)),
        (_, Err(fault)) => return Report::of(Verdict::Faulty(Diagnostic::new(fault.to_string()))),
    };
    let prover = Prover { instrumented: &instrumented, claim, options, progress };
    let report = if costs.is_asymptotic {
        let (constants, failure) = constants::find(prover);
        let size = constants.last().map_or(0, |(size, _)| *size);
        let failure =
            failure.unwrap_or_else(|| Failure::at(size, Obstacle::asymptotic(costs.span)));
        Report { constants, ..Report::of(prover.verdict_after(failure, true)) }
    } else {
        prover.prove_bounds()
    };
    Report { not_proved: scope::not_proved(&instrumented.original, claim), ..report }
}

impl Prover<'_> {
    fn prove_bounds(self) -> Report {
        let Options { max_size, work, scale, finds_least, explains, .. } = *self.options;
        let work = if finds_least { work / LEAST_SHARE } else { work };
        let goal = Goal { from: 0, to: max_size, work: max_size.is_none().then_some(work) };
        let bounds = Bounds::Scaled(scale);
        let mut attempt = self.attempt(bounds, goal);
        self.shorten_path(bounds, &mut attempt);
        let Attempt { order, searched } = attempt;

        let (proved_up_to, setup) = (searched.proved_up_to, self.setup(bounds, order));
        let unused: Vec<_> = (0..searched.taken.len()).filter(|&it| !searched.taken[it]).collect();
        let failure = match (searched.failure, proved_up_to) {
            (None, Some(extent)) if unused.len() < searched.taken.len() => {
                let least = finds_least.then(|| least::lower(self, extent.size, searched.work));
                let explanation = explains.then(|| explain::typical(&setup, extent.size)).flatten();
                let (least, report) =
                    (least.unwrap_or_default(), Report::of(Verdict::Proved(extent)));
                return Report { proved_up_to, unused, least, explanation, ..report };
            }
            (None, _) => {
                Failure::at(proved_up_to.map_or(0, |it| it.size), Obstacle::no_operation())
            }
            (Some(failure), _) => failure,
        };
        let explanation = explains.then(|| explain::along(&setup, &failure.path)).flatten();
        Report { proved_up_to, explanation, ..Report::of(self.verdict_after(failure, false)) }
    }

    /// A failed proof refutes nothing, so this looks for a counterexample. A search can give only
    /// evidence against an O, so such a claim is refuted here only by a stuck operation.
    fn verdict_after(self, failure: Failure, is_asymptotic: bool) -> Verdict {
        let Failure { size, obstacle, path } = failure;
        let usage = Usage { steps: path.iter().map(|it| it.to_operation(self.claim)).collect() };
        if !matches!(obstacle.reason, Reason::Asymptotic | Reason::Interrupted) {
            match self.look_for_counterexample(&usage, obstacle.reason) {
                claims::Verdict::Faulty(report) => return Verdict::Faulty(report),
                claims::Verdict::Refuted(found)
                    if !is_asymptotic || matches!(found.failure, claims::Failure::Stuck(..)) =>
                {
                    return Verdict::Refuted(found);
                }
                _ => {}
            }
        }
        let Obstacle { reason, report } = *obstacle;
        Verdict::Unproved(Box::new(ProofFailure { size, reason, report, usage }))
    }

    fn look_for_counterexample(self, usage: &Usage, reason: Reason) -> claims::Verdict {
        let (program, mut options) = (self.instrumented.program(), self.options.for_search());
        // A proof that was too large gives no reason to think that the claim is false.
        if matches!(reason, Reason::Limit | Reason::DoesNotClose | Reason::TooManyOutcomes) {
            options.budget = options.budget.div_ceil(20);
        }
        claims::check_suspect_first(program, self.claim, &options, &usage.steps, &|_| {}).verdict
    }
}

impl Report {
    fn of(verdict: Verdict) -> Report {
        let (proved_up_to, not_proved, unused, least, constants, explanation) = Default::default();
        Report { verdict, proved_up_to, not_proved, unused, least, constants, explanation }
    }
}
