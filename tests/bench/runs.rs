//! Running, recording, seeking and forking.

use std::hint::black_box;

use amort_machine::cek::{Code, Halt, Machine};
use amort_machine::{Limits, Model, lower};

use crate::measure::{AMORT, Bench, REPEATS, Target, least_seconds, report, repository};
use crate::native;

/// A program with a Lua port, and the expression that does `size` units of its work.
pub struct Workload {
    pub name: &'static str,
    stem: &'static str,
    call: &'static str,
    pub size: u64,
}

pub const QUEUE: Workload = Workload {
    name: "implicit queue",
    stem: "tests/cases/speed/implicit-queue",
    call: "rounds(N, 0)",
    size: 3000,
};
pub const COUNTER: Workload = Workload {
    name: "counter",
    stem: "tests/bench/workloads/counter",
    call: "work(N)",
    size: 4_000_000,
};
pub const LARGE: Workload = Workload {
    name: "large queue",
    stem: "tests/bench/workloads/large-queue",
    call: "work(N)",
    size: 1_000_000,
};

/// Rounds of [`QUEUE`] that take more than 100 million steps.
pub const LONG_ROUNDS: u64 = 5000;

impl Workload {
    pub fn source(&self) -> String {
        repository(&format!("{}.amort", self.stem))
    }

    pub fn lua(&self) -> String {
        repository(&format!("{}.lua", self.stem))
    }

    /// Gives `measure` the command that runs it at this size, with more flags.
    pub fn run<T>(&self, size: u64, flags: &[&str], measure: impl FnOnce(&[&str]) -> T) -> T {
        let (source, call) = (self.source(), self.call.replace('N', &size.to_string()));
        measure(&[&[AMORT, "run", &source, "--expr", &call], flags].concat())
    }
}

const RECORD: &[&str] = &["--record", "t"];

fn trace_bytes(bench: &Bench) -> f64 {
    bench.path("t").metadata().expect("a trace").len() as f64
}

fn steps(outcome: &serde_json::Value) -> f64 {
    outcome["steps"].as_f64().expect("a number of steps")
}

pub fn speed(bench: &Bench) {
    for workload in [QUEUE, COUNTER, LARGE] {
        let Workload { name, size, .. } = workload;
        let lua = ["lua5.4", &workload.lua(), &size.to_string()];
        let outcome = workload.run(size, &[], |run| bench.json(run));
        let answer =
            format!("{}\t{}", outcome["value"].as_str().expect("a value"), outcome["cost"]);
        assert_eq!(bench.output(&lua).trim(), answer, "the Lua port does other work");

        let (in_lua, run) = (bench.seconds(&lua), workload.run(size, &[], |it| bench.seconds(it)));
        let details = format!("{in_lua:.2} s, {run:.2} s for {:.0} steps", steps(&outcome));
        report(&format!("{name}: Lua / run"), in_lua / run, Target::AtLeast(1.5), &details);
        if name == QUEUE.name {
            let (value, cost) = native::rounds(size as i64);
            assert_eq!(format!("{value}\t{cost}"), answer, "the Rust port does other work");
            let in_rust = least_seconds(REPEATS, || native::rounds(black_box(size as i64)));
            report(
                &format!("{name}: run / Rust"),
                run / in_rust,
                Target::None,
                &format!("{in_rust:.3} s"),
            );
        }
        let record = workload.run(size, RECORD, |it| bench.seconds(it));
        let details = format!("{record:.2} s");
        report(&format!("{name}: record / run"), record / run, Target::AtMost(2.0), &details);
        let (per_step, details) =
            (trace_bytes(bench) / steps(&outcome), format!("{} bytes", trace_bytes(bench)));
        report(&format!("{name}: trace bytes / step"), per_step, Target::AtMost(0.5), &details);
    }
}

