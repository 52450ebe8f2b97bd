//! `amort export`.

mod page;
mod pictures;
mod runs;

use crate::support::Folder;

/// A folder with the trace `t` of a source, which may be stuck.
fn recorded(source: &str) -> Folder {
    let folder = Folder::new();
    folder.write("p.amort", source);
    let ran = folder.amort(&["run", "p.amort", "--record", "t"]);
    assert!(ran.code <= 1, "{ran:?}");
    folder
}

fn example(name: &str) -> Folder {
    recorded(amort_examples::find(name).unwrap().text)
}

#[track_caller]
fn export(folder: &Folder, format: &str, flags: &[&str]) -> String {
    folder.amort(&[&["export", "t", "--format", format], flags].concat()).exits(0).stdout
}

const FORMATS: [&str; 6] = ["html", "svg", "dot", "perfetto", "jsonl", "summary"];

#[test]
fn a_file_gets_what_standard_output_would() {
    let folder = example("credit-counter");
    for format in FORMATS {
        assert_eq!(export(&folder, format, &["-o", "out"]), "");
        assert_eq!(folder.read("out"), export(&folder, format, &[]).as_bytes());
    }
}

#[test]
fn json_wraps_what_is_not_json() {
    let folder = example("credit-counter");
    for format in ["html", "svg", "dot", "summary"] {
        let wrapped = folder.json(&["export", "t", "--format", format], 0);
        assert_eq!(wrapped["text"], export(&folder, format, &[]));
    }
}

#[test]
fn bad_input_writes_nothing_and_harms_nothing() {
    let folder = example("credit-counter");
    let (trace, mut damaged) = (folder.read("t"), folder.read("t"));
    damaged[trace.len() - 100] ^= 1;
    folder.write("damaged", damaged);
    folder.write("out", "precious");
    for format in FORMATS {
        let export =
            |more: &[&str]| folder.amort(&[&["export", "--format", format], more].concat());
        assert_eq!(export(&["damaged"]).exits(2).says("damaged at byte").stdout, "");
        export(&["damaged", "-o", "out"]).exits(2);
        assert_eq!(export(&["t", "--at", "9999"]).exits(2).stdout, "");
    }
    for target in ["t", "./t", "p.amort"] {
        folder.amort(&["export", "t", "--format", "svg", "-o", target]).exits(2).says("overwrite");
    }
    assert_eq!((folder.read("out"), folder.read("t")), (b"precious".into(), trace));
    assert!(!folder.path("out.partial").exists());
}

#[test]
fn a_cut_trace_is_exported_as_far_as_it_goes() {
    let folder = example("credit-counter");
    let (whole, trace) = (export(&folder, "jsonl", &[]), folder.read("t"));
    folder.write("t", &trace[..trace.len() - 1]);
    let ran = folder.amort(&["export", "t", "--format", "jsonl"]).exits(0).says("cut short");
    assert_eq!(ran.stdout, whole);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = recorded("fn f(n) { if n == 0 { 0 } else { f(n - 1) } } main { f(100_000) }");
    for format in ["jsonl", "perfetto"] {
        let mut child = folder.command(&["export", "t", "--format", format]).spawn().unwrap();
        drop(child.stdout.take());
        let ran = crate::support::Ran::of(child.wait_with_output().unwrap()).exits(0);
        assert_eq!(ran.stderr, "");
    }
}
