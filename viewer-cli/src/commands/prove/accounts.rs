//! `--explain`: what each operation of a usage paid, and what is still owed.

use amort_machine::claims::{Argument, Step};
use amort_machine::lower::{Claim, ParameterKind};
use amort_machine::prove::{Account, Debits, Explanation, Verdict};
use amort_machine::source::{Location, Sources, Span, printable};
use serde_json::{Value, json};

use super::ClaimResult;
use crate::commands::check::json::step_json;
use crate::render::{clipped, grouped, indented, table};

/// The most operations that are listed, and characters that are quoted of a `lazy`.
const LISTED_OPERATIONS: usize = 48;
const QUOTED_CHARACTERS: usize = 60;

pub fn text(result: &ClaimResult, explanation: &Explanation) -> String {
    let (claim, sources) = (result.claim, result.source.module.program.sources());
    let skipped = explanation.accounts.len().saturating_sub(LISTED_OPERATIONS);
    let accounts = &explanation.accounts[skipped..];
    let places = places(accounts);
    let list = |debits: &[Debits], word: &str| {
        let each = debits.iter().map(|it| {
            let thunks =
                if it.thunks > 1 { format!(" ({} thunks)", it.thunks) } else { String::new() };
            format!("{} {word} {}{thunks}", grouped(it.amount), name(sources, it.place, &places))
        });
        each.collect::<Vec<_>>().join(", ")
    };
    let heads =
        ["operation", "size", "allowance", "own cost", "to force", "ahead", "still owed", "saved"];
    let mut rows = vec![heads.map(String::from)];
    rows.extend((skipped + 1..).zip(accounts).map(|(number, account)| {
        [
            call(claim, number, &account.operation),
            grouped(account.size),
            grouped(account.allowance),
            grouped(account.own_cost),
            list(&account.forced, "to"),
            list(&account.paid_ahead, "to"),
            list(&account.owed, "at"),
            grouped(account.savings),
        ]
    }));
    let table = table(if claim.sequential { "lrrrlllr" } else { "lrrrlll" }, &rows);

    let usage = match (&result.report.verdict, skipped) {
        (Verdict::Proved(_), _) => "A typical usage",
        (_, 0) => "The way to the operation that ended the proof",
        _ => "The end of the way to the operation that ended the proof",
    };
    let rest = if claim.sequential { "is saved" } else { "is lost" };
    let legend = legend(sources, &places);
    format!(
        "{usage}:\n\
         Each operation pays its own cost, and the debits of the thunks that it forces.\n\
         With the rest it pays thunks ahead, {}. What is then left {rest}.\n\n{table}{legend}",
        explanation.order,
    )
}

fn call(claim: &Claim, number: usize, step: &Step) -> String {
    let operation = &claim.operations[step.operation];
    let arguments = step.arguments.iter().zip(&operation.parameters).map(|pair| match pair {
        (Argument::Version(version), _) => format!("v{version}"),
        (_, parameter) if parameter.kind == ParameterKind::Int => parameter.name.clone(),
        (Argument::Int(number), _) => number.to_string(),
    });
    let result = if operation.is_query { String::new() } else { format!("v{number} = ") };
    printable(&(result + &claim.call(step.operation, arguments.collect()))).into_owned()
}

/// Each `lazy` that the accounts name, in the order of the source.
fn places(accounts: &[Account]) -> Vec<Span> {
    let debits =
        accounts.iter().flat_map(|it| it.forced.iter().chain(&it.paid_ahead).chain(&it.owed));
    let mut places: Vec<_> = debits.map(|debits| debits.place).collect();
    places.sort_by_key(|place| (place.file.index(), place.start));
    places.dedup();
    places
}

/// `line 12` in the claim's file, and `stream.amort:12` in another. The column follows if another
/// of the `places` is on that line.
fn name(sources: &Sources, place: Span, places: &[Span]) -> String {
    let Location { file, line, column } = sources.locate(place);
    let shares_line =
        |&it: &Span| it != place && it.file == place.file && sources.locate(it).line == line;
    let column = if places.iter().any(shares_line) { format!(":{column}") } else { String::new() };
    match place.file.index() {
        0 => format!("line {line}{column}"),
        _ => format!("{}:{line}{column}", printable(&file)),
    }
}

/// Quotes each `lazy` that the table names.
fn legend(sources: &Sources, places: &[Span]) -> String {
    let quote = |place: Span| {
        let words: Vec<_> = sources.text(place).split_whitespace().collect();
        printable(&clipped(&words.join(" "), QUOTED_CHARACTERS)).into_owned()
    };
    let rows: Vec<_> =
        places.iter().map(|&place| [name(sources, place, places), quote(place)]).collect();
    if rows.is_empty() {
        return String::new();
    }
    format!(
        "\n\nA thunk's debit includes those of older thunks that only its body still needs.\n{}",
        indented(&table("ll", &rows))
    )
}

pub fn json(result: &ClaimResult, explanation: &Explanation) -> Value {
    let sources = result.source.module.program.sources();
    let list = |debits: &[Debits]| -> Value {
        let each = debits.iter().map(|&Debits { place, thunks, amount, .. }| {
            let Location { file, line, column } = sources.locate(place);
            json!({ "file": file, "line": line, "column": column, "thunks": thunks, "amount": amount })
        });
        each.collect()
    };
    let accounts = explanation.accounts.iter().map(|account| {
        let mut json = step_json(result.claim, &account.operation);
        json["size"] = json!(account.size);
        json["allowance"] = json!(account.allowance);
        json["own_cost"] = json!(account.own_cost);
        json["forced"] = list(&account.forced);
        json["paid_ahead"] = list(&account.paid_ahead);
        json["owed"] = list(&account.owed);
        json["savings"] = json!(account.savings);
        json
    });
    accounts.collect()
}
