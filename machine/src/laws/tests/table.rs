//! The table of sound and persistent models, from generated programs.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::cek::Content;
use crate::{Outcome, generate, reference};

/// Programs generated for each model.
const SEEDS: u64 = 100;

fn generated(model: Model) -> impl Iterator<Item = (String, Machine, Report)> {
    (0..SEEDS).map(move |seed| {
        let source = generate::source(seed, model);
        let start = start(&source, model);
        let report = assert_lawful_as_far_as_it_runs(
            &start,
            Options { seed, ..Options::default() },
            &source,
        );
        (source, start, report)
    })
}

#[test]
fn the_thunk_models_are_sound_and_uniformly_persistent() {
    for model in [Model::Credit, Model::CreditInherit, Model::Debit, Model::DebitInherit] {
        let (mut operations, mut branches) = (0, 0);
        for (_, _, Report { coverage, .. }) in generated(model) {
            assert_eq!(coverage.tested, coverage.operations);
            let is_exhaustive = u128::from(coverage.from_moments) == coverage.moments();
            assert!(is_exhaustive || coverage.operations > 64, "{coverage:?}");
            assert_eq!(coverage.trusted, 0);
            operations += coverage.tested;
            branches += coverage.from_branches;
        }
        assert!(operations > 5 * SEEDS && branches > 30 * SEEDS, "{operations}, {branches}");
    }
}

#[test]
fn real_is_persistent_but_not_uniformly() {
    let mut counterexamples = 0;
    for (source, start, report) in generated(Model::Real) {
        let Some(Square { top, bottom: Some(bottom), fork, .. }) = report.cheaper else { continue };
        let costs = [top.outcome, bottom.outcome].map(|outcome| match outcome {
            Outcome::Done { cost, .. } => cost,
            other => panic!("{other:?}\n{source}"),
        });
        assert!(costs[1] < costs[0], "{source}");
        assert!(matches!(top.before.unwrap().cell.content, Content::Lazy(_)), "{source}");
        assert!(matches!(bottom.before.unwrap().cell.content, Content::Memo { .. }), "{source}");
        fork.iter().for_each(|fork| assert_eq!(take(&start, fork), fork.outcome, "{source}"));
        counterexamples += u64::from(fork.is_some());
    }
    assert!(counterexamples > SEEDS / 2, "{counterexamples}");
}

#[test]
fn banker_is_sound_but_not_persistent() {
    let mut counterexamples = 0;
    for (source, start, report) in generated(Model::Banker) {
        let Some(square) = report.not_persistent else { continue };
        let fork = square.fork.as_ref().unwrap_or_else(|| panic!("{square:#?}\n{source}"));
        assert!(matches!(take(&start, fork), Outcome::Stuck { .. }), "{source}");
        let credits = |edge: &Edge| edge.before.as_ref().map(|corner| corner.cell.balance);
        if let Some(first) = credits(&square.top) {
            assert!(credits(square.bottom.as_ref().unwrap()) < Some(first), "{source}");
        }
        counterexamples += 1;
    }
    assert!(counterexamples > SEEDS / 5, "{counterexamples}");
}

#[test]
fn the_whole_runs_costs_are_those_of_the_reference() {
    let limits = Limits::default();
    for model in Model::ALL {
        let mut finished = 0;
        for seed in 0..SEEDS / 2 {
            let start = start(&generate::source(seed, model), model);
            let run = |model| reference::run(start.program(), start.function(), model, &limits);
            let (charged, real) = (run(model), run(Model::Real));
            let [Outcome::Done { cost: n, .. }, Outcome::Done { cost: k, .. }] =
                [&charged, &real].map(|run| run.outcome(start.program()))
            else {
                continue;
            };
            let expected =
                Inequality { real: k, potential: charged.heap().potential(model), charged: n };
            let found = report(&start, Options { samples: 1, ..Options::default() }).whole_run;
            assert_eq!(found, Some(expected), "seed {seed} under {model}");
            finished += 1;
        }
        assert!(finished > SEEDS / 8);
    }
}

#[test]
fn the_laws_hold_of_calls_below_the_top_level() {
    for model in Model::ALL {
        let mut operations = 0;
        for seed in SEEDS..2 * SEEDS {
            let source = generate::source(seed, model);
            let report = assert_lawful_as_far_as_it_runs(
                &start(&source, model),
                calls_of(&["count", "f0"]),
                &source,
            );
            operations += report.coverage.tested;
        }
        assert!(operations > SEEDS / 4, "{operations} under {model}");
    }
}

/// A recorded fork starts from a snapshot, which has no garbage and may have running thunks.
#[test]
fn the_laws_hold_of_forks() {
    let (limits, mut random) = (Limits::default(), Pcg64Mcg::seed_from_u64(0));
    for model in Model::ALL {
        let (mut operations, mut mid_force) = (0, 0);
        for seed in 2 * SEEDS..3 * SEEDS {
            let source = generate::source(seed, model);
            let mut moment = start(&source, model);
            let mut end = moment.clone();
            end.run(&limits);
            moment.skip(random.random_range(end.steps() / 3..=end.steps()), &limits);
            let is_running = |cell: &Cell| matches!(cell.content, Content::Running(_));
            let live = moment.live_cells();
            let thunks = live.iter().filter(|&it| moment.heap().get(it).unwrap().call().is_some());
            let forces = thunks.take(4).map(|thunk| format!("force(save(1000, {thunk}))"));
            let expression = format!("[{}]", forces.collect::<Vec<_>>().join(", "));

            let fork = moment.fork(&expression, &[]).unwrap();
            let fork = Machine::restore(fork.code(), model, &fork.snapshot()).unwrap();
            let context = format!("{expression} at {}\n{source}", moment.steps());
            let report = assert_lawful_as_far_as_it_runs(&fork, Options::default(), &context);
            operations += report.coverage.tested;
            mid_force += u64::from(moment.heap().cells().any(|(_, cell)| is_running(cell)));
        }
        assert!(operations > SEEDS && mid_force > SEEDS / 10, "{operations}, {mid_force}");
    }
}
