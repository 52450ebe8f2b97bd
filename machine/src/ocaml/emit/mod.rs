//! From [`ir`](super::ir) to the core, one function at a time.

mod applications;
mod constructors;
mod expressions;
mod matching;
mod operations;
mod representation;
mod state;
mod switches;
mod tail_mod_cons;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ir::{self, FunctionIndex, Variable};
use super::unit::Unit;
use crate::core::*;
use crate::lower::{Cursor, Lowered};
use crate::source::{Sources, Span};

/// Where the next term goes, how many slots it sees, and their names.
#[derive(Clone, Copy)]
struct Position {
    label: TermId,
    depth: u32,
    scope: Option<BindingId>,
}

/// What is done with an expression's result.
#[derive(Clone, Copy)]
enum Destination {
    /// The function returns it, so a call is a tail call.
    Return,
    /// A `Let` binds it.
    Bind,
    /// It is a condition, and only chooses where to go on.
    Branch { then: TermId, otherwise: TermId },
    /// The function returns it inside the constructors of this context.
    Plug(Atom),
}

/// Where the function that is being emitted has a variable.
#[derive(Clone, Copy)]
enum Location {
    Atom(Atom),
    /// It is a function of the same `let rec`, whose closure is built where it is needed.
    Sibling(FunctionIndex),
}

struct Emitter<'a> {
    unit: Unit,
    sources: &'a Sources,
    locations: Vec<Location>,
    labelled: FxHashMap<FunctionIndex, Shape>,
    /// Whether the variables that are being bound belong to an entry's outermost block.
    is_outermost: bool,
    /// Whether the function that is being emitted has `[@tail_mod_cons]`.
    is_tail_mod_cons: bool,
    /// The twins of such functions, and the last parameter of each twin.
    twins: FxHashMap<FunctionIndex, FunctionIndex>,
    context: Variable,
}

/// Emits every function that has an id in the core program, and all that those use.
pub(super) fn program(mut unit: Unit, sources: &Sources) -> Lowered<Program> {
    let context = unit.variable(None);
    let locations = vec![Location::Atom(Atom::Constant(Shape::UNIT)); unit.variables.len()];
    let (labelled, is_outermost, is_tail_mod_cons, twins) = Default::default();
    let mut emitter = Emitter {
        unit,
        sources,
        locations,
        labelled,
        is_outermost,
        is_tail_mod_cons,
        twins,
        context,
    };
    while let Some((function, Cursor { label, depth })) = emitter.unit.unemitted.pop() {
        emitter.function(function, Position { label, depth, scope: None })?;
    }
    emitter.list_representations();
    Ok(emitter.unit.builder.finish())
}

