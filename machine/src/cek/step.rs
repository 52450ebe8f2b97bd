//! The rule that a step applied, with its effect on the heap and the cost.

use crate::Cost;
use crate::core::{FunctionId, FunctionKind, Program, TermId};
use crate::value::Pointer;

/// One transition of the machine. A big-step rule with a body takes two: `Call` and `Return`,
/// `Force` and `Update`, `Spend` and `Settle`, `Eager` and `Owe`.
///
/// OCaml makes a mutable cell by `Fold` and reads it by `Unfold`. Its two further steps are values
/// that no other rule gives: ask for them with [`written`](Self::written) and
/// [`charged`](Self::charged).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant's comment names its fields")]
pub enum Step {
    /// (value): binds a variable or constant.
    Value,
    /// (value): builds a tuple, list cell, constructor or closure.
    Build,
    /// An operator on integers or booleans.
    Primitive,
    /// (case) or (split).
    Case,
    /// (call), at cost 1. A `tail` call takes its caller's place, and one `Return` ends both.
    Call { function: FunctionId, tail: bool },
    /// (app): as `Call`, for a closure.
    App { function: FunctionId, tail: bool },
    /// Gives a result to the caller, or ends the run.
    Return,
    /// (fold) makes `cell`.
    Fold { cell: Pointer },
    /// (unfold) reads `cell`.
    Unfold { cell: Pointer },
    /// (memo) makes `cell`.
    Memo { cell: Pointer },
    /// (lazy) makes `cell`, outside the debit models.
    Lazy { cell: Pointer, function: FunctionId },
    /// (force) calls the `function` of `cell`, at cost 1.
    Force { cell: Pointer, function: FunctionId },
    /// Ends (force). The body cost `cost`, and `wasted` credits were left over.
    Update { cell: Pointer, cost: Cost, wasted: Cost },
    /// (recall) reads the forced `cell`.
    Recall { cell: Pointer },
    /// (save) puts `amount` on `cell`, or takes it off its debit.
    Save { cell: Pointer, amount: Cost },
    /// (waste): `amount` is saved on the forced `cell`, and lost.
    Waste { cell: Pointer, amount: Cost },
    /// (inherit): `amount` is saved on the forced `cell`, and goes down its heirs `to` a lazy
    /// thunk, or is lost.
    Inherit { cell: Pointer, amount: Cost, to: Option<Pointer> },
    /// (pass): the running `cell` names its `heir`, and `amount` goes `to` a lazy thunk or is lost.
    Pass { cell: Pointer, heir: Pointer, amount: Cost, to: Option<Pointer> },
    /// (spend) takes `amount` from `cell`.
    Spend { cell: Pointer, amount: Cost },
    /// Ends (spend). The credits `covered` so much of the body's cost, and the rest are `wasted`.
    Settle { covered: Cost, wasted: Cost },
    /// (lazy) under a debit model makes `cell` and calls its `function`, at cost 1.
    Eager { cell: Pointer, function: FunctionId },
    /// Ends (lazy): `debit` stays on `cell`, and its maker has `inherited` the rest.
    Owe { cell: Pointer, debit: Cost, inherited: Cost },
    /// (force) under a debit model opens `cell`, which was overpaid by `wasted`.
    Access { cell: Pointer, wasted: Cost },
    /// An annotation under `real`.
    Skip,
    /// A whole assertion that held.
    Assert,
}

impl Step {
    /// (write) changes the mutable `cell`. It is an `Inherit` of nothing from the cell to itself.
    #[inline(always)]
    pub fn write(cell: Pointer) -> Step {
        Step::Inherit { cell, amount: 0, to: Some(cell) }
    }

    /// (charge) costs a positive `amount`, for the work of a built-in function or a round of a
    /// `while`. It is a `Settle` that covers less than nothing.
    #[inline(always)]
    pub fn charge(amount: Cost) -> Step {
        Step::Settle { covered: -amount, wasted: 0 }
    }

    /// The cell, if this is a [`write`](Self::write).
    #[inline(always)]
    pub fn written(&self) -> Option<Pointer> {
        match *self {
            Step::Inherit { cell, to, .. } => to.filter(|&to| to == cell),
            _ => None,
        }
    }

    /// The amount, if this is a [`charge`](Self::charge).
    #[inline(always)]
    pub fn charged(&self) -> Option<Cost> {
        match *self {
            Step::Settle { covered: covered @ ..0, .. } => Some(-covered),
            _ => None,
        }
    }

