//! Runs programs in OCaml's toplevel and in amort, and compares what they print.
//!
//! A program's tests are its definitions that start a line with `let test_NAME ()`.

use std::fmt::Write;
use std::process::Command;

use crate::support::{Folder, Ran};

/// Starts every program. `attempt` makes a value of an exception, which the two print differently.
const PRELUDE: &str = r#"exception At of int
let at n = raise (At n)
let attempt f =
  match f () with
  | value -> Ok value
  | exception At n -> Error ("At " ^ string_of_int n)
  | exception Failure why -> Error ("Failure " ^ why)
  | exception Invalid_argument why -> Error ("Invalid_argument " ^ why)
  | exception Not_found -> Error "Not_found"
  | exception Exit -> Error "Exit"
  | exception Division_by_zero -> Error "Division_by_zero"
  | exception Match_failure _ -> Error "Match_failure"
  | exception Assert_failure _ -> Error "Assert_failure"
  | exception Lazy.Undefined -> Error "Undefined"
  | exception _ -> Error "another exception"
"#;

/// Makes the toplevel print each value whole, on one line.
const SETTINGS: &str = "#print_length 100000000;;\n#print_depth 1000;;\n\
    Format.set_geometry ~max_indent:99999999 ~margin:100000000;;\n";

/// amort never cuts short a value of fewer characters than this.
const PRINTED_WHOLE: usize = 15_000;

const MARK: &str = "the values follow";

/// The folder of OCaml's own library.
pub fn library_folder() -> String {
    let output = Command::new("ocamlc").arg("-where").output().expect("OCaml is installed");
    Ran::of(output).exits(0).stdout.trim().to_owned()
}

fn module(file_stem: &str) -> String {
    file_stem[..1].to_uppercase() + &file_stem[1..]
}

fn tests(program: &str) -> Vec<String> {
    let names =
        program.lines().filter_map(|line| line.strip_prefix("let test_")?.split_once(" ()"));
    names.map(|(name, _)| format!("test_{name} ()")).collect()
}

/// Checks that every test of these programs, each a name and a text, prints the same in both. Gives
/// the values.
pub fn assert_agree(programs: &[(String, String)], flags: &[&str]) -> Vec<String> {
    let folder = Folder::new();
    for (name, text) in programs {
        folder.write(&format!("{name}.ml"), format!("{PRELUDE}{text}\n"));
    }
    let values = in_ocaml(&folder, programs);
    let mut expected = values.iter().map(String::as_str);
    let mut differences = Vec::new();
    for (name, text) in programs {
        let (file, tests) = (format!("{name}.ml"), tests(text));
        let cases: Vec<_> = tests.iter().map(String::as_str).zip(&mut expected).collect();
        let run = |expression: &str| {
            in_amort(&folder, &[&["run", &file, "--expr", expression], flags].concat())
        };
        if let Some(difference) = first_difference(&cases, &run) {
            let kept = format!("{}/{file}", env!("CARGO_TARGET_TMPDIR"));
            std::fs::copy(folder.path(&file), &kept).unwrap();
            differences.push(format!("{kept}: {difference}"));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n\n"));
    values
}

/// Runs many tests at once, each with its expected value, and halves them to find one that differs.
fn first_difference(cases: &[(&str, &str)], run: &dyn Fn(&str) -> String) -> Option<String> {
    let (tests, values): (Vec<_>, Vec<_>) = cases.iter().copied().unzip();
    let [all, expected] = [tests, values].map(|it| format!("((), {})", it.join(", ")));
    let found = (cases.len() == 1 || expected.len() < PRINTED_WHOLE).then(|| run(&all));
    if found.as_ref() == Some(&expected) {
        return None;
    }
    let mut halves = cases.chunks(cases.len().div_ceil(2)).filter(|half| half.len() < cases.len());
    let inside = halves.find_map(|half| first_difference(half, run));
    inside.or(found.map(|found| format!("{all}\nocaml: {expected}\namort: {found}")))
}

/// The value, or else what amort said.
fn in_amort(folder: &Folder, arguments: &[&str]) -> String {
    let ran = folder.amort(&[arguments, &["--json"]].concat());
    let json: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap_or_default();
    json["value"].as_str().map_or(format!("{}{}", json["message"], ran.stderr), str::to_owned)
}

/// The value of every test, from one process.
fn in_ocaml(folder: &Folder, programs: &[(String, String)]) -> Vec<String> {
    let mut script = String::from(SETTINGS);
    for (name, _) in programs {
        writeln!(script, "#mod_use \"{name}.ml\";;").unwrap();
    }
    // The toplevel leaves out the paths of open modules.
    writeln!(script, "open Either;;\nprint_endline \"{MARK}\";;").unwrap();
    let mut count = 0;
    for (name, text) in programs {
        writeln!(script, "open {};;", module(name)).unwrap();
        for test in tests(text) {
            writeln!(script, "let value = {test};;").unwrap();
            count += 1;
        }
    }
    folder.write("script", script);
    let printed = folder.shell("ocaml -noinit -noprompt -w -a < script 2>&1").stdout;
    let (loading, printed) = printed.split_once(MARK).unwrap_or((&printed, ""));
    let errors: Vec<_> = loading.lines().filter(|line| !line.starts_with("module ")).collect();
    let values =
        printed.lines().filter_map(|line| line.strip_prefix("val value : ")?.split_once(" = "));
    // It keeps the path before the first field of an inline record.
    let without_paths = |value: &str| {
        programs
            .iter()
            .fold(value.to_owned(), |it, (name, _)| it.replace(&(module(name) + "."), ""))
    };
    let values: Vec<_> = values.map(|(_, value)| without_paths(value)).collect();
    assert_eq!(values.len(), count, "`ocaml` rejects a program:\n{}", errors.join("\n"));
    values
}
