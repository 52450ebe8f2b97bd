//! Templates: operations with rules for their arguments, so that they can be run anywhere in a
//! usage.

use rand::Rng;

use super::Numbers;
use super::keys::Clock;
use crate::measure::runner::{Choice, OrStop, Runner};
use crate::random::{SeededRng, any_scale};

/// An operation, with a rule for each argument and a place for the result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Template {
    pub operation: usize,
    pub rules: Vec<ArgumentRule>,
    pub destination: Destination,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ArgumentRule {
    Version(Source),
    Int(Numbers),
}

/// Where a version comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Register(usize),
    AnyRegister,
    /// The other register whose size is nearest to that of the first version.
    NearestSize,
    /// The version that has come through as many joins as the main register's. If none is waiting,
    /// the operation is refused, and the main register's version waits for the next.
    SameRank,
    /// The first version again.
    Same,
    Start,
    /// The version made this many operations ago.
    Back(usize),
    /// Any earlier version, most likely a recent one.
    Recent,
    Anywhere,
}

/// Where a new version goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Destination {
    /// To the register that the first version came from, or else to the main register.
    InPlace,
    Register(usize),
    AnyRegister,
    /// The operation is run only for its cost, and for what it forces.
    Nowhere,
}

/// The versions that a usage is working on. There are at least two.
#[derive(Clone, Debug)]
pub(crate) struct Registers {
    pub versions: Vec<usize>,
    /// The turns of the phases before the present one, which sequences of keys go on from.
    pub earlier_turns: usize,
    /// Decides the keys in random order.
    pub seed: u64,
    latest: usize,
    /// The register where the main register's [`Source::SameRank`] waits.
    rank: usize,
    choices: Vec<Choice>,
}

impl Template {
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.rules
            .iter()
            .filter_map(|it| if let ArgumentRule::Version(it) = it { Some(*it) } else { None })
    }

    pub fn is_random(&self) -> bool {
        self.rules.iter().any(|it| matches!(it, ArgumentRule::Int(numbers) if numbers.is_random()))
    }
}

impl Registers {
    pub const MAIN: usize = 0;
    pub const SIDE: usize = 1;
    /// For a version that is made for the next operation, if the side register is taken.
    pub const SPARE: usize = 2;
    const FIRST_RANK: usize = 2;

    pub fn new(count: usize) -> Registers {
        Registers::holding(vec![0; count.max(2)])
    }

    /// The same versions, with the newest in the main register.
    pub(crate) fn focused(&self) -> Registers {
        let mut versions = self.versions.clone();
        versions.swap(Registers::MAIN, self.latest);
        Registers::holding(versions)
    }

    fn holding(versions: Vec<usize>) -> Registers {
        Registers {
            versions,
            earlier_turns: 0,
            seed: 0,
            latest: Registers::MAIN,
            rank: Registers::FIRST_RANK,
            choices: Vec::new(),
        }
    }

    /// Runs the operation if it is allowed, and says whether it was.
    pub fn run(
        &mut self,
        runner: &mut Runner,
        (template, turn): (&Template, usize),
        literals: &[i64],
        rng: &mut SeededRng,
    ) -> OrStop<bool> {
        let joins_ranks =
            template.rules.iter().any(|it| matches!(it, ArgumentRule::Version(Source::SameRank)));
        if joins_ranks && !self.has_same_rank_or_waits(runner) {
            return Ok(false);
        }
        let mut first = None;
        let clock = Clock { turn, earlier_turns: self.earlier_turns, seed: self.seed };
        self.choices.clear();
        for rule in &template.rules {
            let choice = match *rule {
                ArgumentRule::Int(numbers) => numbers.choose_at(clock, &runner.log, literals, rng),
                ArgumentRule::Version(place) => {
                    let (register, version) = self.locate(place, first, runner, rng);
                    first.get_or_insert((register, version));
                    Choice::Version(version)
                }
            };
            self.choices.push(choice);
        }
        let is_taken = runner.attempt(template.operation, &self.choices)?;
        if joins_ranks {
            self.versions[self.rank] = 0;
            self.rank = if is_taken { self.rank + 1 } else { Registers::FIRST_RANK };
        }
        if !is_taken {
            return Ok(false);
        }
        let made = runner.log.len();
        if !runner.has(made) {
            return Ok(true);
        }
        let destination = match template.destination {
            Destination::InPlace => {
                first.and_then(|(register, _)| register).or(Some(Registers::MAIN))
            }
            Destination::Register(register) => Some(register),
            Destination::AnyRegister => Some(rng.random_range(0..self.versions.len())),
            Destination::Nowhere => None,
        };
        if let Some(register) = destination {
            (self.versions[register], self.latest) = (made, register);
        }
        Ok(true)
    }

    fn has_same_rank_or_waits(&mut self, runner: &Runner) -> bool {
        self.versions.resize(self.versions.len().max(self.rank + 1), 0);
        let waiting = self.versions[self.rank];
        let has_same_rank = waiting > 0 && runner.has(waiting);
        if !has_same_rank {
            self.versions[self.rank] = self.versions[Registers::MAIN];
            self.rank = Registers::FIRST_RANK;
        }
        has_same_rank
    }

    /// A version, and the register that holds it. A register whose version is gone starts afresh.
    fn locate(
        &self,
        place: Source,
        first: Option<(Option<usize>, usize)>,
        runner: &Runner,
        rng: &mut SeededRng,
    ) -> (Option<usize>, usize) {
        let held = |register: usize| {
            Some(self.versions[register]).filter(|&it| runner.has(it)).unwrap_or(0)
        };
        let length = runner.log.len();
        let back = match (place, first) {
            (Source::Register(register), _) => return (Some(register), held(register)),
            (Source::SameRank, _) => return (Some(self.rank), held(self.rank)),
            (Source::Same, Some(first)) => return first,
            (Source::NearestSize, Some((taken, version))) => {
                let distance =
                    |&register: &usize| runner.size(held(register)).abs_diff(runner.size(version));
                let others = (0..self.versions.len()).filter(|&register| Some(register) != taken);
                let register = others.min_by_key(distance).unwrap_or(Registers::SIDE);
                return (Some(register), held(register));
            }
            (Source::AnyRegister | Source::NearestSize | Source::Same, _) => {
                let register = rng.random_range(0..self.versions.len());
                return (Some(register), held(register));
            }
            (Source::Start, _) => length,
            (Source::Back(steps), _) => steps.min(length),
            (Source::Recent, _) => any_scale(rng, 1, 32.min(length + 1)) - 1,
            (Source::Anywhere, _) => rng.random_range(0..=length),
        };
        let mut near = (0..=length - back).rev().take(8);
        (None, near.find(|&version| runner.has(version)).unwrap_or(held(Registers::MAIN)))
    }
}
