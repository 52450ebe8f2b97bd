//! Verdicts for people.

use amort_machine::prove::{Extent, Gap, Verdict};
use amort_machine::source::{Style, printable};

use super::{Tried, accounts};
use crate::commands::check::text::{heading, refutation};
use crate::output::Output;
use crate::render::{counted, grouped, indented, table};

pub fn report(tried: &Tried, output: &Output) -> String {
    let Tried { claim, source, options, report, .. } = tried;
    let (sources, style) = (source.module.program.sources(), output.style(&source.folder));
    let word = match &report.verdict {
        Verdict::Proved(extent) => {
            let part = if report.not_proved.is_empty() { "" } else { "costs " };
            format!("{part}proved up to size {}", grouped(extent.size))
        }
        _ => tried.word().to_owned(),
    };
    let heading = heading(tried.path, source, claim, options.scale);
    let mut parts = vec![match &report.verdict {
        Verdict::Proved(extent) => proof(tried, *extent),
        Verdict::Refuted(found) => refutation(source, claim, found, tried.finding(), &style),
        Verdict::Unproved(gap) => failure(tried, gap, &style),
        Verdict::Skipped(why) => why.clone(),
        Verdict::Faulty(report) => report.render(sources, &style),
        _ => String::new(),
    }];
    parts.extend([held(tried), constants(tried), least(tried)].into_iter().flatten());
    parts.extend(report.explanation.as_ref().map(|it| accounts::text(tried, it)));
    let details = indented(&parts.join("\n\n"));
    format!("{}: {}\n{details}", output.paint(tried.status(), &word), printable(&heading))
}

pub fn summary(all: &[Tried]) -> String {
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

fn proof(tried: &Tried, extent: Extent) -> String {
    let reuse = if tried.claim.sequential { "without reuse" } else { "with any reuse" };
    let mut text = format!(
        "The bounds hold for every usage, of any length and {reuse}, in which no version is\n\
         larger than {}. That took {}. It says nothing about larger versions.",
        grouped(extent.size),
        counted(extent.states as u64, "state"),
    );
    if !tried.report.not_proved.is_empty() {
        let names: Vec<_> = tried.report.not_proved.iter().map(|it| format!("`{it}`")).collect();
        text += &format!("\nNot proved: {}. Test with `amort check`.", names.join(", "));
    }
    text
}

fn failure(tried: &Tried, gap: &Gap, style: &Style) -> String {
    let report = gap.report.render(tried.source.module.program.sources(), style);
    if gap.way.steps.is_empty() {
        return report;
    }
    let (size, way) = (grouped(gap.size), printable(&gap.way.describe(tried.claim)).into_owned());
    format!(
        "{report}\n\nThe shortest way to that operation, at size {size}: {way}.\n\
         No counterexample was found, so the claim may still be true."
    )
}

fn held(tried: &Tried) -> Option<String> {
    let Extent { size, .. } = tried.report.held.filter(|held| held.size > 0)?;
    let is_proved = matches!(tried.report.verdict, Verdict::Proved(_));
    (!is_proved).then(|| format!("The proof held up to size {}.", grouped(size)))
}

fn constants(tried: &Tried) -> Option<String> {
    let constants = &tried.report.constants;
    constants.first()?;
    let mut rows = [vec!["size".to_owned()], vec!["constant".to_owned()]];
    for &(size, constant) in constants {
        rows[0].push(grouped(size));
        rows[1].push(grouped(constant));
    }
    let trend = match tried.report.is_settling() {
        Some(true) => "It is settling: it is the same at the last three sizes.",
        Some(false) => "It is not settling: it is different at each of the last three sizes.",
        None => "It is not clear yet whether it is settling. Try a larger --max-size.",
    };
    let table = table(&format!("l{}", "r".repeat(constants.len())), &rows);
    Some(format!("The least whole constant that could be proved:\n{}\n{trend}", indented(&table)))
}

fn least(tried: &Tried) -> Option<String> {
    let Verdict::Proved(Extent { size, .. }) = tried.report.verdict else { return None };
    if tried.report.least.is_empty() {
        return tried.options.finds_least.then(|| "No lower bounds were found.".to_owned());
    }
    let bounds = tried.claim.operations.iter().zip(&tried.report.least);
    let rows = bounds
        .map(|(it, bound)| [&it.name, &format!("costs {bound}")].map(|it| printable(it).into()));
    Some(format!(
        "These bounds can be proved together up to size {}, and no number in them can be lowered\n\
         alone. At a larger size they may not hold.\n{}",
        grouped(size),
        indented(&table("ll", &rows.collect::<Vec<[String; 2]>>())),
    ))
}
