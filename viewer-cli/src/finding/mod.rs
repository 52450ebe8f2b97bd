//! A usage that breaks a bound, with the reason: what `check` and `audit` both show of one.

mod explanation;
mod heap;
mod json;
mod listing;
mod thunks;

use amort_machine::cause::{self, Cause, Place, Question};
use amort_machine::claims::Step;
use amort_machine::lower::Clause;
use amort_machine::source::{Diagnostic, Style};

pub use explanation::Explanation;
pub use listing::listing;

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

    /// The account of a stuck operation: the finding's, or else the search's own.
    pub fn stuck_report<'b>(finding: Option<&'b Self>, own: &'b Diagnostic) -> &'b Diagnostic {
        finding.and_then(|it| it.cause.stuck.as_ref()).unwrap_or(own)
    }

    pub fn expensive(&self) -> &Step {
        &self.cause.operations[self.cause.expensive]
    }

    /// The expensive operation, as it is written.
    pub fn call(&self) -> String {
        self.expensive().call(self.question.claim)
    }

    pub fn name(&self, operation: &Step) -> &'a str {
        &self.question.claim.operations[operation.operation].name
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

    /// The thunks, if at least a third of the total is in thunks.
    fn thunks(&self) -> Option<&cause::Thunks> {
        let profile = &self.cause.profile;
        profile.thunks.as_ref().filter(|_| 3 * profile.in_thunks >= profile.total)
    }

    /// The names of the operations that made some thunks, each once.
    fn names(&self, makers: &[Option<usize>]) -> Vec<&'a str> {
        let mut names = Vec::new();
        for maker in makers {
            let name = maker.map_or("start", |at| self.name(&self.cause.operations[at]));
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// `queue.ml:12`.
    fn line(&self, place: &Place) -> String {
        let at = self.question.program.sources().locate(place.span);
        format!("{}:{}", at.file, at.line)
    }
}
