//! A usage, one operation to a line. Operations are left out only if they continue the pattern that
//! is shown, or if the line in their place says where to find them.

use std::ops::Range;

use amort_machine::claims::{Argument, Run, Step, Usage};
use amort_machine::lower::Claim;

use crate::render::counted;

/// The most lines, and the most integers that one gap spells out.
const MOST_LINES: usize = 48;
const MOST_INTEGERS: usize = 1200;
const LINE_WIDTH: usize = 88;

const ELSEWHERE: &str = "which --witness and --json give in full";

/// The last line is the last operation, without a line end.
pub fn listing(claim: &Claim, usage: &Usage) -> String {
    let mut lines = Lines { claim, operations: &usage.steps, lines: Vec::new() };
    usage.runs().into_iter().for_each(|run| lines.run(run));
    let mut lines = lines.lines;
    if lines.len() > MOST_LINES {
        let middle = MOST_LINES / 4..lines.len() - MOST_LINES / 4;
        let count: usize = lines[middle.clone()].iter().map(|(count, _)| count).sum();
        let gap = format!("… {}, {ELSEWHERE}", counted(count as u64, "more operation"));
        lines.splice(middle, [(count, gap)]);
    }
    lines.into_iter().map(|(_, line)| line).collect::<Vec<_>>().join("\n")
}

struct Lines<'a> {
    claim: &'a Claim,
    operations: &'a [Step],
    /// Each with the number of operations that it stands for.
    lines: Vec<(usize, String)>,
}

impl Lines<'_> {
    fn run(&mut self, run: Run) {
        // Two short repeats show which versions stay and which move along.
        let opening = if run.period <= 3 { 2 * run.period } else { run.period };
        let gap = run.start + opening..run.end() - 1;
        if gap.len() < 2 {
            return (run.start..run.end()).for_each(|at| self.push_operation(at));
        }
        self.pattern(run.start..gap.start);
        self.gap(run, gap);
        self.push_operation(run.end() - 1);
    }

    /// The first repeat of a run, which may have runs of its own.
    fn pattern(&mut self, range: Range<usize>) {
        if range.len() <= 6 {
            return range.for_each(|at| self.push_operation(at));
        }
        Usage::runs_within(self.operations, range).into_iter().for_each(|run| self.run(run));
    }

    fn push_operation(&mut self, at: usize) {
        let operation = &self.operations[at];
        let is_query = self.claim.operations[operation.operation].is_query;
        let result = if is_query { String::new() } else { format!("v{} = ", at + 1) };
        self.lines.push((1, format!("{result}{}", operation.call(self.claim))));
    }

    fn gap(&mut self, run: Run, gap: Range<usize>) {
        let changes = (run.start + run.period..run.end()).flat_map(|at| {
            let pairs =
                integers(&self.operations[at]).zip(integers(&self.operations[at - run.period]));
            pairs.map(|(now, before)| i128::from(now) - i128::from(before))
        });
        let changes: Vec<_> = changes.collect();
        let each_time = changes.len() / (run.times - 1);
        let is_regular =
            changes.iter().zip(changes.iter().cycle().skip(each_time)).all(|(a, b)| a == b);
        let is_shown = gap.start - run.start > run.period || changes.iter().all(|&it| it == 0);

        let mut line = format!("… {}", counted(gap.len() as u64, "more operation"));
        if run.period > 1 {
            line +=
                &format!(", repeating operations {} to {}", run.start + 1, run.start + run.period);
        }
        let all: Vec<_> = self.operations[gap.clone()].iter().flat_map(integers).collect();
        if !(is_regular && is_shown) {
            line += &match all.len() {
                0..=MOST_INTEGERS => format!(", with the integers\n{}", wrapped(&all)),
                _ => format!(", with integers {ELSEWHERE}"),
            };
        }
        self.lines.push((gap.len(), line));
    }
}

fn integers(operation: &Step) -> impl Iterator<Item = i64> {
    let arguments = operation.arguments.iter();
    arguments.filter_map(|it| if let Argument::Int(it) = it { Some(*it) } else { None })
}

fn wrapped(numbers: &[i64]) -> String {
    let mut lines = Vec::<String>::new();
    for word in numbers.iter().map(|number| format!(" {number}")) {
        match lines.last_mut().filter(|line| line.len() + word.len() <= LINE_WIDTH) {
            Some(line) => *line += &word,
            None => lines.push(format!(" {word}")),
        }
    }
    lines.join("\n")
}
