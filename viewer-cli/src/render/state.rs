//! One state of the machine.

use amort_machine::Model;
use amort_machine::cek::{Cell, Content, Frame, FrameKind, Machine, Step, Variable};
use amort_machine::core::{Program, TermId};
use amort_machine::source::{Diagnostic, Style, printable};
use amort_machine::value::{self, Notation, Pointer};
use serde_json::{Value, json};

use super::heap::{self, Outline};
use super::{counted, grouped, outcome, table};

const MOST_ARGUMENTS: usize = 16;

/// A state, with how much of it to list.
pub struct State<'a> {
    pub machine: &'a Machine,
    /// The step that led to it.
    pub last: Option<Step>,
    /// The term that took that step.
    pub term: Option<TermId>,
    pub total_steps: u64,
    /// The most variables, frames and cells to list, each.
    pub most: usize,
}

impl State<'_> {
    pub fn json(&self) -> Value {
        let (machine, program) = (self.machine, self.machine.program());
        let live = machine.live_cells();
        let newest = live.iter().skip(live.len().saturating_sub(self.most));
        json!({
            "steps": machine.steps(),
            "total_steps": self.total_steps,
            "model": machine.model(),
            "cost": machine.cost(),
            "real_cost": machine.real_cost(),
            "rule": self.last.map(|step| step.rule()),
            "effect": self.effect(),
            "function": machine.code().function_name(machine.source_function()),
            "at": place(program, machine.source_term()),
            "result": machine.result().map(|value| value.brief(program)),
            "variables": self.variables_json(&machine.source_variables()),
            "depth": machine.source_depth(),
            "stack": self.stack_json(),
            "live_cells": live.len(),
            "heap": self.cells_json(newest),
        })
    }

    pub fn variables_json(&self, variables: &[Variable]) -> Value {
        let program = self.machine.program();
        self.newest(variables).iter().map(|it| (it.name.clone(), it.value.brief(program))).collect()
    }

    pub fn stack_json(&self) -> Value {
        let (machine, program) = (self.machine, self.machine.program());
        let frames = machine.source_frames().take(self.most).map(|(_, frame)| {
            let function = machine.code().function_name(frame.function);
            let (at, waits_for) = (place(program, frame.site), waits_for(machine, &frame));
            json!({ "function": function, "at": at, "waits_for": waits_for })
        });
        frames.collect()
    }

    pub fn cells_json(&self, pointers: impl Iterator<Item = Pointer>) -> Value {
        let (machine, program) = (self.machine, self.machine.program());
        let cells = pointers.filter_map(|pointer| {
            let cell = machine.heap().get(pointer)?;
            let balance = if machine.model().is_debit() { "debit" } else { "credits" };
            let (content, made_at) = (content(program, cell), place(program, cell.origin));
            let mut json = json!({ "pointer": pointer, "content": content, "made_at": made_at });
            json[balance] = json!(cell.balance);
            cell.heir().into_iter().for_each(|heir| json["heir"] = json!(heir));
            Some(json)
        });
        cells.collect()
    }

    pub fn text(&self, style: &Style) -> String {
        let (machine, variables) = (self.machine, self.machine.source_variables());
        let (last, opened) = (self.last, &Default::default());
        let outline = Outline { machine, last, at_fault: None, rows: self.most, opened };
        let (mut rows, live) = (outline.whole(&variables), machine.live_cells());
        heap::mark_what_is_not_live(&mut rows, &live);
        // The oldest trees go first, and whole, unless the last alone is too long.
        let (all, mut roots) =
            (rows.len(), (0..rows.len()).filter(|&at| rows[at].guide.is_empty()));
        let last_root = roots.clone().next_back().unwrap_or(0);
        let first = roots.find(|at| all - at <= self.most).unwrap_or(last_root);
        rows = rows.into_iter().skip(first).take(self.most).collect();
        let drawn = format!("{}\n{}", heap::text(&rows), more(all - rows.len(), "row"));
        let heap = match live.len() {
            0 => "values (no cell is live)".to_owned(),
            live => format!("heap ({})", counted(live as u64, "live cell")),
        };
        let sections = [
            self.excerpt(style),
            self.costs(),
            section("variables", &self.variables(&variables)),
            section("stack", &self.stack()),
            section(&heap, drawn.trim_matches('\n')),
        ];
        sections.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n")
    }

    /// `step 3 of 10`.
    pub fn progress(&self) -> String {
        format!("step {} of {}", grouped(self.machine.steps()), grouped(self.total_steps))
    }

    /// The rule that was just applied, and what it did.
    pub fn rule(&self) -> String {
        let told = self.last.zip(self.effect());
        told.map_or("nothing has happened yet".into(), |(step, effect)| {
            format!("({}) {effect}", step.rule())
        })
    }

    fn effect(&self) -> Option<String> {
        Some(self.last?.describe_at(self.machine.program(), self.term?))
    }

    /// The step, the rule, and the source with the next expression marked.
    pub fn excerpt(&self, style: &Style) -> String {
        let (machine, program) = (self.machine, self.machine.program());
        let label =
            machine.result().map_or("next".into(), |it| format!("gave {}", it.brief(program)));
        let excerpt = Diagnostic::new(self.rule()).kind(self.progress());
        let excerpt = excerpt.at(program.span(machine.source_term()), label);
        excerpt.render(program.sources(), style).trim_end().to_owned()
    }

    pub fn costs(&self) -> String {
        let (machine, model) = (self.machine, self.machine.model());
        let cost = outcome::cost(machine.cost(), machine.paid(), model);
        format!("cost so far: {cost} under {model}; real cost {}", grouped(machine.real_cost()))
    }

    pub fn variables(&self, variables: &[Variable]) -> String {
        let (program, newest) = (self.machine.program(), self.newest(variables));
        let rows: Vec<_> =
            newest.iter().map(|it| [it.name.clone(), it.value.brief(program)]).collect();
        more(variables.len() - newest.len(), "variable") + &table("ll", &rows)
    }

    /// The innermost frames first.
    pub fn stack(&self) -> String {
        let (machine, program) = (self.machine, self.machine.program());
        let frames = machine.source_frames().take(self.most).map(|(_, frame)| {
            let function = machine.code().function_name(frame.function).to_owned();
            [function, place(program, frame.site), waits_for(machine, &frame)]
        });
        let left_out = more(machine.source_depth().saturating_sub(self.most), "frame");
        format!("{}\n{left_out}", table("lll", &frames.collect::<Vec<_>>())).trim_end().to_owned()
    }

    fn newest<'a>(&self, variables: &'a [Variable]) -> &'a [Variable] {
        &variables[variables.len().saturating_sub(self.most)..]
    }
}

