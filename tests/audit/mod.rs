//! `amort audit`.

mod cases;
mod command;
mod signatures;
mod verdicts;

use serde_json::Value;

use crate::support::{Folder, repository};

/// For a test that is not about how far an audit measures.
const SMALLER: [&str; 2] = ["--max-size", "4096"];

/// The path of one of the libraries beside these tests.
fn library(file: &str) -> String {
    repository(&format!("tests/audit/libraries/{file}"))
}

fn audit(file: &str, flags: &[&str], code: i32) -> Value {
    Folder::new().json(&[&["audit", &library(file)], flags].concat(), code)
}

/// Each operation of a module, as "name: sequential persistent worst verdict".
fn rows(module: &Value) -> Vec<String> {
    let row = |operation: &Value| {
        let [name, cells @ ..] = ["name", "sequential", "persistent", "worst", "verdict"]
            .map(|field| operation[field].as_str().unwrap());
        format!("{name}: {}", cells.join(" "))
    };
    module["operations"].as_array().unwrap().iter().map(row).collect()
}

fn named<'a>(list: &'a Value, name: &str) -> &'a Value {
    let mut entries = list.as_array().unwrap().iter();
    entries.find(|it| it["name"] == name).unwrap_or_else(|| panic!("no `{name}` in {list}"))
}
