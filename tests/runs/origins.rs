//! A value of the wrong kind is traced to where it was built.

use crate::support::{Folder, repository};

/// The numbers of the lines that a report marks with this label.
fn marked_lines(report: &str, label: &str) -> Vec<u32> {
    let number = |line: &str| line.split('|').next()?.trim().parse().ok();
    let mut current = 0;
    let marks = report.lines().filter_map(|line| {
        current = number(line).unwrap_or(current);
        line.contains(label).then_some(current)
    });
    marks.collect()
}

#[test]
fn a_missing_memo_is_found_by_run_and_by_check() {
    let file = repository("tests/cases/faults/missing-memo.amort");
    for (command, maker) in [("run", "by step"), ("check", "by operation 5 (`tail(v4)`)")] {
        let report = Folder::new().amort(&[command, &file]).exits(1).says(maker).stdout;
        assert_eq!(marked_lines(&report, "was built here"), [11], "{report}");
        assert_eq!(marked_lines(&report, "put it into a field"), [12], "{report}");
    }
}

/// Each value comes from line 2, by way of something else, and line 3 makes its double.
#[test]
fn values_are_followed_through_calls_closures_fields_and_cells() {
    let ways = [
        "x",
        "id(x)",
        "{ let (_, [y]) = (decoy(), [x]); y }",
        "(|| x)()",
        "force(lazy id(x))",
        "{ let t = lazy id(x); force(t); force(t) }",
        "unfold(save(1, fold(x)))",
        "force(memo(x))",
        "spend(0, fold(0)) { id(x) }",
    ];
    for (value, way) in ["7", "(1, 2)", "3 + 4", "[]"].into_iter().cycle().zip(ways) {
        for model in ["real", "debit"] {
            let source = format!(
                "fn id(x) {{ x }}\nfn make() {{ {value} }}\nfn decoy() {{ {value} }}
                 main {{ let x = make(); decoy(); let y = {way}; decoy(); force(y) }}"
            );
            let report = Folder::new().amort_with_input(&["run", "-", "--model", model], &source);
            let report = report.exits(1).stdout;
            let expected: &[u32] = if report.contains("expected a thunk") { &[2] } else { &[] };
            assert!(model == "debit" || !expected.is_empty(), "{report}");
            assert_eq!(marked_lines(&report, "was built here"), expected, "{report}");
        }
    }
}

#[test]
fn an_earlier_operation_or_the_start_may_have_built_it() {
    let source = "fn keep(p) { p }\nfn open(p) { let (t, _) = p; force(t) }\nclaim c {
        start (0, 1);
        op keep(p) costs 9 becomes #p + 1; query open(p) costs 9 requires #p > 1; }";
    let ran = Folder::new().amort_with_input(&["check", "-"], source).exits(1);
    assert_eq!(marked_lines(&ran.stdout, "built here, by the claim's `start`"), [4], "{ran:?}");
}

#[test]
fn in_ocaml_too_and_not_where_it_is_plain_to_see() {
    let source = "type r = { a : int }\nlet r = { a = (1, 2) }\nlet main = r.a + 1";
    let ran = Folder::new().amort_with_input(&["run", "-", "--language", "ocaml"], source).exits(2);
    assert_eq!(marked_lines(&ran.stdout, "was built here"), [2], "{ran:?}");
    let ran = Folder::new().amort_with_input(&["run", "-"], "main { force((1, 2)) }").exits(1);
    assert!(!ran.stdout.contains("built here"), "{ran:?}");
}
