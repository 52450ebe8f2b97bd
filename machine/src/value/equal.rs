//! Structural comparison of values.

use rustc_hash::FxHashSet;

use super::{NodeId, Pointer, Value};

/// Compares values of one program, and remembers which shared nodes it has found equal.
///
/// After a comparison fails, what it remembers is no longer true: make a new one.
#[derive(Debug, Default)]
pub struct Matcher {
    compared: FxHashSet<(Option<NodeId>, Option<NodeId>)>,
    /// Keeps the remembered addresses from being reused.
    roots: Vec<Value>,
    skips_identical: bool,
}

impl Matcher {
    /// One that takes a node to be the same as itself, and does not judge the pointers in it.
    pub(crate) fn skipping_identical() -> Matcher {
        Matcher { skips_identical: true, ..Matcher::default() }
    }

    /// Whether two values have the same structure. `pointers` judges each pair of pointers, which
    /// it meets from left to right.
    pub fn same(
        &mut self,
        left: &Value,
        right: &Value,
        mut pointers: impl FnMut(Pointer, Pointer) -> bool,
    ) -> bool {
        let remembered = self.compared.len();
        let mut pending = vec![(left, right)];
        while let Some(pair) = pending.pop() {
            match pair {
                (Value::Int(a), Value::Int(b)) if a == b => {}
                (Value::Constant(a), Value::Constant(b)) if a == b => {}
                (Value::Pointer(a), Value::Pointer(b)) if pointers(*a, *b) => {}
                (Value::Node(a), Value::Node(b))
                    if a.shape() == b.shape() && a.fields().len() == b.fields().len() =>
                {
                    let ids = (pair.0.node_id(), pair.1.node_id());
                    let is_shared = pair.0.shared_id().or(pair.1.shared_id()).is_some();
                    let is_skipped = self.skips_identical && ids.0 == ids.1;
                    if !is_skipped && (!is_shared || self.compared.insert(ids)) {
                        pending.extend(a.fields().iter().zip(b.fields()).rev());
                    }
                }
                _ => return false,
            }
        }
        if self.compared.len() > remembered {
            self.roots.extend([left.clone(), right.clone()]);
        }
        true
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        Matcher::default().same(self, other, |a, b| a == b)
    }
}

impl Eq for Value {}
