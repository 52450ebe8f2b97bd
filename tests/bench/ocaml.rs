//! Running and loading OCaml.

use crate::measure::{AMORT, Bench, Target, report, repository};
use crate::runs::QUEUE;

const LIBRARY_LINES: usize = 1500;

pub fn measure(bench: &Bench) {
    speed(bench);
    loading(bench);
}

fn speed(bench: &Bench) {
    let source = repository("tests/cases/speed/implicit_queue.ml");
    let run = [AMORT, "run", &source];
    let ported =
        |measure: &dyn Fn(&[&str]) -> String| QUEUE.run(QUEUE.size, &["--model", "real"], measure);
    let value =
        |command: &[&str]| bench.json(command)["value"].as_str().expect("a value").to_owned();
    let answer = value(&run);
    assert_eq!(ported(&value), answer, "the two versions do other work");

    let text = std::fs::read_to_string(&source).expect("the source");
    std::fs::write(bench.path("queue.ml"), text + "\nlet () = print_int main").expect("a copy");
    bench.output(&["ocamlc", "queue.ml", "-o", "queue.byte"]);
    let bytecode = ["ocamlrun", "queue.byte"];
    assert_eq!(bench.output(&bytecode), answer, "OCaml does other work");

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
