//! The time and memory of `audit`, and whether its results depend on the seed.

use serde_json::Value;

use crate::claims::expected;
use crate::measure::{AMORT, Bench, Target, report, repository};
use crate::runs::QUEUE;

const SEEDS: u64 = 5;

pub fn measure(bench: &Bench) {
    let check = bench.seconds(&[AMORT, "check", &QUEUE.source()]);
    let library = repository("tests/bench/workloads/sequence.ml");
    let usage = bench.usage(&[AMORT, "audit", &library], 1);
    let details = format!("{:.1} s, {check:.1} s", usage.seconds);
    let what = "audit of 15 operations / check of the implicit queue";
    report(what, usage.seconds / check, Target::AtMost(15.0), &details);
    report("audit of 15 operations: peak MiB", usage.peak_mib, Target::AtMost(1024.0), "");
    conformance(bench);
}

/// Modules on which a verdict is easy to get wrong.
pub fn verdicts(bench: &Bench) {
    let folder = repository("tests/cases/verdicts");
    let (mut all, mut wrong, mut undecided) = (0, Vec::new(), Vec::new());
    for (file, operations) in expected("tests/cases/verdicts").as_object().expect("files") {
        for seed in (0..SEEDS).map(|seed| seed.to_string()) {
            let json = bench.json(&[AMORT, "audit", &format!("{folder}/{file}"), "--seed", &seed]);
            let found = json["modules"][0]["operations"].as_array().expect("operations");
            for (name, is_true) in operations.as_object().expect("operations") {
                let found = found.iter().find(|it| it["name"] == **name).unwrap_or(&Value::Null);
                let what = format!(", {name} in {file} with seed {seed}");
                all += 1;
                match (found["verdict"].as_str(), is_true == true) {
                    (Some("holds"), true) | (Some("fails" | "fails-with-reuse"), false) => {}
                    (Some("holds" | "fails" | "fails-with-reuse"), _) => wrong.push(what),
                    _ => undecided.push(what),
                }
            }
        }
    }
    for (what, cases, most) in [("wrong", wrong, 0.0), ("undecided", undecided, 0.05)] {
        let details = format!("{} of {all}{}", cases.len(), cases.concat());
        let share = cases.len() as f64 / f64::from(all);
        report(&format!("the share that is {what}"), share, Target::AtMost(most), &details);
    }
}

fn conformance(bench: &Bench) {
    let folder = repository("tests/cases/ocaml/libraries");
    let expected = expected("tests/cases/ocaml/libraries");
    let (mut all, mut wrong) = (0, Vec::new());
    for (file, operations) in expected["audit"].as_object().expect("files") {
        for seed in (0..SEEDS).map(|seed| seed.to_string()) {
            let json = bench.json(&[AMORT, "audit", &format!("{folder}/{file}"), "--seed", &seed]);
            let found = json["modules"][0]["operations"].as_array().expect("operations");
            for (name, fields) in operations.as_object().expect("operations") {
                let found = found.iter().find(|it| it["name"] == **name).unwrap_or(&Value::Null);
                all += 1;
                if fields.as_object().expect("fields").iter().any(|(field, it)| found[field] != *it)
                {
                    wrong.push(format!(", not {name} in {file} with seed {seed}"));
                }
            }
        }
    }
    let (right, what) = (all - wrong.len(), "conformance audits: the share of rows that is right");
    let details = format!("{right} of {all}{}", wrong.concat());
    report(what, right as f64 / all as f64, Target::AtLeast(1.0), &details);
}
