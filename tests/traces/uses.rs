//! Everything that can be done with a trace, for inputs on which the only fault is a panic.

use amort_machine::cek::{Halt, Machine};
use amort_machine::core::Language;
use amort_machine::source::Style;
use amort_machine::value::Notation;
use amort_machine::{Limits, laws};
use amort_tracefmt::export::{self, Picture};
use amort_tracefmt::session::{Direction, Session};
use amort_tracefmt::{Trace, diff};

/// Looks at the state after `step` steps, forks it, and runs on from it.
pub fn at_step(trace: &mut Trace, step: u64, limits: &Limits) {
    let Ok(state) = trace.state_at(step, limits) else { return };
    for variable in state.source_variables() {
        variable.value.brief(state.program());
    }
    for cell in state.heap().cells().filter_map(|(_, cell)| cell.call()) {
        Notation::of_thunk(state.program(), cell.function, cell.arguments());
    }
    state.frames().for_each(|frame| drop(state.variables_at(&frame)));
    drop(Picture::at(trace, step, 12, limits).map(|picture| (picture.svg(), picture.dot())));

    let cell = state.live_cells().iter().last();
    let force = |cell| match state.program().language() {
        Language::Ocaml => format!("Lazy.force {cell}"),
        _ => format!("force(save(2, {cell}))"),
    };
    let fork = cell.and_then(|cell| state.fork(&force(cell), &[]).ok());
    fork.iter().chain([&state]).for_each(|start| finish(start, limits));
}

fn finish(start: &Machine, limits: &Limits) {
    let mut end = start.clone();
    let halt = end.run(limits);
    drop((end.outcome(&halt), end.heap().potential(), end.snapshot()));
    if let Halt::Stuck(stuck) = halt {
        end.explain(&stuck, start, limits).render(end.program().sources(), &Style::default());
    }
}

/// Exports a trace, tests its laws, compares it with another, and walks through it.
pub fn as_a_whole(bytes: &[u8], other: &[u8], limits: &Limits) -> Option<()> {
    let open = |bytes: &[u8]| Trace::from_bytes(bytes.to_vec()).ok();
    let mut trace = open(bytes)?;
    let (end, nowhere) = (trace.steps(), &mut std::io::sink());
    drop((trace.cost_samples(), trace.run_id()));
    drop((export::jsonl(&mut trace, end, nowhere), export::perfetto(&mut trace, end, 0, nowhere)));

    if let Ok(start) = trace.state_at(0, limits) {
        let mut options = laws::Options::default();
        (options.samples, options.steps) = (1, Some(end));
        drop(laws::check(&start, &options, limits));
    }

    let mut options = diff::Options::default();
    (options.limits, options.value_budget) = (limits.clone(), 100);
    drop(diff::compare(&mut open(other)?.into(), &mut open(bytes)?.into(), &options));

    let mut session = Session::open(trace, limits.clone()).ok()?;
    drop((session.step(Direction::Forwards, end), session.explain()));
    drop((session.step_over(Direction::Backwards), session.step_out(Direction::Backwards)));
    let cell = session.moment().machine.live_cells().iter().last()?;
    session.history(cell).ok().map(drop)
}
