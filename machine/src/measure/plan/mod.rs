//! Shapes of usages. A plan can be run at any length, and changed a little at a time.

mod keys;
mod numbers;
mod templates;

pub(crate) use keys::{Key, KeyOrder, Position};
pub(crate) use numbers::Numbers;
pub(crate) use templates::{ArgumentRule, Destination, Registers, Source, Template};

/// A few phases, one after another, with branches to try on the way.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UsagePlan {
    /// At least one.
    pub phases: Vec<Phase>,
    pub registers: usize,
    pub branches: Vec<Branch>,
    /// The cycle that was most expensive when the plan was last run.
    pub cycle: Vec<Template>,
    /// Whether its probes include cycles, which take most of their time.
    pub tries_cycles: bool,
    pub seed: u64,
}

/// Templates to try after every operation, on a fork.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Branch {
    pub templates: Vec<Template>,
    /// The phase in which it is skipped, because the path runs the same operation.
    pub skipped_in: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Phase {
    /// At least one.
    pub groups: Vec<Group>,
    pub schedule: Schedule,
    /// Its part of the usage, relative to the other phases.
    pub share: usize,
    pub end: End,
}

/// When a phase ends before it has had its share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Never,
    /// After this many operations.
    After(usize),
    /// When the main register's version is this small.
    AtSize(i64),
}

impl Phase {
    pub fn new(groups: Vec<Group>, schedule: Schedule, share: usize) -> Phase {
        Phase { groups, schedule, share, end: End::Never }
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.groups.iter().flat_map(|group| &group.templates)
    }

    /// Whether another seed gives another usage.
    pub fn is_random(&self) -> bool {
        self.schedule == Schedule::Random || self.templates().any(Template::is_random)
    }

    /// The operations in one turn, if all are allowed.
    pub fn operations(&self) -> usize {
        match self.schedule {
            Schedule::Periodic => self.groups.iter().map(|it| it.weight * it.templates.len()).sum(),
            _ => 1,
        }
    }

    /// The group that a ticket below the sum of the weights draws.
    pub fn draw(&self, mut ticket: usize) -> usize {
        let holds_ticket = |group: &Group| {
            let is_it = ticket < group.weight;
            ticket = ticket.saturating_sub(group.weight);
            is_it
        };
        self.groups.iter().position(holds_ticket).unwrap_or(0)
    }

    /// Runs the templates in turn, again and again.
    pub fn cycling(templates: Vec<Template>, share: usize) -> Phase {
        Phase::new(vec![Group { templates, weight: 1 }], Schedule::Periodic, share)
    }
}

/// A few templates that belong together.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Group {
    pub templates: Vec<Template>,
    /// How often it is run in a row, or how likely it is to be drawn.
    pub weight: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Schedule {
    Periodic,
    Random,
    /// Whichever group makes the first branch most expensive.
    Greedy,
}

impl UsagePlan {
    /// A plan without branches or cycles.
    pub fn of(phases: Vec<Phase>, registers: usize, seed: u64) -> UsagePlan {
        let (branches, cycle) = Default::default();
        UsagePlan { phases, registers, branches, cycle, tries_cycles: false, seed }
    }

    /// The length at which its path and its branches take about this many operations.
    pub fn length_for(&self, operations: usize) -> usize {
        let active = |phase| self.branches.iter().filter(|it| it.skipped_in != Some(phase)).count();
        let shares = || self.phases.iter().map(|phase| phase.share);
        let taken = shares().enumerate().map(|(phase, share)| share * (1 + active(phase)));
        operations * shares().sum::<usize>() / taken.sum::<usize>()
    }
}
