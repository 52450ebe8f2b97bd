//! The flags, the inputs and the exit codes.

use super::*;

/// A driver loop around one of the counters.
fn driver(folder: &Folder, counter: &str, model: &str, increments: u32) {
    for name in [counter, "counter-types"] {
        folder.write(&format!("{name}.amort"), std::fs::read(case(name)).unwrap());
    }
    let source = format!(
        "import \"{counter}.amort\";
        fn drive(n, c) {{ if n == 0 {{ () }} else {{ drive(n - 1, incr(c)) }} }}
        main under {model} {{ drive({increments}, fold(End)) }}"
    );
    folder.write("driver.amort", source);
    record(folder, &["driver.amort"]);
}

#[test]
fn op_finds_the_operations_inside_a_driver() {
    let folder = Folder::new();
    driver(&folder, "banker-counter", "banker", 3000);
    folder.amort(&["laws", "t"]).exits(0).says("tested 1 operation").says("with --op");

    let report = folder.json(&["laws", "t", "--op", "incr", "--samples", "20"], 1);
    assert_eq!(verdicts(&report), [true, false, false]);
    assert_eq!(take_fork(&folder, &report["failures"][0], 1)["reason"], "no-credits");
}

#[test]
fn a_long_run_is_sampled_by_its_seed() {
    let folder = Folder::new();
    driver(&folder, "debit-counter", "debit", 5000);
    let laws =
        |seed| folder.json(&["laws", "t", "--op", "incr", "--samples", "100", "--seed", seed], 0);
    let report = laws("1");
    assert_eq!(verdicts(&report), [true; 3]);
    let coverage = |field: &str| report["coverage"][field].as_u64().unwrap();
    assert_eq!((coverage("operations"), coverage("tested")), (5000, 100));
    assert!(coverage("from_moments") < 100 * 64 && coverage("moments") == 5000 * 5001 / 2);
    assert_eq!(report, laws("1"));
    let text = folder.amort(&["laws", "t", "--op", "incr,carry", "--samples", "3"]).exits(0);
    text.says("tested 3 of 5,000 operations");
}

#[test]
fn only_finished_operations_are_tested() {
    let folder = Folder::new();
    record(&folder, &[&case("one-short"), "--model", "credit"]);
    folder
        .amort(&["laws", "t"])
        .exits(0)
        .says("2 operations that finished before the run got stuck");
    record(&folder, &[&case("endless-stream"), "--model", "debit", "--max-memory", "1"]);
    folder.amort(&["laws", "t", "--max-memory", "1"]).exits(3).says("tested 0 operations");
}

#[test]
fn a_pass_that_rests_on_little_says_so() {
    let folder = Folder::new();
    driver(&folder, "banker-counter", "banker", 4);
    folder.amort(&["laws", "t"]).exits(0).says("yes  but one operation is").says("with --op");
    record(&folder, &["driver.amort", "--max-steps", "60"]);
    folder.amort(&["laws", "t"]).exits(3).says("undecided  no operation was").says("with --op");
}

#[test]
fn an_operation_that_is_never_called_decides_nothing() {
    let folder = Folder::new();
    record(&folder, &[&case("credit-counter")]);
    folder.amort(&["laws", "t", "--op", "carry"]).exits(3).says("no call of `carry` finished");
    let report = folder.json(&["laws", "t", "--op", "carry"], 3);
    for law in ["accessible", "persistent", "uniform"] {
        assert_eq!(report[law], Value::Null, "{law}");
    }
    assert_eq!(report["sound"], true);
    assert_eq!(report["limit"], "no operation was tested");
}

#[test]
fn a_pass_of_persistence_is_said_to_be_about_the_model() {
    let folder = Folder::new();
    record(&folder, &[&case("double-force")]);
    folder.amort(&["laws", "t"]).exits(0).says("about the real cost model").says("`amort check`");
}

