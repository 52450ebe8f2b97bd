//! The states of a window, as the page's script reads them. Their texts are those of `amort show`.

use amort_machine::Limits;
use amort_machine::cek::{Halt, Machine, Step};
use amort_machine::core::TermId;
use amort_tracefmt::diff::Operation;
use amort_tracefmt::{Trace, TraceError};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::cells::{self, Chooser};
use super::shown;
use super::sources::Visited;
use super::table::{Entry, Part, Table, script_safe};
use super::window::Window;
use crate::render::state;

/// The parts of a state. Each is an entry of the table.
const FIELDS: [&str; 7] = ["costs", "level", "taken", "next", "variables", "stack", "heap"];
/// The variables that all states of a window may have in scope together.
const MOST_VARIABLES: usize = 2_000_000;
/// OCaml's frames are counted one by one, so a deeper stack is only said to be deep.
const COUNTED_FRAMES: usize = 2000;
const QUOTED_CHARACTERS: usize = 48;
/// The bytes that a state and an operation take outside the table, roughly.
const STATE_BYTES: usize = 40;
const OPERATION_BYTES: usize = 120;

pub struct States {
    table: Table,
    states: Vec<[Entry; FIELDS.len()]>,
    operations: Vec<Value>,
    files: Value,
    visited: Visited,
    cells: Chooser,
    /// The frames that are in the table, by their site and what they wait for.
    frames: FxHashMap<(TermId, String), Entry>,
    most: usize,
    variables_seen: usize,
    level: i64,
}

/// The step that led to a state.
#[derive(Clone, Copy)]
struct Taken {
    step: Step,
    term: TermId,
    /// The expression of the source that the term is part of.
    source_term: TermId,
}

impl States {
    /// The states from the window's first on, for as long as they fit into `bytes` and take little time.
    pub fn gather(
        trace: &mut Trace,
        window: &Window,
        operations: &[Operation],
        most: usize,
        bytes: usize,
        limits: &Limits,
    ) -> Result<States, TraceError> {
        let mut machine = trace.state_at(window.first.saturating_sub(1), limits)?;
        let limits = trace.retracing(limits);
        let mut all = States {
            table: Table::default(),
            states: Vec::new(),
            operations: Vec::new(),
            files: Value::Null,
            visited: Visited::default(),
            cells: Chooser::new(most),
            frames: FxHashMap::default(),
            most,
            variables_seen: 0,
            level: 0,
        };
        let under_way = operations.partition_point(|it| it.step <= window.first).saturating_sub(1);
        let mut operations = operations[under_way..].iter().peekable();
        for number in window.first..=window.last {
            let taken = (number > 0).then(|| take_step(&mut machine, &limits)).transpose()?;
            all.add(&machine, taken);
            while let Some(operation) = operations.next_if(|it| it.step <= number + 1) {
                all.add_operation(operation, &machine);
            }
            let used = all.table.bytes()
                + STATE_BYTES * all.states.len()
                + OPERATION_BYTES * all.operations.len();
            if used > bytes / 4 * 3 || all.variables_seen > MOST_VARIABLES {
                break;
            }
        }
        all.files = all.visited.json(machine.program().sources(), bytes / 8);
        Ok(all)
    }

    /// The steps between the first state and the last.
    pub fn steps(&self) -> u64 {
        self.states.len() as u64 - 1
    }

