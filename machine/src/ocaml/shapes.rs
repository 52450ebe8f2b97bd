//! The shapes of a program's constructors, records, tags and labels.
//!
//! Types are ignored, so declarations that look the same share a shape. It records its position in
//! each of them, for structural comparison.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ir::Label;
use super::unit::Unit;
use crate::core::{Form, OcamlForm, Program, Shape};
use crate::source::{Span, printable};
use crate::syntax::Symbol;

/// What follows a constructor's name in its declaration.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Payload {
    pub arity: u32,
    /// Those of an inline record.
    pub labels: Vec<String>,
}

#[derive(Default)]
pub(super) struct Shapes {
    /// Every variant, tag, exception and label, by its name.
    by_name: FxHashMap<String, Vec<Shape>>,
    /// Every record, inline or not, by each of its fields.
    by_field: FxHashMap<String, Vec<Shape>>,
    /// The exceptions of the program that is being extended, by their declaration, last first.
    existing_exceptions: FxHashMap<(Span, bool), Vec<Shape>>,
    variant_types: u32,
    /// The records that some declaration gives a mutable field. All their values get a cell.
    mutable: FxHashSet<Shape>,
    /// The shapes whose representation in OCaml does not follow from their positions.
    irregular: FxHashSet<Shape>,
    /// The constructors that some type has as its only one.
    alone: FxHashSet<Shape>,
    /// Whether the program declares a `( :: )`.
    pub has_own_cons: bool,
}

impl Shapes {
    /// Indexes the shapes of a program. Its declarations are about to be read again.
    pub fn of(program: &mut Program) -> Shapes {
        let mut shapes = Shapes::default();
        for (shape, form) in (0..).map(Shape).zip(&mut program.shapes) {
            let Form::Ocaml(form) = form else { continue };
            shapes.index(shape, form);
            match form {
                OcamlForm::Variant { positions, .. } => positions.clear(),
                OcamlForm::Exception { span, is_local, .. } => {
                    shapes.existing_exceptions.entry((*span, *is_local)).or_default().push(shape);
                }
                _ => {}
            }
        }
        shapes.existing_exceptions.values_mut().for_each(|all| all.reverse());
        shapes
    }

    fn index(&mut self, shape: Shape, form: &OcamlForm) {
        if let Some(name) = form.name() {
            self.by_name.entry(name.to_owned()).or_default().push(shape);
        }
        for label in form.labels() {
            self.by_field.entry(label.clone()).or_default().push(shape);
        }
    }
}

impl Unit {
    /// The form of a shape that only OCaml has.
    pub fn form(&self, shape: Shape) -> &OcamlForm {
        match self.builder.program.form(shape) {
            Form::Ocaml(form) => form,
            _ => &OcamlForm::Undecided,
        }
    }

    /// The variants, tags, exceptions and labels of a name, oldest first.
    pub fn shapes_named(&self, name: &str) -> impl DoubleEndedIterator<Item = Shape> {
        self.shapes.by_name.get(name).into_iter().flatten().copied()
    }

    pub fn variants_named(&self, name: &str) -> impl DoubleEndedIterator<Item = Shape> {
        self.shapes_named(name).filter(|&it| matches!(self.form(it), OcamlForm::Variant { .. }))
    }

    /// Whether a constructor is not the only one of its type.
    pub fn has_rivals(&self, name: &str) -> bool {
        self.shapes_named(name).any(|it| !self.shapes.alone.contains(&it))
    }

    pub fn is_mutable(&self, shape: Shape) -> bool {
        self.has_state() && (shape == Shape::ARRAY || self.shapes.mutable.contains(&shape))
    }

    pub fn make_mutable(&mut self, shape: Shape) {
        self.shapes.mutable.insert(shape);
    }

    pub fn is_irregular(&self, shape: Shape) -> bool {
        self.shapes.irregular.contains(&shape)
    }

    pub fn make_irregular(&mut self, shapes: impl IntoIterator<Item = Shape>) {
        self.shapes.irregular.extend(shapes);
    }

    /// The shape of a first-class module with these values.
    pub fn package(&mut self, labels: Vec<String>) -> Shape {
        let mut same = labels.first().into_iter().flat_map(|it| self.records_with(it));
        let known = same.find(|it| self.form(it.0).labels() == labels).map(|it| it.0);
        drop(same);
        known.unwrap_or_else(|| self.add_shape(OcamlForm::Module { labels }))
    }

    /// The records that have a field, each with its position, oldest first.
    pub fn records_with(&self, field: &str) -> impl DoubleEndedIterator<Item = (Shape, u32)> {
        self.shapes.by_field.get(field).into_iter().flatten().filter_map(move |&shape| {
            let position = self.form(shape).labels().iter().position(|label| label == field)?;
            Some((shape, position as u32))
        })
    }

