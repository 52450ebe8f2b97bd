//! Writes a well-typed OCaml program from a seed.
//!
//! Every program ends. Names come from a small pool, so that they often hide each other. What
//! `docs/ocaml.md` lists as a difference from OCaml is never written.

mod control;
mod data;
mod functions;
mod modules;
mod patterns;
mod state;
mod types;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use types::{Declarations, Type};

const TESTS: usize = 25;

const PRELUDE: &str = "\
type tag = [ `Ant | `Zebra | `bee | `Cat of int | `Dog of char * bool ]
let ( let* ) = Option.bind
let ( and* ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
";

type Bindings = Vec<(String, Type)>;

/// What can be named. Later entries hide earlier ones.
#[derive(Clone, Default)]
struct Scope {
    values: Bindings,
    modules: Vec<(String, Bindings)>,
    /// Each with its parameter's values and its own.
    functors: Vec<(String, Bindings, Bindings)>,
}

struct Generator {
    random: Pcg64Mcg,
    types: Declarations,
    scope: Scope,
    /// The chance that an expression raises.
    risk: f64,
    /// The last number given to a name or a raise.
    serial: usize,
    has_state: bool,
}

pub fn program(seed: u64, has_state: bool) -> String {
    let mut generator = Generator {
        random: Pcg64Mcg::seed_from_u64(seed),
        types: Declarations::default(),
        scope: Scope::default(),
        risk: 0.01,
        serial: 0,
        has_state,
    };
    let mut text = PRELUDE.to_owned() + &generator.declare_types();
    if has_state {
        text += state::PRELUDE;
    }
    text += "exception Local of int\n";
    text += &generator.structure(12, 3).0;
    for number in 0..TESTS {
        generator.risk = generator.pick(&[0.0, 0.0, 0.05, 0.3]);
        let result = generator.data_type(2);
        let body = generator.expression(&result, 2 + number % 3);
        let run = if has_state { "with_log" } else { "attempt" };
        text += &format!("\nlet test_{number} () = {run} (fun () : {result} -> {body})");
    }
    text
}

/// The bindings that no later one hides.
fn visible(bindings: &Bindings) -> Bindings {
    let is_last = |at: usize| bindings[at + 1..].iter().all(|(name, _)| *name != bindings[at].0);
    (0..bindings.len()).filter(|&at| is_last(at)).map(|at| bindings[at].clone()).collect()
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit)
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.random).unwrap().clone()
    }

    fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        items.shuffle(&mut self.random);
        items
    }

    /// From `least` to `most` things.
    fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.random.random_range(least..=most)).map(|_| make(self)).collect()
    }

    fn next_serial(&mut self) -> usize {
        self.serial += 1;
        self.serial
    }

    /// A name that hides nothing, and that nothing will hide.
    fn unique(&mut self, stem: &str) -> String {
        format!("{stem}{}", self.next_serial())
    }

    /// A name that may be in scope, but is not among `taken`.
    fn name(&mut self, taken: &Bindings) -> String {
        let name = self.pick(&["a", "b", "c", "x", "y", "z'", "_w", "length", "main_"]);
        if taken.iter().any(|(it, _)| it == name) { self.unique("v") } else { name.to_owned() }
    }

    /// Runs `inside` with more values in scope, and then restores the scope.
    fn with<T>(&mut self, bindings: Bindings, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        self.scope.values.extend(bindings);
        let made = inside(self);
        self.scope = outer;
        made
    }

    /// A value in scope, or in a module in scope, whose type passes a test.
    fn variable(&mut self, is_wanted: impl Fn(&Type) -> bool) -> Option<(String, Type)> {
        let mut paths = visible(&self.scope.values);
        for (module, values) in &self.scope.modules {
            paths.extend(values.iter().map(|(name, it)| (format!("{module}.{name}"), it.clone())));
        }
        paths.retain(|(_, it)| is_wanted(it));
        paths.choose(&mut self.random).cloned()
    }

    /// An expression that cannot raise.
    fn leaf(&mut self, of: &Type) -> String {
        match self.variable(|it| it == of) {
            Some((name, _)) if self.chance(0.7) => name,
            _ => self.construct(of, None),
        }
    }

    /// An expression that may stand as an argument. One of depth `None` is a leaf.
    fn part(&mut self, of: &Type, depth: Option<usize>) -> String {
        match depth {
            Some(depth) => self.expression(of, depth),
            None => self.leaf(of),
        }
    }

    /// An expression that may stand as an argument.
    fn expression(&mut self, of: &Type, depth: usize) -> String {
        if self.chance(self.risk / (depth + 1) as f64) {
            return self.raise(of);
        }
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(of) };
        if self.has_state && self.chance(0.25) {
            return self.with_state(of, depth);
        }
        match self.below(20) {
            0..3 => self.construct(of, Some(depth)),
            3..8 => self.operation(of, depth),
            8..13 => self.call(of, depth),
            13 => self.in_module(of, depth),
            _ => self.control(of, depth),
        }
    }
}
