//! ⊑ between two branches off one heap.

use super::*;

const FUNCTIONS: &str = "
    fn pay(t) { save(5, t); 0 }
    fn parent(h) { pass(h); count(1) }
    fn pair(n) { (fold(n), lazy count(n)) }
    fn read(t) { force(t) }
";

/// What breaks `first ⊑ second` after `setup`.
fn judge(model: Model, setup: &str, first: &str, second: &str) -> String {
    let mut moment = start(&format!("{COUNT} {FUNCTIONS} main {{ {setup} }}"), model);
    moment.run(&Limits::default());
    let breach = accessible(&moment, first, second, &Limits::default()).unwrap();
    breach.map_or("⊑".into(), |breach| breach.message)
}

#[test]
fn thunks_are_forced_and_never_unforced() {
    let judge = |first, second| judge(Model::Real, "let t = lazy count(3);", first, second);
    assert_eq!(judge("()", "()"), "⊑");
    assert_eq!(judge("()", "fold(1); force(t)"), "⊑");
    assert_eq!(judge("force(t)", "()"), "@0 must be forced, and is not");
    assert_eq!(judge("fold(1)", "()"), "@1 is never made");
    assert_eq!(judge("fold(1)", "fold(2)"), "@1 holds a different value");
    assert_eq!(judge("fold(1)", "memo(1)"), "@1 is a different kind of cell");
    assert_eq!(judge("lazy count(1)", "lazy count(2)"), "@1 delays a different call");
}

#[test]
fn a_memoised_value_must_be_the_bodys() {
    assert_eq!(judge(Model::Real, "", "lazy count(3)", "memo(3)"), "⊑");
    assert_eq!(
        judge(Model::Real, "", "lazy count(3)", "memo(4)"),
        "@0 has memoised a different value"
    );
    let stuck = judge(Model::Real, "", "lazy read(0)", "memo(0)");
    assert_eq!(stuck, "@0 is forced, but its body is stuck");
}

#[test]
fn pointers_are_renamed() {
    let setup = "let a = lazy pair(1); let b = lazy pair(2);";
    let judge = |first, second| judge(Model::Real, setup, first, second);
    assert_eq!(judge("fold(force(a))", "force(b); fold(force(a))"), "⊑");
    assert_eq!(judge("force(a); force(b)", "force(b); force(a)"), "⊑");
    let (first, second) = ("let (_, t) = force(a); force(t)", "force(b); force(a)");
    assert_eq!(judge(first, second), "@5 must be forced, and is not");
    assert_eq!(judge("fold(force(a))", "force(a); fold(force(b))"), "@6 holds a different value");
}

#[test]
fn only_the_bankers_credits_may_fall() {
    let judge = |model, first, second| judge(model, "let t = lazy count(3);", first, second);
    assert_eq!(judge(Model::Banker, "save(3, t)", "save(2, t)"), "⊑");
    assert_eq!(judge(Model::Credit, "save(2, t)", "save(3, t)"), "⊑");
    assert_eq!(judge(Model::Credit, "save(9, t)", "force(save(4, t))"), "⊑");
    let fewer = judge(Model::Credit, "save(3, t)", "save(2, t)");
    assert_eq!(fewer, "@0 must hold at least 3 in credits, and holds 2");
}

#[test]
fn debits_only_fall() {
    let judge = |first, second| judge(Model::Debit, "let t = lazy count(3);", first, second);
    assert_eq!(judge("save(1, t)", "save(9, t)"), "⊑");
    assert_eq!(judge("save(9, t)", "force(save(4, t))"), "⊑");
    assert_eq!(judge("save(2, t)", "save(1, t)"), "@0 must owe at most 2, and owes 3");
    assert_eq!(judge("force(save(4, t))", "save(4, t)"), "@0 must be forced, and is not");
}

#[test]
fn a_forced_body_has_made_its_saves() {
    let setup = "let t = lazy count(9); let payer = lazy pay(t);";
    let judge = |second| judge(Model::Credit, setup, "save(3, t)", second);
    assert_eq!(judge("force(save(6, payer)); save(3, t)"), "⊑");
    let short = judge("force(save(6, payer)); save(2, t)");
    assert_eq!(short, "@0 must hold at least 8 in credits, and holds 7");
}

#[test]
fn a_surplus_reaches_the_end_of_the_heirs() {
    let setup = "let c = lazy count(9); let b = lazy parent(c); let a = lazy parent(b);";
    let judge = |first, second| judge(Model::CreditInherit, setup, first, second);
    // Each parent costs 3.
    assert_eq!(judge("save(10, a)", "force(save(3, a)); force(save(3, b)); save(4, a)"), "⊑");
    assert_eq!(judge("save(10, a)", "force(save(3, b)); force(save(3, a)); save(4, c)"), "⊑");
    assert_eq!(judge("save(1, a)", "force(save(3, b)); force(save(3, a))"), "⊑");
    let short = judge("save(10, a)", "force(save(3, a)); force(save(3, b)); save(3, a)");
    assert_eq!(short, "@0 must hold at least 4 in credits, and holds 3");
}
