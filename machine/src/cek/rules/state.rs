//! OCaml's mutable cells, which [`Runtime`] specifies. Such a cell is a ↦ fold v, and a write
//! replaces v. The heap is persistent, so no other copy of it sees the write.

use super::*;
use crate::cek::Content;
use crate::core::{Primitive, Runtime, Thrown};
use crate::value::{Node, Row, Shape};

/// What a primitive gives, and the step that it reports.
pub(super) type Effect = Rule<(Value, Step)>;

/// Leaves a primitive, which then steps as `raise v` does.
#[cold]
pub(super) fn raise(v: Value) -> Pause {
    Problem::Uncaught(Thrown::Exception, v).into()
}

impl State {
    /// (primitive), for one that may look into the heap, change it or raise.
    #[inline(never)]
    pub(super) fn primitive_on_heap(
        &mut self,
        code: &Code,
        at: &Instruction,
        primitive: &Primitive,
        operands: &[Atom],
    ) -> Rule {
        let effect = match primitive {
            Primitive::Runtime(operation) => self.select_runtime(code, operation, operands),
            _ => self.read_through_cell(code, primitive, operands),
        };
        match effect {
            Ok((w, step)) => {
                self.bind(at, w);
                Ok(step)
            }
            Err(Pause::Stuck(problem)) => match *problem {
                Problem::Uncaught(_, v) => self.select_raise(code, at, v),
                _ => Err(Pause::Stuck(problem)),
            },
            Err(pause) => Err(pause),
        }
    }

    #[inline(always)]
    fn select_runtime(&mut self, code: &Code, operation: &Runtime, v: &[Atom]) -> Effect {
        match *operation {
            Runtime::Block(shape) => Ok(self.block(shape, v)),
            Runtime::Contents => self.contents(v[0]),
            Runtime::SetField(ref positions) => self.set_field(code, positions, v),
            Runtime::Length(kind) => self.length(kind, v[0]),
            Runtime::Get(kind, exception) => self.get(code, kind, exception, v),
            Runtime::Set(kind, exception) => self.set(code, kind, exception, v),
            Runtime::Make(kind) => self.make(code, kind, v),
            Runtime::Slice(kind) => self.slice(kind, v),
            Runtime::Join(kind) => self.join(kind, v[0]),
            Runtime::Blit(kind) => self.blit(code, kind, v),
            Runtime::Fill(kind) => self.fill(code, kind, v),
            Runtime::Text(ref bytes) => Ok((self.text(bytes), Step::Primitive)),
            Runtime::CommonPrefix => self.common_prefix(v),
            Runtime::Charge => self.charge(&v[0]),
            Runtime::Plug => self.plug(v),
            Runtime::Representation(ref listed) => self.representation(listed, v[0]),
            Runtime::Output => Ok(self.output()),
            Runtime::Skip { ref globals, spoilt, has_no_name } => {
                Ok(self.skip_definition(code.program(), globals, spoilt, has_no_name, v[0]))
            }
        }
    }

    /// (block): ⟨block C v₁ … vₙ, K⟩ → ⟨a, K⟩, making a ↦ fold (C v₁ … vₙ)
    fn block(&mut self, shape: Shape, v: &[Atom]) -> (Value, Step) {
        self.memory.allocated += Node::bytes(v.len());
        self.new_cell(match shape {
            Shape::ARRAY => Value::row(v.len(), &mut v.iter().map(|&it| self.environment.read(it))),
            _ => Value::build(shape, self.environment.read_all(v)),
        })
    }

    /// (contents): ⟨contents a, K⟩ → ⟨v, K⟩ if a ↦ fold v is a record
    fn contents(&self, a: Atom) -> Effect {
        let a = self.environment.read(a);
        let (v, step) = self.behind(&a)?;
        let is_sequence = Row::of(v).is_some() || v.shape() == Some(Shape::BYTES);
        Ok(if is_sequence { (a, Step::Primitive) } else { (v.clone(), step) })
    }

