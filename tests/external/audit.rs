//! What `audit` writes compiles with OCaml, and its drafts pass `check`.

use std::fs;
use std::path::Path;

use crate::support::{Folder, repository};

/// Every warning is an error, but that for a missing `.mli`.
const STRICT: &str = "ocamlc -w +a-70 -warn-error +a";

/// Audits a copy of a library, and compiles and runs what that writes.
fn audit_and_compile(library: &str, finds: bool) {
    let (folder, library) = (Folder::new(), repository(library));
    let name = Path::new(&library).file_name().unwrap().to_str().unwrap();
    folder.write(name, fs::read(&library).unwrap());
    let mut sources = name.to_owned();
    if let Ok(interface) = fs::read_to_string(format!("{library}i")) {
        // One of the interfaces names a signature that is nowhere.
        let known = interface.lines().filter(|line| !line.contains("Elsewhere"));
        folder.write(&format!("{name}i"), known.collect::<Vec<_>>().join("\n"));
        sources = format!("{name}i {name}");
    }
    folder
        .amort(&[
            "audit",
            name,
            "--draft",
            "claims.ml",
            "--witness",
            "bad.ml",
            "--max-size",
            "4096",
        ])
        .exits(finds.into());
    let object = name.replace(".ml", ".cmo");
    folder
        .shell(&format!("ocamlc -c {sources} && {STRICT} {object} claims.ml && ./a.out"))
        .exits(0);
    if finds {
        folder.shell(&format!("ocamlc {object} bad.ml && ./a.out")).exits(0);
    }
    folder.amort(&["check", "claims.ml", "--budget", "400000"]).exits(0);
}

#[test]
fn the_drafts_of_the_conformance_libraries_compile_and_pass() {
    let libraries = [
        ("two_list_deque", true),
        ("bankers_queue", false),
        ("leftist_heap", false),
        ("realtime_queue", true),
    ];
    for (name, finds) in libraries {
        audit_and_compile(&format!("tests/cases/ocaml/libraries/{name}.ml"), finds);
    }
}

#[test]
fn the_drafts_for_functors_labels_and_several_modules_compile_and_pass() {
    for (name, finds) in [("sets", true), ("shapes", false), ("delayed", true), ("leftover", false)]
    {
        audit_and_compile(&format!("tests/audit/libraries/{name}.ml"), finds);
    }
}
