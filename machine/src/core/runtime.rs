//! What OCaml with state adds to the core: mutable cells, arrays, strings that can be indexed, and
//! the operations on them. Traces of format 3 store these as they are declared.
//!
//! A mutable value is a pointer to a `fold` cell, which holds a record, an array or bytes.

use serde::{Deserialize, Serialize};

use super::{Atom, Expr, Form, FunctionId, OcamlForm, Primitive, Program, Shape, TermId};

/// The shapes that follow `Some` in every program that [may have state](Program::may_have_state).
impl Shape {
    pub(crate) const ARRAY: Shape = Shape(272);
    pub(crate) const LONG_ARRAY: Shape = Shape(273);
    pub(crate) const TEXT: Shape = Shape(274);
    pub(crate) const BYTES: Shape = Shape(275);
    pub(crate) const SHARED_TEXT: Shape = Shape(276);
    pub(crate) const INT32: Shape = Shape(277);
    pub(crate) const INT64: Shape = Shape(278);
    pub(crate) const OWN_CONS: Shape = Shape(279);
    pub(crate) const HOLE: Shape = Shape(280);
    pub(crate) const CYCLE: Shape = Shape(281);
}

impl OcamlForm {
    /// The forms from [`Shape::ARRAY`] on.
    pub(crate) fn of_state() -> [Form; 10] {
        use OcamlForm::*;
        [Array, LongArray, Text, Bytes, SharedText, Int32, Int64, OwnCons, Hole, Cycle]
            .map(Form::Ocaml)
    }
}

/// The two kinds of value that are indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Sequence {
    Array,
    /// Bytes, whose elements are characters. What only reads also takes a string.
    Bytes,
}

/// An operation of OCaml's runtime. Only `Charge` costs anything.
///
/// It is stuck (`bad-value`) on operands of the wrong kind, and on a range that is out of bounds.
/// On a cell that [`Skip`](Runtime::Skip) has spoilt, it raises what the cell holds. So do `Field`,
/// `FieldAt`, `Size` and `Order`, which also look into mutable cells. An array without elements is
/// the constant [`Shape::ARRAY`], and has no cell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Runtime {
    /// `v…`: a new cell with a record or an array of this shape.
    Block(Shape),
    /// `v`: what the record `v` holds now, if it is mutable. Any other value is its own result.
    Contents,
    /// `r, v`: writes the field of `r` at the position that is listed for its shape.
    SetField(Vec<(Shape, u32)>),
    /// `s`: the number of elements.
    Length(Sequence),
    /// `s, i`: an element. Out of bounds it raises this exception of `"index out of bounds"`, if
    /// there is one.
    Get(Sequence, Option<Shape>),
    /// `s, i, v`: writes an element, with bounds as for `Get`.
    Set(Sequence, Option<Shape>),
    /// `n, v`: a new cell with `n` times the element `v`.
    Make(Sequence),
    /// `s, i, n`: a new array, or a new string, of the `n` elements from `i` on.
    Slice(Sequence),
    /// `l`: a new array of the arrays in a list, or a new string of its strings and characters.
    Join(Sequence),
    /// `s, i, t, j, n`: copies `n` elements of `s` from `i` on, as they were, to `t` from `j` on.
    Blit(Sequence),
    /// `s, i, n, v`: writes `v` to the `n` elements from `i` on.
    Fill(Sequence),
    /// No operands: a new string of these bytes.
    Text(Vec<u8>),
    /// `s, t`: the length of the longest common prefix of two strings.
    CommonPrefix,
    /// `n`: costs `n`, and gives `()`.
    Charge,
    /// `c, v`: puts `v` into the innermost hole of a context, that into the next, and so on. A
    /// context is `[]`, or `head :: context` for a list without its tail, or an
    /// [`OcamlForm::Hole`].
    Plug,
    /// `v`: the number that is listed for its shape, by rising shape, or else
    /// [`INTEGER`](representation::INTEGER) or [`OTHER`](representation::OTHER). It is stuck on a constant that is
    /// not listed.
    Representation(Vec<(Shape, i64)>),
    /// No operands: notes that the program has written output, which goes nowhere.
    Output,
    /// `v`: ends a top-level definition that has raised the unsupported `v`. Every mutable cell that
    /// its `globals` can reach, through code too, holds the constant `spoilt` from now on. If it
    /// `has_no_name`, the run notes that it was skipped.
    Skip { globals: Vec<u32>, spoilt: Shape, has_no_name: bool },
}

