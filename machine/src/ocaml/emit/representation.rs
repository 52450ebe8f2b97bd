//! How OCaml represents each shape, which `Hashtbl.hash` shows, and `Obj.magic` may.

use std::collections::BTreeMap;

use super::{Emitter, Position};
use crate::core::representation::*;
use crate::core::{Atom, Expr, Form, OcamlForm, Pattern, Primitive, Runtime, Shape, TermId};
use crate::lower::Lowered;
use crate::source::Span;

/// Stands for a constant or a block that only types could tell from others.
const UNKNOWN: i64 = OTHER + KINDS;

impl Emitter<'_> {
    /// Gives each new `Representation` its table, now that the program has all its shapes.
    pub(super) fn list_representations(&mut self) {
        let is_empty = |expr: &Expr| matches!(expr, Expr::Primitive { primitive: Primitive::Runtime(Runtime::Representation(it)), .. } if it.is_empty());
        if !self.unit.builder.program.terms.iter().any(|term| is_empty(&term.expr)) {
            return;
        }
        let table = self.representations();
        for term in self.unit.builder.program.terms.iter_mut().filter(|it| is_empty(&it.expr)) {
            if let Expr::Primitive { primitive, .. } = &mut term.expr {
                *primitive = Primitive::Runtime(Runtime::Representation(table.clone()));
            }
        }
    }

    fn representations(&self) -> Vec<(Shape, i64)> {
        use OcamlForm::*;
        let forms = (0..).map(Shape).zip(&self.unit.builder.program.shapes);
        let tags = self.constructor_tags();
        let of_form = |(shape, form): (Shape, &Form)| {
            let (kind, number) = match form {
                _ if self.unit.is_irregular(shape) => return (shape, UNKNOWN),
                Form::Tuple(0) | Form::Nil => (IMMEDIATE, 0),
                Form::Bool(truth) => (IMMEDIATE, i64::from(*truth)),
                Form::Tuple(_)
                | Form::Cons
                | Form::Ocaml(OwnCons | Record { is_ordered: true, .. }) => (BLOCK, 0),
                Form::Ocaml(Char(code)) => (IMMEDIATE, i64::from(*code)),
                Form::Ocaml(Variant { arity, is_ordered: true, .. }) => match tags.get(&shape.0) {
                    Some(&Some(tag)) => (if *arity == 0 { IMMEDIATE } else { BLOCK }, tag),
                    _ => return (shape, UNKNOWN),
                },
                Form::Ocaml(Tag { name, has_argument }) => {
                    let hash = name
                        .bytes()
                        .fold(0i32, |sum, it| sum.wrapping_mul(223).wrapping_add(it.into()));
                    (if *has_argument { TAGGED } else { IMMEDIATE }, i64::from((hash << 1) >> 1))
                }
                Form::Ocaml(Array | LongArray) => (ARRAY, 0),
                Form::Ocaml(Text | Bytes | SharedText) => (STRING, 0),
                Form::Ocaml(Int32) => (BOXED, 32),
                Form::Ocaml(Int64) => (BOXED, 64),
                _ => (OTHER, 0),
            };
            (shape, kind + KINDS * number)
        };
        forms.map(of_form).collect()
    }

    /// Constants and the other constructors of a type are numbered separately. `None` is for a shape
    /// whose declarations disagree.
    fn constructor_tags(&self) -> BTreeMap<u64, Option<i64>> {
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        for (shape, form) in (0..).zip(&self.unit.builder.program.shapes) {
            if let Form::Ocaml(OcamlForm::Variant { arity, positions, .. }) = form {
                for &(declaration, position) in positions {
                    kinds.entry((declaration, *arity == 0)).or_default().push((position, shape));
                }
            }
        }
        let mut tags = BTreeMap::new();
        for mut constructors in kinds.into_values() {
            constructors.sort_unstable();
            for (tag, (_, shape)) in (0..).zip(constructors) {
                let known = tags.entry(shape).or_insert(Some(tag));
                *known = known.filter(|&it| it == tag);
            }
        }
        tags
    }

    /// Emits a `Case`. In a program with `Obj.magic`, a value of another type than the arms' must not
    /// pass for one that they do not list: a character stands for its code, and the rest is
    /// unsupported.
    pub(super) fn case(
        &mut self,
        mut scrutinee: Atom,
        mut arms: Vec<(Pattern, TermId)>,
        mut otherwise: TermId,
        mut at: Position,
        span: Span,
    ) -> Lowered {
        let heads: Vec<_> =
            arms.iter().map(|it| it.0).filter(|&it| it != Pattern::Shape(Shape::RAISED)).collect();
        let has_handler = heads.len() < arms.len();
        match heads.first().filter(|_| self.may_see_casts(span)) {
            None => {}
            Some(Pattern::Int(_)) if has_handler => {}
            Some(Pattern::Int(_)) => {
                scrutinee = self.primitive(Primitive::CharCode, vec![scrutinee], &mut at, span)?
            }
            Some(Pattern::Shape(shape)) if shape.as_char().is_some() && !has_handler => {
                scrutinee =
                    self.primitive(Primitive::CharOfCode, vec![scrutinee], &mut at, span)?;
            }
            Some(Pattern::Shape(_)) => {
                let others = self.other_shapes_of_type(&heads);
                self.unit.builder.visit(self.unit.builder.program.shapes.len() / 16, span)?;
                arms.extend(
                    others
                        .into_iter()
                        .chain([Shape::RAISED])
                        .map(|it| (Pattern::Shape(it), otherwise)),
                );
                let other_type = self.new_position(at, 0);
                self.unsupported("a look into a value as another type", span, other_type, span)?;
                otherwise = other_type.label;
            }
        }
        self.emit(at, Expr::Case { scrutinee, arms, otherwise }, span)
    }

    pub(super) fn may_see_casts(&self, place: Span) -> bool {
        self.unit.has_casts && !self.sources.file(place.file).is_built_in()
    }

    /// The shapes that may be of one type with some of these.
    fn other_shapes_of_type(&self, heads: &[Pattern]) -> Vec<Shape> {
        use OcamlForm::{Char, Exception, OwnCons, Tag, Variant};
        let program = &self.unit.builder.program;
        let is_kin = |a: Shape, b: Shape| match (program.form(a), program.form(b)) {
            _ if self.unit.is_irregular(a) && self.unit.is_irregular(b) => true,
            (Form::Bool(_), Form::Bool(_)) => true,
            (
                Form::Nil | Form::Cons | Form::Ocaml(OwnCons),
                Form::Nil | Form::Cons | Form::Ocaml(OwnCons),
            ) => true,
            (Form::Ocaml(a), Form::Ocaml(b)) => match (a, b) {
                (Char(_), Char(_))
                | (Tag { .. }, Tag { .. })
                | (Exception { .. }, Exception { .. }) => true,
                (Variant { positions: a, .. }, Variant { positions: b, .. }) => {
                    a.iter().any(|a| b.iter().any(|b| a.0 == b.0))
                }
                _ => false,
            },
            _ => false,
        };
        let is_other = |&shape: &Shape| {
            heads.iter().any(|head| matches!(*head, Pattern::Shape(it) if is_kin(it, shape)))
                && !heads.contains(&Pattern::Shape(shape))
        };
        (0..program.shapes.len() as u64).map(Shape).filter(is_other).collect()
    }
}
