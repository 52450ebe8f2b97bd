//! The commands that look at a state or a run.

use amort_machine::cek::Variable;
use amort_machine::source::printable;
use amort_machine::value::{MAX_PRINTED_NODES, Value};
use amort_tracefmt::session::{BranchId, Event};
use serde_json::json;

use super::arguments::{count, first_word, number};
use super::commands::usage;
use super::{Reply, Report, Viewer, expression};
use crate::commands::view::chart::{Curves, column_of};
use crate::render::heap::{self, Key, Outline};
use crate::render::state::{State, annotation, content_with, place, quote};
use crate::render::{counted, grouped, outcome, table};
use crate::status::{Failure, Result, Status};

const HEAP_ROWS: u64 = 60;
const FRAMES: u64 = 40;
const MOST_ROWS: u64 = 100_000;
const QUOTED_IN_HISTORY: usize = 20;
const CHART_COLUMNS: usize = 60;

impl Viewer {
    /// What this branch evaluates, and how that ends.
    pub fn overview(&self) -> String {
        let (branch, model) = (self.branch(), self.machine().model());
        let steps = counted(branch.steps(), "step");
        format!("{} under {model}, {steps}: {}", expression(branch), self.ending())
    }

    pub fn ending(&self) -> String {
        let line =
            |it: &amort_tracefmt::Summary| outcome::line(&it.outcome, self.machine().model());
        self.branch().summary().map_or("the trace is cut short".into(), line)
    }

    /// Where a move has led, for a front end that shows nothing by itself.
    pub fn arrival(&self, note: Option<String>) -> Report {
        let (state, machine, here) = (self.state(), self.machine(), self.session.place());
        let (program, control) = (machine.program(), machine.source_term());
        let branch = (here.branch != BranchId::ROOT).then(|| format!("{}, ", here.branch));
        let (cost, real) = (grouped(machine.cost()), grouped(machine.real_cost()));
        let next = match here.step == self.branch().steps() {
            true => format!("end: {}", self.ending()),
            false => {
                format!("next: `{}` at {}", quote(program, control, 60), place(program, control))
            }
        };
        let (branch, progress, rule) = (branch.unwrap_or_default(), state.progress(), state.rule());
        let note = note.map_or(String::new(), |note| note + "\n");
        Report::of(format!("{note}{branch}{progress}: {rule}; cost {cost}, real {real}\n  {next}"))
            .with("rule", state.last.map(|step| step.rule()))
            .with("at", place(program, control))
    }

    pub(super) fn excerpt(&self) -> Result<Reply> {
        Report { text: self.state().excerpt(&self.style), ..self.arrival(None) }.reply()
    }

    pub(super) fn heap(&self, text: &str) -> Result<Reply> {
        let (root, rows) = match first_word(text) {
            (rows, "") if number(rows).is_some() => ("", rows),
            words => words,
        };
        let rows =
            if rows.is_empty() { HEAP_ROWS } else { number(rows).ok_or_else(|| usage("heap"))? };
        let (state, variables) = (self.state(), self.session.variables());
        let outline = Outline {
            machine: self.machine(),
            last: state.last,
            at_fault: self.cell_at_fault(),
            rows: rows.clamp(1, MOST_ROWS) as usize,
            opened: &Default::default(),
        };
        let rows = match root {
            "" => outline.whole(&variables),
            root => outline.under(&self.live_value(root)?, &variables),
        };
        let cells = rows.iter().filter_map(|row| match row.key {
            Key::Cell(cell) if row.kind != heap::Kind::Shared => Some(cell),
            _ => None,
        });
        let mut text = or_else(heap::text(&rows), "the heap is empty");
        if rows.iter().any(|row| row.is_open == Some(false)) {
            text += "\n▸ is folded: `heap VALUE` starts there, and `heap ROWS` draws more";
        }
        Report::of(text).with("heap", state.cells_json(cells)).reply()
    }

    /// As [`value`](Self::value), but a cell has to be in the heap. A cell without a variable goes
    /// by no name.
    fn live_value(&self, word: &str) -> Result<Variable> {
        let (variable, heap) = (self.value(word)?, self.machine().heap());
        match variable.value {
            Value::Pointer(cell) if heap.get(cell).is_none() => {
                let why = if cell < heap.next_pointer() {
                    "is garbage by now"
                } else {
                    "is not made yet"
                };
                Err(Failure::bad_input(format!(
                    "{cell} {why}; `history {cell}` says when it lives"
                )))
            }
            _ if word.starts_with('@') => Ok(Variable { name: String::new(), ..variable }),
            _ => Ok(variable),
        }
    }

    pub(super) fn variables(&self) -> Result<Reply> {
        let (state, variables) = (self.state(), self.session.variables());
        let text = or_else(state.variables(&variables), "no variables are in scope");
        Report::of(text).with("variables", state.variables_json(&variables)).reply()
    }

