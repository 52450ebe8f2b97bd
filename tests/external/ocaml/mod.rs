//! amort gives the values that `ocaml` gives.

mod generate;
mod toplevel;
mod witnesses;

use std::fs;
use std::ops::Range;

use toplevel::{assert_agree, library_folder};

const LIBRARY: &str = include_str!("library.ml");

/// `AMORT_SEEDS=100..2000` tries other programs.
fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("AMORT_SEEDS") else { return 0..40 };
    let (from, to) = range.split_once("..").expect("AMORT_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn generated_programs_agree() {
    let programs: Vec<_> =
        seeds().map(|seed| (format!("seed_{seed}"), generate::program(seed))).collect();
    let values: Vec<_> = programs.chunks(100).flat_map(|some| assert_agree(some, &[])).collect();
    // Only exceptions show the order of evaluation, and only values show the rest.
    let raised = values.iter().filter(|value| value.starts_with("Error")).count();
    let share = raised as f64 / values.len() as f64;
    assert!((0.15..0.6).contains(&share), "{raised} of {} tests raise", values.len());
}

#[test]
fn corners_of_the_language_agree() {
    assert_agree(&[("corners".into(), include_str!("corners.ml").into())], &[]);
}

#[test]
fn the_built_in_modules_agree() {
    assert_agree(&[("library".into(), LIBRARY.into())], &[]);
}

#[test]
fn every_function_of_the_pure_modules_is_compared() {
    let words: Vec<_> =
        LIBRARY.split(|it: char| !it.is_alphanumeric() && !"_.".contains(it)).collect();
    for module in ["List", "ListLabels", "Option", "Result", "Either", "Seq", "Fun", "Int", "Bool"]
    {
        let file = format!("{}{}.mli", module[..1].to_lowercase(), &module[1..]);
        let signature = fs::read_to_string(format!("{}/{file}", library_folder())).unwrap();
        let declared = signature.lines().filter_map(|line| {
            line.strip_prefix("val ").or(line.strip_prefix("external "))?.split([' ', ':']).next()
        });
        // Operators, floats, and a function that the file mentions in a comment.
        let left_out = ["(", "to_float", "of_float", "of_string"];
        let names: Vec<_> = declared.filter(|name| !left_out.contains(name)).collect();
        assert!(names.len() > 4, "{file}");
        for name in names {
            assert!(words.contains(&&*format!("{module}.{name}")), "{module}.{name} has no test");
        }
    }
}

#[test]
fn ocamls_own_map_and_set_run() {
    let program = ("maps_and_sets".into(), include_str!("maps_and_sets.ml").into());
    assert_agree(&[program], &["-I", &library_folder()]);
}
