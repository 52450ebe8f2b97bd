//! Templates: operations with rules for their arguments, so that they can be run on any version at
//! any scale.

use rand::Rng;

use super::runner::{Call, Input, Runner, Stop, Version};
use super::setup::Setup;
use crate::audit::interface::Kind;
use crate::random::{SeededRng, one_of};

/// An operation, with a rule for its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Template {
    pub operation: usize,
    /// The rule for its first integer, and the rule for the others.
    pub numbers: [Numbers; 2],
    pub partner: Partner,
}

/// How items and indices are chosen from one turn to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Numbers {
    /// Rising items; the last index.
    Rising,
    /// Falling items; the first index.
    Falling,
    Random,
    /// Low and high in turn.
    Zigzag,
    /// Always the middle one.
    Middle,
    /// The item that was last used; the index just past the end.
    Latest,
}

/// Where an operation on several versions gets those other than the current one. `is_first` puts
/// them before the current one among the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Partner {
    /// A new version of one item.
    Small { is_first: bool },
    /// The current version again.
    Same,
    /// A version from earlier on the path.
    Earlier { is_first: bool },
}

/// The versions and counters that templates take their arguments from.
#[derive(Clone)]
pub(super) struct Registers {
    pub current: Version,
    pub earlier: Version,
    pub latest_item: i64,
    /// Counts the calls of a phase, or the laps of a cycle.
    pub turn: i64,
    pub scale: i64,
}

impl Numbers {
    pub const ALL: [Numbers; 6] =
        [Self::Rising, Self::Falling, Self::Random, Self::Zigzag, Self::Middle, Self::Latest];
    /// Those that give different items from turn to turn.
    pub const VARYING: [Numbers; 4] = [Self::Rising, Self::Falling, Self::Random, Self::Zigzag];
}

impl Partner {
    pub const SMALL: [Partner; 2] =
        [Self::Small { is_first: false }, Self::Small { is_first: true }];
    pub const ALL: [Partner; 5] = [
        Self::Same,
        Self::SMALL[0],
        Self::SMALL[1],
        Self::Earlier { is_first: false },
        Self::Earlier { is_first: true },
    ];
}

impl Template {
    pub fn new(operation: usize, numbers: Numbers) -> Template {
        Template { operation, numbers: [numbers; 2], partner: Partner::SMALL[0] }
    }

    pub fn random(operation: usize, partners: &[Partner], rng: &mut SeededRng) -> Template {
        let numbers = [(); 2].map(|()| one_of(rng, &Numbers::ALL));
        Template { operation, numbers, partner: one_of(rng, partners) }
    }

    /// A template for each choice of `Numbers` and partner that matters to the operation.
    pub fn variants(operation: usize, partners: &[Partner], setup: &Setup) -> Vec<Template> {
        let shape = &setup.operations[operation];
        let numbers = &Numbers::ALL[..if shape.integers() > 0 { Numbers::ALL.len() } else { 1 }];
        let partners = &partners[..if shape.versions() > 1 { partners.len() } else { 1 }];
        let with = |&partner| {
            numbers
                .iter()
                .map(move |&numbers| Template { partner, ..Template::new(operation, numbers) })
        };
        partners.iter().flat_map(with).collect()
    }

    /// Whether it takes a version that an earlier call has used up, or takes one twice.
    pub fn reuses(&self, setup: &Setup) -> bool {
        let operation = &setup.operations[self.operation];
        operation.versions() > 1
            && match self.partner {
                Partner::Small { .. } => false,
                Partner::Same => !operation.is_query,
                Partner::Earlier { .. } => true,
            }
    }
}

impl Registers {
    pub fn new(current: Version, scale: usize) -> Registers {
        Registers {
            earlier: current.clone(),
            current,
            latest_item: 0,
            turn: 0,
            scale: scale as i64,
        }
    }

