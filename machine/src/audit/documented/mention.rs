//! Finds a bound in a clause, and tells from the words around it whether it is a promise about time.

use super::formula;
use super::words::{Token, Word};
use crate::claims::GrowthRate;

/// Just before a bound, these deny it.
const DENIALS: &str = "not no never isn't doesn't cannot than instead unlike plus was used \
    would could should must expected";
/// Anywhere near a bound, these say that it does not always hold.
const HEDGES: &str = "best average typically usually often mostly practice previously formerly \
    assuming assumes provided";
/// Near a bound, these say that it is for a part of the work only.
const PARTS: &str = "per each every";
/// After a bound, or at the start of a clause, these make it conditional.
const CONDITIONS: &str = "if when whenever unless except provided assuming once after until plus \
    times expected long";
const SPACE: &str = "space memory stack allocation allocations allocates words depth";
const TIME: &str = "time steps work";

pub(super) struct Mention {
    /// `None` if it cannot be read.
    pub growth: Option<GrowthRate>,
    /// The first and the last token of it.
    pub first: usize,
    pub last: usize,
    pub is_promise: bool,
    /// Whether it is about another function or a part of the work, as what follows may be too.
    pub changes_subject: bool,
}

impl Mention {
    /// The bound at a token of a clause, if there is one.
    pub fn at(clause: &[Token], at: usize, is_other: &dyn Fn(&str) -> bool) -> Option<Mention> {
        let (growth, first, last) = match &clause[at].word {
            Word::Formula(formula) => (formula::growth(formula), at, at),
            _ => in_words(clause, at)?,
        };
        let is_words = |token: &&Token| !matches!(token.word, Word::Formula(_));
        let before: Vec<_> = clause[..at].iter().rev().take_while(is_words).take(24).collect();
        // What follows "where" only explains the variables.
        let after =
            clause[at + 1..].iter().take_while(|it| is_words(it) && !it.is_in("where with"));
        let after: Vec<_> = after.take(8).collect();
        let has = |tokens: &[&Token], nearest, words| {
            tokens.iter().take(nearest).any(|it| it.is_in(words))
        };
        let resource = |tokens: &[&Token]| {
            let resource = tokens.iter().take(4).find(|it| it.is_in(SPACE) || it.is_in(TIME));
            resource.map(|it| it.is_in(TIME))
        };
        let names_size =
            after.iter().any(|it| it.is_in("n size") || it.refers_to(&|name| name == "n"));
        let is_promise = resource(&after).or(resource(&before)).unwrap_or(true)
            && !(has(&before, 3, DENIALS) || has(&before, 1, "least"))
            && !(has(&before, 8, HEDGES) || has(&after, 6, HEDGES))
            && !(begins_with_condition(clause) || has(&after, 6, CONDITIONS))
            && !has(&after, 4, PARTS)
            && (names_size || !has(&after, 4, "for on"));
        let changes_subject =
            has(&before, 8, PARTS) || before.iter().any(|it| it.refers_to(is_other));
        Some(Mention { growth, first, last, is_promise, changes_subject })
    }
}

pub(super) fn begins_with_condition(tokens: &[Token]) -> bool {
    match tokens {
        [first, second, ..] if first.is_in("as") => second.is_in("long"),
        [first, ..] => first.is_in(CONDITIONS) || first.is_in("for on"),
        [] => false,
    }
}

/// "constant time", "amortized logarithmic", "linear in the size", with its first and last token.
fn in_words(clause: &[Token], at: usize) -> Option<(Option<GrowthRate>, usize, usize)> {
    let growth = match &clause[at] {
        it if it.is_in("constant") => Some(GrowthRate::Constant),
        it if it.is_in("logarithmic log") => Some(GrowthRate::Logarithmic),
        it if it.is_in("linear") => Some(GrowthRate::Linear),
        it if it.is_in("linearithmic") => Some(GrowthRate::Linearithmic),
        it if it.is_in("quadratic") => Some(GrowthRate::Quadratic),
        it if it.is_in("polylogarithmic") => None,
        _ => return None,
    };
    let is_at = |at: Option<usize>, words| {
        at.and_then(|at| clause.get(at)).is_some_and(|it| it.is_in(words))
    };
    let (ahead, behind) = (|by| Some(at + by), |by| at.checked_sub(by));
    let inexact = "almost nearly near quasi non sub poly log n effectively essentially";
    let growth = growth.filter(|_| !is_at(behind(1), inexact));
    let nouns = "time complexity cost";
    let qualifiers = "amortized amortised worst case";
    let is_adjective = !clause[at].is_in("log");
    let (first, last) = match () {
        () if is_at(ahead(1), nouns) => (at, at + 1),
        () if !is_adjective => return None,
        () if is_at(ahead(1), "amortized amortised in") && is_at(ahead(2), nouns) => (at, at + 2),
        () if is_at(ahead(1), "worst") && is_at(ahead(3), nouns) => (at, at + 3),
        () if is_at(behind(1), nouns) => (at - 1, at),
        () if is_at(behind(1), "is") && is_at(behind(2), nouns) => (at - 2, at),
        () if is_at(behind(1), qualifiers) || is_at(ahead(1), qualifiers) => (at, at),
        () if is_at(ahead(1), "in") && growth != Some(GrowthRate::Constant) => {
            let subject = "the n size length number its their";
            let is_predicate = at == 0 || is_at(behind(1), "is and runs");
            (is_predicate && is_at(ahead(2), subject)).then_some((at, at))?
        }
        () if clause.len() == 1 && growth != Some(GrowthRate::Constant) => (at, at),
        () => return None,
    };
    Some((growth, first, last))
}
