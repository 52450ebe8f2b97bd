//! Finds the least bounds that the evidence allows, and judges the documented ones.
//!
//! Amortised bounds hold only together, so all functions begin unbounded. Each then gets its
//! documented bound, unless that is refuted. Last, every bound is lowered for as long as all still
//! hold.

mod verdict;

use super::measure::{CurveKey, Evidence, Judgement, Refutation, Stop};
use super::{Column, Documented, Growth, Verdict};

/// What was found for one function.
#[derive(Clone, Debug)]
pub(super) struct Solved {
    pub sequential: LeastBound,
    pub persistent: LeastBound,
    pub worst: LeastBound,
    pub verdict: Verdict,
    pub holds_in_sequence: bool,
    /// What refutes a documented bound, and the growth that was found in its place.
    pub refutation: Option<(Refutation, Option<Growth>)>,
}

/// The least bound that was found to hold.
#[derive(Clone, Debug)]
pub(super) struct LeastBound {
    pub growth: Growth,
    /// The judgement of the next lower bound, if there is one.
    lower: Option<Judgement>,
    pub costs: Vec<(usize, f64)>,
}

/// The amortised bounds of all functions, and the judgements of the documented ones.
struct Assignment {
    bounds: Vec<LeastBound>,
    documented: Vec<Option<Judgement>>,
}

struct Solver<'s, 'a> {
    evidence: &'s mut Evidence<'a>,
    documented: &'s [&'s Documented],
    worst: Vec<LeastBound>,
    /// The order in which bounds are lowered: the function that is blamed for least work first.
    order: Vec<usize>,
}

/// `progress` is told what share of the work is done.
pub(super) fn solve(
    evidence: &mut Evidence,
    documented: &[&Documented],
    progress: &dyn Fn(f64),
) -> Result<Vec<Solved>, Stop> {
    evidence.follow_worst_calls(&|share| progress(0.6 * share))?;
    let (blame, mut order) = (evidence.blame()?, Vec::from_iter(0..documented.len()));
    order.sort_by_key(|&function| blame[function]);
    let mut solver = Solver { evidence, documented, worst: Vec::new(), order };
    // What one judgement measures may overturn an earlier one.
    loop {
        let runs = solver.evidence.runs();
        let mut solved = solver.all(progress)?;
        if solver.evidence.runs() == runs {
            for (refutation, _) in solved.iter_mut().filter_map(|it| it.refutation.as_mut()) {
                *refutation = solver.evidence.simplify(refutation.clone())?;
            }
            return Ok(solved);
        }
    }
}

impl LeastBound {
    /// The growth, unless a lower one may hold too.
    fn exact(&self) -> Option<Growth> {
        (!matches!(self.lower, Some(Judgement::Unclear))).then_some(self.growth)
    }

    /// What refutes the next lower bound.
    pub fn refutation(&self) -> Option<&Refutation> {
        if let Some(Judgement::Refuted(refutation)) = &self.lower { Some(refutation) } else { None }
    }

    pub fn column(&self) -> Column {
        Column { growth: self.exact(), costs: self.costs.clone() }
    }

    fn unbounded() -> LeastBound {
        LeastBound { growth: Growth::Worse, lower: None, costs: Vec::new() }
    }
}

impl Solver<'_, '_> {
    fn all(&mut self, progress: &dyn Fn(f64)) -> Result<Vec<Solved>, Stop> {
        let functions = 0..self.documented.len();
        self.worst = functions.clone().map(|it| self.worst(it, false)).collect::<Result<_, _>>()?;
        for function in functions.clone() {
            if self.worst[function].growth > Growth::Constant {
                self.evidence.probe(function)?;
            }
            progress(0.65 + 0.2 * function as f64 / functions.len() as f64);
        }
        let persistent = self.amortised(None)?;
        progress(0.9);
        let sequential = self.amortised(Some(&persistent))?;
        functions.map(|function| self.verdict(function, &sequential, &persistent)).collect()
    }

    fn worst(&mut self, function: usize, is_sequential: bool) -> Result<LeastBound, Stop> {
        let mut found = LeastBound::unbounded();
        for growth in Growth::BOUNDS {
            match self.judge_worst(function, growth, is_sequential)? {
                Judgement::Holds => {
                    found.growth = growth;
                    break;
                }
                other => found.lower = Some(other),
            }
        }
        found.costs = self.evidence.costs(&CurveKey::worst(function, is_sequential));
        Ok(found)
    }

    fn judge_worst(
        &mut self,
        function: usize,
        growth: Growth,
        is_sequential: bool,
    ) -> Result<Judgement, Stop> {
        let must_confirm =
            self.documented[function].worst.as_ref().is_some_and(|it| it.growth == growth);
        let bounds = vec![growth; self.documented.len()];
        self.evidence.judge(&CurveKey::worst(function, is_sequential), &bounds, must_confirm)
    }

