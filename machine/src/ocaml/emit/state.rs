//! Mutable records, `with`, and the definitions that are skipped.

use rustc_hash::FxHashSet;

use super::{Destination, Emitter, Position};
use crate::core::{Atom, Expr, OcamlForm, Pattern, Primitive, Runtime, Shape};
use crate::lower::Lowered;
use crate::ocaml::ir::{self, Definition, Mention};
use crate::source::Span;
use crate::syntax::Symbol;

const UNORDERED: &str = "a record whose fields two types declare in different orders, which decides the order of their effects";

impl Emitter<'_> {
    pub(super) fn runtime(
        &mut self,
        operation: Runtime,
        operands: Vec<Atom>,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        self.primitive(Primitive::Runtime(operation), operands, at, span)
    }

    /// What to take a value of one of these shapes apart by.
    pub(super) fn contents(
        &mut self,
        value: Atom,
        mut shapes: impl Iterator<Item = Shape>,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        match shapes.any(|it| self.unit.is_mutable(it)) {
            true => self.runtime(Runtime::Contents, vec![value], at, span),
            false => Ok(value),
        }
    }

    pub(super) fn set_field(
        &mut self,
        name: Symbol,
        operands: Vec<Atom>,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        let name = self.unit.spelling(name);
        let positions: Vec<_> =
            self.unit.records_with(name).filter(|it| self.unit.is_mutable(it.0)).collect();
        if positions.is_empty() {
            let what =
                format!("an assignment to `{name}`, which is no mutable field of a known type");
            return self.emit_let(at, span, |this, at| this.unsupported(&what, span, at, span));
        }
        self.unit.builder.visit(positions.len(), span)?;
        self.runtime(Runtime::SetField(positions), operands, at, span)
    }

    /// Whether only types could tell in which order the effects of a record's fields come.
    fn needs_order<'e>(&self, fields: impl IntoIterator<Item = &'e ir::Expr>) -> bool {
        self.unit.uses_state && fields.into_iter().filter(|it| it.may_act()).count() > 1
    }

    /// A constructor, a tuple, a record or an array.
    pub(super) fn construct(
        &mut self,
        shape: Shape,
        fields: &[ir::Expr],
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        use OcamlForm::{Record, Variant};
        if let Record { is_ordered: false, .. } | Variant { is_ordered: false, .. } =
            self.unit.form(shape)
            && self.needs_order(fields)
        {
            return self.emit_let(at, span, |this, at| this.unsupported(UNORDERED, span, at, span));
        }
        let fields = self.operands(fields, at)?;
        self.build(shape, fields, at, span)
    }

    /// `{ record with … }`, for every kind of record that has those fields. OCaml goes from the last
    /// field to the first, and reads each one that it keeps at its turn.
    pub(super) fn update(
        &mut self,
        record: &ir::Expr,
        fields: &[(Symbol, ir::Expr)],
        mut at: Position,
        then: Destination,
        span: Span,
    ) -> Lowered {
        let position = |this: &Self, shape, name: Symbol| {
            this.unit.form(shape).labels().iter().position(|it| it == this.unit.spelling(name))
        };
        let has_all =
            |&shape: &Shape| fields.iter().all(|it| position(self, shape, it.0).is_some());
        let with_first = fields
            .first()
            .into_iter()
            .flat_map(|it| self.unit.records_with(self.unit.spelling(it.0)));
        let shapes: Vec<_> = with_first.map(|(shape, _)| shape).filter(has_all).collect();
        let Some(&latest) = shapes.last() else {
            return self.unsupported("a record whose type is unknown", span, at, span);
        };
        let mut fields: Vec<_> = fields.iter().collect();
        fields.sort_by_cached_key(|it| std::cmp::Reverse(position(self, latest, it.0)));
        let needs_order = self.needs_order(fields.iter().map(|it| &it.1));
        let acting = || fields.iter().filter(|it| it.1.may_act());

        let record = self.operand(record, &mut at)?;
        let contents = self.contents(record, shapes.iter().copied(), &mut at, span)?;
        // Each new value, and what the record holds once that is computed.
        let (mut values, mut now) = (Vec::new(), contents);
        for (_, value) in &fields {
            let atom = self.operand(value, &mut at)?;
            if value.may_act() {
                now = self.contents(record, shapes.iter().copied(), &mut at, span)?;
            }
            values.push((atom, now));
        }
        let mut arms = Vec::new();
        for shape in shapes {
            let arity = self.unit.builder.program.arity(shape);
            let mut arm = self.new_position(at, arity);
            arms.push((Pattern::Shape(shape), arm.label));
            if needs_order
                && !acting().map(|it| position(self, shape, it.0)).is_sorted_by(|a, b| a > b)
            {
                self.unsupported(UNORDERED, span, arm, span)?;
                continue;
            }
            let new: Vec<_> =
                fields.iter().map(|it| position(self, shape, it.0)).zip(&values).collect();
            self.unit.builder.visit(arity * new.len() / 8, span)?;
            let mut atoms = Vec::new();
            for (field, slot) in (at.depth..arm.depth).enumerate() {
                let own = new.iter().find(|it| it.0 == Some(field));
                atoms.push(match (own, new.iter().rfind(|it| it.0 > Some(field))) {
                    (Some(&(_, &(value, _))), _) => value,
                    (_, Some(&(_, &(_, later)))) if later != contents => {
                        let operands = vec![later, Atom::Int(field as i64)];
                        self.primitive(Primitive::FieldAt, operands, &mut arm, span)?
                    }
                    _ => Atom::Slot(slot),
                });
            }
            let updated = self.build(shape, atoms, &mut arm, span)?;
            self.finish(updated, arm, then, span)?;
        }
        let otherwise = self.ill_typed(record, at, span)?;
        self.emit(at, Expr::Case { scrutinee: contents, arms, otherwise }, span)
    }

    /// If a definition's result is `Raised`, spoils the mutable values that it can reach.
    pub(super) fn skip_if_raised(
        &mut self,
        definition: &Definition,
        result: Atom,
        at: &mut Position,
    ) -> Lowered {
        let (span, has_no_name) =
            (definition.value.span, definition.global.is_none() && !definition.is_quiet);
        let globals = if self.unit.uses_state {
            self.globals_of(&definition.mentions, span)?
        } else {
            Vec::new()
        };
        if globals.is_empty() && !has_no_name || !self.unit.has_state() {
            return Ok(());
        }
        let spoilt = self
            .unit
            .unsupported("a mutable value that a skipped definition may have changed", span);
        let (mut raised, next) = (self.new_position(*at, 1), self.new_position(*at, 0));
        let arms = vec![(Pattern::Shape(Shape::RAISED), raised.label)];
        self.emit(*at, Expr::Case { scrutinee: result, arms, otherwise: next.label }, span)?;
        let cause = vec![Atom::Slot(at.depth)];
        self.runtime(Runtime::Skip { globals, spoilt, has_no_name }, cause, &mut raised, span)?;
        self.unit.builder.jump(raised.label, next.label);
        *at = next;
        Ok(())
    }

    /// The top-level values that some code names, itself or in the functions that it names.
    fn globals_of(&mut self, mentions: &[Mention], span: Span) -> Lowered<Vec<u32>> {
        let (mut pending, mut seen, mut globals) =
            (mentions.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(mention) = pending.pop() {
            match mention {
                _ if !seen.insert(mention) => {}
                Mention::Global(number) => globals.push(number),
                Mention::Function(function) => {
                    pending.extend(&self.unit.function(function).mentions)
                }
            }
        }
        self.unit.builder.visit(seen.len() / 16, span)?;
        Ok(globals)
    }
}
