//! Says why a `start`, a clause or an operation gave no answer.

use super::clauses::{Unanswered, Wanted};
use super::{Runner, Stop};
use crate::cek::{Halt, Machine};
use crate::claims::{Failure, Usage};
use crate::core::FunctionId;
use crate::lower::{Bound, Claim, Operation, ParameterKind};
use crate::source::{Diagnostic, Span};
use crate::syntax::thousands;
use crate::{Limit, Outcome};

/// `what` stands at `span`, and is part of the claim: if it is stuck, the claim is at fault.
fn unfinished(machine: &Machine, what: &str, span: Span, halt: Halt) -> Stop {
    match halt {
        Halt::Stuck(stuck) => {
            let title = format!("{what} is stuck: {} ({})", stuck.message(machine), stuck.reason());
            let place = machine.program().span(machine.blamed(&stuck));
            let report = Diagnostic::new(title).at(place, "");
            let is_inside =
                place.file == span.file && (span.start..span.end).contains(&place.start);
            Stop::Faulty(if is_inside {
                report
            } else {
                report.also(span, "while evaluating this")
            })
        }
        Halt::Limit(limit) => Stop::Limit(at_limit(machine, what, span, limit)),
        Halt::Done | Halt::Interrupted => Stop::Interrupted,
    }
}

fn at_limit(machine: &Machine, what: &str, span: Span, limit: Limit) -> Diagnostic {
    let message = match machine.outcome(&Halt::Limit(limit)) {
        Outcome::Limit { message } => message,
        _ => limit.to_string(),
    };
    Diagnostic::new(format!("{what} {message}")).kind("limit").at(span, "this may never end")
}

pub(super) fn unfinished_start(machine: &Machine, claim: &Claim, halt: Halt) -> Stop {
    let span = machine.program().function(claim.start).span;
    unfinished(machine, &format!("the `start` of `{}`", claim.name), span, halt)
}

impl Runner<'_> {
    #[cold]
    pub(super) fn unanswered(
        &self,
        operation: &Operation,
        (clause, wanted): (FunctionId, Wanted),
        why: Unanswered,
    ) -> Stop {
        let program = self.machine.program();
        let (word, span) = (&program.function(clause).name, program.function(clause).span);
        let what = match word.as_str() {
            "range" => format!("a range of `{}`", operation.name),
            word => format!("the `{word}` of `{}`", operation.name),
        };
        let stop = match why {
            Unanswered::Halted(Halt::Limit(limit)) if self.has_filled_memory(limit) => {
                return self.out_of_memory(limit, &self.log);
            }
            Unanswered::Halted(halt) => unfinished(&self.machine, &what, span, halt),
            Unanswered::Gave(value) => {
                let kind = if wanted == Wanted::Int { "an integer" } else { "true or false" };
                let title = format!("{what} gives {}, not {kind}", value.brief(program));
                Stop::Faulty(Diagnostic::new(title).at(span, ""))
            }
        };
        match stop {
            Stop::Faulty(report) => Stop::Faulty(self.situate(report, operation, &self.log)),
            Stop::Limit(report) => Stop::Limit(self.situate(report, operation, &self.log)),
            other => other,
        }
    }

    #[cold]
    pub(super) fn negative_bound(&self, operation: &Operation, bound: &Bound, value: i64) -> Stop {
        let report = Diagnostic::new(format!("the bound of `{}` is negative", operation.name))
            .at(bound.span, format!("this is {value}"));
        let help = "keep it at 0 or more with `max`, or rule the call out with `requires`";
        Stop::Faulty(self.situate(report, operation, &self.log).help(help))
    }

    /// The operation is the last of the log.
    #[cold]
    pub(super) fn unfinished_step(&self, operation: &Operation, halt: Halt) -> Stop {
        let earlier = &self.log[..self.log.len() - 1];
        match halt {
            Halt::Stuck(stuck) if self.setup.audited.is_some() => {
                let program = self.machine.program();
                let place = program.sources().locate(program.span(self.machine.blamed(&stuck)));
                Stop::Faulty(Diagnostic::new(format!(
                    "{}, at {place}",
                    stuck.message(&self.machine)
                )))
            }
            Halt::Limit(limit) if self.has_filled_memory(limit) => {
                self.out_of_memory(limit, earlier)
            }
            Halt::Stuck(stuck) if stuck.is_unsupported() => {
                let (mut start, limits) = (self.machine.clone(), &self.setup.options.limits);
                start.enter(operation.function, &self.arguments[..operation.parameters.len()]);
                let report = self.machine.explain(&stuck, &start, limits);
                Stop::Faulty(self.situate(report, operation, earlier))
            }
            Halt::Stuck(stuck) => {
                let report = match &self.before {
                    Some(before) => {
                        self.machine.explain(&stuck, before, &self.setup.options.limits)
                    }
                    None => Diagnostic::new(stuck.message(&self.machine))
                        .kind("stuck")
                        .at(self.machine.program().span(self.machine.blamed(&stuck)), ""),
                };
                Stop::Refuted(Failure::Stuck(stuck.reason(), report))
            }
            Halt::Limit(limit) => {
                let what = format!("a call of `{}`", operation.name);
                let report = at_limit(&self.machine, &what, operation.span, limit);
                Stop::Limit(self.situate(report, operation, earlier))
            }
            Halt::Done | Halt::Interrupted => Stop::Interrupted,
        }
    }

    /// Whether the operations before the present one hold much of the memory that has run out.
    fn has_filled_memory(&self, limit: Limit) -> bool {
        matches!(limit, Limit::Memory(bytes) if self.held_bytes >= bytes / 3)
    }

    fn out_of_memory(&self, limit: Limit, steps: &[crate::claims::Step]) -> Stop {
        let (claim, length) = (self.setup.claim, thousands(steps.len()));
        let report = Diagnostic::new(format!("a usage of {length} operations {limit}"))
            .kind("limit")
            .at(claim.span, "its versions hold that memory together")
            .note(format!("the usage is {}", Usage { steps: steps.to_vec() }.describe(claim)));
        Stop::Limit(report.help("raise --max-memory, or lower --max-size or --budget"))
    }

    /// Adds the arguments of the operation under way, and the operations before it.
    fn situate(
        &self,
        report: Diagnostic,
        operation: &Operation,
        earlier: &[crate::claims::Step],
    ) -> Diagnostic {
        let (program, parameters) = (self.machine.program(), &operation.parameters);
        let versions = parameters.iter().filter(|it| it.kind == ParameterKind::Version);
        let names = parameters.iter().map(|it| it.name.clone());
        let names = names.chain(versions.map(|it| format!("#{}", it.name)));
        let values = names.zip(&self.arguments);
        let values: Vec<_> =
            values.map(|(name, it)| format!("{name} = {}", it.brief(program))).collect();
        let when = match earlier {
            [] => "in the first operation".to_owned(),
            steps => {
                format!("after {}", Usage { steps: steps.to_vec() }.describe(self.setup.claim))
            }
        };
        let with =
            if values.is_empty() { String::new() } else { format!(", with {}", values.join(", ")) };
        report.note(format!("{when}{with}"))
    }
}
