//! Lowers a claim's bounds as far as they can still be proved.
//!
//! A clause is read as a sum, and its numbers are lowered one at a time: first the factors of all
//! clauses, then their constants. Each trial compiles the source with the new text, so what is
//! shown is what was proved.

use std::fmt::Write;

use super::execute::{Bounds, Instrumented};
use super::prover::{Prover, trial_work};
use super::search::Goal;
use crate::lower::{Clause, Module, recompile};
use crate::source::FileId;

/// A clause as `constant + factor * term + …`.
#[derive(Clone, Debug, PartialEq)]
struct Sum {
    constant: i64,
    terms: Vec<(i64, String)>,
}

/// The text of each operation's `costs`. It gives none if it is interrupted, or if the claim was
/// proved only with its bounds scaled.
pub(super) fn lower(prover: Prover, size: i64, work: u64) -> Vec<String> {
    let program = prover.instrumented.program();
    let (sources, first) = (program.sources(), program.sources().file(FileId(0)));
    let bounds = prover.claim.operations.iter().filter_map(|it| it.bound(Clause::Costs));
    let spans: Vec<_> = bounds.map(|bound| bound.span).collect();
    let mut sums: Vec<_> = spans.iter().map(|&span| Sum::read(sources.text(span))).collect();
    let scale = prover.options.scale.ceil().max(1.0) as i64;
    sums.iter_mut().flat_map(Sum::numbers).for_each(|it| *it = it.saturating_mul(scale));

    let holds = |sums: &[Sum]| {
        let mut text = first.text.clone();
        for (span, sum) in spans.iter().zip(sums).rev() {
            text.replace_range(span.start as usize..span.end as usize, &sum.write());
        }
        let module = recompile(sources, program.language(), &first.name, text).ok();
        let is_proved = module.is_some_and(|module| proves(prover, &module, size, work));
        if prover.options.limits.interrupted() { Err(()) } else { Ok(is_proved) }
    };
    match holds(&sums).and_then(|starts| if starts { lower_all(&mut sums, holds) } else { Err(()) })
    {
        Ok(()) => sums.iter().map(Sum::write).collect(),
        Err(()) => Vec::new(),
    }
}

fn proves(prover: Prover, module: &Module, size: i64, work: u64) -> bool {
    let claim = module.claims.iter().find(|claim| claim.name == prover.claim.name);
    let (Some(claim), Ok(instrumented)) = (claim, Instrumented::new(&module.program)) else {
        return false;
    };
    let goal = Goal { from: 0, to: Some(size), work: Some(trial_work(work)) };
    let prover = Prover { instrumented: &instrumented, claim, ..prover };
    prover.attempt(Bounds::Scaled(1.0), goal).searched.reaches(size)
}

fn lower_all<E>(sums: &mut [Sum], holds: impl Fn(&[Sum]) -> Result<bool, E>) -> Result<(), E> {
    let factors =
        sums.iter().enumerate().flat_map(|(at, it)| (1..=it.terms.len()).map(move |n| (at, n)));
    let places: Vec<_> = factors.chain((0..sums.len()).map(|clause| (clause, 0))).collect();
    for (clause, position) in places {
        // A constant may go below 0 for as long as some term makes up for it.
        let is_bounded = position > 0 || sums[clause].terms.iter().all(|term| term.0 == 0);
        let mut lowest = *sums[clause].number(position);
        let mut holds_with = |number: i64| {
            *sums[clause].number(position) = number;
            if is_bounded && number < 0 { Ok(false) } else { holds(sums) }
        };
        let mut stride = 1;
        while stride < 1 << 61 && holds_with(lowest - stride)? {
            lowest -= stride;
            stride *= 2;
        }
        *sums[clause].number(position) =
            least_that_holds(lowest - stride, lowest, &mut holds_with)?;
    }
    Ok(())
}

/// Halves the gap between a number that does not hold and one that does.
pub(super) fn least_that_holds<E>(
    mut too_low: i64,
    mut enough: i64,
    holds: &mut impl FnMut(i64) -> Result<bool, E>,
) -> Result<i64, E> {
    while enough - too_low > 1 {
        let middle = too_low.midpoint(enough);
        *(if holds(middle)? { &mut enough } else { &mut too_low }) = middle;
    }
    Ok(enough)
}