    /// The object `about` with these states added, fit to stand inside a `script` element.
    pub fn json(self, about: &Value, window: &Window) -> String {
        let mut json = about.clone();
        json["first"] = json!(window.first);
        json["opening"] = json!(window.opening());
        json["note"] = json!(window.note());
        json["files"] = self.files;
        json["operations"] = self.operations.into();
        json["fields"] = json!(FIELDS);
        json["states"] = json!(self.states);
        format!(r#"{{"table":{},{}"#, self.table.json(), &script_safe(&json)[1..])
    }

    fn add(&mut self, machine: &Machine, taken: Option<Taken>) {
        if let Some(Taken { step, .. }) = taken {
            self.level += i64::from(step.enters().is_some() && !step.is_tail_call());
            self.level -= i64::from(step.leaves());
        }
        let parts = [
            Part::Costs {
                charged: machine.cost().to_string(),
                real: machine.real_cost().to_string(),
            },
            Part::Level(self.level),
            taken.map_or(Part::Nothing, |taken| self.taken(machine, taken)),
            self.next(machine),
            self.variables(machine),
            self.stack(machine),
            self.heap(machine, taken.map(|it| it.step)),
        ];
        self.states.push(parts.map(|part| self.table.add(part)));
    }

    /// An operation that began before the window is called by its name.
    fn add_operation(&mut self, operation: &Operation, machine: &Machine) {
        let Operation { number, name, step, tally, .. } = operation;
        let text = match *step == machine.steps() + 1 && !operation.is_remainder() {
            true => state::quote(machine.program(), machine.source_term(), QUOTED_CHARACTERS),
            false => shown(name),
        };
        let (start, cost) = (step - 1, tally.cost.to_string());
        self.operations
            .push(json!({ "number": number, "text": text, "start": start, "cost": cost }));
    }

    fn place(&mut self, machine: &Machine, term: TermId) -> Entry {
        let program = machine.program();
        self.table.add(self.visited.place(program.sources(), program.span(term)))
    }

    fn taken(&mut self, machine: &Machine, Taken { step, term, source_term }: Taken) -> Part {
        Part::Taken {
            rule: step.rule(),
            source: state::quote(machine.program(), source_term, QUOTED_CHARACTERS),
            effect: shown(&step.describe_at(machine.program(), term)),
            place: self.place(machine, source_term),
            cells: step.cells().collect(),
        }
    }

    fn next(&mut self, machine: &Machine) -> Part {
        Part::Next {
            place: self.place(machine, machine.source_term()),
            function: shown(machine.code().function_name(machine.source_function())),
            result: machine.result().map(|result| shown(&result.brief(machine.program()))),
        }
    }

    /// The newest.
    fn variables(&mut self, machine: &Machine) -> Part {
        let variables = machine.source_variables();
        self.variables_seen += variables.len() + machine.environment().len();
        let older = variables.len().saturating_sub(self.most);
        let rows = variables[older..].iter().map(|it| {
            self.table.add(Part::Variable {
                name: shown(&it.name),
                value: shown(&it.value.brief(machine.program())),
                cells: cells::pointers(&it.value).collect(),
            })
        });
        Part::List { rows: rows.collect(), count: Some(variables.len()) }
    }

    /// The innermost frames.
    fn stack(&mut self, machine: &Machine) -> Part {
        let rows = machine.source_frames().take(self.most).map(|(_, frame)| {
            let known = self.frames.entry((frame.site, state::waits_for(machine, &frame)));
            *known.or_insert_with_key(|(_, waits_for)| {
                self.table.add(Part::Frame {
                    function: shown(machine.code().function_name(frame.function)),
                    at: shown(&state::place(machine.program(), frame.site)),
                    waits_for: waits_for.clone(),
                })
            })
        });
        let count = (machine.frames().len() <= COUNTED_FRAMES).then(|| machine.source_depth());
        Part::List { rows: rows.collect(), count }
    }

    fn heap(&mut self, machine: &Machine, last: Option<Step>) -> Part {
        let (program, (pointers, count)) = (machine.program(), self.cells.choose(machine, last));
        let rows = pointers.into_iter().filter_map(|pointer| {
            let cell = machine.heap().get(pointer)?;
            Some(self.table.add(Part::Cell {
                pointer,
                content: shown(&state::content(program, cell)),
                balance: state::annotation(cell, machine.model()),
                targets: cells::targets(program, cell),
                heir: cell.heir(),
            }))
        });
        Part::List { rows: rows.collect(), count }
    }
}

fn take_step(machine: &mut Machine, limits: &Limits) -> Result<Taken, TraceError> {
    let (term, source_term, number) =
        (machine.control(), machine.source_term(), machine.steps() + 1);
    match machine.step(limits) {
        Ok(step) => Ok(Taken { step, term, source_term }),
        Err(Halt::Limit(limit)) => Err(TraceError::Limit(limit)),
        Err(Halt::Interrupted) => Err(TraceError::Interrupted),
        Err(Halt::Done | Halt::Stuck(_)) => {
            let what = format!("its program does not get to step {number}");
            Err(TraceError::Damaged { offset: 0, what })
        }
    }
}
