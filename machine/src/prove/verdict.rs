//! Proves one claim. Where there is no proof, it looks for a counterexample.

use super::execute::{Bounds, Instrumented};
use super::obstacle::Obstacle;
use super::prover::{Attempt, Prover};
use super::report::{Extent, Gap, Options, Reason, Report, Verdict};
use super::search::{Failure, Goal};
use super::{constants, explain, least, scope};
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
        Report { constants, ..Report::of(prover.judge(failure, true)) }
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
        self.shorten_way(bounds, &mut attempt);
        let Attempt { order, searched } = attempt;

        let (held, setup) = (searched.held, self.setup(bounds, order));
        let unused: Vec<_> = (0..searched.taken.len()).filter(|&it| !searched.taken[it]).collect();
        let failure = match (searched.failure, held) {
            (None, Some(extent)) if unused.len() < searched.taken.len() => {
                let least = finds_least.then(|| least::lower(self, extent.size, searched.work));
                let explanation = explains.then(|| explain::typical(&setup, extent.size)).flatten();
                let (least, report) =
                    (least.unwrap_or_default(), Report::of(Verdict::Proved(extent)));
                return Report { held, unused, least, explanation, ..report };
            }
            (None, _) => Failure::at(held.map_or(0, |it| it.size), Obstacle::no_operation()),
            (Some(failure), _) => failure,
        };
        let explanation = explains.then(|| explain::along(&setup, &failure.way)).flatten();
        Report { held, explanation, ..Report::of(self.judge(failure, false)) }
    }

    /// A failure shows nothing about the claim until some usage has been run. What a search finds
    /// against an O is only evidence, so that is left to `check`.
    fn judge(self, failure: Failure, is_asymptotic: bool) -> Verdict {
        let Failure { size, obstacle, way } = failure;
        let way = Usage { steps: way.iter().map(|it| it.step(self.claim, 0)).collect() };
        if !matches!(obstacle.reason, Reason::Asymptotic | Reason::Interrupted) {
            match self.look_for_counterexample(&way, obstacle.reason) {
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
        Verdict::Unproved(Box::new(Gap { size, reason, report, way }))
    }

    fn look_for_counterexample(self, way: &Usage, reason: Reason) -> claims::Verdict {
        let (program, mut options) = (self.instrumented.program(), self.options.for_search());
        // A proof that was too large gives no reason to think that the claim is false.
        if matches!(reason, Reason::Limit | Reason::DoesNotClose | Reason::TooManyOutcomes) {
            options.budget = options.budget.div_ceil(20);
        }
        claims::check_suspect_first(program, self.claim, &options, &way.steps, &|_| {}).verdict
    }
}

impl Report {
    fn of(verdict: Verdict) -> Report {
        let (held, not_proved, unused, least, constants, explanation) = Default::default();
        Report { verdict, held, not_proved, unused, least, constants, explanation }
    }
}

impl Failure {
    /// One that no operation is to blame for.
    pub fn at(size: i64, obstacle: Box<Obstacle>) -> Failure {
        Failure { size, obstacle, way: Vec::new() }
    }
}
