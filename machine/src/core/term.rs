//! The terms of the core calculus.
//!
//! A variable is a slot, counted from the start of its function's environment. A term sees the
//! first [`Term::depth`] slots, and whatever it binds goes in the slots after those. A subterm may
//! have a smaller depth than it is offered, which forgets the slots above. That lets branches
//! share a subterm, as the failed tests of a pattern share the next arm.

use serde::{Deserialize, Serialize};

use super::{BindingId, FunctionId, Primitive, Shape, TermId, Thrown};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Term {
    pub expr: Expr,
    pub depth: u32,
    pub span: Span,
    pub scope: Option<BindingId>,
}

/// A value that takes no step to build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Atom {
    Slot(u32),
    Int(i64),
    /// A shape without fields.
    Constant(Shape),
}

/// Where a body ends, only `Let`, `Case`, `If`, `Fail` and `Value` may stand, and at the end of a
/// function also `Call`, `Apply` and `Enter`, as tail calls. `Raise` may stand anywhere. Anything
/// else is first bound by a `Let`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[repr(u8)] // A plain tag, which the machine can jump on.
pub(crate) enum Expr {
    Value(Atom),
    /// Binds the result of `bound` in slot `depth`.
    Let {
        bound: TermId,
        body: TermId,
    },
    /// A tuple, `::`, constructor or closure with at least one field.
    Build {
        shape: Shape,
        fields: Vec<Atom>,
    },
    Unary {
        operator: Unary,
        operand: Atom,
    },
    Binary {
        operator: Binary,
        left: Atom,
        right: Atom,
    },
    /// Takes the first arm that matches, with the fields bound from slot `depth` on.
    Case {
        scrutinee: Atom,
        arms: Vec<(Pattern, TermId)>,
        otherwise: TermId,
    },
    /// A case on the result of a comparison.
    If {
        comparison: Comparison,
        left: Atom,
        right: Atom,
        then: TermId,
        otherwise: TermId,
    },
    /// Stuck, because of this value.
    Fail {
        failure: Failure,
        value: Atom,
    },
    /// In OCaml, a function with captures may be called too: they follow its arguments.
    Call {
        function: FunctionId,
        arguments: Vec<Atom>,
    },
    Apply {
        closure: Atom,
        arguments: Vec<Atom>,
    },
    Fold(Atom),
    Unfold(Atom),
    Memo(Atom),
    Lazy {
        function: FunctionId,
        arguments: Vec<Atom>,
        inherit: Inherit,
    },
    /// If the body raises `v`, the thunk's result is `Raised v`, which this gives like any other; the
    /// lowering raises it again. In OCaml, a force from inside the thunk's own body gives `Raised
    /// Lazy.Undefined`, except under the debit models, where it is stuck (`being-forced`).
    Force(Atom),
    Save {
        amount: Atom,
        cell: Atom,
    },
    Spend {
        amount: Atom,
        cell: Atom,
        body: TermId,
    },
    Pass(Atom),
    Assert(TermId),
    Probe {
        cell: Atom,
        probe: Probe,
    },
    /// OCaml: an operation of its runtime.
    Primitive {
        primitive: Primitive,
        operands: Vec<Atom>,
    },
    /// OCaml: gives the result of `body`, or `Raised v` if it raises a `v` of this kind.
    Catch {
        body: TermId,
        thrown: Thrown,
    },
    /// OCaml: leaves every term up to the nearest `Catch` or thunk's body. If nothing catches it,
    /// the run is stuck (`bad-value`).
    Raise(Atom),
    /// OCaml: as `Apply`, for a closure that may have labels, with the arguments in a list.
    Enter {
        closure: Atom,
        arguments: Atom,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Pattern {
    Int(i64),
    Shape(Shape),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Unary {
    Negate,
    Not,
    Log2,
    Logstar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Min,
    Max,
    Compare(Comparison),
    /// This and those after it are OCaml's. Their results wrap around to 63 bits.
    Add63,
    Subtract63,
    Multiply63,
    /// Stuck on 0, like `Divide`. The lowering raises `Division_by_zero` first.
    Divide63,
    And,
    Or,
    Xor,
    /// `lsl`. The three shifts use the lowest six bits of their count.
    ShiftLeft63,
    /// `lsr`, which reads its operand as 63 bits without a sign.
    ShiftRight63,
    /// `asr`.
    ShiftRightSigned,
    /// This and those after it are for `int64`. Their results wrap around to 64 bits.
    Add64,
    Subtract64,
    Multiply64,
    /// Stuck on 0.
    Divide64,
    ShiftLeft64,
    /// Reads its operand as 64 bits without a sign.
    ShiftRight64,
}

impl Binary {
    pub(super) fn has_64_bits(self) -> bool {
        use Binary::*;
        matches!(self, Add64 | Subtract64 | Multiply64 | Divide64 | ShiftLeft64 | ShiftRight64)
    }

    pub(super) fn is_ocamls(self) -> bool {
        use Binary::*;
        !matches!(self, Add | Subtract | Multiply | Divide | Remainder | Min | Max | Compare(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Failure {
    NoArm,
    LetPattern,
    NotBoolean,
}

/// How much of a new thunk's debit its maker takes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Inherit {
    /// A plain `lazy`.
    Nothing,
    UpTo(Atom),
    All,
}

/// A question that an assertion asks about a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Probe {
    HasCredits(Atom),
    OwesAtMost(Atom),
    IsForced,
}

impl Expr {
    /// The operands, without those of its subterms.
    pub(crate) fn atoms(&self) -> Vec<Atom> {
        self.clone().atoms_mut().into_iter().map(|atom| *atom).collect()
    }

    /// The same, to be rewritten.
    pub(crate) fn atoms_mut(&mut self) -> Vec<&mut Atom> {
        match self {
            Expr::Let { .. } | Expr::Assert(_) | Expr::Catch { .. } => Vec::new(),
            Expr::Apply { closure: one, arguments }
            | Expr::Lazy { inherit: Inherit::UpTo(one), arguments, .. } => {
                arguments.iter_mut().chain([one]).collect()
            }
            Expr::Build { fields: many, .. }
            | Expr::Call { arguments: many, .. }
            | Expr::Primitive { operands: many, .. }
            | Expr::Lazy { arguments: many, .. } => many.iter_mut().collect(),
            Expr::Binary { left: a, right: b, .. }
            | Expr::If { left: a, right: b, .. }
            | Expr::Save { amount: a, cell: b }
            | Expr::Enter { closure: a, arguments: b }
            | Expr::Spend { amount: a, cell: b, .. }
            | Expr::Probe { cell: a, probe: Probe::HasCredits(b) | Probe::OwesAtMost(b) } => {
                vec![a, b]
            }
            Expr::Case { scrutinee: one, .. }
            | Expr::Unary { operand: one, .. }
            | Expr::Fail { value: one, .. }
            | Expr::Probe { cell: one, probe: Probe::IsForced }
            | Expr::Value(one)
            | Expr::Fold(one)
            | Expr::Unfold(one)
            | Expr::Memo(one)
            | Expr::Force(one)
            | Expr::Raise(one)
            | Expr::Pass(one) => vec![one],
        }
    }
}
