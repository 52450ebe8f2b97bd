//! Writing the page of a long trace.

use crate::measure::{AMORT, Bench, Target, report};
use crate::runs::{COUNTER, LARGE, LONG_ROUNDS, QUEUE};

pub fn measure(bench: &Bench) {
    for (workload, size) in [(QUEUE, LONG_ROUNDS), (COUNTER, 4_400_000), (LARGE, 1_600_000)] {
        let steps = workload.run(size, &["--record", "t"], |it| bench.json(it))["steps"].as_u64();
        assert!(steps >= Some(100_000_000), "{steps:?}");
        let run = workload.run(size, &[], |it| bench.seconds(it));
        for (part, flags) in [("page", &[][..]), ("page of the end", &["--at", "end"])] {
            let export = [&[AMORT, "export", "t", "--format", "html"], flags].concat();
            let (seconds, name) = (bench.seconds(&export), format!("{}: {part}", workload.name));
            let details = format!("{seconds:.2} s, {run:.2} s");
            report(&format!("{name} / run"), seconds / run, Target::AtMost(2.0), &details);
            let megabytes = bench.output(&export).len() as f64 / 1e6;
            report(&format!("{name}, in MB"), megabytes, Target::AtMost(3.0), "");
        }
    }
}
