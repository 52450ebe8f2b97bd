//! Reading sources, and writing traces.

use std::io::Read;

use crate::support::{Folder, Ran};

#[test]
fn a_run_gives_the_same_bytes_from_any_folder_and_needs_no_sources() {
    let [here, there] = [Folder::new(), Folder::new()];
    for (folder, prefix) in [(&here, ""), (&there, "deep/down/")] {
        folder.write(&format!("{prefix}lib/two.amort"), "inline fn two() { 2 } fn one() { 1 }");
        folder.write(&format!("{prefix}a.amort"), "import \"lib/two.amort\"; main { one() }");
    }
    here.amort(&["run", "a.amort", "--record", "t"]).exits(0);
    let absolute = there.path("deep/down/a.amort");
    there.amort(&["run", absolute.to_str().unwrap(), "--record", "t"]).exits(0);
    assert_eq!(here.read("t"), there.read("t"));

    std::fs::remove_dir_all(there.path("deep")).unwrap();
    there.amort(&["replay", "t"]).exits(0);
    assert_eq!(there.json(&["fork", "t", "--at", "0", "--expr", "one() + two()"], 0)["value"], "3");
}

#[test]
fn a_source_runs_however_it_was_saved() {
    let clean = "// café – naïve\nfn größe(x) {\n  x + 1\n}\nmain { größe(1) }\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect()
    };
    let saved = [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace("  ", "\t").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        clean.replace('–', "\u{96}").chars().map(|character| character as u8).collect(),
    ];
    let folder = Folder::new();
    let expected = folder.amort_with_input(&["run", "-"], clean).exits(0).stdout;
    assert!(expected.starts_with("2\ncost 1 "));
    for bytes in saved {
        folder.write("a.amort", bytes);
        assert_eq!(folder.amort(&["run", "a.amort"]).exits(0).stdout, expected);
    }
}

