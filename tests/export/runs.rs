//! A run as lines, as a profile and as a summary.

use amort_machine::cek::{Code, Machine};
use amort_machine::{Limits, Model, lower};
use amort_tracefmt::{Origin, Recorder, Trace, export};
use serde_json::{Value, json};

use super::{example, export, recorded};
use crate::diff::corpus;
use crate::support::Folder;

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each slice as `name start..end`, indented by its depth, in the order they begin.
#[track_caller]
fn slices(profile: &str) -> Vec<String> {
    let profile: Value = serde_json::from_str(profile).unwrap();
    let (mut slices, mut open, mut now) = (Vec::<String>::new(), Vec::new(), 0);
    for event in profile["traceEvents"].as_array().unwrap() {
        let (time, name) = (event["ts"].as_u64().unwrap(), event["name"].as_str().unwrap());
        match event["ph"].as_str().unwrap() {
            "B" => {
                slices.push(format!("{}{name} {time}..", " ".repeat(open.len())));
                open.push(slices.len() - 1);
            }
            "E" => slices[open.pop().unwrap()] += &time.to_string(),
            _ => continue,
        }
        assert!(std::mem::replace(&mut now, time) <= time, "time runs backwards");
    }
    assert!(open.is_empty());
    slices
}

#[test]
fn the_lines_have_the_machines_rule_and_cost_at_every_step_under_every_model() {
    let limits = Limits::default().with_max_steps(400);
    for (source, model) in corpus().iter().flat_map(|it| Model::ALL.map(|model| (it, model))) {
        let module = lower::compile_text(source).unwrap();
        let main = module.main.unwrap().function;
        let mut machine = Machine::start(&Code::load(module.program).unwrap(), model, main);
        let (mut bytes, mut text, mut profile) = (Vec::new(), Vec::new(), Vec::new());
        let recorder = Recorder::new(Origin::default()).snapshot_every(64);
        recorder.record(&mut machine.clone(), &limits, &mut bytes).unwrap();
        let mut trace = Trace::from_bytes(bytes).unwrap();
        let steps = trace.steps();
        export::jsonl(&mut trace, steps, &mut text).unwrap();
        for line in lines(str::from_utf8(&text).unwrap()) {
            let rule = machine.step(&limits).unwrap().rule();
            let expected = json!([machine.steps(), rule, machine.cost()]);
            assert_eq!(
                json!([line["step"], line["rule"], line["cost"]]),
                expected,
                "{model} {source}"
            );
        }
        assert_eq!(machine.steps(), steps);

        export::perfetto(&mut trace, steps, 1, &mut profile).unwrap();
        let slices = slices(str::from_utf8(&profile).unwrap());
        assert_eq!(slices[0], format!("main 0..{}", slices.len() - 1), "a slice for each call");
        assert!(model.is_debit() || machine.real_cost() + 1 == slices.len() as i128);
    }
}

#[test]
fn a_line_names_what_its_step_touches() {
    let folder = recorded("fn one() { 1 } main under credit { force(save(3, lazy one())) }");
    let expected = json!([
        { "step": 1, "rule": "lazy", "function": "one", "cell": 0, "cost": 0, "calls": 0 },
        { "step": 2, "rule": "save", "cell": 0, "amount": 3, "cost": 3, "calls": 0 },
        { "step": 3, "rule": "force", "function": "one", "cell": 0, "cost": 3, "calls": 1 },
        { "step": 4, "rule": "end-force", "cell": 0, "body_cost": 1, "wasted": 2, "cost": 3, "calls": 1 },
    ]);
    assert_eq!(json!(lines(&export(&folder, "jsonl", &["--at", "4"]))), expected);
    assert_eq!(export(&folder, "jsonl", &["--at", "0"]), "");
}

#[test]
fn slices_nest_and_a_loop_is_a_row() {
    let folder = recorded(
        "fn one() { 1 } fn spin(n) { if n == 0 { one() + 1 } else { spin(n - 1) } }
         main { force(lazy spin(2)); (|x| x)(one()) }",
    );
    let expected = [
        "main 0..6",
        " force spin 0..4",
        "  spin 1..2",
        "  spin 2..4",
        "   one 3..4",
        " one 4..5",
        " <fn> in main 5..6",
    ];
    assert_eq!(slices(&export(&folder, "perfetto", &[])), expected);
    let long = slices(&export(&folder, "perfetto", &["--least", "2"]));
    assert_eq!(long, ["main 0..6", " force spin 0..4", "  spin 2..4"]);
    assert_eq!(
        slices(&export(&folder, "perfetto", &["--at", "2"])),
        ["main 0..1", " force spin 0..1"]
    );
}

#[test]
fn an_expression_stays_text_in_a_profile() {
    let folder = Folder::new();
    folder.write("p.amort", "");
    folder.amort(&["run", "p.amort", "--expr", "1 // \"}\\ \u{1b}[2J", "--record", "t"]).exits(0);
    assert_eq!(slices(&export(&folder, "perfetto", &[])), ["1 // \"}\\ ␛[2J 0..0"]);
}

/// Git appends the file's name to the command, and takes a failure as fatal.
#[cfg(unix)]
#[test]
fn the_textconv_recipe_takes_any_file() {
    let page = std::fs::read_to_string(crate::support::repository("docs/ci.md")).unwrap();
    let command = page.split_once("textconv '").unwrap().1.split_once('\'').unwrap().0;
    let folder = Folder::new();
    folder.write("a.amort", "main { 7 }");
    folder.amort(&["run", "a.amort", "--record=-x.trace"]).exits(0);
    let whole = folder.read("-x.trace");
    folder.write("cut.trace", &whole[..whole.len() - 10]);
    folder.write("other.trace", "another tool's");
    let convert = |name| folder.shell(&format!("{command} {name}")).exits(0);
    convert("-x.trace").says("gives 7");
    assert_ne!(convert("cut.trace").stdout, convert("other.trace").stdout);
}

#[test]
fn a_summary_changes_only_with_the_run() {
    let summary = export(&example("save-inside-thunk"), "summary", &[]);
    insta::assert_snapshot!(summary, @r"
    main under debit
    gives 3
    total: calls 5, cost 4, waste 0, saved 4

    functions
      count: calls 4, cost 0, waste 0, saved 0
      pay: calls 1, cost 4, waste 0, saved 4

    operations
      lazy count: calls 4, cost 0, waste 0, saved 0
      lazy pay: calls 1, cost 4, waste 0, saved 4
    ");
    let source = amort_examples::find("save-inside-thunk").unwrap().text;
    let edited = format!("\n\n{}", source.replace("let b =", "let _ = 1 + 1; let other ="));
    assert_eq!(export(&recorded(&edited), "summary", &[]), summary);
}