    /// The bounds with reuse; or, given those, the bounds in sequence.
    fn amortised(&mut self, persistent: Option<&Assignment>) -> Result<Assignment, Stop> {
        let (count, is_sequential) = (self.documented.len(), persistent.is_some());
        let mut found = Assignment {
            bounds: vec![LeastBound::unbounded(); count],
            documented: vec![None; count],
        };
        let mut order = self.order.clone();
        // A bound that holds with reuse goes before one that does not, and so is kept in sequence.
        let fails_with_reuse = |&it: &usize| {
            persistent.is_some_and(|all| !matches!(all.documented[it], Some(Judgement::Holds)))
        };
        // First come the bounds that the worst case already implies.
        order.sort_by_key(|it| (self.promised(*it) < self.worst[*it].growth, fails_with_reuse(it)));
        for function in order {
            let promised = self.promised(function);
            if promised < Growth::Worse {
                let judgement = self.lower(&mut found, function, promised, is_sequential)?;
                found.documented[function] = Some(judgement);
            }
        }
        if let Some(persistent) = persistent {
            for function in self.order.clone() {
                self.lower(&mut found, function, persistent.bounds[function].growth, true)?;
            }
        }
        for growth in Growth::BOUNDS.into_iter().rev() {
            for function in self.order.clone() {
                // A bound that could not be lowered to the growth above cannot be lowered to this.
                if found.bounds[function].growth as u8 == growth as u8 + 1 {
                    let judgement = self.lower(&mut found, function, growth, is_sequential)?;
                    let is_lowered = matches!(judgement, Judgement::Holds);
                    found.bounds[function].lower = (!is_lowered).then_some(judgement);
                }
            }
        }
        for function in 0..count {
            found.bounds[function].costs = self.costs(&found, function, is_sequential);
        }
        Ok(found)
    }

    /// The amortised bound that a function's comment promises. A worst-case bound that holds is an
    /// amortised bound too.
    fn promised(&self, function: usize) -> Growth {
        let Documented { amortised, worst } = self.documented[function];
        let worst = worst.iter().filter(|it| self.worst[function].growth <= it.growth);
        amortised.iter().chain(worst).map(|it| it.growth).min().unwrap_or(Growth::Worse)
    }

    /// Gives a function a lower bound if that holds together with the others.
    fn lower(
        &mut self,
        found: &mut Assignment,
        function: usize,
        growth: Growth,
        is_sequential: bool,
    ) -> Result<Judgement, Stop> {
        let mut bounds: Vec<_> = found.bounds.iter().map(|it| it.growth).collect();
        if bounds[function] <= growth {
            return Ok(Judgement::Holds);
        }
        bounds[function] = growth;
        // If every single call is within its bound, no curve can refute it.
        let is_covered = |&it: &usize| self.worst[it].growth <= bounds[it];
        let mut keys = self.evidence.amortised_curves(function, is_sequential);
        keys.retain(|key| {
            key.functions.iter().all(|&it| bounds[it] < Growth::Worse)
                && !key.functions.iter().all(is_covered)
        });
        // One refutation is enough, so the likeliest come first: curves that rise by a tenth, of
        // those the ones with the fewest functions, and of those the steepest.
        keys.sort_by_cached_key(|key| {
            let steepness = self.evidence.steepness(key, &bounds).min(3.0);
            (steepness < 1.1, key.functions.len(), (-10.0 * steepness) as i64)
        });
        let must_confirm = growth == self.promised(function);
        // Once experiments have stopped, the curves that would refute it may be missing.
        let mut is_unclear = self.evidence.is_out_of_budget()
            && !(0..bounds.len()).all(|it| bounds[it] == Growth::Worse || is_covered(&it));
        for key in keys {
            match self.evidence.judge(&key, &bounds, must_confirm)? {
                Judgement::Holds => {}
                Judgement::Unclear => is_unclear = true,
                refuted => return Ok(refuted),
            }
        }
        if is_unclear {
            return Ok(Judgement::Unclear);
        }
        found.bounds[function].growth = growth;
        Ok(Judgement::Holds)
    }

    /// The costs on the curve that refutes a lower bound. Without one, those on the function's
    /// highest curve whose other functions are all O(1).
    fn costs(&self, found: &Assignment, function: usize, is_sequential: bool) -> Vec<(usize, f64)> {
        if let Some(refutation) = found.bounds[function].refutation() {
            return self.evidence.refuting_costs(refutation);
        }
        let is_constant =
            |&it: &usize| it == function || found.bounds[it].growth == Growth::Constant;
        let keys = self.evidence.amortised_curves(function, is_sequential);
        let keys = keys.iter().filter(|key| key.functions.iter().all(is_constant));
        let height = |costs: &Vec<(usize, f64)>| costs.last().map(|&(n, cost)| (n, cost as u64));
        keys.map(|key| self.evidence.costs(key)).max_by_key(height).unwrap_or_default()
    }
}
