//! The OCaml examples run as printed, and their claims get the verdicts that their names say.

use amort_examples::OCAML;

use crate::support::Folder;

fn printed(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write("mine.ml", folder.amort(&["examples", name]).exits(0).stdout);
    folder
}

#[test]
fn each_is_listed_and_gives_its_value() {
    let expected = [
        ("deque.ml", "([2; 3; 4; 5], [0; 1; 2; 3; 4])"),
        ("lazy_queue.ml", "(1, 4, 2)"),
        ("persistent_vector.ml", "(2000, 0, 1048576, 3996001)"),
        ("rerooted_array.ml", "[(0, 0); (1, 0); (2, 0); (0, 9)]"),
        ("scheduled_queue.ml", "[2; 3; 4; 5]"),
        ("weighted_heap.ml", "[1; 1; 2; 3; 4; 5; 6; 9]"),
    ];
    assert_eq!(OCAML.len(), expected.len());
    for (example, (file, value)) in OCAML.iter().zip(expected) {
        assert!(example.summary().ends_with('.'), "{file} needs a summary");
        let folder = printed(file);
        folder.amort(&["examples"]).exits(0).says(file).says(example.summary());
        assert_eq!(folder.json(&["run", "mine.ml"], 0)["value"], value);
    }
}

#[test]
fn a_missing_file_with_an_examples_name_says_how_to_get_it() {
    Folder::new().amort(&["run", "deque.ml"]).exits(2).says("amort examples deque > deque.ml");
}

#[test]
fn claims_hold_unless_their_names_say_otherwise() {
    for example in OCAML {
        let code = example.text.contains("claim refuted").into();
        let report = printed(example.name).json(&["check", "mine.ml", "--budget", "400000"], code);
        for claim in report["claims"].as_array().unwrap() {
            let is_false = claim["name"].as_str().unwrap().starts_with("refuted");
            assert_eq!(claim["verdict"], if is_false { "refuted" } else { "passed" }, "{claim}");
        }
    }
}
