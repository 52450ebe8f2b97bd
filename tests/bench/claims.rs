//! The speed, memory and reach of `check`, at its default budget.

use std::path::PathBuf;

use serde_json::Value;

use crate::measure::{AMORT, Bench, Target, Usage, report, repository};
use crate::runs::QUEUE;

/// The queue operations in one round of the Lua port.
const OPERATIONS_PER_ROUND: f64 = 1000.0;

pub fn measure(bench: &Bench) {
    throughput(bench);
    conformance(bench);
    false_claims(bench);
}

pub fn expected(folder: &str) -> Value {
    let text = std::fs::read(repository(&format!("{folder}/expected.json")));
    serde_json::from_slice(&text.expect("a file")).expect("JSON")
}

pub fn greatest(usages: &[(Usage, String)], figure: fn(&Usage) -> f64) -> &(Usage, String) {
    usages.iter().max_by(|a, b| figure(&a.0).total_cmp(&figure(&b.0))).expect("a claim")
}

fn throughput(bench: &Bench) {
    let (source, lua) = (QUEUE.source(), QUEUE.lua());
    let in_lua = bench.seconds(&["lua5.4", &lua, &QUEUE.size.to_string()]);
    let in_lua = QUEUE.size as f64 * OPERATIONS_PER_ROUND / in_lua;
    let tried = bench.json(&[AMORT, "check", &source])["claims"][0]["tried"].as_f64();
    let tried = tried.expect("a number of operations");
    let [one, two] =
        ["1", "2"].map(|jobs| tried / bench.seconds(&[AMORT, "check", &source, "--jobs", jobs]));
    let rates = |a: f64, b: f64| format!("{:.2}, {:.2} million a second", a / 1e6, b / 1e6);
    let what = "implicit queue: operations on one core / operations in Lua";
    report(what, one / in_lua, Target::AtLeast(1.0), &rates(one, in_lua));
    let what = "implicit queue: operations on two cores / on one";
    report(what, two / one, Target::AtLeast(1.7), &rates(two, one));
}

fn conformance(bench: &Bench) {
    let expected = expected("tests/cases/claims");
    let mut usages = Vec::new();
    for (file, claims) in expected.as_object().expect("files") {
        let path = repository(&format!("tests/cases/claims/{file}"));
        for (claim, verdict) in claims.as_object().expect("claims") {
            let command = [AMORT, "check", &path, "--claim", claim, "--jobs", "2"];
            let usage = bench.usage(&command, (verdict == "refuted").into());
            usages.push((usage, format!("{claim} in {file}")));
        }
    }
    let (usage, name) = greatest(&usages, |usage| usage.seconds);
    report(
        "slowest conformance claim: seconds on two cores",
        usage.seconds,
        Target::AtMost(5.0),
        name,
    );
    let (usage, name) = greatest(&usages, |usage| usage.peak_mib);
    report("largest conformance claim: peak MiB", usage.peak_mib, Target::AtMost(1024.0), name);
}

fn false_claims(bench: &Bench) {
    let entries = std::fs::read_dir(repository("tests/claims/false")).expect("a folder");
    let files: Vec<PathBuf> = entries.map(|entry| entry.expect("a file").path()).collect();
    let mut command = vec![AMORT, "check"];
    command.extend(files.iter().filter_map(|file| file.to_str()));
    let json = bench.json(&command);
    let claims = json["claims"].as_array().expect("verdicts");
    let (refuted, missed): (Vec<_>, Vec<_>) =
        claims.iter().partition(|it| it["verdict"] == "refuted");
    let missed: String = missed.iter().map(|it| format!(", not {}", it["name"])).collect();
    let details = format!("{} of {}{missed}", refuted.len(), claims.len());
    let share = refuted.len() as f64 / claims.len() as f64;
    report("false claims: the share that is refuted", share, Target::AtLeast(1.0), &details);
}
