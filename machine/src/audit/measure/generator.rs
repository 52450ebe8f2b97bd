//! Makes the plans for a module: each way to fill a version, to work on it, and to drain it.

use rand::Rng;
use rand::seq::SliceRandom;

use super::plan::{Phase, UsagePlan};
use super::setup::Setup;
use super::templates::{Numbers, Partner, Template};
use crate::random::{SeededRng, one_of, stream};

/// The most plans that pair a fill by one operation with one way to drain.
const PAIRINGS: usize = 48;
/// The most plans in which two operations take turns, for each kind of such a plan.
const ALTERNATIONS: usize = 6;
const RANDOM_PLANS: usize = 24;

/// The operations by what they do to a version's size.
pub(super) struct Roles {
    pub insertions: Vec<usize>,
    pub removals: Vec<usize>,
    pub same_size: Vec<usize>,
    pub joins: Vec<usize>,
}

struct PlanGenerator<'a> {
    setup: &'a Setup<'a>,
    roles: Roles,
    rng: SeededRng,
    drains: Vec<Phase>,
    next_drain: usize,
    plans: Vec<UsagePlan>,
}

impl Roles {
    pub fn of(setup: &Setup) -> Roles {
        Roles {
            insertions: setup.select(|it| it.is_update() && it.added > 0),
            removals: setup.select(|it| it.is_update() && it.added < 0),
            same_size: setup.select(|it| it.is_update() && it.added == 0),
            joins: setup.select(|it| it.is_join()),
        }
    }

    /// The operations that add a few items: the insertions, or if there are none, the joins.
    pub fn additions(&self) -> &[usize] {
        if self.insertions.is_empty() { &self.joins } else { &self.insertions }
    }
}

/// The simplest plans come first. There are none if no operation adds to a version.
pub(super) fn plans(setup: &Setup) -> Vec<UsagePlan> {
    let (roles, mut rng) = (Roles::of(setup), stream(setup.options.seed, 0));
    if roles.additions().is_empty() {
        return Vec::new();
    }
    let next_drain = rng.random_range(0..1 << 16);
    let mut generator =
        PlanGenerator { setup, roles, rng, drains: Vec::new(), next_drain, plans: Vec::new() };
    generator.drains = generator.ways_to_drain();
    generator.simple_pairs();
    generator.other_fills();
    generator.updates();
    generator.steady_states();
    (0..RANDOM_PLANS).for_each(|_| generator.random_plan());
    generator.plans
}

