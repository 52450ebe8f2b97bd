//! Makes the templates for one operation.

use rand::Rng;

use super::PlanGenerator;
use crate::lower::ParameterKind;
use crate::measure::plan::Group;
use crate::measure::plan::{ArgumentRule, Destination, Source};
use crate::measure::plan::{Numbers, Registers, Template};
use crate::random::{any_scale, one_of};

/// Which versions the templates of a phase take.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Topology {
    /// The newest: a path.
    Path,
    /// Those in any register: several paths, which operations on two versions join.
    Pool,
    /// Earlier ones: a tree.
    Tree,
    /// The newest, with some results thrown away: a path with dead ends.
    DeadEnds,
}

impl PlanGenerator<'_> {
    /// An operation on several versions often comes after the making of a small one for it.
    pub(super) fn group(&mut self, operation: usize, topology: Topology) -> Group {
        let mut last = self.single(operation, topology);
        let mut templates = Vec::new();
        if self.versions(operation) > 1 && topology != Topology::Pool && self.rng.random_ratio(3, 5)
        {
            for at in 0..one_of(&mut self.rng, &[1, 1, 1, 2, 3]) {
                let growing_operation = one_of(&mut self.rng, &self.facts.growing);
                let mut small = self.single(growing_operation, Topology::Path);
                place(&mut small, |_| {
                    if at == 0 { Source::Start } else { Source::Register(Registers::SIDE) }
                });
                templates.push(Template {
                    destination: Destination::Register(Registers::SIDE),
                    ..small
                });
            }
            let main = self.rng.random_range(0..self.versions(operation));
            place(&mut last, |at| {
                Source::Register(if at == main { Registers::MAIN } else { Registers::SIDE })
            });
            last.destination = Destination::Register(Registers::MAIN);
        }
        templates.push(last);
        Group { templates, weight: 1 }
    }

    pub(super) fn single(&mut self, operation: usize, topology: Topology) -> Template {
        let (rng, count) = (&mut self.rng.clone(), self.versions(operation));
        let (main, side) = (Source::Register(Registers::MAIN), Source::Register(Registers::SIDE));
        let back = Source::Back(any_scale(rng, 1, 8));
        let (first, others): (Source, &[Source]) = match topology {
            Topology::Pool => (Source::AnyRegister, &[Source::AnyRegister, Source::NearestSize]),
            Topology::Tree => (
                one_of(rng, &[main, back, Source::Recent, Source::Anywhere]),
                &[Source::Recent, Source::Anywhere, main],
            ),
            _ if self.claim.sequential => (main, &[side, side, Source::Start]),
            _ => (
                main,
                &[
                    Source::Same,
                    Source::Same,
                    Source::Same,
                    side,
                    back,
                    Source::Anywhere,
                    Source::Start,
                ],
            ),
        };
        let mut places = vec![first];
        places.extend((1..count).map(|_| one_of(rng, others)));
        if count > 1 && !matches!(places[1], Source::Same | Source::NearestSize) && rng.random() {
            places.swap(0, 1);
        }
        let mut places = places.into_iter();
        let rules = self.claim.operations[operation].parameters.iter().map(|it| match it.kind {
            ParameterKind::Version => ArgumentRule::Version(places.next().unwrap_or(main)),
            kind => ArgumentRule::Int(Numbers::random(
                rng,
                kind != ParameterKind::Int,
                &self.facts.literals,
            )),
        });
        let rules = rules.collect();
        let destination = match topology {
            Topology::Pool if count == 0 || rng.random_ratio(1, 8) => Destination::AnyRegister,
            Topology::Pool => Destination::InPlace,
            Topology::DeadEnds if rng.random_ratio(1, 3) => Destination::Nowhere,
            _ if count == 0 && rng.random_ratio(3, 4) => Destination::Register(Registers::SIDE),
            _ => Destination::Register(Registers::MAIN),
        };
        self.rng = rng.clone();
        Template { operation, rules, destination }
    }
}

/// Takes each version of a template from the source for its position among them.
pub(super) fn place(changed: &mut Template, place: impl Fn(usize) -> Source) {
    let versions = changed.rules.iter_mut().filter(|rule| matches!(rule, ArgumentRule::Version(_)));
    versions.enumerate().for_each(|(at, rule)| *rule = ArgumentRule::Version(place(at)));
}
