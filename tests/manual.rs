//! Follows each page of the manual as a reader would, in a folder of its own.
//!
//! A block marked `LANGUAGE FILE` writes that file, and with `append` adds to it. A `diff FILE` block
//! replaces lines in it. An `sh` block, and each amort step of a `yaml` block, must run without an error. In a
//! `console` block each `$` line must print the lines below it, where `[…]` stands for anything.

use std::os::unix::fs::symlink;

use crate::pages::{pages, read};
use crate::support::{Folder, repository};

/// A finding is no error. `check` takes a small budget, which may not decide. Other programs are left out.
const PRELUDE: &str = r#"set -e
amort() {
  case "$*" in *--budget*) ;; check*) set -- "$@" --budget 100_000 ;; esac
  command amort "$@" || case $1$? in *[a-z]1 | check3) ;; *) return 2 ;; esac
}
cargo() { if [ "$1" = run ]; then shift 2; amort "$@"; fi; }
git() { :; }
ocaml() { test -f "$1"; }
GITHUB_STEP_SUMMARY=summary.md
"#;

/// The page on claims speaks of the reader's own files.
const READERS_FILE: &str =
    "fn push(xs) { 0 :: xs } claim reused { start []; op push(xs) costs 0 becomes #xs + 1; }";

#[test]
fn every_command_works_and_prints_what_is_shown() {
    let mut commands = 0;
    for path in pages() {
        println!("{}", path.display());
        let folder = Folder::new();
        symlink(repository("examples"), folder.path("examples")).unwrap();
        if path.ends_with("claims.md") {
            ["queue.amort", "heap.amort"].iter().for_each(|it| folder.write(it, READERS_FILE));
        }
        let page = read(path).replace('\r', "");
        commands +=
            page.split("```").skip(1).step_by(2).map(|it| follow(&folder, it)).sum::<usize>();
    }
    assert!(commands > 60, "only {commands} commands were found");
}

/// Gives the number of commands in the block.
fn follow(folder: &Folder, block: &str) -> usize {
    let text = |file| String::from_utf8(folder.read(file)).unwrap();
    let (marks, body) = block.split_once('\n').unwrap();
    match marks.split(' ').collect::<Vec<_>>()[..] {
        ["sh"] => return run_script(folder, body),
        ["yaml"] => {
            let steps = body.lines().filter_map(|line| line.trim().strip_prefix("- run: "));
            return steps.map(|step| run_script(folder, step)).sum();
        }
        ["console"] => {
            let body = format!("\n{body}");
            return body.split("\n$ ").skip(1).map(|it| run_exchange(folder, it)).sum();
        }
        ["diff", file] => folder.write(file, patched(text(file), body)),
        [_, file] => folder.write(file, body),
        [_, file, "append"] => folder.write(file, text(file) + "\n" + body),
        [_] => assert!(!body.starts_with("$ "), "a command that nothing runs: {body}"),
        _ => panic!("a block with unknown marks: {marks}"),
    }
    0
}

fn run_script(folder: &Folder, script: &str) -> usize {
    let ran = folder.shell(&format!("{PRELUDE}{script}"));
    assert!(ran.code == 0 && !ran.stderr.contains("error"), "{script}\n{}", ran.stderr);
    script.matches("amort ").count()
}

fn run_exchange(folder: &Folder, exchange: &str) -> usize {
    let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
    let ran = folder.shell(command);
    assert_eq!(ran.stderr, "", "{command}");
    let findings = ["refuted:", "fails", "differ", "not persistent"];
    let code = i32::from(findings.iter().any(|it| ran.stdout.contains(it)));
    assert_shows(&ran.exits(code).stdout, shown.trim_end());
    1
}

/// Hunks are separated by empty lines.
fn patched(text: String, diff: &str) -> String {
    diff.split("\n\n").fold(text, |text, hunk| {
        let side = |sign| {
            let lines = hunk.lines().filter_map(|line| line.strip_prefix([sign, ' ']));
            lines.collect::<Vec<_>>().join("\n")
        };
        assert_eq!(text.matches(&side('-')).count(), 1, "{hunk}");
        text.replace(&side('-'), &side('+'))
    })
}

#[track_caller]
fn assert_shows(printed: &str, shown: &str) {
    let mut rest = printed;
    for (at, piece) in shown.split("[…]").map(|piece| piece.trim_matches('\n')).enumerate() {
        let start = rest.find(piece).filter(|&start| at > 0 || start == 0);
        let start = start.unwrap_or_else(|| panic!("expected:\n{piece}\n\nin:\n{printed}"));
        rest = &rest[start + piece.len()..];
    }
    assert!(shown.ends_with("[…]") || rest.trim().is_empty(), "not shown:\n{rest}");
}
