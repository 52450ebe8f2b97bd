//! A usage that breaks a bound, with the reason: what `check` and `audit` both show of one.

mod heap;
mod listing;
mod thunks;
mod words;

use amort_machine::cause::{self, Cause, Place, Question};
use amort_machine::claims::Step;
use amort_machine::lower::Clause;
use amort_machine::source::{Diagnostic, Style};
use serde_json::{Value, json};

pub use listing::listing;
pub use words::Explanation;

pub struct Finding<'a> {
    pub question: Question<'a>,
    pub cause: Cause,
}

impl<'a> Finding<'a> {
    /// Runs the usage again. Gives `None` if that fails.
    pub fn new(question: Question<'a>) -> Option<Finding<'a>> {
        Some(Finding { cause: cause::explain(&question)?, question })
    }

    /// The versions before the expensive operation, then the cause with excerpts of the source.
    pub fn text(&self, style: &Style) -> String {
        let cause = self.explanation().map(|Explanation { summary, marks, notes }| {
            let mut report = Diagnostic::new(summary).kind("cause");
            for (position, (span, label)) in marks.into_iter().enumerate() {
                report =
                    if position == 0 { report.at(span, label) } else { report.also(span, label) };
            }
            let report = notes.into_iter().fold(report, Diagnostic::note);
            report.render(self.question.program.sources(), style)
        });
        self.heap_text().into_iter().chain(cause).collect::<Vec<_>>().join("\n\n")
    }

    /// `None` if the last operation is stuck. `folder` goes before the names of files.
    pub fn json(&self, folder: &str) -> Option<Value> {
        let Explanation { summary, notes, .. } = self.explanation()?;
        let Cause { profile, expensive, .. } = &self.cause;
        let place = |place: &Place| {
            let sources = self.question.program.sources();
            let at = sources.locate(place.span);
            let folder = if sources.file(place.span.file).is_real() { folder } else { "" };
            let file = std::path::Path::new(folder).join(&at.file);
            let (file, function) = (file.to_string_lossy(), &place.function);
            json!({ "function": function, "file": file, "line": at.line, "column": at.column })
        };
        let places = profile.shares.iter().take(MOST_PLACES).map(|share| {
            let mut json = place(&share.place);
            json["amount"] = json!(share.amount);
            share.built_in.iter().for_each(|function| json["built_in"] = json!(function));
            json
        });
        let mut json = json!({
            "message": summary,
            "notes": notes,
            "step": expensive + 1,
            "amount": self.cause.measured[*expensive].amount,
            "total": profile.total,
            "places": places.collect::<Vec<_>>(),
            "path": profile.path.iter().map(place).collect::<Vec<_>>(),
        });
        if let Some(branches) = self.branches() {
            json["branches"] = json!(branches);
        }
        if let Some(thunks) = self.thunks() {
            json["thunks"] = json!({
                "origin": place(&thunks.origin),
                "forced": thunks.count,
                "made_by": self.names(&thunks.makers),
                "first_made_by": self.names(&thunks.first_makers),
                "each_branch_makes_its_own": self.cause.is_in_stretch,
            });
        }
        if let Some(pile) = &self.cause.pile {
            let kinds = pile.kinds.iter().map(|it| json!({ "pattern": it.0, "count": it.1 }));
            let kinds: Vec<_> = kinds.collect();
            json["pile"] = json!({ "kinds": kinds, "holder": pile.holder, "held": pile.held });
        }
        Some(json)
    }

    pub fn expensive(&self) -> &Step {
        &self.cause.steps[self.cause.expensive]
    }

    /// The expensive operation, as it is written.
    pub fn call(&self) -> String {
        self.expensive().call(self.question.claim)
    }

    pub fn name(&self, step: &Step) -> &'a str {
        &self.question.claim.operations[step.operation].name
    }

    /// What the broken bound counts, in the singular.
    pub fn unit(&self) -> &'static str {
        match self.question.clause {
            Some(Clause::Depth) => "frame",
            Some(Clause::Retains) => "value",
            _ if self.question.claim.model == amort_machine::Model::Real => "call",
            _ => "unit",
        }
    }

    /// How often the usage does the expensive work from the same versions.
    fn branches(&self) -> Option<amort_machine::Cost> {
        self.cause.stretch.filter(|_| self.cause.is_in_stretch).map(|stretch| stretch.times)
    }

    /// The thunks, if much of the excess is in them.
    pub fn thunks(&self) -> Option<&cause::Thunks> {
        let profile = &self.cause.profile;
        profile.thunks.as_ref().filter(|_| 3 * profile.in_thunks >= profile.total)
    }

    /// The names of the operations that made some thunks, each once.
    fn names(&self, makers: &[Option<usize>]) -> Vec<&'a str> {
        let mut names = Vec::new();
        for maker in makers {
            let name = maker.map_or("start", |at| self.name(&self.cause.steps[at]));
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }
}

/// The most `places` in the JSON.
const MOST_PLACES: usize = 20;