    /// Makes the partners that a template needs, and gives the call of its own operation.
    pub fn prepare(
        &mut self,
        runner: &mut Runner,
        template: &Template,
        rng: &mut SeededRng,
    ) -> Result<Call, Stop> {
        let count = runner.setup.operations[template.operation].versions();
        let mut versions = vec![self.current.clone(); count];
        let partners = match template.partner {
            Partner::Small { is_first: true } | Partner::Earlier { is_first: true } => {
                0..count.saturating_sub(1)
            }
            _ => 1..count,
        };
        for at in partners {
            versions[at] = match template.partner {
                Partner::Small { .. } => self.small(runner, template.numbers, rng)?,
                Partner::Same => self.current.clone(),
                Partner::Earlier { .. } => self.earlier.clone(),
            };
        }
        Ok(self.call(runner.setup, template, versions, rng))
    }

    /// Runs a template, and makes its result the current version. Says whether it was allowed.
    pub fn run(
        &mut self,
        runner: &mut Runner,
        template: &Template,
        rng: &mut SeededRng,
    ) -> Result<bool, Stop> {
        let call = self.prepare(runner, template, rng)?;
        let Some(result) = runner.run(&call)? else { return Ok(false) };
        if !runner.setup.operations[template.operation].is_query {
            self.current = result;
        }
        Ok(true)
    }

    /// Makes a version of about one item, or gives the empty one if it cannot.
    pub fn small(
        &mut self,
        runner: &mut Runner,
        numbers: [Numbers; 2],
        rng: &mut SeededRng,
    ) -> Result<Version, Stop> {
        let start = runner.start.clone();
        let Some(maker) = runner.setup.small_maker() else { return Ok(start) };
        let template = Template { numbers, ..Template::new(maker, Numbers::Rising) };
        let versions = vec![start.clone(); runner.setup.operations[maker].versions()];
        let call = self.call(runner.setup, &template, versions, rng);
        Ok(runner.run(&call)?.unwrap_or(start))
    }

    /// The call of a template on these versions, with integers chosen by its rules.
    pub fn call(
        &mut self,
        setup: &Setup,
        template: &Template,
        versions: Vec<Version>,
        rng: &mut SeededRng,
    ) -> Call {
        let operation = &setup.operations[template.operation];
        let size = versions.iter().map(|version| version.size).sum();
        let (mut versions, mut integers) = (versions.into_iter(), 0);
        let mut inputs = Vec::with_capacity(operation.parameters.len());
        for &kind in &operation.parameters {
            let numbers = template.numbers[integers.min(1)];
            inputs.extend(match kind {
                Kind::Version => versions.next().map(Input::Version),
                Kind::Index => Some(Input::Int(self.index(numbers, size, operation.added, rng))),
                Kind::Item => {
                    let item = self.item(numbers, rng);
                    self.latest_item = if integers == 0 { item } else { self.latest_item };
                    Some(Input::Int(item))
                }
            });
            integers += usize::from(kind != Kind::Version);
        }
        Call { operation: template.operation, inputs }
    }

    fn item(&self, numbers: Numbers, rng: &mut SeededRng) -> i64 {
        match numbers {
            Numbers::Rising => self.turn,
            Numbers::Falling => self.scale - 1 - self.turn,
            Numbers::Random => rng.random_range(0..2 * self.scale),
            Numbers::Zigzag if self.turn % 2 == 0 => self.turn / 2,
            Numbers::Zigzag => self.scale - 1 - self.turn / 2,
            Numbers::Middle => self.scale / 2,
            Numbers::Latest => self.latest_item,
        }
    }

    fn index(&self, numbers: Numbers, size: i64, added: i64, rng: &mut SeededRng) -> i64 {
        // Only an insertion is likely to accept the size itself.
        let last = if added > 0 { size } else { (size - 1).max(0) };
        match numbers {
            Numbers::Rising => last,
            Numbers::Falling => 0,
            Numbers::Random => rng.random_range(0..=size),
            Numbers::Zigzag => last * (self.turn % 2),
            Numbers::Middle => size / 2,
            Numbers::Latest => size,
        }
    }
}
