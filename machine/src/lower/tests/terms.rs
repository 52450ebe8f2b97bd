//! The terms that each construct becomes.

use std::fmt::Write;

use insta::assert_snapshot;

use super::*;
use crate::core::{Expr, Form, Meaning, Pattern, TermId};

/// Every function, with one line for each term that it reaches: its number in the listing, its
/// depth, the term, its source and its variables.
fn listing(text: &str) -> String {
    let program = checked(text).unwrap().program;
    let (mut lines, mut listed) = (String::new(), Vec::new());
    for (_, function) in program.functions() {
        writeln!(lines, "{}:", function.name).unwrap();
        let mut pending = vec![(function.body, 1, String::new())];
        while let Some((id, indent, role)) = pending.pop() {
            let margin = format!("{}{role}", "  ".repeat(indent));
            if let Some(number) = listed.iter().position(|&earlier| earlier == id) {
                writeln!(lines, "   {margin}go to {number}").unwrap();
                continue;
            }
            let (head, subterms) = describe(&program, id);
            let depth = program.term(id).depth;
            let source = program.sources.text(program.span(id));
            let scope = scope(&program, id);
            let number = listed.len();
            writeln!(lines, "{number:2} {margin}/{depth} {head}  `{source}`  [{scope}]").unwrap();
            listed.push(id);
            for (role, subterm) in subterms.into_iter().rev() {
                pending.push((subterm, indent + usize::from(!role.is_empty()), role));
            }
        }
    }
    lines.replace("Slot", "")
}

fn describe(program: &Program, id: TermId) -> (String, Vec<(String, TermId)>) {
    let role = |role: &str, term: &TermId| (role.to_owned(), *term);
    match &program.term(id).expr {
        Expr::Let { bound, body } => ("Let".into(), vec![role("= ", bound), role("", body)]),
        Expr::If { comparison, left, right, then, otherwise } => (
            format!("If {left:?} {comparison:?} {right:?}"),
            vec![role("then ", then), role("else ", otherwise)],
        ),
        Expr::Case { scrutinee, arms, otherwise } => {
            let arms = arms.iter().map(|(pattern, arm)| match pattern {
                Pattern::Int(number) => (format!("{number} => "), *arm),
                Pattern::Shape(shape) => match program.form(*shape) {
                    Form::Constructor { name, .. } => (format!("{name} => "), *arm),
                    form => (format!("{form:?} => "), *arm),
                },
            });
            (format!("Case {scrutinee:?}"), arms.chain([role("_ => ", otherwise)]).collect())
        }
        Expr::Spend { amount, cell, body } => {
            (format!("Spend {amount:?} {cell:?}"), vec![role("in ", body)])
        }
        Expr::Assert(body) => ("Assert".into(), vec![role("in ", body)]),
        other => (format!("{other:?}"), Vec::new()),
    }
}

