//! Says a usage as a person would.

use super::runs::runs;
use super::{Counterexample, Run, Step, Usage};
use crate::lower::Claim;
use crate::measure::candidate::Candidate;
use crate::syntax::thousands;

/// A usage that takes more phrases than this is only counted.
pub(crate) const MAX_PHRASES: usize = 6;

impl Usage {
    /// A sentence, like "snoc 200 times, then tail of that same version 200 times".
    pub fn describe(&self, claim: &Claim) -> String {
        let (describer, runs) = (Describer { claim, steps: &self.steps }, self.runs());
        match runs.last() {
            _ if runs.len() <= MAX_PHRASES => describer.phrases(&runs, None).join(", then "),
            Some(last) if last.times > 2 => {
                let head = tally(claim, &self.steps[..last.start]);
                format!("{head}, then {}", describer.phrase(last, None))
            }
            _ => tally(claim, &self.steps),
        }
    }
}

impl Counterexample {
    /// The usage as a sentence, with its [`repeat`](Self::repeat).
    pub fn describe(&self, claim: &Claim) -> String {
        let Some(repeat) = self.repeat else { return self.usage.describe(claim) };
        let (steps, start) = (self.usage.steps.clone(), repeat.from - 1);
        let run = Run { start, period: steps.len() - start, times: 2 };
        let twice = Candidate { steps, stretch: run.period }.unrolled(claim, run.end());
        let ending = Describer { claim, steps: &twice }.repeated(&run, repeat.times, None);
        match (Usage { steps: twice[..start].to_vec() }).describe(claim) {
            head if head.is_empty() => ending,
            head => format!("{head}, then {ending}"),
        }
    }
}

struct Describer<'a> {
    claim: &'a Claim,
    steps: &'a [Step],
}

impl Describer<'_> {
    /// `outer` is the run whose pattern these runs make up.
    fn phrases(&self, runs: &[Run], outer: Option<&Run>) -> Vec<String> {
        runs.iter().map(|run| self.phrase(run, outer)).collect()
    }

    fn phrase(&self, run: &Run, outer: Option<&Run>) -> String {
        self.repeated(run, run.times as u128, outer)
    }

    fn repeated(&self, run: &Run, times: u128, outer: Option<&Run>) -> String {
        let times = match times {
            1 => String::new(),
            2 => " twice".to_owned(),
            times => {
                format!(" {} times", usize::try_from(times).map_or(times.to_string(), thousands))
            }
        };
        if run.period == 1 {
            let name = &self.claim.operations[self.steps[run.start].operation].name;
            let trend = trend(&self.steps[run.start..run.end()]);
            return format!("{name}{}{times}{trend}", self.versions_phrase(run, outer));
        }
        let pattern = &self.steps[run.start..run.start + run.period];
        let inner = match plain_parts(self.steps, run) {
            Some(parts) => format!("({})", self.phrases(&parts, Some(run)).join(", ")),
            None => format!("a stretch of {}", tally(self.claim, pattern)),
        };
        let origin = match self.versions(run.start)[..] {
            [only] if only == 0 || !self.starts_afresh(run) => String::new(),
            [only] if only == self.newest(run.start) => ", each time from that same version".into(),
            [only] => format!(", each time from v{only}"),
            _ => String::new(),
        };
        format!("{inner}{times}{origin}")
    }

    /// What the operations of a run work on, unless that goes without saying or keeps changing.
    fn versions_phrase(&self, run: &Run, outer: Option<&Run>) -> String {
        let (newest, is_fixed) = (self.newest(run.start), self.stays(run.start, run));
        let is_first = outer.is_some_and(|outer| outer.start == run.start);
        let keeps_changing =
            run.times > 1 && !is_fixed || outer.is_some_and(|outer| !self.stays(run.start, outer));
        match self.versions(run.start)[..] {
            [] => String::new(),
            [only] if only > 0 && is_first && !is_fixed => String::new(),
            [only] if only == newest && only > 0 && is_fixed => " of that same version".into(),
            [only] if only == newest && !is_fixed && (outer.is_none() || keeps_changing) => {
                String::new()
            }
            [a, b] if a == b && a == newest && is_fixed => {
                " of that same version with itself".into()
            }
            [a, b] if a == b && a == newest => " with itself".into(),
            _ if keeps_changing => String::new(),
            ref versions => {
                let names: Vec<_> = versions.iter().map(|it| format!("v{it}")).collect();
                format!(" of {}", names.join(" and "))
            }
        }
    }

    fn versions(&self, at: usize) -> Vec<usize> {
        self.steps[at].versions().collect()
    }

    /// Whether an operation in the first period of a run takes the same versions in the next.
    fn stays(&self, at: usize, run: &Run) -> bool {
        run.times > 1 && self.versions(at) == self.versions(at + run.period)
    }

    /// Whether no period of a run takes what the period before it made.
    fn starts_afresh(&self, run: &Run) -> bool {
        let second = run.start + run.period;
        let mut versions = self.steps[second..second + run.period].iter().flat_map(Step::versions);
        versions.all(|version| version <= run.start || version > second)
    }

    /// The last version made before this operation.
    fn newest(&self, at: usize) -> usize {
        let is_op = |step: &Step| !self.claim.operations[step.operation].is_query;
        self.steps[..at].iter().rposition(is_op).map_or(0, |at| at + 1)
    }
}

/// The phrases of a run's pattern, if they are few and each has one operation.
pub(crate) fn plain_parts(steps: &[Step], run: &Run) -> Option<Vec<Run>> {
    let parts = runs(&steps[..run.start + run.period], run.start);
    let parts: Vec<_> = parts.take(MAX_PHRASES + 1).collect();
    (parts.len() <= MAX_PHRASES && parts.iter().all(|part| part.period == 1)).then_some(parts)
}

fn trend(steps: &[Step]) -> &'static str {
    let numbers: Vec<_> = steps.iter().filter_map(|step| step.ints().next()).collect();
    let always = |holds: fn(&i64, &i64) -> bool| numbers.windows(2).all(|it| holds(&it[0], &it[1]));
    match () {
        () if always(i64::eq) => "",
        () if always(i64::le) => " with rising integers",
        () if always(i64::ge) => " with falling integers",
        () => " with varying integers",
    }
}

/// "394 operations (200 of snoc, 194 of tail)".
fn tally(claim: &Claim, steps: &[Step]) -> String {
    let counts = claim.operations.iter().enumerate().filter_map(|(number, operation)| {
        let count = steps.iter().filter(|step| step.operation == number).count();
        (count > 0).then(|| format!("{} of {}", thousands(count), operation.name))
    });
    format!("{} operations ({})", thousands(steps.len()), counts.collect::<Vec<_>>().join(", "))
}
