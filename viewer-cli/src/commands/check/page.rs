//! Verdicts as a page.

use std::path::Path;

use amort_machine::claims::{Clause, Counterexample, Failure, Verdict, Witness};

use super::{Checked, FileError, text};
use crate::finding::Finding;
use crate::page::{Curve, Entry, Page, Pen, Plot, Row, Section, Tone};
use crate::render::counted;
use crate::status::{Result, Status};

const CAPTION: &str = "The most that one operation was seen to cost, on versions up to size n. For \
    a bound with an O, also the constant that usages of length n needed: if that keeps rising, the \
    bound is false.";
const EVIDENCE: &str = "The constant that the O needs keeps rising with the length of the usages. \
    That is evidence and not a proof, since no finite usage disproves an O.";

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
            caption: CAPTION,
            plots: file.iter().flat_map(plots).collect(),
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

fn plots<'a>(Checked { claim, report, .. }: &'a Checked) -> impl Iterator<Item = Plot> + 'a {
    claim.operations.iter().enumerate().filter_map(|(number, operation)| {
        let costs = report.coverage.costs_by_size(number).map(|(n, cost)| (n as f64, cost as f64));
        let worst = Curve {
            label: "most expensive call".into(),
            pen: Pen::Dashed,
            points: costs.collect(),
        };
        let constants = report.curves.iter().filter(|it| it.operation == number).map(|it| Curve {
            label: format!("constant for {}", it.clause),
            pen: match it.clause {
                Clause::Costs => Pen::Orange,
                Clause::Worst => Pen::Blue,
                Clause::Depth => Pen::Green,
                _ => Pen::Purple,
            },
            points: it.points.iter().map(|&(n, constant)| (n as f64, constant)).collect(),
        });
        let curves: Vec<_> = constants.chain([worst]).filter(|it| it.points.len() > 1).collect();
        let title = format!("{}: {}", claim.name, operation.name);
        (!curves.is_empty()).then_some(Plot { title, across: "n", curves })
    })
}

fn entry<'a>(checked: &Checked, found: &Counterexample, finding: &'a Finding<'a>) -> Entry<'a> {
    let program = &checked.source.module.program;
    let stuck = match &found.failure {
        Failure::Stuck(_, report) => {
            let report = Finding::stuck_report(Some(finding), report);
            Some(report.render(program.sources(), &checked.plain_style()))
        }
        _ => None,
    };
    let name = finding.name(finding.expensive());
    let fault = if stuck.is_some() { "gets stuck" } else { "breaks its bound" };
    let growth = text::constants::finding(checked.claim, found);
    let evidence = growth.as_ref().map(|_| EVIDENCE.to_owned());
    let example = text::example(checked.claim, found) + ".";
    let witness = Witness::with_loops(program, checked.claim, &found.usage, found.repeat, "");
    Entry {
        title: growth.unwrap_or(format!("`{name}` {fault}")),
        summary: [format!("This refutes the claim `{}`.", checked.claim.name)]
            .into_iter()
            .chain(evidence)
            .chain([example])
            .collect(),
        finding,
        stuck,
        instructions: format!(
            "Put this at the end of `{}`, in the place of any `main`, and run it with `amort run`.",
            checked.path.display()
        ),
        program: witness.main().to_owned(),
    }
}
