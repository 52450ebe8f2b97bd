//! OCaml without its modules and names: what `resolve` makes and `emit` lowers to the core.

use std::rc::Rc;

use crate::core::{Binary, Comparison, FunctionId, FunctionKind, Primitive, Shape, Unary};
use crate::source::Span;
use crate::syntax::{Symbol, with_stack};

/// A variable. Each binding has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Variable(pub usize);

/// A position in [`Unit::functions`](super::unit::Unit::functions).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FunctionIndex(pub usize);

pub(super) type Label = crate::core::Label<Symbol>;

#[derive(Clone)]
pub(super) struct Function {
    pub name: String,
    pub kind: FunctionKind,
    pub span: Span,
    pub labels: Vec<Label>,
    pub parameters: Vec<Variable>,
    /// The variables of enclosing functions that it uses. The functions of a `let rec` share
    /// theirs.
    pub captures: Vec<Variable>,
    /// The functions of its local `let rec`, itself included.
    pub siblings: Rc<[(Variable, FunctionIndex)]>,
    pub body: Option<Rc<Expr>>,
    pub is_tail_mod_cons: bool,
    /// What its text names, if no other function encloses it.
    pub mentions: Vec<Mention>,
    /// Its place in the core program, once something needs it there.
    pub id: Option<FunctionId>,
}

impl Function {
    pub fn has_labels(&self) -> bool {
        self.labels.iter().any(|label| *label != Label::Positional)
    }
}

/// A top-level definition of something other than a function.
pub(super) struct Definition {
    /// The number and the name of the value, unless it is thrown away.
    pub global: Option<(u32, Span)>,
    pub value: Expr,
    pub mentions: Vec<Mention>,
    /// Whether skipping it needs no warning, although it has no name.
    pub is_quiet: bool,
}

/// A top-level value or a function that some code names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mention {
    Global(u32),
    Function(FunctionIndex),
}

pub(super) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// Operands and arguments are evaluated from the right.
pub(super) enum ExprKind {
    Int(i64),
    Variable(Variable),
    /// A top-level value, which is `Raised` if its definition was unsupported.
    Global {
        number: u32,
        may_fail: bool,
    },
    /// A mutable record or an array gets a cell.
    Build(Shape, Vec<Expr>),
    /// Items, and then the tail.
    List(Vec<Expr>),
    Operation(Operation, Vec<Expr>),
    Closure(FunctionIndex),
    /// A thunk, whose function takes its captures as arguments.
    Lazy(FunctionIndex),
    /// A known function with an argument for each parameter. A local one is in this variable.
    Call(FunctionIndex, Option<Variable>, Vec<Expr>),
    Apply(Box<Application>),
    Block(Vec<Statement>, Box<Expr>),
    /// The condition and the two branches.
    If(Box<[Expr; 3]>),
    /// The subjects are evaluated from the left. Several are matched by [`PatternKind::Subjects`].
    Match(Vec<Expr>, Vec<Arm>),
    /// The result, or `Raised` with the exception.
    Catch(Box<Expr>),
    /// `{ e with … }`. The record is evaluated first.
    Update(Box<Expr>, Vec<(Symbol, Expr)>),
    /// The body of `main`, which both its function and the program's entry use.
    Shared(Rc<Expr>),
    /// Names the construct, which is at this place.
    Unsupported(Rc<str>, Span),
}

pub(super) enum Operation {
    Unary(Unary),
    Binary(Binary),
    /// `/` or `mod`, which raise on 0.
    Division(Binary),
    /// Of two integers.
    Compare(Comparison),
    /// Structural comparison for one of the purposes in [`order`](crate::core::order).
    Order(i64),
    Primitive(Primitive),
    Field(Symbol),
    SetField(Symbol),
    /// The value of a first-class module that has this label.
    Member(Symbol),
    /// `Lazy.from_val`.
    Memo,
    Force,
    Raise,
    /// Raises `Assert_failure`.
    FailAssertion,
}

/// An application of a function that is only known when it runs.
pub(super) struct Application {
    pub function: Expr,
    pub arguments: Vec<(Label, Expr)>,
    /// Whether arguments without labels may go to parameters with labels.
    pub by_position: bool,
    /// Whether earlier arguments went to labelled parameters by position. OCaml allows that only if
    /// the result is not a function.
    pub went_by_position: bool,
}

pub(super) enum Statement {
    Let(Variable, Expr),
    /// The functions of a `let rec`.
    Functions(Rc<[(Variable, FunctionIndex)]>),
    /// Raises `Match_failure` unless the pattern matches.
    Destructure(Pattern, Expr),
}

pub(super) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

