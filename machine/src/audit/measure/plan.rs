//! Shapes of usages, which can be played at any scale.

use super::moves::{Move, Numbers};
use super::subject::Subject;

/// A path of steps, each on the result of the one before.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub phases: Vec<Phase>,
}

#[derive(Clone, Debug)]
pub(super) enum Phase {
    /// The moves in turn, until as many as the scale have been played.
    Periodic(Vec<Move>),
    /// As many moves as the scale, each drawn from these.
    Random(Vec<Move>),
    /// Each move once.
    Once(Vec<Move>),
    /// As many small versions as the scale, joined in pairs, and those in pairs, and so on.
    Tournament(Move),
}

impl Plan {
    /// How hard its usages are to tell and to follow.
    pub fn complexity(&self) -> usize {
        let of_move = |played: &Move| {
            let is_random = played.numbers.contains(&Numbers::Random);
            2 + usize::from(played.numbers != [Numbers::Rising; 2]) + usize::from(is_random)
        };
        let of_phase = |phase: &Phase| match phase {
            Phase::Periodic(moves) | Phase::Once(moves) => moves.iter().map(of_move).sum::<usize>(),
            Phase::Random(moves) => 8 + moves.len(),
            Phase::Tournament(_) => 6,
        };
        // Most findings come from the first phase.
        self.phases.iter().take(1).chain(&self.phases).map(of_phase).sum()
    }

    pub fn is_sequential(&self, subject: &Subject) -> bool {
        self.phases.iter().all(|phase| match phase {
            Phase::Periodic(moves) | Phase::Random(moves) | Phase::Once(moves) => {
                !moves.iter().any(|played| played.reuses(subject))
            }
            Phase::Tournament(_) => true,
        })
    }
}
