//! What a user reads after a mistake.

use insta::assert_snapshot;

use super::*;
use crate::source::{FileId, SourceFile, Span, Style};

fn messages(texts: &[&str]) -> String {
    let message = |text: &&str| checked(text).map(drop).expect_err(text).to_string();
    texts.iter().map(message).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn pasted_characters() {
    assert_snapshot!(messages(&[
        "import “queue.amort”;",
        "import \"queue.amort”;",
        "main { λx. x }",
        "main { map(λ x y -> x, []) }",
        "main { λx }",
        "main { 1\u{a0}+ 2 }",
        "main { 3 − 1 }",
        "main { 1 ≤ 2 }",
        "main { let x’ = 1; }",
        "main { 1\u{200b} }",
        "main { \u{1b}[2J }",
        "main { 1.5 }",
    ]));
}

#[test]
fn punctuation() {
    assert_snapshot!(messages(&[
        "main {\n  let x = 1\n  x\n}",
        "main {\n  match 1 {\n    0 => 1\n    _ => 2\n  }\n}",
        "fn f(x) {\n  if x { 1 } else { 2\n}\n\nmain { f(1) }",
        "main {\n  let x = min(1, max(2, 3);\n}",
        "main {\n  [min(1, 2),\n   3\n  let x = 1;\n}",
        "main { [1, 2) }",
        "main { 1 }}",
        "main {\n  1 +\n",
        "main { 1 < 2 < 3 }",
        "main { 9223372036854775808 }",
        "main { 0xff }",
        "import \"queue;",
        "main { spend(1) { 2 } }",
        "main { lazy (1 + 2) }",
        "main { @3 }",
        "main {} main {}",
        "mian { 1 }",
    ]));
}

#[test]
fn habits_from_other_languages() {
    assert_snapshot!(messages(&[
        "fn f(x) { if x = 1 { 2 } }",
        "fn f(x) { x = 1; }",
        "fn f(x) { x /= 1 }",
        "fn f(x) { match x { 0 -> 1 } }",
        "fn f(x) { match x with | 0 -> 1 }",
        "fn f(x) { match x { 0 | 1 => 1 } }",
        "fn f(x) { match x { Some y => 1 } }",
        "fn f(x) { if x then 1 else 2 }",
        "fn f(x) { let y = 1 in y }",
        "fn f(x) { let mut y = 1; }",
        "fn f(x) { return x; }",
        "fn f(x) { f x }",
        "fn f(x) { x ++ x }",
        "fn f(x) { \\y -> y }",
        "fn f(x) { assert!(x) }",
        "fn f(x: int) { x }",
        "fn f(type) { 1 }",
        "fn Size(x) { x }",
        "fn main() { 1 }",
        "data Bit = Zero | One",
        "type Bit = zero | one;",
        "-- a comment",
        "let limit = 3;",
    ]));
}

#[test]
fn names() {
    assert_snapshot!(messages(&[
        "fn f(front) { |x| frnot }",
        "main { froce(1) }",
        "main { True }",
        "type Bit = Zero | One;\nmain { match 1 { Zeor => 1 } }",
        "main { Some(1) }",
        "main under credit_inherit {}",
        "fn f(a, b) { a }\nmain { f(1) }",
        "main { save(1) }",
        "type T = Two(a, b);\nmain { let Two(x) = 1; }",
        "main { let (x, [x]) = 1; }",
        "fn f(x, _, _, x) {}",
        "fn f() {}\ninline fn f() {}",
        "type A = X;\ntype B = X;",
        "inline fn f(x) { g(x) }\ninline fn g(x) { || f(x) }",
        "inline fn unused() { nothing }",
        "inline fn f(a, b) { a }\nmain { f }",
        "main { [force] }",
        "main { lazy force(1) }",
        "fn f(f) { lazy f(1) }",
        "fn f(q) { #q }",
    ]));
}

#[test]
fn claims() {
    let steps = [
        "",
        "op f(q, x: int);",
        "op f(q, x: int) cost 1;",
        "op f(q, x: int) costs 1 costs 2;",
        "op f(q, x: nat) costs 1;",
        "op f(q, x: int) costs #x;",
        "op f(queue, x: int) costs #qeue;",
        "op f(i: 0..#q, q) costs 1;",
        "op f(x: int, y: int) costs 1;",
        "query f(p, q) costs 1 becomes 1;",
        "op f(q) costs 1;",
        "op g(q) costs 1;",
        "op ff(p, q) costs 1;",
        "op f(p, q) costs 1; query f(p, q) costs 1;",
    ];
    let texts = steps.map(|step| {
        format!("fn f(a, b) {{ a }} inline fn g(a) {{ a }}\nclaim c {{ start 0;\n{step} }}")
    });
    assert_snapshot!(messages(&texts.each_ref().map(String::as_str)));
}

#[test]
fn bounds() {
    let claims = [
        "{ start 0; op f(q) costs O(1); op g(q) worst 1; }",
        "{ start 0; op f(q) costs O(1); op g(q) costs 1; }",
        "{ start 0; op f(q) costs O(1) + 1; }",
        "{ start 0; op f(q) partial depth 1 partial; }",
        "{ start 0; query f(q) retains 1; }",
        "under credit { start 0; op f(q) costs 1 depth O(1); }",
    ];
    let texts = claims.map(|claim| format!("fn f(q) {{ q }} fn g(q) {{ q }}\nclaim c {claim}"));
    assert_snapshot!(messages(&texts.each_ref().map(String::as_str)));
}

#[test]
fn huge_and_hostile_sources_render_short_and_harmless() {
    let mut sources = Sources::default();
    let wide = format!("{0}here{0}there", "é ".repeat(2_000_000));
    let wide = sources.add(SourceFile::new("wide\u{1b}[2J\n.amort", wide));
    let tall = sources.add(SourceFile::new("tall", "\u{7}\u{202e}\tline\n".repeat(100_000)));
    let span = |file, start, end| Span { file, start, end };
    let diagnostic = Diagnostic::new("a\u{1b}[31m\ntitle")
        .kind("stuck")
        .also(span(tall, 15, 999_999), "many lines")
        .at(span(wide, 6_000_000, 6_000_004), "a\rlabel")
        .also(span(wide, 12_000_004, 12_000_009), "")
        .also(span(wide, 1, 2), "inside a character")
        .also(span(FileId(9), 0, 0), "in no file")
        .note("two\nlines\u{9b}");
    assert_snapshot!(diagnostic.render(&sources, &Style::default()));
    assert!(Diagnostic::new("x".repeat(1 << 20)).render(&sources, &Style::default()).len() < 1100);
    let coloured = diagnostic.render(&sources, &Style { colour: true, ..Style::default() });
    assert!(coloured.contains("\u{1b}[0m") && !coloured.contains("\u{1b}[2J"));
}
