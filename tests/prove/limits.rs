//! Whatever cannot be proved ends soon, with its reason, and the same on any number of threads.

use std::num::NonZeroUsize;

use amort_machine::lower::compile_text;
use amort_machine::prove::{Options, Reason, Report, Verdict, prove};

use super::verdict;
use crate::support::Folder;

#[track_caller]
fn assert_unproved(source: &str, flags: &[&str], reason: &str, words: &str) {
    let found = verdict(source, &[&["--max-size", "4"], flags].concat());
    assert_eq!(found["reason"], reason, "{found:#}");
    assert!(found["explanation"].as_str().unwrap().contains(words), "{found:#}");
}

/// Tries the first claim of a source with little work, and no size.
fn with_little_work(source: &str, change: impl Fn(&mut Options)) -> Report {
    let (module, mut options) = (compile_text(source).unwrap(), Options::default());
    (options.work, options.budget) = (3_000_000, 1_000);
    change(&mut options);
    prove(&module.program, &module.claims[0], &options, &|_| {})
}

#[test]
fn an_endless_stream_is_named() {
    let source = "fn from(n) { (n, lazy from(n + 1)) } fn make(q) { lazy from(0) }
        claim c { start 0; op make(q) costs 9 becomes 1; }";
    assert_unproved(source, &["--max-memory", "16"], "endless", "a.amort:2:");
    assert_unproved(source, &["--max-steps", "10_000"], "endless", "--max-steps");
}

#[test]
fn each_limit_is_named() {
    let spin = "fn spin(q) { spin(q) } claim c { start 0; op spin(q) costs 9; }";
    assert_unproved(spin, &["--max-steps", "10_000"], "limit", "--max-steps");

    let bits = "fn bits(q, x, n) { if n == 0 { q } else { bits((x < 0) :: q, x, n - 1) } }
        fn push(q, x) { bits(q, x, COUNT) }
        claim c { start []; op push(q, x: int) costs 99 becomes #q + 1; }";
    assert_unproved(&bits.replace("COUNT", "5"), &["--max-memory", "2"], "limit", "--max-memory");
    let many = bits.replace("COUNT", "50");
    assert_unproved(&many, &["--max-steps", "100_000"], "too-many-outcomes", "--max-steps");
    assert_unproved(&many, &["--max-memory", "2"], "limit", "--max-memory");

    let wide = "fn look(i) { i } claim c { start 0; query look(i: 0..1_000_000_000) costs 1; }";
    assert_unproved(wide, &[], "too-many-outcomes", "x: int");
    let later = "fn look(q, i) { q } claim c { start 0; op look(q, i: 0..1 + #q * 1_000_000_000) costs 1 becomes #q + 1; }";
    assert_eq!(verdict(later, &[])["reason"], "too-many-outcomes");
}

#[test]
fn states_that_do_not_close_are_no_proof_of_a_smaller_size() {
    let counter = "fn same(q) { q } fn count(q) { q + 1 }
        claim c { start 0; op same(q) costs 1 becomes #q + 1; op count(q) costs 1 requires #q > 2; }";
    assert_unproved(counter, &["--max-memory", "4"], "does-not-close", "--max-memory");
    let trees = "fn same(q) { q } fn pair(a, b) { (a, b) }
        claim c { start 0; op same(q) costs 1 becomes #q + 1; op pair(a, b) costs 1 requires #a > 2; }";
    for (source, size) in [(counter, None), (counter, Some(5)), (trees, None)] {
        let report = with_little_work(source, |options| options.max_size = size);
        let Verdict::Unproved(failure) = report.verdict else { panic!("{report:?}") };
        assert_eq!(
            (failure.reason, failure.size, report.proved_up_to.unwrap().size),
            (Reason::DoesNotClose, 3, 2)
        );
    }
}

#[test]
fn without_a_size_it_goes_as_far_as_its_work_allows_on_any_number_of_threads() {
    for name in ["bankers-queue", "lazy-skew-heap", "batched-queue"] {
        let extent = |jobs, work| {
            let report = with_little_work(amort_examples::find(name).unwrap().text, |options| {
                (options.jobs, options.work) = (NonZeroUsize::new(jobs).unwrap(), work);
            });
            let Verdict::Proved(extent) = report.verdict else { panic!("{report:?}") };
            extent
        };
        let alone = extent(1, 6_000_000);
        assert_eq!([extent(2, 6_000_000), extent(7, 6_000_000)], [alone; 2], "{name}");
        assert!(extent(2, 1_000_000).size < alone.size, "{name}");
    }
}

#[test]
fn a_failure_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.example("physicists-queue");
    let output = |jobs| {
        let flags =
            ["--claim", "bound", "--scale", "0.8", "--max-size", "40", "--explain", "-j", jobs];
        folder.amort(&[&["prove", "physicists-queue.amort"], &flags[..]].concat()).exits(1).stdout
    };
    assert_eq!(output("1"), output("5"));
}

#[cfg(target_os = "linux")]
#[test]
fn progress_shows_on_a_terminal_only() {
    let folder = Folder::new();
    folder.example("implicit-queue");
    let line = "amort prove implicit-queue.amort --claim bound --max-size 20";
    assert_eq!(folder.shell(line).exits(0).stderr, "");
    let on_terminal =
        format!("TERM=xterm SHELL=/bin/sh script -qec 'stty cols 80; {line}' /dev/null");
    folder.shell(&on_terminal).exits(0).says(" of 20, ");
}
