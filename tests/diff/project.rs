//! `amort gate`.

use std::fs;

use serde_json::{Value, json};

use super::{counter, edited};
use crate::support::Folder;

/// A workload that costs `calls` and gives `value`.
fn workload(calls: u32, value: i32) -> String {
    format!("fn go(n) {{ if n == 1 {{ {value} }} else {{ go(n - 1) }} }} main {{ go({calls}) }}")
}

/// Gates, checks the exit code, and gives each row as `name verdict`.
#[track_caller]
fn verdicts(folder: &Folder, arguments: &[&str], code: i32) -> Vec<String> {
    let report = folder.json(&[&["gate"], arguments].concat(), code);
    let row = |row: &Value| {
        let name = row["source"].as_str().or(row["baseline"].as_str()).unwrap();
        format!("{name} {}", row["verdict"].as_str().unwrap())
    };
    report["workloads"].as_array().unwrap().iter().map(row).collect()
}

fn project(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| folder.write(name, text));
    folder.amort(&["gate", "w", "--update"]).exits(0);
    folder
}

#[test]
fn each_workload_gets_its_verdict_and_the_worst_decides() {
    let ten = &workload(10, 0);
    let names = ["cheaper", "dearer", "gone", "other", "same"].map(|it| format!("w/{it}.amort"));
    let folder = project(&names.each_ref().map(|name| (name.as_str(), ten.as_str())));
    folder.write("w/library.amort", "fn unused() { 1 }");
    folder.write("w/cheaper.amort", workload(8, 0));
    folder.amort(&["gate", "w"]).exits(0).says("10 → 8 (-2)").says("has fallen");

    folder.write("w/dearer.amort", workload(11, 0));
    folder.write("w/other.amort", workload(10, 1));
    folder.write("w/sub/fresh.ml", "let f x = x let main = f 1");
    fs::remove_file(folder.path("w/gone.amort")).unwrap();
    let mut rows = folder.json(&["gate", "w"], 1)["workloads"].take();
    for row in rows.as_array_mut().unwrap() {
        let fields = ["source", "baseline", "verdict", "old_cost", "new_cost"];
        *row = fields.iter().map(|&it| row.get(it).unwrap().clone()).collect();
    }
    let expected = json!([
        ["w/cheaper.amort", "w/cheaper.trace", "passed", 10, 8],
        ["w/dearer.amort", "w/dearer.trace", "failed", 10, 11],
        ["w/other.amort", "w/other.trace", "failed", 10, 10],
        ["w/same.amort", "w/same.trace", "passed", 10, 10],
        ["w/sub/fresh.ml", "w/sub/fresh.trace", "new", null, 1],
        [null, "w/gone.trace", "orphaned", 10, null],
    ]);
    assert_eq!(rows, expected);
    let report = folder.amort(&["gate", "w"]).stdout;
    assert_eq!(report, folder.amort(&["gate", "w", "--jobs", "1"]).stdout);
    insta::assert_snapshot!(report);

    folder.write("w/same.amort", "main { ( }");
    assert!(verdicts(&folder, &["w"], 2).contains(&"w/same.amort error".into()));
    assert_eq!(verdicts(&folder, &["w/cheaper.amort", "--max-steps", "5"], 3).len(), 1);
    verdicts(&folder, &["w/cheaper.amort", "w/sub", "--max-steps", "5"], 1);
}

#[test]
fn both_limits_are_exact() {
    let folder = project(&[("w/a.amort", &workload(100, 0))]);
    for (calls, flag, limit, code) in [
        (105, "--max-increase", "5%", 0),
        (106, "--max-increase", "5%", 1),
        (102, "--max-increase", "1", 1),
        (95, "--max-decrease", "5%", 0),
        (94, "--max-decrease", "5%", 1),
        (99, "--max-decrease", "0", 1),
        (101, "--max-decrease", "9", 1),
    ] {
        folder.write("w/a.amort", workload(calls, 0));
        verdicts(&folder, &["w", flag, limit], code);
    }
}

#[test]
fn a_stuck_baseline_must_be_matched_exactly() {
    let stuck = |calls| edited(&workload(calls, 0), "{ 0 }", "{ 1 / 0 }");
    let folder = project(&[("w/a.amort", &stuck(3))]);
    verdicts(&folder, &["w"], 0);
    for source in [stuck(2), workload(3, 0)] {
        folder.write("w/a.amort", source);
        assert_eq!(verdicts(&folder, &["w", "--max-increase", "100"], 1), ["w/a.amort failed"]);
    }
}

