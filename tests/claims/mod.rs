//! `check` and `growth`.

mod bounds;
mod evidence;
mod exhaustive;
mod faults;
mod growth;
mod ocaml;
mod reports;
mod settings;
mod state;
mod verdicts;

use serde_json::Value;

use crate::support::{Folder, repository};

/// The path of a file in `tests/cases/claims`.
fn case(name: &str) -> String {
    repository(&format!("tests/cases/claims/{name}.amort"))
}

/// A folder with this source as `a.amort`.
fn folder_with(source: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.amort", source);
    folder
}

/// Checks one claim, expects this exit code, and gives the verdict.
#[track_caller]
fn verdict(folder: &Folder, (file, claim): (&str, &str), flags: &[&str], code: i32) -> Value {
    let arguments = [&["check", file, "--claim", claim], flags].concat();
    folder.json(&arguments, code)["claims"][0].take()
}

fn steps(verdict: &Value) -> &[Value] {
    verdict["usage"].as_array().unwrap()
}