impl Emitter<'_> {
    fn function(&mut self, index: FunctionIndex, mut at: Position) -> Lowered {
        let function = self.unit.function(index);
        let (kind, span, siblings) = (function.kind, function.span, function.siblings.clone());
        let slots: Vec<_> = function.parameters.iter().chain(&function.captures).copied().collect();
        self.is_tail_mod_cons = function.is_tail_mod_cons;
        let Some(body) = function.body.as_ref().map(Rc::clone) else {
            return self.definitions(index, at);
        };
        self.is_outermost = kind == FunctionKind::Entry;
        for &(variable, sibling) in siblings.iter() {
            self.locations[variable.0] = Location::Sibling(sibling);
        }
        // Captures are named first, so that a parameter hides one of the same name.
        let parameters = self.unit.function(index).parameters.len();
        for slot in (parameters..slots.len()).chain(0..parameters) {
            self.bind(slots[slot], Atom::Slot(slot as u32), &mut at, span)?;
        }
        if slots[..parameters].last() == Some(&self.context) {
            return self.expression(
                &body,
                at,
                Destination::Plug(Atom::Slot(parameters as u32 - 1)),
            );
        } else if kind != FunctionKind::Entry {
            return self.expression(&body, at, Destination::Return);
        }
        let result = self.outermost(&body, &mut at)?;
        self.emit(at, Expr::Value(result), body.span)
    }

    /// An entry keeps the variables of its outermost block to the end, and makes no tail call.
    fn outermost(&mut self, body: &ir::Expr, at: &mut Position) -> Lowered<Atom> {
        self.is_outermost = true;
        match &body.kind {
            ir::ExprKind::Shared(body) => self.outermost(body, at),
            ir::ExprKind::Block(statements, result) => {
                for statement in statements {
                    match statement {
                        ir::Statement::Let(
                            variable,
                            main @ ir::Expr { kind: ir::ExprKind::Shared(_), .. },
                        ) => {
                            self.locations[variable.0] = Location::Atom(self.outermost(main, at)?);
                        }
                        _ => self.statement(statement, at)?,
                    }
                }
                self.outermost(result, at)
            }
            _ => self.operand(body, at),
        }
    }

    /// Runs each top-level definition. If one reaches something unsupported, that error becomes its
    /// value.
    fn definitions(&mut self, index: FunctionIndex, mut at: Position) -> Lowered {
        self.is_outermost = false;
        let definitions = std::mem::take(&mut self.unit.definitions);
        let count = self.unit.before_main.filter(|it| it.0 == index).map_or(usize::MAX, |it| it.1);
        for definition @ ir::Definition { global, value, .. } in definitions.iter().take(count) {
            let result = match value.may_fail() {
                true => self.emit_let(&mut at, value.span, |this, at| {
                    this.catch(Thrown::Unsupported, value, at)
                })?,
                false => self.operand(value, &mut at)?,
            };
            if let Some((number, name)) = *global {
                self.primitive(Primitive::Define(number), vec![result], &mut at, name)?;
            }
            if value.may_fail() {
                self.skip_if_raised(definition, result, &mut at)?;
            }
            at.depth = 0;
        }
        self.unit.definitions = definitions;
        let end =
            self.primitive(Primitive::EndDefinitions, Vec::new(), &mut at, Span::default())?;
        self.emit(at, Expr::Value(end), Span::default())
    }

    fn emit(&mut self, at: Position, expr: Expr, span: Span) -> Lowered {
        self.unit.builder.emit(at.label, Term { expr, depth: at.depth, span, scope: at.scope })
    }

    /// A place for another term, with the slots and names of `at`, and `more` further slots.
    fn new_position(&mut self, at: Position, more: usize) -> Position {
        let depth = at.depth.saturating_add(more as u32);
        Position { label: self.unit.builder.cursor(depth).label, depth, scope: at.scope }
    }

    /// Emits a `Let` of what `bound` emits, moves `at` to its body, and gives its slot.
    fn emit_let(
        &mut self,
        at: &mut Position,
        span: Span,
        bound: impl FnOnce(&mut Self, Position) -> Lowered,
    ) -> Lowered<Atom> {
        let (inner, body) = (self.new_position(*at, 0), self.new_position(*at, 1));
        self.emit(*at, Expr::Let { bound: inner.label, body: body.label }, span)?;
        bound(self, inner)?;
        Ok(Atom::Slot(std::mem::replace(at, body).depth))
    }

    /// Emits a `Let` of a single term, and gives its slot.
    fn let_term(&mut self, expr: Expr, at: &mut Position, span: Span) -> Lowered<Atom> {
        self.emit_let(at, span, |this, at| this.emit(at, expr, span))
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        operands: Vec<Atom>,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        let primitive = match primitive {
            Primitive::String(bytes) if self.unit.has_state() => {
                Primitive::Runtime(Runtime::Text(bytes))
            }
            Primitive::Same if self.may_see_casts(span) => {
                return self.call_comparison("same", operands, at, span);
            }
            other => other,
        };
        self.let_term(Expr::Primitive { primitive, operands }, at, span)
    }

    fn build(
        &mut self,
        shape: Shape,
        fields: Vec<Atom>,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        match fields.is_empty() {
            true => Ok(Atom::Constant(shape)),
            false if self.unit.is_mutable(shape) => {
                self.runtime(Runtime::Block(shape), fields, at, span)
            }
            false => self.let_term(Expr::Build { shape, fields }, at, span),
        }
    }

    fn list(&mut self, items: &[Atom], tail: Atom, at: &mut Position, span: Span) -> Lowered<Atom> {
        items
            .iter()
            .try_rfold(tail, |tail, &item| self.build(Shape::CONS, vec![item, tail], at, span))
    }

    /// Records where a variable is, and names it in the terms that follow.
    fn bind(&mut self, variable: Variable, atom: Atom, at: &mut Position, span: Span) -> Lowered {
        self.locations[variable.0] = Location::Atom(atom);
        if let Some(name) = self.unit.variables[variable.0] {
            let meaning =
                if self.is_outermost { Meaning::Outermost(atom) } else { Meaning::Local(atom) };
            let name = crate::source::printable(self.unit.spelling(name)).into_owned();
            at.scope =
                Some(self.unit.builder.binding(Binding { name, meaning, outer: at.scope }, span)?);
        }
        Ok(())
    }

    fn variable(&mut self, variable: Variable, at: &mut Position, span: Span) -> Lowered<Atom> {
        match self.locations[variable.0] {
            Location::Atom(atom) => Ok(atom),
            Location::Sibling(function) => self.closure(function, at, span),
        }
    }

    fn variables(
        &mut self,
        variables: &[Variable],
        at: &mut Position,
        span: Span,
    ) -> Lowered<Vec<Atom>> {
        self.unit.builder.visit(variables.len(), span)?;
        variables.iter().map(|&variable| self.variable(variable, at, span)).collect()
    }

    fn closure(&mut self, index: FunctionIndex, at: &mut Position, span: Span) -> Lowered<Atom> {
        let function = self.unit.function_id(index)?;
        let shape = match self.labelled.get(&index) {
            Some(&shape) => shape,
            None if self.unit.function(index).has_labels() => {
                let labels = self.unit.function(index).labels.clone();
                let labels = labels.into_iter().map(|label| self.unit.label(label)).collect();
                let shape =
                    self.unit.builder.shape(Form::Ocaml(OcamlForm::Labelled { function, labels }));
                *self.labelled.entry(index).or_insert(shape)
            }
            None => self.unit.builder.closure(function),
        };
        let captures = self.variables(&self.unit.function(index).captures.clone(), at, span)?;
        self.build(shape, captures, at, span)
    }
}
