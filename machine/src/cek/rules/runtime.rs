//! The parts of [`Runtime`](crate::core::Runtime) that are about no one cell.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::state::Effect;
use super::*;
use crate::cek::Content;
use crate::core::{Mention, Program, representation};
use crate::value::{Node, Row, Shape, Walk};

impl State {
    /// (plug): ⟨plug (C\[·\] :: c) v, K⟩ steps as ⟨plug c C\[v\], K⟩ does, and ⟨plug \[\] v, K⟩ → ⟨v, K⟩
    pub(super) fn plug(&mut self, v: &[Atom]) -> Effect {
        let (context, mut w) = (self.environment.read(v[0]), self.environment.read(v[1]));
        let (mut rest, mut holes) = (&context, 0);
        loop {
            (w, rest) = match (rest.shape(), rest.fields()) {
                (Some(Shape::CONS | Shape::OWN_CONS), [head, outer]) => {
                    (Value::cons(head.clone(), w), outer)
                }
                (Some(Shape::HOLE), [node, Value::Int(at), outer]) => {
                    let mut node = node.clone();
                    let is_plain = Row::of(&node).is_none() && !(node.is_list() && *at == 1);
                    match node.fields_mut().get_mut(*at as usize).filter(|_| is_plain) {
                        Some(hole) => *hole = w,
                        None => return Err(expected("a context", context)),
                    }
                    (node, outer)
                }
                _ => break,
            };
            holes += 1;
        }
        self.memory.allocated += holes * Node::bytes(2);
        self.work += holes / 2;
        Ok((w, Step::Primitive))
    }

    /// [`Runtime::Representation`](crate::core::Runtime::Representation).
    pub(super) fn representation(&self, listed: &[(Shape, i64)], v: Atom) -> Effect {
        let v = self.environment.read(v);
        let (contents, step) = self.behind(&v)?;
        let found =
            contents.shape().and_then(|it| listed.binary_search_by_key(&it.0, |it| it.0.0).ok());
        let number = match (found, contents) {
            (Some(at), _) => listed[at].1,
            (None, Value::Int(_)) => representation::INTEGER,
            (None, Value::Constant(_)) => {
                return Err(expected("a value of a known type", v.clone()));
            }
            (None, _) => representation::OTHER,
        };
        Ok((Value::Int(number), step))
    }

    /// (output): ⟨output, K⟩ → ⟨(), K⟩
    pub(super) fn output(&mut self) -> (Value, Step) {
        Rc::make_mut(self.omissions.get_or_insert_default()).has_output = true;
        (Value::UNIT, Step::Primitive)
    }

    /// (skip): ⟨skip g v, K⟩ → ⟨(), K⟩; each a ↦ fold w that g can reach becomes a ↦ fold spoilt
    pub(super) fn skip_definition(
        &mut self,
        program: &Program,
        globals: &[u32],
        spoilt: Shape,
        has_no_name: bool,
        v: Atom,
    ) -> (Value, Step) {
        for a in self.mutable_cells_of(program, globals) {
            if let Some(cell) = self.heap.get_mut(a) {
                cell.content = Content::Fold(Value::Constant(spoilt));
            }
        }
        if let Some(cause) = self.environment.read(v).shape().filter(|_| has_no_name) {
            Rc::make_mut(self.omissions.get_or_insert_default()).skip(spoilt, cause);
        }
        (Value::UNIT, Step::Primitive)
    }

    /// The mutable cells that some top-level values can reach, through values, thunks and the code of functions.
    fn mutable_cells_of(&mut self, program: &Program, globals: &[u32]) -> Vec<Pointer> {
        let mut mentions: Vec<_> = globals.iter().map(|&it| Mention::Global(it)).collect();
        let mut followed = FxHashSet::default();
        let (mut values, mut cells, mut found) =
            (Walk::default(), FxHashSet::default(), Vec::new());
        loop {
            self.work += 1;
            match mentions.pop() {
                Some(mention) if !followed.insert(mention) => {}
                Some(Mention::Function(f)) => {
                    mentions.extend(program.mentions(program.function(f).body));
                }
                Some(Mention::Global(number)) => {
                    let global = self.heap.global(number).into_iter();
                    global.for_each(|it| follow(program, it, &mut values, &mut mentions));
                }
                None => match values.next() {
                    None => return found,
                    Some(&Value::Pointer(a)) => {
                        let Some(cell) = self.heap.get(a).filter(|_| cells.insert(a)) else {
                            continue;
                        };
                        found.extend(
                            matches!(cell.content, Content::Fold(Value::Node(_))).then_some(a),
                        );
                        mentions.extend(cell.call().map(|call| Mention::Function(call.function)));
                        let held = cell
                            .call()
                            .into_iter()
                            .flat_map(|it| it.arguments())
                            .chain(cell.value());
                        held.for_each(|it| follow(program, it, &mut values, &mut mentions));
                    }
                    Some(node) => {
                        mentions.extend(node.fields().iter().filter_map(|it| code_of(program, it)));
                    }
                },
            }
        }
    }
}

fn follow<'a>(
    program: &Program,
    value: &'a Value,
    values: &mut Walk<'a>,
    mentions: &mut Vec<Mention>,
) {
    values.push(value);
    mentions.extend(code_of(program, value));
}

fn code_of(program: &Program, value: &Value) -> Option<Mention> {
    program.closure_function(value.shape()?).map(Mention::Function)
}
