//! Verdicts as a page.

use std::path::Path;

use amort_machine::claims::{Counterexample, Failure, Verdict, Witness};

use super::{Checked, FileError, text};
use crate::finding::Finding;
use crate::page::{Entry, Page, Row, Section, Tone, sentence};
use crate::render::counted;
use crate::status::{Result, Status};

pub fn save(all: &[Checked], errors: &[FileError], path: &Path) -> Result<()> {
    let (mut sections, mut entries) = (Vec::new(), Vec::new());
    let findings: Vec<_> = all.iter().map(Checked::finding).collect();
    let mut findings = findings.iter();
    for file in all.chunk_by(|a, b| a.path == b.path) {
        let rows = file.iter().zip(&mut findings).map(|(checked, finding)| {
            let mut position = None;
            if let (Verdict::Refuted(found), Some(finding)) = (&checked.report.verdict, finding) {
                position = Some(entries.len());
                entries.push(entry(checked, found, finding));
            }
            row(checked, position)
        });
        sections.push(Section {
            title: file[0].path.display().to_string(),
            columns: &["claim", "counted", "result"],
            rows: rows.collect(),
            skipped: Vec::new(),
            caption: "",
            plots: Vec::new(),
        });
    }
    let unusable = errors.iter().map(|(path, message)| {
        format!("Could not use {}: {}", path.display(), message.lines().next().unwrap_or_default())
    });
    let warnings = all.iter().flat_map(Checked::warnings).map(|it| format!("Warning: {it}."));
    let subject = match &sections[..] {
        [only] => only.title.clone(),
        _ => counted(sections.len() as u64, "file"),
    };
    let notes = unusable.chain(warnings).collect();
    Page { subject, headline: headline(all), notes, sections, entries }.save(path)
}

fn headline(all: &[Checked]) -> String {
    let count = |status| all.iter().filter(|it| it.status() == status).count();
    let claims = counted(all.len() as u64, "claim");
    match (count(Status::Finding), all.len() - count(Status::Success), all) {
        (_, _, []) => "No claim could be checked".to_owned(),
        (1, _, [only]) => format!("The claim `{}` is refuted", only.claim.name),
        (0, 0, _) => format!("No counterexample was found to {claims}"),
        (0, open, _) => format!("{open} of {claims} could not be decided"),
        (1, ..) => format!("1 of {claims} is refuted"),
        (refuted, ..) => format!("{refuted} of {claims} are refuted"),
    }
}

fn row(checked: &Checked, entry: Option<usize>) -> Row {
    let Checked { claim, report, .. } = checked;
    let tried = counted(report.coverage.tried, "operation");
    let (tone, result) = match &report.verdict {
        Verdict::Passed => (Tone::Good, format!("no counterexample in {tried}")),
        Verdict::Refuted(found) => (Tone::Bad, text::story(claim, found)),
        Verdict::Faulty(report) => (Tone::Bad, report.title().to_owned()),
        Verdict::Limit(report) => (Tone::Warning, report.title().to_owned()),
        Verdict::Interrupted => (Tone::Warning, format!("interrupted after {tried}")),
    };
    let usages = if claim.sequential { "in sequence" } else { "with reuse" };
    let cells = vec![claim.name.clone(), format!("{usages}, under {}", claim.model), result];
    Row { cells, offending: Vec::new(), verdict: checked.word().to_owned(), tone, entry }
}

fn entry<'a>(checked: &Checked, found: &Counterexample, finding: &'a Finding<'a>) -> Entry<'a> {
    let program = &checked.source.module.program;
    let stuck = match &found.failure {
        Failure::Stuck(_, report) => Some(report.render(program.sources(), &checked.plain_style())),
        _ => None,
    };
    let name = finding.name(finding.expensive());
    let fault = if stuck.is_some() { "gets stuck" } else { "breaks its bound" };
    let story = text::story(checked.claim, found);
    Entry {
        title: format!("`{name}` {fault} in the claim `{}`", checked.claim.name),
        summary: vec![sentence(&format!("call {story}"))],
        finding,
        stuck,
        instructions: format!(
            "Put this at the end of `{}`, in the place of any `main`, and run it with `amort run`.",
            checked.path.display()
        ),
        program: Witness::with_loops(program, checked.claim, &found.usage, None, "")
            .main()
            .to_owned(),
    }
}
