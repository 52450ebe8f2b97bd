//! Compares one workload with its baseline, and updates that if asked to.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use amort_machine::source::Loaded;
use amort_machine::{Model, Outcome, lower};
use amort_tracefmt::Trace;
use amort_tracefmt::diff::{self, Diff, Options};

use super::discover::Candidate;
use super::{Gate, Row, Verdict};
use crate::commands::Context;
use crate::commands::diff::{self as comparison, Input};
use crate::input::{Source, SourceOptions, open_trace};
use crate::render::{grouped, outcome};
use crate::saving;
use crate::status::{Failure, Result};

pub struct Judge<'a> {
    pub gate: &'a Gate,
    pub context: &'a Context,
    pub sources: SourceOptions,
    pub options: Options,
}

impl Judge<'_> {
    /// Gives `None` for a source that is no workload.
    pub fn workload(&self, candidate: &Candidate) -> Option<Row> {
        let start = Instant::now();
        let mut row = Row::new(Some(&candidate.source), Some(&candidate.baseline), Verdict::New);
        match self.fill(candidate, &mut row) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(failure) => row.fail(&failure),
        }
        Some(Row { seconds: start.elapsed().as_secs_f64(), ..row })
    }

    pub fn orphan(&self, baseline: &PathBuf) -> Row {
        let mut row = Row::new(None, Some(baseline), Verdict::Orphaned);
        row.old_cost =
            Trace::open(baseline).ok().and_then(|it| Some(it.summary().ok()?.totals.cost));
        row.remark = "it has no workload".to_owned();
        match self.gate.update.then(|| fs::remove_file(baseline)) {
            Some(Ok(())) => row.is_updated = true,
            Some(Err(error)) => row.fail(&Failure::cannot("remove", baseline, error)),
            None => {}
        }
        row
    }

    /// Gives whether the source is a workload.
    fn fill(&self, candidate: &Candidate, row: &mut Row) -> Result<bool> {
        let Candidate { source: path, baseline, .. } = candidate;
        let source = Source::read(path, &self.sources)?;
        let old = (!matches!(baseline.try_exists(), Ok(false))).then(|| open_baseline(baseline));
        if source.module.main.is_none() && !must_run(candidate, &source, old.as_ref()) {
            return Ok(false);
        }
        row.warnings = source.warnings(&self.context.output);
        self.refuse_rivals(candidate)?;
        let Some(old) = old.transpose()? else {
            let mut new = Input::of_source(path, &source, None, None, None)?;
            return self.first_run(&mut new, baseline, row).map(|()| true);
        };
        row.old_cost = old.summary().ok().map(|summary| summary.totals.cost);
        let model = self.gate.update.then(|| changed_model(&source, &old)).flatten();
        let mut new = Input::of_source(path, &source, Some(&old), model, None)?;
        self.compare(&mut Input::of_trace(baseline, old), &mut new, row).map(|()| true)
    }

    fn refuse_rivals(&self, candidate: &Candidate) -> Result<()> {
        let has_main = |it: &&PathBuf| {
            Source::read(it, &self.sources).is_ok_and(|source| source.module.main.is_some())
        };
        let Some(rival) = candidate.rivals.iter().find(has_main) else { return Ok(()) };
        let (rival, baseline) = (rival.display(), candidate.baseline.display());
        let why = format!("{rival} would have the same baseline, {baseline}; rename one of them");
        Err(Failure::cannot("gate", &candidate.source, why))
    }

    fn first_run(&self, new: &mut Input, baseline: &Path, row: &mut Row) -> Result<()> {
        row.remark = "it has no baseline".to_owned();
        if self.gate.update {
            return self.record(new, baseline, row);
        }
        let run = diff::profile(&mut new.run, &self.options.limits);
        let run = run.map_err(|error| Failure::of_trace(&new.path, error))?;
        row.new_cost = (!run.was_stopped()).then_some(run.cost);
        Failure::if_unsupported(&new.path, &run.outcome)
    }

    fn compare(&self, old: &mut Input, new: &mut Input, row: &mut Row) -> Result<()> {
        let diff = comparison::compare(old, new, &self.options, self.gate.update)?;
        row.new_cost = (!diff.new.was_stopped()).then_some(diff.new.cost);
        (row.verdict, row.remark) = self.verdict(&diff);
        if row.verdict != Verdict::Passed {
            row.cause = comparison::explain(&diff, [old, new], &self.options, self.gate.most);
        }
        let is_same = diff.verdict == diff::Verdict::Same && diff.old.model == diff.new.model;
        if self.gate.update && !is_same && !diff.new.was_stopped() {
            self.record(new, &old.path, row)?;
        }
        Ok(())
    }

    fn verdict(&self, diff: &Diff) -> (Verdict, String) {
        let (old, new) = (diff.old.cost, diff.new.cost);
        let allowed = |allowance: diff::Allowance| allowance.most(old) - old;
        let failed = |remark: &str| (Verdict::Failed, remark.to_owned());
        let undecided = |remark: &str| (Verdict::Undecided, remark.to_owned());
        match (&diff.old.outcome, &diff.new.outcome, diff.gate(self.gate.max_increase)) {
            (_, stopped, _) if diff.new.was_stopped() => {
                (Verdict::Undecided, outcome::line(stopped, diff.new.model))
            }
            (Outcome::Stuck { reason, .. }, ..) if diff.verdict == diff::Verdict::Same => {
                (Verdict::Passed, format!("stuck ({reason}), as its baseline is"))
            }
            (Outcome::Stuck { .. }, Outcome::Stuck { .. }, _) => {
                failed("it is stuck after other events than its baseline")
            }
            (Outcome::Stuck { .. }, ..) => failed("it finishes, and its baseline is stuck"),
            _ if diff.old.was_stopped() => undecided("its baseline stops before the end"),
            (_, Outcome::Stuck { reason, .. }, _) => failed(&format!("it is stuck ({reason})")),
            (.., diff::Gate::OtherValue) => failed("it gives another value"),
            (.., diff::Gate::TooCostly) => failed(&format!(
                "its cost rises by more than {}",
                grouped(allowed(self.gate.max_increase))
            )),
            (.., gate) => match self.gate.max_decrease.map(allowed) {
                Some(most) if old - new > most => {
                    failed(&format!("its cost falls by more than {}", grouped(most)))
                }
                _ if gate == diff::Gate::Passed => (Verdict::Passed, String::new()),
                _ => undecided("a limit keeps the values from being compared"),
            },
        }
    }

    fn record(&self, new: &mut Input, baseline: &Path, row: &mut Row) -> Result<()> {
        let recording = new.record(baseline, self.context)?;
        row.new_cost = Some(recording.cost);
        if let Some(folder) = baseline.parent() {
            fs::create_dir_all(folder)
                .map_err(|it| Failure::cannot("make the folder", folder, it))?;
        }
        saving::update(baseline, |out| out.write_all(&recording.bytes))?;
        row.is_updated = true;
        Ok(())
    }
}

