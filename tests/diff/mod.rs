//! `amort diff`.

mod edits;
mod files;
mod gate;
mod library;
mod project;
mod properties;
mod reports;

use serde_json::Value;

use crate::support::{Folder, repository};

fn counter() -> &'static str {
    amort_examples::find("credit-counter").unwrap().text
}

/// A source with one part replaced.
#[track_caller]
fn edited(source: &str, from: &str, to: &str) -> String {
    assert!(source.contains(from), "no `{from}` in the source");
    source.replacen(from, to, 1)
}

/// A folder with `old.amort`, its trace `old.trace`, and `new.amort`.
fn folder(old: &str, new: &str) -> Folder {
    let folder = Folder::new();
    folder.write("old.amort", old);
    folder.write("new.amort", new);
    let ran = folder.amort(&["run", "old.amort", "--record", "old.trace"]);
    assert!(ran.code <= 1, "{ran:?}");
    folder
}

/// Compares the trace of one source with another source, and checks the exit code.
#[track_caller]
fn diff(old: &str, new: &str, flags: &[&str], code: i32) -> Value {
    folder(old, new).json(&[&["diff", "old.trace", "new.amort"], flags].concat(), code)
}

/// A conformance case, with each import replaced by the declarations that it brings.
fn standing_alone(name: &str) -> String {
    let source = std::fs::read_to_string(repository(&format!("tests/cases/programs/{name}")));
    let expand = |line: &str| match line.strip_prefix("import \"") {
        Some(rest) => {
            let imported = standing_alone(rest.trim_end_matches("\";"));
            imported.split("\nmain ").next().unwrap().to_owned()
        }
        None => line.to_owned(),
    };
    source.unwrap().lines().map(expand).collect::<Vec<_>>().join("\n")
}

/// Small programs that between them use every rule.
pub fn corpus() -> Vec<String> {
    let cases = std::fs::read(repository("tests/cases/programs/expected.json")).unwrap();
    let cases: serde_json::Map<String, Value> = serde_json::from_slice(&cases).unwrap();
    let closures = "
        inline fn twice(f) { |x| f(f(x)) }
        fn adder(n) { |x| x + n }
        fn both(f, g) { (f(1), g(2), (|y| y)(3)) }
        main { let add = adder(1); let t = memo(add); both(twice(add), twice(|x| force(t)(x))) }";
    let spends = "
        fn one() { 1 }
        main under banker {
          let c = save(9, fold(()));
          spend(3, c) { one() + spend(1, c) { one() + one() } + spend(4, c) { one() } + one() + one() }
        }";
    let cases = cases.keys().map(|name| standing_alone(name));
    cases.chain([closures, spends].map(String::from)).collect()
}
