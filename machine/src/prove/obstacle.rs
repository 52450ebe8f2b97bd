//! The things that end a proof, each with its message.

use super::report::{Debits, Reason, Shortfall};
use crate::Limit;
use crate::cek::{Machine, Stuck};
use crate::lower::Operation;
use crate::source::{Diagnostic, Span};
use crate::syntax::thousands;

/// The most thunks that the message for a shortfall points at.
const SHOWN_THUNKS: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Obstacle {
    pub reason: Reason,
    pub report: Diagnostic,
}

pub(super) type OrObstacle<T> = Result<T, Box<Obstacle>>;

fn obstacle(reason: Reason, report: Diagnostic) -> Box<Obstacle> {
    Box::new(Obstacle { reason, report: report.kind("no proof") })
}

impl Obstacle {
    /// `thunks` has the `lazy` and the debit of each thunk that the operation must pay.
    pub fn short(
        operation: &Operation,
        shortfall: Shortfall,
        thunks: impl Iterator<Item = (Span, i64)>,
    ) -> Box<Obstacle> {
        let Shortfall { own_cost, due, allowance } = shortfall;
        let title = format!("`{}` is short by {}", operation.name, due - allowance);
        let label = match due - own_cost {
            0 => format!("it costs {own_cost}, and its allowance is {allowance}"),
            owed => format!(
                "it costs {own_cost} and forces thunks that owe {owed}, and its allowance is {allowance}"
            ),
        };
        let mut report = Diagnostic::new(title).at(operation.span, label);
        let by_place = Debits::by_place(thunks).into_iter().take(SHOWN_THUNKS);
        for Debits { place, thunks, amount } in by_place {
            report = match thunks {
                1 => report.also(place, format!("this thunk still owes {amount}")),
                _ => report.also(place, format!("{thunks} thunks made here still owe {amount}")),
            };
        }
        obstacle(Reason::Short(shortfall), report)
    }

    /// `what` is the part of the claim that was being evaluated.
    pub fn stuck(machine: &Machine, stuck: &Stuck, what: &str) -> Box<Obstacle> {
        let title = format!("{what} may be stuck: {}", without_addresses(&stuck.message(machine)));
        let report = Diagnostic::new(title).at(machine.program().span(machine.blamed(stuck)), "");
        obstacle(Reason::Stuck, report.note(ANY_OUTCOME))
    }

    pub fn unpayable(cause: Span, what: &str) -> Box<Obstacle> {
        let report = Diagnostic::new(format!("{what} may force a thunk whose body is stuck"))
            .at(cause, "the body stops here");
        obstacle(Reason::Stuck, report.note(ANY_OUTCOME))
    }

    pub fn faulty_clause(span: Span, fault: &str) -> Box<Obstacle> {
        obstacle(Reason::Stuck, Diagnostic::new(format!("a clause {fault}")).at(span, ""))
    }

    pub fn looks_at_item(span: Span) -> Box<Obstacle> {
        let report = Diagnostic::new("the value of an item is needed")
            .at(span, "this needs the value of an `int` parameter")
            .note("a proof covers all items at once, so they may only be moved and compared")
            .help(
                "give the parameter a range, such as `x: 0..4`, and each of its integers is tried",
            );
        obstacle(Reason::LooksAtItem, report)
    }

    pub fn depends_on_heap(span: Span, what: &str) -> Box<Obstacle> {
        obstacle(Reason::DependsOnHeap, Diagnostic::new(DEPENDS_ON_HEAP).at(span, what))
    }

    pub fn depends_on_when_forced(span: Span) -> Box<Obstacle> {
        let report = Diagnostic::new("a thunk's result may depend on when it is forced")
            .at(span, "its body asks here whether a thunk has been forced")
            .note("a clause that forces it may see another result than an operation does later")
            .help("write the clauses with sizes, such as `#q`, and not with versions");
        obstacle(Reason::DependsOnHeap, report)
    }

    pub fn shared_write(span: Span) -> Box<Obstacle> {
        let report = Diagnostic::new("a shared write may change what other versions see")
            .at(span, "this writes to a value that is older than the operation or thunk")
            .note("a proof follows one version at a time; `amort check` runs them all");
        obstacle(Reason::DependsOnHeap, report)
    }

    pub fn keeps_identity() -> Box<Obstacle> {
        let note = "a version holds an exception that was declared by `let exception`";
        obstacle(Reason::DependsOnHeap, Diagnostic::new(DEPENDS_ON_HEAP).note(note))
    }

