//! What is abridged keeps what matters, and what is needed to repeat the usage.

use super::refuted;

#[test]
fn integers_that_follow_no_rule_are_all_listed() {
    let (text, verdict) = refuted(
        "a.amort",
        "fn key(n) { n * n * n % 101 }
         fn push(n, x) { assert(n < 12); n + 1 }
         claim c { start 0; op push(n, x: key(#n)..key(#n) + 1) costs 9 becomes #n + 1; }",
    );
    let keys: Vec<_> = (2..12).map(|n| (n * n * n % 101).to_string()).collect();
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.contains(&format!("with the integers {} v13 =", keys.join(" "))), "{text}");
    assert!(verdict["cause"].is_null());
}

#[test]
fn a_long_field_does_not_hide_the_fields_after_it() {
    let (text, _) = refuted(
        "a.amort",
        "fn push(s) { let (xs, n, _) = s; assert(n < 30); (n :: xs, n + 1, true) }
         claim c { start ([], 0, false); op push(s) costs 9; }",
    );
    assert!(
        text.contains("v30 = ([29, 28, 27, 26, 25, 24, 23, … 22 more, 0], 30, true)"),
        "{text}"
    );
}