#[test]
fn an_update_writes_only_what_changed_and_loses_nothing() {
    let ten = &workload(10, 0);
    let names = ["broken", "changed", "endless", "gone", "same"].map(|it| format!("w/{it}.amort"));
    let mut files = names.each_ref().map(|name| (name.as_str(), ten.as_str())).to_vec();
    files.extend([("w/typo.ml", "let main = 1"), ("w/unsupported.ml", "let main = 1")]);
    let folder = project(&files);
    let kept =
        ["broken", "endless", "same", "typo", "unsupported"].map(|it| format!("w/{it}.trace"));
    let before = kept.each_ref().map(|name| folder.read(name));

    folder.write("w/broken.amort", "main { ( }");
    folder.write("w/changed.amort", workload(9, 0));
    folder.write("w/endless.amort", "fn spin() { spin() } main { spin() }");
    folder.write("w/same.amort", format!("// A comment.\n{ten}"));
    folder.write("w/typo.ml", "let mian = (");
    folder.write("w/unsupported.ml", "let main = Missing.value");
    folder.write("w/strace.trace", "another tool's");
    fs::remove_file(folder.path("w/gone.amort")).unwrap();
    folder.amort(&["gate", "w", "--update", "--max-steps", "1000"]).exits(2).says("1 recorded");
    assert_eq!(kept.each_ref().map(|name| folder.read(name)), before);
    assert_eq!(folder.json(&["show", "w/changed.trace"], 0)["cost"], 9);
    assert!(!folder.path("w/gone.trace").exists() && folder.path("w/strace.trace").exists());
    verdicts(&folder, &["w/endless.amort", "--update", "--max-steps", "1000"], 3);

    let damaged = &folder.read("w/same.trace")[..200];
    folder.write("w/same.trace", damaged);
    folder.amort(&["gate", "w/same.amort", "--update"]).exits(2).says("remove it");
    assert_eq!(folder.read("w/same.trace"), damaged);
}

#[test]
fn a_wrong_path_is_an_error_and_removes_nothing() {
    let folder = Folder::new();
    folder.write("w/a.amort", workload(1, 0));
    folder.write("v/b.amort", workload(1, 0));
    folder.write("libraries/c.amort", "fn f() { 1 }");
    verdicts(&folder, &["w", "v", "--baselines", "base", "--update"], 0);
    for paths in [&["libraries"][..], &["nowhere"], &["w", "nowhere"], &["libraries/c.amort"]] {
        verdicts(&folder, &[paths, &["--baselines", "base", "--update"]].concat(), 2);
    }
    verdicts(&folder, &["w", "v", "--baselines", "base"], 0);
}

#[test]
fn baselines_mirror_the_folder_and_are_never_shared() {
    let folder = Folder::new();
    for name in ["w/a", "w/sub/a", "w/_build/a", "w/.git/a"] {
        folder.write(&format!("{name}.amort"), workload(name.len() as u32, 0));
    }
    let rows = verdicts(&folder, &["w", "w/", "--baselines", "base", "--update"], 0);
    assert_eq!(rows, ["w/a.amort new", "w/sub/a.amort new"]);
    assert!(folder.path("base/a.trace").exists() && folder.path("base/sub/a.trace").exists());
    verdicts(&folder, &["w/sub/a.amort", "--baselines", "base"], 0);

    folder.write("w/a.ml", "let library = 1");
    verdicts(&folder, &["w", "--baselines", "base"], 0);
    folder.write("w/a.ml", "let main = 1");
    folder.amort(&["gate", "w", "--baselines", "base", "--update"]).exits(2).says("same baseline");
}

#[test]
fn an_update_follows_mains_model_but_keeps_one_that_was_chosen() {
    let folder = project(&[("w/a.amort", counter()), ("w/b.amort", counter())]);
    folder.write("w/c.amort", "fn f(x) { x }");
    folder.amort(&["run", "w/b.amort", "--model", "real", "--record", "w/b.trace"]).exits(0);
    folder.amort(&["run", "w/c.amort", "--expr", "f(1)", "--record", "w/c.trace"]).exits(0);
    folder.write("w/a.amort", edited(counter(), "main under credit", "main under real"));
    let chosen = ["w/b.trace", "w/c.trace"].map(|name| folder.read(name));
    assert_eq!(verdicts(&folder, &["w", "--update"], 0).len(), 3);
    assert_eq!(folder.json(&["show", "w/a.trace"], 0)["model"], "real");
    assert_eq!(["w/b.trace", "w/c.trace"].map(|name| folder.read(name)), chosen);
}