    fn add_shape(&mut self, form: OcamlForm) -> Shape {
        let shape = Shape(self.builder.program.shapes.len() as u64);
        self.shapes.index(shape, &form);
        self.builder.shape(Form::Ocaml(form))
    }

    /// Declares a variant type, and gives the shape of each constructor.
    pub fn declare_variants(&mut self, constructors: Vec<(String, Payload)>) -> Vec<Shape> {
        self.shapes.variant_types += 1;
        let declaration = self.shapes.variant_types;
        let declare = |(position, (name, payload)): (u32, (String, Payload))| {
            let shape = self.variant(name, payload);
            if let Form::Ocaml(OcamlForm::Variant { positions, .. }) =
                &mut self.builder.program.shapes[shape.index()]
            {
                positions.push((declaration, position));
            }
            shape
        };
        let shapes: Vec<_> = (0..).zip(constructors).map(declare).collect();
        self.shapes.alone.extend(shapes.first().filter(|_| shapes.len() == 1));
        shapes
    }

    pub fn variant(&mut self, name: String, Payload { arity, labels }: Payload) -> Shape {
        let known = self.shapes_named(&name).find(|&shape| {
            matches!(self.form(shape), OcamlForm::Variant { arity: a, labels: l, .. }
                if *a == arity && *l == labels)
        });
        known.unwrap_or_else(|| {
            let positions = Vec::new();
            self.add_record(OcamlForm::Variant { name, arity, labels, positions, is_ordered: true })
        })
    }

    pub fn record(&mut self, labels: Vec<String>) -> Shape {
        let form = |is_ordered| OcamlForm::Record { labels: labels.clone(), is_ordered };
        let same = [form(true), form(false)];
        let known = self.records_with(&labels[0]).find(|it| same.contains(self.form(it.0)));
        known.map(|(shape, _)| shape).unwrap_or_else(|| self.add_record(form(true)))
    }

    /// Adds a form, and notes whether its fields are also declared in another order.
    fn add_record(&mut self, form: OcamlForm) -> Shape {
        let others = form.labels().first().into_iter().flat_map(|it| self.records_with(it));
        let has_same_fields = |&other: &Shape| {
            let other = self.form(other);
            other.name() == form.name() && has_exactly(other.labels(), form.labels())
        };
        let reordered: Vec<_> = others.map(|(shape, _)| shape).filter(has_same_fields).collect();
        let shape = self.add_shape(form);
        for unordered in reordered.iter().flat_map(|&other| [other, shape]) {
            if let Form::Ocaml(
                OcamlForm::Variant { is_ordered, .. } | OcamlForm::Record { is_ordered, .. },
            ) = &mut self.builder.program.shapes[unordered.index()]
            {
                *is_ordered = false;
            }
        }
        shape
    }

    pub fn exception(
        &mut self,
        name: String,
        payload: Payload,
        is_local: bool,
        span: Span,
    ) -> Shape {
        let existing =
            self.shapes.existing_exceptions.get_mut(&(span, is_local)).and_then(Vec::pop);
        let Payload { arity, labels } = payload;
        existing.unwrap_or_else(|| {
            self.add_shape(OcamlForm::Exception { name, arity, labels, is_local, span })
        })
    }

    pub fn tag(&mut self, name: Symbol, has_argument: bool) -> Shape {
        self.intern(OcamlForm::Tag { name: self.spelling(name).to_owned(), has_argument })
    }

    pub fn label(&mut self, label: Label) -> Shape {
        let Some(&name) = label.name() else { return Shape::UNIT };
        let is_optional = matches!(label, Label::Optional(_));
        self.intern(OcamlForm::Label { name: self.spelling(name).to_owned(), is_optional })
    }

    pub fn unsupported(&mut self, what: &str, span: Span) -> Shape {
        self.add_shape(OcamlForm::Unsupported { what: printable(what).into_owned(), span })
    }

    fn intern(&mut self, form: OcamlForm) -> Shape {
        let mut named = self.shapes_named(form.name().unwrap_or_default());
        let known = named.find(|&shape| *self.form(shape) == form);
        drop(named);
        known.unwrap_or_else(|| self.add_shape(form))
    }
}

/// Whether two lists of distinct fields hold the same ones.
pub(super) fn has_exactly(labels: &[String], fields: &[impl AsRef<str>]) -> bool {
    labels.len() == fields.len() && fields.iter().all(|it| labels.iter().any(|l| l == it.as_ref()))
}
