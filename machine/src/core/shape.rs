//! The tags by which terms build and match values.

use serde::{Deserialize, Serialize};

/// The tag of a tuple, list, boolean, constructor or closure; its program gives its
/// [`Form`](crate::core::Form).
// As wide as the other payloads of a `Value`, so that a value travels in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Shape(pub(crate) u64);

impl Shape {
    /// `()`.
    pub const UNIT: Shape = Shape(0);
    /// `false`.
    pub const FALSE: Shape = Shape(1);
    /// `true`.
    pub const TRUE: Shape = Shape(2);
    /// `[]`.
    pub const NIL: Shape = Shape(3);
    /// `head :: tail`.
    pub const CONS: Shape = Shape(4);

    pub(crate) fn index(self) -> usize {
        usize::try_from(self.0).unwrap_or(usize::MAX)
    }
}