/// How OCaml lays a value out: one of these kinds, plus [`KINDS`](representation::KINDS) times a number.
/// `std/ocaml/runtime.ml` has the same numbers.
pub(crate) mod representation {
    pub const KINDS: i64 = 8;
    /// An integer.
    pub const INTEGER: i64 = 0;
    /// A constant that is represented by the number.
    pub const IMMEDIATE: i64 = 1;
    /// A block of its fields, whose tag is the number.
    pub const BLOCK: i64 = 2;
    /// A polymorphic variant with an argument, whose hash is the number.
    pub const TAGGED: i64 = 3;
    pub const ARRAY: i64 = 4;
    pub const STRING: i64 = 5;
    /// A boxed integer with this number of bits.
    pub const BOXED: i64 = 6;
    /// A block that is not looked into, or with the number 1, a constant that only types tell.
    pub const OTHER: i64 = 7;
}

impl Runtime {
    /// `None` if that depends on a shape.
    pub(crate) fn operands(&self) -> Option<usize> {
        use Runtime::*;
        Some(match self {
            Block(_) => return None,
            Text(_) | Output => 0,
            Contents | Length(_) | Join(_) | Charge | Representation(_) | Skip { .. } => 1,
            SetField(_) | Get(..) | Make(_) | CommonPrefix | Plug => 2,
            Set(..) | Slice(_) => 3,
            Fill(_) => 4,
            Blit(_) => 5,
        })
    }

    pub(crate) fn writes(&self) -> bool {
        matches!(
            self,
            Runtime::SetField(_) | Runtime::Set(..) | Runtime::Blit(_) | Runtime::Fill(_)
        )
    }
}

/// Something outside a term that its evaluation may use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mention {
    Global(u32),
    Function(FunctionId),
}

impl Program {
    /// Whether it is OCaml that may use [`Runtime`]. An OCaml program of trace format 2 may not.
    pub fn may_have_state(&self) -> bool {
        matches!(self.shapes.get(Shape::ARRAY.index()), Some(Form::Ocaml(OcamlForm::Array)))
    }

    /// Whether any of its terms writes to a mutable value.
    pub(crate) fn writes(&self) -> bool {
        self.terms.iter().any(|term| {
            matches!(&term.expr, Expr::Primitive { primitive: Primitive::Runtime(it), .. } if it.writes())
        })
    }

    /// What is named in a term and its subterms.
    pub(crate) fn mentions(&self, root: TermId) -> Vec<Mention> {
        let (mut pending, mut seen) = (vec![root], rustc_hash::FxHashSet::default());
        let mut found = Vec::new();
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            let expr = &self.term(id).expr;
            let constant = |atom| if let Atom::Constant(shape) = atom { Some(shape) } else { None };
            let mut shapes: Vec<_> = expr.atoms().into_iter().filter_map(constant).collect();
            match *expr {
                Expr::Let { bound: a, body: b } | Expr::If { then: a, otherwise: b, .. } => {
                    pending.extend([a, b]);
                }
                Expr::Case { ref arms, otherwise, .. } => {
                    pending.extend(arms.iter().map(|arm| arm.1).chain([otherwise]));
                }
                Expr::Catch { body, .. } => pending.push(body),
                Expr::Build { shape, .. } => shapes.push(shape),
                Expr::Call { function, .. } | Expr::Lazy { function, .. } => {
                    found.push(Mention::Function(function));
                }
                Expr::Primitive { primitive: Primitive::Global(number), .. } => {
                    found.push(Mention::Global(number));
                }
                _ => {}
            }
            let closures = shapes.into_iter().filter_map(|shape| self.closure_function(shape));
            found.extend(closures.map(Mention::Function));
        }
        found
    }
}