fn section(title: &str, rows: &str) -> String {
    let heading = if rows.is_empty() { String::new() } else { title.to_owned() };
    rows.lines().fold(heading, |text, row| text + "\n  " + row)
}

/// A line for what is left out, if anything is.
pub fn more(count: usize, noun: &str) -> String {
    if count == 0 {
        String::new()
    } else {
        format!("… {}\n", counted(count as u64, &format!("more {noun}")))
    }
}

/// The first line of a term's source text, or so many characters of it.
pub fn quote(program: &Program, term: TermId, most: usize) -> String {
    let text = program.sources().text(program.span(term));
    let start: String = text.chars().take_while(|&c| c != '\n').take(most).collect();
    let rest = if start.len() < text.len() { "…" } else { "" };
    format!("{}{rest}", printable(&start))
}

/// `file:line:column`.
pub fn place(program: &Program, term: TermId) -> String {
    program.sources().locate(program.span(term)).to_string()
}

/// What a frame waits for, with the balance of a running thunk.
pub fn waits_for(machine: &Machine, frame: &Frame) -> String {
    let credits = |thunk| machine.heap().get(thunk).map_or(0, |cell| cell.balance);
    match frame.kind {
        FrameKind::Force { thunk, cost } if machine.model().is_credit() => {
            format!("force {thunk}: used {} of {}", grouped(cost), grouped(credits(thunk)))
        }
        FrameKind::Force { thunk, cost } => format!("force {thunk}: cost {}", grouped(cost)),
        FrameKind::Lazy { thunk, cost } => format!("lazy {thunk}: owes {}", grouped(cost)),
        FrameKind::Spend { amount, cost } => {
            format!("spend {}: cost {}", grouped(amount), grouped(cost))
        }
        _ if machine.code().calls_definitions(frame.site) => "the top-level definitions".into(),
        _ => "call".into(),
    }
}

/// What a cell holds.
pub fn content(program: &Program, cell: &Cell) -> String {
    content_with(program, cell, |value| value.brief(program))
}

/// What a cell holds, with its values written by `write`, from left to right.
pub fn content_with(
    program: &Program,
    cell: &Cell,
    mut write: impl FnMut(&value::Value) -> String,
) -> String {
    let delayed = cell.call().map(|call| {
        let shown = call.arguments().iter().take(MOST_ARGUMENTS).map(&mut write);
        let rest = call.arguments().get(MOST_ARGUMENTS).map(|_| "…".into());
        Notation::of_thunk(program, call.function, call.arguments()).write(shown.chain(rest))
    });
    match &cell.content {
        Content::Fold(value) if program.may_have_state() => format!("mutable {}", write(value)),
        Content::Fold(value) => format!("fold {}", write(value)),
        Content::Lazy(_) => delayed.unwrap_or_default(),
        Content::Running(function) => format!("running {}", program.function(*function).name),
        Content::Memo { value, .. } => format!("memo {}", write(value)),
        Content::Owing(owing) => {
            format!("{} = {}", delayed.unwrap_or_default(), write(&owing.value))
        }
    }
}

/// A cell's credits, debit or heir; empty if it has none.
pub fn annotation(cell: &Cell, model: Model) -> String {
    match (&cell.content, cell.heir()) {
        (_, Some(heir)) => format!("heir {heir}"),
        (Content::Owing(_), _) if cell.balance > 0 => format!("owes {}", grouped(cell.balance)),
        (Content::Owing(_), _) => "paid off".into(),
        (Content::Lazy(_), _) if model.is_credit() => counted(cell.balance, "credit"),
        _ if cell.balance != 0 => counted(cell.balance, "credit"),
        _ => String::new(),
    }
}
