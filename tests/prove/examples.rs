//! The built-in examples: each bound is proved, and `prove` agrees with `check` when they are
//! lowered.

use std::num::NonZeroUsize;

use amort_machine::claims::{self, Failure};
use amort_machine::lower::compile_text;
use amort_machine::prove::{Options, Verdict, prove};
use amort_machine::{Model, Reason};

use super::sizes::PROVED;
use crate::support::Folder;

const SIZE: i64 = 6;

#[test]
fn each_bound_in_the_table_is_proved_at_a_small_size() {
    let folder = Folder::new();
    for (name, size) in PROVED {
        folder.example(name);
        let size = (*size).min(SIZE);
        let file = format!("{name}.amort");
        let json =
            folder.json(&["prove", &file, "--claim", "bound", "--max-size", &size.to_string()], 0);
        assert_eq!(
            (&json["claims"][0]["verdict"], &json["claims"][0]["size"]),
            (&"proved".into(), &size.into())
        );
    }
}

#[test]
fn an_ocaml_queue_is_proved() {
    let folder = Folder::new();
    folder.write("queue.ml", amort_examples::find("lazy_queue").unwrap().text);
    folder.amort(&["prove", "queue.ml", "--max-size", "20"]).exits(0).says("proved up to size 20");
}

#[test]
fn nothing_that_check_refutes_is_proved_and_most_of_the_rest_is() {
    let (mut proving, mut checking) = (Options::default(), claims::Options::default());
    (proving.max_size, proving.budget, proving.jobs) = (Some(SIZE), 1, NonZeroUsize::MIN);
    (checking.max_size, checking.budget, checking.jobs) = (SIZE, 20_000, NonZeroUsize::MIN);
    let (mut proved, mut refuted, mut neither) = (0, 0, Vec::new());
    for example in amort_examples::ALL {
        let module = compile_text(example.text).unwrap();
        for claim in module.claims.iter().filter(|claim| claim.model == Model::Real) {
            for scale in [1.0, 0.85, 0.7, 0.5] {
                (proving.scale, checking.scale) = (scale, scale);
                let what = format!("{} in {}, × {scale}", claim.name, example.name);
                let is_refuted =
                    match claims::check(&module.program, claim, &checking, &|_| {}).verdict {
                        claims::Verdict::Refuted(it) => {
                            !matches!(it.failure, Failure::Stuck(Reason::Assertion, _))
                        }
                        _ => false,
                    };
                match prove(&module.program, claim, &proving, &|_| {}).verdict {
                    Verdict::Proved(_) if is_refuted => panic!("{what} is proved and refuted"),
                    Verdict::Proved(_) => proved += 1,
                    _ if is_refuted => refuted += 1,
                    _ => neither.push(what),
                }
            }
        }
    }
    println!("{proved} proved, {refuted} refuted, neither: {neither:#?}");
    assert!(
        refuted >= 50 && proved >= 9 * neither.len().max(5),
        "{proved}, {refuted}, {neither:#?}"
    );
}
