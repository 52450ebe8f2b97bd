//! Puts the measured growths, the findings and the notes on them into a report.

use super::growths::{Example, Measured};
use super::interface::{Function, Kind};
use super::solve::Solved;
use super::wrappers::{ClaimText, Wrappers};
use super::{Column, Documented, Finding, Growth, Operation, Report, Verdict};
use crate::lower::Module;
use crate::source::{Files, SourceError};

impl Report {
    pub(super) fn add_results(
        &mut self,
        measured: Measured,
        wrappers: Wrappers,
        files: &mut dyn Files,
    ) -> Result<(), SourceError> {
        let functions = &wrappers.interface.functions;
        let documented = |name, is_sequential| {
            let bounds = functions.iter().zip(&measured.solved).map(|(function, (solved, _))| {
                let found = if is_sequential { &solved.sequential } else { &solved.persistent };
                let costs =
                    function.documented.amortised.as_ref().map_or(found.growth, |it| it.growth);
                Some((costs, function.documented.worst.as_ref().map(|it| it.growth)))
            });
            ClaimText { name, is_sequential, bounds: bounds.collect() }
        };
        let claims = [documented("documented", false), documented("documented_in_sequence", true)];
        let Module { program, claims, .. } = wrappers.compile(&claims, files)?;
        let finding = |position: usize, solved: &Solved, example: Example| {
            let (refutation, growth) = solved.refutation.as_ref()?;
            let Documented { amortised, worst } = &functions[position].documented;
            let is_worst_case = refutation.is_worst_case();
            let others = refutation.key.functions.iter().filter(|&&other| other != position);
            Some(Finding {
                bound: if is_worst_case { worst } else { amortised }.clone()?,
                is_worst_case,
                // The table shows log² n as O(n), but a finding must not call it linear.
                growth: growth.filter(|&it| refutation.is_power || it == Growth::Logarithmic),
                costs: example.costs,
                together_with: others.map(|&other| functions[other].name.clone()).collect(),
                claim: claims[usize::from(solved.verdict == Verdict::Fails)].clone(),
                usage: example.usage,
            })
        };
        for (position, (solved, example)) in measured.solved.into_iter().enumerate() {
            let finding = example.and_then(|example| finding(position, &solved, example));
            let lacks_evidence = solved.verdict > Verdict::Unclear && finding.is_none();
            self.operations.push(Operation {
                sequential: solved.sequential.column(),
                persistent: solved.persistent.column(),
                worst: solved.worst.column(),
                verdict: if lacks_evidence { Verdict::Unclear } else { solved.verdict },
                holds_in_sequence: solved.holds_in_sequence,
                finding,
                ..Operation::unmeasured(&functions[position])
            });
        }
        if measured.counts_peaks {
            let note = "Here n is the most that a version has held, because the costs depend on \
                        that and not on its present size.";
            self.notes.push(note.into());
        }
        let is_weakened = |function: &&Function| {
            let Documented { amortised, worst } = &function.documented;
            function.parameters.iter().filter(|(_, kind)| *kind == Kind::Version).count() > 1
                && amortised.iter().chain(worst).any(|bound| bound.growth > Growth::Constant)
        };
        let names: Vec<_> = functions.iter().filter(is_weakened).map(|it| &*it.name).collect();
        if !names.is_empty() {
            let names = names.join("`, `");
            self.notes.push(format!(
                "The bound of `{names}` is checked with n as the size of all its versions together."
            ));
        }
        (self.work, self.program, self.wrappers) = (measured.work, Some(program), Some(wrappers));
        Ok(())
    }
}

impl Operation {
    pub(super) fn unmeasured(function: &Function) -> Operation {
        Operation {
            name: function.name.clone(),
            location: function.location.clone(),
            documented: function.documented.clone(),
            sequential: Column::default(),
            persistent: Column::default(),
            worst: Column::default(),
            holds_in_sequence: false,
            verdict: function
                .documented
                .words()
                .map_or(Verdict::Undocumented, |_| Verdict::Unclear),
            finding: None,
        }
    }
}
