//! `--format html`.

use super::{Context, Export};
use crate::input::{StepArgument, open_trace_or_part};
use crate::status::{Failure, Result};
use crate::stepper::{self, Subject, Wanted};

impl Export {
    /// The steps that the flags name are those of each run that is not a fork of another on the page.
    pub(super) fn page(&self, context: &Context) -> Result<String> {
        let traces = self.traces.iter().map(|path| open_trace_or_part(path, context));
        let traces = traces.collect::<Result<Vec<_>>>()?;
        let subjects = self.traces.iter().zip(traces).map(|(path, trace)| {
            let limits = context.limits.limits_for(&trace);
            Subject { name: path.clone(), trace, wanted: Wanted::default(), limits }
        });
        let mut subjects: Vec<_> = subjects.collect();
        let parents = stepper::parents(&mut subjects)?;
        for (subject, _) in subjects.iter_mut().zip(&parents).filter(|it| it.1.is_none()) {
            let number = |step: Option<StepArgument>| step.map(|it| it.number_in(&subject.trace));
            let [from, to, at] = [self.from, self.to, self.at].map(number);
            if ![from, at, to].into_iter().flatten().is_sorted() {
                return Err(Failure::bad_input("--from, --at and --to must be in that order"));
            }
            subject.wanted = Wanted { from, to, at };
        }
        let first = parents.iter().position(Option::is_none).unwrap_or(0);
        let page = stepper::page(subjects, first, self.most)?;
        page.warnings.iter().for_each(|warning| context.output.warn(warning));
        Ok(page.html)
    }
}
