//! `[@tail_mod_cons]`: a call that is a field of the result takes no stack.
//!
//! Such a function has a twin with one more parameter, the context of the constructors that wait for
//! its result. The call becomes a tail call of the twin, which in the end [plugs](Runtime::Plug) its
//! value into the context.

use super::{Destination, Emitter, Location, Position};
use crate::core::{Atom, Expr, Runtime, Shape};
use crate::lower::Lowered;
use crate::ocaml::ir::{self, ExprKind, FunctionIndex, Label, Variable};
use crate::source::Span;
use crate::syntax::with_stack;

impl Emitter<'_> {
    /// Whether a call can go to the twin, which needs the captures of the function one by one.
    pub(super) fn has_twin(&self, function: FunctionIndex, variable: Option<Variable>) -> bool {
        let callee = self.unit.function(function);
        let is_sibling =
            variable.is_some_and(|it| matches!(self.locations[it.0], Location::Sibling(_)));
        callee.is_tail_mod_cons && (is_sibling || callee.captures.is_empty())
    }

    /// The field of a constructor that ends in such a call. Of several, `[@tailcall]` marks it.
    pub(super) fn hole(&self, expr: &ir::Expr) -> Option<usize> {
        let fields = match &expr.kind {
            ExprKind::Build(shape, fields) if !self.unit.is_mutable(*shape) => fields,
            ExprKind::List(items) => items,
            _ => return None,
        };
        let holes: Vec<_> =
            (0..fields.len()).filter(|&at| self.ends_in_call(&fields[at])).collect();
        let preference =
            |&at: &usize| match self.sources.text(fields[at].span).split_once("tailcall") {
                Some((_, rest)) if rest.trim_start().starts_with("false") => 0,
                Some(_) => 2,
                None => 1,
            };
        if let [only] = holes[..] { Some(only) } else { holes.into_iter().max_by_key(preference) }
    }

    fn ends_in_call(&self, expr: &ir::Expr) -> bool {
        with_stack(|| match &expr.kind {
            ExprKind::Call(function, variable, _) => self.has_twin(*function, *variable),
            ExprKind::Block(_, result) => self.ends_in_call(result),
            ExprKind::If(parts) => parts[1..].iter().any(|it| self.ends_in_call(it)),
            ExprKind::Match(_, arms) => arms.iter().any(|arm| self.ends_in_call(&arm.body)),
            _ => self.hole(expr).is_some(),
        })
    }

    /// Evaluates the other fields of a constructor, and then the one at `hole` in their context. As
    /// in OCaml, the first constructor takes them from the right, and the later ones from the left.
    pub(super) fn build_around(
        &mut self,
        expr: &ir::Expr,
        hole: usize,
        mut at: Position,
        then: Destination,
    ) -> Lowered {
        let (span, nil) = (expr.span, Atom::Constant(Shape::NIL));
        let mut context = if let Destination::Plug(context) = then { context } else { nil };
        let (shape, fields, hole) = match &expr.kind {
            ExprKind::Build(shape, fields) => (Some(*shape), &fields[..], hole),
            ExprKind::List(items) => {
                for item in &items[..hole] {
                    let head = self.operand(item, &mut at)?;
                    context = self.build(Shape::CONS, vec![head, context], &mut at, span)?;
                }
                (None, &items[hole..], 0)
            }
            _ => unreachable!("only these have a hole"),
        };
        if shape.is_some() || fields.len() > 1 {
            let mut order: Vec<_> = (0..fields.len()).filter(|&it| it != hole).collect();
            if context == nil || shape.is_none() {
                order.reverse();
            }
            let mut atoms = vec![nil; fields.len()];
            for field in order {
                atoms[field] = self.operand(&fields[field], &mut at)?;
            }
            let node = match shape {
                Some(shape) => self.build(shape, atoms, &mut at, span)?,
                None => {
                    self.list(&atoms[..atoms.len() - 1], atoms[atoms.len() - 1], &mut at, span)?
                }
            };
            context = self.build(
                Shape::HOLE,
                vec![node, Atom::Int(hole as i64), context],
                &mut at,
                span,
            )?;
        }
        self.expression(&fields[hole], at, Destination::Plug(context))
    }

    pub(super) fn call_twin(
        &mut self,
        index: FunctionIndex,
        arguments: &[ir::Expr],
        context: Atom,
        mut at: Position,
        span: Span,
    ) -> Lowered {
        let mut arguments = self.operands(arguments, &mut at)?;
        arguments.push(context);
        arguments.extend(self.variables(
            &self.unit.function(index).captures.clone(),
            &mut at,
            span,
        )?);
        let twin = *self.twins.entry(index).or_insert_with(|| {
            let mut twin = ir::Function { id: None, ..self.unit.function(index).clone() };
            twin.parameters.push(self.context);
            twin.labels.push(Label::Positional);
            self.unit.functions.push(twin);
            FunctionIndex(self.unit.functions.len() - 1)
        });
        let function = self.unit.function_id(twin)?;
        self.emit(at, Expr::Call { function, arguments }, span)
    }

    pub(super) fn plug(
        &mut self,
        context: Atom,
        value: Atom,
        mut at: Position,
        span: Span,
    ) -> Lowered {
        let whole = self.runtime(Runtime::Plug, vec![context, value], &mut at, span)?;
        self.emit(at, Expr::Value(whole), span)
    }
}
