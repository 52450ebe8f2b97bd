//! The real structures of every seed. The comment on a mistake gives a usage that shows it.

mod heaps;
mod sequences;
mod sets;

use super::structure::Structure;

pub const ALL: &[Structure] = &[
    sequences::BANKERS_QUEUE,
    sequences::REAL_TIME_QUEUE,
    sequences::IMPLICIT_QUEUE,
    sequences::BANKERS_DEQUE,
    sequences::RANDOM_ACCESS_LIST,
    sequences::BRAUN_TREE,
    sequences::CATENABLE_LIST,
    sequences::ZIPPER,
    sequences::JOURNAL,
    heaps::LEFTIST_HEAP,
    heaps::SKEW_HEAP,
    heaps::PAIRING_HEAP,
    heaps::BINOMIAL_HEAP,
    sets::AVL_SET,
    sets::RED_BLACK_SET,
    sets::WEIGHT_BALANCED_SET,
    sets::PATRICIA_SET,
];
