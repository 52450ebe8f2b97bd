//! amort gives the values that `ocaml` gives.

mod generate;
mod toplevel;
mod witnesses;

use std::fs;
use std::ops::Range;

use toplevel::{assert_agree, library_folder};

const LIBRARY: &str = include_str!("library.ml");
const SEQUENCES: &str = include_str!("sequences.ml");
const CONTAINERS: &str = include_str!("containers.ml");

/// `AMORT_SEEDS=100..2000` tries other programs.
fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("AMORT_SEEDS") else { return 0..40 };
    let (from, to) = range.split_once("..").expect("AMORT_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn generated_programs_agree() {
    assert_generated_agree(false);
}

#[test]
fn generated_programs_with_state_agree() {
    assert_generated_agree(true);
}

fn assert_generated_agree(has_state: bool) {
    let programs: Vec<_> = seeds()
        .map(|seed| (format!("seed_{seed}_{has_state}"), generate::program(seed, has_state)))
        .collect();
    let values: Vec<_> = programs.chunks(100).flat_map(|some| assert_agree(some, &[])).collect();
    // Only exceptions show the order of evaluation, and only values show the rest.
    let raised =
        values.iter().filter(|value| value.trim_start_matches('(').starts_with("Error")).count();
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
fn the_modules_with_state_agree() {
    // Only the first line of a test names it, so this hides those of the samples' own file.
    let samples = LIBRARY.replace("let test_", "let _test_");
    let programs = [("sequences", SEQUENCES), ("containers", CONTAINERS)];
    assert_agree(&programs.map(|(name, text)| (name.into(), format!("{samples}{text}"))), &[]);
}

#[test]
fn every_function_of_the_built_in_modules_is_compared() {
    let texts = [LIBRARY, SEQUENCES, CONTAINERS].concat();
    let words: Vec<_> =
        texts.split(|it: char| !it.is_alphanumeric() && !"_.".contains(it)).collect();
    let modules = "List ListLabels Option Result Either Seq Fun Int Bool Array ArrayLabels String StringLabels \
                   Bytes BytesLabels Buffer Int32 Int64 Hashtbl Queue Stack Printf Set Map";
    for module in modules.split(' ') {
        let file = format!("{}{}.mli", module[..1].to_lowercase(), &module[1..]);
        let signature = fs::read_to_string(format!("{}/{file}", library_folder())).unwrap();
        // The functions of these two are those of a functor's result.
        let (path, indent) =
            if let "Set" | "Map" = module { (&module[..1], "    ") } else { (module, "") };
        let declared = signature.lines().filter_map(|line| {
            let line = line.strip_prefix(indent)?;
            line.strip_prefix("val ").or(line.strip_prefix("external "))?.split([' ', ':']).next()
        });
        let names: Vec<_> = declared.filter(|name| !is_left_out(module, name)).collect();
        assert!(names.len() > 4, "{file}");
        for name in names {
            assert!(words.contains(&&*format!("{path}.{name}")), "{module}.{name} has no test");
        }
    }
}

/// What amort does not have, or what no value shows.
fn is_left_out(module: &str, name: &str) -> bool {
    let others = match module.trim_end_matches("Labels") {
        // The file mentions it in a comment.
        "Int" | "Bool" => "of_string",
        "String" => "create copy fill unsafe_fill uppercase lowercase capitalize uncapitalize",
        "Bytes" => "uppercase lowercase capitalize uncapitalize",
        "Int32" | "Int64" => "format",
        "Buffer" => "add_substitute add_channel output_buffer",
        "Hashtbl" => "randomize rebuild",
        _ => "",
    };
    ["(", "float", "nativeint", "uchar"].iter().any(|it| name.contains(it))
        || others.split(' ').any(|it| it == name)
}

#[test]
fn ocamls_own_map_and_set_run() {
    let program = ("maps_and_sets".into(), include_str!("maps_and_sets.ml").into());
    assert_agree(&[program], &["-I", &library_folder()]);
}

#[test]
fn ocamls_own_folder_does_not_replace_the_other_built_in_modules() {
    let tests =
        "let test_format () = (Printf.sprintf \"%d%s\" 1 \"a\", Array.make 1 (Hashtbl.hash 2))";
    assert_agree(&[("formats".into(), tests.into())], &["-I", &library_folder()]);
}