fn scope(program: &Program, id: TermId) -> String {
    let names = program.scope(id).map(|binding| match binding.meaning {
        Meaning::Local(atom) => format!("{}={atom:?}", binding.name),
        Meaning::Outermost(atom) => format!("{}:={atom:?}", binding.name),
        Meaning::Inlined(call) => format!("<{}>", program.sources.text(call)),
    });
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn an_entry_keeps_its_variables_and_makes_no_tail_call() {
    assert_snapshot!(listing(
        "fn f(x) { x } main { let a = 1; let (b, c) = (f(f(a)), 2); f(b); { let d = c; f(d) } }"
    ));
}

#[test]
fn tail_calls_pass_through_inline_bodies_but_not_through_spend_or_assert() {
    assert_snapshot!(listing(
        "inline fn id(v) { v }
         inline fn again(m) { if m > 0 { f(id(m)) } else { spend(1, m) { f(-1) } } }
         fn f(n) { assert(f(n)); again(n - 1) }"
    ));
}

#[test]
fn conditions_are_jumps() {
    assert_snapshot!(listing(
        "inline fn empty(xs) { match xs { [] => true, _ => false } }
         fn f(a, b) { if a < 1 && !(empty(b) || a) { 1 } else { 2 } }
         fn g(a, b) { a == 0 && g(a, b) }"
    ));
}

#[test]
fn a_match_shares_its_tests_and_fallbacks() {
    assert_snapshot!(listing(
        "type D = Zero | One(a);
         fn f(p, q) {
           match (p, q) { (One(0), _) => 1, (Zero, Zero) => 2, (One(n), [m]) if n < m => 3, t => t }
         }"
    ));
}

#[test]
fn a_closure_captures_only_its_free_variables() {
    assert_snapshot!(listing(
        "inline fn add(k, unused) { |x| x + k }
         fn f(a, b, min) { (|x| |b| { let a = a; min(a, b) }, add(7, b), f) }"
    ));
}

#[test]
fn operands_are_evaluated_from_the_left() {
    assert_snapshot!(listing(
        "fn f(a) { (-a - 1 - 2 * a :: !a :: [], lazy f(a + 1) inherit (a + 2), a(1)(2)) }"
    ));
}

#[test]
fn a_closing_brace_ends_a_statement_unless_an_operator_must_follow() {
    assert_snapshot!(listing("fn f(a) { { a } -1 } fn g(a) { { a } + 1 } fn h(a) { { a } (a,) }"));
}

#[test]
fn clauses_take_the_parameters_and_then_the_sizes() {
    let module = checked(
        "fn f(a, b, c, d) { a }
         claim c { start 0; op f(p, i: 0..#p, q, int: int) costs #q requires i; }",
    );
    let Module { program, claims, main: None, .. } = module.unwrap() else {
        panic!("it has no main")
    };
    let operation = &claims[0].operations[0];
    let ParameterKind::Range { to, .. } = operation.parameters[1].kind else { panic!("a range") };
    let body = |id| {
        let function = program.function(id);
        let term = describe(&program, function.body).0;
        format!("{} {term} [{}]", function.parameters, scope(&program, function.body))
    };
    assert_eq!(body(to), "6 Value(Slot(4)) [#p:=Slot(4) p:=Slot(0)]");
    assert!(body(operation.costs).starts_with("6 Value(Slot(5)) [#q:=Slot(5) #p"));
    assert!(body(operation.requires.unwrap()).starts_with("6 Value(Slot(1))"));
    assert_eq!(operation.parameters[3].kind, ParameterKind::Int);
    assert_eq!((operation.becomes, claims[0].model), (None, Model::Real));
}

#[test]
fn the_words_of_bounds_are_special_only_where_a_clause_begins() {
    let module = checked(
        "type T = O(x); fn depth(q) { O(q) } fn worst(partial, retains) { 0 }
         claim c {
           start O(0);
           op worst(partial, retains) retains O(#retains) partial depth depth(partial);
           query depth(worst);
         }",
    );
    let [first, second] = &module.unwrap().claims[0].operations[..] else { panic!("it has two") };
    let bounds = first.bounds.iter().map(|it| (it.clause.name(), it.is_asymptotic));
    assert_eq!(bounds.collect::<Vec<_>>(), [("depth", false), ("retains", true)]);
    assert!(first.is_partial && !second.is_partial && second.bounds.is_empty());
}

#[test]
fn words_of_claims_and_any_letters_are_names() {
    let names = "start, op, query, costs, becomes, requires, under, sequential, int, all, λ, größe', x₁, नमस्ते, ชื่อ";
    checked(&format!("fn start({names}) {{ ({names},) }} claim under {{ start 0; op op(costs) costs costs; }} fn op(_) {{}}")).unwrap();
}

#[test]
fn the_least_integer_is_a_literal() {
    assert!(listing("main { -9223372036854775808 }").contains("Value(Int(-9223372036854775808))"));
    assert_eq!(refusal("main { 1 -9223372036854775808 }"), "this integer does not fit in 64 bits");
}
