//! Search trees and tries.

use super::super::interface::Bound::Either;
use super::super::interface::Growth::{Constant, Linear, Log};
use super::super::interface::Role::{AddKey, Count, Get, Member, RemoveKey, ToList};
use super::super::interface::{Items, Operation};
use super::super::structure::{Mistake, Structure};

pub const AVL_SET: Structure = Structure {
    name: "AVL set",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("../templates/avl_set.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("add", AddKey, Either(Log)),
        Operation("remove", RemoveKey, Either(Log)),
        Operation("mem", Member, Either(Log)),
    ],
    mistakes: &[
        // Add rising keys, and look for the greatest.
        Mistake {
            name: "sign of a difference lost",
            edits: &[
                (
                    "when -excess > tolerance && height inner",
                    "when excess > tolerance && height inner",
                ),
                ("when -excess > tolerance ->", "when excess > tolerance ->"),
            ],
            scored: "mem",
            weakened: &[("add", Either(Linear)), ("remove", Either(Linear))],
        },
        // Any add is linear.
        Mistake {
            name: "height computed again",
            edits: &[(
                "let height = function Leaf -> 0 | Node (_, _, _, h) -> h",
                "let rec height = function Leaf -> 0 | Node (l, _, r, _) -> 1 + max (height l) (height r)",
            )],
            scored: "add",
            weakened: &[("remove", Either(Linear))],
        },
    ],
};

pub const RED_BLACK_SET: Structure = Structure {
    name: "red-black set",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("../templates/red_black_set.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("add", AddKey, Either(Log)),
        Operation("mem", Member, Either(Log)),
        Operation("to_list", ToList, Either(Linear)),
    ],
    mistakes: &[
        // Add falling keys.
        Mistake {
            name: "a rotation case missing",
            edits: &[("  | Red (Red (a, x, b), y, c) -> lift a x b y c z d\n", "")],
            scored: "add",
            weakened: &[("mem", Either(Linear))],
        },
        // At any size, to_list takes n log n calls.
        Mistake {
            name: "listed by appending",
            edits: &[("prepend l (x :: prepend r later)", "prepend l [] @ (x :: prepend r later)")],
            scored: "to_list",
            weakened: &[],
        },
    ],
};

pub const WEIGHT_BALANCED_SET: Structure = Structure {
    name: "weight-balanced set",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("../templates/weight_balanced_set.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("add", AddKey, Either(Log)),
        Operation("mem", Member, Either(Log)),
        Operation("nth", Get, Either(Log)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Add rising keys, and get the last.
        Mistake {
            name: "weight compared with the total",
            edits: &[("3 * (size b + 1)", "3 * (size a + size b + 1)")],
            scored: "nth",
            weakened: &[("add", Either(Linear)), ("mem", Either(Linear))],
        },
    ],
};

pub const PATRICIA_SET: Structure = Structure {
    name: "Patricia set",
    template: include_str!("../templates/patricia_set.ml"),
    items: Items::Integers,
    operations: &[
        Operation("add", AddKey, Either(Log)),
        Operation("remove", RemoveKey, Either(Log)),
        Operation("mem", Member, Either(Log)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Look for an absent key.
        Mistake {
            name: "both branches searched",
            edits: &[(
                "mem key (if is_clear key f.bit then f.clear else f.set)",
                "mem key f.clear || mem key f.set",
            )],
            scored: "mem",
            weakened: &[],
        },
    ],
};
