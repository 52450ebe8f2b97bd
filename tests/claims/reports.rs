//! Verdicts as text, JSON and JUnit XML.

use serde_json::json;

use super::{case, folder_with, steps, verdict};
use crate::support::{Folder, repository};

fn report(example: &str) -> String {
    let (folder, file) = (Folder::new(), format!("{example}.amort"));
    folder.example(example);
    folder.amort(&["check", &file, "--budget", "20_000"]).exits(1).stdout
}

#[test]
fn a_total_that_goes_over_and_a_pass() {
    insta::assert_snapshot!(report("two-list-queue"));
}

#[test]
fn a_stuck_step_and_a_proof() {
    insta::assert_snapshot!(report("underpaid-queue"));
}

#[test]
fn counterexamples_are_said_as_a_person_would() {
    let story =
        |file: &str, claim| verdict(&Folder::new(), (file, claim), &[], 1)["message"].take();
    assert_eq!(
        story(&case("eager-reverse-queue"), "reused"),
        "snoc 254 times, then snoc of that same version 154 times: cost 20,408, allowed 20,400"
    );
    assert_eq!(
        story(&repository("tests/claims/false/patterns.amort"), "thrashing"),
        "push 65 times, then (pop, push) 45 times, then pop: cost 6,251, allowed 6,240"
    );
    let stretch = story(&case("late-rotation-queue"), "reused").to_string();
    assert!(stretch.contains("then (tail 5 times)"), "{stretch}");
    assert!(stretch.contains("each time from that same version"), "{stretch}");
}

#[test]
fn json_numbers_versions_by_their_steps() {
    let folder = folder_with(
        "fn delay(t, x) { lazy id(x) }
         fn id(x) { x }
         fn open(t) { force(t) }
         fn close(t) { assert(force(t) != 7); t }
         claim c {
           start memo(0);
           op delay(t, x: 7..8) costs 1;
           query open(t) costs 2;
           op close(t) costs 1 requires is_forced(t);
         }",
    );
    let usage = [
        json!({"op": "delay", "args": ["v0", 7]}),
        json!({"op": "open", "args": ["v1"]}),
        json!({"op": "close", "args": ["v1"]}),
    ];
    assert_eq!(steps(&verdict(&folder, ("a.amort", "c"), &[], 1)), usage);
}

#[test]
fn junit_has_a_case_for_each_claim_and_keeps_text_as_text() {
    let (folder, file) = (Folder::new(), "<a & \"b\">\u{1}.amort");
    folder.write(
        file,
        "fn f(n) { n }
         fn g(n) { assert(n < 0 && n > 0) } // ]]> </failure> \u{ffff}
         fn spin(n) { spin(n) }
         claim right' { start 0; op f(n) costs 1; }
         claim stuck { start 0; op g(n) costs 1; }
         claim faulty { start 0; op f(n) costs -1; }
         claim endless { start 0; op spin(n) costs 1; }",
    );
    let flags = ["--format", "junit", "--budget", "100", "--max-steps", "100_000"];
    let xml = folder.amort(&[&["check", file, "absent"][..], &flags].concat()).exits(2).stdout;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let counts = ["tests", "failures", "errors"].map(|it| document.root_element().attribute(it));
    assert_eq!(counts, ["5", "1", "3"].map(Some));

    let cases: Vec<_> = document.descendants().filter(|it| it.has_tag_name("testcase")).collect();
    let bodies: Vec<_> = cases.iter().map(|case| case.first_element_child().unwrap()).collect();
    let names: Vec<_> = cases.iter().map(|case| case.attribute("name").unwrap()).collect();
    let kinds: Vec<_> = bodies.iter().map(|body| body.tag_name().name()).collect();
    assert_eq!(names, ["right'", "stuck", "faulty", "endless", "absent"]);
    assert_eq!(kinds, ["system-out", "failure", "error", "error", "error"]);
    assert!(cases[1].attribute("file").unwrap().starts_with("<a & \"b\">"));
    assert_eq!(cases[1].attribute("line"), Some("5"));
    assert!(bodies[1].text().unwrap().contains("n < 0 && n > 0) } // ]]> </failure>"));
}

#[test]
fn junit_is_always_xml_and_has_the_warnings() {
    let folder = Folder::new();
    folder.write("none.amort", "fn f(n) { n }");
    folder.write("none.ml", "let x = 1");
    folder.write(
        "idle.amort",
        "fn f(n) { n } fn g(n) { n }
         claim idle { start 0; op f(n) costs 1; op g(n) costs 1 requires false; }",
    );
    folder.write(
        "opens.ml",
        "open Absent let f n = n let zero = 0
         [@@@amort {| claim opens { start zero; op f(n) costs 1; } |}]",
    );
    for (command, code, tag, text) in [
        ("check idle.amort --budget 100", 0, "system-out", "`g` was never allowed"),
        ("check opens.ml --budget 100", 0, "system-out", "Absent"),
        ("check idle.amort none.amort --budget 100", 0, "skipped", "no claims"),
        ("check none.amort", 2, "error", "no claim"),
        ("check idle.amort --claim other", 2, "error", "other"),
        ("audit none.ml", 2, "error", "none.ml"),
    ] {
        let arguments: Vec<_> = command.split(' ').chain(["--format", "junit"]).collect();
        let xml = folder.amort(&arguments).exits(code).stdout;
        let document = roxmltree::Document::parse(&xml).unwrap();
        let found = document.descendants().find(|it| it.has_tag_name(tag)).and_then(|it| it.text());
        assert!(found.is_some_and(|it| it.contains(text)), "{command}: {xml}");
    }
}
