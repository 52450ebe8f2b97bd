//! The full account of a stuck run.

use super::history::{CellChange, Past};
use super::rules::is_same;
use super::stuck::Problem;
use super::trail::{Occurrence, Provenance, Trail};
use super::{CellHistory, FrameKind, Machine, Stuck};
use crate::Limits;
use crate::core::{Atom, TermId};
use crate::source::{Diagnostic, Span};

/// How many of the innermost and of the outermost calls are listed.
const LISTED_CALLS: usize = 6;
const MAX_QUOTED_CHARS: usize = 48;
const OLDER: &str = "it is older than this evaluation";

impl Machine {
    /// Explains why this machine is stuck: the expression, the cell and where it was made, who paid
    /// into it or spent from it, and the calls that led here. It finds out by running again from
    /// `start`, the first state of the same run.
    pub fn explain(&self, stuck: &Stuck, start: &Machine, limits: &Limits) -> Diagnostic {
        self.account_alone(stuck, start, vec![OLDER.into()], limits)
    }

    /// Like [`explain`](Self::explain), for a fork made after `step` steps of the run that begins
    /// with `parent`. It runs those steps again too, to find what they did to the cell.
    pub fn explain_fork(
        &self,
        stuck: &Stuck,
        start: &Machine,
        (parent, step): (&Machine, u64),
        limits: &Limits,
    ) -> Diagnostic {
        let mut past = Vec::new();
        if let Some(cell) = stuck.cell().filter(|&cell| cell < start.heap().next_pointer()) {
            past.extend((cell < parent.heap().next_pointer()).then(|| OLDER.into()));
            past.extend(self.tell_steps(&Past::gather(parent, step, Some(cell), limits)));
            past.push(format!("the fork begins after step {step}, and counts its own steps"));
        }
        self.account_alone(stuck, start, past, limits)
    }

    /// For a run whose arguments come from no known evaluation.
    fn account_alone(
        &self,
        stuck: &Stuck,
        start: &Machine,
        past: Vec<String>,
        limits: &Limits,
    ) -> Diagnostic {
        let (report, mut trail) = (self.account(stuck, start, past, limits), Trail::default());
        trail.begin(Vec::new());
        self.mark_origin(report, stuck, start, trail, limits, |at| format!("step {}", at.step))
    }

    /// Marks where a value of the wrong kind was built, unless that is plain to see.
    pub(super) fn mark_origin(
        &self,
        report: Diagnostic,
        stuck: &Stuck,
        start: &Machine,
        trail: Trail,
        limits: &Limits,
        name: impl Fn(Occurrence) -> String,
    ) -> Diagnostic {
        let found = self.misused_slot(stuck).and_then(|it| trail.find(start, self, it, limits));
        let Some(Provenance { built, stored, is_local }) = found else { return report };
        let span = |term| self.program().span(term);
        let (origin, used) = (span(built.term), span(stuck.term()));
        if is_local && origin.file == used.file && (used.start..used.end).contains(&origin.start) {
            return report;
        }
        let report = report.also(origin, format!("the value was built here, by {}", name(built)));
        match stored.filter(|it| span(it.term) != origin) {
            Some(it) => {
                report.also(span(it.term), format!("{} put it into a field here", name(it)))
            }
            None => report,
        }
    }

    /// The slot that holds the value of the wrong kind. A cell knows its own origin.
    fn misused_slot(&self, stuck: &Stuck) -> Option<u32> {
        let (Problem::Expected { found, .. } | Problem::Failed(_, found)) = &stuck.problem else {
            return None;
        };
        let is_here = stuck.term() == self.control() && stuck.cell().is_none();
        let atoms = self.code.at(stuck.term()).expr.atoms().into_iter().filter(|_| is_here);
        let mut slots =
            atoms.filter_map(|it| if let Atom::Slot(it) = it { Some(it) } else { None });
        slots.rfind(|&slot| is_same(self.state.environment.slot(slot), found))
    }

    /// `past` is what to say of a cell that is older than `start`.
    pub(super) fn account(
        &self,
        stuck: &Stuck,
        start: &Machine,
        past: Vec<String>,
        limits: &Limits,
    ) -> Diagnostic {
        let program = self.program();
        let history = Past::gather(start, self.steps(), stuck.cell(), limits);
        let blamed = self.blamed(stuck);
        let mut report = self.headline(stuck);

        if let Some(pointer) = stuck.cell() {
            if let Some(cell) = self.heap().get(pointer) {
                report = report.also(program.span(cell.origin), format!("{pointer} was made here"));
            }
            let mut lines = if pointer < start.heap().next_pointer() { past } else { Vec::new() };
            lines.extend(self.tell_steps(&history));
            report = report.note(format!("the history of {pointer}:\n{}", lines.join("\n")));
        }

        let mut sites: Vec<_> = history.calls.calls().copied().collect();
        sites.extend(stuck.within.iter().filter(|&&site| site != blamed));
        sites.retain(|&site| !self.code.is_internal(site) && !self.code.calls_definitions(site));
        let calls = self.list_calls(&sites, stuck.term());
        if !calls.is_empty() {
            report = report
                .note(format!("the calls that led here, latest first:\n{}", calls.join("\n")));
        }
        stuck.advice().into_iter().fold(report, Diagnostic::help)
    }