pub(super) struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub(super) enum PatternKind {
    Any,
    Bind(Variable, Option<Box<Pattern>>),
    Int(i64),
    String(Vec<u8>),
    Characters(u8, u8),
    Shape(Shape, Vec<Pattern>),
    /// Matches every variant of this name, and the exception that the name stands for.
    Constructor {
        name: Symbol,
        exception: Option<Constructor>,
        argument: Option<Box<Pattern>>,
    },
    Record(Vec<(Symbol, Pattern)>),
    Array(Vec<Pattern>),
    Lazy(Box<Pattern>),
    /// `binds` says whether the alternatives have variables.
    Or {
        alternatives: Vec<Pattern>,
        binds: bool,
    },
    /// One for each subject of a `match a, b with`.
    Subjects(Vec<Pattern>),
    Unsupported(Rc<str>),
}

/// A variant or an exception.
#[derive(Clone, Copy)]
pub(super) struct Constructor {
    pub shape: Shape,
    /// Holds the identity of a local exception.
    pub identity: Option<Variable>,
}

impl ExprKind {
    pub fn at(self, span: Span) -> Expr {
        Expr { kind: self, span }
    }

    pub fn constant(shape: Shape) -> ExprKind {
        ExprKind::Build(shape, Vec::new())
    }

    pub fn primitive(primitive: Primitive, operands: Vec<Expr>) -> ExprKind {
        ExprKind::Operation(Operation::Primitive(primitive), operands)
    }

    pub fn choice(condition: Expr, then: Expr, otherwise: Expr) -> ExprKind {
        ExprKind::If(Box::new([condition, then, otherwise]))
    }
}

impl PatternKind {
    pub fn at(self, span: Span) -> Pattern {
        Pattern { kind: self, span }
    }
}

impl Pattern {
    /// The patterns directly inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        let (mut one, mut many, mut fields) = (None, &[][..], &[][..]);
        match &self.kind {
            PatternKind::Bind(_, inner) | PatternKind::Constructor { argument: inner, .. } => {
                one = inner.as_deref()
            }
            PatternKind::Lazy(inner) => one = Some(&**inner),
            PatternKind::Shape(_, all)
            | PatternKind::Array(all)
            | PatternKind::Subjects(all)
            | PatternKind::Or { alternatives: all, .. } => many = all,
            PatternKind::Record(all) => fields = all,
            _ => {}
        }
        one.into_iter().chain(many).chain(fields.iter().map(|(_, field): &(_, Pattern)| field))
    }
}

impl Expr {
    pub fn unsupported(what: impl Into<Rc<str>>, span: Span) -> Expr {
        ExprKind::Unsupported(what.into(), span).at(span)
    }

    pub fn boolean(truth: bool, span: Span) -> Expr {
        ExprKind::constant(if truth { Shape::TRUE } else { Shape::FALSE }).at(span)
    }

    pub fn unit(span: Span) -> Expr {
        ExprKind::constant(Shape::UNIT).at(span)
    }

    /// The statements, and then this.
    pub fn after(self, statements: Vec<Statement>, span: Span) -> Expr {
        match statements.is_empty() {
            true => self,
            false => ExprKind::Block(statements, Box::new(self)).at(span),
        }
    }

    /// Field `position` of a node.
    pub fn field_at(self, position: usize, span: Span) -> Expr {
        let position = ExprKind::Int(position as i64).at(span);
        ExprKind::primitive(Primitive::FieldAt, vec![self, position]).at(span)
    }

    /// Whether evaluating it can reach something unsupported.
    pub fn may_fail(&self) -> bool {
        match &self.kind {
            ExprKind::Int(_) | ExprKind::Closure(_) | ExprKind::Lazy(_) => false,
            ExprKind::Global { may_fail, .. } => *may_fail,
            ExprKind::Build(_, parts)
            | ExprKind::List(parts)
            | ExprKind::Operation(
                Operation::Memo | Operation::Primitive(Primitive::String(_)),
                parts,
            ) => with_stack(|| parts.iter().any(Expr::may_fail)),
            _ => true,
        }
    }

    /// Whether it may matter when it is evaluated.
    pub fn may_act(&self) -> bool {
        use Operation::{Binary, Compare, Memo, Unary};
        match &self.kind {
            ExprKind::Int(_) | ExprKind::Variable(_) | ExprKind::Global { .. } => false,
            ExprKind::Closure(_) | ExprKind::Lazy(_) => false,
            ExprKind::Build(_, parts)
            | ExprKind::List(parts)
            | ExprKind::Operation(
                Unary(_)
                | Binary(_)
                | Compare(_)
                | Memo
                | Operation::Primitive(Primitive::String(_)),
                parts,
            ) => with_stack(|| parts.iter().any(Expr::may_act)),
            _ => true,
        }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Int(_) | ExprKind::Variable(_)) {
            let kind = std::mem::replace(&mut self.kind, ExprKind::Int(0));
            with_stack(|| drop(kind));
        }
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        if !matches!(self.kind, PatternKind::Any) {
            let kind = std::mem::replace(&mut self.kind, PatternKind::Any);
            with_stack(|| drop(kind));
        }
    }
}