pub fn memory(bench: &Bench) {
    for workload in [QUEUE, COUNTER] {
        let [once, tenfold] = [workload.size, 10 * workload.size].map(|size| {
            [
                workload.run(size, &[], |it| bench.peak_mib(it)),
                workload.run(size, RECORD, |it| bench.peak_mib(it)),
                bench.peak_mib(&[AMORT, "replay", "t", "--machine-only"]),
            ]
        });
        for (at, command) in ["run", "record", "replay --machine-only"].into_iter().enumerate() {
            let what = format!("{}: peak of {command}, 10× / 1×", workload.name);
            let details = format!("{:.1} MiB, {:.1} MiB", tenfold[at], once[at]);
            report(&what, tenfold[at] / once[at], Target::AtMost(1.5), &details);
        }
    }
}

pub fn seek(bench: &Bench) {
    let run = QUEUE.run(LONG_ROUNDS, &[], |it| bench.seconds(it));
    let last = steps(&QUEUE.run(LONG_ROUNDS, RECORD, |it| bench.json(it))) as u64;
    assert!(last >= 100_000_000);
    // The slowest steps are those just before a snapshot.
    let trace = amort_tracefmt::Trace::open(bench.path("t")).expect("a trace");
    let slowest = trace.snapshot_steps().skip(1).step_by(50).map(|step| step - 1);
    let places: Vec<_> = slowest.chain([0, last / 3, last]).map(|step| step.to_string()).collect();
    for (command, flags) in [("show", &[][..]), ("fork", &["--expr", "snoc(Shallow(Zero), 1)"])] {
        let at =
            |step: &String| bench.seconds(&[&[AMORT, command, "t", "--at", step], flags].concat());
        let slowest = places.iter().map(at).fold(0.0, f64::max);
        let details = format!("{run:.2} s for {last} steps, {:.1} ms", slowest * 1e3);
        report(
            &format!("run / slowest {command} --at"),
            run / slowest,
            Target::AtLeast(30.0),
            &details,
        );
    }
}

pub fn fork(_: &Bench) {
    let [small, large] = [1_000, 1_000_000].map(|cells| {
        let source = format!(
            "fn chain(n, rest) {{ if n == 0 {{ rest }} else {{ chain(n - 1, fold(rest)) }} }}
             main {{ let all = chain({cells}, ()); all }}"
        );
        let module = lower::compile_text(&source).expect("a valid source");
        let main = module.main.expect("a main").function;
        let code = Code::load(module.program).expect("a valid program");
        let mut machine = Machine::start(&code, Model::Banker, main);
        let limits = Limits::default();
        assert!(matches!(machine.run(&limits), Halt::Done));
        assert_eq!(machine.live_cells().len(), cells);
        let each = |work: &dyn Fn()| least_seconds(20, || (0..1000).for_each(|_| work())) / 1000.0;
        let branch = || machine.fork("save(1, unfold(all))", &[]).expect("a fork").run(&limits);
        [
            each(&|| drop(black_box(machine.clone()))),
            each(&|| assert!(matches!(branch(), Halt::Done))),
        ]
    });
    for (at, what) in ["copy a state", "fork and write a cell"].into_iter().enumerate() {
        let details = format!("{:.0} ns, {:.0} ns", large[at] * 1e9, small[at] * 1e9);
        let what = format!("{what}: 1,000,000 / 1,000 live cells");
        report(&what, large[at] / small[at], Target::AtMost(2.0), &details);
    }
}

pub fn growth(bench: &Bench) {
    let [small, large] = [LARGE.size / 4, LARGE.size].map(|size| {
        let steps = steps(&LARGE.run(size, &[], |it| bench.json(it)));
        [LARGE.run(size, RECORD, |it| bench.seconds(it)) * 1e9 / steps, trace_bytes(bench) / steps]
    });
    for (at, unit) in ["ns", "bytes"].into_iter().enumerate() {
        let what = format!("recording the large queue: {unit} a step, 4× / 1× the heap");
        let details = format!("{:.3}, {:.3}", large[at], small[at]);
        report(&what, large[at] / small[at], Target::AtMost(1.5), &details);
    }
}
