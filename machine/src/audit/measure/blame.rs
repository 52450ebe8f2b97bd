//! Counts each function's work. The work in a thunk is blamed on the function that made the thunk.

use rustc_hash::FxHashMap;

use crate::Limits;
use crate::cek::{Halt, Machine, Step};
use crate::value::Pointer;

pub(super) struct Blame {
    /// For each function, its calls and the steps of the machine that it is blamed for.
    pub totals: Vec<(u64, u64)>,
    /// The function that made each thunk. A thunk made by the body of another has the same maker.
    makers: FxHashMap<Pointer, usize>,
}

impl Blame {
    pub fn new(functions: usize) -> Blame {
        Blame { totals: vec![(0, 0); functions], makers: FxHashMap::default() }
    }

    /// Runs a call of `function` that the machine has entered.
    pub fn run(&mut self, machine: &mut Machine, function: usize, limits: &Limits) -> Halt {
        self.totals[function].0 += 1;
        let mut forcing = Vec::new();
        let mut observer = |_, step| {
            let blamed = forcing.last().copied().unwrap_or(function);
            self.totals[blamed].1 += 1;
            match step {
                Step::Lazy { cell, .. } => _ = self.makers.insert(cell, blamed),
                Step::Force { cell, .. } => {
                    forcing.push(self.makers.get(&cell).copied().unwrap_or(blamed));
                }
                Step::Update { .. } => _ = forcing.pop(),
                _ => {}
            }
        };
        machine.advance(u64::MAX, limits, &mut observer).unwrap_or(Halt::Done)
    }
}
