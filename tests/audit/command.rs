//! Flags, formats, files and exit codes.

use std::io::{BufRead, BufReader};
use std::process::Command;

use super::{audit, library};
use crate::support::{Folder, Ran};

fn with_counter() -> Folder {
    let folder = Folder::new();
    folder.write("counter.ml", std::fs::read(library("counter.ml")).unwrap());
    folder
}

#[test]
fn the_report_has_a_table_and_then_each_finding() {
    let ran = with_counter().amort(&["audit", "counter.ml"]).exits(1);
    let (table, finding) =
        ran.stdout.split_once("`succ` is O(log n) with reuse, not O(1)").unwrap();
    insta::assert_snapshot!(table.trim_end(), @r"
    1 of 2 documented operations fails with reuse

    Counter.Bits

    operation  documented                                           in sequence  with reuse  worst case  verdict
    succ       Amortised constant time, O(log n) in the worst case  O(1)         O(log n)    O(log n)    fails-with-reuse
    is_odd     O(1) worst case                                      O(1)         O(1)        O(1)        holds

    Measured up to n = 65,536.
    ");
    for part in [
        "`counter.ml:7` says “Amortised constant time”",
        "of that same version",
        "counter.ml:20",
        "no proof",
    ] {
        assert!(finding.contains(part), "no `{part}` in {finding}");
    }
}

#[test]
fn sequential_accepts_only_what_holds_in_sequence() {
    let json = audit("counter.ml", &["--sequential"], 0);
    assert_eq!(json["modules"][0]["operations"][0]["verdict"], "fails-with-reuse");
    audit("seesaw.ml", &[&["--sequential"][..], &super::SMALLER].concat(), 1);
}

#[test]
fn one_seed_gives_one_result_on_any_number_of_threads() {
    let [one, three] = ["1", "3"].map(|jobs| {
        audit("seesaw.ml", &[&["--seed", "7", "--jobs", jobs][..], &super::SMALLER].concat(), 1)
    });
    assert_eq!(one, three);
}

#[test]
fn markdown_and_junit_carry_the_verdicts() {
    let folder = with_counter();
    let markdown = folder.amort(&["audit", "counter.ml", "--format", "markdown"]).exits(1);
    markdown
        .says("| O(1) | O(log n) | O(log n) | fails-with-reuse |")
        .says("#### `succ` is O(log n)");
    let junit = |flags: &[&str]| {
        folder.amort(&[&["audit", "counter.ml", "--format", "junit"], flags].concat())
    };
    junit(&[])
        .exits(1)
        .says("tests=\"2\" failures=\"1\" errors=\"0\"")
        .says("<failure message=\"`succ` is");
    junit(&["--sequential"]).exits(0).says("failures=\"0\"");
    junit(&["--json"]).exits(2).says("choose one");
}

#[test]
fn the_files_that_it_writes_work() {
    let folder = with_counter();
    let files = [
        "--draft",
        "claims.ml",
        "--witness",
        "bad.ml",
        "--record",
        "bad.trace",
        "--html",
        "page.html",
    ];
    let json = folder.json(&[&["audit", "counter.ml"][..], &files].concat(), 1);
    let checked = folder.json(&["check", "claims.ml", "--budget", "400000"], 0);
    assert_eq!(checked["claims"].as_array().unwrap().len(), 2);
    // The witness holds the documented bounds as claims, and repeats a carry of more than ten bits.
    let steps = json["modules"][0]["operations"][0]["usage"].as_array().unwrap().len() as u64;
    assert!(folder.json(&["run", "bad.ml"], 0)["cost"].as_u64() > Some(6 * steps));
    folder.amort(&["check", "bad.ml", "--claim", "documented", "--budget", "400000"]).exits(1);
    assert_eq!(folder.json(&["replay", "bad.trace"], 0)["agrees"], true);
    assert!(String::from_utf8(folder.read("page.html")).unwrap().contains("fails-with-reuse"));
}

#[test]
fn a_file_that_cannot_be_written_loses_neither_the_report_nor_an_input() {
    let folder = with_counter();
    let source = folder.read("counter.ml");
    folder
        .amort(&["audit", "counter.ml", "--draft", "counter.ml"])
        .exits(2)
        .says("would overwrite");
    assert_eq!(folder.read("counter.ml"), source);
    let ran =
        folder.amort(&["audit", "counter.ml", "--draft", "no/claims.ml", "--witness", "bad.ml"]);
    ran.exits(2)
        .says("cannot write no/claims.ml")
        .says("fails-with-reuse")
        .says("`amort run bad.ml`");
}

#[test]
fn with_nothing_to_audit_it_says_what_to_do() {
    let folder = with_counter();
    folder.write("bare.ml", "let empty = []");
    folder.write("my-list.ml", "");
    folder.write(
        "fixed.ml",
        "module M : sig type t val empty : t val id : t -> int -> t end = struct
        type t = unit let empty = () let id t _ = t end",
    );
    folder.write(
        "cell.ml",
        "module M : sig type t val create : unit -> t val id : t -> t end = struct
        type t = float let create () = 0.5 let id t = t end",
    );
    folder.amort(&["audit", "bare.ml"]).exits(2).says("no module to audit").says("bare.mli");
    folder.amort(&["audit", "fixed.ml"]).exits(2).says("makes a version grow");
    folder.amort(&["audit", "cell.ml"]).exits(2).says("making `create` failed: unsupported");
    folder.amort(&["audit", "my-list.ml"]).exits(2).says("cannot name its module");
    folder.amort(&["audit", "queue.amort"]).exits(2).says("needs an OCaml file");
    folder.amort(&["audit", "absent.ml"]).exits(2).says("cannot read absent.ml");
    folder
        .amort(&["audit", "counter.ml", "--module", "Bytes"])
        .exits(2)
        .says("only `Counter.Bits`");
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_what_is_known() {
    let folder = with_counter();
    let slow = std::fs::read_to_string(library("bounded.ml")).unwrap();
    folder.write("both.ml", [folder.read("counter.ml"), slow.into_bytes()].concat());
    let mut command = folder.command(&["audit", "both.ml", "--json", "--draft", "claims.ml"]);
    let mut child = command.env("RUST_LOG", "info").spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("Both.Stack")));
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let ran = Ran::of(child.wait_with_output().unwrap()).exits(1);
    let json: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(json["interrupted"], true);
    assert_eq!(json["modules"][0]["operations"][0]["verdict"], "fails-with-reuse");
    assert_eq!(json["modules"][2]["operations"][0]["verdict"], "unclear");
    assert!(!folder.path("claims.ml").exists());
}
