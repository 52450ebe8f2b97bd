//! Whatever trying all short usages of a small structure finds, the search finds too.
//!
//! The usages are enumerated here on the machine itself, with nothing of the search.

use amort_machine::cek::{Code, Halt, Machine};
use amort_machine::claims::{self, Argument, Options, Verdict};
use amort_machine::lower::{Claim, Module, ParameterKind, compile_text};
use amort_machine::value::Value;
use amort_machine::{Cost, Limits, Model};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const STRUCTURES: u64 = 40;
const LENGTH: usize = 4;
const STATES: u32 = 7;

/// A version is a state and a thunk. In each state an operation does some work, may force the thunk,
/// may delay more work, and goes to another state.
fn structure(rng: &mut Pcg64Mcg) -> String {
    let mut arms = |is_query: bool| -> String {
        let arm = |state| {
            let (work, next) = (
                rng.random_range(0..4u32).pow(rng.random_range(1..4)),
                rng.random_range(0..STATES),
            );
            let force = if rng.random_ratio(1, 3) { "force(t);" } else { "" };
            let thunk = ["t", "t", "lazy burn(9)", "lazy after(t)"][rng.random_range(0..4)];
            let result = if is_query { String::new() } else { format!("({next}, {thunk})") };
            format!("{state} => {{ burn({}); {force} {result} }}, ", work * state / STATES)
        };
        (0..STATES).map(arm).collect()
    };
    format!(
        "fn burn(n) {{ if n > 0 {{ burn(n - 1) }} }}
         fn after(t) {{ force(t); burn(3) }}
         fn step(v) {{ let (s, t) = v; match s {{ {} }} }}
         fn pick(v, i) {{ let (s, t) = v; match (s + 3 * i) % {STATES} {{ {} }} }}
         fn join(a, b) {{ let ((r, _), (s, t)) = (a, b); match (2 * r + s) % {STATES} {{ {} }} }}
         fn look(v) {{ let (s, t) = v; match s {{ {} }} }}\n",
        arms(false),
        arms(false),
        arms(false),
        arms(true),
    )
}

fn with_claim(structure: &str, sequential: bool, bound: &str) -> Module {
    let sequential = if sequential { "sequential" } else { "" };
    let claim = format!(
        "claim c {sequential} {{ start (0, memo(())); op step(v) {bound}; op pick(v, i: 0..2) {bound};
                                op join(a, b) {bound}; query look(v) {bound}; }}"
    );
    compile_text(&format!("{structure}{claim}")).unwrap()
}

/// A usage so far.
#[derive(Clone)]
struct Usage<'a> {
    claim: &'a Claim,
    machine: Machine,
    /// `None` for a query, and for a version that is used up.
    versions: Vec<Option<Value>>,
    costs: Vec<Cost>,
}

impl<'a> Usage<'a> {
    fn start(module: &'a Module) -> Usage<'a> {
        let (claim, code) = (&module.claims[0], Code::load(module.program.clone()).unwrap());
        let mut machine = Machine::start(&code, Model::Real, claim.start);
        machine.keep_garbage();
        machine.run(&Limits::default());
        Usage { claim, versions: vec![machine.result().cloned()], machine, costs: Vec::new() }
    }

    /// `None` if the operation is not allowed.
    fn then(&self, operation: usize, arguments: &[Argument]) -> Option<Usage<'a>> {
        let (mut next, operation) = (self.clone(), &self.claim.operations[operation]);
        let uses_up = self.claim.sequential && !operation.is_query;
        let value = |argument: &Argument| match *argument {
            Argument::Int(number) => Some(Value::Int(number)),
            Argument::Version(at) if uses_up && at > 0 => next.versions[at].take(),
            Argument::Version(at) => next.versions[at].clone(),
        };
        let values: Vec<_> = arguments.iter().map(value).collect::<Option<_>>()?;
        next.machine.enter(operation.function, &values);
        assert!(matches!(next.machine.run(&Limits::default()), Halt::Done));
        next.versions.push(next.machine.result().filter(|_| !operation.is_query).cloned());
        next.costs.push(next.machine.cost() + 1);
        Some(next)
    }

    /// The greatest bounds for `costs` and for `worst` that this usage breaks at its end.
    fn breaks(&self) -> [Cost; 2] {
        let total: Cost = self.costs.iter().sum();
        [(total - 1) / self.costs.len() as Cost, self.costs.last().unwrap() - 1]
    }

    /// The greatest that any longer one breaks.
    fn longer_ones_break(&self) -> [Cost; 2] {
        let mut greatest = [0, 0];
        for (number, operation) in self.claim.operations.iter().enumerate() {
            let mut lists = vec![Vec::new()];
            for parameter in &operation.parameters {
                let choices: Vec<_> = match parameter.kind {
                    ParameterKind::Version => {
                        (0..self.versions.len()).map(Argument::Version).collect()
                    }
                    _ => (0..2).map(Argument::Int).collect(),
                };
                lists = lists
                    .iter()
                    .flat_map(|list| choices.iter().map(|it| [list, &[*it][..]].concat()))
                    .collect();
            }
            for next in lists.iter().filter_map(|arguments| self.then(number, arguments)) {
                let later = (next.costs.len() < LENGTH).then(|| next.longer_ones_break());
                for broken in later.into_iter().chain([next.breaks()]) {
                    greatest = [0, 1].map(|at| greatest[at].max(broken[at]));
                }
            }
        }
        greatest
    }
}

#[test]
fn the_search_breaks_the_greatest_bound_that_any_short_usage_breaks() {
    let mut options = Options::default();
    options.budget = 100_000;
    for seed in 0..STRUCTURES {
        let (source, sequential) = (structure(&mut Pcg64Mcg::seed_from_u64(seed)), seed % 2 == 0);
        let broken = Usage::start(&with_claim(&source, sequential, "costs 0")).longer_ones_break();
        for (at, clause) in ["costs", "worst"].into_iter().enumerate() {
            let module = with_claim(&source, sequential, &format!("{clause} {}", broken[at]));
            let report = claims::check(&module.program, &module.claims[0], &options, &|_| {});
            let Verdict::Refuted(found) = report.verdict else {
                panic!("structure {seed} passes `{clause} {}`:\n{source}", broken[at]);
            };
            let mut again = Usage::start(&module);
            for step in &found.usage.steps {
                again = again.then(step.operation, &step.arguments).unwrap();
            }
            assert!(again.breaks()[at] >= broken[at], "structure {seed}, `{clause}`");
        }
    }
}
