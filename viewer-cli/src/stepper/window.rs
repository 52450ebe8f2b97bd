//! Which steps of a run the page holds.

use amort_machine::Outcome;
use amort_tracefmt::diff::Operation;
use amort_tracefmt::{Trace, TraceError};

use crate::render::grouped;

/// A run of at most so many steps is taken whole.
const SHORT_RUN: u64 = 10_000;
/// The steps that are taken of a longer one, and the most that can be asked for.
const PART: u64 = 4000;
const LONGEST_PART: u64 = 50_000;

/// The steps that the user asks for.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    pub from: Option<u64>,
    pub to: Option<u64>,
    /// The step to open at.
    pub at: Option<u64>,
}

#[derive(Clone)]
pub struct Window {
    pub first: u64,
    pub last: u64,
    /// The step that it keeps when it shrinks.
    focus: u64,
    /// What is at that step, if the page chose it.
    subject: Option<String>,
    /// The step to open at, if one was named.
    named: Option<u64>,
    wanted: Wanted,
    steps: u64,
}

impl Window {
    pub fn choose(
        trace: &mut Trace,
        operations: &[Operation],
        wanted: Wanted,
    ) -> Result<Window, TraceError> {
        let steps = trace.steps();
        if let Some(asked) = wanted.from.max(wanted.at).filter(|&it| it > steps) {
            return Err(TraceError::NoSuchStep { asked, last: steps });
        }
        let wanted = Wanted { to: wanted.to.map(|to| to.min(steps)), ..wanted };
        let (first, last) = (wanted.from.unwrap_or(0), wanted.to.unwrap_or(steps));
        let opening = trace.opening_step()?.filter(|it| (first..=last).contains(it));
        let is_stuck = trace.summary().is_ok_and(|it| matches!(it.outcome, Outcome::Stuck { .. }));
        let costliest = (operations.iter().filter(|it| !it.is_remainder()))
            .min_by_key(|it| std::cmp::Reverse((it.tally.cost, it.tally.calls)));
        let (focus, subject) = match (wanted.at.or(wanted.from).or(wanted.to), opening, costliest) {
            (Some(step), ..) => (step, None),
            _ if is_stuck => (steps, Some("before it gets stuck".to_owned())),
            (_, Some(step), _) => {
                (step, Some("around the start of the operation that fails".to_owned()))
            }
            (.., Some(Operation { number, step, .. })) => {
                let number = grouped(*number as u64);
                (
                    step - 1,
                    Some(format!("around the start of operation {number}, the most expensive")),
                )
            }
            _ => (steps, Some("at the end".to_owned())),
        };
        let length = match wanted.from.and(wanted.to) {
            Some(_) => LONGEST_PART,
            None if last - first <= SHORT_RUN => SHORT_RUN,
            None => PART,
        };
        let named = wanted.at.or(opening);
        Ok(Window { first, last, focus, subject, named, wanted, steps }.narrowed(length))
    }

    /// Keeps so many steps, most of them after the focus.
    pub fn narrowed(&self, length: u64) -> Window {
        let length = length.min(self.last - self.first);
        let first = self.focus.saturating_sub(length / 8).clamp(self.first, self.last - length);
        Window { first, last: first + length, ..self.clone() }
    }

    /// Its first steps, unless the focus is not among them.
    pub fn cut_after(&self, length: u64) -> Option<Window> {
        let last = self.first + length;
        (self.focus <= last).then(|| Window { last, ..self.clone() })
    }

    /// Whether it lacks an end that was asked for.
    pub fn falls_short(&self) -> bool {
        self.wanted.from.is_some_and(|it| it < self.first)
            || self.wanted.to.is_some_and(|it| it > self.last)
    }

    /// The step that the page shows first.
    pub fn opening(&self) -> u64 {
        let named = self.named.filter(|it| (self.first..=self.last).contains(it));
        named.unwrap_or(if self.is_whole() || self.subject.is_none() {
            self.first
        } else {
            self.focus
        })
    }

    fn is_whole(&self) -> bool {
        (self.first, self.last) == (0, self.steps)
    }

    /// Says which part of the run it is, unless it is all.
    pub fn note(&self) -> Option<String> {
        let [first, last, steps] = [self.first, self.last, self.steps].map(grouped);
        let subject = self.subject.as_ref().map_or(String::new(), |it| format!(": those {it}"));
        (!self.is_whole())
            .then(|| format!("This page has steps {first} to {last} of {steps}{subject}."))
    }
}
