use std::collections::HashMap;
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::cek::{Code, Content, Fault};
use crate::source::{Loaded, NoFiles};
use crate::{Model, Reason, generate, lower};

/// Programs generated for each model.
const SEEDS: u64 = 600;

fn load(source: &str) -> impl Fn(Model) -> Machine + use<> {
    let module = lower::compile_text(source).unwrap_or_else(|error| panic!("{error}\n{source}"));
    let main = module.main.expect("the source has a main").function;
    let code = Code::load(module.program).expect("a lowered program is well formed");
    move |model| {
        let mut machine = Machine::start(&code, model, main);
        machine.keep_garbage();
        machine
    }
}

fn finish(start: &Machine) -> Machine {
    let mut end = start.clone();
    end.run(&Limits::default());
    end
}

/// Asks for more than `check` does: the same reason even where the order is open, and the same
/// potential.
fn assert_agreement(start: &Machine, context: &str) -> Option<Reason> {
    let (limits, model) = (Limits::default(), start.model());
    let mut end = start.clone();
    let halt = end.run(&limits);
    let run = run_reference(start, &limits);
    assert_eq!(judge(&end, &run, &limits), Agreement::Agrees, "under {model}: {context}");
    match (end.outcome(&halt), run.outcome(start.program())) {
        (Outcome::Stuck { reason, .. }, Outcome::Stuck { reason: expected, .. }) => {
            assert_eq!(reason, expected, "under {model}: {context}");
            Some(reason)
        }
        (outcome, expected) => {
            assert_eq!(outcome, expected, "under {model}: {context}");
            let potential = run.heap().potential(model);
            assert_eq!(end.heap().potential(), potential, "under {model}: {context}");
            None
        }
    }
}

/// The reasons that a model can give without a fork.
fn reasons(model: Model) -> Vec<Reason> {
    let own: &[Reason] = match model {
        Model::Real => &[],
        Model::Banker | Model::Credit => &[Reason::WrongModel, Reason::NoCredits],
        Model::CreditInherit => &[Reason::WrongModel, Reason::NoCredits, Reason::BadHeir],
        Model::Debit | Model::DebitInherit => &[Reason::WrongModel, Reason::UnpaidDebit],
    };
    [own, &[Reason::BadValue, Reason::Assertion]].concat()
}

#[test]
fn the_engines_agree_on_generated_programs() {
    for annotated_for in Model::ALL {
        let mut endings: HashMap<Option<Reason>, u64> = HashMap::new();
        for seed in 0..SEEDS {
            let source = generate::source(seed, annotated_for);
            let start = load(&source);
            for model in Model::ALL {
                let ending = assert_agreement(&start(model), &source);
                *endings.entry(ending).or_default() += u64::from(model == annotated_for);
            }
        }
        endings.retain(|_, count| *count > 0);
        println!("{annotated_for}: {endings:?}");
        let finished = endings[&None];
        assert!(finished >= SEEDS * 2 / 5, "too few finish under {annotated_for}: {endings:?}");
        assert!(finished <= SEEDS * 4 / 5, "too few are stuck under {annotated_for}: {endings:?}");
        for reason in reasons(annotated_for) {
            assert!(endings.contains_key(&Some(reason)), "{annotated_for} never gives {reason}");
        }
    }
}

/// A few operations on the live cells, running ones included.
fn fork_expression(machine: &Machine, random: &mut Pcg64Mcg) -> String {
    const FORMS: [&str; 9] = [
        "force(CELL)",
        "force(save(AMOUNT, CELL))",
        "force(save(100000, CELL))",
        "force(save(100000, CELL))",
        "save(AMOUNT, CELL)",
        "spend(AMOUNT, CELL) { count(2) }",
        "assert(has_credits(CELL, AMOUNT) && owes_at_most(CELL, AMOUNT))",
        "assert({ force(CELL); is_forced(CELL) })",
        "lazy count(AMOUNT)",
    ];
    let cells: Vec<_> = machine.live_cells().iter().collect();
    let operations = (0..random.random_range(1..=3)).filter_map(|_| {
        let form = FORMS.choose(random)?.replace("CELL", &cells.choose(random)?.to_string());
        Some(form.replace("AMOUNT", &random.random_range(0..4).to_string()))
    });
    format!("[{}]", operations.collect::<Vec<_>>().join(", "))
}

