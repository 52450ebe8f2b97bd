//! The ways in which no rule applies.

use super::state::Shortfall;
use super::{Cell, Content, Machine};
use crate::core::{Binary, Failure, Form, Language, OcamlForm, Program, TermId, Thrown};
use crate::source::Span;
use crate::value::{Pointer, Value};
use crate::{Cost, Outcome, Reason};

/// A step that cannot be taken.
#[derive(Clone, Debug)]
pub struct Stuck {
    pub(super) term: TermId,
    pub(super) problem: Problem,
    /// If it happened inside an assertion, that assertion's frames, outermost first.
    pub(super) within: Vec<TermId>,
    pub(super) language: Language,
}

#[derive(Clone, Debug)]
pub(super) enum Problem {
    Underfunded {
        thunk: Pointer,
        holds: Cost,
        needs: Cost,
    },
    Overspent {
        cell: Pointer,
        holds: Cost,
        needs: Cost,
    },
    Unpaid {
        thunk: Pointer,
        owes: Cost,
    },
    NoRule(Annotation),
    PassOutsideThunk,
    SecondHeir {
        thunk: Pointer,
        first: Pointer,
        second: Pointer,
    },
    Expected {
        what: &'static str,
        found: Value,
    },
    Failed(Failure, Value),
    Overflow(Binary, i64, i64),
    DivisionByZero,
    Arguments {
        takes: u32,
        given: usize,
    },
    ProbeOutsideAssertion,
    BeingForced(Pointer),
    False(Option<Shortfall>),
    Uncaught(Thrown, Value),
    NotYetDefined,
    /// A write to an older cell, by a thunk that a debit model runs at once.
    EarlyWrite,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Annotation {
    Spend,
    Pass,
    Inherit,
    SaveOnFold(Pointer),
}

impl Stuck {
    /// The kind of fault.
    pub fn reason(&self) -> Reason {
        match self.problem {
            Problem::Underfunded { .. } | Problem::Overspent { .. } => Reason::NoCredits,
            Problem::Unpaid { .. } => Reason::UnpaidDebit,
            Problem::NoRule(_) => Reason::WrongModel,
            Problem::PassOutsideThunk | Problem::SecondHeir { .. } => Reason::BadHeir,
            Problem::BeingForced(_) => Reason::BeingForced,
            Problem::False(_) => Reason::Assertion,
            _ => Reason::BadValue,
        }
    }

    /// The exception that nothing caught, if that is the fault.
    pub fn exception(&self) -> Option<&Value> {
        match &self.problem {
            Problem::Uncaught(Thrown::Exception, exception) => Some(exception),
            _ => None,
        }
    }

    /// Whether an OCaml run reached something that amort does not run, or that has no type. That is
    /// a fault of the input, and no finding about the program.
    pub fn is_unsupported(&self) -> bool {
        self.language.is_typed() && self.reason() == Reason::BadValue && self.exception().is_none()
    }

    /// The unsupported construct that was reached, and its place.
    pub(super) fn construct<'a>(&self, program: &'a Program) -> Option<(&'a str, Span)> {
        let Problem::Uncaught(_, raised) = &self.problem else { return None };
        match program.form(raised.shape()?) {
            Form::Ocaml(OcamlForm::Unsupported { what, span }) => Some((what, *span)),
            _ => None,
        }
    }

    /// The expression that no rule applies to, which may be inside an assertion.
    pub fn term(&self) -> TermId {
        self.term
    }

    /// The cell at fault, if there is one.
    pub fn cell(&self) -> Option<Pointer> {
        match self.problem {
            Problem::Underfunded { thunk: cell, .. }
            | Problem::Overspent { cell, .. }
            | Problem::Unpaid { thunk: cell, .. }
            | Problem::NoRule(Annotation::SaveOnFold(cell))
            | Problem::SecondHeir { thunk: cell, .. }
            | Problem::BeingForced(cell)
            | Problem::False(Some(Shortfall { cell, .. })) => Some(cell),
            Problem::Expected { found: Value::Pointer(cell), .. } if self.within.is_empty() => {
                Some(cell)
            }
            _ => None,
        }
    }

    /// One line on what went wrong in this machine.
    pub fn message(&self, machine: &Machine) -> String {
        let fault = self.fault(machine);
        if self.is_unsupported() { format!("{}{fault}", Outcome::UNSUPPORTED) } else { fault }
    }

