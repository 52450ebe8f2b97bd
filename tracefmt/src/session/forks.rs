//! Makes branches, and names their results.

use amort_machine::cek::{Machine, Variable};
use amort_machine::core::Language;
use amort_machine::source::{Diagnostic, SourceError};
use amort_machine::{Limits, Outcome, lower};

use super::branch::Fork;
use super::timeline::{Timeline, recorded_work};
use super::{Branch, BranchId, Place, Result, Session, SessionError};
use crate::Origin;

impl Session {
    /// Evaluates an expression on the heap of this place, as a new branch. The session stays where
    /// it is. A fork that is stuck, at a limit or interrupted is a branch too.
    pub fn fork(&mut self, expression: &str) -> Result<BranchId> {
        self.fork_at([self.place()], expression).map(|[branch]| branch)
    }

    /// Forks at each of several places, or at none if the expression is in error at any.
    pub fn fork_at<const N: usize>(
        &mut self,
        places: [Place; N],
        expression: &str,
    ) -> Result<[BranchId; N]> {
        let mut starts = Vec::new();
        for from in places {
            let state = match from == self.place() {
                true => self.moment.machine.clone(),
                false => self.timeline(from.branch).state_at(from.step)?,
            };
            let result_name = state.result().and(self.branch(from.branch).name.clone());
            let fork = Fork { from, expression: expression.to_owned(), result_name };
            starts.push((self.start(&fork, &state)?, fork));
        }
        let run = |((start, origin), fork)| {
            Ok(Branch::new(Timeline::record(start, origin, &self.limits)?, Some(fork)))
        };
        let branches = starts.into_iter().map(run).collect::<Result<Vec<_>>>()?;
        let first = self.branches.len();
        self.branches.extend(branches);
        Ok(std::array::from_fn(|offset| BranchId(first + offset)))
    }

    /// Names the result of a branch. The result points into that branch's heap, so only forks from
    /// its end see the name, and in turn the forks of those.
    pub fn name_result(&mut self, branch: BranchId, name: &str) -> Result<()> {
        self.check_name(name)?;
        match self.branch(branch).summary().map(|summary| &summary.outcome) {
            Some(Outcome::Done { .. }) => self.branches[branch.0].name = Some(name.to_owned()),
            _ => return Err(SessionError::NoResult(branch)),
        }
        Ok(())
    }

    /// Fails unless a variable could have this name.
    pub fn check_name(&self, name: &str) -> Result<()> {
        let program = self.moment.machine.program();
        let (is_one_word, identity) = if program.language() == Language::Ocaml {
            let is_word = name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c))
                && name.starts_with(|c: char| c.is_lowercase() || c == '_')
                && !["_", "true", "false"].contains(&name);
            (is_word, format!("fun {name} -> {name}"))
        } else {
            (
                !name.contains(|c: char| c.is_whitespace() || "|,/".contains(c)),
                format!("|{name}| {name}"),
            )
        };
        let is_name = is_one_word && lower::extend(program, &identity, &[]).is_ok();
        if is_name { Ok(()) } else { Err(SessionError::BadName(name.to_owned())) }
    }

    /// The variables that a fork at this place sees, oldest first, with OCaml's top-level values.
    pub fn variables(&self) -> Vec<Variable> {
        let machine = &self.moment.machine;
        let mut variables = machine.source_variables();
        if let Some(result) = named_result(machine, &self.branch(self.current).name) {
            variables.retain(|variable| variable.name != result.name);
            variables.push(result);
        }
        variables
    }

    /// What a [`Recorder`](crate::Recorder) needs to write a branch as a trace: the very one that
    /// forking its parent's trace gives. A run that was interrupted stops at a limit instead.
    pub fn restart(&mut self, branch: BranchId) -> Result<(Machine, Origin, Limits)> {
        let Branch { timeline, fork, .. } = self.branch(branch);
        let as_far_as_it_got = timeline.limits.with_max_steps(recorded_work(&timeline.trace));
        let limits = match (timeline.trace.summary().map(|summary| &summary.outcome), fork) {
            (Ok(Outcome::Interrupted) | Err(_), _) => as_far_as_it_got,
            (_, Some(_)) => self.limits.clone(),
            // The first run may have been recorded under other limits.
            (Ok(Outcome::Limit { .. }), None) => as_far_as_it_got,
            (_, None) => timeline.limits.clone(),
        };
        let Some(fork) = self.branch(branch).fork.clone() else {
            let timeline = self.timeline(branch);
            return Ok((timeline.first_state()?, timeline.trace.origin().clone(), limits));
        };
        // Not from the ladder: a state's last collection decides where the snapshots fall.
        let parent = self.timeline(fork.from.branch);
        let state = parent.trace.state_at(fork.from.step, &parent.limits)?;
        let (start, origin) = self.start(&fork, &state)?;
        Ok((start, origin, limits))
    }

    fn start(&mut self, fork: &Fork, state: &Machine) -> Result<(Machine, Origin)> {
        let result = named_result(state, &fork.result_name);
        let start = state.fork(&fork.expression, result.as_slice());
        let start = start.map_err(|error| self.locate_missing_name(error, fork, state))?;
        let parent = &mut self.timeline(fork.from.branch).trace;
        let run = parent.run_id()?;
        Ok((start, parent.origin().fork(run, fork.from.step, &fork.expression)))
    }

    /// Says where an unknown name is known, if it is that of a result.
    fn locate_missing_name(&self, error: SourceError, fork: &Fork, state: &Machine) -> SourceError {
        let Some(span) = error.diagnostic.span() else { return error };
        let name = error.sources.text(span);
        let is_known = fork.result_name.as_deref() == Some(name)
            || state.visible_variables().iter().any(|variable| variable.name == name);
        let owner = self.branches().rfind(|(_, branch)| branch.name() == Some(name));
        let Some((owner, _)) = owner.filter(|_| !is_known) else { return error };
        let diagnostic = Diagnostic::new(format!("`{name}` belongs to another heap"))
            .at(span, format!("the result of {owner}"))
            .help(format!("fork from the end of {owner}, or from a branch that you fork there"));
        SourceError { diagnostic, ..error }
    }
}

fn named_result(state: &Machine, name: &Option<String>) -> Option<Variable> {
    Some(Variable { name: name.clone()?, value: state.result()?.clone() })
}
