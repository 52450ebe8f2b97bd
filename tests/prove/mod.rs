//! `amort prove`.

mod examples;
mod limits;
mod ocaml;
mod reports;
pub mod sizes;
mod timing;
mod traps;

use serde_json::Value;

use crate::support::Folder;

/// A function whose call costs `n + 1`, in each language.
const BURN: &str = "fn burn(n) { if n == 0 { 0 } else { burn(n - 1) } }\n";
const OCAML_BURN: &str = "let rec burn n = if n = 0 then 0 else burn (n - 1)\n";

/// The verdict for the one claim of a source, which may call `burn`. The exit code must fit it.
#[track_caller]
fn verdict(source: &str, flags: &[&str]) -> Value {
    let (name, burn) =
        if source.contains("[@@@amort") { ("a.ml", OCAML_BURN) } else { ("a.amort", BURN) };
    let folder = Folder::new();
    folder.write(name, [burn, source].concat());
    let ran = folder.amort(&[&["prove", name, "--json"], flags].concat());
    let json: Value = serde_json::from_str(&ran.stdout).unwrap();
    let verdict = json["claims"][0].clone();
    let codes = ["proved", "refuted", "error", "unproved"];
    let code = codes.iter().position(|word| verdict["verdict"] == *word);
    ran.exits(code.unwrap_or_else(|| panic!("{json}")) as i32);
    verdict
}

/// Checks the verdict up to size 4. For `unproved` it checks the reason instead.
#[track_caller]
fn assert_verdict(source: &str, expected: &str) {
    let found = verdict(source, &["--max-size", "4"]);
    let word = if found["verdict"] == "unproved" { &found["reason"] } else { &found["verdict"] };
    assert_eq!(word, expected, "{source}\n{found:#}");
}

/// Checks that `$` can be this bound, and that one less is refuted.
#[track_caller]
fn assert_least(source: &str, bound: i64) {
    assert_verdict(&source.replace('$', &bound.to_string()), "proved");
    assert_verdict(&source.replace('$', &(bound - 1).to_string()), "refuted");
}
