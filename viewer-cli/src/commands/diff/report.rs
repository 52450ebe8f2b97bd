//! What a reviewer is told, on one screen.

use amort_machine::Outcome;
use amort_tracefmt::diff::{Gate, Mismatch, Profile, Values, Verdict};

use super::sides::Input;
use super::{Findings, Update, parting};
use crate::render::document::{Block, Document, Phrase};
use crate::render::{clipped, counted, grouped, outcome};

impl Findings<'_> {
    /// `most` bounds the rows of each table.
    pub fn report(&self, most: usize) -> Document {
        let mut blocks = vec![self.runs()];
        blocks.extend(self.inputs.iter().flat_map(|input| input.notes()).map(Block::Paragraph));
        blocks.extend(self.stuck_note().or_else(|| self.values_note()).map(Block::Paragraph));
        if let Some(points) = &self.diff.parting {
            blocks.push(parting::listing(points, self.inputs, [&self.diff.old, &self.diff.new]));
        }
        blocks.extend(self.functions(most));
        blocks.extend(self.operations(most));
        blocks.extend(self.update.map(|update| Block::Paragraph(self.update_note(update))));
        Document { status: self.status(), headline: Phrase::own(self.headline()), blocks }
    }

    fn headline(&self) -> String {
        let (old, new) = (self.diff.old.cost, self.diff.new.cost);
        let Some((allowance, gate)) = self.gate else {
            return match self.diff.verdict {
                Verdict::Same => "The runs are the same.",
                Verdict::Different => "The runs differ.",
                Verdict::Undecided => "Undecided: the runs are the same up to a limit.",
            }
            .to_owned();
        };
        let share = match (old, new - old) {
            (0, _) | (_, 0) => String::new(),
            (_, change) => format!(" ({:+.1}%)", 100.0 * change as f64 / old as f64),
        };
        let moves = match new - old {
            0 => format!("the cost stays {}", grouped(old)),
            change @ 1.. => format!("the cost rises by {}{share}", grouped(change)),
            change => format!("the cost falls by {}{share}", grouped(-change)),
        };
        let more = allowance.most(old) - old;
        let allowed = match allowance.to_string() {
            share if share.ends_with('%') => format!("{share} allows {}", grouped(more)),
            _ => format!("{} is allowed", grouped(more)),
        };
        match gate {
            Gate::Passed if new > old => format!("The gate passes: {moves}; {allowed}."),
            Gate::Passed => format!("The gate passes: {moves}."),
            Gate::Repaired => "The gate passes: the new run finishes, unlike the old.".to_owned(),
            Gate::TooCostly => format!("The gate fails: {moves}; {allowed}."),
            Gate::OtherValue => "The gate fails: the new run gives another value.".to_owned(),
            Gate::Unfinished => "The gate fails: the new run does not finish.".to_owned(),
            _ => "The gate is undecided: a limit came before the answer.".to_owned(),
        }
    }

    fn runs(&self) -> Block {
        let row = |side: &str, input: &Input, run: &Profile| {
            let (paid, result) = match &run.outcome {
                Outcome::Done { value, paid, .. } => {
                    (Some(*paid), Phrase::quoting(&outcome::shortened(value)))
                }
                Outcome::Stuck { reason, .. } => (None, Phrase::own(format!("stuck ({reason})"))),
                Outcome::Limit { message } => (None, Phrase::quoting(&clipped(message, 60))),
                Outcome::Interrupted => (None, Phrase::own("interrupted")),
            };
            let cost = paid.map_or(grouped(run.cost), |it| outcome::cost(run.cost, it, run.model));
            let (calls, waste) = (grouped(run.total.calls), grouped(run.total.waste));
            let mut row = vec![Phrase::own(side), Phrase::quoting(&input.path.to_string_lossy())];
            row.extend([run.model.to_string(), calls, cost, waste].map(Phrase::own));
            row.push(result);
            row
        };
        let heading = ["", "run", "model", "calls", "cost", "waste", "result"].map(Phrase::own);
        let ([old, new], diff) = (self.inputs, self.diff);
        let rows = vec![heading.into(), row("old", old, &diff.old), row("new", new, &diff.new)];
        Block::Table("lllrrrl".into(), rows)
    }

    /// Why the new run is stuck, unless the first difference says so.
    fn stuck_note(&self) -> Option<Phrase> {
        let is_told = self.diff.parting.as_ref().is_some_and(|[_, new]| new.is_end);
        match &self.diff.new.outcome {
            Outcome::Stuck { message, .. } if !is_told => {
                Some(Phrase::own("The new run is stuck: ").quote(&clipped(message, 200)))
            }
            _ => None,
        }
    }

    fn values_note(&self) -> Option<Phrase> {
        let texts = [&self.diff.old, &self.diff.new].map(|run| match &run.outcome {
            Outcome::Done { value, .. } => Some(value),
            _ => None,
        });
        Some(match &self.diff.values {
            Values::Different(at) if [Some(&at.old), Some(&at.new)] == texts => return None,
            Values::Different(at) => mismatch("The values differ", at),
            Values::Undecided(at) => {
                mismatch("The values may differ", at).then(" (see --value-budget)")
            }
            Values::Equal { is_whole: false, is_within_budget: true, .. } => Phrase::own(
                "The values are equal apart from closures or stuck thunks, which are not compared.",
            ),
            Values::Equal { is_whole: false, .. } => Phrase::own(format!(
                "The values are compared only up to a budget of {} of forcing (--value-budget).",
                counted(self.value_budget, "step")
            )),
            Values::Equal { same_cells, .. } if !same_cells || texts[0] != texts[1] => {
                Phrase::own("The values are equal, with each pointer taken for what it gives.")
            }
            Values::Unknown if !texts.contains(&None) => {
                Phrase::own("The values are not compared: they are larger than --max-memory.")
            }
            _ => return None,
        })
    }

    fn update_note(&self, update: Update) -> Phrase {
        let note = Phrase::own("The baseline ").quote(&self.inputs[0].path.to_string_lossy());
        note.then(match update {
            Update::Written => " is updated.",
            Update::Refused => " is kept, because the new run does not finish.",
        })
    }
}

fn mismatch(opening: &str, at: &Mismatch) -> Phrase {
    let start = match &at.within {
        Some(within) => Phrase::own(opening).then(" in ").quote(within),
        None => Phrase::own(opening),
    };
    start.then(": ").quote(&clipped(&at.old, 60)).then(" → ").quote(&clipped(&at.new, 60))
}
