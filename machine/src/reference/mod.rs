//! The big-step reference: the paper's judgement Γ : e ⇓ₖ Δ : w, one function for each rule.
//!
//! It shares the core syntax and plain values with the machine, and none of its logic, so that
//! their agreement means something. It keeps every cell it ever made.
//!
//! | Where | What |
//! | --- | --- |
//! | `rules/` | The specification: each rule written out, above its function. Start here. |
//! | `judgement` | The types that the rules are written in |
//! | `select`, `operands` | Which rule applies to a term under a model |
//! | `evaluator`, `heap/` | Premises, substitution and the heap |
//! | `dry_run`, `look_ahead` | Evaluation that is undone: for assertions, and for the amount of (pass) |
//! | `meter` | The limits |

mod dry_run;
mod evaluator;
mod heap;
mod judgement;
mod look_ahead;
mod meter;
mod operands;
mod rules;
mod select;

use crate::core::{Form, FunctionId, OcamlForm, Program};
use crate::omissions::Omissions;
use crate::source::{Diagnostic, Span};
use crate::value::{MAX_PRINTED_NODES, Printed, Value};
use crate::{Limits, Model, Outcome, Reason};

use evaluator::Evaluator;
pub use heap::Heap;
pub(crate) use heap::{Call, Cell, Mutable, Unaccessed};
use judgement::{Halt, Paid, Result, stuck};

/// An evaluation that has ended, in whichever way.
#[derive(Debug)]
pub struct Run {
    result: Result<Paid>,
    heap: Heap,
    omissions: Omissions,
}

/// Evaluates the body of a function without parameters, such as `main`, on the empty heap.
pub fn run(program: &Program, function: FunctionId, model: Model, limits: &Limits) -> Run {
    run_from(program, function, &[], Heap::default(), model, limits)
}

/// Evaluates the body of `function` at the top level. Entering it costs nothing.
///
/// The arguments and the heap must come from a run of the same program. If the program is
/// malformed or the number of arguments is wrong, the run is stuck.
pub fn run_from(
    program: &Program,
    function: FunctionId,
    arguments: &[Value],
    heap: Heap,
    model: Model,
    limits: &Limits,
) -> Run {
    let mut evaluator = Evaluator::new(program, heap, model, limits);
    let result = match program.layout().and_then(|_| program.check_call(function, arguments.len()))
    {
        Ok(()) => evaluator.run(function, arguments),
        Err(fault) => stuck(Reason::BadValue, format!("the program cannot run: {fault}")),
    };
    Run { result, heap: evaluator.heap, omissions: evaluator.omissions }
}

impl Run {
    /// How it ended, as plain data.
    pub fn outcome(&self, program: &Program) -> Outcome {
        match &self.result {
            Ok(paid) => {
                let Printed { text, abridged } =
                    self.with_contents(program, &paid.value).print(program, MAX_PRINTED_NODES);
                let cost = paid.cost.work + paid.cost.payments;
                Outcome::Done { value: text, abridged, cost, paid: paid.cost.payments }
            }
            Err(halt) => match &**halt {
                Halt::Raised(paid, place) => Outcome::Stuck {
                    reason: Reason::BadValue,
                    message: uncaught(program, &self.with_contents(program, &paid.value), *place),
                },
                Halt::Stuck(reason, message) => {
                    Outcome::Stuck { reason: *reason, message: message.clone() }
                }
                Halt::Limit(message) | Halt::TooLarge(message, None) => {
                    Outcome::Limit { message: message.clone() }
                }
                Halt::TooLarge(why, Some(place)) => Outcome::Limit {
                    message: format!("{why}, at {}", program.sources().locate(*place)),
                },
                Halt::Interrupted => Outcome::Interrupted,
            },
        }
    }

    /// What it left out of an OCaml program: its output, and the definitions without a name that it
    /// skipped.
    pub fn warnings(&self, program: &Program) -> Vec<Diagnostic> {
        self.omissions.warnings(program)
    }

    fn with_contents(&self, program: &Program, value: &Value) -> Value {
        value.with_contents(program, MAX_PRINTED_NODES, |a| match self.heap.get(a)? {
            Cell::Mutable(contents) => Some(contents.to_value()),
            Cell::Fold(spoilt) => Some(spoilt.clone()),
            _ => None,
        })
    }

    /// The value, if it finished.
    pub fn value(&self) -> Option<&Value> {
        self.result.as_ref().ok().map(|paid| &paid.value)
    }

    /// The heap that it left.
    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    /// The heap that it left, to start another run from.
    pub fn into_heap(self) -> Heap {
        self.heap
    }
}

fn uncaught(program: &Program, raised: &Value, place: Option<Span>) -> String {
    let sources = program.sources();
    match raised.shape().map(|shape| program.form(shape)) {
        Some(Form::Ocaml(OcamlForm::Unsupported { what, span })) => {
            let caller = place.filter(|_| sources.file(span.file).is_built_in());
            format!(
                "{}{what}, at {}",
                Outcome::UNSUPPORTED,
                sources.locate(caller.unwrap_or(*span))
            )
        }
        _ => format!("uncaught exception {}", raised.brief(program)),
    }
}

#[cfg(test)]
mod tests;