#[test]
fn earlier_credits_are_found_among_any_number_of_spends() {
    let folder = Folder::new();
    folder.write(
        "a.amort",
        "fn cells(n) { if n == 0 { [] } else { fold(n) :: cells(n - 1) } }
        fn churn(cs) { match cs { [] => (), c :: rest => spend(1, save(1, c)) { churn(rest) } } }
        fn op(cs, d) { churn(cs); spend(1, d) { 0 } }
        main under banker { let cs = cells(100); let d = save(20, fold(1)); op(cs, d) }",
    );
    record(&folder, &["a.amort"]);
    assert_eq!(verdicts(&folder.json(&["laws", "t"], 1)), [true, false, false]);
}

#[test]
fn a_limit_on_the_repeats_leaves_soundness_decided() {
    let folder = Folder::new();
    let queue = repository("tests/cases/speed/implicit-queue.amort");
    record(&folder, &[&queue, "--expr", "rounds(20, 0)"]);
    // A repeat makes the run's cells a second time, so some limit lies between the two.
    let limits = std::iter::successors(Some(4096), |kib| Some(kib * 5 / 4));
    let reports = limits.map(|kib| {
        let ran = folder.amort(&["laws", "t", "--json", "--max-memory", &format!("{kib}K")]);
        (serde_json::from_str::<Value>(&ran.stdout).unwrap(), ran.code)
    });
    let (report, code) = reports.take(20).find(|(report, _)| report["sound"] == true).unwrap();
    assert_eq!((&report["persistent"], code), (&Value::Null, 3));
}

#[test]
fn a_recorded_fork_is_tested_from_its_own_heap() {
    let folder = Folder::new();
    for (name, failing) in [("credit-counter", 0), ("debit-counter", 0), ("banker-counter", 1)] {
        record(&folder, &[&case(name)]);
        let steps = folder.json(&["show", "t"], 0)["steps"].as_u64().unwrap();
        std::fs::rename(folder.path("t"), folder.path("parent")).unwrap();
        // The last few steps are inside the last increment.
        for at in [steps - 8, steps] {
            let expression =
                if failing == 1 { "incr(incr(incr(fold(End))))" } else { "incr(incr(c1))" };
            let fork = ["fork", "parent", "--at", &at.to_string(), "--expr", expression];
            folder.amort(&[&fork[..], &["--record", "t"]].concat()).exits(0);
            let report = folder.json(&["laws", "t"], failing);
            assert_eq!(verdicts(&report), [true, failing == 0, failing == 0], "{name} at {at}");
            if failing == 1 {
                take_fork(&folder, &report["failures"][0], 1);
            }
        }
    }
}

#[test]
fn a_limit_leaves_the_laws_undecided() {
    let folder = Folder::new();
    driver(&folder, "credit-counter", "credit", 20_000);
    for limit in [["--max-steps", "1000"], ["--max-memory", "1"]] {
        let laws = [&["laws", "t", "--op", "incr", "--samples", "20"], &limit[..]].concat();
        let report = folder.json(&laws, 3);
        assert!(report["sound"].is_null() && report["persistent"].is_null(), "{report}");
        assert!(report["limit"].as_str().unwrap().contains(limit[0]), "{report}");
        folder.amort(&laws).exits(3).says("undecided");
    }
    // A failure is an answer all the same.
    driver(&folder, "banker-counter", "banker", 1000);
    let report = folder.json(&["laws", "t", "--op", "incr", "--max-steps", "300"], 1);
    assert_eq!((&report["sound"], &report["persistent"]), (&Value::Null, &false.into()));
}

#[test]
fn bad_input_is_refused() {
    let folder = Folder::new();
    record(&folder, &[&case("credit-counter")]);
    let whole = folder.read("t");
    folder.amort(&["laws", "t", "--op", "inrc"]).exits(2).says("did you mean `incr`?");
    folder.amort(&["laws", "t", "--samples", "0"]).exits(2).says("1 or more");
    folder.amort(&["laws", "missing"]).exits(2).says("cannot read missing");
    folder.amort(&["laws", &case("credit-counter")]).exits(2).says("--record");

    folder.write("cut", &whole[..whole.len() - 10]);
    folder.amort(&["laws", "cut"]).exits(2);
    for position in (0..whole.len()).step_by(whole.len() / 12) {
        let mut damaged = whole.clone();
        damaged[position] ^= 0x55;
        folder.write("damaged", damaged);
        folder.amort(&["laws", "damaged"]).exits(2);
    }
}
