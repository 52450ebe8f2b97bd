use rand::Rng;

use super::*;
use crate::cek::Code;
use crate::claims::{Options, Usage};
use crate::lower::compile_text;
use crate::measure::runner::Setup;
use crate::random::stream;

/// Every `pop` leaves a hole that `scan` pays for, so any walk with 150 of them refutes the claim.
const HOLES: &str = "fn burn(n) { if n > 0 { burn(n - 1) } }
    fn push(holes) { holes }
    fn pop(holes) { holes + 1 }
    fn scan(holes) { burn(holes) }
    claim c sequential {
      start 0;
      op push(s) worst 1 becomes #s + 1 requires #s < 5;
      op pop(s) worst 1 becomes #s - 1 requires #s > 0;
      query scan(s) worst 151;
    }";

#[test]
fn a_random_walk_shrinks_to_a_cycle() {
    let (module, options) = (compile_text(HOLES).unwrap(), Options::default());
    let (code, claim) = (Code::load(module.program).unwrap(), &module.claims[0]);
    let runner = &mut Runner::new(Setup::new(&code, claim, &options)).unwrap();
    let facts = ClaimFacts::find(runner).unwrap();
    for seed in 0..5 {
        let mut rng = stream(seed, 0);
        let operations = (0..500).map(|_| rng.random_range(0..2)).chain([2]);
        let step = |(at, operation)| Step { operation, arguments: [Argument::Version(at)].into() };
        let walk = Candidate { steps: operations.enumerate().map(step).collect(), stretch: 0 };
        runner.renew();
        let found = walk.measure(runner).unwrap().unwrap();
        assert!(!is_regular(&found.candidate));

        let usage = Usage { steps: reduce(runner, &facts, found).candidate.steps };
        let in_a_cycle = usage.runs().iter().map(|run| run.period * run.times).max().unwrap();
        let description = usage.describe(claim);
        assert!(usage.steps.len() <= 310 && in_a_cycle >= 280, "{description}");
        assert!(description.ends_with(", then scan"), "{description}");
    }
}
