//! Each law, and each part of it, can fail.

use super::*;
use crate::cek::{Content, Fault};
use crate::value::{Pointer, Value};
use crate::{Outcome, generate};

fn with_fault(source: &str, model: Model, fault: Fault) -> Report {
    let mut start = start(source, model);
    start.inject(fault);
    report(&start, Options::default())
}

fn tampered(main: &str, model: Model, tamper: Tamper) -> Report {
    let source = format!("{COUNT} fn heir(h) {{ pass(h); 0 }} main {{ {main} }}");
    assert_lawful(&report(&start(&source, model), Options::default()), model, &source);
    report(&start(&source, model), Options { tamper: Some(tamper), ..Options::default() })
}

fn summary(square: Option<Square>) -> String {
    square.map_or("holds".into(), |it| format!("{}: {}", it.operation, it.message))
}

fn was_lazy(before: Option<&Cell>) -> bool {
    matches!(before, Some(Cell { content: Content::Lazy(_), .. }))
}

#[test]
fn the_papers_unsound_lazy_rule_is_caught() {
    let main = "main { let a = lazy count(3); let b = lazy pay(a); force(a) }";
    let source = format!("{COUNT} fn pay(t) {{ save(4, t) }} {main}");
    for model in [Model::Debit, Model::DebitInherit] {
        let report = with_fault(&source, model, Fault::LazyKeepsPayments);
        assert_eq!(report.sound(), Some(false));
        // The run is charged nothing for four calls, and only a negative Φ makes up for it.
        assert_eq!(report.whole_run, Some(Inequality { real: 4, potential: -4, charged: 0 }));
        let square = report.unsound.unwrap();
        assert_eq!(square.operation, "lazy pay(@0)");
        assert_eq!(
            square.message,
            "@1 makes Φ negative, by 4: it owes more than the work inside it"
        );
        assert_eq!(square.top.after.map(|it| (it.pointer, it.cell.balance)), Some((Pointer(1), 5)));
        let erased = square.bottom.and_then(|edge| edge.after).unwrap().cell.content;
        assert!(matches!(erased, Content::Lazy(_)));
        assert_eq!(square.fork.unwrap().expression, "lazy pay(@0)");
    }
}

#[test]
fn generated_programs_show_the_wrong_rules_unsound() {
    let debit = [Model::Debit, Model::DebitInherit].map(|it| (Fault::LazyKeepsPayments, it, 15));
    let unchecked = [Model::Credit, Model::Debit].map(|it| (Fault::ForceIgnoresBalance, it, 2));
    for (fault, model, at_least) in debit.into_iter().chain(unchecked) {
        let reports = (0..100).map(|seed| with_fault(&generate::source(seed, model), model, fault));
        let caught = reports.filter(|report| report.sound() == Some(false)).count();
        assert!(caught >= at_least, "{fault:?} is caught {caught} times under {model}");
    }
}

#[test]
fn a_force_that_nobody_pays_for_breaks_the_inequality() {
    let source = format!("{COUNT} main {{ force(save(1, lazy count(3))) }}");
    for model in [Model::Credit, Model::Debit] {
        assert_eq!(
            summary(with_fault(&source, model, Fault::ForceIgnoresBalance).unsound),
            "force(@0): the real cost 4 and a change of -1 in Φ exceed the charge 0"
        );
    }
}

#[test]
fn a_wrong_memo_is_unsound_and_not_accessible() {
    let report = tampered("force(save(4, lazy count(3)))", Model::Credit, |before, cell| {
        if let (true, Content::Memo { value, .. }) = (was_lazy(before), &mut cell.content) {
            *value = Value::Int(7);
        }
    });
    assert_eq!(
        [summary(report.unsound), summary(report.not_accessible)],
        [
            "force(@0): against the real model's result, @0 has memoised a different value",
            "force(@0): @0 has memoised a different value"
        ]
    );
}

