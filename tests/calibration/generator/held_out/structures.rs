//! The real structures of the held-out seeds. The comment on a mistake gives a usage that shows it.

use super::super::interface::Bound::{Amortised, Either};
use super::super::interface::Growth::{Constant, Linear, Log};
use super::super::interface::Role::{
    AddKey, Count, Get, Insert, Join, Member, Peek, Remove, ToList,
};
use super::super::interface::{Items, Operation};
use super::super::structure::{Mistake, Structure};

pub const ALL: &[Structure] =
    &[PHYSICISTS_QUEUE, AA_SET, MAXIPHOBIC_HEAP, ROPE, SORTED_RUNS, CHUNKED_LOG];

const PHYSICISTS_QUEUE: Structure = Structure {
    name: "physicist's queue",
    template: include_str!("templates/physicists_queue.ml"),
    items: Items::Polymorphic,
    operations: &[
        Operation("push", Insert, Amortised(Constant)),
        Operation("pop", Remove, Amortised(Constant)),
        Operation("peek", Peek, Either(Constant)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Repeat the push that rotates.
        Mistake {
            name: "strict rotation",
            edits: &[("lazy (ready @ List.rev q.rear)", "Lazy.from_val (ready @ List.rev q.rear)")],
            scored: "push",
            weakened: &[("pop", Amortised(Linear))],
        },
        // Repeat the pop that follows a rotation, together with the operation that rotated.
        Mistake {
            name: "strict tail of the front",
            edits: &[(
                "lazy (List.tl (Lazy.force q.front))",
                "Lazy.from_val (List.tl (Lazy.force q.front))",
            )],
            scored: "pop",
            weakened: &[],
        },
    ],
};

const AA_SET: Structure = Structure {
    name: "AA set",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("templates/aa_set.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("add", AddKey, Either(Log)),
        Operation("mem", Member, Either(Log)),
        Operation("min_elt", Peek, Either(Log)),
    ],
    mistakes: &[
        // Add rising keys, and look for the greatest.
        Mistake {
            name: "no split on the right",
            edits: &[("split (Node (level, l, y, add x r))", "Node (level, l, y, add x r)")],
            scored: "mem",
            weakened: &[("add", Either(Linear)), ("min_elt", Either(Linear))],
        },
        // Add falling keys, and ask for the least.
        Mistake {
            name: "no skew",
            edits: &[(
                "split (skew (Node (level, add x l, y, r)))",
                "split (Node (level, add x l, y, r))",
            )],
            scored: "min_elt",
            weakened: &[("add", Either(Linear)), ("mem", Either(Linear))],
        },
    ],
};

const MAXIPHOBIC_HEAP: Structure = Structure {
    name: "maxiphobic heap",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("templates/maxiphobic_heap.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("insert", Insert, Either(Log)),
        Operation("merge", Join, Either(Log)),
        Operation("delete_min", Remove, Either(Log)),
        Operation("find_min", Peek, Either(Constant)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Insert rising items.
        Mistake {
            name: "the smallest subtree set aside",
            edits: &[("size a >= size b", "size a <= size b")],
            scored: "insert",
            weakened: &[("merge", Either(Linear)), ("delete_min", Either(Linear))],
        },
    ],
};

const ROPE: Structure = Structure {
    name: "rope",
    template: include_str!("templates/rope.ml"),
    items: Items::Polymorphic,
    operations: &[
        Operation("snoc", Insert, Either(Log)),
        Operation("append", Join, Either(Log)),
        Operation("get", Get, Either(Log)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Fill with snoc, and get the first item.
        Mistake {
            name: "no descent into a deep left side",
            edits: &[(
                "  | Both l, _ when l.depth > depth b + slack -> level l.left (append l.right b)\n",
                "",
            )],
            scored: "get",
            weakened: &[("append", Either(Linear))],
        },
        // Any get is linear.
        Mistake {
            name: "length of the left side counted again",
            edits: &[
                (
                    "let rec get rope i",
                    "let rec length = function Both b -> length b.left + length b.right | leaf -> size leaf\n\nlet rec get rope i",
                ),
                ("if i < size b.left", "if i < length b.left"),
            ],
            scored: "get",
            weakened: &[],
        },
    ],
};

const SORTED_RUNS: Structure = Structure {
    name: "sorted runs",
    template: concat!(
        include_str!("../templates/ordering.ml"),
        include_str!("templates/sorted_runs.ml")
    ),
    items: Items::Polymorphic,
    operations: &[
        Operation("insert", Insert, Amortised(Log)),
        Operation("to_list", ToList, Amortised(Linear)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Repeat the insert at 2ᵏ − 1 items.
        Mistake {
            name: "strict carries",
            edits: &[(
                "lazy (carry [ x ] count (Lazy.force runs))",
                "Lazy.from_val (carry [ x ] count (Lazy.force runs))",
            )],
            scored: "insert",
            weakened: &[],
        },
        // Insert 2ᵏ − 1 rising items: to_list takes n log n calls.
        Mistake {
            name: "longest run merged first",
            edits: &[(
                "interleave [] (Lazy.force bag.runs)",
                "interleave [] (List.rev (Lazy.force bag.runs))",
            )],
            scored: "to_list",
            weakened: &[],
        },
    ],
};

const CHUNKED_LOG: Structure = Structure {
    name: "chunked log",
    template: include_str!("templates/chunked_log.ml"),
    items: Items::Polymorphic,
    operations: &[
        Operation("record", Insert, Either(Constant)),
        Operation("latest", Peek, Either(Constant)),
        Operation("to_list", ToList, Either(Linear)),
        Operation("size", Count, Either(Constant)),
    ],
    mistakes: &[
        // Fill: the record that closes a chunk is linear.
        Mistake {
            name: "chunk appended at the far end",
            edits: &[
                ("List.rev log.current :: log.full", "log.full @ [ List.rev log.current ]"),
                ("(List.rev log.current) log.full", "(List.rev log.current) (List.rev log.full)"),
            ],
            scored: "record",
            weakened: &[],
        },
    ],
};
