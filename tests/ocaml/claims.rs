//! The witnesses of claims about OCaml. `external/ocaml` also runs them in `ocaml`.

use crate::support::{Folder, repository};

/// Checks a file of `witnesses/`, and gives the folder with `out/bad.ml` and `out/t`.
fn refute(name: &str) -> (Folder, serde_json::Value) {
    let (folder, file) = (Folder::new(), repository(&format!("tests/ocaml/witnesses/{name}.ml")));
    folder.write("out/bad.ml", "");
    let report = folder.json(&["check", &file, "--witness", "out/bad.ml", "--record", "out/t"], 1);
    (folder, report["claims"][0].clone())
}

fn text(folder: &Folder) -> String {
    String::from_utf8(folder.read("out/bad.ml")).unwrap()
}

/// Each file's claim fails once three items are in a list.
#[test]
fn a_witness_and_its_trace_take_the_steps_of_the_counterexample() {
    for name in ["labelled", "hidden_later", "nested", "beside"] {
        let (folder, _) = refute(name);
        let run =
            folder.json(&["run", "out/bad.ml", "-I", &repository("tests/ocaml/witnesses")], 1);
        assert!(run["message"].as_str().unwrap().contains("Full"), "{name}: {run}");
        let replay = folder.json(&["replay", "out/t"], 0);
        assert!(replay["outcome"]["message"].as_str().unwrap().contains("Full"), "{replay}");
    }
}

#[test]
fn a_witness_is_the_claims_file_with_a_new_main() {
    let witness = text(&refute("labelled").0);
    assert!(witness.contains("let later = ") && !witness.contains("the old main"), "{witness}");
    assert!(witness.contains("let v0 = create ~room:(2 - 0) () in"), "{witness}");
    assert!(witness.contains("let v1 = push ~item:"), "{witness}");
}

#[test]
fn a_witness_costs_what_was_reported() {
    let folder = Folder::new();
    let claim =
        "claim c { start []; op push(x: int, l) costs 1 becomes #l + 1; op List.rev(l) costs 4; }";
    folder.write("c.ml", format!("let push x l = x :: l\n[@@@amort {{| {claim} |}}]"));
    let report = folder.json(&["check", "c.ml", "--witness", "bad.ml"], 1);
    assert_eq!(folder.json(&["run", "bad.ml"], 0)["cost"], report["claims"][0]["cost"]);
}

#[test]
fn a_start_that_has_no_spelling_in_ocaml_is_refused() {
    let folder = Folder::new();
    folder.write(
        "c.ml",
        "[@@@amort {| claim c { start if true { 1 } else { 2 }; op succ(n) costs 1; } |}]",
    );
    folder.amort(&["check", "c.ml"]).exits(2).says("c.ml:1:30").says("define a value in OCaml");
}
