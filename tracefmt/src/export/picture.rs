//! A picture of one state: its boxes and its caption.

use amort_machine::cek::{Machine, Step, Variable};
use amort_machine::value::Pointer;
use amort_machine::{Limits, Outcome};

use super::boxes::Node;
use super::sketch::{Lists, Sketch};
use crate::{Trace, TraceError};

/// The variables and live cells of one state.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(super) title: String,
    pub(super) caption: Vec<String>,
    pub(super) nodes: Vec<Node>,
}

impl Picture {
    /// No picture has more boxes, whatever is asked for.
    pub const MOST_BOXES: usize = 1000;

    /// Draws a state in at most so many boxes, those nearest to the variables first.
    pub fn of(machine: &Machine, most_boxes: usize) -> Picture {
        Picture::after(None, machine, most_boxes)
    }

    /// Draws what these variables reach in a machine's heap, and marks some cells. A long list of
    /// plain values is one box, with its ends and its length.
    pub fn of_variables(
        machine: &Machine,
        variables: &[Variable],
        marked: &[Pointer],
        most_boxes: usize,
    ) -> Picture {
        Picture::draw(machine, variables, marked, most_boxes, Lists::Abridged)
    }

    /// Draws the state after `step` steps of a trace, and marks the cells that the last touched.
    pub fn at(
        trace: &mut Trace,
        step: u64,
        most_boxes: usize,
        limits: &Limits,
    ) -> Result<Picture, TraceError> {
        super::check(trace, step)?;
        let machine = trace.state_at(step, limits)?;
        let mut picture = Picture::after(recorded_step(trace, step)?, &machine, most_boxes);
        if let Ok(Outcome::Stuck { reason, message }) = trace.summary().map(|it| &it.outcome)
            && step == trace.steps()
        {
            picture.caption.insert(1, format!("stuck ({reason}): {message}"));
        }
        Ok(picture)
    }

    /// Draws a state with the step that led to it, and marks the cells that this touched.
    pub fn after(last: Option<Step>, machine: &Machine, most_boxes: usize) -> Picture {
        let touched: Vec<_> = last.iter().flat_map(Step::cells).collect();
        let variables = machine.source_variables();
        let mut picture = Picture::draw(machine, &variables, &touched, most_boxes, Lists::Whole);
        let (step, model, cost) = (machine.steps(), machine.model(), machine.cost());
        let mut heading = format!("step {step} under {model}, cost {cost}");
        if let Some(last) = last.filter(|it| it.cells().next().is_some() || it.function().is_some())
        {
            heading += &format!(": ({}) {}", last.rule(), last.describe(machine.program()));
        }
        picture.title = format!("The heap at {heading}");
        picture.caption.insert(0, heading);
        picture
    }

    fn draw(
        machine: &Machine,
        variables: &[Variable],
        marked: &[Pointer],
        most_boxes: usize,
        lists: Lists,
    ) -> Picture {
        let most_boxes = most_boxes.min(Picture::MOST_BOXES);
        let (mut nodes, left_out) = Sketch::draw(machine, variables, most_boxes, lists);
        for node in &mut nodes {
            node.is_touched = node.cell.is_some_and(|cell| marked.contains(&cell));
        }
        Picture { title: "The heap".to_owned(), caption: left_out.into_iter().collect(), nodes }
    }
}

/// The step with this number; 0 has none.
fn recorded_step(trace: &mut Trace, number: u64) -> Result<Option<Step>, TraceError> {
    let record = trace.records.iter().rfind(|it| it.steps > 0 && it.step < number);
    let Some(&record) = record else { return Ok(None) };
    trace.chunk_at(record)?.steps().nth((number - record.step - 1) as usize).transpose()
}
