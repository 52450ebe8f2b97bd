//! The tables in docs/structures.md say what the claims say. `UPDATE_DOCS=1` rewrites them.

use std::{env, fs};

use amort_machine::lower::Claim;

use super::catalogue::{FAMILIES, Structure, family};
use crate::prove::sizes::PROVED;
use crate::support::repository;

const START: &str = "<!-- Generated from the claims by tests/structures/table.rs. -->\n";
const END: &str = "<!-- End of the generated part. -->\n";

#[test]
fn the_tables_match_the_claims() {
    let path = repository("docs/structures.md");
    let page = fs::read_to_string(&path).unwrap();
    let (before, rest) = page.split_once(START).unwrap();
    let (written, after) = rest.split_once(END).unwrap();
    let tables = FAMILIES.map(|(name, heading)| table(name, heading)).concat() + "\n";
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, [before, START, &tables, END, after].concat()).unwrap();
    } else {
        let missing: Vec<_> = tables.lines().filter(|line| !written.contains(line)).collect();
        assert!(written == tables, "run this test with UPDATE_DOCS=1; not there: {missing:#?}");
    }
}

fn table(name: &str, heading: &str) -> String {
    let rows: String = family(name).iter().map(row).collect();
    let head = "| Structure | Reuse | Bound under `real` | Proved up to size | Model of the proof | Bound there |";
    format!("\n### {heading}\n\n{head}\n| --- | --- | --- | --- | --- | --- |\n{rows}")
}

fn row(structure: &Structure) -> String {
    let (name, family) = (structure.example.name, structure.example.family);
    let reuse = if structure.bound().sequential { "no" } else { "yes" };
    let real = bounds(structure, structure.bound());
    let (model, proved) = match structure.proofs().next() {
        Some(proof) => (format!("`{}`", proof.model.name()), bounds(structure, proof)),
        None => ("none".to_owned(), String::new()),
    };
    let proved = if proved == real { "the same" } else { &proved };
    let size = PROVED.iter().find(|(proved, _)| *proved == name);
    let size = size
        .map_or("[not proved](proofs.md#what-a-state-does-not-know)".into(), |it| it.1.to_string());
    let link = format!("[{name}](../examples/{family}/{name}.amort)");
    format!("| {link} | {reuse} | {real} | {size} | {model} | {proved} |\n")
}

/// One line for each bound, with the operations that have it.
fn bounds(structure: &Structure, claim: &Claim) -> String {
    let mut groups: Vec<(&str, Vec<&str>)> = Vec::new();
    for operation in &claim.operations {
        let bound = structure.module.program.sources().text(operation.bounds[0].span);
        match groups.iter_mut().find(|(other, _)| *other == bound) {
            Some((_, names)) => names.push(&operation.name),
            None => groups.push((bound, vec![&operation.name])),
        }
    }
    let lines = groups.iter().map(|(bound, names)| {
        let bound = bound.split_whitespace().collect::<Vec<_>>().join(" ").replace('|', "\\|");
        format!("{}: `{bound}`", names.join(", "))
    });
    lines.collect::<Vec<_>>().join("<br>")
}
