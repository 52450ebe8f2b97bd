//! Combines the judgements of a function's documented bounds.

use super::{Assignment, Solved, Solver};
use crate::audit::measure::{Judgement, Stop};
use crate::audit::{Growth, Verdict};

impl Solver<'_, '_> {
    pub(super) fn verdict(
        &mut self,
        function: usize,
        sequential: &Assignment,
        persistent: &Assignment,
    ) -> Result<Solved, Stop> {
        let mut solved = Solved {
            sequential: sequential.bounds[function].clone(),
            persistent: persistent.bounds[function].clone(),
            worst: self.worst[function].clone(),
            verdict: Verdict::Undocumented,
            holds_in_sequence: true,
            refutation: None,
        };
        let documented = self.documented[function];
        if let Some(bound) = &documented.amortised {
            let is_covered = solved.worst.growth <= bound.growth;
            let judged = |all: &Assignment| {
                let judgement = all.documented[function].clone().filter(|_| !is_covered);
                (judgement.unwrap_or(Judgement::Holds), all.bounds[function].exact())
            };
            solved.add(judged(sequential), judged(persistent));
        }
        if let Some(bound) = &documented.worst {
            let (mut in_sequence, mut with_reuse) = ((Judgement::Holds, None), Judgement::Holds);
            if solved.worst.growth > bound.growth {
                with_reuse = self.judge_worst(function, bound.growth, false)?;
                let growth = self.worst(function, true)?.exact();
                in_sequence = (self.judge_worst(function, bound.growth, true)?, growth);
            }
            let growth = solved.worst.exact();
            solved.add(in_sequence, (with_reuse, growth));
        }
        Ok(solved)
    }
}

impl Solved {
    /// Counts the judgements of one documented bound, each with the growth that was found.
    fn add(
        &mut self,
        in_sequence: (Judgement, Option<Growth>),
        with_reuse: (Judgement, Option<Growth>),
    ) {
        self.holds_in_sequence &= matches!(
            (&in_sequence.0, &with_reuse.0),
            (Judgement::Holds, _) | (Judgement::Unclear, Judgement::Holds)
        );
        let (verdict, refutation) = match (in_sequence, with_reuse) {
            ((Judgement::Refuted(refuted), growth), _) => (Verdict::Fails, Some((refuted, growth))),
            (_, (Judgement::Refuted(refuted), growth)) => {
                (Verdict::FailsWithReuse, Some((refuted, growth)))
            }
            (_, (Judgement::Holds, _)) => (Verdict::Holds, None),
            _ => (Verdict::Unclear, None),
        };
        if verdict > self.verdict {
            (self.verdict, self.refutation) = (verdict, refutation);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::solve::LeastBound;

    #[test]
    fn a_bound_that_is_undecided_in_sequence_does_not_hold_there() {
        let bound = || LeastBound { growth: Growth::Constant, lower: None, costs: Vec::new() };
        let mut solved = Solved {
            sequential: bound(),
            persistent: bound(),
            worst: bound(),
            verdict: Verdict::Undocumented,
            holds_in_sequence: true,
            refutation: None,
        };
        solved.add((Judgement::Holds, None), (Judgement::Unclear, None));
        solved.add((Judgement::Unclear, None), (Judgement::Holds, None));
        assert!(solved.holds_in_sequence);
        solved.add((Judgement::Unclear, None), (Judgement::Unclear, None));
        assert!(!solved.holds_in_sequence);
    }
}