    pub(super) fn fault(&self, machine: &Machine) -> String {
        let (program, model) = (machine.program(), machine.model());
        let named = |pointer: Pointer| match machine.heap().get(pointer).and_then(function_of) {
            Some(function) => match program.language() {
                Language::Amort => format!("{pointer} (lazy {})", program.function(function).name),
                Language::Ocaml => format!("{pointer} (lazy {})", program.thunk_label(function)),
            },
            None => pointer.to_string(),
        };
        match &self.problem {
            Problem::Underfunded { thunk, holds, needs } => {
                format!("{} holds {} and its body needs {needs}", named(*thunk), credits(*holds))
            }
            Problem::Overspent { cell, holds, needs } => {
                format!("{} holds {} and `spend` needs {needs}", named(*cell), credits(*holds))
            }
            Problem::Unpaid { thunk, owes } => {
                format!("{} is forced while it still owes {owes}", named(*thunk))
            }
            Problem::NoRule(annotation) => {
                format!("the {model} model has no rule for {}", annotation.describe())
            }
            Problem::PassOutsideThunk => "`pass` outside any thunk's body".into(),
            Problem::SecondHeir { thunk, first, second } => {
                format!("{} passes to {second}, but {first} is already its heir", named(*thunk))
            }
            Problem::Expected { what, found } => {
                format!(
                    "expected {what}, found {}",
                    machine.with_contents(found, 16).brief(program)
                )
            }
            Problem::Failed(failure, value) => {
                let value = value.brief(program);
                match failure {
                    Failure::NoArm => format!("no arm matches {value}"),
                    Failure::LetPattern => format!("the pattern does not match {value}"),
                    Failure::NotBoolean => format!("expected true or false, found {value}"),
                }
            }
            Problem::Overflow(operator, left, right) => {
                let symbol = match operator {
                    Binary::Add => '+',
                    Binary::Subtract => '-',
                    Binary::Multiply => '*',
                    _ => '/',
                };
                format!("{left} {symbol} {right} overflows 64 bits")
            }
            Problem::DivisionByZero => "division by zero".into(),
            Problem::Arguments { takes, given } => {
                let plural = if *takes == 1 { "" } else { "s" };
                format!("the closure takes {takes} argument{plural} and is given {given}")
            }
            Problem::ProbeOutsideAssertion => {
                "only an `assert` may ask about a cell's state".into()
            }
            Problem::BeingForced(thunk) => {
                format!("{} is used while its body is running", named(*thunk))
            }
            Problem::Uncaught(_, raised) => match self.construct(program) {
                Some((what, _)) => what.to_owned(),
                None => format!(
                    "uncaught exception {}",
                    machine.with_contents(raised, 16).brief(program)
                ),
            },
            Problem::NotYetDefined => "a top-level value whose definition has not run yet".into(),
            Problem::EarlyWrite => {
                "a write by a thunk that a debit model runs when it is made".into()
            }
            Problem::False(None) => "the assertion is false".into(),
            Problem::False(Some(Shortfall { cell, balance, wanted })) if model.is_debit() => {
                format!(
                    "the assertion is false: {} owes {balance}, more than {wanted}",
                    named(*cell)
                )
            }
            Problem::False(Some(Shortfall { cell, balance, wanted })) => {
                let holds = credits(*balance);
                format!("the assertion is false: {} holds {holds}, not {wanted}", named(*cell))
            }
        }
    }

    /// What to try.
    pub(super) fn advice(&self) -> Option<String> {
        Some(match &self.problem {
            Problem::Underfunded { .. } | Problem::Unpaid { .. }
                if self.language == Language::Ocaml =>
            {
                "OCaml has no `save` to pay for a thunk; run it under `real`".into()
            }
            Problem::Underfunded { holds, needs, .. } => {
                format!("save {} more on the thunk before it is forced", needs - holds)
            }
            Problem::Overspent { .. } => "a credit is spent only once, so a version that is used \
                again finds its credits gone; credits on thunks (`credit`) survive reuse"
                .into(),
            Problem::Unpaid { owes, .. } => format!("pay with `save({owes}, …)` before the force"),
            Problem::NoRule(annotation) => {
                format!("it belongs to `{}`; `real` ignores it", annotation.model())
            }
            Problem::PassOutsideThunk => "at the top level, `save` puts credits on a thunk".into(),
            Problem::SecondHeir { .. } => "a thunk has one heir; pay others with `save`".into(),
            Problem::BeingForced(_) => "fork before this force begins or after it ends".into(),
            Problem::EarlyWrite => "OCaml runs it when it is forced, and so does `real`".into(),
            Problem::NotYetDefined => "fork at a step after its definition".into(),
            Problem::Expected { .. } | Problem::Failed(..) if self.is_unsupported() => {
                "amort does not check types; check that `ocaml` accepts the program".into()
            }
            _ => return None,
        })
    }
}

impl Annotation {
    fn describe(self) -> String {
        match self {
            Annotation::Spend => "`spend`".into(),
            Annotation::Pass => "`pass`".into(),
            Annotation::Inherit => "`inherit`".into(),
            Annotation::SaveOnFold(cell) => format!("saving on the `fold` cell {cell}"),
        }
    }

    fn model(self) -> crate::Model {
        match self {
            Annotation::Spend | Annotation::SaveOnFold(_) => crate::Model::Banker,
            Annotation::Pass => crate::Model::CreditInherit,
            Annotation::Inherit => crate::Model::DebitInherit,
        }
    }
}

fn function_of(cell: &Cell) -> Option<crate::core::FunctionId> {
    match cell.content {
        Content::Running(function) => Some(function),
        _ => cell.call().map(|call| call.function),
    }
}

fn credits(amount: Cost) -> String {
    format!("{amount} credit{}", if amount == 1 { "" } else { "s" })
}
