//! Queues, lists and zippers.

use super::super::interface::Bound::{Amortised, Either, Worst};
use super::super::interface::Growth::{Constant, Linear, Log, LogSquared};
use super::super::interface::Role::{
    Count, Get, Insert, Join, Move, Peek, Remove, Set, Test, ToList,
};
use super::super::interface::{Items, Operation};
use super::super::structure::{Mistake, Structure};

pub const BANKERS_QUEUE: Structure = Structure {
    name: "banker's queue",
    template: concat!(
        include_str!("../templates/stream.ml"),
        include_str!("../templates/bankers_queue.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("push", Insert, Either(Constant)),
        Operation("pop", Remove, Amortised(Constant)),
        Operation("peek", Peek, Amortised(Constant)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Repeat the push that rotates.
        Mistake {
            name: "strict reversal",
            edits: &[("lazy (reverse_onto Nil q.rear)", "Lazy.from_val (reverse_onto Nil q.rear)")],
            scored: "push",
            weakened: &[("pop", Amortised(Linear))],
        },
        // Fill, then drain: each item passes through a linear number of appends.
        Mistake {
            name: "rotation at a fixed length",
            edits: &[("${1|2|3} * q.in_front", "min q.in_front ${8|24|64}")],
            scored: "pop",
            weakened: &[("push", Worst(Constant))],
        },
    ],
};

pub const REAL_TIME_QUEUE: Structure = Structure {
    name: "real-time queue",
    template: concat!(
        include_str!("../templates/stream.ml"),
        include_str!("../templates/real_time_queue.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("push", Insert, Worst(Constant)),
        Operation("pop", Remove, Worst(Constant)),
        Operation("peek", Peek, Worst(Constant)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Fill: the push that rotates is linear.
        Mistake {
            name: "strict rotation",
            edits: &[(
                "lazy (rotate_one front rear reversed)",
                "Lazy.from_val (rotate_one front rear reversed)",
            )],
            scored: "push",
            weakened: &[("pop", Either(Linear))],
        },
        // Fill, then drain: one pop runs the whole reversal.
        Mistake {
            name: "reversal in one piece",
            edits: &[(
                "rotate q.front q.rear Nil",
                "followed_by q.front (lazy (reverse_onto Nil q.rear))",
            )],
            scored: "pop",
            weakened: &[("push", Amortised(Constant)), ("peek", Amortised(Constant))],
        },
    ],
};

pub const IMPLICIT_QUEUE: Structure = Structure {
    name: "implicit queue",
    template: include_str!("../templates/implicit_queue.ml"),
    items: Items::Polymorphic,
    operations: &[
        Operation("push", Insert, Amortised(Constant)),
        Operation("pop", Remove, Amortised(Constant)),
        Operation("peek", Peek, Either(Constant)),
        Operation("is_empty", Test, Either(Constant)),
    ],
    mistakes: &[
        // Repeat a push that carries through every level.
        Mistake {
            name: "strict push",
            edits: &[(
                "lazy (push (x, y) (Lazy.force pairs))",
                "Lazy.from_val (push (x, y) (Lazy.force pairs))",
            )],
            scored: "push",
            weakened: &[("pop", Amortised(Log))],
        },
        // Fill, drain, and repeat a pop that borrows through every level.
        Mistake {
            name: "strict pop",
            edits: &[("lazy (pop pairs)", "Lazy.from_val (pop pairs)")],
            scored: "pop",
            weakened: &[("push", Amortised(Log))],
        },
    ],
};

pub const BANKERS_DEQUE: Structure = Structure {
    name: "banker's deque",
    template: concat!(
        include_str!("../templates/stream.ml"),
        include_str!("../templates/bankers_deque.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("push_front", Insert, Either(Constant)),
        Operation("push_back", Insert, Either(Constant)),
        Operation("pop_front", Remove, Amortised(Constant)),
        Operation("pop_back", Remove, Amortised(Constant)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Fill at the front, and repeat the pop that empties the back together with the next.
        Mistake {
            name: "evened out only when a side is empty",
            edits: &[("a.count > (${2|3|4|6} * b.count) + 1", "b.count = 0 && a.count > 1")],
            scored: "pop_back",
            weakened: &[("pop_front", Amortised(Linear))],
        },
        // Repeat the push that evens the sides out.
        Mistake {
            name: "strict reversal",
            edits: &[(
                "lazy (reverse_after kept long.items Nil)",
                "Lazy.from_val (reverse_after kept long.items Nil)",
            )],
            scored: "push_front",
            weakened: &[
                ("push_back", Amortised(Linear)),
                ("pop_front", Amortised(Linear)),
                ("pop_back", Amortised(Linear)),
            ],
        },
    ],
};

pub const RANDOM_ACCESS_LIST: Structure = Structure {
    name: "random-access list",
    template: include_str!("../templates/random_access_list.ml"),
    items: Items::Polymorphic,
    operations: &[
        Operation("cons", Insert, Either(Constant)),
        Operation("tail", Remove, Either(Constant)),
        Operation("get", Get, Either(Log)),
        Operation("set", Set, Either(Log)),
    ],
    mistakes: &[
        // Fill, and get the last item.
        Mistake {
            name: "trees that are never joined",
            edits: &[("when v = w", "when v > w")],
            scored: "get",
            weakened: &[("set", Either(Linear))],
        },
        // Fill: the cons that joins two large trees is linear.
        Mistake {
            name: "weights counted again",
            edits: &[
                (
                    "let cons x",
                    "let rec weigh = function Tip _ -> 1 | Node (_, a, b) -> 1 + weigh a + weigh b\n\nlet cons x",
                ),
                ("when v = w", "when weigh a = weigh b"),
            ],
            scored: "cons",
            weakened: &[],
        },
    ],
};

pub const BRAUN_TREE: Structure = Structure {
    name: "Braun tree",
    template: include_str!("../templates/braun_tree.ml"),
    items: Items::Polymorphic,
    operations: &[
        Operation("cons", Insert, Either(Log)),
        Operation("tail", Remove, Either(Log)),
        Operation("get", Get, Either(Log)),
        Operation("size", Count, Either(LogSquared)),
    ],
    mistakes: &[
        // Any get takes log² n calls.
        Mistake {
            name: "index checked against the size",
            edits: &[(
                "let get tree i = match find i tree",
                "let get tree i = match if i < size tree then find i tree else None",
            )],
            scored: "get",
            weakened: &[],
        },
        // Any size is linear.
        Mistake {
            name: "both halves counted",
            edits: &[("if Option.is_some (find evens odd) then evens + 1 else evens", "size odd")],
            scored: "size",
            weakened: &[],
        },
    ],
};

pub const CATENABLE_LIST: Structure = Structure {
    name: "catenable list",
    template: concat!(
        include_str!("../templates/stream.ml"),
        "module Children = struct\n",
        include_str!("../templates/real_time_queue.ml"),
        "end\n",
        include_str!("../templates/catenable_list.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("cons", Insert, Either(Constant)),
        Operation("snoc", Insert, Either(Constant)),
        Operation("append", Join, Either(Constant)),
        Operation("tail", Remove, Amortised(Constant)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Fill with snoc, and repeat the first tail.
        Mistake {
            name: "children chained strictly",
            edits: &[("lazy (chain others)", "Lazy.from_val (chain others)")],
            scored: "tail",
            weakened: &[],
        },
    ],
};

pub const ZIPPER: Structure = Structure {
    name: "zipper",
    template: include_str!("../templates/zipper.ml"),
    items: Items::Polymorphic,
    operations: &[
        Operation("insert", Insert, Either(Constant)),
        Operation("back", Move, Either(Constant)),
        Operation("forward", Move, Either(Constant)),
        Operation("position", Count, Either(Constant)),
        Operation("to_list", ToList, Either(Linear)),
    ],
    mistakes: &[
        // Fill, and ask for the position.
        Mistake {
            name: "position counted again",
            edits: &[("position z = z.index", "position z = List.length z.passed")],
            scored: "position",
            weakened: &[],
        },
        // Fill: to_list is quadratic.
        Mistake {
            name: "reversal by appending",
            edits: &[(
                "${List.rev passed|List.fold_left (fun later x -> x :: later) [] passed}",
                "List.fold_right (fun x earlier -> earlier @ [ x ]) passed []",
            )],
            scored: "to_list",
            weakened: &[],
        },
    ],
};

pub const JOURNAL: Structure = Structure {
    name: "journal",
    template: include_str!("../templates/journal.ml"),
    items: Items::Polymorphic,
    operations: &[
        Operation("push", Insert, Either(Constant)),
        Operation("pop", Remove, Either(Linear)),
        Operation("to_list", ToList, Either(Linear)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Push and pop in turn on a small version, and then call to_list.
        Mistake {
            name: "tombstones that pile up",
            edits: &[("j.written > (${2|3|4} * j.live)", "j.live > (${2|3|4} * j.written)")],
            scored: "to_list",
            weakened: &[],
        },
    ],
};
