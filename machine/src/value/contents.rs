//! A value with what its mutable cells hold now, as OCaml's toplevel would print it.

use rustc_hash::FxHashSet;

use super::{Address, Fields, Pointer, Row, Shape, Value};
use crate::core::Program;
use crate::syntax::with_stack;

impl Value {
    /// A copy to be printed, in which each pointer to a mutable cell is replaced by what `held` gives
    /// for it. That is done only as far as the first `nodes` nodes of the printed value.
    pub(crate) fn with_contents(
        &self,
        program: &Program,
        nodes: usize,
        held: impl Fn(Pointer) -> Option<Value>,
    ) -> Value {
        if !program.may_have_state() {
            return self.clone();
        }
        // A list prints as one node, and has one for each item.
        let room = nodes.saturating_add(1).saturating_mul(2);
        Copier { program, held, room, open: FxHashSet::default() }.copy(self)
    }
}

struct Copier<'a, Held> {
    program: &'a Program,
    held: Held,
    room: usize,
    /// The values around the one that is being copied.
    open: FxHashSet<Address>,
}

impl<Held: Fn(Pointer) -> Option<Value>> Copier<'_, Held> {
    fn copy(&mut self, value: &Value) -> Value {
        self.room = self.room.saturating_sub(1);
        let Some(address) = Address::of(value).filter(|_| self.room > 0) else {
            return value.clone();
        };
        if !self.open.insert(address) {
            return Value::Constant(Shape::CYCLE);
        }
        let contents = if let Value::Pointer(cell) = value { (self.held)(*cell) } else { None };
        let copy = with_stack(|| self.copy_parts(contents.as_ref().unwrap_or(value)));
        self.open.remove(&address);
        copy
    }

    fn copy_parts(&mut self, value: &Value) -> Value {
        let Some(shape) = value.shape().filter(|_| !value.is_function(self.program)) else {
            return value.clone();
        };
        let mut fields: Vec<_> = match (shape, Row::of(value)) {
            (Shape::TEXT | Shape::BYTES, _) => return value.clone(),
            (_, Some(row)) => {
                let length = row.len().min(self.room + 1);
                return Value::row(length, &mut row.iter_from(0).map(|it| self.copy(it)));
            }
            _ => value.fields().iter().map(|field| self.copy(field)).collect(),
        };
        match (shape, &fields[..]) {
            (Shape::SHARED_TEXT, [bytes]) if bytes.shape() == Some(Shape::BYTES) => {
                fields = bytes.fields().to_vec();
                Value::build(Shape::TEXT, Fields::from(fields))
            }
            (Shape::CONS, [_, tail]) if !tail.is_list() => {
                Value::build(Shape::OWN_CONS, Fields::from(fields))
            }
            _ => Value::build(shape, Fields::from(fields)),
        }
    }
}
