//! Seeds, threads, budgets, shards, progress and Ctrl-C.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use super::{case, verdict};
use crate::support::{Folder, Ran};

#[test]
fn the_seed_decides_the_result_and_the_threads_do_not() {
    let (folder, file) = (Folder::new(), case("pairing-heap"));
    let check = |seed, jobs| {
        folder.json(&["check", &file, "--budget", "30_000", "--seed", seed, "--jobs", jobs], 1)
    };
    let alone = check("7", "1");
    assert_eq!(alone, check("7", "2"));
    assert_eq!(alone, check("7", "9"));
    assert_ne!(alone["claims"][0]["operations"], check("8", "1")["claims"][0]["operations"]);
}

#[test]
fn a_pass_takes_exactly_its_budget_and_shards_split_it() {
    let file = case("bankers-queue");
    let steps = |flags: &[&str]| {
        let flags = [&["--budget", "30_001"], flags].concat();
        let passed = verdict(&Folder::new(), (&file, "paid"), &flags, 0);
        let of = |operation: usize| passed["operations"][operation]["steps"].as_u64().unwrap();
        assert_eq!(passed["tried"], of(0) + of(1));
        [of(0), of(1)]
    };
    let (whole, parts) = (steps(&[]), ["1/3", "2/3", "3/3"].map(|it| steps(&["--shard", it])));
    assert_eq!(whole[0] + whole[1], 30_001);
    assert_eq!([0, 1].map(|at| parts.iter().map(|part| part[at]).sum::<u64>()), whole);
    assert!(parts.iter().all(|part| part[0] + part[1] > 5000), "{parts:?}");
}

#[test]
fn every_small_budget_is_used_up() {
    let (folder, file) = (Folder::new(), case("two-list-queue"));
    // The third trial fills and drains, and starts after 512 operations.
    for budget in [1, 2, 3, 257, 513, 514, 515] {
        let flags = ["--budget", &budget.to_string()];
        assert_eq!(verdict(&folder, (&file, "in_sequence"), &flags, 0)["tried"], budget);
    }
}

#[test]
fn a_refutation_stays_within_its_budget() {
    let folder = Folder::new();
    let file = case("two-list-queue");
    verdict(&folder, (&file, "reused"), &["--budget", "394"], 0);
    let found = verdict(&folder, (&file, "reused"), &["--budget", "10_000"], 1);
    assert!((395..=10_000).contains(&found["tried"].as_u64().unwrap()));
}

#[test]
fn scale_tightens_the_bounds() {
    let found = verdict(&Folder::new(), (&case("lazy-counter"), "paid"), &["--scale", "0.9"], 1);
    assert_eq!(found["message"], "incr: the last operation costs 3, allowed 2");
}

#[cfg(target_os = "linux")]
#[test]
fn progress_shows_on_a_terminal_only() {
    let (folder, file) = (Folder::new(), case("lazy-counter"));
    let arguments = ["check", &file, "--claim", "paid", "--budget", "20_000"];
    assert_eq!(folder.amort(&arguments).exits(0).stderr, "");
    let line = r#"stty cols 80; "$AMORT" check "$FILE" --claim paid --budget 20_000"#;
    let mut script = Command::new("script");
    script.args(["-qec", line, "/dev/null"]).stdin(Stdio::null());
    script.envs([("AMORT", env!("CARGO_BIN_EXE_amort")), ("FILE", &file)]);
    script.envs([("TERM", "xterm"), ("SHELL", "/bin/sh")]);
    Ran::of(script.output().unwrap()).exits(0).says("of 20,000 operations");
}

#[test]
fn ctrl_c_ends_the_search_and_keeps_the_earlier_verdicts() {
    let (folder, budget) = (Folder::new(), u64::MAX.to_string());
    folder.write(
        "a.amort",
        "fn f(n) { n }
         claim wrong { start 0; op f(n) costs 0; }
         claim right { start 0; op f(n) costs 1; }",
    );
    let mut child = folder.command(&["check", "a.amort", "--budget", &budget]).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().starts_with("refuted: wrong"));
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let rest = lines.collect::<Vec<_>>().join("\n");
    assert!(
        rest.contains("interrupted after") && rest.ends_with("1 refuted, 1 undecided"),
        "{rest}"
    );
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
