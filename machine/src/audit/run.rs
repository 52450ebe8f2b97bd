//! Audits one module: learns what its functions do, and measures those that can be measured.

use std::cell::Cell;
use std::ops::Range;

use super::claim_text::{ClaimText, Style};
use super::interface::{Function, Interface, Kind};
use super::probe::{Callee, Obstacle, Probe};
use super::solve::Solver;
use super::wrappers::{FILE, Wrappers};
use super::{Operation, Report, Skipped, sizes};
use crate::cek::Code;
use crate::claims::{GrowthRate, Options};
use crate::lower::{Claim, Module};
use crate::measure::curves::{Evidence, Halted};
use crate::measure::facts::ClaimFacts;
use crate::measure::runner::{Audited, Runner, Setup, Stop};
use crate::source::{Diagnostic, Files, SourceError};

/// As the budget of a default `check`, so that both measure alike.
const BUDGET: u64 = 5_000_000;

/// Why a module has no results.
pub(super) enum Unaudited {
    /// The reason, as a clause.
    Because(String),
    Interrupted,
    Source(SourceError),
}

struct Audit<'a> {
    report: Report,
    wrappers: Wrappers,
    files: &'a mut dyn Files,
    options: &'a Options,
    progress: &'a dyn Fn(f64),
}

impl From<SourceError> for Unaudited {
    fn from(error: SourceError) -> Unaudited {
        Unaudited::Source(error)
    }
}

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
        let report = Report {
            name: self.name(),
            notes: self.notes.clone(),
            operations: Vec::new(),
            skipped: Vec::new(),
            is_interrupted: false,
            work: 0,
            program: None,
            wrappers: None,
        };
        let mut audit = Audit { report, wrappers: Wrappers::new(self), files, options, progress };
        let ended = audit.run();
        let (mut report, functions) = (audit.report, &audit.wrappers.interface.functions);
        match ended {
            Ok(()) => {}
            Err(Unaudited::Source(error)) => return Err(error),
            Err(Unaudited::Because(why)) if !options.limits.interrupted() => {
                report.notes.push(format!("It is not audited: {why}."));
                report.skipped.extend(
                    functions.iter().map(|it| skipped(it, "the module is not audited".into())),
                );
            }
            Err(_) => report.operations.extend(functions.iter().map(Operation::unmeasured)),
        }
        report.is_interrupted = options.limits.interrupted();
        report.skipped.extend(self.skipped.iter().cloned());
        report.operations.sort_by_key(|it| self.functions.iter().position(|f| f.name == it.name));
        Ok(report)
    }
}

