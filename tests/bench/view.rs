//! How long the viewer takes to move through a long trace.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use rand::{Rng, SeedableRng};

use crate::measure::{AMORT, Bench, Target, report};
use crate::runs::{LONG_ROUNDS, QUEUE};

const JUMPS: usize = 200;

/// A move is timed from outside the process, together with what the screen draws after it.
pub fn measure(bench: &Bench) {
    let run = QUEUE.run(LONG_ROUNDS, &[], |it| bench.seconds(it));
    let recorded = QUEUE.run(LONG_ROUNDS, &["--record", "t"], |it| bench.json(it));
    let last = recorded["steps"].as_u64().expect("a number of steps");
    assert!(last >= 100_000_000);

    let mut viewer = Command::new(AMORT);
    viewer.args(["view", "--json"]).arg(bench.path("t"));
    let mut viewer = viewer.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("a viewer");
    let mut input = viewer.stdin.take().expect("its input");
    let mut answers = BufReader::new(viewer.stdout.take().expect("its output")).lines();
    let mut seconds = |command: &str| {
        let start = Instant::now();
        writeln!(input, "{command}\nheap\nvars\nstack\ncost").expect("an open pipe");
        for answer in answers.by_ref().take(5) {
            let answer = answer.expect("an answer");
            assert!(answer.starts_with("{\"branch\""), "{command}: {answer}");
        }
        start.elapsed().as_secs_f64()
    };
    let opening = seconds("start");

    // The slowest steps are those at a snapshot, since the step before them is shown too.
    let trace = amort_tracefmt::Trace::open(bench.path("t")).expect("a trace");
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let anywhere = (0..JUMPS).map(|_| random.random_range(0..=last));
    let (mut jump, mut back) = (0.0_f64, 0.0_f64);
    for step in anywhere.chain(trace.snapshot_steps().step_by(5)).chain([last]) {
        jump = jump.max(seconds(&format!("goto {step}")));
        jump = jump.max(seconds(&format!("goto {}", last.min(step + 1))));
        back = ["back", "back", "back 1000"].map(&mut seconds).into_iter().fold(back, f64::max);
    }
    seconds("start");
    let search = seconds("to rule pass");
    drop(input);
    assert!(viewer.wait().expect("an exit").success());

    let details = |time: f64| format!("run / this = {:.0}, for {last} steps", run / time);
    report("view: slowest jump, ms", jump * 1e3, Target::AtMost(100.0), &details(jump));
    report("view: slowest step back, ms", back * 1e3, Target::AtMost(100.0), &details(back));
    report("view: opening, ms", opening * 1e3, Target::None, &details(opening));
    report(
        "view: a search of every step / run",
        search / run,
        Target::None,
        &format!("{search:.2} s"),
    );
}