impl PlanGenerator<'_> {
    /// An operation that takes an integer and has `added == 0` counts too: it may be a removal by
    /// key, which keeps the size when the key is absent.
    fn ways_to_drain(&mut self) -> Vec<Phase> {
        let may_remove = |it: &&usize| self.setup.operations[**it].integers() > 0;
        let alone =
            self.roles.removals.iter().chain(self.roles.same_size.iter().filter(may_remove));
        let alone =
            alone.flat_map(|&it| self.variants(it).into_iter().take(Numbers::VARYING.len()));
        let mut drains: Vec<_> = alone.map(|template| Phase::Periodic(vec![template])).collect();
        drains.extend(self.alternations(&self.roles.removals.clone()));
        drains
    }

    /// Fills by one operation with rising items, each with each way to drain.
    fn simple_pairs(&mut self) {
        let (additions, drains) = (self.roles.additions().to_vec(), self.drains.len().max(1));
        for pair in 0..(additions.len() * drains).min(PAIRINGS) {
            let (round, at) = (pair / additions.len(), pair % additions.len());
            let fill = Phase::Periodic(vec![Template::new(additions[at], Numbers::Rising)]);
            let drain = self.drains.get((round + at) % drains).cloned();
            self.plans.push(UsagePlan { phases: [fill].into_iter().chain(drain).collect() });
        }
    }

    /// Fills with other items, by two operations in turn, and by joins.
    fn other_fills(&mut self) {
        let mut fills = self.alternations(&self.roles.insertions.clone());
        for &insertion in &self.roles.insertions {
            let mut templates = self.variants(insertion).split_off(1);
            if self.setup.operations[insertion].integers() > 1 {
                let rising = Template::new(insertion, Numbers::Rising);
                let mixed = |other| Template { numbers: [Numbers::Rising, other], ..rising };
                templates.extend([Numbers::Falling, Numbers::Random].map(mixed));
            }
            fills.extend(templates.into_iter().map(|template| Phase::Periodic(vec![template])));
        }
        for &join in &self.roles.joins {
            let is_pair = self.setup.operations[join].versions() == 2;
            for numbers in [Numbers::Rising, Numbers::Falling, Numbers::Random] {
                let template = Template::new(join, numbers);
                let with = |partner| Phase::Periodic(vec![Template { partner, ..template }]);
                fills.extend(Partner::SMALL.map(with));
                fills.extend(is_pair.then_some(Phase::Tournament(template)));
            }
            for &removal in self.roles.removals.iter().take(ALTERNATIONS).filter(|_| is_pair) {
                let fill = Phase::Tournament(Template::new(join, Numbers::Random));
                let drain = Phase::Periodic(vec![Template::new(removal, Numbers::Random)]);
                self.plans.push(UsagePlan { phases: vec![fill, drain] });
            }
            let grow = Template::new(self.roles.additions()[0], Numbers::Random);
            let double =
                Template { partner: Partner::Same, ..Template::new(join, Numbers::Random) };
            fills.push(Phase::Periodic(vec![grow, double]));
        }
        let times = if fills.len() <= PAIRINGS / 2 { self.drains.len().clamp(1, 2) } else { 1 };
        for fill in fills {
            (0..times).for_each(|_| self.then_drain(vec![fill.clone()]));
        }
    }

    /// An operation that keeps the size may leave work for later. It is run once on a full version,
    /// many times on a full one, after each insertion, and many times on a small one.
    fn updates(&mut self) {
        for operation in self.roles.same_size.clone() {
            let (grow, update) = (self.grow(), self.any(operation));
            let (fill, updates) = (Phase::Periodic(vec![grow]), Phase::Periodic(vec![update]));
            self.then_drain(vec![fill.clone(), Phase::Once(vec![update])]);
            self.then_drain(vec![fill, updates.clone()]);
            self.then_drain(vec![Phase::Periodic(vec![grow, update])]);
            self.then_drain(vec![Phase::Once(vec![grow; 3]), updates]);
        }
    }

    /// Adding and removing in turn: on a large version, on a small one, and on a growing one.
    fn steady_states(&mut self) {
        let mut removals = self.roles.removals.clone();
        removals.shuffle(&mut self.rng);
        for removal in removals.into_iter().take(ALTERNATIONS) {
            let (grow, shrink) = (self.grow(), self.any(removal));
            let steady = Phase::Periodic(vec![grow, shrink]);
            self.then_drain(vec![Phase::Periodic(vec![grow]), steady.clone()]);
            self.then_drain(vec![Phase::Once(vec![grow; 3]), steady]);
            self.then_drain(vec![Phase::Periodic(vec![grow, grow, shrink])]);
        }
    }

    fn random_plan(&mut self) {
        let all = self.setup.select(|it| it.versions() > 0);
        let partners =
            if self.rng.random_ratio(1, 4) { &Partner::ALL[..] } else { &Partner::SMALL };
        let mut templates = Vec::new();
        for _ in 0..self.rng.random_range(1..=4) {
            let operation = one_of(&mut self.rng, &all);
            templates.push(Template::random(operation, partners, &mut self.rng));
        }
        let growing = [self.grow(), self.grow()].repeat(templates.len());
        templates.push(growing[0]);
        let upwards = Phase::Random([&templates[..], &growing].concat());
        self.then_drain(vec![upwards, Phase::Random(templates)]);
    }

    /// Adds a plan of these phases, followed by the next way to drain.
    fn then_drain(&mut self, mut phases: Vec<Phase>) {
        self.next_drain += 1;
        phases.extend(self.drains.get(self.next_drain % self.drains.len().max(1)).cloned());
        self.plans.push(UsagePlan { phases });
    }

    /// Phases in which two of these operations take turns.
    fn alternations(&mut self, operations: &[usize]) -> Vec<Phase> {
        let with_later = |at: usize| operations[at + 1..].iter().map(move |&b| [operations[at], b]);
        let mut pairs: Vec<_> = (0..operations.len()).flat_map(with_later).collect();
        pairs.shuffle(&mut self.rng);
        pairs.truncate(ALTERNATIONS);
        pairs.into_iter().map(|pair| Phase::Periodic(pair.map(|it| self.any(it)).into())).collect()
    }

    fn variants(&self, operation: usize) -> Vec<Template> {
        Template::variants(operation, &Partner::SMALL, self.setup)
    }

    fn any(&mut self, operation: usize) -> Template {
        Template::random(operation, &Partner::SMALL, &mut self.rng)
    }

    /// A template that adds distinct items, so that a set grows too.
    fn grow(&mut self) -> Template {
        let numbers = one_of(&mut self.rng, &Numbers::VARYING);
        let operation = one_of(&mut self.rng, self.roles.additions());
        Template { numbers: [numbers; 2], ..self.any(operation) }
    }
}