impl Audit<'_> {
    fn run(&mut self) -> Result<(), Unaudited> {
        let Interface { path, functions, .. } = &self.wrappers.interface;
        if let Some(name) =
            path.iter().flat_map(|it| &it.arguments).find_map(|it| it.missing.as_ref())
        {
            return Err(Unaudited::Because(format!(
                "its functor needs `{name}`, which the integers do not have"
            )));
        } else if functions.is_empty() {
            return Err(Unaudited::Because("it has no operations".into()));
        }
        self.probe()?;
        // When a function cannot be measured, the others begin again without it.
        while let Some((operation, obstacle)) = self.measure()? {
            let position = self.wrappers.each("")[operation].position;
            self.leave_out(position, obstacle);
        }
        Ok(())
    }

    /// The wrappers, with a claim whose bounds are never checked, and the counters.
    fn compile(&mut self, style: Style) -> Result<(Code, Vec<Claim>), SourceError> {
        let bounds =
            vec![Some((GrowthRate::Constant, None)); self.wrappers.interface.functions.len()];
        let claim = ClaimText { name: "all", is_sequential: false, style, bounds };
        let Module { program, claims, .. } = self.wrappers.compile(&[claim], self.files)?;
        Ok((load(program)?, claims))
    }

    fn unstarted(&self, stop: Stop) -> Unaudited {
        match stop {
            Stop::Faulty(report) | Stop::Limit(report) => {
                let (empty, why) = (&self.wrappers.interface.empty.name, report.title());
                let why = why
                    .split_once(" is stuck: ")
                    .or(why.split_once("`all` "))
                    .map_or(why, |it| it.1);
                Unaudited::Because(format!("making `{empty}` failed: {}", in_users_terms(why)))
            }
            _ => Unaudited::Interrupted,
        }
    }

    /// Learns the keys and the sizes.
    fn probe(&mut self) -> Result<(), Unaudited> {
        let (code, claims) = self.compile(Style::Probing)?;
        let audited = Some(Audited { counter: None });
        let runner = Runner::new(Setup {
            audited,
            ..Setup::new(&code, &claims[0], self.options).unbounded()
        })
        .map_err(|stop| self.unstarted(stop))?;
        let wrappers = self.wrappers.each("");
        let callees = wrappers.iter().map(|it| {
            let parameters = it.parameters().into_iter().map(|(_, kind)| kind).collect();
            Callee { parameters, is_query: it.result.is_none(), obstacle: None }
        });
        let mut probe = Probe::new(runner, callees.collect());
        probe.find_mutation();
        probe.find_keys();
        for callee in
            probe.callees.iter_mut().filter(|it| it.versions() == 0 && it.count(Kind::Index) > 0)
        {
            let why = "it takes an `int` and no version, so the size of its result cannot be told";
            callee.obstacle = Some(Obstacle::Skipped(why.into()));
        }
        probe.runner.coverage.exceptions.clear();
        let counters: Vec<_> =
            claims[1..].iter().flat_map(|it| &it.operations).map(|it| it.function).collect();
        let sizes = sizes::infer(&mut probe, &counters);
        if self.options.limits.interrupted() {
            return Err(Unaudited::Interrupted);
        }
        let (ranges, mut obstacles) = (self.wrappers.operations(), Vec::new());
        for (position, (function, range)) in
            self.wrappers.interface.functions.iter_mut().zip(ranges).enumerate()
        {
            let callees = &probe.callees[range.clone()];
            if callees.iter().any(|it| it.count(Kind::Key) > 0) {
                function
                    .parameters
                    .iter_mut()
                    .filter(|it| it.1 == Kind::Index)
                    .for_each(|it| it.1 = Kind::Key);
            }
            function.added = sizes.as_ref().map_or(Vec::new(), |it| it.added[range].to_vec());
            obstacles
                .extend(callees.iter().find_map(|it| it.obstacle.clone()).map(|it| (position, it)));
        }
        // Where sizes are not exact, a draft may pass what the probe did: an index that is out of range.
        if sizes.as_ref().is_some_and(|it| !it.is_exact) {
            self.wrappers.note_exceptions(code.program(), &probe.runner.coverage);
        }
        let mutating = obstacles.iter().find(|it| it.1.is_mutation());
        let why = mutating.map_or(
            "none of its operations makes a version grow".into(),
            |(position, _)| {
                format!(
                    "it is mutable, since `{}` changes the version that it is given",
                    self.wrappers.interface.functions[*position].name
                )
            },
        );
        for (removed, (position, obstacle)) in obstacles.into_iter().enumerate() {
            self.leave_out(position - removed, obstacle);
        }
        let grows =
            self.wrappers.interface.functions.iter().flat_map(|it| &it.added).any(|&it| it > 0);
        let sizes = sizes.filter(|_| grows).ok_or(Unaudited::Because(why))?;
        self.wrappers.counters =
            sizes.counter.map(|at| self.wrappers.counters[at].clone()).into_iter().collect();
        self.wrappers.has_exact_sizes = sizes.is_exact;
        Ok(())
    }

    /// Adds the results to the report, unless it gives an operation that cannot be measured.
    fn measure(&mut self) -> Result<Option<(usize, Obstacle)>, Unaudited> {
        let (code, claims) = self.compile(Style::Measuring)?;
        let audited = Some(Audited { counter: claims.get(1).map(|it| it.operations[0].function) });
        let setup = Setup { audited, ..Setup::new(&code, &claims[0], self.options).unbounded() };
        let facts =
            Runner::new(setup).and_then(|mut it| ClaimFacts::find(&mut it)).map_err(|stop| {
                match stop {
                    Stop::Interrupted => Unaudited::Interrupted,
                    _ => Unaudited::Because("none of its operations makes a version grow".into()),
                }
            })?;
        // The amount of work is not known beforehand, so each batch does a part of what is left.
        let (left, tell) = (Cell::new(1.0), self.progress);
        let progress = |_| tell(1.0 - left.replace(left.get() * 0.9));
        let mut evidence = Evidence::new(setup, &facts, BUDGET, &progress);
        let interface = self.wrappers.interface.clone();
        let functions: Vec<(_, Range<usize>)> = interface
            .functions
            .iter()
            .map(|it| &it.documented)
            .zip(self.wrappers.operations())
            .collect();
        let mut ended = evidence.gather(BUDGET).map(|()| true);
        let solved = loop {
            match ended {
                Ok(_) => {}
                Err(Halted::Stopped(Stop::Faulty(report), Some(operation))) => {
                    self.report.work += evidence.measurer.work;
                    return Ok(Some((operation, Obstacle::stuck(&report))));
                }
                Err(_) => evidence.is_closed = true,
            }
            let solved = Solver { evidence: &mut evidence, functions: &functions }.solve();
            ended = if evidence.is_closed { Ok(false) } else { evidence.follow() };
            if matches!(ended, Ok(false)) {
                break solved;
            }
        };
        self.report.work += evidence.measurer.work;
        let solver = Solver { evidence: &mut evidence, functions: &functions };
        self.report.add_results(solver, solved, self.wrappers.clone(), self.files)?;
        Ok(None)
    }

    fn leave_out(&mut self, position: usize, obstacle: Obstacle) {
        let function = self.wrappers.interface.functions.remove(position);
        match obstacle {
            Obstacle::Skipped(why) => {
                self.report.skipped.push(skipped(&function, in_users_terms(&why)))
            }
            Obstacle::Endless(why) => {
                self.report
                    .notes
                    .push(format!("A call of `{}` on a small version {why}.", function.name));
                self.report.operations.push(Operation::unmeasured(&function));
            }
        }
    }
}

pub(super) fn load(program: crate::core::Program) -> Result<Code, SourceError> {
    let sources = program.sources().clone();
    Code::load(program)
        .map_err(|fault| SourceError { sources, diagnostic: Diagnostic::new(fault.to_string()) })
}

fn in_users_terms(message: &str) -> String {
    message.replace(&format!("beside {FILE}"), "beside the library")
}

fn skipped(function: &Function, why: String) -> Skipped {
    Skipped { name: function.name.clone(), why, documented: function.documented.clone() }
}
