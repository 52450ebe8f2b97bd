//! The parts of the catalogue's plans. A *move* is one way to call an operation on the main
//! register's version: its template, after those that make any second version for it.

use super::catalogue::{Catalogue, Word};
use crate::lower::ParameterKind;
use crate::measure::facts::ClaimFacts;
use crate::measure::plan::{
    ArgumentRule, Destination, Key, KeyOrder, Numbers, Position, Registers, Source, Template,
};

pub(super) const MAIN: Source = Source::Register(Registers::MAIN);
pub(super) const SIDE: Source = Source::Register(Registers::SIDE);
const SPARE: Source = Source::Register(Registers::SPARE);

pub(super) const LAST: Numbers = Numbers::Fixed(-1);
pub(super) const FIRST: Numbers = Numbers::Fixed(0);
pub(super) const MIDDLE: Numbers = Numbers::Share(1 << 63);
/// A range may end at the size, or just before it.
pub(super) const INDICES: [Numbers; 6] =
    [LAST, FIRST, Numbers::Random, MIDDLE, Numbers::Fixed(1), Numbers::Fixed(-2)];

/// What a move takes for its integers.
#[derive(Clone, Copy)]
pub(super) struct Arguments {
    pub key: Numbers,
    /// For its first range, and for any other.
    pub indices: [Numbers; 2],
}

pub(super) fn key(order: KeyOrder, position: Position) -> Numbers {
    Numbers::Key(Key { order, position, shift: 0 })
}

impl Arguments {
    pub fn of(key: Numbers, index: Numbers) -> Arguments {
        Arguments { key, indices: [index; 2] }
    }

    /// Keys that a version holds and others, and every kind of index.
    pub fn for_branches(order: KeyOrder) -> impl Iterator<Item = Arguments> {
        use Position::*;
        let absent = Numbers::Key(Key { order, position: Any, shift: 1 });
        let (below, above) = (Numbers::Fixed(-1), Numbers::Share(u64::MAX));
        let keys =
            [key(order, Fresh), key(order, First), key(order, Any), key(order, Last), below, above];
        // An `int` may be an index too.
        let others = [
            absent,
            Numbers::Fixed(1),
            key(KeyOrder::Counting, Middle),
            key(KeyOrder::Counting, Last),
        ];
        let indices = INDICES.map(|it| [it; 2]).into_iter().chain([[FIRST, LAST], [LAST, FIRST]]);
        let all = keys.into_iter().chain(others).zip(indices.cycle());
        all.map(|(key, indices)| Arguments { key, indices })
    }
}

impl Catalogue<'_> {
    pub(super) fn versions(&self, operation: usize) -> usize {
        let parameters = self.claim.operations[operation].parameters.iter();
        parameters.filter(|it| it.kind == ParameterKind::Version).count()
    }

    pub(super) fn updates(&self) -> impl Iterator<Item = usize> {
        let all = 0..self.claim.operations.len();
        all.filter(|&it| !self.claim.operations[it].is_query && self.versions(it) > 0)
    }

    /// The last of `sources` serves for any further versions.
    pub(super) fn template(
        &self,
        operation: usize,
        sources: &[Source],
        arguments: Arguments,
        register: usize,
    ) -> Template {
        let (mut sources, mut indices) =
            (sources.iter().chain(sources.last().into_iter().cycle()), 0..);
        let rules = self.claim.operations[operation].parameters.iter().map(|it| match it.kind {
            ParameterKind::Version => ArgumentRule::Version(*sources.next().unwrap_or(&MAIN)),
            ParameterKind::Int => ArgumentRule::Int(arguments.key),
            ParameterKind::Range { .. } => {
                ArgumentRule::Int(arguments.indices[usize::from(indices.next() != Some(0))])
            }
        });
        Template { operation, rules: rules.collect(), destination: Destination::Register(register) }
    }

    /// Makes a version of one item.
    pub(super) fn maker(&self, arguments: Arguments, register: usize) -> Template {
        let operations = self.facts.growing.iter().copied();
        let simplest =
            operations.min_by_key(|&it| (self.claim.operations[it].is_query, self.versions(it)));
        let arguments = Arguments { indices: [Numbers::Fixed(1); 2], ..arguments };
        self.template(simplest.unwrap_or(0), &[Source::Start], arguments, register)
    }

    /// An operation on several versions takes one item on either side, the empty version on either
    /// side, or the same version twice.
    pub(super) fn moves(
        &self,
        operation: usize,
        arguments: Arguments,
        register: usize,
    ) -> Vec<Vec<Template>> {
        let own = Source::Register(register);
        let call = |sources: &[Source]| self.template(operation, sources, arguments, register);
        if self.versions(operation) < 2 {
            return vec![vec![call(&[own])]];
        }
        let with_item = |sources| vec![self.maker(arguments, Registers::SPARE), call(sources)];
        let plain = [[own, Source::Start], [Source::Start, own], [own, Source::Same]];
        let plain = plain.into_iter().map(|sources| vec![call(&sources)]);
        [with_item(&[own, SPARE]), with_item(&[SPARE, own])].into_iter().chain(plain).collect()
    }

    /// The moves that make a version larger. If sizes never grow, that is any that can begin a usage.
    pub(super) fn growing(&self) -> Word {
        let ClaimFacts { growing, enlarging, .. } = self.facts;
        let moves =
            |it: usize| (0..if self.versions(it) > 1 { 2 } else { 1 }).map(move |at| (it, at));
        let is_growing = |it: &usize| match self.versions(*it) {
            1 => enlarging.contains(it) || growing.contains(it),
            _ => enlarging.contains(it),
        };
        let mut all: Word = self.updates().filter(is_growing).flat_map(moves).collect();
        all.sort_by_key(|&(it, _)| (self.versions(it), !enlarging.contains(&it)));
        if all.is_empty() { vec![(growing[0], 0)] } else { all }
    }

    pub(super) fn word(
        &self,
        word: &[(usize, usize)],
        arguments: impl Fn(usize) -> Arguments,
        register: usize,
    ) -> Vec<Template> {
        word.iter()
            .flat_map(|&(it, at)| self.moves(it, arguments(it), register).swap_remove(at))
            .collect()
    }
}
