//! Measures the project's speed and memory targets, each as a ratio to a baseline in the same run.
//!
//! `cargo bench -p amort -- NAME…` runs some groups only. It needs `lua5.4`, OCaml and GNU `time`.

mod audit;
mod bounds;
mod calibration;
#[path = "../structures/catalogue.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod catalogue;
mod claims;
mod diff;
mod extremes;
mod gate;
mod measure;
mod native;
mod ocaml;
mod page;
mod prove;
mod runs;
mod view;

use measure::Bench;

/// The allocator of the binary, for what is measured in this process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Group = (&'static str, fn(&Bench));

const GROUPS: &[Group] = &[
    ("speed", runs::speed),
    ("memory", runs::memory),
    ("seek", runs::seek),
    ("fork", runs::fork),
    ("growth", runs::growth),
    ("extremes", extremes::finishing),
    ("endless", extremes::endless),
    ("check", claims::measure),
    ("audit", audit::measure),
    ("verdicts", audit::verdicts),
    ("prove", prove::measure),
    ("bounds", bounds::cases),
    ("alarms", bounds::false_alarms),
    ("calibration", calibration::measure),
    ("view", view::measure),
    ("diff", diff::measure),
    ("gate", gate::measure),
    ("page", page::measure),
    ("ocaml", ocaml::measure),
    ("state", ocaml::state),
];

fn main() {
    let asked: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    for (name, measure) in GROUPS {
        if asked.is_empty() || asked.iter().any(|it| it == name) {
            println!("\n## {name}");
            measure(&Bench::new());
        }
    }
}
