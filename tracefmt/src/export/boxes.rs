//! The boxes and arrows of a picture, before they have places.

use amort_machine::value::Pointer;

/// A box, or the name of a variable.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub kind: Kind,
    pub cell: Option<Pointer>,
    /// A cell's credits or debit.
    pub balance: String,
    pub lines: Vec<Line>,
    /// Whether the last step made, read or changed it.
    pub is_touched: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Name,
    /// A value that is too large to write where it is used.
    Value,
    Fold,
    Lazy,
    Running,
    Memo,
}

/// A line of text. If it has a `•`, the arrow says what stands there.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub text: String,
    pub arrow: Option<Arrow>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arrow {
    /// The position of a node.
    pub to: usize,
    pub link: Link,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Field,
    Name,
    Heir,
    /// Into the result of a thunk that is not yet accessed.
    Locked,
}

/// The colour of a node that the last step touched.
pub(super) const TOUCHED: &str = "#0b62d6";

impl Kind {
    pub fn fill(self) -> &'static str {
        match self {
            Kind::Name | Kind::Value | Kind::Fold => "#ffffff",
            Kind::Lazy => "#fff1c2",
            Kind::Running => "#ffd9d2",
            Kind::Memo => "#eceff3",
        }
    }

    /// Thunks have round corners, so that a picture makes sense without colour.
    pub fn is_thunk(self) -> bool {
        matches!(self, Kind::Lazy | Kind::Running | Kind::Memo)
    }
}

impl Link {
    pub fn colour(self) -> &'static str {
        match self {
            Link::Field => "#1f2328",
            Link::Name | Link::Locked => "#6e7781",
            Link::Heir => "#8250df",
        }
    }
}

impl Node {
    /// Each arrow, with the position of its line.
    pub fn arrows(&self) -> impl Iterator<Item = (usize, Arrow)> {
        self.lines.iter().enumerate().filter_map(|(at, line)| Some((at, line.arrow?)))
    }
}