#[test]
fn a_heap_that_gets_worse_is_not_accessible() {
    let main = "let t = save(3, lazy count(3)); save(0, t)";
    let leak: Tamper = |before, cell| {
        cell.balance -= i128::from(before.is_some_and(|it| it.balance == cell.balance));
    };
    let report = tampered(main, Model::Credit, leak);
    assert_eq!((report.sound(), report.accessible()), (Some(true), Some(false)));
    let message = "save(0, @0): @0 must hold at least 3 in credits, and holds 2";
    assert_eq!(summary(report.not_accessible), message);

    let interest: Tamper = |before, cell| {
        cell.balance += i128::from(before.is_some_and(|it| it.balance == cell.balance));
    };
    let message = "save(0, @0): @0 must owe at most 1, and owes 2";
    assert_eq!(summary(tampered(main, Model::Debit, interest).not_accessible), message);
}

#[test]
fn a_later_heap_may_give_another_value() {
    // The first force is right, but the thunk gives 7 if it held more than it needs.
    let report = tampered("force(save(4, lazy count(3)))", Model::Credit, |before, cell| {
        if let (Some(5..), Content::Memo { value, .. }) =
            (before.map(|it| it.balance), &mut cell.content)
        {
            *value = Value::Int(7);
        }
    });
    assert_eq!((report.sound(), report.accessible()), (Some(true), Some(true)));
    assert!(summary(report.not_persistent).ends_with("@0 has memoised a different value"));
}

#[test]
fn a_later_heap_may_cost_more() {
    // Saving on the thunk, which only a branch does, makes it delay more work.
    let report = tampered("force(lazy count(1))", Model::Banker, |before, cell| {
        if let (Some(before), Content::Lazy(call)) = (before, &mut cell.content)
            && cell.balance > before.balance
        {
            call.replace_argument(0, Value::Int(9));
        }
    });
    assert_eq!(summary(report.not_persistent), "force(@0): it costs 10, where it first cost 2");
}

#[test]
fn a_later_heap_may_end_in_one_that_is_not_accessible() {
    // (inherit) wastes what it should hand on. Each evaluation alone is still sound and accessible.
    let main =
        "let h = lazy count(9); let t = save(1, lazy heir(h)); save(5, t); save(2, t); force(t)";
    let wasteful: Tamper = |before, cell| {
        if let (Some(before), Some(call)) = (before, cell.call())
            && call.arguments() == [Value::Int(9)]
            && (before.balance, cell.balance) == (0, 5)
        {
            cell.balance = 0;
        }
    };
    let report = tampered(main, Model::CreditInherit, wasteful);
    assert_eq!((report.sound(), report.accessible()), (Some(true), Some(true)));
    let square = report.not_persistent.unwrap();
    assert_eq!(square.later.as_ref().unwrap().branch, ["force(@1)"]);
    let message = "save(5, @1): @0 must hold at least 5 in credits, and holds 0";
    assert_eq!(summary(Some(square)), message);
}

#[test]
fn the_papers_counterexample_for_banker_needs_a_branch() {
    let start = start("main { let a = save(50, fold(())); spend(5, a) { () } }", Model::Banker);
    let square = report(&start, Options::default()).not_persistent.unwrap();
    let fork = square.fork.unwrap();
    assert_eq!(fork.expression, "spend(50, @0) { () }; spend(5, @0) { () }");
    assert!(matches!(take(&start, &fork), Outcome::Stuck { .. }));
}

#[test]
fn a_limit_is_no_verdict() {
    let start = start(&format!("{COUNT} main {{ count(1); count(1000) }}"), Model::Credit);
    let report =
        check(&start, &Options::default(), &Limits::default().with_max_steps(100)).unwrap();
    assert_eq!([report.sound(), report.persistent(), report.uniform()], [None; 3]);
    assert_eq!((report.coverage.tested, report.fails()), (1, false));
}

#[test]
fn bad_requests_are_refused() {
    let (limits, mut start) =
        (Limits::default(), start(&format!("{COUNT} main {{ count(1) }}"), Model::Real));
    let refusal =
        |start: &Machine, options| check(start, &options, &limits).unwrap_err().to_string();
    assert_eq!(
        refusal(&start, calls_of(&["cuont"])),
        "there is no function `cuont`; did you mean `count`?"
    );
    assert!(
        refusal(&start, Options { steps: Some(99), ..Options::default() }).contains("ends after")
    );
    start.skip(1, &limits);
    assert_eq!(refusal(&start, Options::default()), "the run has already begun");
}
