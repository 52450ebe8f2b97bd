//! Steps in the abstract, which can be played on any version at any scale.

use rand::Rng;

use super::session::{Call, Input, Session, Stop, Version};
use super::subject::Subject;
use crate::audit::interface::Kind;
use crate::random::{SeededRng, one_of};

/// An operation, with a rule for its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Move {
    pub operation: usize,
    /// For its first integer, and for the others.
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
    /// The item that was last used; the index that is the size.
    Latest,
}

/// The other versions that an operation on several takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Partner {
    /// A new version of one item, before or after the current one.
    Small { is_first: bool },
    /// The current version again.
    Same,
    /// A version from earlier on the path.
    Earlier { is_first: bool },
}

/// Where a usage has got to.
#[derive(Clone)]
pub(super) struct Cursor {
    pub current: Version,
    pub earlier: Version,
    pub latest_item: i64,
    pub turn: i64,
    pub scale: i64,
}

impl Numbers {
    pub const ALL: [Numbers; 6] =
        [Self::Rising, Self::Falling, Self::Random, Self::Zigzag, Self::Middle, Self::Latest];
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

impl Move {
    pub fn new(operation: usize, numbers: Numbers) -> Move {
        Move { operation, numbers: [numbers; 2], partner: Partner::SMALL[0] }
    }

    pub fn random(operation: usize, partners: &[Partner], rng: &mut SeededRng) -> Move {
        let numbers = [(); 2].map(|()| one_of(rng, &Numbers::ALL));
        Move { operation, numbers, partner: one_of(rng, partners) }
    }

    /// The move with each rule for its integers and its partners that can make a difference.
    pub fn variants(operation: usize, partners: &[Partner], subject: &Subject) -> Vec<Move> {
        let shape = &subject.operations[operation];
        let numbers = &Numbers::ALL[..if shape.integers() > 0 { Numbers::ALL.len() } else { 1 }];
        let partners = &partners[..if shape.versions() > 1 { partners.len() } else { 1 }];
        let with = |&partner| {
            numbers.iter().map(move |&numbers| Move { partner, ..Move::new(operation, numbers) })
        };
        partners.iter().flat_map(with).collect()
    }

    /// Whether it takes a version that a step has taken, or takes one twice.
    pub fn reuses(&self, subject: &Subject) -> bool {
        let operation = &subject.operations[self.operation];
        operation.versions() > 1
            && match self.partner {
                Partner::Small { .. } => false,
                Partner::Same => !operation.is_query,
                Partner::Earlier { .. } => true,
            }
    }
}

impl Subject<'_> {
    /// The operation that makes a small version, from the empty one or from none.
    pub(super) fn small_maker(&self) -> Option<usize> {
        let makers = self.operations.iter().enumerate();
        let makers = makers.filter(|(_, it)| !it.is_query && it.versions() <= 1 && it.added > 0);
        makers.min_by_key(|(_, it)| (it.added, it.versions())).map(|(number, _)| number)
    }
}

impl Cursor {
    pub fn new(current: Version, scale: usize) -> Cursor {
        Cursor { earlier: current.clone(), current, latest_item: 0, turn: 0, scale: scale as i64 }
    }

    /// Makes the partners that a move needs, and gives the call that is left to make.
    pub fn prepare(
        &mut self,
        session: &mut Session,
        played: &Move,
        rng: &mut SeededRng,
    ) -> Result<Call, Stop> {
        let count = session.subject.operations[played.operation].versions();
        let mut versions = vec![self.current.clone(); count];
        let partners = match played.partner {
            Partner::Small { is_first: true } | Partner::Earlier { is_first: true } => {
                0..count.saturating_sub(1)
            }
            _ => 1..count,
        };
        for at in partners {
            versions[at] = match played.partner {
                Partner::Small { .. } => self.small(session, played.numbers, rng)?,
                Partner::Same => self.current.clone(),
                Partner::Earlier { .. } => self.earlier.clone(),
            };
        }
        Ok(self.call(session.subject, played, versions, rng))
    }

    /// Takes the steps of a move, and goes on from its result. Says whether it was allowed.
    pub fn play(
        &mut self,
        session: &mut Session,
        played: &Move,
        rng: &mut SeededRng,
    ) -> Result<bool, Stop> {
        let call = self.prepare(session, played, rng)?;
        let Some(result) = session.run(&call)? else { return Ok(false) };
        if !session.subject.operations[played.operation].is_query {
            self.current = result;
        }
        Ok(true)
    }

    pub fn small(
        &mut self,
        session: &mut Session,
        numbers: [Numbers; 2],
        rng: &mut SeededRng,
    ) -> Result<Version, Stop> {
        let start = session.start.clone();
        let Some(maker) = session.subject.small_maker() else { return Ok(start) };
        let played = Move { numbers, ..Move::new(maker, Numbers::Rising) };
        let versions = vec![start.clone(); session.subject.operations[maker].versions()];
        let call = self.call(session.subject, &played, versions, rng);
        Ok(session.run(&call)?.unwrap_or(start))
    }

    pub fn call(
        &mut self,
        subject: &Subject,
        played: &Move,
        versions: Vec<Version>,
        rng: &mut SeededRng,
    ) -> Call {
        let operation = &subject.operations[played.operation];
        let size = versions.iter().map(|version| version.size).sum();
        let (mut versions, mut integers) = (versions.into_iter(), 0);
        let mut inputs = Vec::with_capacity(operation.parameters.len());
        for &kind in &operation.parameters {
            let numbers = played.numbers[integers.min(1)];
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
        Call { operation: played.operation, inputs }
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
