//! Sequences of keys, and ways to come back to a key that a version holds.

use rand::Rng;

use crate::measure::runner::MAX_INT;
use crate::random::SeededRng;

/// Most sequences stay near this, so that all their keys are positive and have as many digits.
const MIDDLE: i64 = 1 << 22;
/// The distance between neighbours, which leaves room for other keys.
const SPACING: i64 = 4;
/// Keys that are multiples of two to this power collide in a trie.
const COLLIDING_BITS: u32 = 12;
/// A prime, so that its multiples reach every position once.
const SCATTER: usize = 1_000_003;

/// One key of a sequence, plus `shift`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key {
    pub order: KeyOrder,
    pub position: Position,
    pub shift: i64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum KeyOrder {
    Rising,
    Falling,
    Random,
    /// 0, 1, 2, …
    Counting,
    Equal,
    /// A zig-zag away from the middle, which begins upwards (1) or downwards (-1).
    Outward(i64),
    /// A zig-zag towards the middle, which begins above it (1) or below it (-1).
    Inward(i64),
    /// 1, 0, 3, 2, … times a sign.
    SwappedPairs(i64),
    Colliding,
}

/// Which key of the sequence a turn takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Position {
    /// The next that no turn has taken.
    Fresh,
    First,
    Middle,
    /// The one before the fresh one.
    Last,
    /// Any up to the last, at random.
    Any,
    /// In a later phase, one after another from the first.
    Oldest,
    /// In a later phase, backwards through those of the earlier phases.
    Newest,
    /// In a later phase, each of those of the earlier phases once, in no order.
    Scattered,
}

/// How far a plan has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Clock {
    /// The turns of this phase so far.
    pub turn: usize,
    pub earlier_turns: usize,
    pub seed: u64,
}

impl Key {
    pub fn is_random(self) -> bool {
        self.order == KeyOrder::Random || self.position == Position::Any
    }

    pub(super) fn at(self, Clock { turn, earlier_turns, seed }: Clock, rng: &mut SeededRng) -> i64 {
        let fresh = earlier_turns + turn;
        let position = match self.position {
            Position::Fresh => fresh,
            Position::First => 0,
            Position::Middle => fresh / 2,
            Position::Last => fresh.saturating_sub(1),
            Position::Any => rng.random_range(0..fresh.max(1)),
            Position::Oldest => turn,
            Position::Newest => earlier_turns.saturating_sub(turn + 1),
            Position::Scattered => turn * SCATTER % earlier_turns.max(1),
        };
        self.order.key(position as i64, seed) + self.shift
    }
}

impl KeyOrder {
    /// The plainest come first.
    pub const ALL: [KeyOrder; 12] = {
        use KeyOrder::*;
        [
            Rising,
            Falling,
            Random,
            Counting,
            Equal,
            Outward(1),
            Outward(-1),
            Inward(1),
            Inward(-1),
            SwappedPairs(1),
            SwappedPairs(-1),
            Colliding,
        ]
    };

    fn key(self, position: i64, seed: u64) -> i64 {
        let side = if position % 2 == 0 { 1 } else { -1 };
        let from_middle = match self {
            KeyOrder::Counting => return position,
            KeyOrder::Colliding => return position << COLLIDING_BITS,
            KeyOrder::Random => {
                let mut rng = crate::random::stream(seed, position as u64);
                return SPACING * rng.random_range(1..MAX_INT / SPACING / 2);
            }
            KeyOrder::Rising => position,
            KeyOrder::Falling => -position,
            KeyOrder::Equal => 0,
            KeyOrder::Outward(sign) => sign * side * (position / 2 + 1),
            KeyOrder::Inward(sign) => sign * side * (MIDDLE / SPACING / 2 - position / 2),
            KeyOrder::SwappedPairs(sign) => sign * (position ^ 1),
        };
        MIDDLE + SPACING * from_middle
    }
}
