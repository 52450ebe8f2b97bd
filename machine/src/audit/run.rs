//! Audits one module: compiles its wrappers, and measures the functions that can be measured.

use super::growths::{Measured, measure};
use super::interface::{Function, Interface};
use super::measure::{self, Obstacle, Setup, Stop};
use super::wrappers::{ClaimText, FILE, Wrappers};
use super::{Growth, Operation, Report, Skipped};
use crate::cek::Code;
use crate::claims::Options;
use crate::lower::{Claim, Module};
use crate::source::{Diagnostic, Files, SourceError};

/// Why a module is not audited, as a clause.
type Unaudited = String;

impl Interface {
    /// Measures the module's operations, and judges their documented bounds.
    ///
    /// `files` gives the library's files again. The budget, shard and scale of the options are
    /// ignored. From time to time `progress` is told what share of the work is done.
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
                // This claim only names the wrappers, and its bounds are never checked.
                let bounds = vec![Some((Growth::Constant, None)); self.functions.len()];
                let claim = ClaimText { name: "all", is_sequential: false, bounds };
                let Module { program, claims, .. } = wrappers.compile(&[claim], files)?;
                let sources = program.sources().clone();
                let refuse = |title| SourceError { sources, diagnostic: Diagnostic::new(title) };
                let code = Code::load(program).map_err(|fault| refuse(fault.to_string()))?;
                measure_all(&code, &claims[0], &mut wrappers, &mut report, options, progress)
            }
        };
        match measured {
            Ok(Some(measured)) => report.add_results(measured, wrappers, files)?,
            Ok(None) => {
                let functions = wrappers.interface.functions.iter();
                report.operations.extend(functions.map(Operation::unmeasured));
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

/// When a function cannot be measured, reports that and begins again without it. Gives `None` if it
/// is interrupted before anything is known.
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
                report.operations.push(Operation::unmeasured(&function));
            }
        }
        setup.operations.retain(|operation| operation.function != position);
        for operation in &mut setup.operations {
            operation.function -= usize::from(operation.function > position);
        }
    }
}

fn skipped(function: &Function, why: String) -> Skipped {
    Skipped { name: function.name.clone(), why, documented: function.documented.clone() }
}
