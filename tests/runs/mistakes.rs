//! Slips on the command line lose nothing, and get the command that works.

use crate::support::Folder;

/// The command that a message tells the user to try.
fn advice(message: &str) -> &str {
    message.rsplit('`').nth(1).unwrap()
}

#[test]
fn a_run_with_bad_input_keeps_the_older_trace() {
    let folder = Folder::new();
    folder.write("lib/near.ml", "let f x = x");
    folder.write("a.ml", "let main = Near.f 1");
    folder.amort(&["run", "a.ml", "-I", "lib", "--record", "good"]).exits(0);
    folder.write("copy", folder.read("good"));
    folder.amort(&["run", "a.ml", "--record", "good"]).exits(2).says("`Near`").says("is kept");
    let fork = ["fork", "copy", "--at", "end", "--expr", "Far.g 1", "--record", "good"];
    folder.amort(&fork).exits(2).says("is kept");
    folder.amort_with_input(&["view", "copy"], "fork Far.g 1\nsave good").exits(2).says("is kept");
    assert_eq!(folder.read("good"), folder.read("copy"));
    assert!(!folder.path("good.partial").exists());
}

#[cfg(unix)]
#[test]
fn a_source_in_the_place_of_a_trace_gets_the_commands_that_work() {
    let folder = Folder::new();
    folder.write("lib/near.ml", "let f x = x");
    folder.write("my file.ml", "let main = Near.f 1");
    folder.write("my file.trace", "a baseline");
    for (command, answer) in [
        ("show 'my file.ml' --at 2", "step 2 of"),
        ("export --format jsonl 'my file.ml'", "\"rule\""),
        ("laws 'my file.ml'", "sound"),
        ("replay 'my file.ml'", "agrees"),
        ("fork 'my file.ml' --at end --expr '40 + 2'", "42"),
    ] {
        let refused = folder.shell(&format!("amort {command} -I lib")).exits(2);
        folder.shell(advice(&refused.stderr)).exits(0).says(answer);
    }
    assert_eq!(folder.read("my file.trace"), b"a baseline");
}

#[cfg(unix)]
#[test]
fn ocaml_on_standard_input_gets_the_flag_that_it_needs() {
    let folder = Folder::new();
    for command in ["run -", "compare -", "diff - a.ml"] {
        folder.write("a.ml", "(* Forty-two. *) let main = 40 + 2");
        let refused = folder.shell(&format!("amort {command} < a.ml")).exits(2);
        folder.shell(&format!("{} < a.ml", advice(&refused.stderr))).exits(0).says("42");
    }
    for source in ["main { foo }", "main { let x = 1; y }"] {
        let refused = folder.amort_with_input(&["run", "-"], source).exits(2);
        assert!(!refused.stderr.contains("OCaml"), "{refused:?}");
    }
}