#[test]
fn a_baseline_is_the_same_in_every_checkout() {
    let baselines = [0, 1].map(|_| {
        let (folder, outside) = (Folder::new(), Folder::new());
        folder.write("lib/near.ml", "let f x = x");
        outside.write("far.ml", "let g x = x");
        folder.write("bench/own.ml", "let main = Near.f 1");
        folder.write("bench/both.ml", "let main = Far.g (Near.f 1)");
        let [lib, outside_path] = [folder.path("lib"), outside.path("")];
        let [lib, outside_path] = [lib.to_str().unwrap(), outside_path.to_str().unwrap()];
        verdicts(&folder, &["bench", "-I", lib, "-I", outside_path, "--update"], 0);
        verdicts(&folder, &["bench", "-I", "./lib/", "-I", outside_path], 0);
        folder.amort(&["run", "bench/own.ml", "-I", "lib", "--record", "run"]).exits(0);
        folder.amort(&["diff", "diff", "bench/own.ml", "-I", "lib", "--update"]).exits(0);
        assert_eq!(folder.json(&["show", "run"], 0)["files"], json!(["own.ml", "../lib/near.ml"]));
        folder.amort(&["fork", "bench/both.trace", "--at", "end", "--expr", "Far.g 2"]).exits(0);
        ["bench/own.trace", "bench/both.trace", "run", "diff"].map(|name| folder.read(name))
    });
    assert!(baselines[0] == baselines[1] && baselines[0][0] == baselines[0][2]);
}

#[test]
fn a_killed_update_leaves_each_baseline_old_or_new() {
    let names: Vec<_> = (0..24).map(|at| format!("w/{at:02}")).collect();
    let write_all = |folder: &Folder, calls| {
        names.iter().for_each(|name| folder.write(&format!("{name}.amort"), workload(calls, 0)));
    };
    let read_all = |folder: &Folder| -> Vec<_> {
        names.iter().map(|name| folder.read(&format!("{name}.trace"))).collect()
    };
    let [folder, finished] = [10, 100_000].map(|calls| {
        let folder = Folder::new();
        write_all(&folder, calls);
        verdicts(&folder, &["w", "--update"], 0);
        folder
    });
    let (old, new) = (read_all(&folder), read_all(&finished));
    write_all(&folder, 100_000);
    // Each round is killed as soon as it has got further. A reader never sees half a file either.
    let updated = || {
        let now = read_all(&folder);
        assert!((0..names.len()).all(|at| now[at] == old[at] || now[at] == new[at]));
        now.iter().zip(&new).filter(|(now, new)| now == new).count()
    };
    while let before @ ..24 = updated() {
        let mut update = folder.command(&["gate", "w", "--update"]).spawn().unwrap();
        while updated() < (before + 6).min(24) && update.try_wait().unwrap().is_none() {}
        update.kill().unwrap();
        update.wait().unwrap();
        assert!(updated() > before);
    }
    verdicts(&folder, &["w"], 0);
}

#[test]
fn reports_for_ci_keep_users_text_as_text() {
    let folder = project(&[("w/<b>|*a*.amort", &workload(1, 0)), ("w/b.amort", &workload(1, 0))]);
    folder.write("w/<b>|*a*.amort", workload(2, 0));
    folder.write("w/c.ml", "let main = Missing.x");
    let markdown = folder.amort(&["gate", "w", "--format", "markdown"]).exits(2).stdout;
    assert!(markdown.contains("&lt;b&gt;&#124;&#42;a") && !markdown.contains("<b>"), "{markdown}");

    let junit = folder.amort(&["gate", "w", "--format", "junit"]).exits(2).stdout;
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let counts = ["tests", "failures", "errors"].map(|it| junit.root_element().attribute(it));
    assert_eq!(counts, ["3", "1", "1"].map(Some));
    assert!(junit.descendants().any(|it| it.attribute("name") == Some("w/<b>|*a*.amort")));
}
