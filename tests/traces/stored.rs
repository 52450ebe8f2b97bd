//! The traces in the folders `format-N/` stand for those that users keep. Never record them again.

use amort_machine::{Limits, Model};
use amort_tracefmt::Trace;
use serde_json::{Map, Value};

use crate::support::{Folder, repository};

pub fn path(name: &str) -> String {
    repository(&format!("tests/traces/{name}"))
}

/// The outcome of each trace of a format, and that of one fork, by the name that [`path`] takes.
pub fn expected(format: u32) -> Map<String, Value> {
    let json = std::fs::read(path(&format!("format-{format}/expected.json"))).unwrap();
    let by_file: Map<_, _> = serde_json::from_slice(&json).unwrap();
    by_file.into_iter().map(|(file, it)| (format!("format-{format}/{file}"), it)).collect()
}

#[test]
fn each_replays_and_forks_as_it_did() {
    let folder = Folder::new();
    for (name, expected) in [1, 2, 3].into_iter().flat_map(expected) {
        let replay = folder
            .json(&["replay", &path(&name)], if name.contains("unsupported") { 2 } else { 0 });
        assert_eq!(replay["agrees"], true, "{name}");
        for (field, value) in expected["outcome"].as_object().unwrap() {
            assert_eq!(&replay["outcome"][field], value, "the {field} of {name}");
        }
        let [at, expression] = ["at", "expr"].map(|it| expected["fork"][it].as_str().unwrap());
        let fork = folder.json(&["fork", &path(&name), "--at", at, "--expr", expression], 0);
        for field in ["value", "cost"] {
            assert_eq!(fork[field], expected["fork"][field], "the {field} of a fork of {name}");
        }
    }
}

#[test]
fn those_of_format_1_use_every_model_and_every_kind_of_step() {
    let (mut models, mut kinds) = (Vec::new(), std::collections::HashSet::new());
    for name in expected(1).keys() {
        let mut trace = Trace::open(path(name)).unwrap();
        models.push(trace.model());
        for index in 0..trace.chunk_count() {
            let chunk = trace.chunk(index).unwrap().unwrap();
            kinds.extend(chunk.steps().map(|step| std::mem::discriminant(&step.unwrap())));
        }
        for step in 0..=trace.steps() {
            assert_eq!(trace.state_at(step, &Limits::default()).unwrap().steps(), step);
        }
    }
    assert!(Model::ALL.iter().all(|model| models.contains(model)));
    assert_eq!(kinds.len(), 25);
}

#[test]
fn those_of_later_formats_use_all_that_their_page_adds() {
    assert_additions_are_used(2, 45);
    assert_additions_are_used(3, 35);
}

fn assert_additions_are_used(format: u32, more_than: usize) {
    let programs = expected(format).into_iter().map(|(name, _)| {
        let program = format!("{:?}", Trace::open(path(&name)).unwrap().code().program());
        program.split_once(", shapes: [").unwrap().1.to_owned()
    });
    let programs: String = programs.collect();
    let page = std::fs::read_to_string(repository("docs/trace-format.md")).unwrap();
    let grammar =
        page.split_once(&format!("## Format {format}")).unwrap().1.split("```").nth(1).unwrap();
    let alternatives = grammar.split(['=', '|']).skip(1).filter_map(|it| {
        it.trim_start().split(|c: char| !c.is_alphanumeric()).next().filter(|it| !it.is_empty())
    });
    let used: std::collections::HashSet<_> =
        programs.split(|c: char| !c.is_alphanumeric()).collect();
    let (found, missing): (Vec<_>, Vec<_>) = alternatives.partition(|it| used.contains(it));
    assert!(
        found.len() > more_than && missing.is_empty(),
        "{} are used, and not {missing:?}",
        found.len()
    );
}
