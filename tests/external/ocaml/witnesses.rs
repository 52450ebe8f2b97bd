//! `ocaml` accepts the witnesses of claims.

use crate::support::{Folder, repository};

#[test]
fn a_witness_raises_in_ocaml_what_refuted_the_claim() {
    let (folder, cases) = (Folder::new(), repository("tests/ocaml/witnesses"));
    folder.shell(&format!("cp '{cases}'/*.ml . && ocamlc -c bounded.ml")).exits(0);
    for name in ["labelled", "hidden_later", "nested", "beside"] {
        folder.amort(&["check", &format!("{name}.ml"), "--witness", "bad.ml"]).exits(1);
        let ran =
            folder.shell("ocaml -w +labels-omitted -warn-error +a bounded.cmo bad.ml").exits(2);
        assert!(
            ran.stderr.starts_with("Exception:") && ran.stderr.contains("Full"),
            "{name}: {ran:?}"
        );
    }
}

#[test]
fn a_long_witness_does_not_overflow_ocamls_compiler() {
    let folder = Folder::new();
    let claim = "claim c { start 0; op step(n) costs 1 becomes #n + 1; }";
    folder.write(
        "c.ml",
        format!(
            "let step n = if n = 20_000 then raise Exit else n + 1\n[@@@amort {{| {claim} |}}]"
        ),
    );
    folder.amort(&["check", "c.ml", "--witness", "bad.ml"]).exits(1);
    folder.shell("ocaml bad.ml").exits(2).says("Exception: Stdlib.Exit");
    folder.amort(&["run", "bad.ml"]).exits(1).says("Exit");
}

#[test]
fn the_examples_and_their_witnesses_compile_and_run() {
    let folder = Folder::new();
    for example in amort_examples::OCAML {
        folder.write(example.file, example.text);
        folder.shell(&format!("ocaml -warn-error +a {}", example.file)).exits(0);
    }
    folder
        .amort(&["check", "deque.ml", "--claim", "refuted_under_reuse", "--witness", "bad.ml"])
        .exits(1);
    folder.shell("ocaml bad.ml && ocamlc bad.ml && ./a.out && amort run bad.ml").exits(0);
}
