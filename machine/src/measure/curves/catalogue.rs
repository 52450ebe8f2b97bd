//! The plans that are tried whatever the seed, and random ones made of the same parts.

use rand::Rng;
use rand::seq::SliceRandom;

use super::moves::{Arguments, FIRST, INDICES, LAST, MAIN, MIDDLE, SIDE, key};
use crate::lower::Claim;
use crate::measure::facts::ClaimFacts;
use crate::measure::plan::{
    Branch, Destination, End, Group, Key, KeyOrder, Numbers, Phase, Position, Registers, Schedule,
    Source, Template, UsagePlan,
};
use crate::random::{SeededRng, one_of, stream};

/// The shifts of a second version's keys: equal to the first's, between them, and above them all.
const SECOND_VERSIONS: [i64; 3] = [0, 2, 1 << 25];

/// For the operations of a cycle that add an item, and for the others: which keys and indices they take.
const STYLES: [[(Position, Numbers); 2]; 7] = {
    use Position::*;
    [
        [(Fresh, LAST), (Oldest, FIRST)],
        [(Fresh, FIRST), (Fresh, Numbers::Fixed(1))],
        [(Newest, LAST), (Newest, Numbers::Fixed(-2))],
        [(Scattered, Numbers::Random), (Scattered, Numbers::Random)],
        [(Oldest, MIDDLE), (Oldest, MIDDLE)],
        [(Fresh, FIRST), (Scattered, LAST)],
        [(First, FIRST), (First, FIRST)],
    ]
};

/// A way to fill a version.
pub(super) struct Fill {
    pub plan: UsagePlan,
    pub order: KeyOrder,
    /// Whether it is one operation with rising or falling keys.
    pub is_plain: bool,
}

/// A cycle: operations, each with the number of one of its moves.
pub(super) type Word = Vec<(usize, usize)>;

pub(crate) struct Catalogue<'a> {
    pub claim: &'a Claim,
    pub facts: &'a ClaimFacts,
    /// Decides the plans with random keys. The others are the same for any seed.
    pub seed: u64,
}