    /// The rule's name: the paper's, where the paper has one.
    pub fn rule(&self) -> &'static str {
        match self {
            _ if self.written().is_some() => "write",
            _ if self.charged().is_some() => "charge",
            Step::Value | Step::Build => "value",
            Step::Primitive => "primitive",
            Step::Case => "case",
            Step::Call { .. } => "call",
            Step::App { .. } => "app",
            Step::Return => "return",
            Step::Fold { .. } => "fold",
            Step::Unfold { .. } => "unfold",
            Step::Memo { .. } => "memo",
            Step::Lazy { .. } | Step::Eager { .. } => "lazy",
            Step::Force { .. } | Step::Access { .. } => "force",
            Step::Update { .. } => "end-force",
            Step::Recall { .. } => "recall",
            Step::Save { .. } => "save",
            Step::Waste { .. } => "waste",
            Step::Inherit { .. } => "inherit",
            Step::Pass { .. } => "pass",
            Step::Spend { .. } => "spend",
            Step::Settle { .. } => "end-spend",
            Step::Owe { .. } => "end-lazy",
            Step::Skip => "no-op",
            Step::Assert => "assert",
        }
    }

    /// The cells that the step makes, reads or changes, the one it addresses first.
    #[inline]
    pub fn cells(&self) -> impl Iterator<Item = Pointer> + use<> {
        let cells = match *self {
            Step::Inherit { cell, to, .. } => [Some(cell), to.filter(|&to| to != cell), None],
            Step::Pass { cell, heir, to, .. } => {
                [Some(cell), Some(heir), to.filter(|&to| to != heir)]
            }
            Step::Fold { cell }
            | Step::Unfold { cell }
            | Step::Memo { cell }
            | Step::Lazy { cell, .. }
            | Step::Force { cell, .. }
            | Step::Update { cell, .. }
            | Step::Recall { cell }
            | Step::Save { cell, .. }
            | Step::Waste { cell, .. }
            | Step::Spend { cell, .. }
            | Step::Eager { cell, .. }
            | Step::Owe { cell, .. }
            | Step::Access { cell, .. } => [Some(cell), None, None],
            _ => [None; 3],
        };
        cells.into_iter().flatten()
    }

    /// The function that the step calls or delays.
    #[inline]
    pub fn function(&self) -> Option<FunctionId> {
        match *self {
            Step::Call { function, .. }
            | Step::App { function, .. }
            | Step::Lazy { function, .. }
            | Step::Force { function, .. }
            | Step::Eager { function, .. } => Some(function),
            _ => None,
        }
    }

    /// What the step did, as a phrase.
    pub fn describe(&self, program: &Program) -> String {
        let name = self.function().map_or("", |function| program.function_name(function));
        let kind = self.function().map(|function| program.function(function).kind);
        let landing =
            |to: Option<Pointer>| to.map_or("is lost".into(), |to| format!("reaches {to}"));
        let waste = |wasted| if wasted > 0 { format!(", {wasted} wasted") } else { String::new() };
        match *self {
            Step::Inherit { cell, .. } if self.written().is_some() => format!("writes to {cell}"),
            Step::Settle { covered: covered @ ..0, .. } => format!("costs {}", -covered),
            Step::Value => "binds a value".into(),
            Step::Build => "builds a value".into(),
            Step::Primitive => "computes".into(),
            Step::Case => "takes a branch".into(),
            Step::Call { .. } if kind == Some(FunctionKind::Definitions) => {
                "starts the top-level definitions, which are free".into()
            }
            Step::Call { .. } | Step::App { .. } if kind == Some(FunctionKind::Free) => {
                format!("runs {name}, for free")
            }
            Step::Call { .. } => format!("calls {name}"),
            Step::App { .. } => format!("applies {name}"),
            Step::Return => "returns".into(),
            Step::Fold { cell } | Step::Memo { cell } => format!("makes {cell}"),
            Step::Unfold { cell } | Step::Recall { cell } => format!("reads {cell}"),
            Step::Lazy { cell, .. } => format!("makes {cell}, delaying {name}"),
            Step::Force { cell, .. } => format!("forces {cell}, calling {name}"),
            Step::Update { cell, cost, wasted } => {
                format!("memoises {cell}, whose body cost {cost}{}", waste(wasted))
            }
            Step::Save { cell, amount } => format!("saves {amount} on {cell}"),
            Step::Waste { cell, amount } => format!("wastes {amount} on {cell}, already forced"),
            Step::Inherit { cell, amount, to } => {
                format!("saves {amount} on {cell}, which {} through its heirs", landing(to))
            }
            Step::Pass { cell, heir, amount, to } if to == Some(heir) => {
                format!("passes {amount} from {cell} to its heir {heir}")
            }
            Step::Pass { cell, heir, amount, to } => {
                format!("passes {amount} from {cell} to its heir {heir}, which {}", landing(to))
            }
            Step::Spend { cell, amount } => format!("spends {amount} from {cell}"),
            Step::Settle { covered, wasted } => format!("covers {covered}{}", waste(wasted)),
            Step::Eager { cell, .. } => format!("makes {cell}, calling {name} at once"),
            Step::Owe { cell, debit, inherited: 0 } => format!("leaves {cell} owing {debit}"),
            Step::Owe { cell, debit, inherited } => {
                format!("leaves {cell} owing {debit}, and its maker inherits {inherited}")
            }
            Step::Access { cell, wasted } => format!("opens {cell}, paid off{}", waste(wasted)),
            Step::Skip => "ignores an annotation".into(),
            Step::Assert => "checks an assertion".into(),
        }
    }
}

/// Is told of each step. Closures of a term and a step are observers.
pub trait Observer {
    /// The machine has applied a rule to `term`.
    fn step(&mut self, term: TermId, step: Step);
}

impl<F: FnMut(TermId, Step)> Observer for F {
    #[inline(always)]
    fn step(&mut self, term: TermId, step: Step) {
        self(term, step);
    }
}

/// Tells two observers.
impl<A: Observer, B: Observer> Observer for (A, B) {
    #[inline(always)]
    fn step(&mut self, term: TermId, step: Step) {
        self.0.step(term, step);
        self.1.step(term, step);
    }
}

/// The observer that costs nothing.
pub(super) struct Nobody;

impl Observer for Nobody {
    #[inline(always)]
    fn step(&mut self, _: TermId, _: Step) {}
}
