//! A run as text for tools that compare lines. Nothing in it is numbered, padded or placed in a
//! source, so a change in the run changes only the lines that it is about.

use std::io::{self, Write};

use amort_machine::Outcome;
use amort_machine::source::printable;
use amort_tracefmt::Origin;
use amort_tracefmt::diff::{Profile, Tally};

pub fn write(run: &Profile, origin: &Origin, out: &mut dyn Write) -> io::Result<()> {
    let expression = printable(origin.expression.as_deref().unwrap_or("main"));
    writeln!(out, "{expression} under {}", run.model)?;
    match &run.outcome {
        Outcome::Done { value, .. } => writeln!(out, "gives {}", printable(value))?,
        ended if ended.is_unsupported() => writeln!(out, "reaches something unsupported")?,
        Outcome::Stuck { reason, .. } => writeln!(out, "is stuck ({reason})")?,
        stopped => writeln!(out, "does not finish ({})", stopped.status())?,
    }
    writeln!(out, "total: {}\n\nfunctions", figures(run.total))?;
    for (name, &tally) in &run.functions {
        writeln!(out, "  {name}: {}", figures(tally))?;
    }
    writeln!(out, "\noperations")?;
    run.operations.iter().try_for_each(|it| writeln!(out, "  {}: {}", it.name, figures(it.tally)))
}

fn figures(Tally { calls, cost, saved, waste, .. }: Tally) -> String {
    format!("calls {calls}, cost {cost}, waste {waste}, saved {saved}")
}
