//! A program with loops must make the calls of its usage, with the same arguments, in order.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::cek::{Code, Machine};
use crate::claims::{Argument, Repeat, Step, Usage, Witness};
use crate::lower::{self, Module, ParameterKind};
use crate::source::{Loaded, NoFiles};
use crate::value::Value;
use crate::{Limits, Model};

/// A version is a hash of how it was made. The names are those that the loops would like to have.
const SOURCES: [(&str, &str); 2] = [(
    "a.amort",
    "fn v(a, n) { (a * 31 + n) % 1000003 }
     fn i(a, b) { (a * 37 + b + 1) % 1000003 }
     fn for_range(n, a, m) { () }
     claim c { start 5; op v(a, n: int) costs 1; op i(a, b) costs 1; query for_range(n: int, a, m: int) costs 1; }",
), (
    "a.ml",
    "let v a n = (a * 31 + n) mod 1000003
     let i a b = (a * 37 + b + 1) mod 1000003
     let for_range n a m = ()
     [@@@amort {| claim c { start 5; op v(a, n: int) costs 1; op i(a, b) costs 1; query for_range(n: int, a, m: int) costs 1; } |}]",
)];

fn compile((name, text): (&str, &str)) -> Module {
    let root = Loaded { identity: String::new(), bytes: text.into() };
    lower::compile(name, root, &mut NoFiles).unwrap()
}

/// Phases that repeat a pattern, in which each argument stays, moves along or is random.
fn usage(module: &Module, random: &mut Pcg32) -> Usage {
    let (operations, mut steps) = (&module.claims[0].operations, Vec::<Step>::new());
    let is_version =
        |steps: &[Step], it: usize| it == 0 || !operations[steps[it - 1].operation].is_query;
    for _ in 0..random.random_range(1..5) {
        let (start, period) = (steps.len(), random.random_range(1..4));
        for _ in 0..period {
            let operation = random.random_range(0..operations.len());
            let arguments = operations[operation].parameters.iter().map(|it| match it.kind {
                ParameterKind::Version => {
                    let newest =
                        steps.len().saturating_sub([0, 0, 1, 2, 9][random.random_range(0..5)]);
                    Argument::Version((0..=newest).rfind(|&it| is_version(&steps, it)).unwrap())
                }
                _ => Argument::Int(random.random_range(-3..4)),
            });
            steps.push(Step { operation, arguments: arguments.collect() });
        }
        // The second round repeats all that the first has made, which nests its loop.
        for _ in 0..random.random_range(1..3) {
            let (period, times) = (steps.len() - start, random.random_range(0..6));
            let (moves, change) =
                (random.random_bool(0.6), [0, 0, 2, -1, 99][random.random_range(0..5)]);
            for (time, at) in
                (1..=times).flat_map(|time| (start..start + period).map(move |at| (time, at)))
            {
                let mut step = steps[at].clone();
                for argument in &mut step.arguments {
                    match argument {
                        Argument::Int(it) if change == 99 => *it = random.random_range(-9..9),
                        Argument::Int(it) => *it += change * time as i64,
                        Argument::Version(it) if *it > start => *it += time * period,
                        Argument::Version(it)
                            if moves && is_version(&steps, *it + time * period) =>
                        {
                            *it += time * period;
                        }
                        Argument::Version(_) => {}
                    }
                }
                steps.push(step);
            }
        }
    }
    Usage { steps }
}

fn expected_calls(steps: &[Step]) -> Vec<(usize, Vec<i64>)> {
    let mut versions = vec![5];
    let call = |step: &Step| {
        let value = |argument: &Argument| match *argument {
            Argument::Version(version) => versions[version],
            Argument::Int(number) => number,
        };
        let values: Vec<_> = step.arguments.iter().map(value).collect();
        let (factor, more) = if step.operation == 0 { (31, 0) } else { (37, 1) };
        versions.push((values[0] * factor + values[1] + more) % 1_000_003);
        (step.operation, values)
    };
    steps.iter().map(call).collect()
}

fn calls_made(module: &Module, witness: &Witness) -> Vec<(usize, Vec<i64>)> {
    let compiled = witness.compile().unwrap();
    let code = Code::load(compiled.program).unwrap();
    let mut machine = Machine::start(&code, Model::Real, compiled.main.unwrap().function);
    let mut calls = Vec::new();
    while let Ok(step) = machine.step(&Limits::default()) {
        let name = step.enters().map(|function| &code.program().function(function).name);
        let operations = &module.claims[0].operations;
        if let Some(operation) = operations.iter().position(|it| Some(&it.name) == name) {
            let number = |it: &Value| if let Value::Int(it) = it { *it } else { panic!("{it:?}") };
            calls.push((operation, machine.environment().iter().map(number).collect()));
        }
    }
    assert!(machine.result().is_some(), "{}", witness.main());
    calls
}

#[test]
fn loops_lose_nothing() {
    for module in SOURCES.map(compile) {
        let (program, claim) = (&module.program, &module.claims[0]);
        let (mut operations, mut lines) = (0, 0);
        for seed in 0..150 {
            let usage = usage(&module, &mut Pcg32::seed_from_u64(seed));
            let witness = Witness::with_loops(program, claim, &usage, None, "");
            assert_eq!(
                calls_made(&module, &witness),
                expected_calls(&usage.steps),
                "{}",
                witness.main()
            );
            operations += usage.steps.len();
            lines += witness.main().lines().count();
        }
        assert!(lines < operations, "{lines} lines for {operations} operations");
    }
}

#[test]
fn a_repeat_is_one_more_loop() {
    let step = |version| Step {
        operation: 0,
        arguments: vec![Argument::Version(version), Argument::Int(-7)],
    };
    for module in SOURCES.map(compile) {
        let usage = Usage { steps: [0, 1, 2].map(step).into() };
        let repeat = Some(Repeat { from: 2, times: 3, is_cycle: false });
        let witness = Witness::with_loops(&module.program, &module.claims[0], &usage, repeat, "");
        assert_eq!(calls_made(&module, &witness), expected_calls(&[0, 1, 2, 1, 4, 1, 6].map(step)));
    }
}