    pub(super) fn stack(&self, most: &str) -> Result<Reply> {
        let most = if most.is_empty() { FRAMES } else { count(most)? };
        let state = State { most: most.min(MOST_ROWS) as usize, ..self.state() };
        let text = or_else(state.stack(), "the run is at the top level");
        Report::of(text).with("stack", state.stack_json()).reply()
    }

    pub(super) fn print(&self, word: &str) -> Result<Reply> {
        let (value, machine) = (self.live_value(word)?.value, self.machine());
        let in_full = |value: &Value| value.print(machine.program(), MAX_PRINTED_NODES).text;
        let mut text = in_full(&value);
        if let Value::Pointer(pointer) = value
            && let Some(cell) = machine.heap().get(pointer)
        {
            let facts = [
                format!("{pointer} {}", content_with(machine.program(), cell, in_full)),
                annotation(cell, machine.model()),
                format!("made at {}", place(machine.program(), cell.origin)),
            ];
            text = facts.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("; ");
        }
        Report::of(text).with("value", in_full(&value)).reply()
    }

    pub(super) fn cost(&mut self) -> Result<Reply> {
        let (step, steps) = (self.session.place().step, self.branch().steps());
        let curves = self.attempt(|it| Ok(Curves::of(it.costs()?, steps, CHART_COLUMNS)))?;
        let row = |name: &str, curve: &[f64]| {
            [name.into(), curves.bars(curve), grouped(curve.last().map_or(0, |&it| it as i128))]
        };
        let here = " ".repeat(column_of(step, steps, CHART_COLUMNS)) + "▲";
        let rows = [
            row("amortised", &curves.amortised),
            row("real", &curves.real),
            [String::new(), here, String::new()],
        ];
        Report::of(format!("{}\n{}", self.state().costs(), table("llr", &rows))).reply()
    }

    pub(super) fn why(&mut self) -> Result<Reply> {
        let Some(report) = self.attempt(|session| session.explain())? else {
            return Report::of(format!("this branch does not get stuck: {}", self.ending()))
                .reply();
        };
        let text = report.render(self.machine().program().sources(), &self.style);
        Report { tone: Status::Finding, ..Report::of(text) }.reply()
    }

    pub(super) fn history(&mut self, word: &str) -> Result<Reply> {
        let (cell, position) = match word {
            "" => (self.cell_in_question().ok_or_else(|| usage("history"))?, None),
            word => self.watched(word)?,
        };
        let history = self.attempt(|session| match position {
            Some(position) => session.history_of_part(cell, position),
            None => session.history(cell),
        })?;
        let program = self.machine().program();
        let effect = |event: &Event| {
            history
                .written(event)
                .map_or_else(|| event.step.describe(program), |it| format!("writes {it}"))
        };
        let remark = |text: String| (None, ["  …".into(), text, String::new()]);
        let older = history.is_older.then(|| remark("it was made before this trace began".into()));
        let gap = (history.left_out > 0).then(|| remark(counted(history.left_out, "more step")));
        let row = |event: &Event| (Some(event.place), self.event(event, effect(event)));
        let rows = older.into_iter().chain(history.first.iter().map(row));
        let (places, rows): (Vec<_>, Vec<_>) =
            rows.chain(gap).chain(history.last.iter().map(row)).unzip();

        let events = history.first.iter().chain(&history.last).map(|event| {
            let (branch, step) = (event.place.branch.number(), event.place.step);
            let (rule, effect) = (event.step.rule(), effect(event));
            json!({ "branch": branch, "step": step, "rule": rule, "effect": effect })
        });
        let name = position.map_or(cell.to_string(), |at| self.machine().part_name(cell, at));
        let report = Report::of(format!("the history of {name}\n{}", table("lll", &rows)));
        let report = Report { places: [None].into_iter().chain(places).collect(), ..report };
        report.with("history", events.collect::<Vec<_>>()).reply()
    }

    /// A fork's program has all the terms of the branches that it comes from.
    fn event(&self, event: &Event, effect: String) -> [String; 3] {
        let (program, here) = (self.machine().program(), self.session.place());
        let line = |term| {
            let (span, sources) = (program.span(term), program.sources());
            let location = sources.locate(span);
            match span.file.index() {
                0 => format!("line {}", location.line),
                _ => format!("{}:{}", printable(&location.file), location.line),
            }
        };
        let during = event.during.map_or(String::new(), |call| {
            format!(", in `{}` at {}", quote(program, call, QUOTED_IN_HISTORY), line(call))
        });
        let marker = if event.place == here { "▶" } else { " " };
        let step = match here.branch {
            BranchId::ROOT => format!("step {}", grouped(event.place.step)),
            _ => self.spell(event.place),
        };
        [format!("{marker} {step}"), effect, line(event.term) + &during]
    }
}

fn or_else(text: String, otherwise: &str) -> String {
    if text.is_empty() { otherwise.to_owned() } else { text }
}
