//! Audits one module: compiles its wrappers, leaves out what cannot be measured, and reports.

use super::growths::{Measured, measure};
use super::interface::{Function, Interface, Kind};
use super::measure::{self, Obstacle, Setup, Stop};
use super::wrappers::{ClaimText, Wrappers};
use super::{Column, Documented, Finding, Growth, Operation, Report, Skipped, Verdict};
use crate::cek::Code;
use crate::claims::Options;
use crate::core::Language;
use crate::lower::{self, Claim, Module};
use crate::source::{Diagnostic, Files, Loaded, SourceError};

/// The name of the file of wrappers.
const FILE: &str = "<audit>";

/// Why a module is not audited, as a clause.
type Unaudited = String;

impl Interface {
    /// Measures the module's operations, and judges their documented bounds.
    ///
    /// `files` gives the library's files again. Of the options, the budget, shard and scale play no
    /// part. From time to time `progress` is told what share of the work is done.
    pub fn audit(
        &self,
        files: &mut dyn Files,
        options: &Options,
        progress: &dyn Fn(f64),
    ) -> Result<Report, SourceError> {
        let mut report = Report {
            name: self.name(),
            notes: self.notes.clone(),
            operations: Vec::new(),
            skipped: Vec::new(),
            is_interrupted: false,
            work: 0,
            program: None,
            wrappers: None,
        };
        let mut wrappers = Wrappers { interface: self.clone(), added: Vec::new() };
        let mut arguments = self.path.iter().flat_map(|segment| &segment.arguments);
        let measured = match arguments.find_map(|argument| argument.missing.as_ref()) {
            Some(name) => {
                Err(format!("its functor needs `{name}`, which the integers do not have"))
            }
            None if self.functions.is_empty() => Err("it has no operations".into()),
            None => {
                let bounds = vec![Some((Growth::Constant, None)); self.functions.len()];
                let claim = ClaimText { name: "all", is_sequential: false, bounds };
                let Module { program, claims, .. } = compile(&wrappers, &[claim], files)?;
                let sources = program.sources().clone();
                let refuse = |title| SourceError { sources, diagnostic: Diagnostic::new(title) };
                let code = Code::load(program).map_err(|fault| refuse(fault.to_string()))?;
                measure_all(&code, &claims[0], &mut wrappers, &mut report, options, progress)
            }
        };
        match measured {
            Ok(Some(measured)) => report.add(measured, wrappers, files)?,
            Ok(None) => {
                report.operations.extend(wrappers.interface.functions.iter().map(unmeasured))
            }
            Err(why) => {
                report.notes.push(format!("It is not audited: {why}."));
                let functions = wrappers.interface.functions.iter();
                report
                    .skipped
                    .extend(functions.map(|it| skipped(it, "the module is not audited".into())));
            }
        }
        report.is_interrupted = options.limits.interrupted();
        report.skipped.extend(self.skipped.iter().cloned());
        report.operations.sort_by_key(|it| self.functions.iter().position(|f| f.name == it.name));
        Ok(report)
    }
}

fn compile(
    wrappers: &Wrappers,
    claims: &[ClaimText],
    files: &mut dyn Files,
) -> Result<Module, SourceError> {
    let bytes = wrappers.source("", claims).into_bytes();
    lower::compile_as(Language::Ocaml, FILE, Loaded { identity: String::new(), bytes }, files)
}

/// Begins again without each function that turns out to be an obstacle. Gives `None` if it is
/// interrupted before anything is known.
fn measure_all(
    code: &Code,
    claim: &Claim,
    wrappers: &mut Wrappers,
    report: &mut Report,
    options: &Options,
    progress: &dyn Fn(f64),
) -> Result<Option<Measured>, Unaudited> {
    let operations = wrappers.each("").into_iter().zip(&claim.operations).map(|(it, compiled)| {
        let parameters = it.parameters().into_iter().map(|(_, kind)| kind).collect();
        let (function, wrapper, is_query) = (it.position, compiled.function, compiled.is_query);
        measure::Operation { function, wrapper, parameters, is_query, added: 0 }
    });
    let mut setup = Setup {
        code,
        start: claim.start,
        operations: operations.collect(),
        options,
        has_extra_work: false,
        counts_peaks: false,
    };
    loop {
        let (position, obstacle) = match measure(&mut setup, wrappers, progress) {
            Ok(None) if !options.limits.interrupted() => {
                return Err("none of its operations makes a version grow".into());
            }
            Ok(measured) => return Ok(measured),
            Err(Stop::Interrupted | Stop::TooExpensive) => return Ok(None),
            Err(Stop::Obstacle(None, Obstacle::Stuck(why) | Obstacle::Limit(why))) => {
                return Err(format!("making `{}` failed: {why}", wrappers.interface.empty.name));
            }
            Err(Stop::Obstacle(Some(position), obstacle)) => (position, obstacle),
        };
        let function = wrappers.interface.functions.remove(position);
        match obstacle {
            Obstacle::Stuck(why) => {
                let why = why.replace(&format!("beside {FILE}"), "beside the library");
                report.skipped.push(skipped(&function, why));
            }
            Obstacle::Limit(why) => {
                report
                    .notes
                    .push(format!("A call of `{}` on a small version {why}.", function.name));
                report.operations.push(unmeasured(&function));
            }
        }
        setup.operations.retain(|operation| operation.function != position);
        for operation in &mut setup.operations {
            operation.function -= usize::from(operation.function > position);
        }
    }
}

impl Report {
    fn add(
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
        let Module { program, claims, .. } = compile(&wrappers, &claims, files)?;
        for (position, (solved, evidenced)) in measured.solved.into_iter().enumerate() {
            let function = &functions[position];
            let finding =
                solved.refutation.zip(evidenced).and_then(|((how, growth), (costs, usage))| {
                    let (is_worst_case, documented) = (how.is_worst_case(), &function.documented);
                    let bound =
                        if is_worst_case { &documented.worst } else { &documented.amortised };
                    let others = how.key.functions.iter().filter(|&&other| other != position);
                    let together_with =
                        others.map(|&other| functions[other].name.clone()).collect();
                    let claim = claims[usize::from(solved.verdict == Verdict::Fails)].clone();
                    let bound = bound.clone()?;
                    // A slow rise above a logarithm is far from linear, which the column must call it.
                    let growth = growth.filter(|&it| how.is_power || it == Growth::Logarithmic);
                    Some(Finding {
                        bound,
                        is_worst_case,
                        growth,
                        costs,
                        together_with,
                        claim,
                        usage,
                    })
                });
            let is_unshown = solved.verdict > Verdict::Unclear && finding.is_none();
            self.operations.push(Operation {
                sequential: solved.sequential.column(),
                persistent: solved.persistent.column(),
                worst: solved.worst.column(),
                verdict: if is_unshown { Verdict::Unclear } else { solved.verdict },
                finding,
                ..unmeasured(function)
            });
        }
        if measured.counts_peaks {
            self.notes.push("Here n is the most that a version has held, since its costs follow that and not its size.".into());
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

fn unmeasured(function: &Function) -> Operation {
    Operation {
        name: function.name.clone(),
        location: function.location.clone(),
        documented: function.documented.clone(),
        sequential: Column::default(),
        persistent: Column::default(),
        worst: Column::default(),
        verdict: function.documented.words().map_or(Verdict::Undocumented, |_| Verdict::Unclear),
        finding: None,
    }
}

fn skipped(function: &Function, why: String) -> Skipped {
    Skipped { name: function.name.clone(), why, documented: function.documented.clone() }
}
