//! Makes the plans for a module: each way to fill a version, to work on it, and to drain it.

use rand::Rng;
use rand::seq::SliceRandom;

use super::moves::{Move, Numbers, Partner};
use super::plan::{Phase, Plan};
use super::subject::Subject;
use crate::random::{SeededRng, one_of, stream};

/// The most plans that pair one plain way to fill with one way to drain.
const PAIRINGS: usize = 48;
/// The most plans in which two operations take turns, for each kind of such a plan.
const ALTERNATIONS: usize = 6;
const RANDOM_PLANS: usize = 24;

/// The operations by what they do to a version's size.
pub(super) struct Roles {
    pub growers: Vec<usize>,
    pub shrinkers: Vec<usize>,
    pub keepers: Vec<usize>,
    pub joins: Vec<usize>,
}

struct Generator<'a> {
    subject: &'a Subject<'a>,
    roles: Roles,
    rng: SeededRng,
    drains: Vec<Phase>,
    next_drain: usize,
    plans: Vec<Plan>,
}

impl Roles {
    pub fn of(subject: &Subject) -> Roles {
        Roles {
            growers: subject.select(|it| it.is_update() && it.added > 0),
            shrinkers: subject.select(|it| it.is_update() && it.added < 0),
            keepers: subject.select(|it| it.is_update() && it.added == 0),
            joins: subject.select(|it| it.is_join()),
        }
    }

    /// The operations that add a little: failing any that take an item, joins with a small version.
    pub fn adders(&self) -> &[usize] {
        if self.growers.is_empty() { &self.joins } else { &self.growers }
    }
}

/// The plainest plans come first. There are none if no operation adds to a version.
pub(super) fn plans(subject: &Subject) -> Vec<Plan> {
    let (roles, mut rng) = (Roles::of(subject), stream(subject.options.seed, 0));
    if roles.adders().is_empty() {
        return Vec::new();
    }
    let next_drain = rng.random_range(0..1 << 16);
    let mut generator =
        Generator { subject, roles, rng, drains: Vec::new(), next_drain, plans: Vec::new() };
    generator.drains = generator.ways_to_drain();
    generator.plain_pairs();
    generator.other_fills();
    generator.updates();
    generator.steady_states();
    (0..RANDOM_PLANS).for_each(|_| generator.random_plan());
    generator.plans
}

