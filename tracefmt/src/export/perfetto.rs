//! A run as a profile in the JSON trace event format, with one microsecond for each call.

use std::io::{self, Write};

use amort_machine::Cost;
use amort_machine::cek::{CallStack, Meter, Step};
use amort_machine::core::FunctionId;
use amort_machine::source::printable;
use amort_machine::value::Pointer;

use super::{ExportError, check, each_step, quoted};
use crate::Trace;

/// Writes the run up to step `until`, without the slices that make fewer than `least` calls. The
/// writes are small, so `out` should be buffered.
pub fn perfetto(
    trace: &mut Trace,
    until: u64,
    least: u64,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    check(trace, until)?;
    let labels = trace.code().program().function_labels();
    let names = |label: &String| ["", "force ", "lazy "].map(|it| quoted(format!("{it}{label}")));
    let entry = quoted(printable(trace.origin().expression.as_deref().unwrap_or("main")).into());
    let mut profile = Profile {
        out,
        names: labels.iter().map(names).collect(),
        least: least.max(1),
        meter: Meter::new(trace.code(), trace.model()),
        open: CallStack::default(),
        ended: Vec::new(),
        begun: 0,
        now: Reading::default(),
        sampled: Reading::default(),
    };
    profile.begin(&entry, &format!("amort, under {}", trace.model()))?;
    each_step(trace, until, |number, step| profile.step(number, step))?;
    Ok(profile.finish(&entry)?)
}

/// The totals at one moment.
#[derive(Clone, Copy, Default, PartialEq)]
struct Reading {
    calls: u64,
    cost: Cost,
    waste: Cost,
}

/// The position of a slice's name among those of its function.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Call,
    Force,
    Lazy,
}

#[derive(PartialEq)]
struct Slice {
    kind: Kind,
    function: FunctionId,
    cell: Option<Pointer>,
    step: u64,
    start: Reading,
}

struct Profile<'a> {
    out: &'a mut dyn Write,
    names: Vec<[String; 3]>,
    least: u64,
    meter: Meter,
    /// A tail call ends with the slice around it, or at the next tail call. So a loop is a row of
    /// slices inside its first call, not a tower.
    open: CallStack<Slice, 1>,
    /// The slices that the last step ended, innermost first.
    ended: Vec<Slice>,
    /// How many of the open slices are long enough by now, and have their beginnings written.
    begun: usize,
    now: Reading,
    sampled: Reading,
}

impl Profile<'_> {
    fn begin(&mut self, entry: &str, process: &str) -> io::Result<()> {
        write!(self.out, "{{\"traceEvents\":[\n{}", Head('M', 0))?;
        write!(self.out, r#","name":"process_name","args":{{"name":"{process}"}}}}"#)?;
        write!(self.out, ",\n{},\"name\":{entry},\"cat\":\"entry\"}}", Head('B', 0))?;
        self.sample()
    }

    fn step(&mut self, number: u64, step: Step) -> io::Result<()> {
        let kind = match step {
            Step::Force { .. } => Kind::Force,
            Step::Eager { .. } => Kind::Lazy,
            _ => Kind::Call,
        };
        let (start, depth) = (self.now, self.open.depth());
        let slice =
            |function| Slice { kind, function, cell: step.cells().next(), step: number, start };
        self.open.follow(step, slice, |ended| self.ended.push(ended));
        if step.enters().is_some() {
            self.end_slices(depth)?;
            let changed =
                (self.now.cost, self.now.waste) != (self.sampled.cost, self.sampled.waste);
            if changed && self.now.calls - self.sampled.calls >= self.least {
                self.sample()?;
            }
        }
        let charge = self.meter.charge(step);
        self.now.calls += charge.calls;
        self.now.cost += charge.cost;
        self.now.waste += charge.waste;
        if step.leaves() {
            self.end_slices(depth)?;
        }
        self.begin_long_slices()
    }

    fn begin_long_slices(&mut self) -> io::Result<()> {
        while let Some(slice) = self.open.get(self.begun)
            && self.now.calls - slice.start.calls >= self.least
        {
            let kind = slice.kind as usize;
            let (name, category) = (&self.names[slice.function.index()][kind], CATEGORIES[kind]);
            write!(self.out, ",\n{},\"name\":{name}", Head('B', slice.start.calls))?;
            write!(self.out, r#","cat":"{category}","args":{{"step":{}"#, slice.step)?;
            if let Some(Pointer(cell)) = slice.cell {
                write!(self.out, r#","cell":{cell}"#)?;
            }
            self.out.write_all(b"}}")?;
            self.begun += 1;
        }
        Ok(())
    }

    /// `depth` is the number of slices that were open before these ended.
    fn end_slices(&mut self, depth: usize) -> io::Result<()> {
        for (slice, position) in self.ended.drain(..).zip((0..depth).rev()) {
            if position < self.begun {
                self.begun = position;
                let name = &self.names[slice.function.index()][slice.kind as usize];
                write_end(self.out, name, slice.start, self.now)?;
            }
        }
        Ok(())
    }

    fn sample(&mut self) -> io::Result<()> {
        self.sampled = self.now;
        for (name, value) in [("cost", self.now.cost), ("waste", self.now.waste)] {
            let head = Head('C', self.now.calls);
            write!(self.out, ",\n{head},\"name\":\"{name}\",\"args\":{{\"so far\":{value}}}}}")?;
        }
        Ok(())
    }

    fn finish(mut self, entry: &str) -> io::Result<()> {
        while self.open.depth() > 0 {
            self.step(0, Step::Return)?;
        }
        self.sample()?;
        write_end(self.out, entry, Reading::default(), self.now)?;
        self.out.write_all(b"\n]}\n")
    }
}

const CATEGORIES: [&str; 3] = ["call", "force", "lazy"];

fn write_end(out: &mut dyn Write, name: &str, start: Reading, end: Reading) -> io::Result<()> {
    let (cost, waste) = (end.cost - start.cost, end.waste - start.waste);
    write!(out, ",\n{},\"name\":{name}", Head('E', end.calls))?;
    write!(out, r#","args":{{"cost":{cost},"waste":{waste}}}}}"#)
}

/// The start of an event, with its phase and time.
struct Head(char, u64);

impl std::fmt::Display for Head {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, r#"{{"ph":"{}","ts":{},"pid":1,"tid":1"#, self.0, self.1)
    }
}