#[test]
fn bad_input_names_its_cause() {
    let folder = Folder::new();
    folder.write("a.amort", "main { 1 }");
    folder.write("none.amort", "fn f() { 1 }");
    folder.write("huge.amort", vec![b' '; (16 << 20) + 1]);
    folder.amort(&["run", "a.amort", "--record", "t"]).exits(0);
    let cases = [
        ("run missing.amort", "cannot read missing.amort"),
        ("run credit-counter", "amort examples credit-counter"),
        ("run .", "cannot read ."),
        ("run t", "it is a trace"),
        ("run none.amort", "it has no `main`"),
        ("run huge.amort", "16 MiB"),
        ("run a.amort --model credits", "credit"),
        ("run a.amort --expr @0", "there is no cell @0"),
        ("run a.amort --max-memory lots", "a size like"),
        ("run a.amort --engine big-step --record u", "--record needs the machine"),
        ("run a.amort --record no/such/t", "cannot write no/such/t"),
        ("run a.amort --record .", "not a regular file"),
        ("run a.amort --record a.amort", "overwrite a source"),
        ("run none.amort --record t", "it has no `main`"),
        ("replay a.amort", "record one with"),
        ("show t --at 99", "the trace ends at step 1"),
        ("show t --at last", "a step number or `end`"),
        ("examples credit-countr", "did you mean `credit-counter`"),
    ];
    let trace = folder.read("t");
    for (command, cause) in cases {
        let ran = folder.amort(&command.split(' ').collect::<Vec<_>>()).exits(2).says(cause);
        assert_eq!(ran.stdout, "", "{command}");
    }
    assert_eq!((folder.read("a.amort"), folder.read("t")), (b"main { 1 }".to_vec(), trace));
    assert!(folder.json(&["run", "t"], 2)["error"].is_string());
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    folder.write("a.amort", format!("main {{ [{}] }}", "-9223372036854775807,".repeat(9_000)));
    let mut child = folder.command(&["run", "a.amort"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    assert_eq!(Ran::of(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[test]
fn the_papers_examples_do_what_they_say() {
    let expected = [
        ("banker-counter", "done"),
        ("banker-counter-reused", "stuck"),
        ("credit-counter", "done"),
        ("debit-counter", "done"),
        ("double-force", "done"),
        ("save-inside-thunk", "done"),
    ];
    let folder = Folder::new();
    let listing = folder.json(&["examples"], 0);
    for (name, status) in expected {
        assert!(listing["examples"].as_array().unwrap().iter().any(|it| it["name"] == name));
        let source = folder.amort(&["examples", name]).exits(0).stdout;
        folder.amort_with_input(&["run", "-", "--record", "t"], &source);
        assert_eq!(folder.json(&["replay", "t"], 0)["outcome"]["status"], status, "{name}");
    }
}

#[cfg(unix)]
#[test]
fn recording_through_a_link_replaces_the_file_behind_it() {
    let folder = Folder::new();
    folder.write("a.amort", "main { 7 }");
    folder.write("kept/t", "older");
    std::os::unix::fs::symlink("kept/t", folder.path("link")).unwrap();
    folder.amort(&["run", "a.amort", "--record", "link"]).exits(0);
    assert!(folder.path("link").is_symlink());
    assert_eq!(folder.json(&["replay", "kept/t"], 0)["outcome"]["value"], "7");
}

#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::new();
    folder.write("prog.txt", "import \"lib.txt\"; main { one() }");
    folder.write("lib.txt", "fn one() { 1 }");
    folder.amort(&["run", "prog.txt", "--record", "t"]).exits(0);
    folder.write("cut.partial", folder.read("t"));
    let files = || ["prog.txt", "lib.txt", "t", "cut.partial"].map(|name| folder.read(name));
    let before = files();
    for command in [
        "run prog.txt --record prog.txt",
        "run prog.txt --record ./lib.txt",
        "fork t --at 0 --expr 1 --record t",
        "fork cut.partial --at 0 --expr 1 --record cut",
        "export cut.partial --format svg -o cut",
    ] {
        folder.amort(&command.split(' ').collect::<Vec<_>>()).exits(2).says("would overwrite");
    }
    folder.amort_with_input(&["view", "t"], "fork 1\nsave t").exits(2).says("would overwrite");
    assert_eq!(files(), before);
    folder.amort(&["run", "prog.txt", "--record", "-"]).exits(2).says("needs a file");
}

#[test]
fn a_file_has_one_writer_at_a_time() {
    let folder = Folder::new();
    folder.write("a.amort", "main { 1 }");
    let writing = amort_tracefmt::PartialFile::create(&folder.path("t")).unwrap();
    folder.amort(&["run", "a.amort", "--record", "t"]).exits(2).says("another process is writing");
    writing.finish().unwrap();
    folder.amort(&["run", "a.amort", "--record", "t"]).exits(0);
}

#[cfg(unix)]
#[test]
fn a_writer_neither_publishes_nor_discards_the_file_of_another() {
    use amort_tracefmt::PartialFile;
    let folder = Folder::new();
    let start = || {
        let _ = std::fs::remove_file(folder.path("t.partial"));
        PartialFile::create(&folder.path("t")).unwrap()
    };
    let (finishing, discarding, last) = (start(), start(), start());
    assert!(finishing.finish().is_err() && !folder.path("t").exists());
    discarding.discard();
    last.finish().unwrap();
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_mode() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    folder.write("a.amort", "main { 1 }");
    folder.amort(&["run", "a.amort", "--record", "t"]).exits(0);
    for command in
        ["run a.amort --record out", "diff out a.amort --update", "export t --format svg -o out"]
    {
        for mode in [0o600, 0o664] {
            folder.write("out", folder.read("t"));
            std::fs::set_permissions(folder.path("out"), PermissionsExt::from_mode(mode)).unwrap();
            folder.amort(&command.split(' ').collect::<Vec<_>>()).exits(0);
            let found = folder.path("out").metadata().unwrap().permissions().mode();
            assert_eq!(found & 0o777, mode, "{command}");
        }
    }
}

#[test]
fn bad_usage_is_json_too() {
    for (arguments, cause) in [(&["run", "-", "--model", "foo"][..], "foo"), (&["show"], "TRACE")] {
        assert!(Folder::new().json(arguments, 2)["error"].as_str().unwrap().contains(cause));
    }
}
