//! Which shapes a constructor's pattern stands for. Types are ignored, so that goes by its name.

use super::Emitter;
use super::matching::Test;
use crate::core::{Atom, Form, OcamlForm, Shape};
use crate::ocaml::ir::{Pattern, PatternKind};

impl Emitter<'_> {
    /// The shapes that a pattern may match. For a constructor, they are all those of its name that
    /// fit its argument.
    pub(super) fn shapes_of(&self, pattern: &Pattern) -> Vec<Shape> {
        let (name, exception, argument) = match &pattern.kind {
            PatternKind::Constructor { name, exception, argument } => (name, exception, argument),
            PatternKind::Shape(Shape::CONS, _) if self.unit.shapes.has_own_cons => {
                return vec![Shape::CONS, Shape::OWN_CONS];
            }
            PatternKind::Shape(shape, _) => return vec![*shape],
            _ => return Vec::new(),
        };
        // A name that means an exception in this scope may still, by its type, mean an earlier
        // variant.
        let is_meant = |&shape: &Shape| match self.unit.form(shape) {
            OcamlForm::Exception { is_local, .. } => exception.is_none() && !is_local,
            form => matches!(form, OcamlForm::Variant { .. }),
        };
        let named = self.unit.shapes_named(self.unit.spelling(*name)).filter(is_meant);
        let argument = argument.as_deref().map(|it| &it.kind);
        let fits = |&shape: &Shape| match (self.unit.form(shape), argument) {
            (_, Some(PatternKind::Any)) => true,
            (form, None) => form.declared_arity() == 0,
            (form, Some(PatternKind::Record(fields))) if !form.labels().is_empty() => fields
                .iter()
                .all(|(name, _)| form.labels().iter().any(|it| it == self.unit.spelling(*name))),
            (form, Some(inner)) if !form.labels().is_empty() => {
                matches!(inner, PatternKind::Bind(..) | PatternKind::Or { .. })
            }
            (form, Some(inner)) => match (form.declared_arity(), self.tuple_fields(inner)) {
                (arity, Some(fields)) => arity == 1 || arity == fields.len(),
                (arity, None) => {
                    arity == 1
                        || arity > 1
                            && matches!(inner, PatternKind::Bind(..) | PatternKind::Or { .. })
                }
            },
        };
        exception.map(|it| it.shape).into_iter().chain(named).filter(fits).collect()
    }

    fn tuple_fields<'p>(&self, pattern: &'p PatternKind) -> Option<&'p [Pattern]> {
        match pattern {
            PatternKind::Shape(shape, fields)
                if matches!(self.unit.builder.program.form(*shape), Form::Tuple(2..)) =>
            {
                Some(fields)
            }
            _ => None,
        }
    }

    /// The tests on a value of this shape, whose fields are in the slots from `first` on.
    pub(super) fn field_tests<'p>(
        &self,
        pattern: &'p Pattern,
        shape: Shape,
        whole: Atom,
        first: u32,
    ) -> Vec<Test<'p>> {
        let each = |fields: &'p [Pattern]| {
            (first..).zip(fields).map(|(slot, it)| Test::Matches(Atom::Slot(slot), it))
        };
        let (exception, argument) = match &pattern.kind {
            PatternKind::Constructor { exception, argument, .. } => {
                (exception, argument.as_deref())
            }
            PatternKind::Shape(_, fields) => return each(fields).collect(),
            _ => return Vec::new(),
        };
        let form = self.unit.form(shape);
        let identity = exception.filter(|it| it.shape == shape).and_then(|it| it.identity);
        let own = Atom::Slot(first + form.declared_arity() as u32);
        let mut tests: Vec<_> =
            identity.map(|it| Test::Identity(own, it, pattern.span)).into_iter().collect();
        match argument.filter(|it| !matches!(it.kind, PatternKind::Any)) {
            None => {}
            Some(record) if !form.labels().is_empty() => tests.push(Test::Matches(whole, record)),
            Some(only) if form.declared_arity() == 1 => {
                tests.push(Test::Matches(Atom::Slot(first), only))
            }
            Some(several) => match self.tuple_fields(&several.kind) {
                Some(fields) => tests.extend(each(fields)),
                None => tests.push(Test::NeedsTypes(pattern.span)),
            },
        }
        tests
    }
}