impl Generator<'_> {
    /// An operation that keeps the size and takes an integer may be a removal that can miss.
    fn ways_to_drain(&mut self) -> Vec<Phase> {
        let may_remove = |it: &&usize| self.subject.operations[**it].integers() > 0;
        let alone = self.roles.shrinkers.iter().chain(self.roles.keepers.iter().filter(may_remove));
        let alone = alone.flat_map(|&it| self.variants(it).into_iter().take(4));
        let mut drains: Vec<_> = alone.map(|played| Phase::Periodic(vec![played])).collect();
        drains.extend(self.alternations(&self.roles.shrinkers.clone()));
        drains
    }

    fn plain_pairs(&mut self) {
        let (adders, drains) = (self.roles.adders().to_vec(), self.drains.len().max(1));
        for pair in 0..(adders.len() * drains).min(PAIRINGS) {
            let (lap, at) = (pair / adders.len(), pair % adders.len());
            let fill = Phase::Periodic(vec![Move::new(adders[at], Numbers::Rising)]);
            let drain = self.drains.get((lap + at) % drains).cloned();
            self.plans.push(Plan { phases: [fill].into_iter().chain(drain).collect() });
        }
    }

    fn other_fills(&mut self) {
        let mut fills = self.alternations(&self.roles.growers.clone());
        for &grower in &self.roles.growers {
            let mut moves = self.variants(grower).split_off(1);
            if self.subject.operations[grower].integers() > 1 {
                let rising = Move::new(grower, Numbers::Rising);
                let mixed = |other| Move { numbers: [Numbers::Rising, other], ..rising };
                moves.extend([Numbers::Falling, Numbers::Random].map(mixed));
            }
            fills.extend(moves.into_iter().map(|played| Phase::Periodic(vec![played])));
        }
        for &join in &self.roles.joins {
            let is_pair = self.subject.operations[join].versions() == 2;
            for numbers in [Numbers::Rising, Numbers::Falling, Numbers::Random] {
                let played = Move::new(join, numbers);
                let with = |partner| Phase::Periodic(vec![Move { partner, ..played }]);
                fills.extend(Partner::SMALL.map(with));
                fills.extend(is_pair.then_some(Phase::Tournament(played)));
            }
            for &shrinker in self.roles.shrinkers.iter().take(ALTERNATIONS).filter(|_| is_pair) {
                let fill = Phase::Tournament(Move::new(join, Numbers::Random));
                let drain = Phase::Periodic(vec![Move::new(shrinker, Numbers::Random)]);
                self.plans.push(Plan { phases: vec![fill, drain] });
            }
            let grow = Move::new(self.roles.adders()[0], Numbers::Random);
            let double = Move { partner: Partner::Same, ..Move::new(join, Numbers::Random) };
            fills.push(Phase::Periodic(vec![grow, double]));
        }
        let times = if fills.len() <= PAIRINGS / 2 { self.drains.len().clamp(1, 2) } else { 1 };
        for fill in fills {
            (0..times).for_each(|_| self.then_drain(vec![fill.clone()]));
        }
    }

    /// An update may leave work for later: once, many times over, or at every size.
    fn updates(&mut self) {
        for keeper in self.roles.keepers.clone() {
            let (grow, update) = (self.grow(), self.any(keeper));
            let (fill, updates) = (Phase::Periodic(vec![grow]), Phase::Periodic(vec![update]));
            self.then_drain(vec![fill.clone(), Phase::Once(vec![update])]);
            self.then_drain(vec![fill, updates.clone()]);
            self.then_drain(vec![Phase::Periodic(vec![grow, update])]);
            self.then_drain(vec![Phase::Once(vec![grow; 3]), updates]);
        }
    }

    /// Adding and removing in turn: on a large version, on a small one, and on the way up.
    fn steady_states(&mut self) {
        let mut shrinkers = self.roles.shrinkers.clone();
        shrinkers.shuffle(&mut self.rng);
        for shrinker in shrinkers.into_iter().take(ALTERNATIONS) {
            let (grow, shrink) = (self.grow(), self.any(shrinker));
            let steady = Phase::Periodic(vec![grow, shrink]);
            self.then_drain(vec![Phase::Periodic(vec![grow]), steady.clone()]);
            self.then_drain(vec![Phase::Once(vec![grow; 3]), steady]);
            self.then_drain(vec![Phase::Periodic(vec![grow, grow, shrink])]);
        }
    }

    fn random_plan(&mut self) {
        let all = self.subject.select(|it| it.versions() > 0);
        let partners =
            if self.rng.random_ratio(1, 4) { &Partner::ALL[..] } else { &Partner::SMALL };
        let mut moves = Vec::new();
        for _ in 0..self.rng.random_range(1..=4) {
            let operation = one_of(&mut self.rng, &all);
            moves.push(Move::random(operation, partners, &mut self.rng));
        }
        let growing = [self.grow(), self.grow()].repeat(moves.len());
        moves.push(growing[0]);
        let upwards = Phase::Random([&moves[..], &growing].concat());
        self.then_drain(vec![upwards, Phase::Random(moves)]);
    }

    fn then_drain(&mut self, mut phases: Vec<Phase>) {
        self.next_drain += 1;
        phases.extend(self.drains.get(self.next_drain % self.drains.len().max(1)).cloned());
        self.plans.push(Plan { phases });
    }

    /// Phases in which two of these operations take turns.
    fn alternations(&mut self, operations: &[usize]) -> Vec<Phase> {
        let with_later = |at: usize| operations[at + 1..].iter().map(move |&b| [operations[at], b]);
        let mut pairs: Vec<_> = (0..operations.len()).flat_map(with_later).collect();
        pairs.shuffle(&mut self.rng);
        pairs.truncate(ALTERNATIONS);
        pairs.into_iter().map(|pair| Phase::Periodic(pair.map(|it| self.any(it)).into())).collect()
    }

    fn variants(&self, operation: usize) -> Vec<Move> {
        Move::variants(operation, &Partner::SMALL, self.subject)
    }

    fn any(&mut self, operation: usize) -> Move {
        Move::random(operation, &Partner::SMALL, &mut self.rng)
    }

    /// A move that adds different items, so that a set grows too.
    fn grow(&mut self) -> Move {
        let numbers = one_of(&mut self.rng, &Numbers::ALL[..4]);
        let operation = one_of(&mut self.rng, self.roles.adders());
        Move { numbers: [numbers; 2], ..self.any(operation) }
    }
}
