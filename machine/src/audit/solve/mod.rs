//! Finds the least bounds that the evidence allows, and judges the documented ones.
//!
//! Amortised bounds are found by descent. All begin unbounded. The documented bounds are put in,
//! each unless that is refuted, and then every bound is lowered for as long as it can be.

mod verdict;

use super::measure::{CurveKey, Evidence, Judgement, Refutation, Stop};
use super::{Column, Documented, Growth, Verdict};

/// What was found for one function.
#[derive(Clone, Debug)]
pub(super) struct Solved {
    pub sequential: Bounded,
    pub persistent: Bounded,
    pub worst: Bounded,
    pub verdict: Verdict,
    /// What refutes a documented bound, and the growth that was found in its place.
    pub refutation: Option<(Refutation, Option<Growth>)>,
}

/// The least bound that was found to hold.
#[derive(Clone, Debug)]
pub(super) struct Bounded {
    pub growth: Growth,
    /// The judgement of the next lower bound, if there is one.
    lower: Option<Judgement>,
    pub costs: Vec<(usize, f64)>,
}

/// The amortised bounds of all functions, and the judgements of the documented ones.
struct Assignment {
    bounds: Vec<Bounded>,
    documented: Vec<Option<Judgement>>,
}

struct Solver<'s, 'a> {
    evidence: &'s mut Evidence<'a>,
    documented: &'s [&'s Documented],
    worst: Vec<Bounded>,
    /// The functions, those that are blamed for least work first.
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

impl Bounded {
    /// The growth, unless a lower one may hold too.
    pub fn exact(&self) -> Option<Growth> {
        (!matches!(self.lower, Some(Judgement::Unclear))).then_some(self.growth)
    }

    /// What refutes the next lower bound.
    pub fn refutation(&self) -> Option<&Refutation> {
        if let Some(Judgement::Refuted(refutation)) = &self.lower { Some(refutation) } else { None }
    }

    pub fn column(&self) -> Column {
        Column { growth: self.exact(), costs: self.costs.clone() }
    }

    fn unbounded() -> Bounded {
        Bounded { growth: Growth::Worse, lower: None, costs: Vec::new() }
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

    fn worst(&mut self, function: usize, is_sequential: bool) -> Result<Bounded, Stop> {
        let mut found = Bounded::unbounded();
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
        let mut found =
            Assignment { bounds: vec![Bounded::unbounded(); count], documented: vec![None; count] };
        let mut order = self.order.clone();
        // What holds with reuse is not given up to save something else in sequence.
        let fails_with_reuse = |&it: &usize| {
            persistent.is_some_and(|all| !matches!(all.documented[it], Some(Judgement::Holds)))
        };
        order.sort_by_key(|it| (self.promised(*it) < self.worst[*it].growth, fails_with_reuse(it)));
        for function in order {
            let promised = self.promised(function);
            if promised < Growth::Worse {
                let judgement = self.lower(&mut found, function, promised, is_sequential)?;
                found.documented[function] = Some(judgement);
            }
        }
        for function in self.order.clone().into_iter().filter(|_| is_sequential) {
            let with_reuse = persistent.map_or(Growth::Worse, |all| all.bounds[function].growth);
            self.lower(&mut found, function, with_reuse, is_sequential)?;
        }
        for growth in Growth::BOUNDS.into_iter().rev() {
            for function in self.order.clone() {
                // A bound that could not be lowered one step cannot be lowered two.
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

    /// The amortised bound that a function's comment promises. A bound on its worst case is one too,
    /// if that is kept.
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
        let is_covered = |&it: &usize| self.worst[it].growth <= bounds[it];
        let mut keys = self.evidence.amortised_curves(function, is_sequential);
        keys.retain(|key| {
            key.functions.iter().all(|&it| bounds[it] < Growth::Worse)
                && !key.functions.iter().all(is_covered)
        });
        // The simplest and steepest first: one refutation is enough.
        keys.sort_by_cached_key(|key| {
            let steepness = self.evidence.steepness(key, &bounds).min(3.0);
            (steepness < 1.1, key.functions.len(), (-10.0 * steepness) as i64)
        });
        let must_confirm = growth == self.promised(function);
        // After an interrupt, the curves that would refute it may be missing.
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

    /// The curve that refutes a lower bound, or else the highest of constant-time functions alone.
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