#[test]
fn the_engines_agree_on_forks() {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    for model in Model::ALL {
        let (mut finished, mut finished_mid_force, mut being_forced) = (0, 0, 0);
        for seed in SEEDS..SEEDS + SEEDS / 2 {
            let source = generate::source(seed, model);
            let start = load(&source)(model);
            let steps = finish(&start).steps();
            for _ in 0..3 {
                let (mut trunk, step) = (start.clone(), random.random_range(0..=steps));
                trunk.skip(step, &Limits::default());
                let expression = fork_expression(&trunk, &mut random);
                let context = format!("{expression} at step {step} of\n{source}");
                let fork = trunk.fork(&expression, &[]);
                let fork = fork.unwrap_or_else(|error| panic!("{error}\n{context}"));
                let mut cells = trunk.heap().cells();
                let mid_force = cells.any(|(_, cell)| matches!(cell.content, Content::Running(_)));
                let ending = assert_agreement(&fork, &context);
                finished += u64::from(ending.is_none());
                finished_mid_force += u64::from(ending.is_none() && mid_force);
                being_forced += u64::from(ending == Some(Reason::BeingForced));
            }
        }
        let counts = format!("{model}: {finished}, {finished_mid_force}, {being_forced}");
        println!("{counts}");
        assert!(finished >= 150 && finished_mid_force >= 20 && being_forced >= 10, "{counts}");
    }
}

#[test]
fn a_thunk_that_an_assertion_forced_is_forced_for_an_inner_one() {
    let source = "fn f() { 0 }
        main { let t = lazy f(); assert({ force(t); assert(is_forced(t)); true }) }";
    for model in Model::ALL {
        assert_eq!(assert_agreement(&load(source)(model), source), None);
    }
}

/// How many of the first 100 generated programs show the fault.
fn times_caught(fault: Fault, model: Model) -> usize {
    let caught = (0..100).filter(|&seed| {
        let mut start = load(&generate::source(seed, model))(model);
        start.inject(fault);
        matches!(check(&start, &finish(&start), &Limits::default()), Agreement::Disagrees(_))
    });
    caught.count()
}

#[test]
fn generated_programs_catch_a_lazy_that_keeps_its_payments() {
    for model in [Model::Debit, Model::DebitInherit] {
        let caught = times_caught(Fault::LazyKeepsPayments, model);
        println!("{model}: {caught}");
        assert!(caught >= 20, "caught {caught} times under {model}");
    }
}

#[test]
fn generated_programs_catch_a_force_that_ignores_its_balance() {
    for model in [Model::Credit, Model::CreditInherit, Model::Debit, Model::DebitInherit] {
        let caught = times_caught(Fault::ForceIgnoresBalance, model);
        println!("{model}: {caught}");
        assert!(caught >= 3, "caught {caught} times under {model}");
    }
}

