//! Deep, long and endless runs. The `extremes` benchmark has the full sizes.

use crate::support::{Folder, repository};

fn extremes() -> String {
    repository("tests/bench/workloads/extremes.amort")
}

/// Runs on both engines, records, replays, shows and forks. Gives the printed value.
fn go_through(model: &str, expression: &str, is_abridged: bool) -> String {
    let (folder, file) = (Folder::new(), extremes());
    let run = ["run", &file, "--model", model, "--expr", expression];
    let recorded = folder.json(&[&run[..], &["--record", "t"]].concat(), 0);
    let reference = folder.json(&[&run[..], &["--engine", "big-step"]].concat(), 0);
    assert_eq!((&recorded["value"], &recorded["cost"]), (&reference["value"], &reference["cost"]));
    assert_eq!(recorded["abridged"] == true, is_abridged);
    assert_eq!(folder.json(&["replay", "t"], 0)["checked_big_step"], true);
    let middle = (recorded["steps"].as_u64().unwrap() * 2 / 3).to_string();
    assert!(folder.amort(&["show", "t", "--at", &middle]).exits(0).stdout.len() < 50_000);
    folder.amort(&["fork", "t", "--at", &middle, "--expr", "0", "--record", "f"]).exits(0);
    folder.amort(&["replay", "f"]).exits(0);
    recorded["value"].as_str().unwrap().to_owned()
}

#[test]
fn deep_recursion() {
    assert_eq!(go_through("real", "recursion(200_000)", false), "200000");
}

#[test]
fn a_long_list() {
    assert!(go_through("real", "list(200_000)", true).starts_with("[1, 2, 3, "));
}

#[test]
fn a_chain_of_thunks() {
    assert_eq!(go_through("real", "thunk_chain(100_000)", false), "100000");
}

#[test]
fn a_chain_of_heirs() {
    assert_eq!(go_through("credit-inherit", "heir_chain(100_000)", false), "@0");
}

#[test]
fn a_pair_nested_in_itself() {
    assert!(
        go_through("real", "let pair = nested_pair(60); fold(pair); pair", true).len() < 100_000
    );
}

#[test]
fn endless_runs_reach_a_limit() {
    let (folder, file) = (Folder::new(), extremes());
    let cases = [
        ("endless_loop(0)", "--max-steps"),
        ("endless_recursion(0)", "--max-memory"),
        ("endless_list([])", "--max-memory"),
        ("endless_cells(0)", "--max-memory"),
        ("assert(endless_loop(0))", "--max-steps"),
    ];
    for (expression, flag) in cases {
        let limits = ["--max-steps", "1_000_000", "--max-memory", "2"];
        let run = [&["run", &file, "--expr", expression][..], &limits].concat();
        folder.amort(&[&run[..], &["--engine", "big-step"]].concat()).exits(3).says(flag);
        folder.amort(&[&run[..], &["--record", "t"]].concat()).exits(3).says(flag);
        assert_eq!(folder.json(&["replay", "t"], 0)["outcome"]["status"], "limit");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_the_system_refuses_is_a_limit() {
    let run = |flags: &str| {
        Folder::new().shell(&format!("ulimit -v 400000; amort run '{}' {flags}", extremes()))
    };
    let deep = "--engine big-step --expr 'recursion(1_000_000)' --max-memory 1G";
    run(deep).exits(3).says("ulimit -v");
    for engine in ["machine", "big-step"] {
        run(&format!("--engine {engine} --expr 'endless_list([])'")).exits(3).says("--max-memory");
    }
}

#[test]
fn garbage_does_not_count_against_the_memory_limit() {
    let limits = ["--max-steps", "1_000_000", "--max-memory", "1"];
    let run = [&["run", "-", "--expr", "endless_garbage(0)"][..], &limits].concat();
    let source = std::fs::read_to_string(extremes()).unwrap();
    Folder::new().amort_with_input(&run, &source).exits(3).says("--max-steps");
}

#[test]
fn wide_steps_count_as_several_against_the_limit() {
    let (numbers, names) = (|| 0..400, || (0..400).map(|n| format!("x{n}")));
    let join = |parts: Vec<String>| parts.join(", ");
    let arms = join(numbers().map(|n| format!("{n} => 0")).collect());
    let lets: String = names().map(|name| format!("let {name} = id(0); ")).collect();
    let all = join(names().collect());
    let steps = |body: &str, argument: &str| {
        let source =
            format!("fn id(x) {{ x }} fn f(x) {{ {body}; f(x) }} main {{ {lets} f({argument}) }}");
        let folder = Folder::new();
        folder.write("a.amort", source);
        folder.json(&["run", "a.amort", "--max-steps", "1000000"], 3)["steps"].as_u64().unwrap()
    };
    assert_eq!(steps("id((x, x, x))", "0"), 1_000_000);
    for (body, argument) in [
        (format!("match x {{ {arms}, _ => 0 }}"), "-1".to_owned()),
        (format!("id(({}))", "x, ".repeat(400)), "0".to_owned()),
        ("x(0)".to_owned(), format!("|y| if y == 0 {{ 0 }} else {{ [{all}] }}")),
    ] {
        assert!(steps(&body, &argument) < 300_000, "{body}");
    }
}
