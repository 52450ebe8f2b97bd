//! Seeded OCaml modules whose growths are known by construction.
//!
//! A case has one *scored* bound, which is true for even seeds and false for odd ones. All its
//! other bounds are true. A bound is true if it holds however old versions are reused. The cases
//! are model-labelled, by an argument about the code and a measurement of each planted mistake.

mod choices;
mod held_out;
mod interface;
mod structure;
mod structures;
mod synthetic;
mod works;

use std::ops::Range;
use std::path::Path;
use std::{fs, io};

use choices::Choices;
pub use interface::CLAIM;
use interface::{Items, Operation};

/// No tolerance may be chosen on a seed from the start of this range on. Those seeds also draw on
/// the structures and the works in `held_out`.
pub const HELD_OUT_SEEDS: Range<u64> = 10_000..10_400;

pub const IMPLEMENTATION_FILE: &str = "known.ml";
pub const INTERFACE_FILE: &str = "known.mli";
pub const CLAIMS_FILE: &str = "claims.ml";

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// The structure and its mistake, or the synthetic work.
    pub kind: String,
    /// The operation whose bound is scored.
    pub scored: &'static str,
    pub is_true: bool,
    pub implementation: String,
    pub interface: String,
    pub claims: String,
}

/// A case before its constants, its phrasings and the order of its operations are chosen.
struct Outline {
    kind: String,
    scored: &'static str,
    template: String,
    items: Items,
    operations: Vec<Operation>,
}

/// Any four seeds from a multiple of four on give a true and a false bound of synthetic work, and
/// then of a real structure. Each list of kinds is taken in turn.
pub fn case(seed: u64) -> Case {
    let (is_true, is_real, turn) = (seed.is_multiple_of(2), seed % 4 >= 2, seed / 4);
    let is_held_out = seed >= HELD_OUT_SEEDS.start;
    let mut choices = Choices::new(seed);
    let outline = if is_real {
        let structures = pool(structures::ALL, held_out::STRUCTURES, is_held_out);
        let mistakes = structures.flat_map(|it| it.mistakes.iter().map(move |flaw| (it, flaw)));
        let (structure, mistake) = in_turn(mistakes, turn);
        if is_true { structure.without(mistake) } else { structure.with(mistake) }
    } else if is_true {
        in_turn(pool(works::TRUE, held_out::TRUE_WORKS, is_held_out), turn).outline(&mut choices)
    } else {
        in_turn(pool(works::FALSE, held_out::FALSE_WORKS, is_held_out), turn).outline(&mut choices)
    };
    let Outline { kind, scored, template, items, operations } = outline;
    let implementation = choices.fill(&template);
    let (interface, claims) = interface::write(items, &operations, &mut choices);
    Case { kind, scored, is_true, implementation, interface, claims }
}

fn pool<'a, T>(open: &'a [T], held_out: &'a [T], is_held_out: bool) -> impl Iterator<Item = &'a T> {
    open.iter().chain(if is_held_out { held_out } else { &[] })
}

fn in_turn<T>(options: impl Iterator<Item = T>, turn: u64) -> T {
    let mut options: Vec<_> = options.collect();
    options.swap_remove((turn % options.len() as u64) as usize)
}

impl Case {
    pub fn write_to(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        fs::write(folder.join(IMPLEMENTATION_FILE), &self.implementation)?;
        fs::write(folder.join(INTERFACE_FILE), &self.interface)?;
        fs::write(folder.join(CLAIMS_FILE), &self.claims)
    }
}
