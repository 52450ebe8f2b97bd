//! Drives an example beside a plain Rust collection, through seeded usages that reuse old versions.

use amort_machine::cek::{Code, Halt, Machine};
use amort_machine::core::FunctionId;
use amort_machine::lower::{Claim, compile_text};
use amort_machine::value::Value;
use amort_machine::{Cost, Limits, Model};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::catalogue::should_hold;

const SEEDS: u64 = 6;
const STEPS: usize = 500;

/// A value of the example, and the plain collection that it should behave like.
#[derive(Clone)]
pub struct Version<P> {
    pub value: Value,
    pub plain: P,
}

/// The versions made so far, all on one heap.
pub struct Usage<'a, P> {
    pub random: Pcg64,
    /// The most calls that one `call` has really made, its own included.
    pub greatest_cost: Cost,
    claim: &'a Claim,
    machine: Machine,
    versions: Vec<Version<P>>,
    /// How often `pick` goes back to an old version. Rarely lets a structure grow large.
    reuse: f64,
    label: String,
}

/// Calls `step` many times on each of several usages of an example. Every claim that should hold
/// under reuse gives a model and a start to do so with, as does every claim under `real`.
pub fn for_usages<P: Clone + Default>(example: &str, mut step: impl FnMut(&mut Usage<P>)) {
    let module = compile_text(amort_examples::find(example).unwrap().text).unwrap();
    let code = Code::load(module.program).unwrap();
    let claims = module
        .claims
        .iter()
        .filter(|claim| should_hold(claim) && (claim.model == Model::Real || !claim.sequential));
    let claims: Vec<_> = claims.collect();
    assert!(!claims.is_empty(), "{example} has no claim to start from");
    for claim in claims {
        for seed in 0..SEEDS {
            let mut usage = Usage {
                random: Pcg64::seed_from_u64(seed),
                greatest_cost: 0,
                claim,
                machine: Machine::start(&code, claim.model, claim.start),
                versions: Vec::new(),
                reuse: [0.01, 0.1, 0.5][seed as usize % 3],
                label: format!("{example} under {}, seed {seed}", claim.model.name()),
            };
            usage.machine.keep_garbage();
            let start = usage.finish();
            usage.keep(start, P::default());
            (0..STEPS).for_each(|_| step(&mut usage));
        }
    }
}

impl<P: Clone> Usage<'_, P> {
    /// The newest version, or now and then an older one.
    pub fn pick(&mut self) -> Version<P> {
        if self.random.random_bool(self.reuse) {
            self.pick_any()
        } else {
            self.versions[self.versions.len() - 1].clone()
        }
    }

    /// Any version, each as likely as the next.
    pub fn pick_any(&mut self) -> Version<P> {
        self.versions[self.random.random_range(0..self.versions.len())].clone()
    }

    /// Adds a version.
    pub fn keep(&mut self, value: Value, plain: P) {
        self.versions.push(Version { value, plain });
    }

    /// Whether the claim lists this operation.
    pub fn has(&self, operation: &str) -> bool {
        self.claim.operations.iter().any(|it| it.name == operation)
    }

    /// Calls a function of the example, which must not get stuck.
    #[track_caller]
    pub fn call(&mut self, function: &str, arguments: &[Value]) -> Value {
        self.machine.enter(self.function(function), arguments);
        let value = self.finish();
        self.greatest_cost = self.greatest_cost.max(1 + self.machine.real_cost());
        value
    }

    /// Checks that a call gives a value that prints as `expected` does: an integer, a `Vec`, ….
    #[track_caller]
    pub fn expect(&mut self, function: &str, arguments: &[Value], expected: impl std::fmt::Debug) {
        let found = self.call(function, arguments).print(self.machine.program(), usize::MAX).text;
        assert_eq!(found, format!("{expected:?}"), "`{function}` of {}", self.label);
    }

    /// Looks among the operations first, since an import may have a function of the same name.
    #[track_caller]
    fn function(&self, name: &str) -> FunctionId {
        let listed = self.claim.operations.iter().find(|it| it.name == name).map(|it| it.function);
        let mut functions = self.machine.program().functions();
        let found = listed.or_else(|| functions.find(|(_, it)| it.name == name).map(|(id, _)| id));
        found.unwrap_or_else(|| panic!("no function `{name}` in {}", self.label))
    }

    #[track_caller]
    fn finish(&mut self) -> Value {
        match self.machine.run(&Limits::default()) {
            Halt::Done => self.machine.result().unwrap().clone(),
            halt => panic!("{}: {:?}", self.label, self.machine.outcome(&halt)),
        }
    }
}
