//! Shapes of usages, which can be run at any scale.

use super::setup::Setup;
use super::templates::{Numbers, Template};

/// Each call is made on the result of the one before.
#[derive(Clone, Debug)]
pub(super) struct UsagePlan {
    pub phases: Vec<Phase>,
}

#[derive(Clone, Debug)]
pub(super) enum Phase {
    /// The templates in turn, for as many calls as the scale.
    Periodic(Vec<Template>),
    /// As many calls as the scale, each from a random one of these templates.
    Random(Vec<Template>),
    /// Each template once.
    Once(Vec<Template>),
    /// As many small versions as the scale, joined in pairs, and those in pairs, and so on.
    Tournament(Template),
}

impl UsagePlan {
    /// How hard its usages are to describe and to read. Only the order of these scores matters.
    pub fn complexity(&self) -> usize {
        let of_template = |template: &Template| {
            let is_random = template.numbers.contains(&Numbers::Random);
            2 + usize::from(template.numbers != [Numbers::Rising; 2]) + usize::from(is_random)
        };
        let of_phase = |phase: &Phase| match phase {
            Phase::Periodic(templates) | Phase::Once(templates) => {
                templates.iter().map(of_template).sum::<usize>()
            }
            Phase::Random(templates) => 8 + templates.len(),
            Phase::Tournament(_) => 6,
        };
        // The first phase counts twice, since most findings come from it.
        self.phases.iter().take(1).chain(&self.phases).map(of_phase).sum()
    }

    pub fn is_sequential(&self, setup: &Setup) -> bool {
        self.phases.iter().all(|phase| match phase {
            Phase::Periodic(templates) | Phase::Random(templates) | Phase::Once(templates) => {
                !templates.iter().any(|template| template.reuses(setup))
            }
            Phase::Tournament(_) => true,
        })
    }
}