    /// (read): ⟨a.f, K⟩ → ⟨v.f, K⟩ if a ↦ fold v
    fn read_through_cell(&self, code: &Code, primitive: &Primitive, v: &[Atom]) -> Effect {
        let a = self.environment.read(v[0]);
        if let Primitive::Order = primitive {
            let (b, purpose) = (self.environment.read(v[1]), self.integer(&v[2])?);
            let order = self.order_of_contents(code.program(), &a, &b, purpose)?;
            return Ok((Value::Int(order), Step::Primitive));
        }
        let (record, step) = self.behind(&a)?;
        let fields = if record.is_sequence(code.program()) { &[] } else { record.fields() };
        let w = match primitive {
            Primitive::Field(positions) => position_in(record, positions)
                .map(|at| fields[at].clone())
                .ok_or("a record with this field"),
            Primitive::FieldAt => usize::try_from(self.integer(&v[1])?)
                .ok()
                .and_then(|at| fields.get(at).cloned())
                .ok_or("a value with more fields"),
            _ => Ok(Value::Int(fields.len() as i64)),
        };
        Ok((w.map_err(|what| expected(what, a.clone()))?, step))
    }

    /// (write): ⟨a.f ← w, K⟩ → ⟨(), K⟩; a ↦ fold v becomes a ↦ fold { v with f = w }
    fn set_field(&mut self, code: &Code, positions: &[(Shape, u32)], v: &[Atom]) -> Effect {
        let (a, w) = (self.environment.read(v[0]), self.environment.read(v[1]));
        let position = position_in(self.behind(&a)?.0, positions);
        let position = position.ok_or_else(|| expected("a record with this field", a.clone()))?;
        self.write(code, &a, |record| record.fields_mut()[position] = w)
    }

    /// (charge): ⟨charge n, K⟩ → ⟨(), K⟩, k += n
    fn charge(&mut self, n: &Atom) -> Effect {
        let n = self.amount(n)?;
        self.cost += n;
        self.calls += n;
        Ok((Value::UNIT, if n == 0 { Step::Primitive } else { Step::charge(n) }))
    }

    /// A new mutable cell. An array without elements needs none.
    #[inline]
    pub(super) fn new_cell(&mut self, v: Value) -> (Value, Step) {
        if let Value::Constant(_) = v {
            return (v, Step::Primitive);
        }
        self.memory.has_state = true;
        let a = self.allocate(Content::Fold(v), 0);
        (Value::Pointer(a), Step::Fold { cell: a })
    }

    /// What a mutable value holds, or else the value itself, with the step that reads it.
    #[inline(always)]
    pub(in crate::cek) fn behind<'a>(&'a self, v: &'a Value) -> Rule<(&'a Value, Step)> {
        let Value::Pointer(a) = *v else { return Ok((v, Step::Primitive)) };
        match &self.cell(a)?.content {
            Content::Fold(spoilt @ Value::Constant(_)) => Err(raise(spoilt.clone())),
            Content::Fold(contents) => Ok((contents, Step::Unfold { cell: a })),
            _ => Ok((v, Step::Primitive)),
        }
    }

    /// Every write goes through here, once its operands are checked.
    #[inline(always)]
    pub(super) fn write(
        &mut self,
        code: &Code,
        a: &Value,
        change: impl FnOnce(&mut Value),
    ) -> Effect {
        let &Value::Pointer(a) = a else { return Err(expected("a mutable value", a.clone())) };
        // A debit model runs a body before OCaml would, so nobody else may see its writes.
        if self.eager.last().is_some_and(|eager| a < eager.thunk) {
            return Err(Problem::EarlyWrite.into());
        }
        if let Content::Fold(contents) = &mut self.cell_mut(a)?.content {
            change(contents);
        }
        if self.writes.as_ref().is_some_and(|it| it.first_shared.is_none() && !it.ownership.owns(a))
        {
            self.note_shared_write(code);
        }
        Ok((Value::UNIT, Step::write(a)))
    }

    #[cold]
    fn note_shared_write(&mut self, code: &Code) {
        let term = self.users_term(code);
        self.writes.iter_mut().for_each(|writes| writes.first_shared = Some(term));
    }

    /// The control, or the call that led into the built-in module where it stands.
    pub(in crate::cek) fn users_term(&self, code: &Code) -> TermId {
        let program = code.program();
        let mut terms = std::iter::once(&self.control).chain(self.frames.iter().rev());
        let is_users =
            |&&it: &&TermId| !program.sources().file(program.span(it).file).is_built_in();
        *terms.find(is_users).unwrap_or(&self.control)
    }
}

#[inline]
pub(super) fn position_in(record: &Value, positions: &[(Shape, u32)]) -> Option<usize> {
    let shape = record.shape()?;
    positions.iter().find(|it| it.0 == shape).map(|it| it.1 as usize)
}
