//! The verdicts, time and memory of claims with `O(…)`, `worst`, `depth` and `retains`, on ten seeds.

use serde_json::Value;

use crate::catalogue::{derived, structures};
use crate::claims::{expected, greatest};
use crate::measure::{AMORT, Bench, Target, Usage, report, repository};
use crate::runs::QUEUE;

const SEEDS: u64 = 10;

/// The runs so far, each with its name.
#[derive(Default)]
struct Runs {
    usages: Vec<(Usage, String)>,
    wrong: Vec<String>,
}

impl Runs {
    /// `expected` is a verdict, or an object with a `verdict` and a `clause`.
    fn check(&mut self, bench: &Bench, file: &str, claim: &str, expected: &Value) {
        for seed in (0..SEEDS).map(|seed| seed.to_string()) {
            let flags = ["--claim", claim, "--seed", &seed, "--jobs", "2", "--json"];
            let (output, usage) = bench.once(&[&[AMORT, "check", file][..], &flags].concat());
            let json: Value = serde_json::from_slice(&output.stdout).expect("JSON");
            let found = &json["claims"][0];
            let name = file.rsplit('/').next().unwrap_or(file);
            let name = format!("{claim} in {name}, seed {seed}");
            if found["verdict"] != *expected.get("verdict").unwrap_or(expected)
                || expected.get("clause").is_some_and(|clause| found["clause"] != *clause)
            {
                self.wrong.push(format!("; {name} is {}", found["verdict"]));
            }
            self.usages.push((usage, name));
        }
    }

    fn report_verdicts(&self, what: &str) {
        let (all, right) = (self.usages.len(), self.usages.len() - self.wrong.len());
        let details = format!("{right} of {all}{}", self.wrong.concat());
        report(what, right as f64 / all as f64, Target::AtLeast(1.0), &details);
    }
}

/// The conformance cases, in both languages.
pub fn cases(bench: &Bench) {
    let baseline = bench.seconds(&[AMORT, "check", &QUEUE.source(), "--jobs", "2"]);
    let (amort, ocaml) = ("tests/cases/bounds", "tests/cases/ocaml/libraries");
    let mut runs = Runs::default();
    for (folder, files) in [(amort, expected(amort)), (ocaml, expected(ocaml)["claims"].take())] {
        for (file, claims) in files.as_object().expect("files") {
            for (claim, verdict) in claims.as_object().expect("claims") {
                runs.check(bench, &repository(&format!("{folder}/{file}")), claim, verdict);
            }
        }
    }
    runs.report_verdicts("cases: the share with the right verdict");
    let (usage, name) = greatest(&runs.usages, |usage| usage.seconds);
    let details = format!("{:.1} s, {baseline:.1} s; {name}", usage.seconds);
    let what = "slowest case / the implicit queue, on two cores";
    report(what, usage.seconds / baseline, Target::AtMost(5.0), &details);
    let (usage, name) = greatest(&runs.usages, |usage| usage.peak_mib);
    report("largest case: peak MiB", usage.peak_mib, Target::AtMost(1024.0), name);
}

/// Each structure's `bound`, with its bounds put in an `O`.
pub fn false_alarms(bench: &Bench) {
    let mut runs = Runs::default();
    for structure in structures() {
        let file = format!("{}.amort", structure.example.name);
        let text = derived(&structure, |_, fill| fill("costs O(COSTS)"));
        std::fs::write(bench.path(&file), text).expect("a scratch file");
        runs.check(bench, &file, "derived", &"passed".into());
    }
    runs.report_verdicts("structures in an O: the share that passes");
}
