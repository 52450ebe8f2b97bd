//! What a seed leaves to chance.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// It uses only the generator's raw output, so a new release of `rand` changes no case.
pub struct Choices(Pcg64Mcg);

impl Choices {
    pub fn new(seed: u64) -> Choices {
        Choices(Pcg64Mcg::seed_from_u64(seed))
    }

    fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() % count as u64) as usize
    }

    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// Replaces each `${a|b|…}` in a template by one of its options.
    pub fn fill(&mut self, template: &str) -> String {
        let mut parts = template.split("${");
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (options, rest) = part.split_once('}').expect("a choice ends in a brace");
            text += self.one_of(&options.split('|').collect::<Vec<_>>());
            text += rest;
        }
        text
    }
}
