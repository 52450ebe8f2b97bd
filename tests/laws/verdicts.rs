//! What `laws` finds in the cases and the examples.

use amort_machine::Model;
use amort_machine::cek::{Code, Machine};
use amort_machine::core::FunctionKind;
use amort_machine::laws::{self, Options};
use amort_machine::{Limits, lower};

use super::*;

#[test]
fn the_bankers_counter_is_sound_but_not_persistent() {
    let folder = Folder::new();
    record(&folder, &[&case("banker-counter")]);
    let report = folder.json(&["laws", "t"], 1);
    assert_eq!(verdicts(&report), [true, false, false]);
    let [square] = &report["failures"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!((&square["law"], &square["operation"]), (&"persistence".into(), &"incr(@1)".into()));
    let balances = [&square["top"]["before"], &square["top"]["after"], &square["bottom"]["before"]];
    assert_eq!(balances.map(|cell| cell["balance"].as_i64()), [Some(1), Some(0), Some(0)]);
    assert_eq!(take_fork(&folder, square, 1)["reason"], "no-credits");
}

#[test]
fn the_lazy_analyses_are_uniformly_persistent() {
    let folder = Folder::new();
    for name in [
        "credit-counter",
        "debit-counter",
        "heir-chain",
        "debits-to-the-root",
        "thunk-forces-older",
    ] {
        record(&folder, &[&case(name)]);
        let report = folder.json(&["laws", "t"], 0);
        assert_eq!(verdicts(&report), [true; 3], "{name}");
        let coverage = &report["coverage"];
        assert!(coverage["tested"].as_u64() >= Some(3), "{name}");
        assert_eq!(coverage["from_moments"], coverage["moments"], "{name}");
    }
}

#[test]
fn a_second_force_is_persistent_but_not_uniformly() {
    let folder = Folder::new();
    record(&folder, &[&case("double-force")]);
    let report = folder.json(&["laws", "t"], 0);
    assert_eq!(verdicts(&report), [true, true, false]);
    assert_eq!(report["cheaper"]["top"]["outcome"]["cost"], 4);
    assert_eq!(take_fork(&folder, &report["cheaper"], 0)["cost"], 0);
}

#[test]
fn no_case_raises_a_false_alarm_under_any_model() {
    let expected = std::fs::read(repository("tests/cases/programs/expected.json")).unwrap();
    let expected: serde_json::Map<String, Value> = serde_json::from_slice(&expected).unwrap();
    let folder = Folder::new();
    for (file, by_model) in &expected {
        let name = file.trim_end_matches(".amort");
        for (model, outcome) in by_model.as_object().unwrap() {
            record(&folder, &[&case(name), "--model", model, "--max-steps", "20000"]);
            let spends = model == "banker" && name.starts_with("banker-");
            let ran = folder.amort(&["laws", "t", "--json"]);
            let report: Value = serde_json::from_str(&ran.stdout).unwrap();
            if outcome["status"] != "done" && report["coverage"]["tested"] == 0 {
                assert_eq!((ran.code, &report["sound"]), (3, &Value::Null), "{name} under {model}");
                continue;
            }
            ran.exits(spends.into());
            let [sound, persistent, uniform] = verdicts(&report);
            assert!(sound && persistent != spends, "{name} under {model}");
            assert!(uniform || model == "real" || model == "banker", "{name} under {model}");
            if spends {
                take_fork(&folder, &report["failures"][0], 1);
            }
            if outcome["status"] == "done" {
                let whole = &report["whole_run"];
                assert_eq!(whole["cost"], outcome["cost"], "{name} under {model}");
                assert_eq!(whole["potential_change"], outcome["potential"], "{name} under {model}");
                assert_eq!(whole["real_cost"], by_model["real"]["cost"], "{name} under {model}");
            }
        }
    }
}

/// Tests `main`'s own operations, and then the calls that the example's claims are about.
#[test]
fn no_example_raises_a_false_alarm() {
    let limits = Limits::default();
    for example in amort_examples::ALL {
        let module = lower::compile_text(example.text).unwrap();
        let Some(main) = module.main else { continue };
        let claimed = module.claims.iter().flat_map(|claim| &claim.operations);
        let claimed = claimed.map(|operation| module.program.function(operation.function));
        let claimed = claimed.filter(|function| function.kind == FunctionKind::Declared);
        let names: Vec<_> = claimed.map(|function| function.name.clone()).collect();
        let code = Code::load(module.program).unwrap();
        for (model, operations) in
            [(main.model, vec![]), (main.model, names), (Model::Real, vec![])]
        {
            let mut options = Options::default();
            (options.operations, options.samples) = (operations, 16);
            let start = Machine::start(&code, model, main.function);
            let report = laws::check(&start, &options, &limits).unwrap();
            let holds = match model {
                Model::Banker => report.accessible(),
                Model::Real => report.persistent(),
                _ => report.uniform(),
            };
            let found = (report.sound(), report.accessible(), holds);
            let context = format!("{} under {model}", example.name);
            assert_eq!(found, (Some(true), Some(true), Some(true)), "{context}: {report:#?}");
        }
    }
}
