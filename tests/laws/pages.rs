//! What is printed for a shell, and what the pages tell a reader to type, works in one.

use std::fs;
use std::os::unix::fs::symlink;

use super::*;

fn page(name: &str) -> String {
    fs::read_to_string(repository(&format!("docs/{name}"))).unwrap()
}

/// The first block of code in a language.
fn block<'a>(page: &'a str, language: &str) -> &'a str {
    let (_, rest) = page.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

#[test]
fn the_printed_fork_command_gets_stuck() {
    let folder = Folder::new();
    let source = "fn id(x) { x }
        main under banker { let c' = save(1, fold(0)); spend(1, c') { id(c') } }";
    folder.write("primes.amort", source);
    for (file, trace) in [(&*case("banker-counter"), "t"), ("primes.amort", "-it's a $trace")] {
        folder.amort(&["run", file, &format!("--record={trace}")]).exits(0);
        let printed = folder.amort(&["laws", "--", trace]).exits(1).stdout;
        let command = printed.lines().find(|line| line.starts_with("  amort fork")).unwrap();
        folder.shell(command).exits(1).says("no-credits");
    }
}

#[test]
fn the_page_on_the_paper_has_commands_that_print_what_it_says() {
    let (page, folder) = (page("paper.md"), Folder::new());
    for name in ["tests", "examples"] {
        symlink(repository(name), folder.path(name)).unwrap();
    }
    let mut commands = 0;
    for row in page.lines().filter(|line| line.starts_with('|') && line.ends_with("` |")) {
        let cells: Vec<_> = row.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
        let [.., command, prints, ""] = cells[..] else { panic!("{row}") };
        let ran = folder.shell(&format!("{}{command}", block(&page, "sh")));
        let is_whole = |at: usize| !ran.stdout[at..].starts_with(|it: char| it.is_ascii_digit());
        let found = ran.stdout.match_indices(prints).any(|(at, _)| is_whole(at + prints.len()));
        assert!(found && ran.stderr.is_empty(), "{row}\n{}{}", ran.stdout, ran.stderr);
        commands += 1;
    }
    assert!(commands > 40, "only {commands} commands were found");
}