    pub fn limit(limit: Limit, span: Span) -> Box<Obstacle> {
        let report = Diagnostic::new(format!("an evaluation {limit}"));
        obstacle(Reason::Limit, at_source(report, span, "this may never end"))
    }

    pub fn operation_too_large(max_memory: u64) -> Box<Obstacle> {
        let report = Diagnostic::new(format!("an operation {}", Limit::Memory(max_memory)))
            .note("one operation may use a quarter of it");
        obstacle(Reason::Limit, report)
    }

    pub fn out_of_memory(max_memory: u64, states: usize) -> Box<Obstacle> {
        let title = format!("{} states {}", thousands(states), Limit::Memory(max_memory));
        obstacle(Reason::Limit, Diagnostic::new(title).help("lower --max-size, or raise the limit"))
    }

    pub fn too_many_outcomes(span: Span, steps: u64) -> Box<Obstacle> {
        let report =
            Diagnostic::new(format!("the outcomes of one operation {}", Limit::Steps(steps)))
                .at(span, "each comparison of items multiplies them");
        obstacle(Reason::TooManyOutcomes, report.help("lower --max-size, or raise the limit"))
    }

    pub fn too_many_integers(operation: &Operation, most: usize) -> Box<Obstacle> {
        let title = format!(
            "the ranges of `{}` hold more than {} integers",
            operation.name,
            thousands(most)
        );
        let report = Diagnostic::new(title).at(operation.span, "each of them has to be tried");
        obstacle(Reason::TooManyOutcomes, report.help("write `x: int` for an item"))
    }

    /// `longest` is the number of operations in the longest path to a state.
    pub fn does_not_close(states: usize, longest: u64) -> Box<Obstacle> {
        let report = Diagnostic::new("the states do not close").note(format!(
            "after {} states, and usages of up to {} operations, new ones still appear",
            thousands(states),
            thousands(longest.try_into().unwrap_or(usize::MAX))
        ));
        obstacle(Reason::DoesNotClose, report.help(WHAT_GROWS))
    }

    pub fn debits_grow() -> Box<Obstacle> {
        let report = Diagnostic::new("the states do not close").note("debits grow without end");
        obstacle(Reason::DoesNotClose, report)
    }

    pub fn no_operation() -> Box<Obstacle> {
        obstacle(
            Reason::Stuck,
            Diagnostic::new("no operation is allowed, so there is nothing to prove"),
        )
    }

    /// The obstacle of a claim with an O that could be proved with some constant.
    pub fn asymptotic(span: Span) -> Box<Obstacle> {
        let report = Diagnostic::new("an O cannot be proved at one size")
            .at(span, "at any one size, some constant serves")
            .help("write the bound with its constant to prove that");
        obstacle(Reason::Asymptotic, report)
    }

    pub fn interrupted() -> Box<Obstacle> {
        obstacle(Reason::Interrupted, Diagnostic::new("interrupted"))
    }

    /// Adds a note about the limit that stopped the search.
    pub fn because(self, limit: &Obstacle) -> Box<Obstacle> {
        Box::new(Obstacle { report: self.report.note(limit.report.title()), ..self })
    }

    /// Turns a limit into an endless stream. It was reached while running the thunks that an
    /// operation left, of which the last was made at `lazy`.
    pub fn blamed_on_thunk(self: Box<Self>, lazy: Span) -> Box<Obstacle> {
        if self.reason != Reason::Limit {
            return self;
        }
        let report = Diagnostic::new("a thunk or a stream seems to be endless")
            .at(lazy, "this was the last thunk to run")
            .note("a proof runs every thunk that a version reaches, to see what it owes")
            .note(self.report.title());
        obstacle(Reason::Endless, report)
    }
}

const ANY_OUTCOME: &str = "a proof follows every outcome of every comparison of items, \
                           also those that contradict each other";
const DEPENDS_ON_HEAP: &str = "the outcome depends on what other versions have done to the heap";
const WHAT_GROWS: &str = "look for a counter, a history or a debit that grows while the size does \
                          not; if a version does grow, say so in `becomes`";

/// Points at the span, unless it is in one of the prover's own functions, which have no source.
fn at_source(report: Diagnostic, span: Span, label: &str) -> Diagnostic {
    if span == Span::default() { report } else { report.at(span, label) }
}

/// The pointers of a state differ between threads, and mean nothing to the user.
fn without_addresses(message: &str) -> String {
    let mut parts = message.split('@');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| match part.trim_start_matches(|it: char| it.is_ascii_digit()) {
        rest if rest.len() < part.len() => format!("{text}<cell>{rest}"),
        rest => format!("{text}@{rest}"),
    })
}
