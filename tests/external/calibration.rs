//! The generated modules of the calibration are OCaml.

#[path = "../calibration/generator/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the benchmark uses the rest")]
mod generator;

use std::collections::BTreeSet;

use crate::support::Folder;
use generator::{CLAIMS_FILE, HELD_OUT_SEEDS, IMPLEMENTATION_FILE, INTERFACE_FILE, case};

#[test]
fn a_module_of_every_kind_type_checks() {
    let mut seen = BTreeSet::new();
    for case in HELD_OUT_SEEDS.map(case).filter(|it| seen.insert(it.kind.clone())) {
        let folder = Folder::new();
        case.write_to(&folder.path("")).unwrap();
        let files = [INTERFACE_FILE, IMPLEMENTATION_FILE, CLAIMS_FILE].join(" ");
        let ran = folder.shell(&format!("ocamlc -c -warn-error +partial-match {files}"));
        assert_eq!(ran.code, 0, "{}\n{}", case.kind, ran.stderr);
    }
}
