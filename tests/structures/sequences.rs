//! Queues, deques and catenable sequences give the same items as a `VecDeque`.

use std::collections::VecDeque;

use amort_machine::value::Value::Int;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::catalogue::{Structure, family};
use super::usage::{Usage, Version, for_usages};

type Plain = VecDeque<i64>;

/// Appends stop here, so that a version is quick to drain.
const LONGEST: usize = 400;

#[test]
fn queues_agree_with_vec_deque() {
    family_agrees("queues");
}

#[test]
fn deques_agree_with_vec_deque() {
    family_agrees("deques");
}

#[test]
fn catenable_sequences_agree_with_vec_deque() {
    family_agrees("catenable");
}

/// A claim under `real` is amortised, so it cannot say this.
#[test]
fn real_time_structures_have_no_dear_step() {
    let dearest_step = |example| {
        let mut greatest = 0;
        for_usages(example, |usage| {
            let operation = choose(usage, &["snoc", "snoc", "snoc", "tail", "init"]);
            let version = usage.pick();
            let next = apply(usage, operation, version);
            greatest = greatest.max(usage.greatest_cost);
            usage.keep(next.value, next.plain);
        });
        greatest
    };
    assert_eq!(dearest_step("real-time-queue"), 2);
    assert!(dearest_step("real-time-deque") <= 17);
    assert!(dearest_step("bankers-deque") > 30);
}

fn family_agrees(name: &str) {
    for Structure { example, .. } in family(name) {
        for_usages(example.name, |usage| {
            let version = usage.pick();
            if usage.random.random_ratio(1, 100) {
                drain(usage, version);
            } else {
                let operation = choose(usage, &["cons", "snoc", "snoc", "tail", "init", "append"]);
                let next = apply(usage, operation, version);
                usage.keep(next.value, next.plain);
            }
        });
    }
}

fn choose(usage: &mut Usage<Plain>, operations: &[&'static str]) -> &'static str {
    let offered: Vec<_> = operations.iter().copied().filter(|name| usage.has(name)).collect();
    offered.choose(&mut usage.random).unwrap()
}

/// Takes every item out, in runs from one end or the other, and keeps a version from halfway.
fn drain(usage: &mut Usage<Plain>, mut version: Version<Plain>) {
    let half = version.plain.len() / 2;
    let mut operation = "tail";
    while !version.plain.is_empty() {
        if usage.random.random_ratio(1, 20) {
            operation = choose(usage, &["tail", "init"]);
        }
        version = apply(usage, operation, version);
        if version.plain.len() == half {
            usage.keep(version.value.clone(), version.plain.clone());
        }
    }
}

/// Applies an operation to both sides, if it is allowed. Every item is checked as it leaves.
fn apply(usage: &mut Usage<Plain>, operation: &str, version: Version<Plain>) -> Version<Plain> {
    let Version { value, mut plain } = version;
    let mut arguments = vec![value.clone()];
    let item = usage.random.random_range(0..1_000_000);
    match operation {
        "cons" => {
            plain.push_front(item);
            arguments.push(Int(item));
        }
        "snoc" => {
            plain.push_back(item);
            arguments.push(Int(item));
        }
        "tail" | "init" if plain.is_empty() => return Version { value, plain },
        "tail" => usage.expect("head", &arguments, plain.pop_front().unwrap()),
        "init" => usage.expect("last", &arguments, plain.pop_back().unwrap()),
        _ => {
            let other = if usage.random.random() { usage.pick() } else { usage.pick_any() };
            if plain.len() + other.plain.len() > LONGEST {
                return Version { value, plain };
            } else if usage.random.random() {
                plain.extend(other.plain);
                arguments.push(other.value);
            } else {
                plain = other.plain.into_iter().chain(plain).collect();
                arguments.insert(0, other.value);
            }
        }
    }
    Version { value: usage.call(operation, &arguments), plain }
}
