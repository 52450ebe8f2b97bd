//! Shapes of usages. A plan can be run at any length, and changed a little at a time.

use super::Template;

#[derive(Clone, Debug)]
pub(in crate::claims) struct UsagePlan {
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
#[derive(Clone, Debug)]
pub(in crate::claims) struct Branch {
    pub templates: Vec<Template>,
    /// The phase in which it is skipped, because the path runs the same operation.
    pub skipped_in: Option<usize>,
}

#[derive(Clone, Debug)]
pub(in crate::claims) struct Phase {
    /// At least one.
    pub groups: Vec<Group>,
    pub schedule: Schedule,
    /// Its part of the usage, relative to the other phases.
    pub share: usize,
    pub end: End,
}

/// When a phase ends before it has had its share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::claims) enum End {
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

    /// Runs the templates in turn, again and again.
    pub fn cycling(templates: Vec<Template>, share: usize) -> Phase {
        Phase::new(vec![Group { templates, weight: 1 }], Schedule::Periodic, share)
    }
}

/// A few templates that belong together.
#[derive(Clone, Debug)]
pub(in crate::claims) struct Group {
    pub templates: Vec<Template>,
    /// How often it is run in a row, or how likely it is to be drawn.
    pub weight: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::claims) enum Schedule {
    Periodic,
    Random,
    /// Whichever group makes the first branch most expensive.
    Greedy,
}

impl UsagePlan {
    /// The length at which its path and its branches take about this many operations.
    pub fn length_for(&self, operations: usize) -> usize {
        let active = |phase| self.branches.iter().filter(|it| it.skipped_in != Some(phase)).count();
        let shares = || self.phases.iter().map(|phase| phase.share);
        let taken = shares().enumerate().map(|(phase, share)| share * (1 + active(phase)));
        operations * shares().sum::<usize>() / taken.sum::<usize>()
    }
}