impl Sum {
    /// What is not plainly a sum becomes one term.
    fn read(text: &str) -> Sum {
        let mut sum = Sum { constant: 0, terms: Vec::new() };
        let Some(parts) = summands(text) else {
            return Sum { terms: vec![(1, format!("({text})"))], ..sum };
        };
        let number = |text: &str| text.trim().replace('_', "").parse::<i64>().ok();
        for part in parts {
            let product = part.split_once('*').and_then(|(left, rest)| Some((number(left)?, rest)));
            match (number(&part.replace(' ', "")), product) {
                (Some(constant), _) => sum.constant = sum.constant.saturating_add(constant),
                (None, Some((factor @ 0.., rest))) => sum.terms.push((factor, rest.trim().into())),
                (None, _) if part.starts_with('-') => return Sum::read(&format!("({text})")),
                (None, _) => sum.terms.push((1, part.into())),
            }
        }
        sum
    }

    /// The constant, then the factors.
    fn numbers(&mut self) -> impl Iterator<Item = &mut i64> {
        std::iter::once(&mut self.constant).chain(self.terms.iter_mut().map(|term| &mut term.0))
    }

    fn number(&mut self, position: usize) -> &mut i64 {
        self.numbers().nth(position).expect("a position in the sum")
    }

    fn write(&self) -> String {
        let terms = self.terms.iter().filter(|term| term.0 != 0);
        let terms =
            terms.map(|(n, term)| if *n == 1 { term.clone() } else { format!("{n} * {term}") });
        let mut parts: Vec<_> = terms.collect();
        let is_subtracted = self.constant < 0 && !parts.is_empty();
        if self.constant > 0 || parts.is_empty() {
            parts.insert(0, self.constant.to_string());
        }
        let mut text = parts.join(" + ");
        if is_subtracted {
            // Writing to a `String` cannot fail.
            let _ = write!(text, " - {}", self.constant.unsigned_abs());
        }
        text
    }
}

/// The parts between the outermost `+` and `-`, each with its `-`. `None` if anything but
/// arithmetic stands outside all parentheses.
fn summands(text: &str) -> Option<Vec<&str>> {
    let (mut parts, mut start, mut depth, mut follows_operand) = (Vec::new(), 0, 0, false);
    for (at, character) in text.char_indices() {
        match character {
            '(' => depth += 1,
            ')' => depth -= 1,
            _ if depth > 0 || character.is_whitespace() => continue,
            '+' | '-' if follows_operand => {
                parts.push(text[start..at].trim());
                start = at + usize::from(character == '+');
            }
            '/' if text[at..].starts_with("//") => return None,
            '*' | '/' | '%' | '-' | '#' | '_' | '\'' | '.' => {}
            _ if character.is_alphanumeric() => {}
            _ => return None,
        }
        follows_operand = !"+-*/%(".contains(character);
    }
    parts.push(text[start..].trim());
    Some(parts)
}

#[cfg(test)]
mod tests {
    use super::Sum;

    #[test]
    fn a_clause_is_read_as_a_sum_that_means_the_same() {
        for (text, constant, factors, written) in [
            ("1_000", 1000, &[][..], "1000"),
            ("3 * log2(#a + #b) / 2 + 4", 4, &[3], "4 + 3 * log2(#a + #b) / 2"),
            ("3 * logstar(#q + 2) - 1", -1, &[3], "3 * logstar(#q + 2) - 1"),
            ("1 + #q * 2 + 2 * -i", 1, &[1, 2], "1 + #q * 2 + 2 * -i"),
            ("9 - 2 * i", 0, &[1], "(9 - 2 * i)"),
            ("if #q > 2 { 1 } else { 2 } + 1", 0, &[1], "(if #q > 2 { 1 } else { 2 } + 1)"),
        ] {
            let sum = Sum::read(text);
            let found: Vec<_> = sum.terms.iter().map(|term| term.0).collect();
            assert_eq!((sum.constant, &found[..], &sum.write()[..]), (constant, factors, written));
        }
    }
}
