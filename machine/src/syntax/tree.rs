//! The syntax tree.

use super::{Symbol, with_stack};
use crate::Model;
use crate::core::{Binary, Unary};
use crate::source::Span;
use crate::value::Pointer;

#[derive(Clone, Copy)]
pub(crate) struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Default)]
pub(crate) struct File {
    pub imports: Vec<Import>,
    pub types: Vec<Name>,
    pub constructors: Vec<Constructor>,
    pub functions: Vec<Function>,
    pub main: Option<Main>,
    pub claims: Vec<Claim>,
}

/// An expression given on its own.
pub(crate) struct Standalone {
    pub body: Expr,
    /// Every mention of a cell, which the body treats as a variable of this name.
    pub pointers: Vec<(Pointer, Name)>,
}

pub(crate) struct Import {
    pub path: String,
    pub span: Span,
}

pub(crate) struct Constructor {
    pub name: Name,
    pub fields: Box<[Name]>,
}

pub(crate) struct Function {
    pub name: Name,
    pub is_inline: bool,
    pub parameters: Box<[Name]>,
    pub body: Expr,
}

pub(crate) struct Main {
    pub keyword: Span,
    pub model: Model,
    pub body: Expr,
}

pub(crate) struct Claim {
    pub name: Name,
    pub model: Model,
    pub sequential: bool,
    pub start: Expr,
    pub operations: Vec<Operation>,
}

pub(crate) struct Operation {
    pub name: Name,
    pub is_query: bool,
    pub is_partial: bool,
    pub parameters: Box<[Parameter]>,
    /// In the order of [`Clause::ALL`], and at most one for each.
    pub bounds: Vec<Bound>,
    pub becomes: Option<Expr>,
    pub requires: Option<Expr>,
}

pub(crate) struct Bound {
    pub clause: Clause,
    pub keyword: Span,
    /// What follows the keyword, with any `O(…)`.
    pub span: Span,
    /// Whether the value stands in an `O(…)`.
    pub is_asymptotic: bool,
    pub value: Expr,
}

/// What a bound in a claim limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Clause {
    /// The amortised cost of an operation.
    Costs,
    /// Its own cost.
    Worst,
    /// The most calls and forces that wait at once while it runs. Its own call is 1.
    Depth,
    /// The data nodes, closures and cells that the new version reaches.
    Retains,
}

impl Clause {
    pub(crate) const ALL: [Clause; 4] =
        [Clause::Costs, Clause::Worst, Clause::Depth, Clause::Retains];

    /// The word that a claim has for it.
    pub fn name(self) -> &'static str {
        match self {
            Clause::Costs => "costs",
            Clause::Worst => "worst",
            Clause::Depth => "depth",
            Clause::Retains => "retains",
        }
    }
}

impl std::fmt::Display for Clause {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

pub(crate) struct Parameter {
    pub name: Name,
    pub kind: ParameterKind,
}

pub(crate) enum ParameterKind {
    /// Clauses treat its size as a variable of this name: `#q`.
    Version(Symbol),
    Int,
    Range(Box<[Expr; 2]>),
}

pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub(crate) enum ExprKind {
    Int(i64),
    Bool(bool),
    /// Also `#q` and `@12`.
    Name(Name),
    Construct(Name, Box<[Expr]>),
    /// Never of one item.
    Tuple(Box<[Expr]>),
    /// `[a, b]`, or with a tail `a :: b :: tail`.
    List(Box<[Expr]>, Option<Box<Expr>>),
    Unary(Unary, Box<Expr>),
    /// Operators that group to the left, or one comparison.
    Operators(Box<Expr>, Box<[(Binary, Expr)]>),
    And(Box<[Expr]>),
    Or(Box<[Expr]>),
    /// `f(a)(b)` has two lists of arguments.
    Call(Box<Expr>, Box<[Arguments]>),
    Lambda(Box<[Name]>, Box<Expr>),
    /// Where the source has no last expression, the tree has `()`.
    Block(Box<[Statement]>, Box<Expr>),
    /// Conditions with their blocks, then the `else`, which is `()` where the source has none.
    If(Box<[(Expr, Expr)]>, Box<Expr>),
    Match(Box<Expr>, Box<[Arm]>),
    Lazy(Box<Lazy>),
    /// The amount, the cell and the body.
    Spend(Box<[Expr; 3]>),
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Int(_) | ExprKind::Name(_)) {
            let kind = std::mem::replace(&mut self.kind, ExprKind::Int(0));
            with_stack(|| drop(kind));
        }
    }
}

pub(crate) struct Arguments {
    pub values: Box<[Expr]>,
    /// The whole call, from the start of what is called.
    pub span: Span,
}

pub(crate) struct Lazy {
    pub function: Name,
    pub arguments: Arguments,
    pub inherit: Inherit,
}

pub(crate) enum Inherit {
    Nothing,
    UpTo(Expr),
    All,
}

/// `let pattern = value;`. The pattern of `value;` is `_`.
pub(crate) struct Statement {
    pub pattern: Pattern,
    pub value: Expr,
    pub span: Span,
}

pub(crate) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Box<Expr>>,
    pub body: Expr,
}

pub(crate) struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub(crate) enum PatternKind {
    Wildcard,
    Name(Name),
    Int(i64),
    Bool(bool),
    Construct(Name, Box<[Pattern]>),
    /// Never of one item.
    Tuple(Box<[Pattern]>),
    /// `[a, b]`, or with a tail `a :: b :: tail`.
    List(Box<[Pattern]>, Option<Box<Pattern>>),
}
