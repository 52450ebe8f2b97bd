//! Reads bounds on time from a comment. A bound is ignored unless it is clearly a promise.

mod formula;
mod mention;
#[cfg(test)]
mod tests;
mod words;

use super::{Bound, Documented, Growth};
use crate::claims::GrowthRate;
use mention::{Mention, begins_with_condition};
use words::{Token, Word, plain_text, tokens};

#[derive(Clone, Copy, PartialEq)]
enum Qualifier {
    Amortised,
    WorstCase,
}

/// A bound that is stated, which may be one that cannot be read.
struct Statement {
    growth: Option<GrowthRate>,
    qualifier: Option<Qualifier>,
    /// The first and the last token that state it.
    extent: (usize, usize),
    is_promise: bool,
}

/// `is_other` says whether a name is that of another value of the module.
pub(super) fn read(comment: &str, is_other: &dyn Fn(&str) -> bool) -> Documented {
    let text = plain_text(comment);
    let (mut amortised, mut worst) = (None, None);
    for sentence in tokens(&text).split(|token| token.word == Word::SentenceEnd) {
        for statement in statements(sentence, is_other).into_iter().filter(|it| it.is_promise) {
            let (first, last) = (&sentence[statement.extent.0], &sentence[statement.extent.1]);
            let words = balanced(&text[first.place.start..last.place.end]);
            let is_worst = statement.qualifier == Some(Qualifier::WorstCase);
            let slot = if is_worst { &mut worst } else { &mut amortised };
            slot.get_or_insert(statement.growth.map(|rate| Bound {
                growth: Growth::of(rate),
                rate,
                words,
            }));
        }
    }
    Documented { amortised: amortised.flatten(), worst: worst.flatten() }
}

fn statements(sentence: &[Token], is_other: &dyn Fn(&str) -> bool) -> Vec<Statement> {
    let (mut all, mut start) = (Vec::<Statement>::new(), 0);
    // A qualifier from a clause without a bound, as in "In the worst case, O(n)".
    let mut pending: Option<(Qualifier, usize, usize)> = None;
    // Whether the sentence so far has a condition, or has turned to something else.
    let mut is_doubtful = begins_with_condition(sentence);
    // The positions in `all` of the bounds in the clause before.
    let mut previous = 0..0;
    for clause in sentence.split(|token| token.word == Word::ClauseEnd) {
        let (offset, first) = (start, all.len());
        start += clause.len() + 1;
        is_doubtful |= clause.first().is_some_and(|it| it.is_in("which"))
            && sentence[..offset].iter().any(|it| it.refers_to(is_other));
        for mention in (0..clause.len()).filter_map(|at| Mention::at(clause, at, is_other)) {
            is_doubtful |= mention.changes_subject;
            all.push(Statement {
                growth: mention.growth,
                qualifier: None,
                extent: (offset + mention.first, offset + mention.last),
                is_promise: mention.is_promise && !is_doubtful,
            });
        }
        let mut qualifiers: Vec<_> =
            (0..clause.len()).filter_map(|at| qualifier(clause, at, offset)).collect();
        if all.len() > first {
            qualifiers.splice(0..0, pending.take());
            qualify(&mut all[first..], &qualifiers);
            previous = first..all.len();
            continue;
        }
        // A clause without a bound may still put a condition or a qualifier on one beside it.
        let is_condition = begins_with_condition(clause);
        let earlier = &mut all[std::mem::take(&mut previous)];
        earlier.iter_mut().for_each(|it| it.is_promise &= !is_condition);
        is_doubtful |= clause.iter().any(|it| it.is_in("best average practice"));
        match (qualifiers.first().filter(|_| clause.len() <= 5), earlier) {
            (Some(&lone), [it]) if it.qualifier.is_none() => {
                qualify(std::slice::from_mut(it), &[lone])
            }
            (lone, _) => pending = lone.copied(),
        }
    }
    all
}

/// The qualifier that begins at a token of a clause, with its first and last token.
fn qualifier(clause: &[Token], at: usize, offset: usize) -> Option<(Qualifier, usize, usize)> {
    let is_denied = clause[..at].iter().rev().take(3).any(|it| it.is_in("not non"));
    let is_case = clause.get(at + 1).is_some_and(|it| it.is_in("case"));
    let (qualifier, last) = match &clause[at] {
        _ if is_denied => return None,
        it if it.is_in("amortized amortised") => (Qualifier::Amortised, at),
        it if it.is_in("worst") => (Qualifier::WorstCase, at + usize::from(is_case)),
        _ => return None,
    };
    Some((qualifier, offset + at, offset + last))
}

/// If there are as many qualifiers as bounds, they are paired in order. Otherwise each goes with
/// the nearest bound, and a bound that gets both kinds is amortised.
fn qualify(statements: &mut [Statement], qualifiers: &[(Qualifier, usize, usize)]) {
    let is_paired = statements.len() == qualifiers.len();
    for (position, &(qualifier, first, last)) in qualifiers.iter().enumerate() {
        let distance = |at: &usize| {
            let (start, end) = statements[*at].extent;
            start.saturating_sub(last).max(first.saturating_sub(end))
        };
        let nearest = (0..statements.len()).min_by_key(distance).unwrap_or(0);
        let statement = &mut statements[if is_paired { position } else { nearest }];
        if statement.qualifier != Some(Qualifier::Amortised) {
            statement.qualifier = Some(qualifier);
        }
        statement.extent = (statement.extent.0.min(first), statement.extent.1.max(last));
    }
}

/// Words as they are shown: without the brackets of code, and with any open parenthesis closed.
fn balanced(words: &str) -> String {
    let words = words.replace(['[', ']'], "");
    let open = words.matches('(').count().saturating_sub(words.matches(')').count());
    words + &")".repeat(open)
}
