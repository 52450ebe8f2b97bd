//! Faulty claims, endless operations and bad arguments.

use super::{folder_with, verdict};
use crate::support::{Folder, Ran};

const FUNCTIONS: &str = "fn same(n) { n }
fn grow(n) { n + 1 }
fn pick(n, i) { n }
fn spin(n) { spin(n) }
fn sink(n) { 1 + sink(n) }
fn spin_when_large(n) { if n == 200 { spin(n) } n + 1 }
";

fn check(claim: &str, flags: &[&str]) -> Ran {
    let folder = folder_with(&format!("{FUNCTIONS}claim c {{ {claim} }}"));
    folder.amort(&[&["check", "a.amort", "--budget", "50_000"], flags].concat())
}

#[test]
fn a_faulty_claim_is_explained() {
    let claims = [
        "start 0; op same(n) costs 1 requires #n > 0;",
        "start 0; op pick(n, i: 0..#n) costs 1;",
        "start 1 / 0; op same(n) costs 1;",
        "start 0; op grow(n) costs 9 / (3 - #n) becomes #n + 1;",
        "start 0; op grow(n) costs 5 - 6 * #n becomes #n + 1;",
        "start 0; op same(n) costs true;",
        "start 0; op same(n) costs 1 requires 1;",
    ];
    insta::assert_snapshot!(claims.map(|claim| check(claim, &[]).exits(2).stdout).join("\n"));
}

#[test]
fn an_operation_that_is_never_allowed_gets_a_warning() {
    let ran = check("start 0; op same(n) costs 1; op grow(n) costs 0 requires #n > 0;", &[]);
    assert_eq!(
        ran.exits(0).stderr,
        "warning: claim `c`: `grow` was never allowed, so its bound was not tested\n"
    );
}

#[test]
fn whatever_is_endless_reaches_a_limit() {
    let limited = |claim| check(claim, &["--max-steps", "1_000_000"]).exits(3);
    limited("start 0; op spin(n) costs 1;").says("a call of `spin` reached the limit");
    limited("start spin(0); op same(n) costs 1;").says("the `start` of `c` reached the limit");
    limited("start 0; op same(n) costs spin(n);").says("the `costs` of `same` reached the limit");
    // The earlier bounds would pay for a long step, but the size does not explain one.
    limited("start 0; op spin_when_large(n) costs 10_000 becomes #n + 1;").says("#n = 200");
    check("start 0; op sink(n) costs 1;", &["--max-memory", "4M"]).exits(3).says("memory limit");
}

#[test]
fn extreme_numbers_do_no_harm() {
    let (least, most) = (format!("{} - 1", -i64::MAX), i64::MAX);
    let claim = format!("start 0; op pick(n, i: {least}..{most}) costs {most} becomes {least};");
    check(&claim, &["--scale", "1e300", "--seed", &u64::MAX.to_string()]).exits(0).says("50,000");
}

#[test]
fn an_error_outranks_a_refutation_which_outranks_a_limit() {
    let folder = folder_with(&format!(
        "{FUNCTIONS}claim endless {{ start 0; op spin(n) costs 1; }}
         claim wrong {{ start 0; op same(n) costs 0; }}"
    ));
    let limit = ["--max-steps", "100_000"];
    assert_eq!(verdict(&folder, ("a.amort", "endless"), &limit, 3)["verdict"], "limit");
    folder.json(&[&["check", "a.amort"][..], &limit].concat(), 1);
    let json = folder.json(&[&["check", "absent.amort", "a.amort"][..], &limit].concat(), 2);
    assert_eq!(json["errors"][0]["file"], "absent.amort");
    assert_eq!(json["claims"][1]["verdict"], "refuted");
}

#[test]
fn bad_arguments_are_named() {
    let claim = "start 0; op same(n) costs 1;";
    check(claim, &["--claim", "d"]).exits(2).says("no claim `d` in a.amort, only `c`");
    check(claim, &["--shard", "3/2"]).exits(2).says("I from 1 to N");
    check(claim, &["--jobs", "0"]).exits(2).says("--jobs");
    check(claim, &["--scale", "NaN"]).exits(2).says("0 or more");
    check(claim, &["--json", "--format", "junit"]).exits(2).says("choose one");
    Folder::new().amort(&["check", "-", "--budget", "0"]).exits(2).says("tests nothing");
    Folder::new().amort_with_input(&["check", "-"], "main { 1 }").exits(2).says("no claim");
}
