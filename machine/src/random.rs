//! The seeded choices of the searches.

use rand::{Rng, SeedableRng};

pub(crate) type SeededRng = rand_pcg::Pcg64Mcg;

/// One of a seed's unrelated streams.
pub(crate) fn stream(seed: u64, number: u64) -> SeededRng {
    SeededRng::seed_from_u64(SeededRng::seed_from_u64(seed).random::<u64>() ^ number)
}

/// A number from `least` to `most`, as likely to be in one octave as in another.
pub(crate) fn any_scale(rng: &mut SeededRng, least: usize, most: usize) -> usize {
    let (least, most) = (least.max(1), most.max(least).max(1));
    let octave = 1 << rng.random_range(least.ilog2()..=most.ilog2());
    rng.random_range(least.max(octave)..=most.min(2 * octave - 1))
}

/// One of some items, of which there is at least one.
pub(crate) fn one_of<T: Clone>(rng: &mut SeededRng, items: &[T]) -> T {
    items[rng.random_range(0..items.len())].clone()
}
