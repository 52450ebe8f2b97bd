//! The generator keeps its promises.

use std::collections::BTreeSet;
use std::ops::Range;

use super::generator::{CLAIMS_FILE, HELD_OUT_SEEDS, case};
use crate::support::Folder;

fn kinds(seeds: Range<u64>) -> BTreeSet<String> {
    seeds.map(|seed| case(seed).kind).collect()
}

#[test]
fn a_seed_gives_one_case_and_seeds_differ() {
    assert!(HELD_OUT_SEEDS.into_iter().all(|seed| case(seed) == case(seed)));
    let texts = HELD_OUT_SEEDS.map(case).map(|it| (it.implementation, it.interface));
    assert!(texts.collect::<BTreeSet<_>>().len() >= 390);
}

#[test]
fn true_and_false_bounds_of_real_and_synthetic_work_are_a_quarter_each() {
    for quarter in [(true, true), (true, false), (false, true), (false, false)] {
        let cases = HELD_OUT_SEEDS.map(case);
        let within = cases.filter(|it| (it.is_true, it.kind.starts_with("synthetic")) == quarter);
        assert_eq!(within.count(), 100, "{quarter:?}");
    }
}

#[test]
fn a_fifth_of_the_kinds_or_more_is_held_out() {
    let (open, all) = (kinds(0..HELD_OUT_SEEDS.start), kinds(HELD_OUT_SEEDS));
    assert!(open.is_subset(&all));
    assert!(5 * open.len() <= 4 * all.len(), "{} of {}", open.len(), all.len());
}

#[test]
fn every_kind_loads_and_documents_its_scored_operation() {
    let mut seen = BTreeSet::new();
    for case in HELD_OUT_SEEDS.map(case).filter(|it| seen.insert(it.kind.clone())) {
        assert!(case.interface.contains(&format!("val {} :", case.scored)), "{}", case.kind);
        let folder = Folder::new();
        case.write_to(&folder.path("")).unwrap();
        folder.amort(&["run", CLAIMS_FILE, "--expr", "empty"]).exits(0);
    }
}
