//! Running and loading OCaml.

use std::time::{Duration, Instant};

use amort_machine::cek::{Code, Machine};
use amort_machine::source::{Loaded, NoFiles};
use amort_machine::{Limits, Model, lower};

use crate::measure::{AMORT, Bench, REPEATS, Target, report, repository};
use crate::runs::QUEUE;

const LIBRARY_LINES: usize = 1500;

pub fn measure(bench: &Bench) {
    speed(bench);
    loading(bench);
}

pub fn state(bench: &Bench) {
    vector(bench);
    let [small, large] = [1_000, 1_000_000].map(write_after_fork);
    let details = format!("{:.0} ns, {:.0} ns", large * 1e9, small * 1e9);
    report(
        "a write after a fork: 10^6 / 10^3 elements",
        large / small,
        Target::AtMost(3.0),
        &details,
    );
}

/// Pushes a million items, and then reads each and replaces every tenth, in a scattered order.
fn vector(bench: &Bench) {
    let example = std::fs::read_to_string(repository("examples/ocaml/persistent_vector.ml"));
    let example = example.expect("the example");
    let library = example.split("[@@@amort").next().expect("a source");
    let main = "let main =
        let size, v, sum = (1_000_000, ref empty, ref 0) in
        for i = 0 to size - 1 do v := push !v i done;
        for i = 0 to size - 1 do
          let at = i * 7919 mod size in
          if i mod 10 = 0 then v := set !v at i;
          sum := !sum + get !v at
        done;
        !sum";
    std::fs::write(bench.path("vector.ml"), format!("{library}{main}")).expect("a file");
    let run = [AMORT, "run", "vector.ml"];
    let bytecode = compiled(bench, "vector.ml", &run);
    let (in_amort, in_bytecode) = (bench.seconds(&run), bench.seconds(&bytecode));
    let details = format!("{in_amort:.3} s, {in_bytecode:.3} s");
    let what = "32-way vector of 10^6 items: run / OCaml's bytecode";
    report(what, in_amort / in_bytecode, Target::AtMost(3.0), &details);
}

/// The seconds for one round of a loop that writes, while a fork holds the state before the round.
fn write_after_fork(length: usize) -> f64 {
    const ROUNDS: u32 = 20_000;
    let source = format!(
        "let a = Array.make {length} 0
         let main = for i = 1 to {ROUNDS} do a.(i * 7919 mod {length}) <- i done"
    );
    let file = Loaded { identity: String::new(), bytes: source.into() };
    let module = lower::compile("write.ml", file, &mut NoFiles).expect("a program");
    let (code, limits) = (Code::load(module.program).expect("code"), Limits::default());
    let start = Machine::start(&code, Model::Real, module.main.expect("a main").function);
    let mut end = start.clone();
    end.run(&limits);
    let round = end.steps() / u64::from(ROUNDS);
    let once = |_| {
        let (mut machine, mut spent) = (start.clone(), Duration::ZERO);
        // The array is made in these steps, and the loop is still running after the last round.
        machine.skip(100 * round, &limits);
        for _ in 100..ROUNDS {
            let (_fork, before) = (machine.clone(), Instant::now());
            machine.skip(round, &limits);
            spent += before.elapsed();
        }
        spent.as_secs_f64() / f64::from(ROUNDS - 100)
    };
    (0..REPEATS).map(once).fold(f64::INFINITY, f64::min)
}

/// The command that runs a source as OCaml's bytecode, which must print the value of `run`.
fn compiled(bench: &Bench, source: &str, run: &[&str]) -> [&'static str; 2] {
    let text = std::fs::read_to_string(bench.path(source)).expect("the source");
    std::fs::write(bench.path("copy.ml"), text + "\nlet () = print_int main").expect("a copy");
    bench.output(&["ocamlc", "copy.ml", "-o", "copy.byte"]);
    let bytecode = ["ocamlrun", "copy.byte"];
    assert_eq!(bench.json(run)["value"], bench.output(&bytecode), "OCaml does other work");
    bytecode
}

fn speed(bench: &Bench) {
    let source = repository("tests/cases/speed/implicit_queue.ml");
    let run = [AMORT, "run", &source];
    let ported =
        |measure: &dyn Fn(&[&str]) -> String| QUEUE.run(QUEUE.size, &["--model", "real"], measure);
    let value =
        |command: &[&str]| bench.json(command)["value"].as_str().expect("a value").to_owned();
    assert_eq!(ported(&value), value(&run), "the two versions do other work");
    let bytecode = compiled(bench, &source, &run);

    let (in_ocaml, in_bytecode) = (bench.seconds(&run), bench.seconds(&bytecode));
    let in_amort = QUEUE.run(QUEUE.size, &["--model", "real"], |it| bench.seconds(it));
    let compare = |what: &str, a: f64, b: f64, target| {
        report(&format!("implicit queue: {what}"), a / b, target, &format!("{a:.3} s, {b:.3} s"));
    };
    compare("run .ml / run .amort", in_ocaml, in_amort, Target::AtMost(1.25));
    compare("run .ml / OCaml's bytecode", in_ocaml, in_bytecode, Target::None);
    compare("run .amort / OCaml's bytecode", in_amort, in_bytecode, Target::None);
}

/// The library is copies of the examples. Its claim has no O, so `check` makes one plain search.
fn loading(bench: &Bench) {
    let mut library = String::new();
    for (number, example) in amort_examples::OCAML.iter().cycle().enumerate() {
        if library.lines().count() >= LIBRARY_LINES {
            break;
        }
        let code = example.text.split("[@@@amort").next().expect("a source");
        library += &format!("module Copy{number} = struct\n{code}end\n");
    }
    let claim = "claim generous { start empty; op push_back(d, x: int) costs 40 becomes #d + 1; \
                 op push_front(x: int, d) costs 40 becomes #d + 1; query length(d) costs 40; }";
    library += &format!("open Copy0.Deque\n[@@@amort {{| {claim} |}}]\nlet main = ()\n");
    std::fs::write(bench.path("library.ml"), &library).expect("a file");

    let [load, check] =
        ["run", "check"].map(|command| bench.seconds(&[AMORT, command, "library.ml"]));
    let what = format!("a library of {} lines: load / check", library.lines().count());
    report(
        &what,
        load / check,
        Target::AtMost(0.1),
        &format!("{:.1} ms, {check:.2} s", load * 1e3),
    );
}
