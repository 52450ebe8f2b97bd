//! Where the cost, the frames or the retained values of a usage come from.

use super::place::Place;
use crate::Cost;
use crate::value::Pointer;

/// A total, split by place: cost, or frames for `depth`, or values for `retains`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Profile {
    /// The number of operations that are counted. For an amortised bound, they are those that go
    /// over their own bounds, within one repeat of the stretch if there is one.
    pub operations: usize,
    /// Their total.
    pub total: Cost,
    /// Its parts. The first is the greatest one within the function that has most, and the others
    /// follow in decreasing order.
    pub shares: Vec<Share>,
    /// The user's calls that lead from the expensive operation to the first share, each once.
    pub path: Vec<Place>,
    /// The outermost force on that path, if there is one.
    pub force: Option<Place>,
    /// The part of the total that is in the bodies of thunks.
    pub in_thunks: Cost,
    /// The thunks from the `lazy` that has most of that part.
    pub thunks: Option<Thunks>,
}

/// The part of a [`Profile`] that is attributed to one expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Share {
    /// The expression. It is in the built-in library only if no expression of the user's led there.
    pub place: Place,
    /// Its part.
    pub amount: Cost,
    /// The function of the built-in library that it calls, if most of the amount is inside that.
    pub built_in: Option<String>,
}

/// The forced thunks that come from one `lazy`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Thunks {
    /// The `lazy`.
    pub origin: Place,
    /// How many were forced.
    pub count: usize,
    /// The positions of the operations that made them, in order. `None` is the claim's `start`.
    pub made_by: Vec<Option<usize>>,
    /// The same for their earliest ancestors. A thunk's parent is the thunk whose body made it.
    pub first_made_by: Vec<Option<usize>>,
    /// The first few that the expensive operation forces, in that order.
    pub cells: Vec<Pointer>,
}
