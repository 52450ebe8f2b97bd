//! Verdicts as text.

use amort_machine::prove::{Extent, ProofFailure, Verdict};
use amort_machine::source::{Style, printable};

use super::{ClaimResult, accounts};
use crate::commands::check::text::{heading, refutation};
use crate::output::Output;
use crate::render::{counted, grouped, indented, table};

pub fn report(result: &ClaimResult, output: &Output) -> String {
    let ClaimResult { claim, source, options, report, .. } = result;
    let (sources, style) = (source.module.program.sources(), output.style(&source.folder));
    let word = match &report.verdict {
        Verdict::Proved(extent) => {
            let part = if report.not_proved.is_empty() { "" } else { "costs " };
            format!("{part}proved up to size {}", grouped(extent.size))
        }
        _ => result.word().to_owned(),
    };
    let heading = heading(result.path, source, claim, options.scale);
    let mut parts = vec![match &report.verdict {
        Verdict::Proved(extent) => proof(result, *extent),
        Verdict::Refuted(found) => refutation(source, claim, found, result.finding(), &style),
        Verdict::Unproved(failure) => unproved(result, failure, &style),
        Verdict::Skipped(why) => why.clone(),
        Verdict::Faulty(report) => report.render(sources, &style),
        _ => String::new(),
    }];
    parts.extend([proved_up_to(result), constants(result), least(result)].into_iter().flatten());
    parts.extend(report.explanation.as_ref().map(|it| accounts::text(result, it)));
    let details = indented(&parts.join("\n\n"));
    format!("{}: {}\n{details}", output.paint(result.status(), &word), printable(&heading))
}

pub fn summary(all: &[ClaimResult]) -> String {
    let kinds = [
        ("proved", "proved up to the size shown"),
        ("refuted", "refuted"),
        ("unproved", "unproved"),
        ("error", "in error"),
        ("skipped", "skipped"),
    ];
    let counts = kinds.iter().filter_map(|(word, phrase)| {
        let count = all.iter().filter(|it| it.word() == *word).count();
        (count > 0).then(|| format!("{count} {phrase}"))
    });
    format!("{} claims: {}", all.len(), counts.collect::<Vec<_>>().join(", "))
}

fn proof(result: &ClaimResult, extent: Extent) -> String {
    let reuse = if result.claim.sequential { "without reuse" } else { "with any reuse" };
    let mut text = format!(
        "The bounds hold for every usage, of any length and {reuse}, in which no version is\n\
         larger than {}. That took {}. It says nothing about larger versions.",
        grouped(extent.size),
        counted(extent.states as u64, "state"),
    );
    if !result.report.not_proved.is_empty() {
        let names: Vec<_> = result.report.not_proved.iter().map(|it| format!("`{it}`")).collect();
        text += &format!("\nNot proved: {}. Test with `amort check`.", names.join(", "));
    }
    text
}

fn unproved(result: &ClaimResult, failure: &ProofFailure, style: &Style) -> String {
    let report = failure.report.render(result.source.module.program.sources(), style);
    if failure.usage.steps.is_empty() {
        return report;
    }
    let (size, usage) =
        (grouped(failure.size), printable(&failure.usage.describe(result.claim)).into_owned());
    format!(
        "{report}\n\nThe shortest way to that operation, at size {size}: {usage}.\n\
         No counterexample was found, so the claim may still be true."
    )
}

fn proved_up_to(result: &ClaimResult) -> Option<String> {
    let Extent { size, .. } =
        result.report.proved_up_to.filter(|proved_up_to| proved_up_to.size > 0)?;
    let is_proved = matches!(result.report.verdict, Verdict::Proved(_));
    (!is_proved).then(|| format!("The proof held up to size {}.", grouped(size)))
}

fn constants(result: &ClaimResult) -> Option<String> {
    let constants = &result.report.constants;
    constants.first()?;
    let mut rows = [vec!["size".to_owned()], vec!["constant".to_owned()]];
    for &(size, constant) in constants {
        rows[0].push(grouped(size));
        rows[1].push(grouped(constant));
    }
    let trend = match result.report.is_settling() {
        Some(true) => "It is settling: it is the same at the last three sizes.",
        Some(false) => "It is not settling: it is different at each of the last three sizes.",
        None => "It is not clear yet whether it is settling. Try a larger --max-size.",
    };
    let table = table(&format!("l{}", "r".repeat(constants.len())), &rows);
    Some(format!("The least whole constant that could be proved:\n{}\n{trend}", indented(&table)))
}

fn least(result: &ClaimResult) -> Option<String> {
    let Verdict::Proved(Extent { size, .. }) = result.report.verdict else { return None };
    if result.report.least.is_empty() {
        return result.options.finds_least.then(|| "No smaller bounds were found.".to_owned());
    }
    let bounds = result.claim.operations.iter().zip(&result.report.least);
    let rows = bounds
        .map(|(it, bound)| [&it.name, &format!("costs {bound}")].map(|it| printable(it).into()));
    Some(format!(
        "These bounds can be proved together up to size {}, and no number in them can be lowered\n\
         alone. At a larger size they may not hold.\n{}",
        grouped(size),
        indented(&table("ll", &rows.collect::<Vec<[String; 2]>>())),
    ))
}