impl Catalogue<'_> {
    /// A cycle in one of the [`STYLES`]. An operation whose integers do not matter always has the first.
    fn styled(
        &self,
        word: &[(usize, usize)],
        order: KeyOrder,
        style: usize,
        matters: &[bool],
    ) -> Phase {
        let arguments = |operation: usize| {
            let adds = self.facts.enlarging.contains(&operation);
            let (position, index) =
                STYLES[if matters[operation] { style } else { 0 }][usize::from(!adds)];
            Arguments::of(key(order, position), index)
        };
        Phase::cycling(self.word(word, arguments, Registers::MAIN), 1)
    }

    /// A phase that makes a version of a few items.
    fn prelude(&self, size: usize, order: KeyOrder) -> Vec<Phase> {
        let arguments = Arguments::of(key(order, Position::Fresh), LAST);
        let first = vec![self.maker(arguments, Registers::MAIN)];
        let more = self.word(&self.growing()[..1], |_| arguments, Registers::MAIN);
        let phase = |(templates, turns): (Vec<Template>, usize)| {
            (turns > 0).then(|| Phase {
                end: End::After(turns * templates.len()),
                ..Phase::cycling(templates, 1)
            })
        };
        [(first, size.min(1)), (more, size.saturating_sub(1))]
            .into_iter()
            .filter_map(phase)
            .collect()
    }

    fn plan(&self, phases: Vec<Phase>, branches: Vec<Branch>) -> UsagePlan {
        let mut plan = UsagePlan { branches, ..UsagePlan::of(phases, Registers::SPARE + 1, 0) };
        plan.seed =
            if plan.phases[..plan.head()].iter().any(Phase::is_random) { self.seed } else { 0 };
        plan
    }

    /// Every move of every operation, with every kind of argument.
    fn branches(&self, order: KeyOrder, has_second: bool) -> Vec<Branch> {
        let mut all = Vec::new();
        for operation in 0..self.claim.operations.len() {
            for (at, arguments) in Arguments::for_branches(order).enumerate() {
                let mut moves = self.moves(operation, arguments, Registers::MAIN);
                if has_second {
                    let call = |it: &[Source]| {
                        vec![self.template(operation, it, arguments, Registers::MAIN)]
                    };
                    let both = [[MAIN, SIDE], [SIDE, MAIN]].map(|it| call(&it));
                    moves = both.into_iter().filter(|_| self.versions(operation) > 1).collect();
                } else if self.versions(operation) > 1 && at >= 6 {
                    break;
                }
                for templates in moves {
                    let branch = Branch { templates, skipped_in: None };
                    all.extend((!all.contains(&branch)).then_some(branch));
                }
            }
        }
        all
    }

    /// The ways to fill a version, the plainest first, each with all branches.
    pub(super) fn fills(&self) -> Vec<Fill> {
        let (growing, mut all) = (self.growing(), Vec::<Fill>::new());
        let mut add = |phases: Vec<Phase>, order, is_plain, has_second| {
            let plan = self.plan(phases, self.branches(order, has_second));
            if all.iter().all(|it| it.plan.phases != plan.phases) {
                all.push(Fill { plan, order, is_plain });
            }
        };
        let fill = |word: &[(usize, usize)], order, templates| {
            let can_begin = self.versions(word[0].0) > 1 || self.facts.growing.contains(&word[0].0);
            [self.prelude(usize::from(!can_begin), order), vec![Phase::cycling(templates, 1)]]
                .concat()
        };
        let fresh = |order, index| move |_| Arguments::of(key(order, Position::Fresh), index);
        let kinds = || KeyOrder::ALL.into_iter().zip(INDICES.into_iter().cycle()).enumerate();
        let pairs = growing
            .iter()
            .enumerate()
            .flat_map(|(at, &a)| growing[..at].iter().map(move |&b| vec![b, a]));
        let words: Vec<Word> = growing.iter().map(|&it| vec![it]).chain(pairs.take(6)).collect();
        for (at, (order, index)) in kinds() {
            // Joins with one item mostly do what adding it does.
            let is_simple = |word: &&Word| {
                word.len() == 1 && self.versions(word[0].0) <= self.versions(growing[0].0)
            };
            for word in words.iter().filter(|word| at < 3 || is_simple(word)) {
                let templates = self.word(word, fresh(order, index), Registers::MAIN);
                add(fill(word, order, templates), order, at < 2 && is_simple(&word), false);
            }
        }
        for (at, (order, index)) in kinds().take(3) {
            let (word, arguments) = (&growing[..1], fresh(order, index)(0));
            for shift in SECOND_VERSIONS.into_iter().filter(|&it| at == 0 || it < 4 && at == 2) {
                if (0..self.claim.operations.len()).any(|it| self.versions(it) > 1) {
                    let key = Numbers::Key(Key { order, position: Position::Fresh, shift });
                    let second =
                        self.word(word, |_| Arguments { key, ..arguments }, Registers::SIDE);
                    let templates =
                        [self.word(word, |_| arguments, Registers::MAIN), second].concat();
                    add(fill(word, order, templates), order, false, true);
                }
            }
            for join in self.updates().filter(|&it| self.versions(it) > 1) {
                let call = |sources: &[Source]| {
                    vec![self.template(join, sources, arguments, Registers::MAIN)]
                };
                let with_itself = Phase::cycling(call(&[MAIN, Source::Same]), 1);
                add([self.prelude(1, order), vec![with_itself]].concat(), order, false, false);
                let leaf =
                    Group { templates: vec![self.maker(arguments, Registers::MAIN)], weight: 1 };
                let joins = Group { templates: call(&[Source::SameRank, MAIN]), weight: 64 };
                add(
                    vec![Phase::new(vec![leaf, joins], Schedule::Periodic, 1)],
                    order,
                    false,
                    false,
                );
            }
        }
        all
    }

    /// The same, for a search that runs a plan at one length.
    pub fn plans_with_branches(&self) -> impl Iterator<Item = UsagePlan> {
        self.fills().into_iter().map(|fill| fill.plan)
    }

    /// Every move that gives a version.
    fn all_moves(&self) -> Word {
        let count = |it| if self.versions(it) > 1 { 5 } else { 1 };
        self.updates().flat_map(|it| (0..count(it)).map(move |at| (it, at))).collect()
    }

    /// Cycles, those most likely to be expensive first: single moves, one that adds an item with one
    /// that may take it away, other pairs, and then longer ones. Queries matter only if they force thunks.
    pub(super) fn words(&self, has_thunks: bool) -> Vec<Vec<Word>> {
        let (moves, growing) = (self.all_moves(), self.growing());
        let is_single = |it: &&(usize, usize)| self.versions(it.0) == 1;
        let (adding, taking): (Word, Word) =
            moves.iter().filter(is_single).partition(|it| growing.contains(it));
        let adding = if adding.is_empty() { growing } else { adding };
        let queries = (0..self.claim.operations.len())
            .filter(|&it| has_thunks && self.claim.operations[it].is_query);
        let thirds: Word = moves.iter().copied().chain(queries.map(|it| (it, 0))).collect();
        let pairs = |first: &Word, second: &Word| -> Vec<Word> {
            let all = first.iter().flat_map(|&a| second.iter().map(move |&b| vec![a, b]));
            all.filter(|it| it[0] != it[1]).collect()
        };
        let balanced = [pairs(&taking, &adding), pairs(&adding, &taking)].concat();
        let mut longer = pairs(&moves, &thirds);
        for pair in &balanced {
            let (a, b) = (pair[0], pair[1]);
            longer.push(vec![a, a, b, b]);
            longer.extend(thirds.iter().map(|&third| vec![a, b, third]));
        }
        longer.shuffle(&mut stream(0, 0));
        vec![moves.iter().map(|&it| vec![it]).collect(), balanced, pairs(&taking, &taking), longer]
    }

    /// The styles that a cycle can differ in.
    pub(super) fn styles(word: &Word, matters: &[bool]) -> usize {
        if word.iter().any(|&(operation, _)| matters[operation]) { STYLES.len() } else { 1 }
    }

    /// A cycle after a fill.
    pub(super) fn tail(
        &self,
        fill: &Fill,
        word: &Word,
        style: usize,
        matters: &[bool],
    ) -> UsagePlan {
        let mut plan = fill.plan.clone();
        plan.phases.push(self.styled(word, fill.order, style, matters));
        plan
    }

    /// A cycle after a fill and a drain by its first move, on a version that was large.
    pub(super) fn after_draining(&self, fill: &Fill, word: &Word, matters: &[bool]) -> UsagePlan {
        let (mut plan, cycle) = (fill.plan.clone(), self.styled(word, fill.order, 1, matters));
        let drain = self.styled(&word[..1], fill.order, 0, matters);
        plan.phases.extend([Phase { end: End::AtSize(2), ..drain }, cycle]);
        plan
    }

    /// A cycle after a fill and one call of another move, which may leave a state that it never makes.
    pub(super) fn after_one(
        &self,
        fill: &Fill,
        first: (usize, usize),
        word: &Word,
        matters: &[bool],
    ) -> UsagePlan {
        let (mut plan, [once, cycle]) = (
            fill.plan.clone(),
            [&[first][..], word].map(|it| self.styled(it, fill.order, 0, matters)),
        );
        plan.phases.extend([Phase { end: End::After(1), ..once }, cycle]);
        plan
    }

    /// A cycle on a version of a few items, which goes on for as long as a fill would.
    pub(super) fn small_cycle(
        &self,
        fill: &Fill,
        size: usize,
        word: &Word,
        style: usize,
        matters: &[bool],
    ) -> UsagePlan {
        let phases =
            [self.prelude(size, fill.order), vec![self.styled(word, fill.order, style, matters)]];
        self.plan(phases.concat(), fill.plan.branches.clone())
    }

    /// After a fill, an operation on an early version and on the latest in turn. That matters only
    /// after a shared write, such as rerooting.
    pub(super) fn between_versions(&self, fill: &Fill, operation: usize) -> UsagePlan {
        let arguments = Arguments::of(key(fill.order, Position::First), FIRST);
        let early = self.template(self.growing()[0].0, &[MAIN], arguments, Registers::SIDE);
        let keeping = Phase { end: End::After(1), ..Phase::cycling(vec![early], 1) };
        let on = |source| Template {
            destination: Destination::Nowhere,
            ..self.template(operation, &[source], arguments, 0)
        };
        let (filling, both) =
            (fill.plan.phases[fill.plan.head() - 1].clone(), vec![on(SIDE), on(MAIN)]);
        self.plan(
            [self.prelude(2, fill.order), vec![keeping, filling, Phase::cycling(both, 1)]].concat(),
            Vec::new(),
        )
    }

    /// A few random moves, in turn or at random, as the tail of a fill or as a fill of their own.
    pub(super) fn random_plan(&self, fill: &Fill, rng: &mut SeededRng) -> UsagePlan {
        let (moves, growing) = (self.all_moves(), self.growing());
        let (is_tail, count) = (rng.random::<bool>(), rng.random_range(2..=5));
        let mut groups = Vec::new();
        for at in 0..count {
            let all = if at == 0 && !is_tail || moves.is_empty() { &growing } else { &moves };
            let (order, style) = (
                if rng.random() { fill.order } else { one_of(rng, &KeyOrder::ALL) },
                rng.random_range(0..STYLES.len()),
            );
            let phase = self.styled(
                &[one_of(rng, all)],
                order,
                style,
                &vec![true; self.claim.operations.len()],
            );
            let weight = one_of(rng, &[1, 1, 1, 2, 3, 5]);
            groups.extend(phase.groups.into_iter().map(|group| Group { weight, ..group }));
        }
        let schedule = one_of(rng, &[Schedule::Periodic, Schedule::Periodic, Schedule::Random]);
        let lead_in = if is_tail {
            fill.plan.phases.clone()
        } else {
            self.prelude(rng.random_range(0..8), fill.order)
        };
        let phases = [lead_in, vec![Phase::new(groups, schedule, 1)]].concat();
        self.plan(phases, fill.plan.branches.clone())
    }
}