fn open_baseline(path: &Path) -> Result<Trace> {
    let whole = open_trace(path, &SourceOptions::default()).and_then(|mut trace| {
        let checked = trace.summary().map(drop).and_then(|()| trace.verify());
        checked.map(|()| trace).map_err(|error| Failure::of_trace(path, error))
    });
    whole.map_err(|it| Failure::bad_input(it.plain_text() + "; remove it to record a new baseline"))
}

/// Whether a source without a `main` is a workload all the same. Its baseline may evaluate an
/// expression, or a syntax error may hide its `main`; that baseline must not pass for an orphan.
fn must_run(candidate: &Candidate, source: &Source, baseline: Option<&Result<Trace>>) -> bool {
    let has_expression =
        |trace: &Trace| trace.origin().expression.is_some() && trace.origin().branches.is_empty();
    let is_its_own = |baseline: &Result<Trace>| {
        !source.module.warnings.is_empty() || baseline.as_ref().is_ok_and(has_expression)
    };
    candidate.is_named || candidate.rivals.is_empty() && baseline.is_some_and(is_its_own)
}

/// The model that `main` now names, if it named the baseline's when that was recorded. Otherwise
/// the baseline's model was chosen with `--model`, and stays.
fn changed_model(source: &Source, baseline: &Trace) -> Option<Model> {
    let model = Some(source.model()).filter(|&model| model != baseline.model())?;
    let program = baseline.code().program();
    let (_, file) = program.sources().files().next()?;
    let root = Loaded { identity: String::new(), bytes: file.text.clone().into_bytes() };
    let earlier = lower::compile_as(program.language(), &file.name, root, &mut source.files());
    let named = earlier.ok().map(|it| it.main.map_or(Model::Real, |main| main.model));
    named.is_none_or(|named| named == baseline.model()).then_some(model)
}