    /// What went wrong, and where.
    pub(crate) fn headline(&self, stuck: &Stuck) -> Diagnostic {
        let (program, step) = (self.program(), self.steps());
        let place = program.span(self.blamed(stuck));
        if !stuck.is_unsupported() {
            let title = format!("{} ({})", stuck.message(self), stuck.reason());
            let event = if stuck.exception().is_some() { "raised" } else { "no rule applies" };
            let label = format!("{event} after step {step}");
            return Diagnostic::new(title).kind("stuck").at(place, label);
        }
        let report = Diagnostic::new(stuck.fault(self)).kind("unsupported");
        match stuck.construct(program) {
            Some((_, span)) if span != place && !self.is_built_in(span) => {
                report.at(span, "").also(place, "the value that depends on it is needed here")
            }
            _ => report.at(place, format!("reached after step {step}")),
        }
    }

    fn is_built_in(&self, span: Span) -> bool {
        self.program().sources().file(span.file).is_built_in()
    }

    /// The expression at fault. A thunk is found short when its body ends, but the fault lies with
    /// forcing it. What OCaml's built-in library raises is blamed on the call of the library.
    pub fn blamed(&self, stuck: &Stuck) -> TermId {
        if matches!(stuck.problem, Problem::Uncaught(..)) {
            let mut terms = std::iter::once(stuck.term()).chain(self.frames().map(|it| it.site));
            let outside = terms.find(|&term| !self.is_built_in(self.program().span(term)));
            return outside.unwrap_or(stuck.term());
        }
        let is_short = matches!(stuck.problem, Problem::Underfunded { .. });
        let force = self.frames().find(|it| is_short && matches!(it.kind, FrameKind::Force { .. }));
        force.map_or(stuck.term(), |frame| frame.site)
    }

    fn tell_steps(&self, past: &Past) -> Vec<String> {
        let told = past.history.iter().flat_map(|it| self.tell_all(it, |at| format!("step {at}")));
        told.collect()
    }

    /// A line for each change, which starts with the `name` of its place.
    pub(super) fn tell_all<Place>(
        &self,
        history: &CellHistory<Place>,
        name: impl Fn(&Place) -> String,
    ) -> Vec<String> {
        let tell = |change: &CellChange<Place>| self.tell(&name(&change.place), change);
        let mut lines: Vec<_> = history.first.iter().map(tell).collect();
        if history.left_out > 0 {
            lines.push(format!("… {} more steps", history.left_out));
        }
        lines.extend(history.last.iter().map(tell));
        lines
    }

    fn tell<Place>(&self, name: &str, change: &CellChange<Place>) -> String {
        let program = self.program();
        let place = program.sources().locate(program.span(change.term));
        let told = format!("{name} {}, at {place}", change.step.describe(program));
        match change.during {
            Some(call) => format!("{told}, during {}", self.quote(program.span(call))),
            None => told,
        }
    }

    fn list_calls(&self, sites: &[TermId], innermost: TermId) -> Vec<String> {
        let inlined = |term| self.inlined_calls(term).take(LISTED_CALLS).map(|(_, call)| call);
        let lines = |sites: &[TermId]| -> Vec<String> {
            let spans = |&site| std::iter::once(self.program().span(site)).chain(inlined(site));
            sites.iter().rev().flat_map(spans).map(|span| self.quote(span)).collect()
        };
        let mut listed: Vec<_> = inlined(innermost).map(|call| self.quote(call)).collect();
        match sites.len().checked_sub(2 * LISTED_CALLS) {
            Some(left_out @ 2..) => {
                listed.extend(lines(&sites[LISTED_CALLS + left_out..]));
                listed.push(format!("… {left_out} more calls"));
                listed.extend(lines(&sites[..LISTED_CALLS]));
            }
            _ => listed.extend(lines(sites)),
        }
        listed
    }

    fn quote(&self, span: Span) -> String {
        let sources = self.program().sources();
        let text = sources.text(span);
        let shown: String =
            text.chars().take_while(|&c| c != '\n').take(MAX_QUOTED_CHARS).collect();
        let more = if shown.len() < text.len() { "…" } else { "" };
        format!("`{shown}{more}` at {}", sources.locate(span))
    }
}
