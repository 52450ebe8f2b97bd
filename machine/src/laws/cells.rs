//! ⊑ between two cells, and equality of values, under a renaming of pointers.

use crate::cek::{Call, Cell, Content};
use crate::value::{Matcher, Pointer, Value};
use crate::{Cost, Model};

/// The paper's σ, from the pointers of the left heap to those of the right.
pub(super) struct Renaming {
    /// The cells before this one were there before the heaps parted, and keep their numbers.
    common: u64,
    newer: Vec<Option<Pointer>>,
}

impl Renaming {
    pub fn fixing_before(common: Pointer) -> Renaming {
        Renaming { common: common.0, newer: Vec::new() }
    }

    pub fn is_common(&self, pointer: Pointer) -> bool {
        pointer.0 < self.common
    }

    pub fn get(&self, left: Pointer) -> Option<Pointer> {
        match left.0.checked_sub(self.common) {
            Some(index) => *self.newer.get(index as usize)?,
            None => Some(left),
        }
    }

    /// `left` is not a common cell.
    pub fn insert(&mut self, left: Pointer, right: Pointer) {
        let index = (left.0 - self.common) as usize;
        self.newer.resize(self.newer.len().max(index + 1), None);
        self.newer[index] = Some(right);
    }
}

/// A cell of the left heap, with the credits and heir that it has once the forced bodies have run.
pub(super) struct LeftCell<'a> {
    pub cell: &'a Cell,
    pub credits: Cost,
    pub heir: Option<Pointer>,
}

/// Compares the parts of two heaps, and visits a pair of shared nodes once. After a difference,
/// what it remembers is no longer true.
pub(super) struct CellComparer<'a> {
    model: Model,
    renaming: &'a Renaming,
    /// A node that both sides hold was made before they parted, so σ fixes its pointers. Skipping
    /// it keeps the time within what the two evaluations built.
    matcher: Matcher,
}

impl<'a> CellComparer<'a> {
    pub fn new(model: Model, renaming: &'a Renaming) -> CellComparer<'a> {
        CellComparer { model, renaming, matcher: Matcher::skipping_identical() }
    }

    /// What keeps the left cell from becoming the right one, as a phrase that follows its name.
    /// A thunk that is lazy on the left and forced on the right is taken on trust.
    pub fn difference(&mut self, left: LeftCell<'a>, right: &'a Cell) -> Option<String> {
        let unless = |holds: bool, phrase: &str| (!holds).then(|| phrase.to_owned());
        let (ours, theirs) = (left.credits, right.balance);
        match (&left.cell.content, &right.content) {
            (Content::Fold(a), Content::Fold(b)) => {
                unless(self.same(a, b), "holds a different value")
            }
            (Content::Lazy(a), Content::Lazy(b)) if !self.same_call(a, b) => {
                Some("delays a different call".into())
            }
            // [save], and under `banker` also [spend].
            (Content::Lazy(_), Content::Lazy(_)) => (self.model.is_credit() && ours > theirs)
                .then(|| format!("must hold at least {ours} in credits, and holds {theirs}")),
            (Content::Lazy(_), Content::Memo { .. }) => None,
            (Content::Running(a), Content::Running(b)) => {
                unless(a == b, "runs a different function")
            }
            (Content::Memo { value: a, .. }, Content::Memo { value: b, .. }) => {
                let heir = left.heir.map(|heir| self.renaming.get(heir));
                unless(self.same(a, b), "has memoised a different value")
                    .or(unless(heir == right.heir().map(Some), "has a different heir"))
            }
            // [save], debits.
            (Content::Owing(a), Content::Owing(b)) => {
                let is_same = self.same_call(&a.call, &b.call) && self.same(&a.value, &b.value);
                unless(is_same, "has a different call or result").or_else(|| {
                    (ours < theirs).then(|| format!("must owe at most {ours}, and owes {theirs}"))
                })
            }
            // [save] until nothing is owed, then [force].
            (Content::Owing(a), Content::Memo { value, .. }) => {
                unless(self.same(&a.value, value), "has memoised a different value")
            }
            (Content::Memo { .. }, Content::Lazy(_) | Content::Owing(_)) => {
                Some("must be forced, and is not".into())
            }
            _ => Some("is a different kind of cell".into()),
        }
    }

    fn same_call(&mut self, left: &'a Call, right: &'a Call) -> bool {
        left.function == right.function && self.all_same(left.arguments(), right.arguments())
    }

    pub fn all_same(&mut self, left: &'a [Value], right: &'a [Value]) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(a, b)| self.same(a, b))
    }

    fn same(&mut self, left: &Value, right: &Value) -> bool {
        self.matcher.same(left, right, |ours, theirs| self.renaming.get(ours) == Some(theirs))
    }
}
