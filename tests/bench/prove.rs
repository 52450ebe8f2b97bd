//! How far `prove` goes, and what that takes.

#[path = "../prove/sizes.rs"]
mod sizes;

use crate::measure::{AMORT, Bench, Target, Usage, report, repository};
use crate::runs::QUEUE;

/// The sizes that must be reached, each in 12 times the time of a `check` and in 1 GiB.
const TARGETS: [(i64, &[&str]); 9] = [
    (256, &["real-time-queue", "batched-queue", "lazy-binary-list"]),
    (200, &["implicit-queue"]),
    (128, &["bankers-queue", "zeroless-list"]),
    (100, &["physicists-queue"]),
    (64, &["real-time-deque", "lazy-binomial-heap", "scheduled-binomial-heap"]),
    (40, &["bootstrapped-queue"]),
    (12, &["bankers-deque", "finger-tree"]),
    (10, &["lazy-skew-heap"]),
    (8, &["catenable-list"]),
];

pub fn measure(bench: &Bench) {
    let check = bench.seconds(&[AMORT, "check", &QUEUE.source()]);
    let targets = TARGETS.iter().flat_map(|(size, names)| names.iter().map(|name| (*name, *size)));
    worst("targets", targets, bench, check);
    worst("docs/structures.md", sizes::PROVED.iter().copied(), bench, check);
    let seconds = bench.usage(&[AMORT, "prove", &source("implicit-queue")], 0).seconds;
    report("implicit queue without a size: seconds", seconds, Target::None, "");
}

/// Proves each structure's `bound` up to its size, and reports the slowest and the largest.
fn worst<'a>(list: &str, proofs: impl Iterator<Item = (&'a str, i64)>, bench: &Bench, check: f64) {
    let prove = |(name, size): (&str, i64)| {
        let (file, size) = (source(name), size.to_string());
        let usage =
            bench.usage(&[AMORT, "prove", &file, "--claim", "bound", "--max-size", &size], 0);
        (usage, format!("{name} up to size {size}"))
    };
    let proofs: Vec<_> = proofs.map(prove).collect();
    let most = |figure: fn(&Usage) -> f64| {
        proofs.iter().max_by(|a, b| figure(&a.0).total_cmp(&figure(&b.0))).expect("a proof")
    };
    let (usage, name) = most(|usage| usage.seconds);
    let what = format!("{list}: the slowest proof / `check`");
    report(&what, usage.seconds / check, Target::AtMost(12.0), name);
    let (usage, name) = most(|usage| usage.peak_mib);
    report(&format!("{list}: peak MiB"), usage.peak_mib, Target::AtMost(1024.0), name);
}

fn source(name: &str) -> String {
    let example = amort_examples::find(name).expect("an example");
    repository(&format!("examples/{}/{}", example.family, example.file))
}
