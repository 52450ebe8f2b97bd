//! Writes a counterexample as a program and as a trace.

use std::path::{Path, PathBuf};

use amort_machine::Limits;
use amort_machine::cek::{Code, Machine, Step};
use amort_machine::claims::{Counterexample, Options, Witness};
use amort_machine::source::Span;
use amort_tracefmt::{Origin, Recorder};

use super::{Checked, text};
use crate::input::{Source, way_between};
use crate::saving;
use crate::status::{Failure, Result};

pub(super) fn witness<'a>(checked: &Checked<'a>, found: &Counterexample) -> Witness<'a> {
    let (name, story) = (&checked.claim.name, text::story(checked.claim, found));
    let comment = format!(
        "A usage that refutes the claim `{name}`, which does not charge for `start`:\n{story}"
    );
    Witness::new(&checked.source.module.program, checked.claim, &found.usage, &comment)
}

pub fn save(witness: &Witness, source: &Source, path: &Path) -> Result<()> {
    let canonical = |folder: &Path| Path::new(".").join(folder).canonicalize();
    let from = canonical(path.parent().unwrap_or(path));
    let way = from.and_then(|from| Ok(way_to(&from, &canonical(source.folder.as_ref())?)));
    let way = way.map_err(|error| Failure::cannot("write", path, error))?;
    let text = witness.text(|import| way.join(import).to_string_lossy().replace('\\', "/"));
    saving::save(path, |out| out.write_all(text.as_bytes()))
}

pub fn record(witness: &Witness, options: &Options, path: &Path) -> Result<()> {
    let cannot = |why: &dyn std::fmt::Display| Failure::cannot("record to", path, why);
    let module = witness.compile().map_err(|error| cannot(&error.diagnostic.title()))?;
    let main = module.main.ok_or_else(|| cannot(&"the witness has no `main`"))?;
    let code = Code::load(module.program).map_err(|fault| cannot(&fault))?;
    let mut machine = Machine::start(&code, main.model, main.function);
    // The usage is known to end, and the limits that were given are those of one step.
    let mut limits = Limits::default().with_max_steps(u64::MAX);
    limits.max_memory = limits.max_memory.max(options.limits.max_memory);
    let failing = last_operation(&machine, witness, &limits);
    saving::record(
        &mut machine,
        &Recorder::new(Origin::default()).opening_at(failing),
        &limits,
        path,
    )
}

/// The steps before the last operation: the last call in the witness's own text that leads to a
/// function of the user's. The loops of a long witness make other calls.
fn last_operation(start: &Machine, witness: &Witness, limits: &Limits) -> u64 {
    let program = start.program();
    let first_file = program.sources().files().next();
    let offset = first_file.and_then(|(_, file)| file.text.rfind(witness.main())).unwrap_or(0);
    let is_own = |span: Span| span.file.index() == 0 && span.start as usize >= offset;
    let (mut steps, mut latest_call, mut found) = (0, 0, 0);
    start.clone().advance(u64::MAX, limits, &mut |term, step: Step| {
        if let Some(callee) = step.enters().map(|it| program.function(it)) {
            if is_own(program.span(term)) || start.inlined_calls(term).any(|it| is_own(it.1)) {
                latest_call = steps;
            }
            if callee.cost() > 0 && !is_own(callee.span) {
                found = latest_call;
            }
        }
        steps += 1;
    });
    found
}

/// A path from one canonical folder to another: relative, unless they share only the root.
fn way_to(from: &Path, to: &Path) -> PathBuf {
    let top = |path: &Path| path.components().take(2).collect::<PathBuf>();
    if top(from) == top(to) { way_between(from, to) } else { to.to_owned() }
}
