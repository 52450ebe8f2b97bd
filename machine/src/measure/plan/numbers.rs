//! Ways to choose the integer arguments of successive operations.

use rand::Rng;

use super::keys::{Clock, Key};
use crate::claims::Step;
use crate::measure::runner::{Choice, MAX_INT};
use crate::random::{SeededRng, any_scale, one_of};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Numbers {
    /// Always this [`Choice::Offset`].
    Fixed(i64),
    /// Always this [`Choice::Share`]: an end of a range, its middle, or somewhere else.
    Share(u64),
    /// The length of the usage times a stride, so that every operation goes on rising or falling.
    Clock(i64),
    /// Counts from one end of a range, or from 0, anew in each phase.
    Count(i64),
    /// 1, -2, 3, -4, …
    Outward,
    /// From both ends towards the middle.
    Inward,
    /// Counts up to a period, again and again.
    Sawtooth(i64),
    /// Halves, quarters, eighths, …, which fills a range evenly.
    Bisecting,
    Random,
    /// Random, and below this.
    Few(i64),
    /// Within 1 of a power of two.
    Power,
    /// Within 1 of an integer in the program.
    Literal,
    /// One that an earlier operation took.
    Used(Age),
    /// One of a sequence of keys.
    Key(Key),
    /// Another way each time.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Age {
    First,
    Latest,
    InOrder,
    Random,
}

impl Numbers {
    pub fn random(rng: &mut SeededRng, is_range: bool, literals: &[i64]) -> Numbers {
        let sign = one_of(rng, &[1, -1]);
        match rng.random_range(0..if is_range { 40 } else { 32 }) {
            0..6 => Numbers::Clock(sign),
            6..11 => Numbers::Random,
            11..14 => Numbers::Fixed(0),
            14 => Numbers::Fixed(sign * any_scale(rng, 1, 64) as i64),
            15 => Numbers::Fixed(one_of(rng, literals)),
            16 => Numbers::Clock(sign << rng.random_range(1..13)),
            17 => Numbers::Clock(one_of(rng, literals).clamp(-MAX_INT, MAX_INT)),
            18 | 19 => Numbers::Count(sign),
            20 => Numbers::Outward,
            21 => Numbers::Inward,
            22 => Numbers::Sawtooth(sign * any_scale(rng, 2, 256) as i64),
            23 => Numbers::Few(any_scale(rng, 2, 256) as i64),
            24 => one_of(rng, &[Numbers::Power, Numbers::Bisecting]),
            25 => Numbers::Literal,
            26 | 27 => {
                Numbers::Used(one_of(rng, &[Age::First, Age::Latest, Age::InOrder, Age::Random]))
            }
            28 => Numbers::Any,
            29 | 32 | 33 => Numbers::Share(0),
            30 | 34..37 => Numbers::Share(u64::MAX),
            31 | 37 | 38 => Numbers::Share(1 << 63),
            _ => Numbers::Share(rng.random()),
        }
    }

    /// Whether another seed gives other integers.
    pub fn is_random(self) -> bool {
        use Numbers::*;
        matches!(self, Key(key) if key.is_random())
            || matches!(self, Random | Few(_) | Power | Literal | Used(Age::Random) | Any)
    }

    /// The argument for a template at this point of its plan.
    pub(super) fn choose_at(
        self,
        time: Clock,
        log: &[Step],
        literals: &[i64],
        rng: &mut SeededRng,
    ) -> Choice {
        match self {
            Numbers::Key(key) => Choice::Exact(key.at(time, rng)),
            _ => self.choose(time.turn, log, literals, rng),
        }
    }

    /// The argument for a template of a first phase that has been run `turn` times.
    pub fn choose(
        self,
        turn: usize,
        log: &[Step],
        literals: &[i64],
        rng: &mut SeededRng,
    ) -> Choice {
        let (clock, count) = (log.len() as i64, turn as i64);
        let is_even = turn.is_multiple_of(2);
        match self {
            Numbers::Fixed(number) => Choice::Offset(number),
            Numbers::Share(share) => Choice::Share(share),
            Numbers::Clock(stride) => Choice::Offset(clock * stride),
            Numbers::Count(sign) => Choice::Offset(if sign > 0 { count } else { -1 - count }),
            Numbers::Outward => Choice::Offset(if is_even { clock } else { -clock }),
            Numbers::Inward => {
                Choice::Offset(if is_even { (1 << 20) - clock } else { clock - (1 << 20) })
            }
            Numbers::Sawtooth(period) => Choice::Offset(count % period * period.signum()),
            Numbers::Bisecting => Choice::Share((turn as u64 + 1).reverse_bits()),
            Numbers::Random => Choice::Share(rng.random()),
            Numbers::Few(kinds) => Choice::Offset(rng.random_range(0..kinds)),
            Numbers::Power => {
                let power = 1 << rng.random_range(0..=(clock + 2).ilog2());
                Choice::Offset(one_of(rng, &[1, -1]) * power + rng.random_range(-1..=1))
            }
            Numbers::Literal => {
                let literal = one_of(rng, literals).saturating_mul(one_of(rng, &[1, 1, 1, -1]));
                Choice::Exact(literal.saturating_add(one_of(rng, &[-1, 0, 0, 1])))
            }
            Numbers::Used(age) => {
                let at = match age {
                    Age::First => 0,
                    Age::Latest => log.len().saturating_sub(1),
                    Age::InOrder => turn % log.len().max(1),
                    Age::Random => rng.random_range(0..log.len().max(1)),
                };
                let near = log[at..].iter().take(8).chain(log[..at].iter().rev().take(8));
                Choice::Exact(near.flat_map(Step::ints).next().unwrap_or(0))
            }
            Numbers::Key(key) => Choice::Exact(key.at(Clock { turn, ..Clock::default() }, rng)),
            Numbers::Any => Numbers::random(rng, true, literals).choose(turn, log, literals, rng),
        }
    }
}
