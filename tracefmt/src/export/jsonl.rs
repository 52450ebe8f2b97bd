//! The steps of a run, one JSON object a line.

use std::io::{self, Write};

use amort_machine::cek::{Meter, Step};
use amort_machine::value::Pointer;

use super::{ExportError, check, each_step, quoted_labels};
use crate::Trace;

/// Writes the first `until` steps. The writes are small, so `out` should be buffered.
pub fn jsonl(trace: &mut Trace, until: u64, out: &mut dyn Write) -> Result<(), ExportError> {
    check(trace, until)?;
    let labels = quoted_labels(trace.code().program());
    let (mut meter, mut cost, mut calls) = (Meter::new(trace.code(), trace.model()), 0, 0);
    each_step(trace, until, |number, step| {
        let charge = meter.charge(step);
        (cost, calls) = (cost + charge.cost, calls + charge.calls);
        write!(out, r#"{{"step":{number},"rule":"{}""#, step.rule())?;
        if let Some(function) = step.function() {
            write!(out, r#","function":{}"#, labels[function.index()])?;
        }
        if let Some(Pointer(cell)) = step.cells().next() {
            write!(out, r#","cell":{cell}"#)?;
        }
        details(step, out)?;
        writeln!(out, r#","cost":{cost},"calls":{calls}}}"#)
    })
}

fn details(step: Step, out: &mut dyn Write) -> io::Result<()> {
    let landing = |to: Option<Pointer>| to.map_or("null".to_owned(), |to| to.0.to_string());
    if let Some(amount) = step.charged() {
        return write!(out, r#","amount":{amount}"#);
    }
    match step {
        _ if step.written().is_some() => Ok(()),
        Step::Call { tail, .. } | Step::App { tail, .. } => write!(out, r#","tail":{tail}"#),
        Step::Update { cost, wasted, .. } => {
            write!(out, r#","body_cost":{cost},"wasted":{wasted}"#)
        }
        Step::Save { amount, .. } | Step::Waste { amount, .. } | Step::Spend { amount, .. } => {
            write!(out, r#","amount":{amount}"#)
        }
        Step::Inherit { amount, to, .. } => {
            write!(out, r#","amount":{amount},"to":{}"#, landing(to))
        }
        Step::Pass { heir, amount, to, .. } => {
            write!(out, r#","heir":{},"amount":{amount},"to":{}"#, heir.0, landing(to))
        }
        Step::Settle { covered, wasted } => {
            write!(out, r#","covered":{covered},"wasted":{wasted}"#)
        }
        Step::Owe { debit, inherited, .. } => {
            write!(out, r#","debit":{debit},"inherited":{inherited}"#)
        }
        Step::Access { wasted, .. } => write!(out, r#","wasted":{wasted}"#),
        _ => Ok(()),
    }
}
