//! The variables of the running functions.

use crate::core::Atom;
use crate::value::{Fields, Value};

/// The environments of all running functions, end to end.
///
/// A function's slots start where its caller's stop, so the slots in use have no gaps. Those above
/// them are stale: nothing reads them, and they are dropped when overwritten or at a collection.
#[derive(Clone, Default)]
pub(super) struct Environment {
    pub slots: Vec<Value>,
    /// Where the innermost function's slots start.
    pub base: usize,
}

impl Environment {
    #[inline(always)]
    pub fn slot(&self, slot: u32) -> &Value {
        &self.slots[self.base + slot as usize]
    }

    #[inline(always)]
    pub fn read(&self, atom: Atom) -> Value {
        read(&self.slots, self.base, atom)
    }

    /// The value of an atom, without a copy, if it has fields.
    #[inline(always)]
    pub fn node(&self, atom: Atom) -> Option<&Value> {
        let Atom::Slot(slot) = atom else { return None };
        Some(self.slot(slot)).filter(|it| matches!(it, Value::Node(_)))
    }

    #[inline(always)]
    pub fn read_all(&self, atoms: &[Atom]) -> Fields {
        Fields::from_each(atoms, |&atom| self.read(atom))
    }

    #[inline(always)]
    pub fn write(&mut self, slot: u32, value: Value) {
        match self.slots.get_mut(self.base + slot as usize) {
            Some(place) => put(place, value),
            None => self.grow_and_write(slot, value),
        }
    }

    #[cold]
    fn grow_and_write(&mut self, slot: u32, value: Value) {
        self.slots.resize(self.base + slot as usize, Value::UNIT);
        self.slots.push(value);
    }

    /// Puts a callee's first slots just above the `depth` slots in use.
    #[inline(always)]
    pub fn copy_arguments(&mut self, depth: u32, arguments: &[Atom], captures: &[Value]) {
        let base = self.base;
        let (used, free) = self.split(depth, arguments.len() + captures.len());
        let (for_arguments, for_captures) = free.split_at_mut(arguments.len());
        for (place, &argument) in for_arguments.iter_mut().zip(arguments) {
            put(place, read(used, base, argument));
        }
        for_captures.clone_from_slice(captures);
    }

    /// The same for arguments that are needed nowhere else.
    #[inline(always)]
    pub fn move_arguments(&mut self, depth: u32, arguments: &mut [Value]) {
        let (_, free) = self.split(depth, arguments.len());
        free.iter_mut().zip(arguments).for_each(|(place, value)| put(place, take(value)));
    }

    /// Puts the fields of the value in a slot just above the `depth` slots in use.
    #[inline(always)]
    pub fn copy_fields(&mut self, depth: u32, slot: u32) {
        let at = self.base + slot as usize;
        let (used, free) = self.split(depth, self.slots[at].fields().len());
        for (place, field) in free.iter_mut().zip(used[at].fields()) {
            put(place, field.clone());
        }
    }

    /// Moves `count` slots from just above the `depth` slots in use to the base, for a tail call.
    #[inline(always)]
    pub fn move_down(&mut self, depth: u32, count: usize) {
        let slots = &mut self.slots[self.base..][..depth as usize + count];
        for slot in 0..count {
            let value = take(&mut slots[depth as usize + slot]);
            put(&mut slots[slot], value);
        }
    }

    /// The slots in use, and `count` free ones above them.
    #[inline(always)]
    pub fn split(&mut self, depth: u32, count: usize) -> (&[Value], &mut [Value]) {
        let top = self.base + depth as usize;
        if self.slots.len() < top + count {
            self.grow(top + count);
        }
        let (used, free) = self.slots.split_at_mut(top);
        (used, &mut free[..count])
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.slots.resize(length, Value::UNIT);
    }
}

/// `*place = value`, with the test for a node always inline.
#[inline(always)]
fn put(place: &mut Value, value: Value) {
    match std::mem::replace(place, value) {
        Value::Node(old) => drop(old),
        plain => std::mem::forget(plain),
    }
}

/// Faster than a swap, whose wide loads would wait for the narrow stores that wrote the value.
#[inline(always)]
fn take(value: &mut Value) -> Value {
    std::mem::replace(value, Value::UNIT)
}

#[inline(always)]
pub(super) fn read(slots: &[Value], base: usize, atom: Atom) -> Value {
    match atom {
        Atom::Slot(slot) => slots[base + slot as usize].clone(),
        Atom::Int(number) => Value::Int(number),
        Atom::Constant(shape) => Value::Constant(shape),
    }
}
