//! Heaps.

use super::super::interface::Bound::{Amortised, Either, Worst};
use super::super::interface::Growth::{Constant, Linear, Log};
use super::super::interface::Role::{Count, Insert, Join, Peek, Remove};
use super::super::interface::{Items, Operation};
use super::super::structure::{Mistake, Structure};

pub const LEFTIST_HEAP: Structure = Structure {
    name: "leftist heap",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("../templates/leftist_heap.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("insert", Insert, Either(Log)),
        Operation("merge", Join, Either(Log)),
        Operation("delete_min", Remove, Either(Log)),
        Operation("find_min", Peek, Either(Constant)),
    ],
    mistakes: &[
        // Insert rising items.
        Mistake {
            name: "rank not kept",
            edits: &[("rank = rank right + 1", "rank = rank right")],
            scored: "insert",
            weakened: &[("merge", Either(Linear)), ("delete_min", Either(Linear))],
        },
        // Insert rising items: at 2ᵏ − 1 of them, an insert takes log² n calls.
        Mistake {
            name: "rank computed again",
            edits: &[(
                "let rank = function Leaf -> 0 | Node n -> n.rank",
                "let rec rank = function Leaf -> 0 | Node n -> 1 + rank n.right",
            )],
            scored: "insert",
            weakened: &[("merge", Either(Linear)), ("delete_min", Either(Linear))],
        },
    ],
};

pub const SKEW_HEAP: Structure = Structure {
    name: "lazy skew heap",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("../templates/skew_heap.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("insert", Insert, Either(Log)),
        Operation("merge", Join, Either(Log)),
        Operation("delete_min", Remove, Amortised(Log)),
        Operation("find_min", Peek, Either(Constant)),
    ],
    mistakes: &[
        // Insert items that fall in swapped pairs, and repeat the insert of a large one.
        Mistake {
            name: "strict merge",
            edits: &[(
                "lazy (merge (Lazy.force right) other)",
                "Lazy.from_val (merge (Lazy.force right) other)",
            )],
            scored: "insert",
            weakened: &[("merge", Either(Linear)), ("delete_min", Either(Linear))],
        },
        // Insert rising items, then drain: each delete_min is linear.
        Mistake {
            name: "children not swapped",
            edits: &[(
                "lazy (merge (Lazy.force right) other), left)",
                "left, lazy (merge (Lazy.force right) other))",
            )],
            scored: "delete_min",
            weakened: &[("insert", Worst(Log)), ("merge", Worst(Log))],
        },
    ],
};

pub const PAIRING_HEAP: Structure = Structure {
    name: "pairing heap",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("../templates/pairing_heap.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("insert", Insert, Either(Constant)),
        Operation("merge", Join, Either(Constant)),
        Operation("delete_min", Remove, Either(Linear)),
        Operation("find_min", Peek, Either(Constant)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Insert rising items.
        Mistake {
            name: "child appended at the far end",
            edits: &[(
                "{ least = x; below = [] } :: top.below",
                "top.below @ [ { least = x; below = [] } ]",
            )],
            scored: "insert",
            weakened: &[],
        },
        // Insert rising items: the first delete_min is quadratic.
        Mistake {
            name: "length tested in a loop",
            edits: &[
                (
                    "| a :: b :: rest -> join",
                    "| a :: rest when List.length rest > 0 ->\n      let b, rest = (List.hd rest, List.tl rest) in\n      join",
                ),
                ("[ only ] -> Some only", "only :: _ -> Some only"),
            ],
            scored: "delete_min",
            weakened: &[],
        },
    ],
};

pub const BINOMIAL_HEAP: Structure = Structure {
    name: "binomial heap",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("../templates/binomial_heap.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("insert", Insert, Either(Log)),
        Operation("merge", Join, Either(Log)),
        Operation("delete_min", Remove, Either(Log)),
        Operation("find_min", Peek, Either(Log)),
    ],
    mistakes: &[
        // Insert rising items: the first delete_min is linear.
        Mistake {
            name: "order not raised by a link",
            edits: &[("order = top.order + 1; ", "")],
            scored: "delete_min",
            weakened: &[
                ("insert", Either(Linear)),
                ("merge", Either(Linear)),
                ("find_min", Either(Linear)),
            ],
        },
        // At 2ᵏ − 1 items, an insert takes log² n calls.
        Mistake {
            name: "order counted again",
            edits: &[("order tree = tree.order", "order tree = List.length tree.below")],
            scored: "insert",
            weakened: &[("merge", Either(Linear)), ("delete_min", Either(Linear))],
        },
    ],
};
