//! OCaml programs, with no OCaml installed. `external/ocaml` compares with the real one.

mod claims;
mod conformance;
mod examples;
mod input;
mod library;
mod meaning;
mod state;
mod states;
mod traces;

use crate::support::Folder;

/// The printed value of a program's `main`.
#[track_caller]
fn value(source: impl AsRef<[u8]>) -> String {
    let folder = Folder::new();
    folder.write("main.ml", source);
    folder.json(&["run", "main.ml"], 0)["value"].as_str().unwrap().to_owned()
}
