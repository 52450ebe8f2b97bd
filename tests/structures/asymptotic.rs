//! Each structure's `bound` in an `O`, and what docs/structures.md says of its stack and memory.

use super::catalogue::{Structure, derived, structures};
use crate::support::{Folder, Ran, repository};

fn check(text: String, budget: &str) -> Ran {
    let folder = Folder::new();
    folder.write("a.amort", text);
    folder.amort(&["check", "a.amort", "--claim", "derived", "--budget", budget])
}

#[track_caller]
fn expect(structure: &Structure, text: String, holds: bool, budget: &str) {
    let ran = check(text, budget);
    let verdict = if holds { "passed" } else { "refuted" };
    assert!(
        ran.stdout.starts_with(verdict),
        "{}: {}{}",
        structure.example.name,
        ran.stdout,
        ran.stderr
    );
}

/// The budget is a small part of the default, which the benchmark `alarms` has.
#[test]
fn each_bound_passes_in_an_o() {
    for structure in structures() {
        expect(&structure, derived(&structure, |_, fill| fill("costs O(COSTS)")), true, "150_000");
    }
}

/// The cells of the structure's row in the table of stack and memory.
fn documented(page: &str, structure: &Structure) -> Vec<String> {
    let (_, table) = page.split_once("## Stack and memory").unwrap();
    let name = format!("`{}`", structure.example.name);
    let row = table
        .lines()
        .find(|line| line.starts_with('|') && line.split('|').nth(1).unwrap().contains(&name));
    let row = row.unwrap_or_else(|| panic!("{name} has no row"));
    row.split('|').skip(2).map(|cell| cell.trim().to_owned()).collect()
}

#[test]
fn depths_are_as_documented() {
    let page = std::fs::read_to_string(repository("docs/structures.md")).unwrap();
    let mut wrong = Vec::new();
    for structure in structures() {
        let depth = documented(&page, &structure).swap_remove(0);
        let bound = if depth == "O(1)" { "depth O(1)" } else { "depth O(log2(BEFORE))" };
        let holds = depth == "O(1)" || depth == "O(log n)";
        let ran = check(
            derived(&structure, |_, fill| fill(bound)),
            if holds { "60_000" } else { "600_000" },
        );
        if !ran.stdout.starts_with(if holds { "passed" } else { "refuted" }) {
            wrong.push(format!("{}: {}{}", structure.example.name, ran.stdout, ran.stderr));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_documented_leaks_are_found() {
    let page = std::fs::read_to_string(repository("docs/structures.md")).unwrap();
    for structure in structures().filter(|it| documented(&page, it)[1] == "leaks") {
        let text = derived(&structure, |operation, fill| {
            if operation.is_query { String::new() } else { fill("retains 12 * (AFTER + 1)") }
        });
        expect(&structure, text, false, "2_000_000");
    }
}