#[test]
fn the_message_names_the_first_difference() {
    const PROGRAM: &str = "fn f(x) { x } fn g(x) { x } fn heir(h) { pass(h); 0 } main { 0 }";
    let disagreement = |model, machine: &str, reference: &str| {
        let fork = |text: &str| load(PROGRAM)(model).fork(&format!("{{ {text} }}"), &[]).unwrap();
        match check(&fork(reference), &finish(&fork(machine)), &Limits::default()) {
            Agreement::Disagrees(message) => message,
            other => panic!("{machine} against {reference}: {other:?}"),
        }
    };
    let two = "let a = lazy f(0); let b = lazy f(0);";
    let (save_a, save_b) = (format!("{two} save(1, a);"), format!("{two} save(1, b);"));
    let [pass_a, pass_b] = ["a", "b"].map(|h| format!("{two} force(save(1, lazy heir({h})))"));
    let messages = [
        disagreement(Model::Real, "1", "2"),
        disagreement(Model::Real, "f(1)", "1"),
        disagreement(Model::Real, "1 / 0", "1"),
        disagreement(Model::Real, "1", "1 / 0"),
        disagreement(Model::Real, "fold(1);", "()"),
        disagreement(Model::Real, "fold(1)", "fold(2)"),
        disagreement(Model::Real, "fold(1)", "memo(1)"),
        disagreement(Model::Real, "lazy f(1)", "lazy g(1)"),
        disagreement(Model::Real, "lazy f(1)", "lazy f(2)"),
        disagreement(Model::Credit, &save_a, &save_b),
        disagreement(Model::CreditInherit, &pass_a, &pass_b),
        disagreement(Model::Debit, &save_a, &save_b),
        disagreement(Model::Debit, "save(1, memo(0))", "memo(f(0))"),
    ];
    insta::assert_snapshot!(messages.join("\n"), @r"
    the value is 1 in the machine, but 2 in the reference
    the cost is 1 in the machine, but 0 in the reference
    the machine is stuck, but the reference finishes at a cost of 0
    the machine finishes, but the reference is stuck (bad-value): division by zero
    the number of cells made is 1 in the machine, but 0 in the reference
    at @0, the content is 1 in the machine, but 2 in the reference
    at @0, the cell is a `fold` in the machine, but a forced thunk in the reference
    at @0, the function is `f` in the machine, but `g` in the reference
    at @0, an argument is 1 in the machine, but 2 in the reference
    at @0, the number of credits is 1 in the machine, but 0 in the reference
    at @2, the heir is @0 in the machine, but @1 in the reference
    at @0, the debit is 0 in the machine, but 1 in the reference
    the part of the cost that pays debits is 1 in the machine, but 0 in the reference
    ");
}

#[test]
fn stuck_runs_agree_only_for_the_same_reason_or_where_the_order_is_open() {
    let agrees = |model, machine: &str, reference: &str| {
        let start = load("fn f(x) { 1 / x } main { 0 }")(model);
        let [machine, reference] = [machine, reference].map(|it| start.fork(it, &[]).unwrap());
        check(&reference, &finish(&machine), &Limits::default()) == Agreement::Agrees
    };
    let (short, fails_in_body) = ("force(lazy f(1))", "force(lazy f(0))");
    assert!(agrees(Model::Real, "f(0)", "unfold(1)"));
    assert!(!agrees(Model::Real, "f(0)", "assert(false)"));
    assert!(agrees(Model::Credit, short, fails_in_body));
    assert!(agrees(Model::Credit, fails_in_body, short));
    assert!(!agrees(Model::Credit, short, "f(0)"));
    assert!(!agrees(Model::Credit, "f(0)", short));
    assert!(!agrees(Model::Banker, "spend(1, fold(0)) { 0 }", fails_in_body));
}

#[test]
fn the_engines_agree_on_ocaml_under_every_model_and_on_its_forks() {
    let source = "exception E of int
        let rec loop = lazy (1 + Lazy.force loop)
        let add ?(by = 1) ~start x = start + by * x
        let fails = lazy (raise (E (add ~start:1 2)))
        let rec ones = lazy (1, fun () -> ones)
        let attempt t = try Lazy.force t with E n -> n | Lazy.Undefined -> -1
        let main () =
          let local () = let exception L in L in
          let partial = add ~by:(1 lsl 62) in
          ( attempt fails, attempt fails, attempt loop, fst (Lazy.force ones), partial 3 ~start:4,
            compare [`A 1; `B] [`A 1; `C], local () = local (), \"ab\" < \"b\", -1 lsr 1 )";
    let root = Loaded { identity: String::new(), bytes: source.into() };
    let module = lower::compile("a.ml", root, &mut NoFiles).unwrap();
    let (main, code) = (module.main.unwrap().function, Code::load(module.program).unwrap());
    let agreement = |start: &Machine| check(start, &finish(start), &Limits::default());
    for model in Model::ALL {
        assert_eq!(agreement(&Machine::start(&code, model, main)), Agreement::Agrees, "{model}");
    }
    let start = Machine::start(&code, Model::Real, main);
    assert!(finish(&start).result().is_some());
    for step in (0..finish(&start).steps()).step_by(16) {
        let mut trunk = start.clone();
        trunk.skip(step, &Limits::default());
        let fork = trunk.fork("attempt loop + attempt fails", &[]).unwrap();
        assert_eq!(agreement(&fork), Agreement::Agrees, "at step {step}");
    }
    let [raises, is_unsupported] =
        ["raise Exit", "ref 0"].map(|it| finish(&start).fork(it, &[]).unwrap());
    let verdict = check(&raises, &finish(&is_unsupported), &Limits::default());
    assert!(matches!(verdict, Agreement::Disagrees(_)), "{verdict:?}");
}

#[test]
fn a_limit_or_an_interrupt_of_the_reference_is_no_verdict() {
    let start = load("fn f(n) { if n > 0 { f(n - 1) } } main { f(100) }")(Model::Real);
    let (end, mut limits) = (finish(&start), Limits::default().with_max_steps(50));
    assert!(matches!(check(&start, &end, &limits), Agreement::Limit(_)));
    limits.interrupt = Some(Arc::new(true.into()));
    assert_eq!(check(&start, &end, &limits), Agreement::Interrupted);
}

#[test]
fn collected_cells_are_not_missed() {
    let source = "fn from(n) { (n, lazy id(n)) } fn id(n) { n }
        fn go(n, kept) {
          let (_, t) = from(n);
          if n == 0 { kept } else { go(n - 1, if n % 1000 == 0 { save(1, t) :: kept } else { kept }) }
        }
        main { go(200000, []) }";
    let module = lower::compile_text(source).unwrap();
    let (main, code) = (module.main.unwrap().function, Code::load(module.program).unwrap());
    for model in Model::ALL {
        let start = Machine::start(&code, model, main);
        let end = finish(&start);
        assert!(end.heap().cells().count() < 200_000, "nothing was collected");
        assert_eq!(check(&start, &end, &Limits::default()), Agreement::Agrees);
    }
}
