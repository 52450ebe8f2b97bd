//! The state of a lowering, and the ways in which functions begin and results are delivered.

use super::Lowered;
use super::builder::{Builder, Cursor, Label};
use super::free_names::FreeNames;
use super::globals::{Globals, distinct_parameters};
use super::scopes::Scopes;
use crate::core::*;
use crate::source::Span;
use crate::syntax::tree::{self, ExprKind, Name};
use crate::value::Shape;

/// What becomes of the value of an expression.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    /// A `Let` binds it.
    Bound,
    /// The function returns it, so a call is a tail call.
    Returned,
    /// It ends the body of a `spend` or an `assert`.
    Enclosed,
    /// It is a condition, and only chooses where to go on.
    Branch { then: Label, otherwise: Label },
}

/// [`Meaning::Local`] or [`Meaning::Outermost`].
pub(super) type Visibility = fn(Atom) -> Meaning;

pub(super) struct Lowerer<'a> {
    pub globals: &'a Globals<'a>,
    pub builder: Builder,
    pub scopes: Scopes,
    pub free_names: FreeNames,
    /// How many expressions enclose this one, those around inlined calls included.
    pub nesting: usize,
    /// Whether this is in the body of an inlined call.
    pub is_expanding: bool,
    /// If present, calls of inline functions are listed here and not expanded.
    pub inline_calls: Option<Vec<(&'a tree::Function, Span)>>,
    /// The parameters of the operation whose clauses are being lowered.
    pub operation: Option<&'a [tree::Parameter]>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn new(globals: &'a Globals<'a>, builder: Builder) -> Self {
        Lowerer {
            globals,
            builder,
            scopes: Scopes::default(),
            free_names: FreeNames::default(),
            nesting: 0,
            is_expanding: false,
            inline_calls: None,
            operation: None,
        }
    }

    pub(super) fn spelling(&self, name: Name) -> &'a str {
        &self.globals.symbols[name.symbol]
    }

    /// Lowers the body of a function that has its id already.
    pub(super) fn declared(&mut self, id: FunctionId, function: &'a tree::Function) -> Lowered {
        let Function { body: label, parameters: depth, .. } = *self.builder.program.function(id);
        self.scoped(|this| {
            this.parameters(&function.parameters)?;
            this.lower(&function.body, Cursor { label, depth }, Destination::Returned)
        })
    }

    /// Names the first slots.
    pub(super) fn parameters(&mut self, names: &[Name]) -> Lowered {
        distinct_parameters(self.globals.symbols, names.iter().copied())?;
        let mut slots = names.iter().zip(0..);
        slots.try_for_each(|(name, slot)| self.bind(*name, Atom::Slot(slot), Meaning::Local))
    }

    /// Lowers an entry. A parameter that is `None` has a slot and no name.
    pub(super) fn entry(
        &mut self,
        name: &str,
        span: Span,
        parameters: &[Option<Name>],
        body: &'a tree::Expr,
    ) -> Lowered<FunctionId> {
        let kind = FunctionKind::Entry;
        let (id, mut at) = self.builder.function(name, kind, span, parameters.len(), 0)?;
        self.builder.visit(parameters.len(), span)?;
        self.scoped(|this| {
            for (name, slot) in parameters.iter().zip(0..) {
                if let Some(name) = name {
                    this.bind(*name, Atom::Slot(slot), Meaning::Outermost)?;
                }
            }
            let mut last = body;
            if let ExprKind::Block(statements, result) = &body.kind {
                this.statements(statements, &mut at, Meaning::Outermost)?;
                last = result;
            }
            let value = this.operand(last, &mut at)?;
            this.emit(at, Expr::Value(value), last.span)
        })?;
        Ok(id)
    }

    /// Forgets afterwards the variables that `inner` binds.
    pub(super) fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        let mark = self.scopes.mark();
        let result = inner(self);
        self.scopes.restore(mark);
        result
    }

    pub(super) fn bind(&mut self, name: Name, atom: Atom, visibility: Visibility) -> Lowered {
        self.scopes.push(name.symbol, atom);
        // Neither `_` nor `@12` is a variable to the user.
        let spelling = self.spelling(name);
        if spelling != "_" && !spelling.starts_with('@') {
            self.scopes.chain = Some(self.link(name, visibility(atom))?);
        }
        Ok(())
    }

    /// Makes a binding that continues with the current chain.
    pub(super) fn link(&mut self, name: Name, meaning: Meaning) -> Lowered<BindingId> {
        let (spelling, outer) = (self.spelling(name).to_owned(), self.scopes.chain);
        self.builder.binding(Binding { name: spelling, meaning, outer }, name.span)
    }

    pub(super) fn emit(&mut self, at: Cursor, expr: Expr, span: Span) -> Lowered {
        self.builder.emit(at.label, Term { expr, depth: at.depth, span, scope: self.scopes.chain })
    }

    /// Emits a `Let` of the term at `bound`, and moves the cursor to its body.
    pub(super) fn emit_let(&mut self, bound: Cursor, at: &mut Cursor, span: Span) -> Lowered<Atom> {
        let body = self.builder.cursor(at.depth + 1);
        self.emit(*at, Expr::Let { bound: bound.label, body: body.label }, span)?;
        Ok(Atom::Slot(std::mem::replace(at, body).depth))
    }

    /// Binds the result of one operation in the next slot.
    pub(super) fn temporary(&mut self, expr: Expr, at: &mut Cursor, span: Span) -> Lowered<Atom> {
        let bound = self.builder.cursor(at.depth);
        self.emit(bound, expr, span)?;
        self.emit_let(bound, at, span)
    }

    /// Evaluates an expression to an atom, in the next slot unless it takes no step.
    pub(super) fn operand(&mut self, expr: &'a tree::Expr, at: &mut Cursor) -> Lowered<Atom> {
        let bound = self.builder.cursor(at.depth);
        self.lower(expr, bound, Destination::Bound)?;
        match self.builder.retract_value(bound.label) {
            Some(atom) => Ok(atom),
            None => self.emit_let(bound, at, expr.span),
        }
    }

    pub(super) fn operands(
        &mut self,
        all: &'a [tree::Expr],
        at: &mut Cursor,
    ) -> Lowered<Vec<Atom>> {
        let mut atoms = Vec::with_capacity(all.len());
        for expr in all {
            atoms.push(self.operand(expr, at)?);
        }
        Ok(atoms)
    }

    /// Ends with an atom or one operation, in whatever way the destination needs.
    pub(super) fn deliver(
        &mut self,
        expr: Expr,
        mut at: Cursor,
        to: Destination,
        span: Span,
    ) -> Lowered {
        match (expr, to) {
            (Expr::Value(condition), Destination::Branch { then, otherwise }) => {
                self.test(condition, at, [then, otherwise], span)
            }
            (
                Expr::Binary { operator: Binary::Compare(comparison), left, right },
                Destination::Branch { then, otherwise },
            ) => self.emit(at, Expr::If { comparison, left, right, then, otherwise }, span),
            (expr @ Expr::Value(_), _)
            | (expr, Destination::Bound)
            | (expr @ (Expr::Call { .. } | Expr::Apply { .. }), Destination::Returned) => {
                self.emit(at, expr, span)
            }
            (expr, _) => {
                let result = self.temporary(expr, &mut at, span)?;
                self.deliver(Expr::Value(result), at, to, span)
            }
        }
    }

    fn test(&mut self, value: Atom, at: Cursor, [yes, no]: [Label; 2], span: Span) -> Lowered {
        match value {
            Atom::Constant(Shape::TRUE) => self.builder.jump(at.label, yes),
            Atom::Constant(Shape::FALSE) => self.builder.jump(at.label, no),
            _ => {
                let neither = self.builder.cursor(at.depth);
                let arms =
                    vec![(Pattern::Shape(Shape::TRUE), yes), (Pattern::Shape(Shape::FALSE), no)];
                self.emit(
                    at,
                    Expr::Case { scrutinee: value, arms, otherwise: neither.label },
                    span,
                )?;
                self.emit(neither, Expr::Fail { failure: Failure::NotBoolean, value }, span)?;
            }
        }
        Ok(())
    }
}

/// A value of this shape, which takes no step if it has no fields.
pub(super) fn build(shape: Shape, fields: Vec<Atom>) -> Expr {
    if fields.is_empty() {
        Expr::Value(Atom::Constant(shape))
    } else {
        Expr::Build { shape, fields }
    }
}

pub(super) fn boolean(truth: bool) -> Shape {
    if truth { Shape::TRUE } else { Shape::FALSE }
}
