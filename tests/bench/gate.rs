//! Gating a project, against `diff` on each of its workloads in turn.

use crate::measure::{AMORT, Bench, REPEATS, Target, least_seconds, report};
use crate::runs::QUEUE;

const WORKLOADS: usize = 200;

pub fn measure(bench: &Bench) {
    let examples = amort_examples::every().map(|it| (it.file, it.text.to_owned()));
    compare(bench, "examples", examples.collect::<Vec<_>>().into_iter().cycle());

    // Here the runs take the time, and starting a process takes little.
    let queue = std::fs::read_to_string(QUEUE.source()).expect("the workload");
    let main = format!("rounds({}, 0)", QUEUE.size);
    assert!(queue.contains(&main));
    let rounds =
        |at: usize| ("queue.amort", queue.replace(&main, &format!("rounds({}, 0)", 10 + at % 50)));
    compare(bench, "queues", (0..).map(rounds));
}

/// `sources` gives the name and the text of each workload.
fn compare<'a>(bench: &Bench, folder: &str, sources: impl Iterator<Item = (&'a str, String)>) {
    std::fs::create_dir(bench.path(folder)).expect("a folder");
    let write = |(at, (name, text)): (usize, (&str, String))| {
        let source = format!("{folder}/w{at}_{name}");
        std::fs::write(bench.path(&source), text).expect("a source");
        (format!("{}.trace", source.rsplit_once('.').expect("an extension").0), source)
    };
    let workloads: Vec<_> = sources.take(WORKLOADS).enumerate().map(write).collect();
    bench.output(&[AMORT, "gate", folder, "--update"]);

    let gate = [AMORT, "gate", folder, "--jobs", "2"];
    let rows = bench.json(&gate)["workloads"].take();
    let passed = rows.as_array().expect("rows").iter().filter(|row| row["verdict"] == "passed");
    assert_eq!(passed.count(), WORKLOADS);
    let in_turn = least_seconds(REPEATS, || {
        for (baseline, source) in &workloads {
            bench.output(&[AMORT, "diff", baseline, source, "--max-increase", "0"]);
        }
    });
    let together = bench.seconds(&gate);
    let (name, details) =
        (format!("{WORKLOADS} {folder}"), format!("{together:.2} s, {in_turn:.2} s"));
    report(
        &format!("{name}: gate / diff on each"),
        together / in_turn,
        Target::AtMost(0.7),
        &details,
    );
}
